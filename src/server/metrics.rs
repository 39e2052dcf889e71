//! Every metric's name and labels.

use prometheus::core::Collector;
use prometheus::{
    Histogram, HistogramOpts, HistogramVec, IntCounter, IntCounterVec, IntGauge, Opts, Registry,
    TextEncoder,
};
use relay_power_solver::problem::warning::WarningKind;

use super::buckets;
use crate::api::job::Tally;
use crate::api::operation::Operation;
use crate::api::refusal::Kind;
use crate::{Scheme, Solver};

/// The reasons counted for a connection that is too slow, and for one past the limit that makes way for a newer one.
pub const SLOW_CONNECTION: &str = "connection-timeout";
pub const EVICTED_CONNECTION: &str = "connection-evicted";
/// Counted for a request whose client left before its answer, as nginx does.
pub const CLIENT_LEFT: u16 = 499;
/// The labels of the routes that solve nothing. Each also stands for the paths below it.
const OTHER_ROUTES: [&str; 9] = [
    "/v1/info",
    "/healthz",
    "/readyz",
    "/metrics",
    "/openapi.json",
    "/docs",
    "/explorer/files",
    "/",
    UNMATCHED,
];
const UNMATCHED: &str = "unmatched";

pub struct Metrics {
    registry: Registry,
    solve_time: HistogramVec,
    grant_time: HistogramVec,
    users: HistogramVec,
    routes: Vec<Route>,
    requests: IntCounterVec,
    rejections: IntCounterVec,
    warnings: IntCounterVec,
    unmet: IntCounter,
    in_flight: IntGauge,
}

pub struct Route {
    pub label: &'static str,
    duration: Histogram,
}

impl Metrics {
    pub fn new() -> prometheus::Result<Self> {
        let registry = Registry::new();
        let opts = |name: &str, help: &str| Opts::new(name, help).namespace("relay_power");
        let by_scheme = |name, help, buckets| {
            let opts = HistogramOpts::from(opts(name, help)).buckets(buckets);
            add(&registry, HistogramVec::new(opts, &["scheme"])?)
        };
        let counter = |name, help, labels: &[&str]| {
            add(&registry, IntCounterVec::new(opts(name, help), labels)?)
        };
        let route = |(label, buckets)| {
            let opts = opts(
                "http_request_duration_seconds",
                "Time from a request's headers to its answer.",
            );
            let opts = HistogramOpts::from(opts.const_label("route", label)).buckets(buckets);
            Ok(Route { label, duration: add(&registry, Histogram::with_opts(opts)?)? })
        };
        let solving = Operation::ALL.map(|operation| (operation.path(), buckets::fine(1e-5)));
        let others = OTHER_ROUTES.map(|label| (label, buckets::COARSE.to_vec()));
        let build = opts("build_info", "The version, and the vector instructions in use.")
            .const_label("version", env!("CARGO_PKG_VERSION"))
            .const_label("simd", Solver::new().simd());
        add(&registry, IntGauge::with_opts(build)?)?.set(1);
        #[cfg(target_os = "linux")]
        registry.register(Box::new(super::process::Process::new()))?;

        let unmet = opts("unmet_floors_total", "Users left below their minimum rate.");
        let in_flight =
            opts("http_requests_in_flight", "Requests being served, other than scrapes.");
        let of_grants = "Time of the solve alone, with an MCS table.";
        let metrics = Self {
            solve_time: by_scheme(
                "solve_duration_seconds",
                "Time of the solve alone.",
                buckets::fine(2e-7),
            )?,
            grant_time: by_scheme("grant_solve_duration_seconds", of_grants, buckets::fine(1e-6))?,
            users: by_scheme("users", "Users in a solve.", buckets::USERS.to_vec())?,
            routes: solving
                .into_iter()
                .chain(others)
                .map(route)
                .collect::<prometheus::Result<_>>()?,
            requests: counter("http_requests_total", "Requests answered.", &["route", "status"])?,
            rejections: counter("rejections_total", "Requests refused, by cause.", &["reason"])?,
            warnings: counter("warnings_total", "Warnings given, by kind.", &["kind"])?,
            unmet: add(&registry, IntCounter::with_opts(unmet)?)?,
            in_flight: add(&registry, IntGauge::with_opts(in_flight)?)?,
            registry,
        };
        metrics.start_at_zero();
        Ok(metrics)
    }

    /// A series that exists at zero has a rate from its first event on.
    fn start_at_zero(&self) {
        for scheme in Scheme::ALL {
            self.solve_time.with_label_values(&[scheme.name()]);
            self.users.with_label_values(&[scheme.name()]);
        }
        self.grant_time.with_label_values(&[Scheme::Pas0.name()]);
        for reason in
            Kind::ALL.iter().map(|kind| kind.name()).chain([SLOW_CONNECTION, EVICTED_CONNECTION])
        {
            self.rejections.with_label_values(&[reason]);
        }
        for kind in WarningKind::ALL {
            self.warnings.with_label_values(&[kind.name()]);
        }
        for Route { label, .. } in &self.routes {
            let refusals = ["400", "401", "403", "408", "413", "422", "499"];
            let refusals = refusals.into_iter().filter(|_| label.starts_with("/v1"));
            for status in ["200", "500", "503"].into_iter().chain(refusals) {
                self.requests.with_label_values(&[label, status]);
            }
        }
    }

    pub fn record(&self, tally: &Tally) {
        for solve in &tally.solves {
            let scheme = [solve.scheme.name()];
            let times = if solve.has_grants { &self.grant_time } else { &self.solve_time };
            times.with_label_values(&scheme).observe(solve.time.as_secs_f64());
            self.users.with_label_values(&scheme).observe(solve.users as f64);
        }
        tally.warnings.iter().for_each(|kind| self.warnings.with_label_values(&[kind]).inc());
        self.unmet.inc_by(tally.unmet_floors as u64);
    }

    /// From the path that the router has matched, so that callers cannot grow the metrics.
    pub fn route(&self, matched: Option<&str>) -> &Route {
        let above = self
            .routes
            .iter()
            .filter(|route| matched.unwrap_or(UNMATCHED).starts_with(route.label));
        above.max_by_key(|route| route.label.len()).expect("every path is below `/`")
    }

    pub fn request_started(&self, route: &Route) {
        self.in_flight.add(in_flight_weight(route));
    }

    pub fn request_ended(&self, route: &Route, status: u16, seconds: f64) {
        self.in_flight.sub(in_flight_weight(route));
        route.duration.observe(seconds);
        self.requests.with_label_values(&[route.label, &status.to_string()]).inc();
    }

    pub fn rejected(&self, reason: &str) {
        self.rejections.with_label_values(&[reason]).inc();
    }

    pub fn render(&self) -> prometheus::Result<String> {
        TextEncoder::new().encode_to_string(&self.registry.gather())
    }
}

/// A scrape would always see itself.
fn in_flight_weight(route: &Route) -> i64 {
    i64::from(route.label != "/metrics")
}

fn add<C: Collector + Clone + 'static>(registry: &Registry, collector: C) -> prometheus::Result<C> {
    registry.register(Box::new(collector.clone())).map(|()| collector)
}
