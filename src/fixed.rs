//! Integer sine and logarithm. Tables made from them are the same on every host, which a host's
//! maths library does not promise.

pub const FRACTION_BITS: u32 = 30;
pub const ONE: i64 = 1 << FRACTION_BITS;
const PI: i64 = 3_373_259_426;

/// The sine of π × `numerator` / `denominator`.
pub fn sin_pi(numerator: i64, denominator: i64) -> i64 {
    let in_turn = numerator.rem_euclid(2 * denominator);
    let in_half = in_turn % denominator;
    let angle = PI * in_half.min(denominator - in_half) / denominator;
    let square = (angle * angle) >> FRACTION_BITS;
    let mut sum = angle;
    let mut term = angle;
    for n in 1..8 {
        term = -((term * square) >> FRACTION_BITS) / (2 * n * (2 * n + 1));
        sum += term;
    }
    if in_turn < denominator { sum } else { -sum }
}

pub fn cos_pi(numerator: i64, denominator: i64) -> i64 {
    sin_pi(2 * numerator + denominator, 2 * denominator)
}

/// The binary logarithm of a positive value: each squaring gives one more bit.
pub fn log2(value: i64) -> i64 {
    let top_bit = value.ilog2();
    let mut mantissa = ((i128::from(value) << FRACTION_BITS) >> top_bit) as i64;
    let mut result = (i64::from(top_bit) - i64::from(FRACTION_BITS)) * ONE;
    for bit in (0..FRACTION_BITS).rev() {
        mantissa = (mantissa * mantissa) >> FRACTION_BITS;
        if mantissa >= 2 * ONE {
            mantissa >>= 1;
            result += 1 << bit;
        }
    }
    result
}
