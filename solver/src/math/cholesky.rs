//! A small symmetric, positive definite system of equations.

/// Solves `matrix · x = vector` in place. It reads the lower triangle, row by row, and overwrites it.
/// A pivot that rounding has left too small is raised, which only shortens that part of `x`.
pub fn solve(matrix: &mut [f64], vector: &mut [f64]) {
    let size = vector.len();
    for row in 0..size {
        for column in 0..=row {
            let entry = matrix[row * size + column];
            let rest = entry
                - (0..column)
                    .map(|k| matrix[row * size + k] * matrix[column * size + k])
                    .sum::<f64>();
            matrix[row * size + column] = if column < row {
                rest / matrix[column * size + column]
            } else {
                rest.max(1e-14 * entry).max(f64::MIN_POSITIVE).sqrt()
            };
        }
        let known: f64 = (0..row).map(|k| matrix[row * size + k] * vector[k]).sum();
        vector[row] = (vector[row] - known) / matrix[row * size + row];
    }
    for row in (0..size).rev() {
        let known: f64 = (row + 1..size).map(|k| matrix[k * size + row] * vector[k]).sum();
        vector[row] = (vector[row] - known) / matrix[row * size + row];
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn solves_a_system_of_three() {
        let mut matrix = [4.0, 0.0, 0.0, 2.0, 5.0, 0.0, -2.0, 1.0, 6.0];
        let mut vector = [-6.0, -5.0, 14.0];
        super::solve(&mut matrix, &mut vector);
        assert!(
            vector.iter().zip([1.0, -2.0, 3.0]).all(|(got, want)| (got - want).abs() < 1e-14),
            "{vector:?}"
        );
    }
}
