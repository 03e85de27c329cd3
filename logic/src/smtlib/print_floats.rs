//! Prints floats and reals. Among bit vectors a float has its exact meaning, and among integers its
//! operations are unknown functions.

use std::collections::BTreeSet;

use super::print::Printer;
use crate::Term;
use crate::term::{FloatOp, Format, Op, Rational, RealOp};

fn rational(value: &Rational) -> String {
    let text = format!("(/ {}.0 {}.0)", value.numer().magnitude(), value.denom());
    if *value < Rational::default() { format!("(- {text})") } else { text }
}

fn to_fp(format: Format) -> String {
    format!("(_ to_fp {} {})", format.bits() - format.precision(), format.precision())
}

impl Printer<'_> {
    pub(super) fn declare_floats(&mut self, subterms: &[Term]) {
        let is_exact = self.vectors.width > 0;
        let declaration = |&term: &Term| {
            Some(match self.terms.op(term) {
                Op::Float(op, format) if !is_exact => format!(
                    "(declare-fun {op:?}.{format:?} ({}) Int)",
                    vec!["Int"; self.terms.args(term).len()].join(" ")
                ),
                Op::Real(RealOp::OfFloat(format)) if is_exact => value_of_bits(format),
                Op::Real(RealOp::OfFloat(format)) => {
                    format!("(declare-fun Value.{format:?} (Int) Real)")
                }
                Op::Real(RealOp::Unknown) => "(declare-fun Value.Unknown (Int) Real)".into(),
                _ => return None,
            })
        };
        for line in subterms.iter().filter_map(declaration).collect::<BTreeSet<_>>() {
            self.write(format_args!("{line}\n"));
        }
    }

    /// The bits of a float, as a vector of their own width.
    fn bits(&mut self, format: Format, float: Term) {
        let bits = format.bits();
        match self.terms.as_int(float) {
            Some(value) => self.write(format_args!("(_ bv{value} {bits})")),
            None if self.vectors.has(float) => {
                self.vector_call(&format!("(_ extract {} 0)", bits - 1), &[float])
            }
            None => self.call(&format!("(_ int2bv {bits})"), &[float]),
        }
    }

    fn number(&mut self, format: Format, float: Term) {
        self.write(format_args!(" ({} ", to_fp(format)));
        self.bits(format, float);
        self.close(1);
    }

    pub(super) fn float_node(&mut self, op: FloatOp, format: Format, args: &[Term]) {
        let (width, convert) = (self.vectors.width, to_fp(format));
        self.out += "(let ((float ";
        match op {
            FloatOp::ToInteger => {
                self.number(format, args[0]);
                let limit = format!(
                    "({convert} (_ bv{} {}))",
                    format.encode(2_f64.powi(64)),
                    format.bits()
                );
                return self.write(format_args!(")) (ite (fp.lt (fp.abs float) {limit}) ((_ fp.to_sbv {width}) RTZ float) (_ bv0 {width})))"));
            }
            FloatOp::OfInteger if self.vectors.has(args[0]) => {
                self.vector_call(&format!("{convert} RNE"), args)
            }
            FloatOp::OfInteger => {
                self.call(&format!("{convert} RNE ((_ int2bv 128)"), args);
                self.close(1);
            }
            FloatOp::OfOther => {
                self.write(format_args!("({convert} RNE"));
                self.number(format.other(), args[0]);
                self.close(1);
            }
            FloatOp::Add | FloatOp::Mul | FloatOp::Div => {
                self.write(format_args!("(fp.{} RNE", format!("{op:?}").to_lowercase()));
                args.iter().for_each(|&it| self.number(format, it));
                self.close(1);
            }
        }
        let (nan, spare) = (format.nan(), width - format.bits());
        self.write(format_args!(")) (ite (fp.isNaN float) (_ bv{nan} {width}) ((_ zero_extend {spare}) (fp.to_ieee_bv float))))"));
    }

    pub(super) fn real_node(&mut self, op: RealOp, args: &[Term]) {
        let operands: Option<Vec<Rational>> =
            args.iter().map(|&it| self.terms.as_rational(it)).collect();
        match op {
            RealOp::Le => self.call("<=", args),
            RealOp::Floor => self.call("to_int", args),
            _ if let Some(value) = operands.and_then(|it| op.compute(&it)) => {
                self.out += &rational(&value)
            }
            RealOp::Scaled(..) => {
                let scale =
                    op.compute(&[Rational::from_integer(1.into())]).expect("it has one operand");
                self.call(&format!("* {} (to_real", rational(&scale)), args);
                self.close(1);
            }
            RealOp::OfFloat(format) if self.vectors.width > 0 => {
                self.write(format_args!("(Value.{format:?} "));
                self.bits(format, args[0]);
                self.close(1);
            }
            RealOp::OfFloat(format) => self.call(&format!("Value.{format:?}"), args),
            RealOp::Unknown => self.call("Value.Unknown", args),
            RealOp::Add => self.call("+", args),
            RealOp::Negate => self.call("-", args),
            RealOp::Mul => self.call("*", args),
            RealOp::Div => self.call("/", args),
        }
    }
}

/// [`Format::value`] in linear arithmetic, which `fp.to_real` is not: each bit of the exponent
/// multiplies by a constant or does not.
fn value_of_bits(format: Format) -> String {
    let (bits, fraction) = (format.bits(), format.precision() - 1);
    let power = |exponent: i32| rational(&Rational::from_integer(2.into()).pow(exponent));
    let is_set = |bit: u32| format!("(= ((_ extract {bit} {bit}) x) #b1)");
    let digits: String = (0..fraction)
        .map(|bit| format!(" (ite {} {} 0.0)", is_set(bit), power(bit as i32)))
        .collect();
    let is_tiny =
        format!("(= ((_ extract {} {fraction}) x) (_ bv0 {}))", bits - 2, bits - 1 - fraction);
    let mut value = format!(
        "(let ((v (+{digits}))) (ite {is_tiny} (* 2.0 v) (+ v {})))",
        power(fraction as i32)
    );
    for bit in fraction..bits - 1 {
        value = format!(
            "(let ((v {value})) (ite {} (* {} v) v))",
            is_set(bit),
            power(1 << (bit - fraction))
        );
    }
    let scaled = format!("(* {} {value})", power(format.least_exponent() - 1));
    format!(
        "(define-fun Value.{format:?} ((x (_ BitVec {bits}))) Real (let ((v {scaled})) (ite {} (- v) v)))",
        is_set(bits - 1)
    )
}
