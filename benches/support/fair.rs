//! The slots of a proportionally fair scheduler in closed loop. It also builds against the baseline.

use std::hint::black_box;
use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use relay_power::{Problem, ProblemBuilder, Scheme, Solver};

const PLACEMENTS: u64 = 6;
/// The slots of one placement. The first few, in which the mean rates settle, are left out.
const SLOTS: usize = 100;
const SETTLING: usize = 30;
/// A user's weight is 1 over its mean rate of about so many slots.
const MEMORY: f64 = 50.0;

#[derive(Clone, Copy, Debug)]
pub struct FairCell {
    pub users: usize,
    pub band: usize,
    /// Whether the UEs spread a fixed power over their PRBs, or else keep their SNRs.
    pub by_losses: bool,
}

impl FairCell {
    pub const EACH: [Self; 6] = [
        Self { users: 16, band: 106, by_losses: false },
        Self { users: 64, band: 273, by_losses: false },
        Self { users: 200, band: 273, by_losses: false },
        Self { users: 16, band: 106, by_losses: true },
        Self { users: 64, band: 273, by_losses: true },
        Self { users: 200, band: 273, by_losses: true },
    ];

    /// Its slots, with the fields that `extra` adds. Every other placement has finite buffers.
    pub fn slots(self, extra: impl Fn(&mut ProblemBuilder)) -> Vec<Problem> {
        (0..PLACEMENTS).flat_map(|seed| self.run(seed, &extra).split_off(SETTLING)).collect()
    }

    fn run(self, seed: u64, extra: impl Fn(&mut ProblemBuilder)) -> Vec<Problem> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut draw = |low: f64, high: f64| {
            Vec::from_iter((0..self.users).map(|_| rng.random_range(low..high)))
        };
        let snrs_db = [("sr", draw(12.0, 32.0)), ("sd", draw(-8.0, 6.0))];
        let share = self.band as f64 / self.users as f64;
        let mut cell = ProblemBuilder::new();
        for (name, word) in [("duplex", "half"), ("mcs_table", "nr_64qam")] {
            cell.set(name, word).unwrap();
        }
        let snr_rd_db = 10.0 * (self.band as f64).log10() + 9.0 + 3.0 * (seed / 2) as f64;
        for (name, number) in [
            ("pr", 1.0),
            ("ps", 1.0),
            ("snr_gap_db", 2.0),
            ("snr_rd_db", snr_rd_db),
            ("total_subchannels", self.band as f64),
        ] {
            cell.set(name, number).unwrap();
        }
        extra(&mut cell);
        let mut solver = Solver::new();
        let mut mean_rates = vec![0.5 * share; self.users];
        let slot = |_| {
            for (link, snrs_db) in &snrs_db {
                let measured = snrs_db.iter().zip(draw(-1.0, 1.0)).map(|(snr, error)| snr + error);
                // By losses, a UE has these SNRs on 8 PRBs.
                let (name, column): (_, Vec<f64>) = match self.by_losses {
                    true => (format!("loss_{link}_db"), measured.map(|snr| -snr - 9.0).collect()),
                    false => (format!("snr_{link}_db"), measured.collect()),
                };
                cell.set_column(name.as_str(), &column).unwrap();
            }
            if seed % 2 == 1 {
                cell.set_column("max_rate", &draw(0.5 * share, 6.0 * share)).unwrap();
            }
            cell.set_column("weight", &Vec::from_iter(mean_rates.iter().map(|rate| 1.0 / rate)))
                .unwrap();
            let problem = cell.build().unwrap();
            for (mean, rate) in
                mean_rates.iter_mut().zip(solver.solve(&problem, Scheme::Pas0).unwrap().rate())
            {
                *mean += (rate - *mean) / MEMORY;
            }
            problem
        };
        (0..SLOTS).map(slot).collect()
    }
}

/// The microseconds of a solve, at p50 and p99. The slots are gone through three times, and each one's least
/// time counts, which takes out the machine's interruptions.
pub fn percentiles(slots: &[Problem]) -> [f64; 2] {
    let mut solver = Solver::new();
    let mut times = vec![f64::INFINITY; slots.len()];
    for _ in 0..3 {
        for (slot, time) in slots.iter().zip(&mut times) {
            let start = Instant::now();
            black_box(solver.solve(slot, Scheme::Pas0).unwrap());
            *time = time.min(1e6 * start.elapsed().as_secs_f64());
        }
    }
    times.sort_by(f64::total_cmp);
    [50, 99].map(|percent| times[(times.len() * percent).div_ceil(100) - 1])
}
