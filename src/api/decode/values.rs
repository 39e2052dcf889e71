//! Hands each JSON value to the builder, as the field that it stands for.

use jiter::Peek;
use relay_power_solver::choices::MOST_MCS;
use relay_power_solver::fields::row::FieldKind;
use relay_power_solver::fields::set::FieldSet;
use relay_power_solver::fields::value::mismatch;
use relay_power_solver::text::{echo, shortened};

use super::draft::{Draft, pointer_token};
use super::reader::{FAULT_WORK, Read, Reader};
use super::syntax::{NOT_FINITE, malformed};
use crate::{Error, Field, Value};

const NULL_IS_NO_NUMBER: &str = "`null`, which is how MATLAB writes NaN and Inf, is not a number";
/// R and MATLAB may write a value inside arrays of one element, but never so many.
const DEEPEST: usize = 8;

/// Where a value goes.
#[derive(Clone, Copy, PartialEq)]
pub enum Slot {
    Top,
    User(usize),
    /// An array has a value for each user, and anything else is for them all.
    Column,
    /// An array of a user's field has a number for each user, and anything else is for the top.
    TopOrColumn,
    /// The next entry of the list that is being read.
    Entry,
}

impl Slot {
    fn user(self) -> Option<usize> {
        if let Self::User(user) = self { Some(user) } else { None }
    }
}

impl Reader<'_> {
    pub fn value(&mut self, slot: Slot, field: Field) -> Read {
        let peek = self.json.peek()?;
        match slot {
            // Nearly all of a large body.
            Slot::User(_) if peek.is_num() => {
                let number = self.number(peek, field)?;
                if !self.draft.put(slot, field, number) {
                    self.allowance.spend(1, FAULT_WORK)?;
                }
                Ok(())
            }
            Slot::Column if peek == Peek::Array => {
                let entry = |reader: &mut Self, user| reader.single(Slot::User(user), field, 0);
                let entries = self.each_user(entry)?;
                self.draft.request.add_column(field, Some(entries));
                Ok(())
            }
            Slot::Column => {
                self.draft.request.add_column(field, None);
                self.single(Slot::User(0), field, 0)
            }
            Slot::TopOrColumn if peek == Peek::Array && field.is_per_user() => self.list(field),
            Slot::Top | Slot::TopOrColumn if peek == Peek::Array && field.is_list() => {
                self.list(field)
            }
            _ => self.single(slot, field, 0),
        }
    }

    /// One value, which stands inside `depth` arrays of one element.
    fn single(&mut self, slot: Slot, field: Field, depth: usize) -> Read {
        let value = match self.json.peek()? {
            Peek::String => Value::Text(self.json.known_str()?),
            Peek::Null => {
                self.json.known_null()?;
                self.draft.request.advise_if_missing(field, NULL_IS_NO_NUMBER);
                Value::Unset
            }
            peek @ (Peek::True | Peek::False) => Value::Flag(self.json.known_bool(peek)?),
            Peek::Object if slot != Slot::Entry => return self.parts(slot, field),
            Peek::Array if depth < DEEPEST => match self.length_of_next()? {
                0 => self.json.next_skip().map(|()| Value::Unset)?,
                1 => {
                    return self.array(|reader, _| reader.single(slot, field, depth + 1)).map(drop);
                }
                _ => return self.mismatched(slot, field),
            },
            Peek::Array | Peek::Object => return self.mismatched(slot, field),
            peek => self.number(peek, field)?,
        };
        if !self.draft.put(slot, field, value) {
            self.allowance.spend(1, FAULT_WORK)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn number(&mut self, peek: Peek, field: Field) -> Read<Value<'static>> {
        let start = self.json.current_index();
        let number = self.json.known_float(peek)?;
        let takes_infinity = || field.row().range().and_then(|range| range.infinity()).is_some();
        if !(number.is_finite() || field.is_per_mcs() || number.is_infinite() && takes_infinity()) {
            return Err(malformed(&self.text[..start], NOT_FINITE).into());
        }
        // An id or a seed may have more digits than a float.
        let is_exact = matches!(field.row().kind, FieldKind::Id | FieldKind::Count(_));
        let digits = is_exact.then(|| self.text[start..self.json.current_index()].parse().ok());
        Ok(digits.flatten().map_or(Value::Number(number), Value::Integer))
    }

    fn list(&mut self, field: Field) -> Read {
        let entry = |reader: &mut Self, _| reader.single(Slot::Entry, field, 0);
        if field.is_per_user() || field == Field::POWER {
            self.each_user(entry)?;
        } else {
            // One entry too many is enough for a table or an interval to be refused.
            self.array(|reader, index| {
                if index > MOST_MCS { Ok(reader.json.next_skip()?) } else { entry(reader, index) }
            })?;
        }
        let list = std::mem::take(&mut self.draft.list);
        if let Err(Error::Invalid { faults, .. }) =
            self.draft.request.builder.set_column(field, &list)
        {
            self.draft.add_faults(faults);
        }
        Ok(())
    }

    /// An object of links, or of coordinates.
    fn parts(&mut self, slot: Slot, field: Field) -> Read {
        let user = slot.user();
        let is_an_index = |name: &str| name.parse::<u64>().is_ok();
        if user.is_some() && self.json.clone().known_object()?.is_some_and(is_an_index) {
            let detail = "is keyed by row, as a data frame writes itself by default; write it with `orient=\"records\"`";
            return self.pass_over(user, field.name(), detail);
        } else if field.parts().is_empty() {
            return self.mismatched(slot, field);
        }
        let mut seen = FieldSet::EMPTY;
        let mut next = self.json.known_object()?;
        while let Some(name) = next {
            let part = field.parts().iter().find(|part| part.key().eq_ignore_ascii_case(name));
            let name = shortened(name);
            match part {
                Some(&part) if seen.has(part) => {
                    self.pass_over(user, part.name(), "is given twice")?
                }
                Some(&part) => {
                    seen.set(part, true);
                    self.value(slot, part)?;
                }
                None => {
                    let key = format!("{}/{}", field.name(), pointer_token(&name));
                    self.pass_over(user, &key, &unknown_part(field, &name))?;
                }
            }
            next = self.json.next_key()?;
        }
        Ok(())
    }

    #[cold]
    fn mismatched(&mut self, slot: Slot, field: Field) -> Read {
        let mut detail = mismatch(field, self.describe_next()?);
        if slot == Slot::Top && field.is_per_user() && self.json.peek()? == Peek::Array {
            let name = field.whole().name();
            detail +=
                &format!("; a column goes under `users`, as in \"users\": {{\"{name}\": [...]}}");
        }
        let key = self.draft.key_of(slot, field);
        self.draft.list.extend((slot == Slot::Entry).then_some(0.0));
        self.pass_over(slot.user(), &key, &detail)
    }
}

