//! A problem whose relay can be moved over an area.

use super::area::Area;
use super::simplex::Point;
use crate::fields::Field;
use crate::fields::task::Task;
use crate::link_budget::builder::ProblemBuilder;
use crate::link_budget::convert::Conversion;
use crate::link_budget::review::rules::subject::Role;
use crate::problem::Problem;
use crate::problem::error::{Error, Location};

/// Points are in the unit square, which stands for the area.
#[derive(Clone)]
pub struct Movable<'a> {
    conversion: Conversion<'a>,
    role: Role,
    pub problem: Problem,
    pub area: Area,
}

/// `request`, with a first place for the relay that `task` is to move.
pub fn with_a_relay(request: &ProblemBuilder, task: Task) -> Result<ProblemBuilder, Error> {
    if let Some(coordinate) = request.given_position_of_relay() {
        let detail = format!("is what `{}` finds; give only the relay's `z`", task.name());
        return Err(Location::top(coordinate).fault(detail).into());
    }
    let [east, north, _] = request.coordinates().relay;
    let mut builder = request.clone();
    builder.set(east, 0.0)?.set(north, 0.0)?;
    Ok(builder)
}

/// The coordinate in the unit square of one step of a grid.
pub fn fraction(step: usize, grid: usize) -> f64 {
    step as f64 / (grid - 1) as f64
}

impl<'a> Movable<'a> {
    /// `builder` comes from [`with_a_relay`].
    pub fn new(builder: &'a ProblemBuilder, task: Task) -> Result<Self, Error> {
        let mut problem = Problem::default();
        let conversion = builder.convert(&mut problem)?;
        let mut movable =
            Self { conversion, role: Role::Moving(task), problem, area: Area::of(builder)? };
        movable.move_to([0.5; 2]);
        movable.conversion.check_direct_link(&movable.problem)?;
        movable.review()?;
        let users = movable.problem.cell.users;
        if users > 0 && !movable.conversion.depends_on_relay(users) {
            let detail = "has no link that its place would change; give positions, and no distance, loss or SNR for its links";
            return Err(Location::top(Field::RELAY).fault(detail).into());
        }
        Ok(movable)
    }

    /// Returns the position that the point stands for.
    pub fn move_to(&mut self, point: Point) -> Point {
        let place = self.area.position(point);
        self.conversion.move_relay(place, &mut self.problem);
        place
    }

    /// Gives the problem its warnings at the present place.
    pub fn review(&mut self) -> Result<(), Error> {
        self.conversion.review(self.role, &mut self.problem)
    }
}
