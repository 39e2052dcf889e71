//! Users and relays from CSV, and answers as CSV.

mod column;
mod formulas;
mod header;
mod headings;
mod marks;
mod names;
mod other_names;
mod read;
mod records;
mod review;
mod rows;
mod spaces;
mod subject;
mod survey;
mod text;
mod units;
mod write;

pub use self::headings::Wishes;
pub use self::read::read;
pub use self::subject::Subject;
pub use self::write::write;

#[cfg(test)]
mod tests {
    use std::sync::Arc;
    use std::sync::atomic::AtomicBool;

    use relay_power_solver::math::allowance::Allowance;
    use relay_power_solver::request::written::Request;

    use super::*;
    use crate::api::job::Job;
    use crate::api::limits::Limits;
    use crate::api::refusal::Unanswered;

    #[test]
    fn reading_stops_when_the_client_leaves_or_the_deadline_passes() {
        let job =
            Job::new(&Limits::DEFAULT, Allowance::until(Some(Arc::new(AtomicBool::new(true)))));
        let (wishes, mut request) = (Wishes::default(), Request::default());
        let outcome = read(b"x,y\n1,2\n", Subject::Relays, &wishes, &job, &mut request);
        assert!(matches!(outcome, Err(Unanswered::Stopped)));
    }
}
