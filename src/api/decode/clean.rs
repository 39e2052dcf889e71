//! The strict reader, which is tried first. It takes a body that has no fault and whose layout is
//! the contract's, and gives up on any other. With it the service answers 26% more requests of 100 users.
//!
//! It walks the punctuation and reads plain numbers. Any other value goes to serde, and every
//! value to the same builder, so the two readers cannot differ on what a field means.

use relay_power_solver::fields::row::FieldKind;
use relay_power_solver::request::written::{Layout, Request};

use super::decoder::Decoder;
use super::json::Node;
use super::number;
use crate::Field;
use crate::api::key::{Key, Scope, Seen};

/// Returns `None` if it gave up.
pub fn read(mut decoder: Decoder<'_>, text: &str) -> Option<Request> {
    let scope = Scope::Top(decoder.operation);
    let mut reader = Reader { decoder: &mut decoder, text, at: 0, last_row: Vec::new() };
    let seen = reader.object(scope, |reader, key| match key {
        Key::Field(field) if field.is_long_list() => {
            reader.array(|reader, index| reader.value(Some(index), field))?;
            reader.decoder.end_list(field);
            Some(())
        }
        Key::Field(field) => reader.value(None, field),
        Key::Relays => None,
        _ if reader.peek()? == b'[' => reader.rows(),
        _ => reader.columns(),
    })?;
    reader.decoder.finish(&seen);
    (reader.peek().is_none() && decoder.faults.is_empty()).then_some(decoder.request)
}

struct Reader<'d, 'a, 'de> {
    decoder: &'d mut Decoder<'a>,
    text: &'de str,
    at: usize,
    /// The last row's keys, each with all the text from the value before to its own. Rows mostly
    /// repeat them, and one comparison then stands for the parsing and the look-up, which serves 6% more
    /// requests of 100 users.
    last_row: Vec<(&'de [u8], Field)>,
}

