//! A request that is being read, and the faults found on the way.

use relay_power_solver::problem::error::MAX_FAULTS;
use relay_power_solver::request::census::Rules;
use relay_power_solver::request::written::Request;
use relay_power_solver::text::shortened;

use crate::api::refusal::{FieldError, Kind, Refusal};
use crate::{Fault, Field};

#[derive(Default)]
pub struct Draft {
    pub request: Request,
    pub faults: Vec<Misread>,
    /// The entries so far of the list that is being read.
    pub list: Vec<f64>,
}

/// Its pointer is made last, when the users' layout is known.
pub struct Misread {
    user: Option<usize>,
    /// The path from that user, or from the top. An empty one stands for the object itself.
    key: String,
    detail: String,
}

impl Draft {
    pub fn is_full(&self) -> bool {
        self.faults.len() >= MAX_FAULTS
    }

    #[cold]
    pub fn fault(
        &mut self,
        user: Option<usize>,
        key: impl Into<String>,
        detail: impl Into<String>,
    ) {
        if !self.is_full() {
            self.faults.push(Misread { user, key: key.into(), detail: detail.into() });
        }
    }

    pub fn add_faults(&mut self, faults: Vec<Fault>) {
        faults.into_iter().for_each(|fault| self.fault(fault.user, fault.field, fault.detail));
    }

    pub fn count_users(&mut self) {
        for miscount in self.request.count_users(Rules::JSON) {
            self.fault(None, format!("users/{}", miscount.column.name()), miscount.to_string());
        }
    }

    pub fn add_relay(&mut self, mut relay: Self) {
        let index = self.request.relays.len();
        for FieldError { pointer, detail } in relay.take_errors() {
            self.fault(None, format!("relays/{index}{pointer}"), detail);
        }
        self.request.relays.push(relay.request);
    }

    pub fn finish(mut self) -> Result<Request, Refusal> {
        match self.take_errors() {
            errors if errors.is_empty() => Ok(self.request),
            errors => Err(Refusal::of_fields(Kind::InvalidRequest, errors)),
        }
    }

    fn take_errors(&mut self) -> Vec<FieldError> {
        let locate = |Misread { user, key, detail }| {
            let field = key.split('/').next().and_then(Field::find);
            FieldError { pointer: self.request.pointer_to_key(user, field, &key), detail }
        };
        self.faults.drain(..).map(locate).collect()
    }
}

/// A caller's name as one step of a JSON pointer.
pub fn pointer_token(name: &str) -> String {
    shortened(name).replace('~', "~0").replace('/', "~1")
}
