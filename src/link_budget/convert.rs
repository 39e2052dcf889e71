//! From the inputs to a checked [`Problem`].

use super::inputs::{Inputs, Place, given, load_given};
use super::links::{Links, Remarks, THERMAL_NOISE, Way, linear};
use super::table::{self as field, Field};
use super::{checks, warnings};
use crate::math::backend::dispatch;
use crate::math::elementary::from_decibels;
use crate::math::lanes::{BLOCK, Isa, Lanes, refill, trim_mut};
use crate::problem::error::Error;
use crate::problem::settings::{
    Duplex, Extension, Fading, Fairness, IfInfeasible, Link, Objective,
};
use crate::problem::{Problem, Spelling};

/// A link budget that has been checked, and can give the problem for any place of the relay.
#[derive(Clone, Debug)]
pub struct Conversion<'a> {
    links: Links<'a>,
    remarks: [Remarks; 3],
}

impl<'a> Conversion<'a> {
    /// Fills in all but the warnings. SNRs that are too high are cut to the limit.
    pub(super) fn new(inputs: &'a Inputs, problem: &mut Problem) -> Result<Self, Error> {
        let (links, users) = (Links::new(inputs), inputs.users());
        checks::of_inputs(&links, users)?;
        problem.users = users;
        settings(inputs, problem);
        demands(inputs, problem);
        dispatch!(links.backend, isa => lossless_snrs(isa, inputs, problem));
        fading(inputs, problem);
        checks::of_settings(inputs, problem)?;
        note_extensions(inputs, problem);

        let Problem { relay_snr, direct_snr, snr_per_power, unit_power, subchannels, .. } = problem;
        for array in [relay_snr, direct_snr, snr_per_power, unit_power] {
            array.resize(subchannels.len(), 0.0);
        }
        let remarks = Link::ALL.map(|link| links.convert(link, problem));
        Ok(Self { links, remarks })
    }

    pub(super) fn refuse_snrs_past_the_limit(
        &self,
        links: &[Link],
        problem: &Problem,
    ) -> Result<(), Error> {
        let cut = links.iter().copied().filter(|&link| self.remarks[link as usize].too_high);
        Error::check(cut.flat_map(|link| checks::snrs_too_high(&self.links, link, problem)))
    }

    /// Whether the relay's position gives any user's link.
    pub fn depends_on_relay(&self, users: usize) -> bool {
        let is_positioned = |user, link| self.links.way(user, link).0 == Way::Positions;
        (0..users).any(|u| {
            is_positioned(u, Link::SourceRelay) || is_positioned(u, Link::RelayDestination)
        })
    }

    /// Refuses the one link that the relay's place cannot change, if its SNR is past the limit.
    pub fn check_direct_link(&self, problem: &Problem) -> Result<(), Error> {
        self.refuse_snrs_past_the_limit(&[Link::SourceDestination], problem)
    }

    /// Makes `problem` that of a relay at this `x` and `y`.
    pub fn move_relay(&mut self, to: [f64; 2], problem: &mut Problem) {
        self.links.relay = to;
        for link in [Link::SourceRelay, Link::RelayDestination] {
            self.remarks[link as usize] = self.links.convert(link, problem);
        }
    }

    pub fn warn(&self, problem: &mut Problem) {
        let mut found = std::mem::take(&mut problem.warnings);
        found.clear();
        warnings::find(&self.links, self.remarks, problem, &mut found);
        problem.warnings = found;
    }
}

/// A power at the top, in mW.
fn power(inputs: &Inputs, spellings: field::Spellings) -> f64 {
    inputs.first_at_top(spellings).map_or(0.0, |(field, value)| in_milliwatts(field, value))
}

/// Powers that can come back in an answer use the standard library, for which 20 dBm is exactly
/// 100 mW. Adding zero turns −0 into 0.
fn in_milliwatts(field: Field, value: f64) -> f64 {
    if field.row().unit == "dBm" { linear(value) } else { value + 0.0 }
}

