//! Distances and positions that do not suit their path loss.

use super::{Finder, USELESS_SNR};
use crate::choices::Link;
use crate::fields::Field;
use crate::fields::relations::Way;
use crate::link_budget::convert::links::Remarks;
use crate::link_budget::convert::path_loss::PathLoss;
use crate::link_budget::review::checks::uses_dbm;
use crate::problem::error::Location;
use crate::problem::warning::WarningKind;

/// A reference loss from here up, in dB, is one at a kilometre, and below it one at a metre.
const KILOMETRE_LOSS: f64 = 85.0;
/// Positions in degrees keep their accuracy up to here from the destination, in metres. The slack is for rounding.
const FARTHEST: f64 = 50e3 * (1.0 + 1e-4);

impl Finder<'_> {
    pub fn lengths(&mut self, link: Link, remarks: Remarks) {
        let links = self.links;
        let inputs = self.inputs;
        let positioned = inputs.has(links.coordinates.ends(link)[1][1]);
        if !self.physical || !(positioned || inputs.has(Way::Distance.of(link))) {
            return;
        }
        let lengths = (0..self.problem.cell.users)
            .filter_map(|user| Some((user, links.geometry(user, link)?)));
        let mut lengths = lengths.filter(|(_, geometry)| geometry.ground < 1e100);
        let Some((user, first)) = lengths.clone().next() else { return };
        let location = || links.way(user, link).1;
        let name = link.in_words();
        let reference =
            inputs.first_at_top(&Field::REFERENCE_LOSS_DB.for_link(link)).map(|(_, loss)| loss);
        let named = inputs.has_any(&Field::PATH_LOSS.for_link(link));

        // Linear powers and short lengths are the paper's units, however small the noise is.
        let in_real_units = || uses_dbm(inputs) || lengths.clone().any(|(_, at)| at.length >= 10.0);
        if !named && reference.is_none() && in_real_units() {
            let detail = "is not given, so a link loses nothing in its first unit of length; give the loss at that length, such as 40 at 1 m and 2.4 GHz, or name a `path_loss`";
            self.warn(
                WarningKind::NoReferenceLoss,
                Location::top(Field::REFERENCE_LOSS_DB),
                detail.to_owned(),
            );
        } else if !named && reference.is_some_and(|loss| loss >= KILOMETRE_LOSS) {
            let unheard = self.snrs_of(link).all(|snr| snr < 10.0 * USELESS_SNR);
            if unheard && lengths.all(|(_, geometry)| geometry.length >= 10.0) {
                let detail = format!(
                    "makes the link from {name} {:.0} long, which looks like metres, but `reference_loss_db` looks like the loss at a kilometre; give kilometres",
                    first.length
                );
                self.warn(WarningKind::WrongUnit, location(), detail);
            }
        } else if (named || reference.is_some_and(|loss| loss > 10.0))
            && link != Link::SourceRelay
            && !links.coordinates.are_degrees
            && first.ground < 1.0
            && lengths.clone().all(|(_, geometry)| geometry.ground < 1.0)
        {
            let detail = format!(
                "makes the link from {name} {:.3} long, which looks like kilometres or degrees, but the path loss is for metres; give metres, or degrees as `lat` and `lon`",
                first.ground
            );
            self.warn(WarningKind::WrongUnit, location(), detail);
        } else if let PathLoss::Standard(model) = links.path_losses[link as usize] {
            let [lowest, highest] = model.frequencies();
            let cure = if highest < 1e11 {
                "outside the 0.5 to 30 GHz that the model was made for"
            } else {
                "outside the 0.5 to 100 GHz that the model was made for"
            };
            self.suspect(
                WarningKind::OutsideModel,
                Field::FREQUENCY_HZ,
                |hz| (1e6..lowest).contains(&hz) || hz > highest,
                cure,
            );
            if remarks.outside_model
                && let Some((user, geometry)) =
                    lengths.find(|&(_, geometry)| model.is_outside(geometry))
            {
                let [least, most] = model.distances();
                let distance = model.distance(geometry);
                let detail = format!(
                    "makes the link from {name} {distance:.1} m long, outside the {least} to {most} m that the model was made for; its formula is carried on"
                );
                self.warn(WarningKind::OutsideModel, links.way(user, link).1, detail);
            }
        }
    }

    pub fn far_places(&mut self) {
        let links = self.links;
        let inputs = self.inputs;
        let ends = self.links.coordinates;
        let centres = [("destination", ends.destination), ("relay", ends.relay)];
        let Some((name, centre)) = centres.into_iter().find(|(_, end)| inputs.has(end[1])) else {
            return;
        };
        let [x, y, _] = links.point(None, centre);
        let users = (0..self.problem.cell.users).map(|user| (Some(user), ends.source));
        let far = [(None, ends.relay)].into_iter().chain(users).find_map(|(user, end)| {
            let (location, _) = inputs
                .in_force(user.unwrap_or(0), &end[1..2])
                .filter(|_| inputs.position(user, end).is_some())?;
            let [east, north, _] = links.point(user, end);
            Some((location, (east - x).hypot(north - y)))
                .filter(|&(_, distance)| distance > FARTHEST)
        });
        if let Some((location, distance)) = far {
            let end = if location.field == ends.relay[1] { ends.relay } else { ends.source };
            let cause = match [(location.user, end), (None, centre)]
                .map(|(user, end)| inputs.position(user, end))
            {
                [Some([0.0, 0.0]), _] | [_, Some([0.0, 0.0])] => {
                    "a position of 0, 0 is most likely a missing GPS fix"
                }
                _ => "check the signs, and that `lat` and `lon` are not swapped",
            };
            let detail = format!(
                "is {:.1} km from the {name}, and past 50 km distances lose accuracy; {cause}",
                distance / 1e3
            );
            self.warn(WarningKind::OutsideModel, location, detail);
        }
    }
}
