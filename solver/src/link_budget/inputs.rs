//! A problem's values as they were given, before any check or conversion.

use crate::choices::Choice;
use crate::fields::Field;
use crate::fields::coordinates::{Coordinates, DEGREES, LENGTHS};
use crate::fields::row::Fallback;
use crate::fields::set::FieldSet;
use crate::fields::table::{ALL, COUNT};
use crate::fields::value::{Entry, Id};
use crate::math::backend::Backend;
use crate::math::lanes::{Isa, Lanes};
use crate::math::scan::all_within;
use crate::problem::error::Location;
use crate::problem::frame::SUBCARRIERS;

/// A gap in a column. It is one particular NaN, so that a caller's own NaN is still refused, and a
/// column stays a plain array that vector code can load.
const GAP: f64 = f64::from_bits(0x7ff8_0000_0ab5_e270);
/// A gap where the caller wrote `null`.
const NULL: f64 = f64::from_bits(GAP.to_bits() | 1);

#[inline]
pub fn given(value: f64) -> Option<f64> {
    (value.to_bits() | 1 != NULL.to_bits()).then_some(value)
}

/// The values of a checked column at one step, and which lanes have one.
#[inline(always)]
pub fn load_given<I: Isa>(
    isa: I,
    column: &[f64],
    at: usize,
) -> (I::Lanes, <I::Lanes as Lanes>::Mask) {
    let values = if (at + 1) * I::WIDTH <= column.len() {
        isa.load(column, at)
    } else {
        isa.gather(|lane| column.get(at * I::WIDTH + lane).copied().unwrap_or(GAP))
    };
    // After the checks, the only NaN left is a gap.
    (values, values.up_to(values))
}

#[derive(Clone, Debug)]
pub struct Inputs {
    /// The users that were added one by one, or announced.
    pub rows: usize,
    /// Whether there is one user while nothing names any.
    pub assumes_one_user: bool,
    /// Empty if no user has one, and may end before the last user.
    pub ids: Vec<Option<Id>>,
    /// Read only for the fields in `at_top`. The others hold a number all the same: the unset bytes of
    /// an absent entry would reach speculated arithmetic, which valgrind reports to C callers.
    top: [Entry; COUNT],
    /// By field, as far as any has been used. A column may end before the last user.
    columns: Vec<Vec<f64>>,
    at_top: FieldSet,
    /// The values at the top that typed defaults gave, and that nothing has set since.
    pub from_defaults: FieldSet,
    /// The columns that hold a value.
    in_columns: FieldSet,
    /// The users' columns that were set at once, which must all be of one length.
    whole: FieldSet,
    /// The columns that may hold a `null`.
    with_nulls: FieldSet,
}

impl Default for Inputs {
    fn default() -> Self {
        Self {
            rows: 0,
            assumes_one_user: false,
            ids: Vec::new(),
            top: [Entry::Number(0.0); COUNT],
            columns: Vec::new(),
            at_top: FieldSet::EMPTY,
            from_defaults: FieldSet::EMPTY,
            in_columns: FieldSet::EMPTY,
            whole: FieldSet::EMPTY,
            with_nulls: FieldSet::EMPTY,
        }
    }
}

impl Inputs {
    #[inline]
    pub fn set_top(&mut self, field: Field, entry: Entry) {
        self.top[field.index()] = if entry == Entry::Absent { Entry::Number(0.0) } else { entry };
        self.at_top.set(field, entry != Entry::Absent);
        self.from_defaults.set(field, false);
    }

    #[inline]
    pub fn set_cell(&mut self, user: usize, field: Field, value: Option<f64>) {
        let column = self.column_mut(field);
        if column.len() == user {
            column.push(value.unwrap_or(GAP));
        } else {
            column.resize(column.len().max(user + 1), GAP);
            let old = std::mem::replace(&mut column[user], value.unwrap_or(GAP));
            if value.is_none() && given(old).is_some() {
                let any_left = column.iter().any(|&value| given(value).is_some());
                self.in_columns.set(field, any_left);
            }
        }
        if value.is_some() {
            self.in_columns.set(field, true);
        }
    }

    pub fn shrink_to_fit(&mut self) {
        self.columns.iter_mut().for_each(Vec::shrink_to_fit);
    }

