//! The two kinds of position, and the fields of each.

use super::field::Field;
use crate::choices::Link;

/// Each end's fields are in the order east, north and up, so a longitude comes before its latitude.
#[derive(Debug, PartialEq)]
pub struct Coordinates {
    pub are_degrees: bool,
    pub source: [Field; 3],
    pub relay: [Field; 3],
    pub destination: [Field; 3],
    pub area: [Field; 2],
}

pub const LENGTHS: Coordinates = Coordinates {
    are_degrees: false,
    source: [Field::X, Field::Y, Field::Z],
    relay: [Field::RELAY_X, Field::RELAY_Y, Field::RELAY_Z],
    destination: [Field::DESTINATION_X, Field::DESTINATION_Y, Field::DESTINATION_Z],
    area: [Field::AREA_X, Field::AREA_Y],
};

pub const DEGREES: Coordinates = Coordinates {
    are_degrees: true,
    source: [Field::LON, Field::LAT, Field::Z],
    relay: [Field::RELAY_LON, Field::RELAY_LAT, Field::RELAY_Z],
    destination: [Field::DESTINATION_LON, Field::DESTINATION_LAT, Field::DESTINATION_Z],
    area: [Field::AREA_LON, Field::AREA_LAT],
};

pub const BOTH: [&Coordinates; 2] = [&LENGTHS, &DEGREES];

impl Coordinates {
    /// The sender's and the receiver's.
    #[inline]
    pub fn ends(&self, link: Link) -> [[Field; 3]; 2] {
        match link {
            Link::SourceRelay => [self.source, self.relay],
            Link::SourceDestination => [self.source, self.destination],
            Link::RelayDestination => [self.relay, self.destination],
        }
    }

    /// The fields that only this kind has, which is all but the heights.
    #[inline]
    pub fn on_ground(&self) -> [Field; 8] {
        let Self { source, relay, destination, area, .. } = self;
        [source[0], source[1], relay[0], relay[1], destination[0], destination[1], area[0], area[1]]
    }
}

/// The field of the request that a coordinate stands for where a relay gives it as its own.
pub fn of_relay(coordinate: Field) -> Option<Field> {
    BOTH.iter()
        .find_map(|kind| Some(kind.relay[kind.source.iter().position(|&axis| axis == coordinate)?]))
}
