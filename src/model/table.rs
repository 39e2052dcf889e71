//! A problem's numbers as they were given, before any check or conversion.

use super::error::Fault;
use super::field::{Field, LINKS, POWERS, Range, Spellings};

/// Marks a value that was not given. It is one particular NaN, so that a caller's own NaN is
/// still refused and not taken for a gap.
const ABSENT: f64 = f64::from_bits(0x7ff8_0000_0ab5_e270);

#[inline]
fn given(value: f64) -> Option<f64> {
    (value.to_bits() != ABSENT.to_bits()).then_some(value)
}

/// Where a value stands: in one user, or at the top for all.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub user: Option<usize>,
    pub field: Field,
}

impl Place {
    pub fn top(field: Field) -> Self {
        Self { user: None, field }
    }

    pub fn of(user: usize, field: Field) -> Self {
        Self { user: Some(user), field }
    }

    pub fn fault(self, detail: String) -> Fault {
        Fault { user: self.user, field: self.field.name(), detail }
    }
}

#[derive(Clone, Debug)]
pub struct Table {
    pub users: usize,
    top: [f64; Field::COUNT],
    /// A column is empty until a user gives its field, and may end before the last user.
    columns: [Vec<f64>; Field::PER_USER],
}

impl Default for Table {
    fn default() -> Self {
        Self { users: 0, top: [ABSENT; Field::COUNT], columns: Default::default() }
    }
}

impl Table {
    #[inline]
    pub fn set(&mut self, place: Place, value: Option<f64>) {
        let value = value.unwrap_or(ABSENT);
        let Some(user) = place.user else {
            self.top[place.field as usize] = value;
            return;
        };
        let column = &mut self.columns[place.field as usize];
        if column.len() != user {
            column.resize(user, ABSENT);
        }
        column.push(value);
    }

    #[inline]
    pub fn get(&self, place: Place) -> Option<f64> {
        match place.user {
            None => given(self.top[place.field as usize]),
            Some(user) => self.column(place.field).get(user).copied().and_then(given),
        }
    }

    pub fn top(&self, field: Field) -> Option<f64> {
        self.get(Place::top(field))
    }

    #[inline]
    pub fn column(&self, field: Field) -> &[f64] {
        self.columns.get(field as usize).map_or(&[], Vec::as_slice)
    }

    /// Gives every user the first one's value.
    pub fn spread_first(&mut self, field: Field) {
        let column = &mut self.columns[field as usize];
        if let Some(&first) = column.first() {
            column.resize(self.users.max(1), first);
        }
    }

    /// Whether any link has a K, even one of 0.
    pub fn has_rician_k(&self) -> bool {
        self.has(Field::RicianK) || LINKS.iter().any(|&link| self.has(Field::RicianK.of_link(link)))
    }

    pub fn clear_users(&mut self) {
        self.users = 0;
        self.columns.iter_mut().for_each(Vec::clear);
    }

    /// Whether the field has a value anywhere.
    pub fn has(&self, field: Field) -> bool {
        self.top(field).is_some() || self.column(field).iter().any(|&v| given(v).is_some())
    }

    /// Whether this one field has a value at the top, or else for each of at least one user.
    pub fn is_complete(&self, field: Field) -> bool {
        let column = self.column(field);
        let full = || column.iter().fold(true, |all, &value| all & given(value).is_some());
        self.top(field).is_some() || (column.len() >= self.users.max(1) && full())
    }

    /// The value in force for `user` and its place: the first of `fields` that the user gives, or
    /// else the first at the top.
    #[inline]
    pub fn in_force(&self, user: usize, fields: &[Field]) -> Option<(Place, f64)> {
        let own = fields.iter().map(|&field| Place::of(user, field));
        let shared = fields.iter().map(|&field| Place::top(field));
        own.chain(shared).find_map(|place| Some((place, self.get(place)?)))
    }

    /// Every value that is out of its range.
    pub fn out_of_range(&self) -> impl Iterator<Item = Fault> {
        let bad = |range: Range, value: f64| given(value).is_some() & !range.holds(value);
        // A first look, with no early exit so that it vectorises, passes over the sound fields.
        let suspects = Field::ALL.iter().filter(move |&&field| {
            let (top, column) = (self.top[field as usize], self.column(field));
            (given(top).is_some() || !column.is_empty()) && {
                let range = field.range();
                column.iter().fold(bad(range, top), |any, &value| any | bad(range, value))
            }
        });
        suspects.flat_map(move |&field| {
            let range = field.range();
            let own =
                self.column(field).iter().enumerate().map(|(user, value)| (Some(user), value));
            let values = [(None, &self.top[field as usize])].into_iter().chain(own);
            values.filter(move |&(_, &value)| bad(range, value)).map(move |(user, &value)| {
                let mut detail = range.complaint(value);
                if let Some([_, dbm]) = POWERS.iter().find(|[mw, _]| *mw == field && value < 0.0) {
                    detail += &format!("; did you mean `{}`?", dbm.name());
                }
                Place { user, field }.fault(detail)
            })
        })
    }

    /// Every place that gives a quantity in both spellings.
    pub fn given_twice(&self, [first, second]: Spellings) -> impl Iterator<Item = Fault> {
        let overlap = self.column(first).len().min(self.column(second).len());
        let both = move |&user: &Option<usize>| {
            [first, second].iter().all(|&field| self.get(Place { user, field }).is_some())
        };
        [None].into_iter().chain((0..overlap).map(Some)).filter(both).map(move |user| {
            let detail = format!("give `{}` or `{}`, not both", first.name(), second.name());
            Place { user, field: second }.fault(detail)
        })
    }
}
