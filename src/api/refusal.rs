//! The one error envelope: RFC 9457 problem details.

use std::fmt;
use std::ops::{Deref, DerefMut};

use relay_power_solver::math::allowance::Stopped;
use relay_power_solver::request::failure::{Failure, FailureKind, Unreachable};
use relay_power_solver::request::locate::Located;
use relay_power_solver::text::printable;
use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use super::id::{self, JsonId};
use crate::Id;

macro_rules! kinds {
    ($($variant:ident $status:literal $name:literal $title:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind { $($variant,)* }

        impl Kind {
            pub const ALL: &[Kind] = &[$(Kind::$variant,)*];

            pub fn status(self) -> u16 { match self { $(Kind::$variant => $status,)* } }
            pub fn name(self) -> &'static str { match self { $(Kind::$variant => $name,)* } }
            pub fn title(self) -> &'static str { match self { $(Kind::$variant => $title,)* } }
        }
    };
}

kinds! {
    MalformedJson 400 "malformed-json" "The body is not JSON",
    BadRequest 400 "bad-request" "The request is not valid HTTP",
    Unauthorized 401 "unauthorized" "A valid key is required",
    Forbidden 403 "forbidden" "A page of another site may not call the service",
    NotFound 404 "not-found" "There is no such route",
    MethodNotAllowed 405 "method-not-allowed" "The route does not take this method",
    RequestTimeout 408 "request-timeout" "The body came too slowly",
    TooLarge 413 "too-large" "The request is past a limit",
    UnsupportedMediaType 415 "unsupported-media-type" "The body's type or encoding cannot be JSON",
    InvalidRequest 422 "invalid-request" "A field is missing or wrong",
    Infeasible 422 "infeasible" "The minimum rates cannot be met",
    Internal 500 "internal" "The service failed on this request",
    Unproven 500 "unproven" "The solver could not prove its answer",
    Overloaded 503 "overloaded" "The service has no room for this request now",
    DeadlineExceeded 503 "deadline-exceeded" "The work took too long",
}

impl Serialize for Kind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("urn:relay-power:{}", self.name()))
    }
}

/// An error, as RFC 9457 problem details.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = Problem)]
pub struct Details {
    /// `urn:relay-power:<kind>`. Programs should branch on this; more kinds may be added.
    #[serde(rename = "type")]
    #[schema(value_type = String)]
    pub kind: Kind,
    title: &'static str,
    /// The HTTP status.
    #[schema(format = Int64)]
    status: u16,
    /// The cause, in words.
    pub detail: String,
    /// The fields at fault, at most 20.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(max_items = 20)]
    pub errors: Vec<FieldError>,
    /// `malformed-json`: the line of the fault, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, format = Int64)]
    pub line: Option<usize>,
    /// `malformed-json`: its column, in characters from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, format = Int64)]
    pub column: Option<usize>,
    /// The server's flag that sets the limit that was met.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    flag: Option<&'static str>,
    /// `too-large`: that limit's value.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub limit: Option<u64>,
    /// `infeasible`: every user whose `min_rate` no budget can meet.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub users: Vec<OutOfReach>,
    /// `infeasible`: the smallest `pr` that meets every `min_rate`, in mW.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub power_required: Option<f64>,
    /// The same in dBm, where the budget was.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false)]
    pub power_required_dbm: Option<f64>,
    /// `infeasible`: the least `total_subchannels` at which some budget meets every `min_rate`, where
    /// none does at the total that was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, format = Int64)]
    pub subchannels_required: Option<usize>,
    /// `infeasible`: the least `max_grants` that lets each user with a `min_rate` have a block, where
    /// the one that was given is lower.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(nullable = false, format = Int64)]
    pub grants_required: Option<usize>,
    /// For the explorer: the heading of the CSV column at fault, which it offers to leave out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(ignore)]
    pub heading: Option<String>,
}

/// What is wrong with one field.
#[derive(Debug, Serialize, ToSchema)]
pub struct FieldError {
    /// A JSON pointer into the body, such as `/users/3/d_sr`.
    pub pointer: String,
    pub detail: String,
}

