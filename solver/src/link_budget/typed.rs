//! Typed ways to set the fields that most callers need.

use super::builder::ProblemBuilder;
use super::position::Position;
use super::relay::Relay;
use super::user::{Power, User};
use crate::choices::{DuplexName, Link, McsTable};
use crate::fields::coordinates::Coordinates;
use crate::fields::set::FieldSet;
use crate::fields::table::{MAX_MIN, OPTIMAL};
use crate::fields::value::{Entry, Id, Value};
use crate::fields::{Field, Quantity};
use crate::problem::Problem;
use crate::problem::settings::{Duplex, Fairness};

impl Problem {
    /// Starts a problem in which the relay may spend `budget`, the paper's `Pr`.
    pub fn builder(budget: Power) -> ProblemBuilder {
        let mut builder = ProblemBuilder::new();
        builder.budget(budget);
        builder
    }
}

/// Typed shorthands.
impl ProblemBuilder {
    /// Replaces the relay's budget. Field `pr` or `pr_dbm`.
    pub fn budget(&mut self, budget: Power) -> &mut Self {
        for (&field, value) in Quantity::Budget.fields().iter().zip(budget.spelled()) {
            self.inputs.set_top(field, value.map_or(Entry::Absent, Entry::Number));
        }
        self
    }

    /// Adds a user. Answers keep the order in which users were added.
    #[inline]
    pub fn user(&mut self, user: User) -> &mut Self {
        let index = self.inputs.users();
        for (field, value) in user.values() {
            self.inputs.set_cell(index, field, Some(value));
        }
        self.inputs.rows = index + 1;
        self
    }

    /// Sets the values for users that do not give their own, replacing earlier defaults.
    ///
    /// A field that was set at the top by name stays, unless `defaults` gives the same quantity.
    pub fn defaults(&mut self, defaults: User) -> &mut Self {
        for field in self.inputs.from_defaults.iter() {
            self.inputs.set_top(field, Entry::Absent);
        }
        let mut given = FieldSet::EMPTY;
        for (field, value) in defaults.values() {
            field.rivals().for_each(|rival| self.inputs.set_top(rival, Entry::Absent));
            self.with(field, value);
            given.set(field, true);
        }
        self.inputs.from_defaults = given;
        self
    }

    /// Removes the users, and keeps their memory and everything else.
    pub fn clear_users(&mut self) -> &mut Self {
        self.inputs.clear_users();
        self
    }

    /// The path-loss exponent of a link given as a distance; 2 by default. Field `alpha/sr` and so
    /// on.
    pub fn path_loss_exponent(&mut self, link: Link, exponent: f64) -> &mut Self {
        self.with(Field::ALPHA.for_link(link)[0], exponent)
    }

    /// Such a link's loss at distance 1; 0 dB by default. Field `reference_loss_db/sr` and so on.
    pub fn reference_loss_db(&mut self, link: Link, loss_db: f64) -> &mut Self {
        self.with(Field::REFERENCE_LOSS_DB.for_link(link)[0], loss_db)
    }

    /// The share of the relay's own signal that leaks into its receiver, such as −110; none by
    /// default. Field `self_interference_db`.
    pub fn self_interference_db(&mut self, leak_db: f64) -> &mut Self {
        self.with(Field::SELF_INTERFERENCE_DB, leak_db)
    }

    /// What to maximise; the weighted sum rate by default. Field `fairness`.
    pub fn fairness(&mut self, fairness: Fairness) -> &mut Self {
        match fairness {
            Fairness::Alpha(alpha) => self.with(Field::FAIRNESS, alpha),
            Fairness::MaxMin => self.with_word(Field::FAIRNESS, MAX_MIN),
        }
    }

    /// Whether the relay listens while it sends, as it does by default. Fields `duplex` and `listen_share`.
    pub fn duplex(&mut self, duplex: Duplex) -> &mut Self {
        let name = if duplex == Duplex::Full { DuplexName::Full } else { DuplexName::Half };
        self.inputs.set_top(Field::DUPLEX, Entry::Word(name as usize));
        match duplex {
            Duplex::Full => self.without(Field::LISTEN_SHARE),
            Duplex::Half(listen_share) => self.with(Field::LISTEN_SHARE, listen_share),
            Duplex::HalfAtBestShare => self.with_word(Field::LISTEN_SHARE, OPTIMAL),
        }
    }

