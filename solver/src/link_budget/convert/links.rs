//! Each link's mean SNR, from whichever of the four ways gives it.

use super::path_loss::{Geometry, PathLoss};
use crate::choices::Link;
use crate::fields::Field;
use crate::fields::coordinates::{Coordinates, DEGREES};
use crate::fields::relations::Way;
use crate::link_budget::earth::Plane;
use crate::link_budget::inputs::{Inputs, load_given};
use crate::math::backend::{Backend, dispatch};
use crate::math::elementary::from_decibels;
use crate::math::lanes::{BLOCK, Isa, Lanes};
use crate::problem::Problem;
use crate::problem::cell::Cell;
use crate::problem::cell::SNR_LIMIT;
use crate::problem::error::Location;

/// Thermal noise at 290 K, in dBm/Hz.
pub const THERMAL_NOISE: f64 = -174.0;
/// With no budget there is no SNR to bound the relay's link; this is what a budget would allow.
const SNR_PER_MW_LIMIT: f64 = 1e120;
/// No power makes up for a loss of this many decibels.
const TOTAL_LOSS: f64 = 3000.0;

/// What was noticed while a link was converted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Remarks {
    /// Some SNR was past the limit, and has been cut to it.
    pub too_high: bool,
    /// Some distance may be outside its model's range.
    pub outside_model: bool,
}

#[derive(Clone, Debug)]
pub struct Links<'a> {
    pub inputs: &'a Inputs,
    pub backend: Backend,
    pub path_losses: [PathLoss; 3],
    pub coordinates: &'static Coordinates,
    /// For positions in degrees.
    plane: Option<Plane>,
    /// Stands for the relay's first two coordinates.
    pub relay: [f64; 2],
    /// The inverse of the SNR gap.
    per_gap: f64,
}

pub fn linear(decibels: f64) -> f64 {
    10f64.powf(decibels / 10.0)
}

/// The location and the value that give a user's link, unless positions do.
#[inline]
pub fn spelled(inputs: &Inputs, user: usize, link: Link) -> Option<(Way, Location, f64)> {
    let spellings = link.fields();
    let (location, value) = inputs.in_force(user, spellings)?;
    let way = spellings.iter().zip(Way::SPELLED).find(|(field, _)| **field == location.field)?.1;
    Some((way, location, value))
}

impl<'a> Links<'a> {
    pub fn new(inputs: &'a Inputs) -> Self {
        let path_loss = |link: Link| {
            let number =
                |fields: [Field; 2]| inputs.top(fields[0]).unwrap_or(inputs.number(fields[1]));
            match Field::PATH_LOSS.for_link(link).into_iter().find_map(|field| inputs.choice(field))
            {
                Some(model) => PathLoss::of(model, inputs.number(Field::FREQUENCY_HZ)),
                None => PathLoss::Power {
                    exponent: number(Field::ALPHA.for_link(link)),
                    gain_at_one: from_decibels(-number(Field::REFERENCE_LOSS_DB.for_link(link))),
                },
            }
        };
        let coordinates = inputs.coordinates();
        let relay = [0, 1].map(|axis| inputs.number(coordinates.relay[axis]));
        // The relay comes last, since a placement moves it.
        let origin = || {
            let user = || {
                (0..inputs.users()).find_map(|user| inputs.position(Some(user), coordinates.source))
            };
            inputs.position(None, coordinates.destination).or_else(user).unwrap_or(relay)
        };
        Self {
            inputs,
            coordinates,
            plane: coordinates.are_degrees.then(|| Plane::at(origin())),
            backend: Backend::detect(),
            path_losses: Link::ALL.map(path_loss),
            relay,
            per_gap: from_decibels(-inputs.number(Field::SNR_GAP_DB)),
        }
    }

