//! How the fields belong together: as the parts of one field, or as the ways to give one quantity.
//!
//! All of it follows from the rows, at compile time. Rows that belong together must be neighbours in
//! the table, so that each family is a slice of it.

use super::field::Field;
use super::row::{Part, Quantity};
use super::table::{ALL, COUNT};
use crate::choices::Link;

/// How one user's link is given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Way {
    Distance,
    Loss,
    Snr,
    Positions,
}

impl Way {
    /// In the order of a link's fields.
    pub const SPELLED: [Way; 3] = [Way::Distance, Way::Loss, Way::Snr];

    /// The field that gives `link` in this way, which must not be by positions.
    #[inline]
    pub const fn of(self, link: Link) -> Field {
        link.fields()[self as usize]
    }
}

type Family = &'static [Field];

/// The `family` with one more member, which must be the next row of the table.
const fn with_next(family: Family, next: Field) -> Family {
    let first = if let [first, ..] = family { first.index() } else { next.index() };
    assert!(first + family.len() == next.index(), "the rows of one family must be neighbours");
    ALL.split_at(first).1.split_at(family.len() + 1).0
}

/// By quantity, of which there are fewer than fields.
const SPELLINGS: [Family; COUNT] = {
    let mut families: [Family; COUNT] = [&[]; COUNT];
    let mut index = 0;
    while index < COUNT {
        if let Some(quantity) = ALL[index].row().quantity {
            families[quantity as usize] = with_next(families[quantity as usize], ALL[index]);
        }
        index += 1;
    }
    families
};

/// Each field, followed by its parts.
const WITH_PARTS: [Family; COUNT] = {
    let mut families: [Family; COUNT] = [&[]; COUNT];
    let mut index = 0;
    while index < COUNT {
        families[index] = with_next(&[], ALL[index]);
        if let Some((parent, part)) = ALL[index].row().parent {
            if let Part::Link(link) = part {
                assert!(index == parent.index() + 1 + link as usize, "links keep their order");
            }
            families[parent.index()] = with_next(families[parent.index()], ALL[index]);
        }
        index += 1;
    }
    families
};

/// The most parts that a field has.
pub const MOST_PARTS: usize = {
    let mut most = 0;
    let mut index = 0;
    while index < COUNT {
        if WITH_PARTS[index].len() - 1 > most {
            most = WITH_PARTS[index].len() - 1;
        }
        index += 1;
    }
    most
};

impl Quantity {
    /// Its spellings. A power's first is in mW, and its second in dBm.
    #[inline]
    pub const fn fields(self) -> &'static [Field] {
        SPELLINGS[self as usize]
    }
}

#[doc(hidden)]
impl Link {
    /// The fields that give it as a distance, as a loss and as an SNR.
    #[inline]
    pub const fn fields(self) -> &'static [Field] {
        Quantity::of_link(self).fields()
    }
}

#[doc(hidden)]
impl Field {
    /// The field that this is a part of, or else itself.
    #[inline]
    pub fn whole(self) -> Field {
        self.row().parent.map_or(self, |(parent, _)| parent)
    }

    #[inline]
    pub fn is_part(self) -> bool {
        self.row().parent.is_some()
    }

    /// The key under which it stands: its name, or for a part the key inside its parent's object.
    pub fn key(self) -> &'static str {
        self.row().parent.map_or(self.name(), |(_, part)| part.name())
    }

    /// Itself, and then its parts.
    #[inline]
    pub const fn with_parts(self) -> &'static [Field] {
        WITH_PARTS[self.index()]
    }

    #[inline]
    pub fn parts(self) -> &'static [Field] {
        &self.with_parts()[1..]
    }

    /// For a field that can be given per link: its part for this link, and then itself. The first of
    /// the two that is given applies.
    #[inline]
    pub const fn for_link(self, link: Link) -> [Field; 2] {
        [self.with_parts()[1 + link as usize], self]
    }

    /// Every field that gives its quantity, itself included.
    #[inline]
    pub fn spellings(self) -> &'static [Field] {
        self.row().quantity.map_or(&self.with_parts()[..1], Quantity::fields)
    }

    /// The other fields that give its quantity.
    pub fn rivals(self) -> impl Iterator<Item = Field> + Clone {
        self.spellings().iter().copied().filter(move |&other| other != self)
    }

    /// The link that it gives as a distance, a loss or an SNR.
    pub fn link(self) -> Option<Link> {
        Link::ALL.into_iter().find(|&link| self.row().quantity == Some(Quantity::of_link(link)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parts_name_is_its_parents_and_its_key() {
        for field in Field::all() {
            let parent = field.is_part().then(|| format!("{}/", field.whole().name()));
            assert_eq!(field.name(), parent.unwrap_or_default() + field.key());
            assert!(!field.key().contains('/'), "{field:?} has no parent");
        }
    }
}
