//! Every metric's name and labels.

use std::time::Duration;

use prometheus::core::Collector;
use prometheus::{
    Histogram, HistogramOpts, HistogramVec, IntCounter, IntCounterVec, IntGauge, Opts, Registry,
    TextEncoder,
};
use relay_power_solver::problem::warning::WarningKind;

use super::buckets;
use super::route::Route;
use crate::api::job::Tally;
use crate::api::refusal::Kind;
use crate::{Scheme, Solver};

/// The reason counted for a connection that is closed for being too slow.
const SLOW_CONNECTION: &str = "connection-timeout";
/// And for one past the limit on connections, which has to make way for a newer one.
const EVICTED_CONNECTION: &str = "connection-evicted";
/// Counted for a request whose client left before its answer, as nginx does.
pub const CLIENT_LEFT: u16 = 499;
/// The errors that a route without a body can have.
const ERRORS_OF_ANY_ROUTE: [u16; 5] = [400, 404, 405, 500, 503];

pub struct Metrics {
    registry: Registry,
    /// By scheme, the time of a solve for mean rates, that for grants, and the users. Resolved once,
    /// so that a request hashes no labels.
    solves: Vec<[Histogram; 3]>,
    /// Duration and the count of 200s, by route. Likewise.
    routes: Vec<(Histogram, IntCounter)>,
    requests: IntCounterVec,
    rejections: IntCounterVec,
    warnings: IntCounterVec,
    unmet: IntCounter,
    in_flight: IntGauge,
}

impl Metrics {
    pub fn new() -> prometheus::Result<Self> {
        let registry = Registry::new();
        let opts = |name: &str, help: &str| Opts::new(name, help).namespace("relay_power");
        let histogram = |name, help, label, buckets| {
            let opts = HistogramOpts::from(opts(name, help)).buckets(buckets);
            add(&registry, HistogramVec::new(opts, &[label])?)
        };
        let counter = |name, help, labels: &[&str]| {
            add(&registry, IntCounterVec::new(opts(name, help), labels)?)
        };

        let solve_time = histogram(
            "solve_duration_seconds",
            "Time of the solve alone.",
            "scheme",
            buckets::seconds(-7),
        )?;
        let grant_time = histogram(
            "grant_solve_duration_seconds",
            "Time of the solve alone, with an MCS table.",
            "scheme",
            buckets::seconds(-7),
        )?;
        let users = histogram("users", "Users in a solve.", "scheme", buckets::users())?;
        let request_time = histogram(
            "http_request_duration_seconds",
            "Time from a request's headers to its answer.",
            "route",
            buckets::seconds(-5),
        )?;
        let requests = counter("http_requests_total", "Requests answered.", &["route", "status"])?;
        let rejections = counter("rejections_total", "Requests refused, by cause.", &["reason"])?;
        let warnings = counter("warnings_total", "Warnings given, by kind.", &["kind"])?;
        let unmet = IntCounter::with_opts(opts(
            "unmet_floors_total",
            "Users left below their minimum rate.",
        ))?;
        let in_flight = IntGauge::with_opts(opts(
            "http_requests_in_flight",
            "Requests being served, other than scrapes.",
        ))?;
        let build = opts("build_info", "The version, and the vector instructions in use.")
            .const_label("version", env!("CARGO_PKG_VERSION"))
            .const_label("simd", Solver::new().simd());
        add(&registry, IntGauge::with_opts(build)?)?.set(1);
        #[cfg(target_os = "linux")]
        registry.register(Box::new(super::process::Process::new()))?;

        // A series that exists at zero has a rate from its first event on.
        for reason in
            Kind::ALL.iter().map(|kind| kind.name()).chain([SLOW_CONNECTION, EVICTED_CONNECTION])
        {
            rejections.with_label_values(&[reason]);
        }
        for kind in WarningKind::ALL {
            warnings.with_label_values(&[kind.name()]);
        }
        for route in Route::all() {
            let errors = Kind::ALL.iter().map(|kind| kind.status());
            let possible = errors
                .filter(|status| route.takes_a_body() || ERRORS_OF_ANY_ROUTE.contains(status));
            for status in possible.chain([CLIENT_LEFT]) {
                requests.with_label_values(&[route.label(), &status.to_string()]);
            }
        }
        let of_scheme = |scheme: &Scheme| {
            [&solve_time, &grant_time, &users].map(|h| h.with_label_values(&[scheme.name()]))
        };
        let of_route = |route: Route| {
            let label = route.label();
            (request_time.with_label_values(&[label]), requests.with_label_values(&[label, "200"]))
        };
        Ok(Self {
            solves: Scheme::ALL.iter().map(of_scheme).collect(),
            routes: Route::all().map(of_route).collect(),
            in_flight: add(&registry, in_flight)?,
            unmet: add(&registry, unmet)?,
            warnings,
            requests,
            rejections,
            registry,
        })
    }

    pub fn record(&self, tally: &Tally) {
        for solve in &tally.solves {
            let [of_means, of_grants, users] = &self.solves[solve.scheme as usize];
            if solve.has_grants { of_grants } else { of_means }.observe(solve.time.as_secs_f64());
            users.observe(solve.users as f64);
        }
        tally.warnings.iter().for_each(|kind| self.warnings.with_label_values(&[kind]).inc());
        self.unmet.inc_by(tally.unmet_floors as u64);
    }

    pub fn request_started(&self, route: Route) {
        self.in_flight.add(in_flight_weight(route));
    }

    pub fn request_ended(&self, route: Route, status: u16, time: Duration) {
        self.in_flight.sub(in_flight_weight(route));
        let (duration, successes) = &self.routes[route.index()];
        duration.observe(time.as_secs_f64());
        match status {
            200 => successes.inc(),
            _ => self.requests.with_label_values(&[route.label(), &status.to_string()]).inc(),
        }
    }

    pub fn refused(&self, kind: Kind) {
        self.rejections.with_label_values(&[kind.name()]).inc();
    }

    pub fn closed_slow_connection(&self) {
        self.rejections.with_label_values(&[SLOW_CONNECTION]).inc();
    }

    pub fn evicted_connection(&self) {
        self.rejections.with_label_values(&[EVICTED_CONNECTION]).inc();
    }

    pub fn render(&self) -> prometheus::Result<String> {
        TextEncoder::new().encode_to_string(&self.registry.gather())
    }
}

/// A scrape would always see itself.
fn in_flight_weight(route: Route) -> i64 {
    i64::from(route.label() != "/metrics")
}

fn add<C: Collector + Clone + 'static>(registry: &Registry, collector: C) -> prometheus::Result<C> {
    registry.register(Box::new(collector.clone())).map(|()| collector)
}