    /// How a user's link is given, and the field to name for it.
    pub fn way(&self, user: usize, link: Link) -> (Way, Location) {
        let by_position = || match self.inputs.in_force(user, &self.coordinates.source[..1]) {
            Some((location, _)) if link != Link::RelayDestination => (Way::Positions, location),
            _ => (Way::Positions, Location::top(Field::RELAY)),
        };
        spelled(self.inputs, user, link)
            .map_or_else(by_position, |(way, location, _)| (way, location))
    }

    /// The geometry of a user's link, if a distance or positions give it.
    pub fn geometry(&self, user: usize, link: Link) -> Option<Geometry<f64>> {
        match spelled(self.inputs, user, link) {
            Some((Way::Distance, _, distance)) => {
                Some(self.path_losses[link as usize].geometry(distance))
            }
            Some(_) => None,
            None => {
                let [from, to] = self.coordinates.ends(link).map(|end| self.point(Some(user), end));
                Some(Geometry::between(from, to))
            }
        }
    }

    /// Sets the problem's SNRs of one link, from its `lossless_snr`, budget and subchannels.
    pub fn convert(&self, link: Link, problem: &mut Problem) -> Remarks {
        dispatch!(self.backend, isa => self.convert_on(isa, link, problem))
    }

    /// Where one end of a user's links stands, in lengths. With no user, it is what the top gives.
    #[inline]
    pub fn point(&self, user: Option<usize>, end: [Field; 3]) -> [f64; 3] {
        let [east, north, up] = end.map(|field| {
            self.inputs.get(Location { user, field }).unwrap_or(self.inputs.number(field))
        });
        let ground = if end == self.coordinates.relay { self.relay } else { [east, north] };
        let [east, north] = self.plane.map_or(ground, |plane| plane.project(ground));
        [east, north, up]
    }

    /// Projects the users that have positions in degrees, once for all places of the relay.
    pub fn project_users(&self, problem: &mut Problem) {
        let source = self.coordinates.source;
        let [east, north] = &mut problem.scratch.on_plane;
        east.clear();
        north.clear();
        if self.plane.is_some() && source[..2].iter().any(|&field| self.inputs.has_column(field)) {
            for [x, y, _] in (0..problem.cell.users).map(|user| self.point(Some(user), source)) {
                east.push(x);
                north.push(y);
            }
        }
    }

    /// Each way overwrites the one that it wins over, in a short loop of its own.
    #[inline(always)]
    fn convert_on<I: Isa>(&self, isa: I, link: Link, problem: &mut Problem) -> Remarks {
        let inputs = self.inputs;
        let spellings = link.fields();
        let Cell { snr_sr, snr_sd, snr_rd_per_mw, subchannels, budget, .. } = &mut problem.cell;
        let count = subchannels.len();
        let mut pass = Pass {
            path_loss: self.path_losses[link as usize],
            lossless: &problem.scratch.lossless_snr[link as usize][..count],
            subchannels,
            budget: (link == Link::RelayDestination).then_some(*budget),
            out: &mut [snr_sr, snr_sd, snr_rd_per_mw][link as usize][..count],
            outside_model: false,
        };
        match Way::SPELLED
            .into_iter()
            .zip(spellings)
            .find_map(|(way, &field)| Some((way, inputs.top(field)?)))
        {
            Some((way, value)) => pass.shared(isa, way, value),
            None => self.by_positions(isa, link, &problem.scratch.on_plane, &mut pass),
        }
        let [distances, losses, snrs] = [0, 1, 2].map(|way| inputs.column(spellings[way]));
        pass.by_user(isa, Way::Distance, distances);
        pass.by_user(isa, Way::Loss, losses);
        pass.by_user(isa, Way::Snr, snrs);
        let outside_model = pass.outside_model;
        Remarks { too_high: self.finish(isa, link, problem), outside_model }
    }

