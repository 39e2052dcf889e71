//! The secant method for a rising function that is costly and has no derivative at hand.

use super::bracket::Bracket;

/// The longest first step. The limit doubles with each step, so a flat stretch is crossed quickly
/// and yet throws the search no farther than it has come.
const FIRST_STRIDE: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub struct Secant {
    pub bracket: Bracket,
    pub start: f64,
    /// A guess at the derivative, for the first step.
    pub slope: f64,
    /// A step below this is the last.
    pub tolerance: f64,
}

impl Secant {
    /// The root, or the end of the bracket that is nearest to it. A value of exactly 0 ends the
    /// search, which lets `function` say what is close enough.
    pub fn solve<E>(self, mut function: impl FnMut(f64) -> Result<f64, E>) -> Result<f64, E> {
        let Self { mut bracket, start, mut slope, tolerance } = self;
        let mut x = start;
        let mut stride = FIRST_STRIDE;
        let mut value = function(x)?;
        while value != 0.0 {
            bracket.narrow(x, value);
            let step = (-value / slope).clamp(-stride, stride);
            if step.abs() <= tolerance || bracket.high - bracket.low <= tolerance {
                return Ok((x + step).max(bracket.low).min(bracket.high));
            }
            let Some(next) = bracket.next(x + step) else { break };
            let next_value = function(next)?;
            slope = ((next_value - value) / (next - x)).max(f64::MIN_POSITIVE);
            x = next;
            value = next_value;
            stride *= 2.0;
        }
        Ok(x)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_smooth_roots_jumps_and_ends() {
        type Function = fn(f64) -> f64;
        let functions: [(Function, f64); 4] = [
            (|x| x.exp() - 5.0, 5f64.ln()),
            (|x| (x + 40.0).clamp(-1.0, 1.0), -40.0),
            (|x| if x < 3.25 { -1.0 } else { 1.0 }, 3.25),
            (|_| -1.0, 50.0),
        ];
        for (function, root) in functions {
            let bracket = Bracket::new(-50.0, 50.0);
            let search = Secant { bracket, start: 1.0, slope: 1.0, tolerance: 1e-11 };
            let got = search.solve(|x| Ok::<_, ()>(function(x))).unwrap();
            assert!((got - root).abs() < 1e-10, "{got} is not {root}");
        }
    }
}
