//! Nelder and Mead's search for a peak in the unit square. It only compares scores, and it follows
//! the sharp ridges that arise where a bound starts to hold.

pub type Point = [f64; 2];

const MAX_STEPS: usize = 150;

/// The best point found near `start`, by steps that shrink from `size` to `precision`.
pub fn climb<S: PartialOrd + Copy, E>(
    start: (S, Point),
    [size, precision]: [f64; 2],
    mut score: impl FnMut(Point) -> Result<S, E>,
) -> Result<(S, Point), E> {
    let mut visit = |point: Point| {
        let point = point.map(|coordinate| coordinate.clamp(0.0, 1.0));
        Ok((score(point)?, point))
    };
    let [x, y] = start.1;
    let inwards =
        |coordinate: f64| coordinate + if coordinate + size <= 1.0 { size } else { -size };
    let mut corners = [start, visit([inwards(x), y])?, visit([x, inwards(y)])?];
    for _ in 0..MAX_STEPS {
        corners.sort_by(|a, b| b.0.partial_cmp(&a.0).unwrap_or(std::cmp::Ordering::Equal));
        let [best, middle, worst] = corners;
        let is_near = |other: Point| (0..2).all(|i| (other[i] - best.1[i]).abs() < precision);
        if is_near(middle.1) && is_near(worst.1) {
            break;
        }
        let centre = along(best.1, middle.1, 0.5);
        let reflected = visit(along(centre, worst.1, -1.0))?;
        if reflected.0 > best.0 {
            let expanded = visit(along(centre, worst.1, -2.0))?;
            corners[2] = if expanded.0 > reflected.0 { expanded } else { reflected };
        } else if reflected.0 > middle.0 {
            corners[2] = reflected;
        } else {
            let outer = if reflected.0 > worst.0 { reflected } else { worst };
            corners[2] = visit(along(centre, outer.1, 0.5))?;
            if corners[2].0 <= outer.0 {
                corners[1] = visit(centre)?;
                corners[2] = visit(along(best.1, worst.1, 0.5))?;
            }
        }
    }
    Ok(corners
        .into_iter()
        .fold(start, |best, corner| if corner.0 > best.0 { corner } else { best }))
}

fn along(from: Point, to: Point, part: f64) -> Point {
    [0, 1].map(|i| from[i] + part * (to[i] - from[i]))
}
