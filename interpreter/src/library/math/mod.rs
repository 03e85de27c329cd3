//! `math.h`, with the same results on every host.
//!
//! glibc's common functions are correctly rounded for nearly all arguments, so those of `pxfm`,
//! which always are, agree with them far more often than `libm`'s. A `float` function rounds the
//! result of the `double` one.

mod extended;
mod rounding;

use faultline_ir::FloatType;

use super::Function;
use super::errno::Errno;
use crate::machine::{Machine, Step};
use crate::value::{Scalar, Value};

/// The type that a function computes in, as a parameter of its table.
type Form = usize;
const FORMS: [(&str, FloatType); 3] =
    [("", FloatType::Double), ("f", FloatType::Single), ("l", FloatType::Extended)];

fn in_form(form: Form, value: Value) -> Value {
    value.convert(Scalar::Float(FORMS[form].1))
}

pub(super) fn function(name: &str) -> Option<Function> {
    fn of_form<const FORM: Form>(name: &str) -> Option<Function> {
        let name = name.strip_suffix(FORMS[FORM].0)?;
        rounding::function::<FORM>(name).or_else(|| inexact::function::<FORM>(name))
    }
    of_form::<0>(name).or_else(|| of_form::<1>(name)).or_else(|| of_form::<2>(name))
}

mod inexact {
    use super::extended as wide;
    use super::{Form, binary, unary};
    use crate::value::Value;

    /// What x86-64 makes of an invalid operation. A few of glibc's functions return `NAN` instead.
    const INVALID: f64 = -f64::NAN;
    const NAN: f64 = f64::NAN;

    functions! { machine<FORM: Form>;
        "sqrt"(x: Value) => unary(machine, FORM, x, f64::sqrt, Some(wide::sqrt), INVALID)?,
        "cbrt"(x: Value) => unary(machine, FORM, x, pxfm::f_cbrt, Some(wide::cbrt), INVALID)?,
        "hypot"(x: Value, y: Value) => binary(machine, FORM, [x, y], pxfm::f_hypot, wide::hypot)?,
        "pow"(x: Value, y: Value) => binary(machine, FORM, [x, y], pxfm::f_pow, wide::pow)?,
        "exp"(x: Value) => unary(machine, FORM, x, pxfm::f_exp, Some(wide::exp), INVALID)?,
        "exp2"(x: Value) => unary(machine, FORM, x, pxfm::f_exp2, Some(wide::exp2), INVALID)?,
        "exp10"(x: Value) => unary(machine, FORM, x, pxfm::f_exp10, Some(wide::exp10), INVALID)?,
        "expm1"(x: Value) => unary(machine, FORM, x, libm::expm1, None, INVALID)?,
        "log"(x: Value) => unary(machine, FORM, x, pxfm::f_log, Some(wide::log), INVALID)?,
        "log2"(x: Value) => unary(machine, FORM, x, pxfm::f_log2, Some(wide::log2), INVALID)?,
        "log10"(x: Value) => unary(machine, FORM, x, pxfm::f_log10, Some(wide::log10), NAN)?,
        "log1p"(x: Value) => unary(machine, FORM, x, libm::log1p, None, INVALID)?,
        "sin"(x: Value) => unary(machine, FORM, x, pxfm::f_sin, Some(wide::sin), INVALID)?,
        "cos"(x: Value) => unary(machine, FORM, x, pxfm::f_cos, Some(wide::cos), INVALID)?,
        "tan"(x: Value) => unary(machine, FORM, x, pxfm::f_tan, Some(wide::tan), INVALID)?,
        "asin"(x: Value) => unary(machine, FORM, x, pxfm::f_asin, Some(wide::asin), NAN)?,
        "acos"(x: Value) => unary(machine, FORM, x, pxfm::f_acos, Some(wide::acos), NAN)?,
        "atan"(x: Value) => unary(machine, FORM, x, pxfm::f_atan, Some(wide::atan), INVALID)?,
        "atan2"(y: Value, x: Value) => binary(machine, FORM, [y, x], pxfm::f_atan2, wide::atan2)?,
        "sinh"(x: Value) => unary(machine, FORM, x, libm::sinh, None, INVALID)?,
        "cosh"(x: Value) => unary(machine, FORM, x, libm::cosh, None, INVALID)?,
        "tanh"(x: Value) => unary(machine, FORM, x, libm::tanh, None, INVALID)?,
        "asinh"(x: Value) => unary(machine, FORM, x, libm::asinh, None, INVALID)?,
        "acosh"(x: Value) => unary(machine, FORM, x, libm::acosh, None, INVALID)?,
        "atanh"(x: Value) => unary(machine, FORM, x, libm::atanh, None, INVALID)?,
        "erf"(x: Value) => unary(machine, FORM, x, libm::erf, None, INVALID)?,
        "erfc"(x: Value) => unary(machine, FORM, x, libm::erfc, None, INVALID)?,
        "tgamma"(x: Value) => unary(machine, FORM, x, libm::tgamma, None, NAN)?,
        "lgamma"(x: Value) => unary(machine, FORM, x, libm::lgamma, None, INVALID)?,
    }
}

/// Without a `wide` function, a `long double` result has the precision of a `double`.
fn unary(
    machine: &mut Machine,
    form: Form,
    x: Value,
    double: fn(f64) -> f64,
    wide: Option<extended::Unary>,
    invalid: f64,
) -> Step<Value> {
    machine.charge(20)?;
    let x = in_form(form, x);
    let precise = match (x, wide) {
        (Value::Extended(x), Some(wide)) => extended::apply(machine, [x], |[x]| wide(x))?,
        _ => None,
    };
    let result = precise.unwrap_or_else(|| Value::Double(double(x.as_f64())));
    finish(machine, form, &[x], result, invalid)
}

fn binary(
    machine: &mut Machine,
    form: Form,
    arguments: [Value; 2],
    double: fn(f64, f64) -> f64,
    wide: extended::Binary,
) -> Step<Value> {
    machine.charge(40)?;
    let [x, y] = arguments.map(|it| in_form(form, it));
    let precise = match (x, y) {
        (Value::Extended(x), Value::Extended(y)) => {
            extended::apply(machine, [x, y], |[x, y]| wide(x, y))?
        }
        _ => None,
    };
    let result = precise.unwrap_or_else(|| Value::Double(double(x.as_f64(), y.as_f64())));
    finish(machine, form, &[x, y], result, -f64::NAN)
}

/// Sets `errno`, and gives a NaN the sign that `printf` will show, which differs between hosts.
fn finish(
    machine: &mut Machine,
    form: Form,
    arguments: &[Value],
    result: Value,
    invalid: f64,
) -> Step<Value> {
    let result = in_form(form, result);
    if result.as_f64().is_finite() {
        Ok(result)
    } else if result.as_f64().is_nan() {
        match arguments.iter().find(|it| it.as_f64().is_nan()) {
            Some(&nan) => Ok(nan),
            None => Errno::Domain.with(machine, in_form(form, Value::Double(invalid))),
        }
    } else if is_infinite(result) && !arguments.iter().copied().any(is_infinite) {
        Errno::Range.with(machine, result)
    } else {
        Ok(result)
    }
}

fn is_infinite(value: Value) -> bool {
    rustc_apfloat::Float::is_infinite(value.as_extended())
}
