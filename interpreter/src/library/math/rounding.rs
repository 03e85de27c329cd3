//! The functions of `math.h` whose results are exact in every type: rounding, signs and scaling.

use rustc_apfloat::{Float, Round};

use super::{Form, finish, in_form};
use crate::machine::{Machine, Step};
use crate::memory::Pointer;
use crate::value::{Extended, Value};

functions! { machine<FORM: Form>;
    "fabs"(x: Value) => match in_form(FORM, x) {
        Value::Extended(x) => Value::Extended(x.abs()),
        x => Value::Double(x.as_f64().abs()),
    },
    "floor"(x: Value) => round(FORM, x, Round::TowardNegative),
    "ceil"(x: Value) => round(FORM, x, Round::TowardPositive),
    "trunc"(x: Value) => round(FORM, x, Round::TowardZero),
    "round"(x: Value) => round(FORM, x, Round::NearestTiesToAway),
    "rint" | "nearbyint"(x: Value) => round(FORM, x, Round::NearestTiesToEven),
    "lround" | "llround"(x: Value) => long(round(FORM, x, Round::NearestTiesToAway)),
    "lrint" | "llrint"(x: Value) => long(round(FORM, x, Round::NearestTiesToEven)),
    "modf"(x: Value, to: Pointer) => {
        let whole = in_form(FORM, round(FORM, x, Round::TowardZero));
        machine.store(to, whole)?;
        exact(machine, FORM, [x, whole], |[x, whole]| {
            if x == whole { Extended::ZERO.copy_sign(x) } else { (x - whole).value }
        })?
    },

    "fmin"(x: Value, y: Value) => choose(FORM, x, y, f64::le, Extended::min),
    "fmax"(x: Value, y: Value) => choose(FORM, x, y, f64::ge, Extended::max),
    "fdim"(x: Value, y: Value) => {
        exact(machine, FORM, [x, y], |[x, y]| if x <= y { Extended::ZERO } else { (x - y).value })?
    },
    "copysign"(x: Value, y: Extended) => in_form(FORM, x).as_extended().copy_sign(y),
    "fmod"(x: Value, y: Value) => {
        remainder(machine, FORM, [x, y], libm::fmod, |x, y| x.c_fmod(y).value)?
    },
    "remainder"(x: Value, y: Value) => {
        remainder(machine, FORM, [x, y], libm::remainder, |x, y| x.ieee_rem(y).value)?
    },
    "fma"(x: Value, y: Value, z: Value) => match [x, y, z].map(|it| in_form(FORM, it)) {
        [Value::Single(x), Value::Single(y), Value::Single(z)] => {
            Value::Single(libm::fmaf(x, y, z))
        }
        [Value::Double(x), Value::Double(y), Value::Double(z)] => Value::Double(libm::fma(x, y, z)),
        all => exact(machine, FORM, all, |[x, y, z]| x.mul_add(y, z).value)?,
    },
    "nextafter"(x: Value, y: Value) => match [x, y].map(|it| in_form(FORM, it)) {
        [Value::Single(x), Value::Single(y)] => Value::Single(libm::nextafterf(x, y)),
        [Value::Double(x), Value::Double(y)] => Value::Double(libm::nextafter(x, y)),
        both => exact(machine, FORM, both, |[x, y]| match x.partial_cmp(&y) {
            Some(std::cmp::Ordering::Less) => x.next_up().value,
            Some(std::cmp::Ordering::Greater) => x.next_down().value,
            _ => if x.is_nan() { x } else { y },
        })?,
    },

    "ldexp" | "scalbn"(x: Value, exponent: i32) => {
        exact(machine, FORM, [x], |[x]| x.scalbn(exponent))?
    },
    "frexp"(x: Value, to: Pointer) => {
        let (x, mut exponent) = (in_form(FORM, x).as_extended(), 0);
        let fraction = x.frexp(&mut exponent);
        machine.store(to, Value::int(if x.is_finite() { exponent } else { 0 }))?;
        fraction
    },
    "ilogb"(x: Value) => match in_form(FORM, x).as_extended() {
        x if x.is_finite_non_zero() => x.ilogb(),
        x => if x.is_infinite() { i32::MAX } else { i32::MIN },
    },
    "logb"(x: Value) => exact(machine, FORM, [x], |[x]| match x {
        _ if x.is_finite_non_zero() => Extended::from_i128(x.ilogb().into()).value,
        _ => if x.is_zero() { -Extended::INFINITY } else { x.abs() },
    })?,

    "nan"() => f64::NAN,
    "isnan" | "__isnan"(x: Extended) => x.is_nan(),
    "isinf" | "__isinf"(x: Extended) => {
        i32::from(x.is_infinite()) * if x.is_negative() { -1 } else { 1 }
    },
    "finite" | "__finite"(x: Extended) => x.is_finite(),
}

fn round(form: Form, x: Value, direction: Round) -> Value {
    let double = match direction {
        Round::TowardNegative => f64::floor,
        Round::TowardPositive => f64::ceil,
        Round::TowardZero => f64::trunc,
        Round::NearestTiesToAway => f64::round,
        Round::NearestTiesToEven => f64::round_ties_even,
    };
    match in_form(form, x) {
        Value::Extended(x) => Value::Extended(x.round_to_integral(direction).value),
        x => Value::Double(double(x.as_f64())),
    }
}

/// A whole number that does not fit gives the lowest `long`, as on x86-64.
fn long(whole: Value) -> i64 {
    whole.whole().and_then(|it| it.try_into().ok()).unwrap_or(i64::MIN)
}

/// A NaN is never chosen over a number.
fn choose(
    form: Form,
    x: Value,
    y: Value,
    is_first: fn(&f64, &f64) -> bool,
    wide: fn(Extended, Extended) -> Extended,
) -> Value {
    match (in_form(form, x), in_form(form, y)) {
        (Value::Extended(x), Value::Extended(y)) => Value::Extended(wide(x, y)),
        (x, y) if is_first(&x.as_f64(), &y.as_f64()) || y.as_f64().is_nan() => x,
        (_, y) => y,
    }
}

/// Computes in `long double`, which holds every value of the other types.
fn exact<const N: usize>(
    machine: &mut Machine,
    form: Form,
    arguments: [Value; N],
    function: impl FnOnce([Extended; N]) -> Extended,
) -> Step<Value> {
    machine.charge(150)?;
    let arguments = arguments.map(|it| in_form(form, it));
    let result = Value::Extended(function(arguments.map(Value::as_extended)));
    finish(machine, form, &arguments, result, -f64::NAN)
}

fn remainder(
    machine: &mut Machine,
    form: Form,
    arguments: [Value; 2],
    double: fn(f64, f64) -> f64,
    wide: fn(Extended, Extended) -> Extended,
) -> Step<Value> {
    let [x, y] = arguments.map(|it| in_form(form, it));
    if let (Value::Extended(wide_x), Value::Extended(wide_y)) = (x, y) {
        // It subtracts once for each bit of the quotient.
        let bits = i64::from(wide_x.ilogb()) - i64::from(wide_y.ilogb());
        machine.charge(if (0..1 << 16).contains(&bits) { 100 * bits as u64 } else { 0 })?;
        return exact(machine, form, [x, y], |[x, y]| wide(x, y));
    }
    machine.charge(50)?;
    finish(machine, form, &[x, y], Value::Double(double(x.as_f64(), y.as_f64())), -f64::NAN)
}
