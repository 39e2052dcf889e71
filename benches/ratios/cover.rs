//! The fewest relays, against HiGHS and the greedy rule on random towns, and as the towns grow.

use relay_power::{Cover, ProblemBuilder, Relay, Solver, cover};
use serde_json::{Value, json};

use crate::process::Peer;
use crate::report::quantile;
use crate::slots::builder;

struct Town {
    request: ProblemBuilder,
    sites: Vec<Relay>,
}

impl Town {
    fn new(request: &Value) -> Self {
        let mut top = request.clone();
        let listed = top.as_object_mut().unwrap().remove("relays").unwrap();
        let site = |fields| {
            let mut site = Relay::default();
            site.fields = builder(fields);
            site
        };
        Self {
            request: builder(&top),
            sites: listed.as_array().unwrap().iter().map(site).collect(),
        }
    }

    fn cover(&self) -> Cover {
        cover(&mut Solver::new(), &self.request, &self.sites, |_, _| {}).unwrap()
    }

    /// The answer, and the mean CPU seconds of as many runs as fill a tenth of a second.
    fn timed(&self) -> (Cover, f64) {
        let start = cpu_seconds();
        let mut runs = 0.0;
        loop {
            let found = self.cover();
            runs += 1.0;
            let spent = cpu_seconds() - start;
            if spent >= 0.1 {
                return (found, spent / runs);
            }
        }
    }
}

/// Of this thread, to within a tick of the scheduler.
fn cpu_seconds() -> f64 {
    let statistics = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap();
    1e-9 * statistics.split(' ').next().unwrap().parse::<f64>().unwrap()
}

/// The unmet floors and the relays of a peer's answer. Lower is better, in that order.
fn standing(answer: &Value) -> [u64; 2] {
    ["unmet", "relays"].map(|name| answer[name].as_u64().unwrap())
}

pub fn time() {
    let Some(mut peer) = Peer::python("sites.py") else { return };
    // With this thread as the pool's only one, it does all the work and its memory can be counted.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    pool.install(|| {
        for [users, sites, towns] in [[40, 50, 40], [100, 150, 20]] {
            against_peers(&mut peer, users, sites, towns);
        }
        growth(&mut peer);
    });
}

fn against_peers(peer: &mut Peer, users: usize, sites: usize, towns: usize) {
    let mut ours = Vec::new();
    let mut theirs = Vec::new();
    let mut as_good = 0;
    let mut proven = 0;
    let mut unfinished = 0;
    let mut greedy_as_good = 0;
    for seed in 0..towns {
        let asked = peer.ask_for_json(json!([1000 + seed, users, sites]).to_string());
        let (found, seconds) = Town::new(&asked["request"]).timed();
        let own = [found.assignment.allocation.unmet().unwrap().len(), found.sites.len()]
            .map(|count| count as u64);
        let highs = standing(&asked["highs"]);
        assert!(own[0] != highs[0] || found.relays_at_least as u64 <= highs[1]);
        if own > highs {
            println!("town {seed}: unmet floors and relays {own:?}, where HiGHS has {highs:?}");
        }
        as_good += usize::from(own <= highs);
        proven += usize::from(found.relays_at_least == found.sites.len());
        unfinished += usize::from(asked["highs"]["is_proven"] == false);
        greedy_as_good += usize::from(standing(&asked["greedy"]) <= own.min(highs));
        ours.push(seconds);
        theirs.push(asked["highs"]["seconds"].as_f64().unwrap());
    }
    let ratios: Vec<f64> = theirs.iter().zip(&ours).map(|(theirs, ours)| theirs / ours).collect();
    let [median, most] = [0.5, 1.0].map(|share| 1e3 * quantile(&ours, share));
    println!(
        "{towns} towns of {users} users and {sites} sites: as good as HiGHS in {as_good}, proven in {proven}; \
         the greedy rule is as good in {greedy_as_good}\n  {median:.1} ms, at most {most:.1}; HiGHS {:.2} s, and out of \
         time in {unfinished}; we are faster by {:.0}×, at least {:.0}×",
        quantile(&theirs, 0.5),
        quantile(&ratios, 0.5),
        quantile(&ratios, 0.0),
    );
}

/// On a grid, with a relay's power ample and scarce.
fn growth(peer: &mut Peer) {
    for [users, grid] in [[250, 32], [1000, 32], [250, 64], [1000, 64], [4000, 64]] {
        for budget in [27, 3] {
            let mut request = peer.ask_for_json(json!([0, users, 0]).to_string())["request"].take();
            request["grid"] = json!(grid);
            request["pr_dbm"] = json!(budget);
            request["min_rate_bps"] = json!(200e3);
            let town = Town::new(&request);
            let (found, seconds) = town.timed();
            let bytes = allocation_counter::measure(|| _ = town.cover()).bytes_max;
            println!(
                "{users:>5} users on {:>4} sites at {budget:>2} dBm: {seconds:>5.2} s{:>6.1} MiB{:>4} relays, at least {}",
                grid * grid,
                bytes as f64 / f64::from(1 << 20),
                found.sites.len(),
                found.relays_at_least
            );
        }
    }
}