fn settings(inputs: &Inputs, problem: &mut Problem) {
    problem.budget = power(inputs, field::RELAY_POWER);
    problem.bandwidth_hz = inputs.number(field::BANDWIDTH);
    problem.efficiency = inputs.number(field::EFFICIENCY);
    problem.fairness = match inputs.word(field::FAIRNESS) {
        Some(_) => Fairness::MaxMin,
        None => Fairness::Alpha(inputs.number(field::FAIRNESS)),
    };
    problem.objective = match inputs.word(field::OBJECTIVE) {
        Some("least_power") => Objective::LeastPower,
        Some("energy_efficiency") => {
            Objective::EnergyEfficiency { circuit_power: power(inputs, field::CIRCUIT) }
        }
        _ => Objective::Rate,
    };
    problem.if_infeasible = match inputs.word(field::IF_INFEASIBLE) {
        Some("scale") => IfInfeasible::Scale,
        Some("drop") => IfInfeasible::Drop,
        _ => IfInfeasible::Refuse,
    };
    problem.duplex = match (inputs.word(field::DUPLEX), inputs.word(field::LISTEN_SHARE)) {
        (Some("half"), Some(_)) => Duplex::HalfAtBestShare,
        (Some("half"), None) => Duplex::Half(inputs.number(field::LISTEN_SHARE)),
        _ => Duplex::Full,
    };
    problem.spelling = Spelling {
        budget_in_dbm: inputs.has(field::PR_DBM),
        rates_in_bps: inputs.has_any(&[field::MIN_RATE_BPS, field::MAX_RATE_BPS]),
        relay_link_as_snr: inputs.has(field::SNR_RD),
    };
}

/// Fills `out` with the value in force for each user, converted from the field that gave it, and
/// pads it with zeros.
#[inline]
fn fill(
    inputs: &Inputs,
    users: usize,
    fields: &[Field],
    default: f64,
    out: &mut Vec<f64>,
    convert: impl Fn(Field, f64) -> f64,
) {
    let shared =
        inputs.first_at_top(fields).map_or(default, |(field, value)| convert(field, value));
    refill(out, users.next_multiple_of(BLOCK), shared);
    out[users..].fill(0.0);
    for &field in fields {
        for (slot, &value) in out[..users].iter_mut().zip(inputs.column(field)) {
            *slot = given(value).map_or(*slot, |value| convert(field, value));
        }
    }
}

fn demands(inputs: &Inputs, problem: &mut Problem) {
    let (users, bandwidth) = (problem.users, problem.bandwidth_hz);
    for (field, out) in
        [(field::SUBCHANNELS, &mut problem.subchannels), (field::WEIGHT, &mut problem.weight)]
    {
        fill(inputs, users, &[field], inputs.number(field), out, |_, value| value + 0.0);
    }
    fill(inputs, users, field::POWER_LIMIT, f64::INFINITY, &mut problem.max_power, in_milliwatts);

    let per_hertz = |field: Field, rate: f64| match field {
        field::MIN_RATE_BPS => (rate / bandwidth).min(f64::MAX),
        field::MAX_RATE_BPS => rate / bandwidth + 0.0,
        _ => rate + 0.0,
    };
    if let Some(floors) = problem.min_rate.switch(inputs.has_any(field::FLOOR)) {
        fill(inputs, users, field::FLOOR, 0.0, floors, per_hertz);
        for (floor, &subchannels) in floors.iter_mut().zip(&problem.subchannels) {
            *floor = if subchannels > 0.0 { *floor } else { 0.0 };
        }
        let any = floors.iter().any(|&floor| floor > 0.0);
        problem.min_rate.switch(any);
    }
    let limited = inputs.has_any(field::DEMAND) || inputs.has(field::MAX_SPECTRAL_EFFICIENCY);
    if let Some(tops) = problem.top_rate.switch(limited) {
        fill(inputs, users, field::DEMAND, f64::INFINITY, tops, per_hertz);
        let of_one = &mut problem.lossless_snr[0];
        fill(inputs, users, &[field::MAX_SPECTRAL_EFFICIENCY], f64::INFINITY, of_one, per_hertz);
        for ((top, of_one), &subchannels) in tops.iter_mut().zip(&*of_one).zip(&problem.subchannels)
        {
            *top = Lanes::min(*top, of_one * Lanes::max(subchannels, 1.0));
        }
    }
    if let Some(targets) = problem.outage_target.switch(inputs.has(field::OUTAGE_TARGET)) {
        refill(targets, users, inputs.top(field::OUTAGE_TARGET));
        for (target, &own) in targets.iter_mut().zip(inputs.column(field::OUTAGE_TARGET)) {
            *target = given(own).or(*target);
        }
    }
}

