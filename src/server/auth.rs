//! Optional bearer keys. Nothing here has `Debug`, and no message repeats a key.

use std::env::{self, VarError};
use std::path::Path;

use axum::http::HeaderMap;
use axum::http::header::AUTHORIZATION;
use relay_power_solver::text::printable;
use subtle::{Choice, ConstantTimeEq};

use crate::api::refusal::{Kind, Refusal};

/// A variable and not a flag, since any local user can read a command line.
const KEYS_VARIABLE: &str = "RELAY_POWER_API_KEYS";
const FILE_VARIABLE: &str = "RELAY_POWER_API_KEY_FILE";
/// The load test's own, which may stand beside the service's in one shell.
const CLIENTS_VARIABLE: &str = "RELAY_POWER_KEY";
const MAX_KEY_BYTES: usize = 256;

/// Zero-padded, so that a comparison's time does not tell the key's length.
type Key = [u8; MAX_KEY_BYTES];

pub struct Keys(Vec<Key>);

impl Keys {
    /// A source that is set but holds no key is an error, or a mistake would open the service.
    pub fn load(file: Option<&Path>) -> Result<Self, String> {
        let mut keys = Vec::new();
        if let Some(path) = file {
            let source = format!("the key file {path:?}");
            let text = std::fs::read_to_string(path);
            let text = text.map_err(|error| format!("cannot read {source}: {error}"))?;
            let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim);
            keys.extend(parse(lines.filter(|line| !line.starts_with('#')), &source)?);
        }
        match env::var(KEYS_VARIABLE) {
            Ok(text) => keys.extend(parse(text.split(','), KEYS_VARIABLE)?),
            Err(VarError::NotUnicode(_)) => return Err(format!("{KEYS_VARIABLE} is not UTF-8")),
            Err(VarError::NotPresent) => {}
        }
        match misnamed_variable(!keys.is_empty()) {
            Some(name) => Err(format!(
                "{name} is not read; give keys in {KEYS_VARIABLE}, or a file's name in {FILE_VARIABLE}"
            )),
            None => Ok(Self(keys)),
        }
    }

    pub fn required(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn check(&self, headers: &HeaderMap) -> Result<(), Refusal> {
        if !self.required() {
            return Ok(());
        }
        let header = headers.get(AUTHORIZATION).and_then(|value| value.to_str().ok());
        let token = match header.and_then(|value| value.split_once(' ')) {
            Some((scheme, token)) if scheme.eq_ignore_ascii_case("bearer") => token.trim(),
            _ => {
                return Err(Refusal::new(Kind::Unauthorized, "send `Authorization: Bearer <key>`"));
            }
        };
        let matches =
            |token: Key| self.0.iter().fold(Choice::from(0), |any, key| any | key.ct_eq(&token));
        match padded(token).is_some_and(|token| matches(token).into()) {
            true => Ok(()),
            false => Err(Refusal::new(Kind::Unauthorized, "the key is not one of this service's")),
        }
    }
}

/// A variable that was meant to give keys, and would otherwise leave the service open.
fn misnamed_variable(has_keys: bool) -> Option<String> {
    let is_known = |name: &str| {
        [KEYS_VARIABLE, FILE_VARIABLE].contains(&name) || has_keys && name == CLIENTS_VARIABLE
    };
    env::vars_os()
        .map(|(name, _)| printable(&name.to_string_lossy()))
        .find(|name| name.starts_with("RELAY_POWER_") && name.contains("KEY") && !is_known(name))
}

fn parse<'a>(entries: impl Iterator<Item = &'a str>, source: &str) -> Result<Vec<Key>, String> {
    let keys: Option<Vec<Key>> =
        entries.map(str::trim).filter(|key| !key.is_empty()).map(padded).collect();
    match keys {
        None => Err(format!(
            "{source} has a key that is not 1 to {MAX_KEY_BYTES} visible ASCII characters"
        )),
        Some(keys) if keys.is_empty() => Err(format!("{source} holds no key")),
        Some(keys) => Ok(keys),
    }
}

fn padded(text: &str) -> Option<Key> {
    let mut key = [0; MAX_KEY_BYTES];
    key.get_mut(..text.len())?.copy_from_slice(text.as_bytes());
    text.bytes().all(|byte| byte.is_ascii_graphic()).then_some(key)
}
