//! Mixes the passes' choices for the most value within both limits, by the simplex method.
//!
//! The programme has three rows: the shares sum to 1, and so do the mixture's parts of the band and of the
//! budget. Its duals are the prices of the next pass. To keep those within a box, either limit may be sold
//! at the box's lower price, and bought at its upper one. Rounding here can slow the search, but no bound rests on it.

/// Reduced values below this share of the largest in the basis are rounding.
const ROUNDING: f64 = 1e-11;
const MOST_PIVOTS: usize = 30;
/// The columns that sell and buy each limit come first.
const TRADES: usize = 4;

type Vector = [f64; 3];

#[derive(Clone, Copy, Debug)]
struct Column {
    rows: Vector,
    value: f64,
}

/// The lowest and the highest price of the whole band, and of the whole budget.
pub type PriceBox = [[f64; 2]; 2];

#[derive(Debug, Default)]
pub struct Mixture {
    columns: Vec<Column>,
    basis: [usize; 3],
    /// How much of each column of the basis is taken.
    amounts: Vector,
}

impl Mixture {
    pub fn clear(&mut self) {
        let trades = [[0.0, 1.0, 0.0], [0.0, -1.0, 0.0], [0.0, 0.0, 1.0], [0.0, 0.0, -1.0]];
        self.columns.clear();
        self.columns.extend(trades.map(|rows| Column { rows, value: 0.0 }));
    }

    /// Adds a choice that takes these shares of the band and of the budget.
    pub fn add(&mut self, [band, budget]: [f64; 2], value: f64) {
        if self.columns.len() == TRADES {
            self.basis = [TRADES, usize::from(band > 1.0), 2 + usize::from(budget > 1.0)];
        }
        self.columns.push(Column { rows: [1.0, band, budget], value });
    }

    /// Finds the best mixture from the last one, and returns the prices of the whole band and budget.
    pub fn solve(&mut self, limits: PriceBox) -> [f64; 2] {
        for (trades, [low, high]) in self.columns.chunks_mut(2).zip(limits) {
            trades[0].value = low;
            trades[1].value = -high;
        }
        let mut pivots = 0;
        loop {
            let inverse = invert(self.basis.map(|index| self.columns[index].rows));
            let values = self.basis.map(|index| self.columns[index].value);
            let duals = [0, 1, 2].map(|row| dot(values, inverse.map(|of_column| of_column[row])));
            self.amounts = inverse.map(|of_column| dot(of_column, [1.0; 3]).max(0.0));
            let least_gain =
                ROUNDING * values.into_iter().chain(duals).map(f64::abs).fold(0.0, f64::max);
            pivots += 1;
            if let Some(entering) =
                self.most_gainful(duals, least_gain).filter(|_| pivots <= MOST_PIVOTS)
                && let Some(leaving) =
                    self.first_to_run_out(inverse.map(|row| dot(row, self.columns[entering].rows)))
            {
                self.basis[leaving] = entering;
            } else {
                return [0, 1]
                    .map(|limit| duals[limit + 1].max(limits[limit][0]).min(limits[limit][1]));
            }
        }
    }

    fn most_gainful(&self, duals: Vector, mut highest: f64) -> Option<usize> {
        let mut best = None;
        for (index, column) in self.columns.iter().enumerate() {
            let gain = column.value - dot(duals, column.rows);
            if gain > highest && !self.basis.contains(&index) {
                highest = gain;
                best = Some(index);
            }
        }
        best
    }

    /// The place in the basis that empties first, where each falls at this rate.
    fn first_to_run_out(&self, falls: Vector) -> Option<usize> {
        let lasts = |&place: &usize| self.amounts[place] / falls[place];
        (0..3).filter(|&place| falls[place] > ROUNDING).min_by(|a, b| lasts(a).total_cmp(&lasts(b)))
    }

    /// The choices in the mixture, by the order in which they were added, and the share of each.
    pub fn parts(&self) -> impl Iterator<Item = (usize, f64)> + Clone {
        let taken =
            self.basis.into_iter().zip(self.amounts).filter(|&(_, amount)| amount > ROUNDING);
        taken.filter_map(|(index, share)| Some((index.checked_sub(TRADES)?, share)))
    }

    /// The mixture's value, or −∞ where it needs more than the limits.
    pub fn value(&self) -> f64 {
        let buys =
            |(index, amount): (usize, f64)| index < TRADES && index % 2 == 1 && amount > ROUNDING;
        if self.basis.into_iter().zip(self.amounts).any(buys) {
            return f64::NEG_INFINITY;
        }
        self.parts().map(|(choice, share)| share * self.columns[TRADES + choice].value).sum()
    }
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The rows of the inverse of the matrix with these columns.
fn invert([a, b, c]: [Vector; 3]) -> [Vector; 3] {
    let cross = |u: Vector, v: Vector| {
        [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]]
    };
    let per_determinant = 1.0 / dot(a, cross(b, c));
    [cross(b, c), cross(c, a), cross(a, b)].map(|row| row.map(|entry| entry * per_determinant))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mixes_a_wide_choice_with_a_loud_one_and_an_empty_one() {
        let mut mixture = Mixture::default();
        mixture.clear();
        mixture.add([4.0, 1.0], 9.0);
        assert_eq!(mixture.solve([[0.0, 5.0], [0.5, 5.0]])[0], 5.0);
        assert_eq!(mixture.value(), f64::NEG_INFINITY);
        mixture.add([1.0, 4.0], 6.0);
        mixture.add([0.0, 0.0], 0.0);
        // 4·2 + 1 = 9 and 2 + 4·1 = 6, and a fifth of each fills both limits.
        let [band, budget] = mixture.solve([[0.0, 5.0], [0.5, 5.0]]);
        assert!((band - 2.0).abs() + (budget - 1.0).abs() + (mixture.value() - 3.0).abs() < 1e-14);
    }
}