impl<'de> Reader<'_, '_, 'de> {
    #[inline(always)]
    fn rest(&self) -> &'de [u8] {
        &self.text.as_bytes()[self.at..]
    }

    /// The next byte that is not white space.
    #[inline(always)]
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.as_bytes().get(self.at)? {
                b' ' | b'\n' | b'\r' | b'\t' => self.at += 1,
                byte => return Some(byte),
            }
        }
    }

    #[inline(always)]
    fn take(&mut self, byte: u8) -> Option<()> {
        (self.peek()? == byte).then(|| self.at += 1)
    }

    /// Passes what stands before the item at `index` of an array or an object. `false` at its end.
    #[inline(always)]
    fn has_item(&mut self, [open, close]: [u8; 2], index: usize) -> Option<bool> {
        if index == 0 {
            self.take(open)?;
        }
        if self.take(close).is_some() {
            return Some(false);
        } else if index > 0 {
            self.take(b',')?;
        }
        Some(true)
    }

    /// A name with an escape in it is no key's, so the first quote ends it.
    fn key(&mut self, scope: Scope) -> Option<Key> {
        self.take(b'"')?;
        let length = self.rest().iter().position(|&byte| byte == b'"')?;
        let key = Key::named(self.text.get(self.at..self.at + length)?)?;
        self.at += length + 1;
        self.take(b':')?;
        key.belongs_in(scope).then_some(key)
    }

    fn object(
        &mut self,
        scope: Scope,
        mut member: impl FnMut(&mut Self, Key) -> Option<()>,
    ) -> Option<Seen> {
        let mut seen = Seen::default();
        let mut index = 0;
        while self.has_item(*b"{}", index)? {
            let key = self.key(scope).filter(|&key| seen.insert(key))?;
            member(self, key)?;
            index += 1;
        }
        Some(seen)
    }

    /// Returns the array's length.
    #[inline(always)]
    fn array(&mut self, mut item: impl FnMut(&mut Self, usize) -> Option<()>) -> Option<usize> {
        let mut user = 0;
        while self.has_item(*b"[]", user)? {
            if user == self.decoder.context.limits.max_users {
                return None;
            }
            item(self, user)?;
            user += 1;
        }
        Some(user)
    }

    #[inline(always)]
    fn value(&mut self, user: Option<usize>, field: Field) -> Option<()> {
        match (self.peek()?, field.row().kind) {
            (b'-' | b'0'..=b'9', FieldKind::Number(_)) => {
                let (number, length) = number::read(self.rest())?;
                self.at += length;
                self.decoder.set(user, field, number.into());
                Some(())
            }
            _ => self.other_value(user, field),
        }
    }

    fn other_value(&mut self, user: Option<usize>, field: Field) -> Option<()> {
        let mut values = serde_json::Deserializer::from_str(self.text.get(self.at..)?).into_iter();
        let value: Node<'de> = values.next()?.ok()?;
        self.at += values.byte_offset();
        self.decoder.assign(user, field, value);
        self.decoder.faults.is_empty().then_some(())
    }

    fn rows(&mut self) -> Option<()> {
        let start = self.at;
        let users = self.array(|reader, user| {
            reader.row(user)?;
            if user == 0 {
                // The other rows are likely as long as the first. A row has more bytes than fields, so
                // a wrong guess wastes no more than a few times the body's size.
                let more = reader.rest().len() / (reader.at - start);
                reader.decoder.request.builder.reserve_users(more + more / 8 + 1);
            }
            Some(())
        })?;
        self.decoder.request.add_rows(users);
        Some(())
    }

    #[inline(always)]
    fn row(&mut self, user: usize) -> Option<()> {
        let mut index = 0;
        loop {
            let start = self.at;
            let field = match self.last_row.get(index).copied() {
                Some((lead, field)) if starts_with(self.rest(), lead) => {
                    self.at += lead.len();
                    field
                }
                _ if !self.has_item(*b"{}", index)? => return Some(()),
                _ => self.new_key(start, index)?,
            };
            self.value(Some(user), field)?;
            index += 1;
        }
    }

    /// Reads a row's key that differs from the last row's, and whose lead began at `start`.
    fn new_key(&mut self, start: usize, index: usize) -> Option<Field> {
        let Key::Field(field) = self.key(Scope::User)? else { return None };
        // What remains are this row's own keys so far, so only here can one be repeated.
        self.last_row.truncate(index);
        if self.last_row.iter().any(|&(_, earlier)| earlier == field) {
            return None;
        }
        self.last_row.push((&self.text.as_bytes()[start..self.at], field));
        Some(field)
    }

    fn columns(&mut self) -> Option<()> {
        self.decoder.request.layout = Layout::Columns;
        let member = |reader: &mut Self, key| {
            let Key::Field(field) = key else { return None };
            reader.column(field)
        };
        self.object(Scope::User, member).map(drop)
    }

    fn column(&mut self, field: Field) -> Option<()> {
        let entries = match self.peek()? {
            b'[' => Some(self.array(|reader, user| reader.value(Some(user), field))?),
            _ => self.value(Some(0), field).map(|()| None)?,
        };
        self.decoder.request.add_column(field, entries);
        Some(())
    }
}

/// A short `lead` is compared as two words that may overlap, which spares a call to `memcmp`.
#[inline(always)]
fn starts_with(bytes: &[u8], lead: &[u8]) -> bool {
    let Some(start) = bytes.get(..lead.len()) else { return false };
    match lead.len() {
        4..8 => have_equal_ends::<4>(start, lead),
        8..=16 => have_equal_ends::<8>(start, lead),
        _ => start == lead,
    }
}

#[inline(always)]
fn have_equal_ends<const BYTES: usize>(a: &[u8], b: &[u8]) -> bool {
    a.first_chunk::<BYTES>() == b.first_chunk() && a.last_chunk::<BYTES>() == b.last_chunk()
}
