//! What each field makes of its value.

use super::json::Value;
use super::{Decoder, pointer_token};
use crate::Scheme;
use crate::api::answer::{Id, MAX_ID_CHARS};
use crate::api::echo::echo;
use crate::api::key::{Key, nearest};
use crate::model::field::{Field, LINKS, NOT_NEGATIVE};
use crate::model::table::Place;

/// Whole floats above this may not be the integer that the caller meant.
const LARGEST_EXACT: f64 = (1u64 << 53) as f64;

impl Decoder<'_> {
    /// Stores a value for one user, or at the top.
    pub(super) fn assign(&mut self, user: Option<usize>, key: Key, value: Value<'_>) {
        if let Err(cause) = self.try_assign(user, key, value) {
            self.fault(user, key.name(), || cause);
        }
    }

    #[inline(always)]
    pub(super) fn assign_float(&mut self, user: Option<usize>, field: Field, number: f64) {
        self.request.builder.table.set(Place { user, field }, Some(number));
    }

    fn try_assign(
        &mut self,
        user: Option<usize>,
        key: Key,
        value: Value<'_>,
    ) -> Result<(), String> {
        let request = &mut self.request;
        match key {
            Key::Number(field) => self.assign_number(Place { user, field }, value)?,
            Key::Power => request.power.get_or_insert_default().push(value.number()?),
            _ if value.is_absent() => {}
            Key::Id => {
                request.ids.resize(user.unwrap_or(0), None);
                request.ids.push(Some(id(&value)?));
            }
            Key::Scheme => request.scheme = scheme(&value)?,
            Key::Draws => request.settings.draws = whole(&value, 2)?,
            Key::Seed => request.settings.seed = whole(&value, 0)?,
            Key::OutageRate => match value.number()? {
                rate if NOT_NEGATIVE.holds(rate) => request.settings.outage_rate = rate,
                rate => return Err(NOT_NEGATIVE.complaint(rate)),
            },
            Key::Users | Key::Requests => return Err(format!("must be an array, got {value}")),
        }
        Ok(())
    }

    fn assign_number(&mut self, place: Place, value: Value<'_>) -> Result<(), String> {
        let builder = &mut self.request.builder;
        match value {
            Value::Null | Value::EmptyArray => {
                self.request.nulls |=
                    u64::from(matches!(value, Value::Null)) << place.field as usize;
                builder.table.set(place, None);
            }
            Value::Object(members) if place.field.is_per_link() => {
                self.assign_links(place, members)
            }
            Value::Text(text) if place.field == Field::Fairness && folded(&text) == "maxmin" => {
                builder.max_min = true;
            }
            _ if place.field == Field::Fairness && value.number().is_err() => {
                return Err(format!("must be a number from 0 to 20 or \"max_min\", got {value}"));
            }
            _ => self.assign_float(place.user, place.field, value.number()?),
        }
        Ok(())
    }

    fn assign_links(&mut self, Place { user, field }: Place, members: Vec<(Value<'_>, Value<'_>)>) {
        let mut seen = [false; LINKS.len()];
        for (name, value) in members {
            let Value::Text(name) = name else { continue };
            let link = LINKS.into_iter().find(|link| link.name().eq_ignore_ascii_case(&name));
            match link.map(|link| (field.of_link(link), &mut seen[link as usize])) {
                Some((field, true)) => {
                    self.fault(user, field.name(), || "is given twice".to_owned())
                }
                Some((field, seen)) => {
                    *seen = true;
                    self.assign(user, Key::Number(field), value);
                }
                None => {
                    self.fault(user, &format!("{}/{}", field.name(), pointer_token(&name)), || {
                        format!("unknown link `{}`; the links are `sr`, `sd` and `rd`", echo(&name))
                    })
                }
            }
        }
    }
}

/// Lower case and without separators, so that `PAS-1` and `pas_1` are `pas1`.
fn folded(text: &str) -> String {
    text.chars().filter(|c| !"-_ ".contains(*c)).take(32).map(|c| c.to_ascii_lowercase()).collect()
}

fn scheme(value: &Value<'_>) -> Result<Scheme, String> {
    let names = || Scheme::ALL.iter().map(|scheme| scheme.name());
    let list = || names().collect::<Vec<_>>().join(", ");
    let Value::Text(text) = value else {
        return Err(format!("must be one of {}, got {value}", list()));
    };
    let find = |name: &str| Scheme::ALL.iter().copied().find(|scheme| scheme.name() == name);
    let loosely = || match folded(text).as_str() {
        "optimal" => Some(Scheme::Pas0),
        name => find(name),
    };
    find(text).or_else(loosely).ok_or_else(|| {
        let meant = nearest(text, names().chain(["optimal"]));
        format!(
            "unknown scheme `{}`; did you mean `{meant}`? The schemes are {}",
            echo(text),
            list()
        )
    })
}

fn whole(value: &Value<'_>, least: u64) -> Result<u64, String> {
    let exact = match value {
        Value::Unsigned(number) => Some(*number),
        Value::Text(text) => text.trim().parse().ok(),
        _ => None,
    };
    let rounded = value.number()?;
    let is_exact = rounded.fract() == 0.0 && (0.0..=LARGEST_EXACT).contains(&rounded);
    let number = exact.or(is_exact.then_some(rounded as u64)).filter(|&number| number >= least);
    number.ok_or_else(|| format!("must be a whole number from {least} to 2^64 − 1, got {value}"))
}

fn id(value: &Value<'_>) -> Result<Id, String> {
    match *value {
        Value::Unsigned(number) => Ok(Id::Integer(number.into())),
        Value::Negative(number) => Ok(Id::Integer(number.into())),
        Value::Float(number) if number.fract() == 0.0 && number.abs() <= LARGEST_EXACT => {
            Ok(Id::Integer(number as i128))
        }
        Value::Text(ref text) if text.chars().nth(MAX_ID_CHARS).is_some() => {
            Err(format!("must be at most {MAX_ID_CHARS} characters long"))
        }
        Value::Text(ref text) => Ok(Id::Text(text.as_ref().into())),
        _ => Err(format!("must be a string or an integer of at most 64 bits, got {value}")),
    }
}