    #[inline(always)]
    fn by_positions<I: Isa>(
        &self,
        isa: I,
        link: Link,
        on_plane: &[Vec<f64>; 2],
        pass: &mut Pass<'_>,
    ) {
        let inputs = self.inputs;
        let [from, to] = self.coordinates.ends(link);
        if !inputs.has(to[1]) {
            return pass.out.fill(0.0);
        }
        let [x, y, z] = self.point(None, from);
        let [to_x, to_y, to_z] = self.point(None, to);
        let shared = [isa.splat(x), isa.splat(y), isa.splat(z)];
        let end = [isa.splat(to_x), isa.splat(to_y), isa.splat(to_z)];
        let mut columns = from.map(|field| inputs.column(field));
        if from == DEGREES.source {
            columns[0] = &on_plane[0];
            columns[1] = &on_plane[1];
        }
        // Where no user has a position of its own, one evaluation serves all. That saves 7% of
        // building and solving a street cell.
        let uniform = columns.iter().all(|column| column.is_empty());
        let mut gain = isa.splat(0.0);
        for at in isa.steps(pass.out.len()) {
            if at == 0 || !uniform {
                let mut source = shared;
                for axis in (0..3).filter(|&axis| !columns[axis].is_empty()) {
                    let (by_user, given) = load_given(isa, columns[axis], at);
                    source[axis] = Lanes::select(given, by_user, source[axis]);
                }
                let real = if uniform { isa.splat(1.0) } else { isa.load(pass.subchannels, at) };
                gain = pass.gain(Geometry::between(source, end), real.above_zero());
            }
            (gain * isa.load(pass.lossless, at)).store(pass.out, at);
        }
    }

    /// Applies the offsets, blocks the SNRs below the range, cuts those above it, and applies the gap and
    /// a measured gain. Returns whether any was cut.
    #[inline(always)]
    fn finish<I: Isa>(&self, isa: I, link: Link, problem: &mut Problem) -> bool {
        let Cell { snr_sr, snr_sd, snr_rd_per_mw, unit_power, budget, .. } = &mut problem.cell;
        let count = unit_power.len();
        let out = &mut [snr_sr, snr_sd, snr_rd_per_mw][link as usize][..count];
        let lossless = &problem.scratch.lossless_snr[link as usize][..count];
        let (least, most) = match *budget {
            _ if link != Link::RelayDestination => (1.0 / SNR_LIMIT, SNR_LIMIT),
            0.0 => (1.0 / SNR_PER_MW_LIMIT, SNR_PER_MW_LIMIT),
            budget => (1.0 / (SNR_LIMIT * budget), SNR_LIMIT / budget),
        };
        if let Some(offsets) = problem.scratch.snr_offset.get() {
            for at in isa.steps(count) {
                (isa.load(out, at) * isa.load(offsets, at)).store(out, at);
            }
        }
        let mut highest = isa.splat(0.0);
        for at in isa.steps(count) {
            // A silent source, a user with no subchannel and the padding have no lossless SNR.
            let snr = isa.load(out, at).or_zero(isa.load(lossless, at).above_zero());
            highest = highest.max(snr);
            (snr.at_most(most) * self.per_gap).or_zero(!snr.below(isa.splat(least))).store(out, at);
        }
        if link == Link::RelayDestination {
            let unit_power = &mut unit_power[..count];
            for at in isa.steps(count) {
                let snr = isa.load(out, at);
                Lanes::select(snr.above_zero(), snr, isa.splat(1.0))
                    .inverse()
                    .store(unit_power, at);
            }
        } else if link == Link::SourceRelay && self.inputs.has(Field::H2_SR) {
            let shared = isa.splat(self.inputs.top(Field::H2_SR).unwrap_or(1.0));
            for at in isa.steps(count) {
                let (by_user, given) = load_given(isa, self.inputs.column(Field::H2_SR), at);
                (isa.load(out, at) * Lanes::select(given, by_user, shared)).store(out, at);
            }
        }
        highest.largest() > most
    }

