//! A phase that is known at even steps of time.

use num_complex::Complex64;

/// The phase of `points` as a function of time: unwrapped, joined by straight lines, and level
/// beyond the ends.
pub fn unbroken(points: Vec<Complex64>, first_s: f64, step_s: f64) -> impl Fn(f64) -> f64 {
    let unwrap = |phase: &mut f64, point: Complex64| {
        *phase += (point * Complex64::cis(-*phase)).arg();
        Some(*phase)
    };
    let phases: Vec<_> = points.into_iter().scan(0.0, unwrap).collect();
    move |time_s| {
        let place = ((time_s - first_s) / step_s).max(0.0);
        match phases.get(place as usize..) {
            Some([before, after, ..]) => before + (after - before) * place.fract(),
            _ => phases.last().copied().unwrap_or(0.0),
        }
    }
}
