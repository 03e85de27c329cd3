//! GCC's built-in functions, on which the macros of the C library's headers rest.

use std::rc::Rc;

use lang_c::ast::{Expression, VaArgExpression};
use lang_c::span::Node;

use super::Lowerer;
use super::convert::Value;
use super::ctype::{CType, Shape};
use super::implicit::known_signature;
use super::places::Object;
use super::scope::Named;
use crate::Origin;
use crate::error::{Fallible, unsupported};
use crate::typed::{BinaryOp, ExprKind, FloatType, IntType, PlaceKind};

impl Lowerer<'_> {
    pub(super) fn builtin(
        &mut self,
        named: &Named,
        arguments: &[Node<Expression>],
        origin: Origin,
    ) -> Fallible<Value> {
        let name = named.name.strip_prefix("__builtin_").unwrap_or(&named.name);
        if let ("expect", [value, expected]) = (name, arguments) {
            return self.expect(value, expected);
        }

        if let Some((text, ty)) = float_constant(name) {
            return Ok(float(text, ty, origin));
        }
        match (name, arguments) {
            ("constant_p", [operand]) => {
                let value = self.without_evaluating(|this| this.value(operand))?;
                let known = self.evaluate(&value.expr).is_some();
                Ok(Value::new(ExprKind::Constant(known.into()), IntType::INT, origin))
            }
            ("isnan" | "isinf" | "isinf_sign" | "isfinite" | "isnormal", [operand]) => {
                let value = self.value(operand)?;
                self.with_temporary(value, origin, |this, x, part| this.test(name, &x, &part))
            }
            ("fpclassify", [classes @ .., operand]) if classes.len() == 5 => {
                let classes = classes.iter().map(|it| self.integer(it)).collect::<Fallible<_>>()?;
                let value = self.value(operand)?;
                self.with_temporary(value, origin, |this, x, part| {
                    this.classify(classes, &x, &part)
                })
            }
            (_, [left, right]) if let Some(op) = comparison(name) => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                self.arithmetic(op, left, right, origin)
            }
            ("va_start" | "va_end", [list, ..]) => {
                let list = self.address(list, origin.unwritten())?;
                self.call_builtin(named, vec![list], origin)
            }
            ("va_copy", [to, from]) => {
                let (to, from) = (
                    self.address(to, origin.unwritten())?,
                    self.address(from, origin.unwritten())?,
                );
                self.call_builtin(named, vec![to, from], origin)
            }
            _ => {
                let plain = Named { name: name.into(), span: named.span };
                let known = |it: &Named| Some((it.clone(), known_signature(it, self.target())?));
                let Some((named, signature)) = known(named).or_else(|| known(&plain)) else {
                    return unsupported(origin.span, format!("`{}`", named.name));
                };
                if named.name.starts_with("__builtin_") {
                    self.unprovable(origin.span, format!("`{}`", named.name));
                }
                let id = self.linked_function(&named, &Rc::new(signature))?;
                self.call_declared(id, &named, arguments, origin)
            }
        }
    }

    fn expect(&mut self, value: &Node<Expression>, hint: &Node<Expression>) -> Fallible<Value> {
        let hint = self.integer(hint)?;
        let is_constant = self.evaluate(&hint.expr).is_some();
        if !is_constant {
            self.unprovable(hint.span(), "expecting what is not a constant");
        }
        let long = self.target().long();
        let value = Value { expr: self.integer(value)?.converted(long), ty: long.into() };
        Ok(if is_constant { value } else { value.after(hint.expr) })
    }

    fn test(&self, name: &str, x: &Value, origin: &Origin) -> Fallible<Value> {
        use BinaryOp::*;
        let format = if let Shape::Float(format) = x.ty.shape { format } else { FloatType::Double };
        let apply = |op, left, right| self.arithmetic(op, left, right, origin.clone());
        let is = |op, text: &str| apply(op, x.clone(), float(text, format, origin.clone()));
        match name {
            "isnan" => apply(Ne, x.clone(), x.clone()),
            "isfinite" => apply(BitAnd, is(Lt, "inf")?, is(Gt, "-inf")?),
            "isnormal" => {
                let least = match format {
                    FloatType::Single => "0x1p-126",
                    FloatType::Double => "0x1p-1022",
                    FloatType::Extended => "0x1p-16382",
                };
                let is_large = apply(BitOr, is(Ge, least)?, is(Le, &format!("-{least}"))?)?;
                apply(BitAnd, is_large, self.test("isfinite", x, origin)?)
            }
            "isnonzero" => is(Ne, "0"),
            _ => apply(Sub, is(Eq, "inf")?, is(Eq, "-inf")?),
        }
    }

    /// `classes` are the results for NaN, infinite, normal, subnormal and zero.
    fn classify(&self, mut classes: Vec<Value>, x: &Value, origin: &Origin) -> Fallible<Value> {
        let zero = classes.remove(4);
        let cases = ["isnan", "isinf", "isnormal", "isnonzero"].into_iter().zip(classes);
        cases.rev().try_fold(zero, |otherwise, (test, class)| {
            self.choice(self.test(test, x, origin)?.expr, class, otherwise, origin.clone())
        })
    }

    /// `*(T *)__builtin_va_arg(&list, sizeof(T))`.
    pub(super) fn va_arg(&mut self, node: &VaArgExpression, origin: Origin) -> Fallible<Value> {
        let (span, part) = (origin.span, origin.unwritten());
        self.unprovable(span, "`va_arg`");
        let ty = self.type_name(&node.type_name)?;
        self.admit(&ty, span)?;
        self.require_readable(&ty, span)?;
        let arguments =
            vec![self.address(&node.va_list, part.clone())?, self.size_of(&ty, part.clone())?];
        let named = Named { name: "__builtin_va_arg".into(), span };
        let pointer = self.call_builtin(&named, arguments, part)?.converted(ty.clone().pointer());
        let Object { place, ty } = Object::new(PlaceKind::Deref(Box::new(pointer)), ty, span);
        Ok(Value::new(ExprKind::Read(place), ty, origin))
    }

    fn call_builtin(
        &mut self,
        named: &Named,
        arguments: Vec<Value>,
        origin: Origin,
    ) -> Fallible<Value> {
        self.unprovable(origin.span, format!("`{}`", named.name));
        let signature = Rc::new(known_signature(named, self.target()).expect("it is in the table"));
        let id = self.linked_function(named, &signature)?;
        let arguments = arguments.into_iter().map(|value| value.expr).collect();
        Ok(Value::new(ExprKind::Call(self.callee(id), arguments), signature.result.clone(), origin))
    }
}

fn float(text: &str, ty: FloatType, origin: Origin) -> Value {
    let bits = ty.parse(text).expect("it names a float");
    Value::new(ExprKind::Float(bits), CType::from(Shape::Float(ty)), origin)
}

fn float_constant(name: &str) -> Option<(&'static str, FloatType)> {
    let stems = [("inf", "inf"), ("huge_val", "inf"), ("nan", "nan")];
    stems.into_iter().find_map(|(stem, text)| match name.strip_prefix(stem)? {
        "f" => Some((text, FloatType::Single)),
        "" => Some((text, FloatType::Double)),
        "l" => Some((text, FloatType::Extended)),
        _ => None,
    })
}

fn comparison(name: &str) -> Option<BinaryOp> {
    match name {
        "isless" => Some(BinaryOp::Lt),
        "islessequal" => Some(BinaryOp::Le),
        "isgreater" => Some(BinaryOp::Gt),
        "isgreaterequal" => Some(BinaryOp::Ge),
        _ => None,
    }
}
