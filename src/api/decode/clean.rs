//! The strict reader, which is tried first. It takes a body that has no fault and whose layout is
//! the contract's, and gives up on any other.
//!
//! It walks the punctuation and reads plain numbers. Any other value goes to serde, and every
//! value to the same [`Decoder::assign`], so the two readers cannot differ on what a field means.

use lexical_parse_float::{FromLexicalWithOptions, Options, format};

use super::json::Value;
use super::{Decoder, Seen, users};
use crate::api::key::{Key, Scope};
use crate::api::request::Column;

/// Returns `None` if it gave up, which leaves the decoder unfit for use.
pub fn read(decoder: &mut Decoder<'_>, text: &str) -> Option<()> {
    let scope = Scope::Top(decoder.operation);
    let mut reader = Reader { decoder, text, at: 0, last_row: Vec::new() };
    let seen = reader.object(scope, |reader, key| match key {
        Key::Users if reader.peek()? == b'[' => reader.rows(),
        Key::Users => reader.columns(),
        Key::Power if reader.peek()? == b'[' => {
            reader.decoder.request.power = Some(Vec::new());
            reader.column(key).map(drop)
        }
        Key::Power => None,
        _ => reader.value(None, key),
    })?;
    reader.decoder.finish(&seen);
    (reader.peek().is_none() && reader.decoder.faults.is_empty()).then_some(())
}

struct Reader<'d, 'a, 'de> {
    decoder: &'d mut Decoder<'a>,
    text: &'de str,
    at: usize,
    /// The last row's keys, each with all the text from the value before to its own. Rows mostly
    /// repeat them, and one comparison then stands for the parsing and the look-up.
    last_row: Vec<(&'de [u8], Key)>,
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
        let (mut seen, mut index) = (Seen::default(), 0);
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
            if user == self.decoder.limits.max_users {
                return None;
            }
            item(self, user)?;
            user += 1;
        }
        Some(user)
    }

    #[inline(always)]
    fn value(&mut self, user: Option<usize>, key: Key) -> Option<()> {
        match (self.peek()?, key) {
            (b'-' | b'0'..=b'9', Key::Number(field)) => {
                let (number, length) = number(self.rest())?;
                self.at += length;
                self.decoder.assign_float(user, field, number);
                Some(())
            }
            _ => self.other_value(user, key),
        }
    }

    fn other_value(&mut self, user: Option<usize>, key: Key) -> Option<()> {
        let mut values = serde_json::Deserializer::from_str(self.text.get(self.at..)?).into_iter();
        let value: Value<'de> = values.next()?.ok()?;
        self.at += values.byte_offset();
        self.decoder.assign(user, key, value);
        self.decoder.faults.is_empty().then_some(())
    }

    fn rows(&mut self) -> Option<()> {
        self.decoder.request.builder.table.users = self.array(Self::row)?;
        Some(())
    }

    #[inline(always)]
    fn row(&mut self, user: usize) -> Option<()> {
        let (mut seen, mut index) = (Seen::default(), 0);
        loop {
            let start = self.at;
            let key = match self.last_row.get(index).copied() {
                Some((lead, key)) if self.rest().starts_with(lead) => {
                    self.at += lead.len();
                    key
                }
                _ if !self.has_item(*b"{}", index)? => return Some(()),
                _ => {
                    let key = self.key(Scope::User)?;
                    self.last_row.truncate(index);
                    self.last_row.push((&self.text.as_bytes()[start..self.at], key));
                    key
                }
            };
            seen.insert(key).then_some(())?;
            self.value(Some(user), key)?;
            index += 1;
        }
    }

    fn columns(&mut self) -> Option<()> {
        users::start_columns(self.decoder);
        let member = |reader: &mut Self, key| {
            let column = reader.column(key)?;
            reader.decoder.request.columns.push((key, column));
            Some(())
        };
        self.object(Scope::User, member).map(drop)
    }

    fn column(&mut self, key: Key) -> Option<Column> {
        match self.peek()? {
            b'[' => self.array(|reader, user| reader.value(Some(user), key)).map(Column::Array),
            _ => self.value(Some(0), key).map(|()| Column::Bare),
        }
    }
}

/// The correctly rounded number that `bytes` start with, and its length.
#[inline(always)]
fn number(bytes: &[u8]) -> Option<(f64, usize)> {
    const OPTIONS: Options = Options::new();
    let parsed = f64::from_lexical_partial_with_options::<{ format::JSON }>(bytes, &OPTIONS);
    parsed.ok().filter(|(number, _)| number.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::Operation::{Allocate, Evaluate, Simulate};
    use crate::api::decode::{assert_readers_agree, read_strictly};
    use crate::api::limits::Limits;

    const LIMITS: Limits =
        Limits { max_body_bytes: 1 << 20, max_users: 4, max_batch: 1, max_user_draws: 1 << 20 };

    #[test]
    fn takes_each_example_and_agrees_with_the_tolerant_reader_on_every_slip() {
        for (operation, text) in [
            (Allocate, include_str!("../../../examples/requests/street.json")),
            (Allocate, include_str!("../../../examples/requests/scheduler.json")),
            (Evaluate, include_str!("../../../examples/requests/evaluate.json")),
            (Simulate, include_str!("../../../examples/requests/simulate.json")),
        ] {
            assert!(read_strictly(text, operation, &LIMITS, None).is_some());
            for at in 0..text.len() {
                for slip in [
                    "", "0", ".", "-", "+", "e", ",", ",1", ":", "\"", "\\", "[", "]", "{", "}",
                    "é",
                ] {
                    for end in [at, at + 1] {
                        let text = format!("{}{slip}{}", &text[..at], &text[end..]);
                        assert_readers_agree(&text, operation, &LIMITS);
                    }
                }
            }
        }
    }

    #[test]
    fn rounds_as_the_standard_library_does() {
        let halfway = "1.00000000000000011102230246251565404236316680908203125";
        let above = format!("{halfway}1");
        for text in ["-0", "9007199254740993", "2.2250738585072011e-308", "1e-400", halfway, &above]
        {
            let (got, length) = number(format!("{text},").as_bytes()).unwrap();
            assert_eq!(
                (got.to_bits(), length),
                (text.parse::<f64>().unwrap().to_bits(), text.len())
            );
        }
        assert_eq!(number(b"1e999"), None);
    }
}
