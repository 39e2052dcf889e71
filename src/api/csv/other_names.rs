//! What planners and schedulers call a column, where that leaves no doubt of its field and its unit.

use super::names::Names;
use super::subject::Subject;
use crate::Field;

type Headers = &'static [(Field, &'static [&'static str])];

const OF_ANY_FILE: Headers = &[
    (Field::ID, &["name"]),
    (Field::Z, &["height_agl", "antenna_height", "antenna_height_agl", "height_above_ground"]),
];

/// A site's name is not among these, since beside a user it may be that of the serving site.
const OF_USERS: Headers = &[
    (
        Field::ID,
        &[
            "ue",
            "ue_name",
            "user_name",
            "imsi",
            "customer",
            "customer_id",
            "customer_name",
            "subscriber",
        ],
    ),
    (Field::Z, &["ue_height"]),
    (Field::PS_DBM, &["tx_power_dbm", "transmit_power_dbm", "ue_tx_power_dbm"]),
    (Field::PS, &["tx_power_mw", "transmit_power_mw"]),
];

const OF_RELAYS: Headers = &[
    (Field::ID, &["site", "site_name", "site_id", "relay_name", "relay_id"]),
    (Field::Z, &["mast_height"]),
    (Field::PR_DBM, &["tx_power_dbm", "transmit_power_dbm"]),
    (Field::PR, &["tx_power_mw", "transmit_power_mw"]),
    (Field::NOISE_FIGURE_RELAY_DB, &["noise_figure_db", "nf_db"]),
];

pub fn of(subject: Subject) -> Names {
    let own_rows = match subject {
        Subject::Users(..) => OF_USERS,
        Subject::Relays => OF_RELAYS,
    };
    // The table's other names for an id are a user's.
    let of_the_table = Field::all()
        .filter(|&field| subject.takes(field))
        .filter(|&field| field != Field::ID || subject != Subject::Relays)
        .map(|field| (field, field.row().also_called));
    let rows = of_the_table.chain(OF_ANY_FILE.iter().chain(own_rows).copied());
    rows.flat_map(|(field, names)| names.iter().map(move |&name| (name, field))).collect()
}
