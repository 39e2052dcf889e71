//! One user's blocks that meet its floor in NR's own sizes, each on the fewest PRBs that will do.

use super::curve::Trial;
use super::line::Line;
use super::listing::Lister;
use crate::channel::transport::Sizes;
use crate::choices::{Link, MOST_MCS};
use crate::math::cpu::Stopped;
use crate::problem::frame::BYTE_RATE;

const WIDTH_WORK: u64 = 60;

impl Lister<'_> {
    /// A wider grant is listed only where it allows a lower MCS.
    pub fn floor_lines(
        &self,
        sizes: Sizes,
        user: usize,
        lines: &mut Vec<Line>,
        trials: &mut Vec<Trial>,
    ) -> Result<(), Stopped> {
        let by_snr = self.curve.sender.by_snr;
        let max_mcs = self.slot.scheduling.max_mcs[user];
        let floor_bytes = (self.floor / BYTE_RATE).ceil() as u32;
        let most_bytes = (self.share.demand / BYTE_RATE).round() as u32;
        // The threshold and the size of the easiest block that holds so many bytes.
        let easiest = |link: Link, size: usize, highest: usize, bytes: u32| {
            let row = sizes.on(link, size);
            let step = by_snr.iter().find(|step| row[step.mcs] >= bytes && step.mcs <= highest)?;
            Some((step.threshold, row[step.mcs]))
        };
        let line = |size, thresholds| Line {
            first: size,
            last: size,
            value_per_size: 0.0,
            unit_power: 0.0,
            thresholds,
        };
        let start = lines.len();
        let mut lowest = [f64::INFINITY; 2];
        let mut direct = None;
        for size in self.share.least..=self.share.most {
            self.slot.cpu.spend(1, WIDTH_WORK)?;
            let heard = easiest(Link::SourceDestination, size, max_mcs, floor_bytes);
            if heard.is_some_and(|(threshold, _)| self.direct_reach(threshold) >= size) {
                direct = Some(line(size, [0.0; 2]));
                break;
            }
            let Some((source, bytes)) = easiest(Link::SourceRelay, size, max_mcs, floor_bytes)
            else {
                continue;
            };
            let Some((relay, _)) =
                easiest(Link::RelayDestination, size, MOST_MCS, bytes.min(most_bytes))
            else {
                continue;
            };
            if source < lowest[0] || relay < lowest[1] {
                lowest = [source, relay];
                lines.push(line(size, lowest));
            }
            let is_lowest = |threshold: f64| threshold == by_snr[0].threshold;
            if lowest.into_iter().all(is_lowest)
                && heard.is_some_and(|(threshold, _)| is_lowest(threshold))
            {
                break;
            }
        }
        self.find_first_powers(lines, start, trials)?;
        lines.extend(direct);
        Ok(())
    }
}
