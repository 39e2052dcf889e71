//! A set of fields, one bit each.

use super::field::Field;
use super::table::{ALL, COUNT};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FieldSet([u64; COUNT.div_ceil(64)]);

impl FieldSet {
    pub const EMPTY: Self = Self([0; _]);

    pub const fn of(mut lists: &[&[Field]]) -> Self {
        let mut set = Self::EMPTY;
        while let [list, later @ ..] = lists {
            let mut index = 0;
            while index < list.len() {
                set.set(list[index], true);
                index += 1;
            }
            lists = later;
        }
        set
    }

    #[inline]
    pub const fn has(&self, field: Field) -> bool {
        self.0[field.index() / 64] >> (field.index() % 64) & 1 == 1
    }

    #[inline]
    pub const fn set(&mut self, field: Field, member: bool) {
        let word = &mut self.0[field.index() / 64];
        let bit = field.index() % 64;
        *word = *word & !(1 << bit) | (member as u64) << bit;
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    #[inline]
    pub fn iter(mut self) -> impl Iterator<Item = Field> {
        std::iter::from_fn(move || {
            let (index, word) = self.0.iter_mut().enumerate().find(|(_, word)| **word != 0)?;
            let bit = word.trailing_zeros() as usize;
            *word &= *word - 1;
            Some(ALL[64 * index + bit])
        })
    }
}

/// The set of the fields whose row passes a test, made at compile time.
macro_rules! fields_where {
    (|$row:ident| $test:expr) => {
        const {
            let mut set = $crate::fields::set::FieldSet::EMPTY;
            let mut rest = $crate::fields::table::ALL;
            while let [field, later @ ..] = rest {
                let $row = field.row();
                set.set(*field, $test);
                rest = later;
            }
            set
        }
    };
}
pub(crate) use fields_where;
