//! What each figure holds fixed and what it sweeps. The paper gives no ranges; these are ours.

use super::scenario::Scenario;

/// The paper's first two figures are diagrams, so its plots are numbered from here.
pub const FIRST_IN_THE_PAPER: usize = 3;

pub struct Figure {
    pub title: &'static str,
    pub axis: &'static str,
    /// One row of panels each.
    pub sweeps: Vec<Sweep>,
    /// Adds points from drawn fading.
    pub simulated: bool,
    /// Adds a panel of solve times, and makes the axes logarithmic.
    pub timed: bool,
}

pub struct Sweep {
    pub label: &'static str,
    /// The swept value, and its scenario.
    pub points: Vec<(f64, Scenario)>,
}

fn sweep(
    label: &'static str,
    values: impl IntoIterator<Item = f64>,
    at: impl Fn(f64) -> [f64; 4],
) -> Sweep {
    let point = |x| {
        let [users, source_power, budget, relay] = at(x);
        (x, Scenario { users: users as usize, source_power, budget, relay })
    };
    Sweep { label, points: values.into_iter().map(point).collect() }
}

pub fn figures() -> [Figure; 6] {
    const POSITION: &str = "relay position (destination at 1)";
    const USERS: &str = "number of users M";
    let figure =
        |title, axis, sweeps| Figure { title, axis, sweeps, simulated: false, timed: false };
    let positions = || (0..10).map(|tenths| f64::from(tenths) / 10.0);
    let counts = [5.0, 10.0, 20.0, 30.0, 40.0, 50.0, 60.0, 70.0, 80.0, 90.0, 100.0];
    let many_counts = [5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 500.0, 1000.0];
    let budgets = [20.0, 40.0, 60.0, 80.0, 100.0, 150.0, 200.0, 250.0, 300.0, 350.0, 400.0];

    let five = sweep("", positions(), |relay| [5.0, 5.0, 20.0, relay]);
    let twenty_five = sweep("", positions(), |relay| [25.0, 3.0, 75.0, relay]);
    let source_power = sweep("", (1..=10).map(f64::from), |ps| [50.0, ps, 200.0, 0.5]);
    let users = [(", Ps = 1 mW", 1.0), (", Ps = 5 mW", 5.0)]
        .map(|(label, ps)| sweep(label, counts, |m| [m, ps, 4.0 * m, 0.5]));
    let budget = sweep("", budgets, |pr| [50.0, 5.0, pr, 0.5]);
    let times = sweep("", many_counts, |m| [m, 5.0, 4.0 * m, 0.25]);
    [
        Figure { simulated: true, ..figure("M = 5, Ps = 5 mW, Pr = 20 mW", POSITION, vec![five]) },
        figure("M = 25, Ps = 3 mW, Pr = 75 mW", POSITION, vec![twenty_five]),
        figure("M = 50, Pr = 200 mW, relay at 0.5", "source power Ps (mW)", vec![source_power]),
        figure("Pr = 4 mW a user, relay at 0.5", USERS, users.into()),
        figure("M = 50, Ps = 5 mW, relay at 0.5", "relay budget Pr (mW)", vec![budget]),
        Figure {
            timed: true,
            ..figure("Ps = 5 mW, Pr = 4 mW a user, relay at 0.25", USERS, vec![times])
        },
    ]
}
