//! The solver against itself and against its peers, side by side. `benches/run` sets up the peers.

mod bands;
mod baseline;
mod cells;
mod cover;
mod extremes;
mod fading;
#[path = "../support/fair.rs"]
mod fair;
mod grants;
mod peers;
mod place;
#[path = "../support/placement.rs"]
mod placement;
mod process;
mod python;
mod relays;
#[path = "../support/report.rs"]
mod report;
mod slots;
mod slowest;
#[path = "../support/street.rs"]
mod street;
mod subchannels;
#[path = "../support/workload.rs"]
mod workload;

use relay_power::Scheme::{self, Pas0, Pas2};

use self::report::{run_parts, side_by_side};
use self::workload::Demands::{self, CapsOneAtATime, Defaults, Fair, Plain, Rician};
use self::workload::Workload;

fn main() {
    run_parts(&[
        ("solver", against_itself),
        ("growth", growth),
        ("against", baseline::compare),
        ("fields", cells::costly_fields),
        ("fading", fading::time),
        ("building", cells::building),
        ("slowest", slowest::search),
        ("grants", grants::time),
        ("subchannels", subchannels::time),
        ("bands", bands::losses),
        ("extremes", extremes::search),
        ("relays", relays::time),
        ("cover", cover::time),
        ("gains", grants::gains),
        ("place", place::against_its_solves),
        ("peers", peers::compare),
        ("python", python::compare),
    ]);
}

fn row(name: &str, mut sides: [Workload; 2]) {
    let users = sides.each_ref().map(|side| side.problems[0].users() as f64);
    let [first, second, ratio] = side_by_side(15, |side| sides[side].microseconds());
    let ratio = ratio * users[1] / users[0];
    println!("{name:<54}{first:>10.2} µs{second:>10.2} µs{ratio:>8.2}× a user");
}

fn against_itself() {
    for users in [16, 100, 1000, 100_000] {
        let plain = |scheme| Workload::new(scheme, users, Plain);
        row(&format!("{users} users: scalar / vector"), [plain(Pas0).scalar(), plain(Pas0)]);
        row(&format!("{users} users: pas2 / pas0"), [plain(Pas2), plain(Pas0)]);
    }
    for &scheme in Scheme::ALL.iter().filter(|scheme| ![Pas0, Pas2].contains(scheme)) {
        let sides = [scheme, Pas0].map(|scheme| Workload::new(scheme, 100, Plain));
        row(&format!("100 users: {scheme} / pas0"), sides);
    }
    for demands in [Defaults, Fair, Rician] {
        for users in [16, 100, 1000] {
            let sides = [demands, Plain].map(|demands| Workload::new(Pas0, users, demands));
            row(&format!("{users} users: {demands:?} / Plain"), sides);
        }
    }
}

fn growth() {
    let grow = |scheme: Scheme, demands: Demands| {
        let sides = [100_000, 1000].map(|users| Workload::new(scheme, users, demands));
        row(&format!("{scheme}, {demands:?}: 100,000 / 1,000 users"), sides);
    };
    for demands in [Plain, CapsOneAtATime] {
        Scheme::ALL.iter().for_each(|&scheme| grow(scheme, demands));
    }
}
