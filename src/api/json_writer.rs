//! Writes an answer's objects and columns. serde would search each status for characters to escape, and
//! keep its place in the array at each number. Any other value still goes to serde.

use serde::Serialize;
use serde::ser::Error as _;
use serde_json::{Error, Result};

use crate::Output;

/// A JSON object that is being written. Its members' names are our own, and need no escapes.
pub struct Object<'a> {
    bytes: &'a mut Vec<u8>,
}

impl Object<'_> {
    /// Appends an object with the members that `fill` gives it.
    pub fn write(
        bytes: &mut Vec<u8>,
        fill: impl FnOnce(&mut Object<'_>) -> Result<()>,
    ) -> Result<()> {
        bytes.push(b'{');
        fill(&mut Object { bytes })?;
        close(bytes, b'}');
        Ok(())
    }

    pub fn member(&mut self, name: &'static str, value: &impl Serialize) -> Result<()> {
        self.named(name, |bytes| serde_json::to_writer(bytes, value))
    }

    pub fn output(&mut self, name: &'static str, value: Output<'_>) -> Result<()> {
        self.named(name, |bytes| output(bytes, value))
    }

    /// A member that is an array, with an object for each item.
    pub fn objects<T>(
        &mut self,
        name: &'static str,
        items: impl IntoIterator<Item = T>,
        fill: impl Fn(&mut Object<'_>, T) -> Result<()>,
    ) -> Result<()> {
        self.named(name, |bytes| {
            bytes.push(b'[');
            for item in items {
                Object::write(bytes, |object| fill(object, item))?;
                bytes.push(b',');
            }
            close(bytes, b']');
            Ok(())
        })
    }

    fn named(
        &mut self,
        name: &'static str,
        value: impl FnOnce(&mut Vec<u8>) -> Result<()>,
    ) -> Result<()> {
        word(self.bytes, name);
        self.bytes.push(b':');
        value(self.bytes)?;
        self.bytes.push(b',');
        Ok(())
    }
}

fn output(bytes: &mut Vec<u8>, output: Output<'_>) -> Result<()> {
    match output {
        Output::Number(value) => bytes.extend_from_slice(number(&mut zmij::Buffer::new(), value)),
        Output::Count(count) => serde_json::to_writer(bytes, &count)?,
        Output::Word(name) => word(bytes, name),
        Output::Numbers(values) => numbers(bytes, values),
        Output::Statuses(statuses) => {
            bytes.push(b'[');
            for status in statuses {
                word(bytes, status.name());
                bytes.push(b',');
            }
            close(bytes, b']');
        }
        Output::Users(whole) | Output::Counts(whole) => serde_json::to_writer(bytes, whole)?,
        Output::Indices(indices) => serde_json::to_writer(bytes, indices)?,
        other => return Err(Error::custom(format!("JSON has no form for {other:?}"))),
    }
    Ok(())
}

/// Formats several before it copies any, since a copy of digits that were only just stored stalls.
fn numbers(bytes: &mut Vec<u8>, values: &[f64]) {
    const AT_ONCE: usize = 16;
    let mut buffers = [(); AT_ONCE].map(|()| zmij::Buffer::new());
    bytes.push(b'[');
    for group in values.chunks(AT_ONCE) {
        let mut texts: [&[u8]; AT_ONCE] = [b""; AT_ONCE];
        for ((text, buffer), &value) in texts.iter_mut().zip(&mut buffers).zip(group) {
            *text = number(buffer, value);
        }
        for text in &texts[..group.len()] {
            bytes.extend_from_slice(text);
            bytes.push(b',');
        }
    }
    close(bytes, b']');
}

/// The shortest digits that read back as `value`, or `null` if it is not finite.
fn number(buffer: &mut zmij::Buffer, value: f64) -> &[u8] {
    if value.is_finite() { buffer.format_finite(value).as_bytes() } else { b"null" }
}

#[inline]
fn word(bytes: &mut Vec<u8>, word: &'static str) {
    bytes.push(b'"');
    bytes.extend_from_slice(word.as_bytes());
    bytes.push(b'"');
}

/// Each item is followed by a comma, so the bracket takes the place of the last.
fn close(bytes: &mut Vec<u8>, bracket: u8) {
    bytes.pop_if(|last| *last == b',');
    bytes.push(bracket);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_column_is_written_as_serde_writes_it(
            values in prop::collection::vec(prop::num::f64::ANY, 0..50)
        ) {
            let mut bytes = Vec::new();
            numbers(&mut bytes, &values);
            prop_assert_eq!(bytes, serde_json::to_vec(&values).unwrap());
        }
    }
}
