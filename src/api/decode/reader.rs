//! A JSON text that is being read, and the steps that every part of it takes.

use jiter::{Jiter, JiterError, Peek};
use relay_power_solver::math::allowance::Allowance;
use relay_power_solver::request::written::Request;
use relay_power_solver::text::shortened;

use super::draft::Draft;
use super::syntax;
use crate::Value;
use crate::api::limits::Limits;
use crate::api::refusal::Unanswered;

/// For a byte of the densest body, and for a fault's words.
const BYTE_WORK: u64 = 4;
pub const FAULT_WORK: u64 = 300;

pub struct Reader<'a> {
    pub json: Jiter<'a>,
    pub text: &'a str,
    pub limits: &'a Limits,
    pub allowance: &'a Allowance,
    pub draft: Draft,
}

/// What ends the reading early.
pub enum Halt {
    Syntax(JiterError),
    Unanswered(Unanswered),
}

pub type Read<T = ()> = Result<T, Halt>;

impl From<JiterError> for Halt {
    fn from(error: JiterError) -> Self {
        Self::Syntax(error)
    }
}

impl<T: Into<Unanswered>> From<T> for Halt {
    fn from(cause: T) -> Self {
        Self::Unanswered(cause.into())
    }
}

impl<'a> Reader<'a> {
    /// Lets `read` add all of `text` to `request`.
    pub fn whole(
        text: &'a str,
        limits: &'a Limits,
        allowance: &'a Allowance,
        request: Request,
        read: impl FnOnce(&mut Self) -> Read,
    ) -> Result<Request, Unanswered> {
        allowance.spend(text.len(), BYTE_WORK)?;
        let json = Jiter::new(text.as_bytes()).with_allow_inf_nan();
        let mut reader =
            Self { json, text, limits, allowance, draft: Draft { request, ..Draft::default() } };
        match read(&mut reader).and_then(|()| Ok(reader.json.finish()?)) {
            Ok(()) => Ok(reader.draft.finish()?),
            Err(Halt::Syntax(error)) => Err(syntax::explain(text, &error).into()),
            Err(Halt::Unanswered(cause)) => Err(cause),
        }
    }

    /// Reads an array that has an entry for each user, and returns its length.
    pub fn each_user(&mut self, mut read: impl FnMut(&mut Self, usize) -> Read) -> Read<usize> {
        self.array(|reader, user| {
            reader.limits.check_users(user + 1)?;
            read(reader, user)
        })
    }

    /// Returns the array's length.
    pub fn array(&mut self, mut read: impl FnMut(&mut Self, usize) -> Read) -> Read<usize> {
        let mut length = 0;
        let mut entry = self.json.known_array()?;
        while entry.is_some() {
            read(self, length)?;
            length += 1;
            entry = self.json.array_step()?;
        }
        Ok(length)
    }

    /// Reports the next value, and goes on after it.
    #[cold]
    pub fn pass_over(&mut self, user: Option<usize>, key: &str, detail: &str) -> Read {
        self.allowance.spend(1, FAULT_WORK)?;
        self.draft.fault(user, key, detail);
        Ok(self.json.next_skip()?)
    }

    #[cold]
    pub fn unfit(&mut self, user: Option<usize>, key: &str, wanted: &str) -> Read {
        let detail = format!("must be {wanted}, got {}", self.describe_next()?);
        self.pass_over(user, key, &detail)
    }

    /// The next value in words, with no step past it.
    pub fn describe_next(&self) -> Read<String> {
        let mut ahead = self.json.clone();
        Ok(match ahead.peek()? {
            Peek::Object => "an object".to_owned(),
            Peek::String => Value::Text(ahead.known_str()?).to_string(),
            Peek::Array => match self.length_of_next()? {
                0 => "an empty array".to_owned(),
                1 => "an array".to_owned(),
                length => format!("an array of {length} values"),
            },
            peek => {
                let start = ahead.current_index();
                ahead.known_skip(peek)?;
                shortened(&self.text[start..ahead.current_index()])
            }
        })
    }

    pub fn length_of_next(&self) -> Read<usize> {
        let mut ahead = self.json.clone();
        let mut length = 0;
        let mut next = ahead.next_array()?;
        while let Some(entry) = next {
            ahead.known_skip(entry)?;
            length += 1;
            next = ahead.array_step()?;
        }
        Ok(length)
    }
}