/// A quantity that users may give in several spellings, on lanes.
struct Quantity<'a, L> {
    shared: L,
    /// Each spelling's column, and what to add to a value in decibels. `None` where it is linear.
    columns: [(&'a [f64], Option<f64>); 3],
}

impl<'a, L: Lanes> Quantity<'a, L> {
    /// The first of `fields` wins where one place holds several. With none the quantity is 1.
    #[inline(always)]
    fn new<I: Isa<Lanes = L>>(isa: I, inputs: &'a Inputs, fields: &[Field]) -> Self {
        let offset = |field: Field| match field {
            field::PS | field::NOISE_RELAY | field::NOISE_DEST => None,
            field::NOISE_FIGURE_RELAY | field::NOISE_FIGURE_DEST => {
                Some(THERMAL_NOISE + 10.0 * inputs.number(field::BANDWIDTH).log10())
            }
            _ => Some(0.0),
        };
        let mut quantity = Self { shared: isa.splat(1.0), columns: [(&[], None); 3] };
        if let Some((field, value)) = inputs.first_at_top(fields) {
            quantity.shared = in_linear_units(isa.splat(value), offset(field));
        }
        for (slot, &field) in quantity.columns.iter_mut().zip(fields.iter().rev()) {
            if inputs.has_column(field) {
                *slot = (inputs.column(field), offset(field));
            }
        }
        quantity
    }

    #[inline(always)]
    fn is_shared(&self) -> bool {
        self.columns.iter().all(|(column, _)| column.is_empty())
    }

    #[inline(always)]
    fn at<I: Isa<Lanes = L>>(&self, isa: I, at: usize) -> L {
        let mut value = self.shared;
        for &(column, offset) in &self.columns {
            if !column.is_empty() {
                let (own, given) = load_given(isa, column, at);
                value = L::select(given, in_linear_units(own, offset), value);
            }
        }
        value
    }
}

#[inline(always)]
fn in_linear_units<L: Lanes>(value: L, decibel_offset: Option<f64>) -> L {
    match decibel_offset {
        Some(offset) => from_decibels(value + offset),
        None => value,
    }
}

#[inline(always)]
fn lossless_snrs<I: Isa>(isa: I, inputs: &Inputs, problem: &mut Problem) {
    let Problem { lossless_snr, subchannels, leak, .. } = problem;
    let count = subchannels.len();
    let leak_share = inputs.top(field::SELF_INTERFERENCE).map(linear);
    let mut leak = leak.switch(leak_share.is_some());
    for array in lossless_snr.iter_mut().chain(leak.as_deref_mut()) {
        array.resize(count, 0.0);
    }
    let source = Quantity::new(isa, inputs, field::SOURCE_POWER);
    let relay_noise = Quantity::new(isa, inputs, field::RELAY_NOISE);
    let dest_noise = Quantity::new(isa, inputs, field::DEST_NOISE);
    let [to_relay, direct, relayed] = lossless_snr;
    let [to_relay, direct, relayed] = trim_mut(count, [to_relay, direct, relayed]);
    // Where no user has a value of its own, only the first step and the padded one differ.
    let uniform = !inputs.has_column(field::SUBCHANNELS)
        && [&source, &relay_noise, &dest_noise].iter().all(|own| own.is_shared());
    let [mut sent, mut at_relay, mut at_destination] = [isa.splat(0.0); 3];
    for at in isa.steps(count) {
        if at == 0 || !uniform || at >= isa.steps(count - BLOCK).end {
            let subchannels = isa.load(subchannels, at);
            let granted = subchannels.above_zero();
            sent = source.at(isa, at);
            at_relay = (subchannels * relay_noise.at(isa, at)).inverse().or_zero(granted);
            at_destination = (subchannels * dest_noise.at(isa, at)).inverse().or_zero(granted);
        }
        (sent * at_relay).store(to_relay, at);
        (sent * at_destination).store(direct, at);
        at_destination.store(relayed, at);
        if let (Some(leak), Some(share)) = (&mut leak, leak_share) {
            (at_relay * share).store(leak, at);
        }
    }
    for (snrs, fields) in lossless_snr.iter_mut().zip(&field::ANTENNA_GAINS) {
        if inputs.has_any(fields) {
            let gain = Quantity::new(isa, inputs, fields);
            for at in isa.steps(count) {
                (isa.load(snrs, at) * gain.at(isa, at)).at_most(f64::MAX).store(snrs, at);
            }
        }
    }
}

fn fading(inputs: &Inputs, problem: &mut Problem) {
    let is_used =
        |&field: &Field| inputs.has_column(field) || inputs.top(field).is_some_and(|k| k > 0.0);
    let varied =
        field::RICIAN_KS.as_flattened().iter().any(is_used) || inputs.has(field::MEASURED_GAIN);
    let Some(fading) = problem.fading.switch(varied) else { return };
    let shared =
        field::RICIAN_KS.map(|fields| inputs.first_at_top(&fields).map_or(0.0, |(_, k)| k));
    refill(fading, problem.users, shared.map(Fading::with_k));
    for (link, fields) in field::RICIAN_KS.iter().enumerate() {
        for &field in fields.iter().rev() {
            for (fading, &k) in fading.iter_mut().zip(inputs.column(field)) {
                fading[link] = given(k).map_or(fading[link], Fading::with_k);
            }
        }
    }
    if inputs.has(field::MEASURED_GAIN) {
        for (user, fading) in fading.iter_mut().enumerate() {
            if inputs.in_force(user, &[field::MEASURED_GAIN]).is_some() {
                fading[Link::SourceRelay as usize] = Fading::Known;
            }
        }
    }
    let any = fading.iter().any(|links| *links != [Fading::Rayleigh; 3]);
    problem.fading.switch(any);
}

fn note_extensions(inputs: &Inputs, problem: &mut Problem) {
    use Extension::{MaxPower, OptimumOnly, Rician};
    let mut extensions = std::mem::take(&mut problem.extensions);
    extensions.clear();
    let mut note = |extension, fields: &[Field], is_plain: fn(f64) -> bool| {
        if !inputs.has_any(fields) {
            return;
        }
        let users = if fields.iter().any(|&field| inputs.has_column(field)) {
            problem.users
        } else {
            problem.users.min(1)
        };
        let asking = (0..users)
            .filter_map(|user| inputs.in_force(user, fields))
            .find(|&(_, value)| !is_plain(value));
        extensions.extend(asking.map(|(place, _)| (extension, place.origin())));
    };
    // Every scheme can leave an idle user out.
    let is_on_or_off = |value| value == 1.0 || value == 0.0;
    note(OptimumOnly, &[field::WEIGHT], is_on_or_off);
    note(OptimumOnly, field::FLOOR, |floor| floor == 0.0);
    note(OptimumOnly, &[field::SUBCHANNELS], is_on_or_off);
    note(OptimumOnly, field::DEMAND, f64::is_infinite);
    note(OptimumOnly, &[field::MAX_SPECTRAL_EFFICIENCY], f64::is_infinite);
    note(MaxPower, field::POWER_LIMIT, f64::is_infinite);
    field::RICIAN_KS.iter().for_each(|fields| note(Rician, fields, |k| k == 0.0));
    for (asked, field) in [
        (problem.fairness != Fairness::default(), field::FAIRNESS),
        (problem.duplex != Duplex::Full, field::DUPLEX),
        (problem.if_infeasible != IfInfeasible::Refuse, field::IF_INFEASIBLE),
        (problem.objective != Objective::Rate, field::OBJECTIVE),
    ] {
        extensions.extend(asked.then(|| (OptimumOnly, Place::top(field).origin())));
    }
    problem.extensions = extensions;
}
