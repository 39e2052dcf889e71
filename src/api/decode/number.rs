//! Reads a JSON number, correctly rounded.
//!
//! Nearly every number in a body is a plain decimal of at most 19 digits, `digits / 10^places`. For those,
//! `digits` is multiplied by a reciprocal that was rounded down, which brackets the true value between two
//! integers of over 60 bits. If both round to one float, then so does the true value. That decides all but
//! about 1 in 200, with no branch on the digits' value. The rest, and all other forms, go to `lexical`.

use lexical_parse_float::{FromLexicalWithOptions, Options, format};

/// As many as always fit in a `u64`.
const MOST_DIGITS: usize = 19;
const POWERS_OF_TEN: [u64; 9] =
    [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
/// By the places after the point.
const RECIPROCALS: [Reciprocal; MOST_DIGITS] = reciprocals();

/// `2^shift / 10^places`, rounded down to between 2^61 and 2^62.
#[derive(Clone, Copy)]
struct Reciprocal {
    factor: u64,
    shift: u32,
}

/// The finite number that `bytes` start with, and its length.
#[inline(always)]
pub fn read(bytes: &[u8]) -> Option<(f64, usize)> {
    plain_decimal(bytes).or_else(|| any_form(bytes))
}

#[inline(never)]
fn any_form(bytes: &[u8]) -> Option<(f64, usize)> {
    const OPTIONS: Options = Options::new();
    let parsed = f64::from_lexical_partial_with_options::<{ format::JSON }>(bytes, &OPTIONS);
    parsed.ok().filter(|(number, _)| number.is_finite())
}

/// `None` wherever it is not sure, which includes every fault and the body's last few bytes.
#[inline(always)]
fn plain_decimal(bytes: &[u8]) -> Option<(f64, usize)> {
    let is_negative = *bytes.first()? == b'-';
    let start = usize::from(is_negative);
    let mut at = start;
    let mut digits = 0u64;
    while let digit @ b'0'..=b'9' = *bytes.get(at)? {
        digits = digits.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
        at += 1;
    }
    let before_point = at - start;
    if before_point == 0 || (before_point > 1 && bytes[start] == b'0') {
        return None;
    }

    let mut places = 0;
    if bytes[at] == b'.' {
        at += 1;
        loop {
            let (value, count) = leading_digits(*bytes.get(at..)?.first_chunk()?);
            digits = digits.wrapping_mul(POWERS_OF_TEN[count]).wrapping_add(value);
            places += count;
            // A constant step lets the processor load the next bytes before it has the count.
            if count < 8 {
                at += count;
                break;
            }
            at += 8;
        }
        if places == 0 {
            return None;
        }
    }
    if before_point + places > MOST_DIGITS || matches!(bytes[at], b'e' | b'E') {
        return None;
    }
    let magnitude = divide(digits, RECIPROCALS[places])?;
    Some((if is_negative { -magnitude } else { magnitude }, at))
}

/// The value and the count of the digits that these bytes start with. All eight are worked on at once.
#[inline(always)]
fn leading_digits(bytes: [u8; 8]) -> (u64, usize) {
    const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
    let values = u64::from_le_bytes(bytes) ^ (EACH_BYTE * u64::from(b'0'));
    // Adding 118 sets the top bit of a byte above 9. A carry can only spoil the bytes after that one.
    let not_digits = (values.wrapping_add(EACH_BYTE * 118) | values) & (EACH_BYTE * 0x80);
    let count = not_digits.trailing_zeros() / 8;
    // This drops what follows the digits, and puts zeros before them.
    let ones = values.unbounded_shl(64 - 8 * count);
    // Each step adds a multiple of every other number to its neighbour.
    let pairs = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    let value = fours.wrapping_mul(10_000 << 32 | 1) >> 32;
    (value, count as usize)
}

/// `None` if the quotient is too near the middle between two floats.
#[inline(always)]
fn divide(digits: u64, Reciprocal { factor, shift }: Reciprocal) -> Option<f64> {
    if digits == 0 {
        return Some(0.0);
    }
    let zeros = digits.leading_zeros();
    let product = u128::from(digits << zeros) * u128::from(factor);
    // The rounding of the factor loses less than 1 of this, and so does the dropping of the low half.
    let low = (product >> 64) as i64;
    let high = low + 2;
    let exponent = u64::from(1023 + 64 - zeros - shift);
    let power_of_two = f64::from_bits(exponent << 52);
    (low as f64 == high as f64).then_some(low as f64 * power_of_two)
}

const fn reciprocals() -> [Reciprocal; MOST_DIGITS] {
    let mut table = [Reciprocal { factor: 0, shift: 0 }; MOST_DIGITS];
    let mut places = 0;
    while places < MOST_DIGITS {
        let divisor = 10u128.pow(places as u32);
        let shift = 62 + divisor.ilog2();
        table[places] = Reciprocal { factor: ((1 << shift) / divisor) as u64, shift };
        places += 1;
    }
    table
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    /// Enough to keep a number away from the body's end.
    const REST: &str = ", 1234567]";

    /// Returns whether the short way decided it.
    fn assert_as_the_standard_library(text: &str) -> bool {
        let body = format!("{text}{REST}");
        let (number, length) = read(body.as_bytes()).unwrap();
        assert_eq!(number.to_bits(), text.parse::<f64>().unwrap().to_bits(), "{text}");
        assert_eq!(length, text.len(), "{text}");
        plain_decimal(body.as_bytes()).is_some()
    }

    fn with_point(digits: u64, places: usize) -> String {
        let padded = format!("{digits:0width$}", width = places + 1);
        let (whole, fraction) = padded.split_at(padded.len() - places);
        if places == 0 { whole.to_owned() } else { format!("{whole}.{fraction}") }
    }

    #[test]
    fn rounds_the_hard_cases_as_the_standard_library_does() {
        let halfway = "1.00000000000000011102230246251565404236316680908203125";
        let above = format!("{halfway}1");
        let ties = ["9007199254740993", "9007199254740995", "4503599627370496.5", halfway, &above];
        let extremes = ["9999999999999999999", "18446744073709551616", "0.000000000000000001"];
        let others = ["-0", "-0.0", "0", "1.5E3", "2.2250738585072011e-308", "1e-400"];
        for text in [&ties[..], &extremes, &others].concat() {
            assert_as_the_standard_library(text);
        }
        assert_eq!(read(b"1e999"), None);
    }

    #[test]
    fn rounds_decimals_of_every_length_likewise_and_mostly_the_short_way() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
        let mut decided = 0;
        for _ in 0..100_000 {
            let length = rng.random_range(1..=19);
            let digits = rng.random_range(0..10u64.pow(length));
            let sign = if rng.random() { "-" } else { "" };
            let text = format!("{sign}{}", with_point(digits, rng.random_range(0..19)));
            decided += u32::from(assert_as_the_standard_library(&text));
        }
        assert!(decided > 99_000, "{decided}");
    }

    #[test]
    fn rounds_likewise_beside_the_middle_between_two_floats() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        for _ in 0..20_000 {
            let places = rng.random_range(0..19);
            // An odd number of 54 bits, times any power of two, is such a middle.
            let middle = rng.random_range(1u128 << 53..1 << 54) | 1;
            let scaled = (middle * 10u128.pow(places)) << 10;
            let digits = (scaled >> (scaled.ilog2() - 62)) as u64;
            for near in digits - 2..=digits + 2 {
                assert_as_the_standard_library(&with_point(near, places as usize));
            }
        }
    }

    #[test]
    fn whatever_byte_stands_in_a_number_the_short_way_agrees_with_lexical() {
        for text in ["-10.12345678901234567", "0.5", "7"] {
            for at in 0..=text.len() {
                for byte in 0..=u8::MAX {
                    let mut body = format!("{text}{REST}").into_bytes();
                    body[at] = byte;
                    if let Some(number) = plain_decimal(&body) {
                        assert_eq!(Some(number), any_form(&body), "{body:?}");
                    }
                }
            }
        }
    }
}
