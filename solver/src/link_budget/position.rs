//! A position, as a library caller gives it.

use crate::fields::Field;
use crate::fields::coordinates::{Coordinates, DEGREES, LENGTHS};

/// Where a source, a relay or the destination stands. All positions of a problem are of one kind.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Position {
    kind: &'static Coordinates,
    east: f64,
    north: f64,
    height: Option<f64>,
}

impl Position {
    /// On a plane, in the unit of the other lengths.
    pub fn xy(x: f64, y: f64) -> Self {
        Self { kind: &LENGTHS, east: x, north: y, height: None }
    }

    /// In degrees on WGS 84. Lengths are then metres.
    pub fn lat_lon(latitude: f64, longitude: f64) -> Self {
        Self { kind: &DEGREES, east: longitude, north: latitude, height: None }
    }

    /// The same place, this high above the ground. The 3GPP models need every height.
    pub fn height(self, height: f64) -> Self {
        Self { height: Some(height), ..self }
    }

    /// Every field of one `end`, of both kinds, with the value that this position gives it.
    #[inline]
    pub(super) fn spelled(self, end: fn(&Coordinates) -> [Field; 3]) -> [(Field, Option<f64>); 5] {
        let [east, north, up] = end(self.kind);
        let [other_east, other_north, _] =
            end(if self.kind.are_degrees { &LENGTHS } else { &DEGREES });
        [
            (east, Some(self.east)),
            (north, Some(self.north)),
            (up, self.height),
            (other_east, None),
            (other_north, None),
        ]
    }
}
