//! Finds room for labels, so that none hides a marker or another label.

pub type Pixel = (i32, i32);

/// A label's height, and the gap that it keeps from its marker, in pixels.
pub const HEIGHT: i32 = 14;
const GAP: i32 = 2;

#[derive(Clone, Copy)]
pub struct Patch {
    pub centre: Pixel,
    /// Half its width and half its height.
    pub half: Pixel,
}

impl Patch {
    pub fn corners(self) -> [Pixel; 2] {
        [-1, 1].map(|side| (self.centre.0 + side * self.half.0, self.centre.1 + side * self.half.1))
    }

    /// How far apart the two centres are along each axis.
    fn apart(self, other: Self) -> Pixel {
        ((self.centre.0 - other.centre.0).abs(), (self.centre.1 - other.centre.1).abs())
    }

    fn overlaps(self, other: Self) -> bool {
        let (across, up) = self.apart(other);
        across < self.half.0 + other.half.0 && up < self.half.1 + other.half.1
    }

    fn holds(self, other: Self) -> bool {
        let (across, up) = self.apart(other);
        across + other.half.0 <= self.half.0 && up + other.half.1 <= self.half.1
    }
}

/// A little more than the pixels that a label takes. Only the viewer knows its font.
pub fn width(text: &str) -> i32 {
    let of_letter = |letter: char| match letter {
        ' ' | '(' | ')' | '.' | ',' | 'i' | 'j' | 'l' | 'f' | 't' | 'r' | '-' => 5,
        'm' | 'w' | 'M' | 'W' | '@' | '%' | '\u{1100}'.. => 12,
        _ if letter.is_uppercase() => 9,
        _ => 7,
    };
    text.chars().map(of_letter).sum::<i32>() + 4
}

/// The map's area, and what is taken of it.
pub struct Room {
    bounds: Patch,
    taken: Vec<Patch>,
}

impl Room {
    pub fn new(bounds: Patch, markers: impl Iterator<Item = Patch>) -> Self {
        Self { bounds, taken: markers.collect() }
    }

    /// Takes the first free patch for `text` around a marker, `beyond` pixels further out than is usual.
    pub fn take(&mut self, marker: Patch, text: &str, beyond: i32) -> Option<Patch> {
        const SIDES: [Pixel; 8] =
            [(0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1)];
        let half = (width(text) / 2, HEIGHT / 2);
        let reach = marker.half.0 + GAP + beyond;
        let mut patches = SIDES.into_iter().map(|(across, up)| Patch {
            centre: (
                marker.centre.0 + across * (reach + half.0),
                marker.centre.1 + up * (reach + half.1),
            ),
            half,
        });
        let is_free = |&patch: &Patch| {
            self.bounds.holds(patch) && !self.taken.iter().any(|other| other.overlaps(patch))
        };
        let found = patches.find(is_free)?;
        self.taken.push(found);
        Some(found)
    }
}
