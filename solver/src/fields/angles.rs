//! Latitudes and longitudes as maps and GPS receivers print them.

use super::field::Field;

const MARKS: &str = "°º'′’\"″”: ";

/// The decimal degrees of a text such as `46.95N`, `W 7.3°` or `46°57'00"N`.
/// Its hemisphere must be one that `field` has.
pub fn decimal_degrees(text: &str, field: Field) -> Option<f64> {
    let hemispheres = match field.key() {
        "lat" => [('N', 1.0), ('S', -1.0)],
        _ => [('E', 1.0), ('W', -1.0)],
    };
    let text = text.to_uppercase();
    let without = |&(letter, sign): &(char, f64)| {
        Some((text.strip_suffix(letter).or(text.strip_prefix(letter))?, sign))
    };
    let negative = text.strip_prefix('-').map(|rest| (rest, -1.0));
    let (unsigned, sign) =
        hemispheres.iter().find_map(without).or(negative).unwrap_or((&text, 1.0));
    let parts = unsigned.split(|c| MARKS.contains(c)).filter(|part| !part.is_empty());
    let parts: Vec<f64> = parts.map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let (&degrees, sixtieths) = parts.split_first()?;
    let is_sound = (0.0..=180.0).contains(&degrees)
        && sixtieths.len() <= 2
        && parts.iter().rev().skip(1).all(|part| part.fract() == 0.0)
        && sixtieths.iter().all(|part| (0.0..60.0).contains(part));
    let fraction = sixtieths.iter().rev().fold(0.0, |finer, part| (part + finer) / 60.0);
    is_sound.then_some(sign * (degrees + fraction))
}
