//! Elementary functions for the tables.
//!
//! `f64::sin` differs between platforms in its last bit, which can flip a rounding. These use only
//! the four operations that IEEE 754 defines exactly, and run in the compiler.

use std::f64::consts::{FRAC_PI_4, PI};

/// sin(pi x).
pub const fn sin_pi(x: f64) -> f64 {
    let angle = PI * (x - 2.0 * (x / 2.0).round());
    let (mut term, mut sum, mut power) = (angle, angle, 1.0);
    while power < 29.0 {
        term *= -angle * angle / ((power + 1.0) * (power + 2.0));
        sum += term;
        power += 2.0;
    }
    sum
}

/// cos(pi x).
pub const fn cos_pi(x: f64) -> f64 {
    sin_pi(x + 0.5)
}

/// atan(2^-shift).
pub const fn atan_of_shift(shift: u32) -> f64 {
    if shift == 0 {
        return FRAC_PI_4;
    }
    let x = 1.0 / (1_u64 << shift) as f64;
    let (mut term, mut sum, mut power) = (x, 0.0, 1.0);
    while power < 55.0 {
        sum += term / power;
        term *= -x * x;
        power += 2.0;
    }
    sum
}

/// The square root of a number between 1 and 100.
pub const fn sqrt(x: f64) -> f64 {
    let (mut root, mut rounds) = (x, 0);
    while rounds < 10 {
        root = (root + x / root) / 2.0;
        rounds += 1;
    }
    root
}

/// An array whose entry `index` is `value`: `array::from_fn` cannot run in the compiler.
macro_rules! tabulate {
    ($length:expr, |$index:ident| $value:expr) => {{
        let mut table = [0 as _; $length];
        let mut $index = 0;
        while $index < $length {
            table[$index] = $value;
            $index += 1;
        }
        table
    }};
}
pub(crate) use tabulate;
