//! The common functions on `long double`. They compute with 113 bits and round once, so a result
//! that is a whole number comes out as one.
//!
//! An inverse function takes the `double` result and doubles its precision by a step of Newton's
//! method. Each function gives nothing outside its ordinary range, where the `double` one serves.

use rustc_apfloat::ieee::{Double, Quad};
use rustc_apfloat::{Float, FloatConvert};

use crate::machine::{Machine, Step};
use crate::value::{Extended, Value};

/// A [`Quad`] whose operators drop the status.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Wide(Quad);

pub type Unary = fn(Wide) -> Option<Wide>;
pub type Binary = fn(Wide, Wide) -> Option<Wide>;

macro_rules! operators {
    ($($trait:ident $method:ident)*) => {$(
        impl std::ops::$trait for Wide {
            type Output = Wide;
            fn $method(self, other: Wide) -> Wide {
                Wide(self.0.$method(other.0).value)
            }
        }
    )*};
}
operators!(Add add Sub sub Mul mul Div div);

fn wide(value: f64) -> Wide {
    Wide(Double::from_bits(value.to_bits().into()).convert(&mut false).value)
}

impl Wide {
    fn double(self) -> f64 {
        f64::from_bits(FloatConvert::<Double>::convert(self.0, &mut false).value.to_bits() as u64)
    }
}

pub fn apply<const N: usize>(
    machine: &mut Machine,
    arguments: [Extended; N],
    function: impl FnOnce([Wide; N]) -> Option<Wide>,
) -> Step<Option<Value>> {
    machine.charge(5000)?;
    let is_ordinary = arguments.iter().all(|it| it.is_finite());
    let result =
        is_ordinary.then(|| function(arguments.map(|it| Wide(it.convert(&mut false).value))));
    // The `double` function knows the sign of a zero, and what is invalid.
    let is_open =
        |it: &Wide| it.0.is_nan() || it.0.is_zero() && arguments.iter().any(|it| it.is_zero());
    Ok(result
        .flatten()
        .filter(|it| !is_open(it))
        .map(|it| Value::Extended(it.0.convert(&mut false).value)))
}

/// Each constant is the sum of a `double` and of what that lacks.
fn ln_2() -> Wide {
    wide(std::f64::consts::LN_2) + wide(2.319_046_813_846_299_6e-17)
}

fn half_pi() -> Wide {
    wide(std::f64::consts::FRAC_PI_2) + wide(6.123_233_995_736_766e-17)
}

/// `x` as `reduced * 2^(degree * exponent)`, with `reduced` near 1.
fn reduce(x: Wide, degree: i32) -> (Wide, i32) {
    let exponent = x.0.ilogb() / degree;
    (Wide(x.0.scalbn(-degree * exponent)), exponent)
}

pub fn sqrt(x: Wide) -> Option<Wide> {
    let (x, exponent) = reduce((x > wide(0.0)).then_some(x)?, 2);
    let root = wide(x.double().sqrt());
    Some(Wide((root + x / root).0.scalbn(exponent - 1)))
}

pub fn cbrt(x: Wide) -> Option<Wide> {
    let (x, exponent) = reduce((!x.0.is_zero()).then_some(x)?, 3);
    let root = wide(pxfm::f_cbrt(x.double()));
    Some(Wide(((root + root + x / (root * root)) / wide(3.0)).0.scalbn(exponent)))
}

pub fn hypot(x: Wide, y: Wide) -> Option<Wide> {
    sqrt(Some(x * x + y * y).filter(|it| it.0.is_normal())?)
}

/// The sums of the terms of the exponential series whose degree is 0, 1, 2 and 3 modulo 4.
fn series(x: Wide) -> [Wide; 4] {
    let (mut sums, mut term) = ([wide(0.0); 4], wide(1.0));
    for degree in 0..26_u8 {
        sums[usize::from(degree % 4)] = sums[usize::from(degree % 4)] + term;
        term = term * x / wide(f64::from(degree + 1));
    }
    sums
}

pub fn exp(x: Wide) -> Option<Wide> {
    let exponent = Some((x / ln_2()).double().round()).filter(|it| it.abs() < 20_000.0)?;
    let [a, b, c, d] = series(x - wide(exponent) * ln_2());
    Some(Wide((a + b + c + d).0.scalbn(exponent as i32)))
}

pub fn exp2(x: Wide) -> Option<Wide> {
    pow(wide(2.0), x)
}

pub fn exp10(x: Wide) -> Option<Wide> {
    pow(wide(10.0), x)
}

pub fn log(x: Wide) -> Option<Wide> {
    let (x, exponent) = reduce((x > wide(0.0)).then_some(x)?, 2);
    let guess = wide(libm::log1p((x - wide(1.0)).double()));
    Some(guess + (x / exp(guess)? - wide(1.0)) + wide(f64::from(2 * exponent)) * ln_2())
}

pub fn log2(x: Wide) -> Option<Wide> {
    Some(log(x)? / ln_2())
}

pub fn log10(x: Wide) -> Option<Wide> {
    Some(log(x)? / log(wide(10.0))?)
}

pub fn pow(x: Wide, y: Wide) -> Option<Wide> {
    let count = y.double().abs() as u32;
    if Wide(y.0.abs()) != wide(count.into()) {
        return exp(y * log(x)?);
    }
    let multiply =
        |power: Wide, bit| if count >> bit & 1 == 1 { power * power * x } else { power * power };
    let power = (0..=count.checked_ilog2()?).rev().fold(wide(1.0), multiply);
    Some(if y.0.is_negative() { wide(1.0) / power } else { power })
}

fn sin_cos(x: Wide) -> Option<(Wide, Wide)> {
    let quarters = Some((x / half_pi()).double().round()).filter(|it| it.abs() < 1e12)?;
    let [a, b, c, d] = series(x - wide(quarters) * half_pi());
    let turns = [b - d, a - c, d - b, c - a];
    let turned = |by: f64| turns[(quarters + by).rem_euclid(4.0) as usize];
    Some((turned(0.0), turned(1.0)))
}

pub fn sin(x: Wide) -> Option<Wide> {
    Some(sin_cos(x)?.0)
}

pub fn cos(x: Wide) -> Option<Wide> {
    Some(sin_cos(x)?.1)
}

pub fn tan(x: Wide) -> Option<Wide> {
    sin_cos(x).map(|(sin, cos)| sin / cos)
}

pub fn atan2(y: Wide, x: Wide) -> Option<Wide> {
    let guess = wide(pxfm::f_atan2(y.double(), x.double()));
    let (sin, cos) = sin_cos(guess)?;
    Some(guess + (y * cos - x * sin) / (x * cos + y * sin))
}

pub fn atan(x: Wide) -> Option<Wide> {
    atan2(x, wide(1.0))
}

/// The other leg of a right triangle whose hypotenuse is 1.
fn leg(x: Wide) -> Option<Wide> {
    let square = (wide(1.0) - x) * (wide(1.0) + x);
    if square.0.is_zero() { Some(square) } else { sqrt(square) }
}

pub fn asin(x: Wide) -> Option<Wide> {
    atan2(x, leg(x)?)
}

pub fn acos(x: Wide) -> Option<Wide> {
    atan2(leg(x)?, x)
}
