//! The numbers that a field may take.

use crate::text::short;

#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub low: f64,
    pub high: f64,
    /// Whether 0 is valid although it is below `low`.
    pub zero: bool,
    /// Whether infinity is valid although it is above `high`.
    pub infinite: bool,
    pub whole: bool,
}

// No radio comes near these ends. They keep every product of a few inputs inside an `f64`.
pub const POSITIVE: Range = Range::between(1e-100, 1e100);
pub const POSITIVE_OR_ZERO: Range = Range { zero: true, ..POSITIVE };
pub const DECIBELS: Range = Range::between(-1000.0, 1000.0);
pub const COORDINATE: Range = Range::between(-1e100, 1e100);
pub const LATITUDE: Range = Range::between(-90.0, 90.0);
pub const LONGITUDE: Range = Range::between(-180.0, 180.0);
pub const NOT_NEGATIVE: Range = Range::between(0.0, f64::MAX);

impl Range {
    pub const fn between(low: f64, high: f64) -> Self {
        Self { low, high, zero: false, infinite: false, whole: false }
    }

    pub const fn whole(low: f64, high: f64) -> Self {
        Self { whole: true, ..Self::between(low, high) }
    }

    /// With no upper end: infinity is valid.
    pub const fn unbounded(self) -> Self {
        Self { high: f64::INFINITY, ..self }
    }

    /// The infinity that is valid, if one is.
    pub fn infinity(self) -> Option<f64> {
        let high = if self.infinite { f64::INFINITY } else { self.high };
        [self.low, high].into_iter().find(|end| end.is_infinite())
    }

    #[inline]
    pub fn holds(self, value: f64) -> bool {
        ((self.low <= value) & (value <= self.high)
            | self.zero & (value == 0.0)
            | self.infinite & (value == f64::INFINITY))
            & (!self.whole || (value as u64) as f64 == value)
    }

    /// Why a value outside the range is refused.
    pub fn complaint(self, value: f64) -> String {
        let rule = match value {
            _ if !value.is_finite() => "a finite number".to_owned(),
            _ if self.whole => format!("a whole number from {} to {}", self.low, short(self.high)),
            _ if value > self.high => format!("at most {}", short(self.high)),
            ..=0.0 if self.zero || self.low == 0.0 => "0 or more".to_owned(),
            ..=0.0 if self.low > 0.0 => "above 0".to_owned(),
            _ => format!("at least {}", short(self.low)),
        };
        format!("must be {rule}, got {}", short(value))
    }
}
