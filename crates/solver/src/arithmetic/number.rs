//! Exact rationals that stay in machine words for as long as they fit.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

/// Always in lowest terms, and `Small` whenever possible, so that `==` is equality.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Number {
    Small(i64, i64),
    Big(Box<BigRational>),
}

use Number::{Big, Small};

fn lowest_terms<T: Integer + Signed + Copy + Into<i128>>(top: T, bottom: T) -> (i128, i128) {
    let common = top.gcd(&bottom) * bottom.signum();
    ((top / common).into(), (bottom / common).into())
}

/// `BigInt::gcd` takes a round for each bit of the larger number, even if the other one is 1.
fn big_gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (small, large) = if a.bits() < b.bits() { (a, b) } else { (b, a) };
    if small.is_zero() {
        return large.abs();
    }
    match large % small {
        rest if rest.bits() * 2 < small.bits() => big_gcd(&rest, small),
        rest => rest.gcd(small),
    }
}

impl Number {
    pub const ZERO: Number = Small(0, 1);
    pub const ONE: Number = Small(1, 1);
    pub const MINUS_ONE: Number = Small(-1, 1);

    fn fraction(mut top: i128, mut bottom: i128) -> Number {
        if bottom != 1 {
            (top, bottom) = match (i32::try_from(top), i32::try_from(bottom)) {
                // Division of `i128`s is slow.
                (Ok(top), Ok(bottom)) => lowest_terms(i64::from(top), i64::from(bottom)),
                _ => lowest_terms(top, bottom),
            };
        }
        match (i64::try_from(top), i64::try_from(bottom)) {
            (Ok(top), Ok(bottom)) => Small(top, bottom),
            _ => Big(Box::new(BigRational::new_raw(top.into(), bottom.into()))),
        }
    }

    fn big_fraction(top: BigInt, bottom: BigInt) -> Number {
        let common = big_gcd(&top, &bottom) * bottom.signum();
        Number::from_big(BigRational::new_raw(top / &common, bottom / common))
    }

    fn from_big(value: BigRational) -> Number {
        match (value.numer().to_i64(), value.denom().to_i64()) {
            (Some(top), Some(bottom)) => Small(top, bottom),
            _ => Big(Box::new(value)),
        }
    }

    fn to_big(&self) -> BigRational {
        match self {
            &Small(top, bottom) => BigRational::new_raw(top.into(), bottom.into()),
            Big(value) => (**value).clone(),
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0, _))
    }

    pub fn is_positive(&self) -> bool {
        *self > Number::ZERO
    }

    pub fn is_integer(&self) -> bool {
        match self {
            Small(_, bottom) => *bottom == 1,
            Big(value) => value.is_integer(),
        }
    }

    pub fn abs(&self) -> Number {
        if self.is_positive() { self.clone() } else { -self }
    }

    pub fn floor(&self) -> Number {
        match self {
            Small(top, bottom) => Small(top.div_euclid(*bottom), 1),
            Big(value) => Number::from_big(value.floor()),
        }
    }

    pub fn numerator(&self) -> BigInt {
        self.to_big().into_raw().0
    }

    pub fn denominator(&self) -> BigInt {
        self.to_big().into_raw().1
    }

    /// The greatest common divisor of two integers.
    pub fn gcd(&self, other: &Number) -> Number {
        match (self, other) {
            (Small(a, _), Small(b, _)) => {
                Number::fraction(a.unsigned_abs().gcd(&b.unsigned_abs()).into(), 1)
            }
            _ => Number::from(&big_gcd(&self.numerator(), &other.numerator())),
        }
    }

    /// Roughly what an operation on the number costs, in units of fine work.
    pub fn weight(&self) -> u64 {
        match self {
            Small(_, 1) => 2,
            Small(..) => 5,
            Big(value) => {
                let bytes = (value.numer().bits() + value.denom().bits()) / 8;
                40 + bytes + bytes * bytes / 1024
            }
        }
    }
}

impl From<&BigInt> for Number {
    fn from(value: &BigInt) -> Number {
        match value.to_i64() {
            Some(small) => Small(small, 1),
            None => Big(Box::new(value.clone().into())),
        }
    }
}

impl From<i64> for Number {
    fn from(value: i64) -> Number {
        Small(value, 1)
    }
}

/// Products of two `i64`s, and sums of two such products with positive denominators, fit `i128`.
macro_rules! operator {
    ($name:ident, $method:ident, |$a:ident, $b:ident, $c:ident, $d:ident| $top:expr, $bottom:expr) => {
        impl $name for &Number {
            type Output = Number;

            fn $method(self, other: &Number) -> Number {
                let (&Small(a, b), &Small(c, d)) = (self, other) else {
                    let ((a, b), (c, d)) = (self.to_big().into_raw(), other.to_big().into_raw());
                    let ($a, $b, $c, $d) = (&a, &b, &c, &d);
                    return Number::big_fraction($top, $bottom);
                };
                let ($a, $b, $c, $d) = (a as i128, b as i128, c as i128, d as i128);
                Number::fraction($top, $bottom)
            }
        }
    };
}

operator!(Add, add, |a, b, c, d| a * d + c * b, b * d);
operator!(Sub, sub, |a, b, c, d| a * d - c * b, b * d);
operator!(Mul, mul, |a, b, c, d| a * c, b * d);
operator!(Div, div, |a, b, c, d| a * d, b * c);

impl Neg for &Number {
    type Output = Number;

    fn neg(self) -> Number {
        &Number::ZERO - self
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Number) -> Ordering {
        match (self, other) {
            (&Small(a, b), &Small(c, d)) => (a as i128 * d as i128).cmp(&(c as i128 * b as i128)),
            _ => self.to_big().cmp(&other.to_big()),
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Number) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_big_rationals_at_the_edge_of_a_word() {
        let edges = [i64::MIN, i64::MIN + 1, -3, -1, 1, 2, i64::MAX - 1, i64::MAX];
        let numbers: Vec<Number> = (edges.iter())
            .flat_map(|&top| edges.map(|bottom| &Number::from(top) / &Number::from(bottom)))
            .collect();
        for a in &numbers {
            assert_eq!(a.floor(), Number::from_big(a.to_big().floor()));
            for b in &numbers {
                assert_eq!(a + b, Number::from_big(a.to_big() + b.to_big()));
                assert_eq!(a - b, Number::from_big(a.to_big() - b.to_big()));
                assert_eq!(a * b, Number::from_big(a.to_big() * b.to_big()));
                assert_eq!(a / b, Number::from_big(a.to_big() / b.to_big()));
                assert_eq!(a.cmp(b), a.to_big().cmp(&b.to_big()));
            }
        }
    }
}
