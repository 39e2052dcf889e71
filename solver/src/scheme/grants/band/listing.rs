//! Lists one user's lines. Only each line's first size has its power evaluated.

use super::curve::{Curve, Trial};
use super::grant::real;
use super::line::{Line, round_down, round_up};
use crate::math::cpu::Stopped;
use crate::problem::mcs::Share;
use crate::scheme::grants::ladder::{Ladder, Rung, SAME_RATE};
use crate::scheme::grants::slot::Slot;

/// The rungs that are evaluated together, before a look at whether the higher ones are of any use.
const RUN: usize = 12;
const LINE_WORK: u64 = 15;

pub struct Lister<'a> {
    pub slot: Slot<'a>,
    pub curve: Curve<'a>,
    /// With its `most` within the band.
    pub share: Share,
    /// The least rate that a grant must have.
    pub floor: f64,
    /// What a unit of rate is worth. With `None`, each block is listed only on the fewest subchannels that meet the floor.
    pub weight: Option<f64>,
    pub most_power: f64,
}

impl Lister<'_> {
    #[inline]
    fn rate_on_one(&self, bits: f64) -> f64 {
        let rate = self.slot.cell.efficiency * bits;
        if rate < self.share.top_rate_on_one { rate } else { self.share.top_rate_on_one }
    }

    /// The most subchannels on which the direct link alone meets this threshold within the target.
    #[inline]
    pub fn direct_reach(&self, threshold: f64) -> usize {
        let usable = self.curve.sender.direct_snr();
        if usable < threshold {
            0
        } else if self.curve.spreads[1] {
            self.share.most.min(round_down(usable / threshold * self.share.least as f64))
        } else {
            self.share.most
        }
    }

    /// A block's line from `least` to `most` subchannels, cut to what lies between the floor and the demand.
    #[inline]
    fn line(
        &self,
        rate_on_one: f64,
        least: usize,
        most: usize,
        thresholds: [f64; 2],
    ) -> Option<Line> {
        let first =
            if self.floor > 0.0 { least.max(round_up(self.floor / rate_on_one)) } else { least };
        let last = match self.weight {
            None => first,
            Some(_) if rate_on_one * real(most) <= self.share.demand => most,
            Some(_) => first.max(round_up(self.share.demand / (SAME_RATE * rate_on_one))),
        };
        let value_per_size = self.weight.unwrap_or(0.0) * rate_on_one;
        (first <= most).then_some(Line {
            first,
            last: last.min(most),
            value_per_size,
            unit_power: 0.0,
            thresholds,
        })
    }

    /// From the fastest block down, as far as the first that reaches across all of the user's subchannels.
    pub fn direct_lines(&self, lines: &mut Vec<Line>) -> Result<(), Stopped> {
        let steps = &self.curve.sender.ladder.direct;
        let usable = steps.partition_point(|step| step.threshold <= self.curve.sender.direct_snr());
        self.slot.cpu.spend(usable, LINE_WORK)?;
        let mut faster_reach = 0;
        for step in steps[..usable].iter().rev() {
            let reach = self.direct_reach(step.threshold);
            if reach > faster_reach {
                lines.extend(self.line(
                    self.rate_on_one(step.load),
                    self.share.least,
                    reach,
                    [0.0; 2],
                ));
            }
            if reach == self.share.most {
                break;
            }
            faster_reach = reach;
        }
        Ok(())
    }

    /// From the slowest block up, each on the sizes where no direct block is as fast.
    pub fn relayed_lines(
        &self,
        lines: &mut Vec<Line>,
        trials: &mut Vec<Trial>,
    ) -> Result<(), Stopped> {
        let Share { least, most, demand, top_rate_on_one } = self.share;
        let Ladder { rungs, thresholds: [sources, relays], direct_thresholds, .. } =
            self.curve.sender.ladder;
        let enough = top_rate_on_one.min(demand / least as f64);
        let useful =
            rungs.partition_point(|rung| self.rate_on_one(rung.load) * SAME_RATE < enough) + 1;
        let mut rungs = rungs.iter().take(useful).enumerate().peekable();
        self.slot.cpu.spend(useful, LINE_WORK)?;
        while rungs.peek().is_some() {
            let start = lines.len();
            let line = |(index, rung): (usize, &Rung)| {
                let above_direct = least.max(self.direct_reach(direct_thresholds[index]) + 1);
                self.line(
                    self.rate_on_one(rung.load),
                    above_direct,
                    most,
                    [sources[index], relays[index]],
                )
            };
            lines.extend(rungs.by_ref().filter_map(line).take(RUN));
            let hardest = lines[start..].last().copied();
            self.find_first_powers(lines, start, trials)?;
            // Where a block needs too much on the fewest subchannels, a faster one needs still more.
            let is_kept = |line: Line| {
                lines[start..].last().is_some_and(|last| last.thresholds == line.thresholds)
            };
            if hardest.is_some_and(|line| line.first == least && !is_kept(line)) {
                break;
            }
        }
        Ok(())
    }

    /// Sets the power of the lines from `start` on, and cuts each to the sizes that the power may allow.
    pub fn find_first_powers(
        &self,
        lines: &mut Vec<Line>,
        start: usize,
        trials: &mut Vec<Trial>,
    ) -> Result<(), Stopped> {
        trials.clear();
        trials.extend((start..lines.len()).map(|index| Trial::new(index, lines[index].first)));
        self.curve.evaluate(self.slot.cpu, lines, trials)?;
        let mut end = start;
        for &Trial { line, size, unit_power } in &*trials {
            if unit_power * size as f64 <= self.most_power {
                let last = lines[line].last_within(self.most_power, unit_power);
                lines[end] = Line { unit_power, last, ..lines[line] };
                end += 1;
            }
        }
        lines.truncate(end);
        Ok(())
    }
}