    /// Takes back a user's value. Where it had none, notes that the caller wrote `null`.
    pub fn set_null(&mut self, user: usize, field: Field) {
        let had_none = self.get(Location::of(user, field)).is_none();
        self.set_cell(user, field, None);
        if had_none {
            self.column_mut(field)[user] = NULL;
            self.with_nulls.set(field, true);
        }
    }

    #[inline]
    pub fn has_nulls(&self, field: Field) -> bool {
        self.with_nulls.has(field)
    }

    pub fn is_null(&self, Location { user, field }: Location) -> bool {
        user.and_then(|user| self.column(field).get(user))
            .is_some_and(|value| value.to_bits() == NULL.to_bits())
    }

    pub fn set_column(&mut self, field: Field, values: &[f64]) {
        values.clone_into(self.column_mut(field));
        self.in_columns.set(field, !values.is_empty());
        self.whole.set(field, field.is_per_user());
    }

    /// Wherever `values` has a number, sets a user's column to it, or else clears it there.
    pub fn lay_column(&mut self, field: Field, values: &[f64], sets: bool) {
        let column = self.column_mut(field);
        if sets {
            column.resize(column.len().max(values.len()), GAP);
        }
        for (entry, &value) in
            column.iter_mut().zip(values).filter(|(_, value)| given(**value).is_some())
        {
            *entry = if sets { value } else { GAP };
        }
        let any = column.iter().any(|&value| given(value).is_some());
        self.in_columns.set(field, any);
    }

    pub fn clear_column(&mut self, field: Field) {
        self.column_mut(field).clear();
        self.in_columns.set(field, false);
        self.whole.set(field, false);
        self.with_nulls.set(field, false);
    }

    /// Gives every user the first one's value.
    pub fn spread_first(&mut self, field: Field) {
        let users = self.users().max(1);
        if let Some(&first) = self.column(field).first() {
            self.column_mut(field).resize(users, first);
        }
    }

    pub fn clear_users(&mut self) {
        self.rows = 0;
        self.ids.clear();
        for &field in &ALL[..self.columns.len()] {
            if field.is_per_user() && (!self.column(field).is_empty() || self.whole.has(field)) {
                self.clear_column(field);
            }
        }
    }

    #[inline]
    fn column_mut(&mut self, field: Field) -> &mut Vec<f64> {
        if self.columns.len() <= field.index() {
            self.columns.resize_with(field.index() + 1, Vec::new);
        }
        &mut self.columns[field.index()]
    }

    pub fn users(&self) -> usize {
        match self.whole_columns().map(|(_, length)| length).max() {
            Some(longest) => longest.max(self.rows),
            None => self.rows.max(usize::from(self.assumes_one_user)),
        }
    }

    /// Each user's column that was set at once, and its length.
    pub fn whole_columns(&self) -> impl Iterator<Item = (Field, usize)> {
        self.whole.iter().map(|field| (field, self.column(field).len()))
    }

    /// The fields that have a value anywhere.
    pub fn fields(&self) -> FieldSet {
        self.at_top.union(self.in_columns)
    }

    #[inline]
    pub fn has(&self, field: Field) -> bool {
        self.at_top.has(field) | self.in_columns.has(field)
    }

    #[inline]
    pub fn has_any(&self, fields: &[Field]) -> bool {
        fields.iter().any(|&field| self.has(field))
    }

    #[inline]
    pub fn has_column(&self, field: Field) -> bool {
        self.in_columns.has(field)
    }

    #[inline]
    pub fn column(&self, field: Field) -> &[f64] {
        self.columns.get(field.index()).map_or(&[], Vec::as_slice)
    }

    #[inline]
    pub fn entry(&self, field: Field) -> Entry {
        if self.at_top.has(field) { self.top[field.index()] } else { Entry::Absent }
    }

    /// The number at the top.
    #[inline]
    pub fn top(&self, field: Field) -> Option<f64> {
        match self.top[field.index()] {
            Entry::Number(number) => self.at_top.has(field).then_some(number),
            Entry::Absent | Entry::Count(_) | Entry::Word(_) => None,
        }
    }

    /// The number at the top, or else the field's default, or else 0.
    #[inline]
    pub fn number(&self, field: Field) -> f64 {
        let default = if let Fallback::Number(number) = field.row().default { number } else { 0.0 };
        self.top(field).unwrap_or(default)
    }