impl Draft {
    /// Returns whether the field takes the value.
    #[inline(always)]
    fn put(&mut self, slot: Slot, field: Field, value: Value<'_>) -> bool {
        let outcome = match slot {
            Slot::User(user) => self.request.builder.set_for_user(user, field, value).map(drop),
            Slot::Entry => return self.add_entry(field, value),
            Slot::Top => self.request.set_at_top(field, value),
            Slot::TopOrColumn | Slot::Column => self.request.builder.set(field, value).map(drop),
        };
        let Err(Error::Invalid { faults, .. }) = outcome else { return true };
        self.add_faults(faults);
        false
    }

    fn add_entry(&mut self, field: Field, value: Value<'_>) -> bool {
        let number = value
            .in_list(field)
            .map_err(|cause| self.fault(None, self.key_of(Slot::Entry, field), cause));
        self.list.push(number.unwrap_or(0.0));
        number.is_ok()
    }

    fn key_of(&self, slot: Slot, field: Field) -> String {
        match slot {
            Slot::Entry => format!("{}/{}", field.name(), self.list.len()),
            _ => field.name().to_owned(),
        }
    }
}

fn unknown_part(field: Field, name: &str) -> String {
    let kind = if matches!(field.row().kind, FieldKind::Group) { "coordinate" } else { "link" };
    let parts: Vec<&str> = field.parts().iter().map(|part| part.key()).collect();
    format!("unknown {kind} `{}`; the {kind}s are `{}`", echo(name), parts.join("`, `"))
}