    /// Asks for grants from one of NR's tables. It needs [`snr_gap_db`](Self::snr_gap_db), or the field
    /// `mcs_snr_db`. Field `mcs_table`.
    pub fn mcs_table(&mut self, table: McsTable) -> &mut Self {
        self.inputs.clear_column(Field::MCS_BITS);
        self.inputs.set_top(Field::MCS_TABLE, Entry::Word(table as usize));
        self
    }

    /// Gives every block its size in an NR slot at this subcarrier spacing. It needs [`mcs_table`](Self::mcs_table).
    /// Field `scs_khz`.
    pub fn scs_khz(&mut self, spacing_khz: u32) -> &mut Self {
        self.with(Field::SCS_KHZ, spacing_khz.into())
    }

    /// Half duplex in an NR slot, with a relay that listens for so many symbols. Fields `duplex` and `listen_symbols`.
    pub fn listen_symbols(&mut self, symbols: u32) -> &mut Self {
        self.inputs.set_top(Field::DUPLEX, Entry::Word(DuplexName::Half as usize));
        self.without(Field::LISTEN_SHARE).with(Field::LISTEN_SYMBOLS, symbols.into())
    }

    /// How far the codes are from capacity; 0 dB by default. Field `snr_gap_db`.
    pub fn snr_gap_db(&mut self, gap_db: f64) -> &mut Self {
        self.with(Field::SNR_GAP_DB, gap_db)
    }

    /// Shares out a band of so many subchannels with the grants. Field `total_subchannels`.
    pub fn total_subchannels(&mut self, count: u32) -> &mut Self {
        self.with(Field::TOTAL_SUBCHANNELS, count.into())
    }

    /// The most users of a shared band that may get a block. Field `max_grants`.
    pub fn max_grants(&mut self, count: u32) -> &mut Self {
        self.with(Field::MAX_GRANTS, count.into())
    }

    /// Where the one relay stands. Field `relay`.
    pub fn relay_at(&mut self, position: Position) -> &mut Self {
        self.place(position, |kind| kind.relay)
    }

    /// Where the destination stands. Field `destination`.
    pub fn destination_at(&mut self, position: Position) -> &mut Self {
        self.place(position, |kind| kind.destination)
    }

    /// One subchannel's bandwidth; 1 MHz by default. Field `bandwidth_hz`.
    pub fn bandwidth_hz(&mut self, bandwidth_hz: f64) -> &mut Self {
        self.with(Field::BANDWIDTH_HZ, bandwidth_hz)
    }

    /// The length of a slot, for buffers and blocks in bytes. It needs [`bandwidth_hz`](Self::bandwidth_hz).
    /// Field `slot_seconds`.
    pub fn slot_seconds(&mut self, seconds: f64) -> &mut Self {
        self.with(Field::SLOT_SECONDS, seconds)
    }

    fn place(&mut self, position: Position, end: fn(&Coordinates) -> [Field; 3]) -> &mut Self {
        for (field, value) in position.spelled(end) {
            self.inputs.set_top(field, value.map_or(Entry::Absent, Entry::Number));
        }
        self
    }

    /// The word must be one of the field's.
    fn with_word(&mut self, field: Field, word: &str) -> &mut Self {
        self.inputs.set_top(field, Value::Text(word).entry(field).unwrap_or_default());
        self
    }

    fn without(&mut self, field: Field) -> &mut Self {
        self.inputs.set_top(field, Entry::Absent);
        self
    }

    fn with(&mut self, field: Field, value: f64) -> &mut Self {
        self.inputs.set_top(field, Entry::Number(value));
        self
    }
}

impl Relay {
    /// A relay that differs in nothing from the request's own.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names it in the answer.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        Self { id: Some(Id::Text(name.into())), ..self }
    }

    /// Where it stands.
    #[must_use]
    pub fn at(mut self, position: Position) -> Self {
        self.fields.place(position, |kind| kind.source);
        self
    }

    /// Its own budget.
    #[must_use]
    pub fn budget(mut self, budget: Power) -> Self {
        self.fields.budget(budget);
        self
    }

    /// What holds for all users at this relay, such as its link to the destination.
    #[must_use]
    pub fn defaults(mut self, links: User) -> Self {
        self.fields.defaults(links);
        self
    }

    /// The next user's links with this relay. A relay lists all users or none, in the request's order.
    #[must_use]
    pub fn user(mut self, links: User) -> Self {
        self.fields.user(links);
        self
    }
}
