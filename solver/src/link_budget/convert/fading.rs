//! Each link's fading, from its K, its receiver's antennas and its Nakagami order.

use crate::choices::Link;
use crate::fields::Field;
use crate::link_budget::inputs::Inputs;
use crate::problem::cell::Cell;
use crate::problem::fading::Fading;

/// In the order of the arguments of [`Fading::new`].
const PARAMETERS: [Field; 3] = [Field::RICIAN_K, Field::ANTENNAS, Field::NAKAGAMI_M];

pub fn fading(inputs: &Inputs, cell: &mut Cell) {
    let fields = || PARAMETERS.iter().flat_map(|field| field.with_parts()).chain([&Field::H2_SR]);
    let Some(fading) = cell.fading.switch(fields().any(|&field| inputs.has(field))) else { return };
    let differs = fields().any(|&field| inputs.has_column(field));
    let entries = if differs { cell.users } else { cell.users.min(1) };
    fading.clear();
    fading.extend(laws(inputs).take(entries));
    let any = fading.iter().any(|links| *links != [Fading::Rayleigh; 3]);
    cell.fading.switch(any);
}

/// Each user's in turn, without end. Only the links on which users differ are read for each.
pub fn laws(inputs: &Inputs) -> impl Iterator<Item = [Fading; 3]> {
    let shared = Link::ALL.map(|link| {
        let differs =
            |field: Field| field.for_link(link).iter().any(|&part| inputs.has_column(part));
        let is_measured = link == Link::SourceRelay && inputs.has_column(Field::H2_SR);
        (!is_measured && !PARAMETERS.into_iter().any(differs)).then(|| law(inputs, 0, link))
    });
    (0..).map(move |user| {
        Link::ALL.map(|link| shared[link as usize].unwrap_or_else(|| law(inputs, user, link)))
    })
}

#[inline]
fn law(inputs: &Inputs, user: usize, link: Link) -> Fading {
    if link == Link::SourceRelay && inputs.in_force(user, &[Field::H2_SR]).is_some() {
        return Fading::Known;
    }
    let [k, antennas, nakagami_m] = PARAMETERS.map(|field| {
        let given = inputs.in_force(user, &field.for_link(link));
        given.map_or_else(|| inputs.number(field), |(_, value)| value)
    });
    Fading::new(k, antennas, nakagami_m)
}