    /// A subchannel's width, if that or the spacing is given.
    #[inline]
    pub fn bandwidth_hz(&self) -> Option<f64> {
        self.top(Field::SCS_KHZ)
            .map(|khz| SUBCARRIERS as f64 * 1e3 * khz)
            .or(self.top(Field::BANDWIDTH_HZ))
    }

    #[inline]
    pub fn bandwidth_or_default(&self) -> f64 {
        self.bandwidth_hz().unwrap_or(self.number(Field::BANDWIDTH_HZ))
    }

    #[inline]
    pub fn slot_seconds(&self) -> Option<f64> {
        self.top(Field::SCS_KHZ).map(|khz| 1e-3 * 15.0 / khz).or(self.top(Field::SLOT_SECONDS))
    }

    /// The variant that the word at the top names. The field's words must be those of `T`.
    #[inline]
    pub fn choice<T: Choice>(&self, field: Field) -> Option<T> {
        debug_assert_eq!(field.row().words, T::WORDS);
        if let Entry::Word(index) = self.entry(field) { Some(T::ALL[index]) } else { None }
    }

    /// The word at the top, or else the field's default.
    #[inline]
    pub fn word(&self, field: Field) -> Option<&'static str> {
        match (self.entry(field), field.row().default) {
            (Entry::Word(index), _) => Some(field.row().words[index]),
            (Entry::Absent, Fallback::Word(word)) => Some(word),
            _ => None,
        }
    }

    #[inline]
    pub fn get(&self, Location { user, field }: Location) -> Option<f64> {
        match user {
            None => self.top(field),
            Some(user) => self.column(field).get(user).copied().and_then(given),
        }
    }

    /// The first of `fields` that has a number at the top.
    #[inline]
    pub fn first_at_top(&self, fields: &[Field]) -> Option<(Field, f64)> {
        fields.iter().find_map(|&field| Some((field, self.top(field)?)))
    }

    /// The value in force for `user` and its location: the first of `fields` that the user gives, or
    /// else the first at the top.
    #[inline]
    pub fn in_force(&self, user: usize, fields: &[Field]) -> Option<(Location, f64)> {
        let by_user = fields.iter().map(|&field| Location::of(user, field));
        let shared = fields.iter().map(|&field| Location::top(field));
        by_user.chain(shared).find_map(|location| Some((location, self.get(location)?)))
    }

    /// The kind in which positions are given.
    #[inline]
    pub fn coordinates(&self) -> &'static Coordinates {
        if self.has_any(&DEGREES.on_ground()) { &DEGREES } else { &LENGTHS }
    }

    /// Where a user stands on the ground, or with no user one of the other ends, if that is given.
    pub fn position(&self, user: Option<usize>, [east, north, _]: [Field; 3]) -> Option<[f64; 2]> {
        let coordinate = |field| self.get(Location { user, field }).or(self.top(field));
        Some([coordinate(east)?, coordinate(north)?])
    }

    /// Whether one of `fields` alone has a number for all of so many users.
    pub fn covers(&self, users: usize, fields: &[Field]) -> bool {
        let full = |column| all_within(Backend::detect(), column, f64::NEG_INFINITY, f64::INFINITY);
        let covers = |&field: &Field| self.column(field).len() >= users && full(self.column(field));
        fields.iter().any(|&field| self.at_top.has(field)) || fields.iter().any(covers)
    }

    /// The first location where `field` has a value that passes `test`.
    #[inline]
    pub fn find(&self, field: Field, test: impl Fn(f64) -> bool) -> Option<(Location, f64)> {
        self.find_all(field, test).next()
    }

    /// Every such location.
    #[inline]
    pub fn find_all(
        &self,
        field: Field,
        test: impl Fn(f64) -> bool,
    ) -> impl Iterator<Item = (Location, f64)> {
        let top =
            self.top(field).filter(|&value| test(value)).map(|value| (Location::top(field), value));
        let passes = move |value: f64| given(value).is_some() & test(value);
        let by_user =
            self.column(field).iter().enumerate().filter(move |&(_, &value)| passes(value));
        top.into_iter().chain(by_user.map(move |(user, &value)| (Location::of(user, field), value)))
    }
}