/// A user whose `min_rate` is above its rate at its decode cap, its `max_power` or its top rate.
#[derive(Debug, Serialize, ToSchema)]
pub struct OutOfReach {
    /// The user's place in the request, from 0.
    #[schema(format = Int64)]
    pub index: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(serialize_with = "id::serialize_optional")]
    #[schema(nullable = false, value_type = Option<JsonId>)]
    pub id: Option<Id>,
    /// The most that it can get. A `min_rate` of exactly this is within reach, but may need more
    /// than the budget.
    pub max_rate: f64,
}

/// [`Details`] behind a pointer, which keeps every `Result` small.
#[derive(Debug, Serialize)]
pub struct Refusal(Box<Details>);

/// Why a job has no answer.
#[derive(Debug)]
pub enum Unanswered {
    Refused(Refusal),
    /// Its allowance is spent, or it was cancelled. Whoever set those bounds knows what that means.
    Stopped,
}

impl<T: Into<Refusal>> From<T> for Unanswered {
    fn from(refusal: T) -> Self {
        Self::Refused(refusal.into())
    }
}

impl From<Stopped> for Unanswered {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Self {
        Self::new(Kind::Internal, format!("the answer could not be written: {error}"))
    }
}

impl Refusal {
    pub fn new(kind: Kind, detail: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            title: kind.title(),
            status: kind.status(),
            detail: detail.into(),
            errors: Vec::new(),
            line: None,
            column: None,
            flag: None,
            limit: None,
            users: Vec::new(),
            power_required: None,
            power_required_dbm: None,
            subchannels_required: None,
            grants_required: None,
            heading: None,
        }))
    }

    pub fn at_limit(kind: Kind, cause: impl fmt::Display, flag: &'static str) -> Self {
        let mut refusal = Self::new(kind, format!("{cause}; the limit is set by {flag}"));
        refusal.flag = Some(flag);
        refusal
    }

    /// The summary repeats the first error, for callers who print only `detail`.
    pub fn of_fields(kind: Kind, errors: Vec<FieldError>) -> Self {
        let mut detail = errors.first().map(FieldError::to_string).unwrap_or_default();
        if errors.len() > 1 {
            detail += " (and more, in `errors`)";
        }
        let mut refusal = Self::new(kind, detail);
        refusal.errors = errors;
        refusal
    }

    pub fn invalid(pointer: impl Into<String>, detail: impl Into<String>) -> Self {
        let error = FieldError { pointer: pointer.into(), detail: detail.into() };
        Self::of_fields(Kind::InvalidRequest, vec![error])
    }
}

impl From<Failure> for Refusal {
    fn from(Failure { kind, summary, errors, unreachable, required }: Failure) -> Self {
        let kind = match kind {
            FailureKind::Invalid => Kind::InvalidRequest,
            FailureKind::Infeasible => Kind::Infeasible,
            FailureKind::Unproven => Kind::Unproven,
            FailureKind::Cancelled => Kind::DeadlineExceeded,
        };
        let errors =
            errors.into_iter().map(|Located { pointer, detail }| FieldError { pointer, detail });
        let mut refusal = match errors.len() {
            0 => Self::new(kind, summary),
            _ => Self::of_fields(kind, errors.collect()),
        };
        let users = unreachable.into_iter();
        refusal.users.extend(users.map(|Unreachable { user, id, max_rate }| OutOfReach {
            index: user,
            id,
            max_rate,
        }));
        refusal.power_required = required.power;
        refusal.power_required_dbm = required.power_dbm;
        refusal.subchannels_required = required.subchannels;
        refusal.grants_required = required.grants;
        refusal
    }
}

impl Deref for Refusal {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl DerefMut for Refusal {
    fn deref_mut(&mut self) -> &mut Details {
        &mut self.0
    }
}

impl fmt::Display for FieldError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let subject = if self.pointer.is_empty() { "the body" } else { &self.pointer };
        write!(f, "{}: {}", printable(subject), self.detail)
    }
}