    /// A user's SNR in dB before it is cut to the limit, for a message.
    pub fn uncut_decibels(&self, user: usize, link: Link, problem: &Problem) -> f64 {
        let lossless = problem.scratch.lossless_snr[link as usize][user];
        let (power, subchannels) = match link {
            Link::RelayDestination => (problem.cell.budget, problem.cell.subchannels[user]),
            _ => (1.0, 1.0),
        };
        let decibels = |ratio: f64| 10.0 * ratio.log10();
        let gain = |geometry| decibels(self.path_losses[link as usize].gain(geometry));
        let offset =
            problem.scratch.snr_offset.get().map_or(0.0, |offsets| decibels(offsets[user]));
        let without_offset = match spelled(self.inputs, user, link) {
            Some((Way::Snr, _, snr)) => snr - decibels(subchannels),
            Some((Way::Loss, _, loss)) => decibels(lossless) + decibels(power) - loss,
            _ => decibels(lossless) + decibels(power) + self.geometry(user, link).map_or(0.0, gain),
        };
        without_offset + offset
    }

    /// Whether a user's SNR has been cut to the limit.
    pub fn is_cut(&self, user: usize, link: Link, problem: &Problem) -> bool {
        if link == Link::RelayDestination && problem.cell.budget == 0.0 {
            return problem.cell.snr_rd_per_mw[user] >= SNR_PER_MW_LIMIT * self.per_gap;
        }
        // Halfway into the limit's slack, so that every SNR that was cut is found.
        let limit = 10.0 * SNR_LIMIT.midpoint(1e20).log10();
        problem.scratch.lossless_snr[link as usize][user] > 0.0
            && self.uncut_decibels(user, link, problem) > limit
    }
}

/// What the passes over one link share.
struct Pass<'a> {
    path_loss: PathLoss,
    lossless: &'a [f64],
    subchannels: &'a [f64],
    /// For the relay's link, whose SNRs are for each mW.
    budget: Option<f64>,
    out: &'a mut [f64],
    outside_model: bool,
}

impl Pass<'_> {
    #[inline(always)]
    fn shared<I: Isa>(&mut self, isa: I, way: Way, value: f64) {
        let factor = self.factor(way, isa.splat(value), isa.splat(1.0).above_zero());
        for at in isa.steps(self.out.len()) {
            (factor * self.scale(isa, way, at)).store(self.out, at);
        }
    }

    #[inline(always)]
    fn by_user<I: Isa>(&mut self, isa: I, way: Way, column: &[f64]) {
        for at in isa.steps(self.out.len().min(column.len().next_multiple_of(BLOCK))) {
            let (value, given) = load_given(isa, column, at);
            let snr = self.factor(way, value, given) * self.scale(isa, way, at);
            Lanes::select(given, snr, isa.load(self.out, at)).store(self.out, at);
        }
    }

    /// The power gain that a value gives, or the SNR.
    #[inline(always)]
    fn factor<L: Lanes>(&mut self, way: Way, value: L, real: L::Mask) -> L {
        if way == Way::Distance {
            return self.gain(self.path_loss.geometry(value), real);
        }
        let decibels = if way == Way::Snr { value } else { -value };
        from_decibels(decibels).or_zero(value.constant(-TOTAL_LOSS).below(decibels))
    }

    #[inline(always)]
    fn gain<L: Lanes>(&mut self, geometry: Geometry<L>, real: L::Mask) -> L {
        if let PathLoss::Standard(model) = self.path_loss {
            self.outside_model |= L::any(model.is_outside(geometry) & real);
        }
        self.path_loss.gain(geometry)
    }

    /// What turns that factor into the link's SNR.
    #[inline(always)]
    fn scale<I: Isa>(&self, isa: I, way: Way, at: usize) -> I::Lanes {
        match (way, self.budget) {
            (Way::Snr, Some(budget)) => {
                (isa.load(self.subchannels, at) * budget).at_least(f64::MIN_POSITIVE).inverse()
            }
            (Way::Snr, None) => isa.splat(1.0),
            _ => isa.load(self.lossless, at),
        }
    }
}
