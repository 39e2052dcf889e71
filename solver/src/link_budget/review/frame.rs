//! The faults of an NR slot's fields.

use super::faults::Faults;
use crate::choices::DuplexName;
use crate::fields::Field;
use crate::link_budget::inputs::Inputs;
use crate::problem::error::Location;
use crate::problem::frame::MOST_PRBS;

const SPACINGS_KHZ: [f64; 6] = [15.0, 30.0, 60.0, 120.0, 480.0, 960.0];
/// Each with what takes its place.
const IMPLIED: [(Field, &str); 5] = [
    (Field::BANDWIDTH_HZ, "a PRB is 12 subcarriers"),
    (Field::SLOT_SECONDS, "a slot lasts 15 ms over the spacing in kHz"),
    (Field::EFFICIENCY, "the overheads are `symbols` and `dmrs_elements`"),
    (Field::LISTEN_SHARE, "the split is `listen_symbols`"),
    (Field::MAX_SPECTRAL_EFFICIENCY, "the limit is `max_mcs`"),
];

pub fn of_frame(inputs: &Inputs, faults: &mut Faults) {
    let first_use =
        |field: Field| inputs.find(field, |_| true).map_or(Location::top(field), |(at, _)| at);
    let Some(spacing) = inputs.top(Field::SCS_KHZ) else {
        let own =
            [Field::SYMBOLS, Field::LISTEN_SYMBOLS].iter().chain(Field::DMRS_ELEMENTS.with_parts());
        own.for_each(|&field| faults.refuse(inputs.has(field), field, "needs `scs_khz`"));
        return faults.refuse(
            inputs.has(Field::MCS_TABLE) && inputs.has(Field::SLOT_SECONDS),
            Field::SLOT_SECONDS,
            "would give bytes that no NR block has; give `scs_khz`, such as 30, in place of it and of `bandwidth_hz` and `efficiency`",
        );
    };
    faults.refuse(
        !SPACINGS_KHZ.contains(&spacing),
        Field::SCS_KHZ,
        "must be 15, 30, 60, 120, 480 or 960",
    );
    faults.refuse(
        !inputs.has(Field::MCS_TABLE),
        Field::SCS_KHZ,
        "needs `mcs_table`, since a block's size follows from its modulation and code rate",
    );
    for (field, cause) in IMPLIED.into_iter().filter(|&(field, _)| inputs.has(field)) {
        faults.add(first_use(field), || {
            format!("cannot stand beside `scs_khz`, where {cause}; leave it out")
        });
    }
    for field in [Field::TOTAL_SUBCHANNELS, Field::SUBCHANNELS]
        .into_iter()
        .filter(|&field| inputs.has(field))
    {
        if let Some((location, _)) = inputs.find(field, |count| count > MOST_PRBS as f64) {
            faults.add(location, || {
                format!("must be at most {MOST_PRBS} with `scs_khz`, which is NR's widest carrier")
            });
        }
    }
    let is_half = inputs.choice(Field::DUPLEX) == Some(DuplexName::Half);
    faults.refuse(
        inputs.has(Field::LISTEN_SYMBOLS) && !is_half,
        Field::LISTEN_SYMBOLS,
        "needs `duplex` to be `half`",
    );
    let leaves_none = inputs
        .top(Field::LISTEN_SYMBOLS)
        .is_some_and(|listen| listen >= inputs.number(Field::SYMBOLS));
    faults.refuse(
        leaves_none,
        Field::LISTEN_SYMBOLS,
        "must be below `symbols`, so that the relay can send",
    );
}
