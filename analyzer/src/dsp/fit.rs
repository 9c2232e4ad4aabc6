//! Least squares, with the uncertainty that the scatter implies.

use super::mean;
use crate::estimate::Estimate;

/// Residuals are also averaged in this many groups, to see errors that neighbours share.
const GROUPS: usize = 12;

/// A linear least-squares fit. If the columns do not settle it, its numbers are not finite.
pub struct Fit {
    pub coefficients: Vec<f64>,
    pub residuals: Vec<f64>,
    /// The variance of each coefficient for unit noise.
    gains: Vec<f64>,
}

impl Fit {
    pub fn new(columns: &[Vec<f64>], values: &[f64]) -> Self {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let row = |a: &Vec<f64>| columns.iter().map(|b| dot(a, b)).collect();
        let inverse = invert(columns.iter().map(row).collect());
        let projections: Vec<_> = columns.iter().map(|column| dot(column, values)).collect();
        let coefficients: Vec<_> = inverse.iter().map(|row| dot(row, &projections)).collect();
        let mut residuals = values.to_vec();
        for (column, coefficient) in columns.iter().zip(&coefficients) {
            for (residual, term) in residuals.iter_mut().zip(column) {
                *residual -= coefficient * term;
            }
        }
        let gains = inverse.iter().enumerate().map(|(n, row)| row[n]).collect();
        Self {
            coefficients,
            residuals,
            gains,
        }
    }

    /// Coefficient `n` belongs to `x` to the power `n`.
    pub fn polynomial(x: &[f64], values: &[f64], degree: i32) -> Self {
        Self::new(&Self::powers(x, degree), values)
    }

    /// The mean of some values.
    pub fn average(values: &[f64]) -> Estimate {
        Self::new(&[vec![1.0; values.len()]], values).estimate(0)
    }

    /// The columns of a polynomial.
    pub fn powers(x: &[f64], degree: i32) -> Vec<Vec<f64>> {
        (0..=degree)
            .map(|power| x.iter().map(|x| x.powi(power)).collect())
            .collect()
    }

    pub fn estimate(&self, coefficient: usize) -> Estimate {
        self.estimate_in(coefficient, 0.0)
    }

    /// As [`estimate`](Self::estimate), where each value is known to have at least this variance.
    pub fn estimate_in(&self, coefficient: usize, variance: f64) -> Estimate {
        let variance = self.variance().max(variance);
        Estimate::normal(
            self.coefficients[coefficient],
            (variance * self.gains[coefficient]).sqrt(),
        )
    }

    /// The variance of one value, raised if neighbouring residuals go together.
    pub fn variance(&self) -> f64 {
        let grouped = |size: usize| {
            let groups = self.residuals.chunks_exact(size);
            let count = groups.len() as f64;
            let power = mean(groups.map(|group| group.iter().sum::<f64>().powi(2))) / size as f64;
            power * count / (count - self.coefficients.len() as f64).max(1.0)
        };
        grouped(1).max(grouped((self.residuals.len() / GROUPS).max(1)))
    }
}

/// Gauss-Jordan elimination in place. A positive definite matrix needs no pivoting.
fn invert(mut matrix: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    for pivot in 0..matrix.len() {
        let mut pivot_row = std::mem::take(&mut matrix[pivot]);
        let scale = std::mem::replace(&mut pivot_row[pivot], 1.0);
        pivot_row.iter_mut().for_each(|value| *value /= scale);
        for row in matrix.iter_mut().filter(|row| !row.is_empty()) {
            let factor = std::mem::take(&mut row[pivot]);
            for (value, term) in row.iter_mut().zip(&pivot_row) {
                *value -= factor * term;
            }
        }
        matrix[pivot] = pivot_row;
    }
    matrix
}

/// Replaces each value with that of a parabola through it and `reach` values on either side.
pub fn smooth(values: &[f64], reach: usize) -> Vec<f64> {
    let width = (2 * reach + 1).min(values.len());
    if width < 4 {
        return values.to_vec();
    }
    // Orthogonal polynomials make the fit three projections.
    let line: Vec<_> = (0..width)
        .map(|n| n as f64 - (width - 1) as f64 / 2.0)
        .collect();
    let spread = mean(line.iter().map(|x| x * x));
    let bow = line.iter().map(|x| x * x - spread).collect();
    let shapes = [vec![1.0; width], line, bow].map(|shape: Vec<f64>| {
        let norm = shape.iter().map(|x| x * x).sum::<f64>().sqrt();
        shape.iter().map(|x| x / norm).collect::<Vec<_>>()
    });
    (0..values.len())
        .map(|index| {
            let first = index.saturating_sub(reach).min(values.len() - width);
            let part = |shape: &Vec<f64>| {
                let amount: f64 = shape.iter().zip(&values[first..]).map(|(a, b)| a * b).sum();
                amount * shape[index - first]
            };
            shapes.iter().map(part).sum()
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parabola_is_recovered_and_survives_smoothing() {
        let x: Vec<_> = (0..40).map(|n| f64::from(n) / 10.0).collect();
        let y: Vec<_> = x.iter().map(|x| 2.0 - 3.0 * x + 0.5 * x * x).collect();
        let fit = Fit::polynomial(&x, &y, 2);
        for (found, expected) in fit.coefficients.iter().zip([2.0, -3.0, 0.5]) {
            assert!((found - expected).abs() < 1e-9);
        }
        for (found, expected) in smooth(&y, 5).iter().zip(&y) {
            assert!((found - expected).abs() < 1e-9);
        }
    }
}
