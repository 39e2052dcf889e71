//! A safeguard that makes any root search on a rising function end.

/// An interval that holds the root.
#[derive(Clone, Copy, Debug)]
pub struct Bracket {
    pub low: f64,
    pub high: f64,
    steps: u32,
}

/// After this many steps every second one halves the count of floats in the bracket, so a search
/// takes at most 128 more.
const TRUSTED_STEPS: u32 = 10;

impl Bracket {
    pub fn new(low: f64, high: f64) -> Self {
        Self { low, high, steps: 0 }
    }

    /// Records that the function is `residual` at `x`.
    #[inline]
    pub fn narrow(&mut self, x: f64, residual: f64) {
        (self.low, self.high) = if residual < 0.0 { (x, self.high) } else { (self.low, x) };
    }

    /// The next point to try: `proposal` where that is safe, and `None` once no float is left
    /// between the ends.
    #[inline]
    pub fn next(&mut self, proposal: f64) -> Option<f64> {
        self.steps += 1;
        let trusted = self.steps <= TRUSTED_STEPS;
        if self.holds(proposal) && (trusted || self.steps.is_multiple_of(2)) {
            return Some(proposal);
        }
        let middle = self.low.midpoint(self.high);
        if trusted && self.holds(middle) { Some(middle) } else { self.bisect() }
    }

    /// A proposal that rounding has put on an end, moved just inside. The root is most likely there,
    /// and halving would take 50 steps to come back to it.
    #[inline]
    pub fn nudged(&self, proposal: f64) -> f64 {
        match proposal {
            x if x <= self.low && x.next_up() >= self.low => self.low.next_up(),
            x if x >= self.high && x.next_down() <= self.high => self.high.next_down(),
            x => x,
        }
    }

    /// The float with as many floats below it as above it in the bracket.
    pub fn bisect(&self) -> Option<f64> {
        let middle = rank(self.low).midpoint(rank(self.high));
        let x = f64::from_bits(middle.unsigned_abs()).copysign(middle as f64);
        self.holds(x).then_some(x)
    }

    #[inline]
    fn holds(&self, x: f64) -> bool {
        self.low < x && x < self.high
    }
}

/// A float's place among all floats, counted from zero.
fn rank(x: f64) -> i64 {
    let place = x.abs().to_bits() as i64;
    if x < 0.0 { -place } else { place }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_any_root_whatever_is_proposed() {
        let proposals: [fn(&Bracket) -> f64; 3] = [|_| f64::NAN, |b| b.low.next_up(), |_| 0.5];
        for root in [-1e300, -3.0, 0.0, 1e-310, 7.25, 1e200] {
            for propose in proposals {
                let mut bracket = Bracket::new(f64::NEG_INFINITY, f64::INFINITY);
                let mut steps = 0;
                while let Some(x) = bracket.next(propose(&bracket)) {
                    bracket.narrow(x, x - root);
                    steps += 1;
                    assert!(steps <= TRUSTED_STEPS + 128);
                }
                assert_eq!((bracket.low, bracket.high), (root.next_down(), root));
            }
        }
    }
}
