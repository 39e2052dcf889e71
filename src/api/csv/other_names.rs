//! What planners and schedulers call a column, where that leaves no doubt of its field and its unit.

use super::column::CsvColumn;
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

pub struct OtherNames(Names);

impl OtherNames {
    pub fn of(subject: Subject) -> Self {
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
        let written = rows.flat_map(|(field, names)| names.iter().map(move |&name| (name, field)));
        Self(Names::new(written.collect()))
    }

    /// Reads the unknown columns that have such a name, and returns how many of them hold numbers. One in
    /// a unit that its field lacks stays unknown, and so gets a hint.
    pub fn read(&self, columns: &mut [(CsvColumn, String)]) -> usize {
        let meaning = |(index, (column, name)): (usize, &(CsvColumn, String))| {
            let meant =
                (*column == CsvColumn::Unknown).then(|| self.0.column(index, name, None).0)?;
            Some((index, meant, meant.field()?))
        };
        let found: Vec<_> = columns.iter().enumerate().filter_map(meaning).collect();
        let under_own_names: Vec<Field> =
            columns.iter().filter_map(|(column, _)| column.named()).collect();
        let mut numeric = 0;
        for &(index, meant, field) in &found {
            let is_the_same = |other: &Field| field.spellings().contains(other);
            // Any one name will do for an id, but of two heights one may be the ground's.
            let is_a_rival = |other: usize| other < index || other > index && field != Field::ID;
            columns[index].0 = if under_own_names.iter().any(is_the_same) {
                CsvColumn::COPY
            } else if found.iter().any(|(at, _, other)| is_a_rival(*at) && is_the_same(other)) {
                CsvColumn::Rival(field)
            } else {
                numeric += usize::from(field != Field::ID);
                meant
            };
        }
        numeric
    }
}
