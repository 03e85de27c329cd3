//! The value of an expression.

use faultline_ir::{BinaryOp, Binder, Expr, ExprKind, Supported, Type, UnaryOp, unsupported};
use faultline_logic::{Interval, RealOp, Sort, Term};

use super::{Encoder, Scope};
use crate::{Value, leaves};

impl Encoder<'_> {
    /// Of an integer or a truth value.
    pub fn scalar(&mut self, expr: &Expr, scope: &Scope<'_>) -> Supported<Term> {
        Ok(self.value(expr, scope)?[0])
    }

    pub fn value(&mut self, expr: &Expr, scope: &Scope<'_>) -> Supported<Value> {
        use ExprKind::*;
        let origin = expr.origin;
        if let Some(number) = self.fractional(expr, scope)? {
            return Ok(vec![number]);
        }
        Ok(vec![match &expr.kind {
            Integer(value) => self.terms.int(*value),
            Boolean(truth) => self.terms.truth(*truth),
            Null => return Ok(vec![Term::ZERO; 2]),
            Float(bits) => self.terms.int(*bits as i128),
            Function(id) => return Ok(self.function_pointer(*id)),
            Argument(_) => return unsupported("a parameter that gets no argument", origin),
            Result => return unsupported("`\\result` here", origin),
            ExitStatus => return unsupported("`\\exit_status` here", origin),
            Union(_) => return unsupported("a union of sets here", origin),
            Temp(temp) => return scope.value(*temp, origin).cloned(),
            Bound(id) => {
                return Ok(scope.bound.iter().rfind(|it| it.0 == *id).expect("in scope").1.clone());
            }
            Load(place) => return self.load(place, scope),
            Address(place) => return self.address(place, scope, true),
            Unary(op, operand) => {
                let operand = self.scalar(operand, scope)?;
                match op {
                    UnaryOp::Not => self.terms.not(operand),
                    _ => self.integers().negate(*op, operand, &expr.ty),
                }
            }
            Binary(op, a, b) => {
                let (left, right) = (self.value(a, scope)?, self.value(b, scope)?);
                if matches!(a.ty, Type::Pointer(_)) && matches!(op, BinaryOp::Add | BinaryOp::Sub) {
                    return self.pointer_arithmetic(*op, &left, &right, &a.ty, scope);
                }
                return Ok(self.binary(*op, &left, &right, &a.ty, &expr.ty));
            }
            Conditional(condition, a, b) => {
                let condition = self.scalar(condition, scope)?;
                let (a, b) = (self.value(a, scope)?, self.value(b, scope)?);
                return Ok(leaves::choose(self.terms, condition, &a, &b));
            }
            Convert(operand) => {
                let value = self.value(operand, scope)?;
                let converted = match (&operand.ty, &expr.ty) {
                    (Type::Pointer(_), Type::Boolean | Type::Int(faultline_ir::IntType::BOOL)) => {
                        self.integers().convert(value, &operand.ty, &expr.ty)
                    }
                    (Type::Pointer(_), _) | (_, Type::Pointer(_)) => {
                        self.convert_pointer(&value, &operand.ty, &expr.ty)
                    }
                    _ => self.integers().convert(value, &operand.ty, &expr.ty),
                };
                return converted.map_or(unsupported("this conversion", origin), Ok);
            }
            Aggregate(parts) => return self.aggregate(expr, parts, scope),
            Implies(a, b) => {
                let (a, b) = (self.scalar(a, scope)?, self.scalar(b, scope)?);
                self.terms.implies(a, b)
            }
            Forall(binders, body) => self.quantify(binders, body, scope, true)?,
            Exists(binders, body) => self.quantify(binders, body, scope, false)?,
            Let(binder, value, body) => {
                let mut inner = scope.clone();
                inner.bound.push((binder.id, self.value(value, scope)?));
                return self.value(body, &inner);
            }
            At(inner, state) => {
                let there = self.scope_at(*state, scope, origin)?;
                return self.value(inner, &there);
            }
            Apply(id, states, arguments) => {
                let states = states.iter().map(|&it| self.state(it, scope, origin));
                let states = states.collect::<Supported<_>>()?;
                let limits =
                    arguments.iter().map(|it| self.limits(it, scope)).collect::<Supported<_>>()?;
                let arguments = arguments.iter().map(|it| self.value(it, scope));
                let arguments = arguments.collect::<Supported<_>>()?;
                return self.apply(*id, states, arguments, limits);
            }
            Primitive(primitive, states, arguments) => {
                let states = states
                    .iter()
                    .map(|&it| self.state(it, scope, origin))
                    .collect::<Supported<Vec<_>>>()?;
                return self.primitive(*primitive, &states, arguments, scope);
            }
            Fits(value, int) => {
                let value = self.scalar(value, scope)?;
                self.terms.inside(value, leaves::range(*int))
            }
            Valid { pointer, write } => self.all_valid(pointer, *write, scope)?,
            Separated(pointers) => self.separated(pointers, scope)?,
            SameBlock(a, b) | InOrder(_, a, b) => {
                let (a, b) = (self.value(a, scope)?, self.value(b, scope)?);
                let same = self.terms.eq(a[0], b[0]);
                let InOrder(op, ..) = expr.kind else { return Ok(vec![same]) };
                let ordered = self.integers().order(op, a[1], b[1]);
                self.terms.and(same, ordered)
            }
            Range(low, high) => {
                let [low, high] = [low, high]
                    .map(|end| end.as_ref().map(|it| self.scalar(it, scope)).transpose());
                self.range_member(origin, low?, high?)?
            }
            Subset(inner, outer) => self.subset(inner, outer, scope)?,
            Selected(hole) => self.tables.holes[hole.0 as usize].0,
            FixedHole(hole, written) => {
                let (selector, value) = self.tables.holes[hole.0 as usize];
                let written = self.scalar(written, scope)?;
                self.terms.ite(selector, value.expect("a fixed hole"), written)
            }
            Unknown => self.unknown(),
        }])
    }

    pub fn unknown(&mut self) -> Term {
        let range = Interval::new(-i128::from(i32::MAX), i32::MAX.into());
        *self.tables.unknown.get_or_insert_with(|| self.terms.input("constant", Sort::Int, range))
    }

    fn binary(&mut self, op: BinaryOp, a: &[Term], b: &[Term], left: &Type, ty: &Type) -> Value {
        vec![match (op, left) {
            (BinaryOp::And, _) => self.terms.and(a[0], b[0]),
            (BinaryOp::Or, _) => self.terms.or(a[0], b[0]),
            (BinaryOp::Eq, _) => self.memory().equal(a, b, left),
            (BinaryOp::Ne, _) => {
                let equal = self.memory().equal(a, b, left);
                self.terms.not(equal)
            }
            (_, Type::Pointer(_)) if op.is_comparison() => self.integers().pointer_order(op, a, b),
            _ if op.is_comparison() => self.integers().order(op, a[0], b[0]),
            _ => self.integers().operate(op, a[0], b[0], ty),
        }]
    }

    fn aggregate(
        &mut self,
        whole: &Expr,
        parts: &[(u64, Expr)],
        scope: &Scope<'_>,
    ) -> Supported<Value> {
        let mut leaves = self.memory().zero(&whole.ty);
        for (position, part) in parts {
            let value = self.value(part, scope)?;
            if let Type::Array(..) = whole.ty {
                let index = self.terms.int((*position).into());
                for (array, leaf) in leaves.iter_mut().zip(value) {
                    *array = self.terms.write(*array, &[index], leaf);
                }
            } else {
                leaves = self.memory().with_field(&whole.ty, leaves, *position as usize, &value);
            }
        }
        Ok(leaves)
    }

    /// Bound variables for the leaves of a binder, and that they are values of its type.
    pub(super) fn bound_value(&mut self, binder: &Binder) -> (Value, Term) {
        let (mut value, mut typed) = (Vec::new(), Vec::new());
        for leaf in leaves::leaves(self.program, &binder.ty) {
            let variable = self.terms.bound(&binder.name, leaf.sort());
            let indices = self.terms.indices(leaf.dimensions.len());
            if let Some(int) = leaf.part.int(&leaf.scalar) {
                let cell = self.terms.read(variable, &indices);
                let fits = self.terms.inside(cell, leaves::range(int));
                typed.push(self.terms.forall(&indices, fits));
            }
            value.push(variable);
        }
        (value, self.terms.all(typed))
    }

    fn quantify(
        &mut self,
        binders: &[Binder],
        body: &Expr,
        scope: &Scope<'_>,
        universal: bool,
    ) -> Supported<Term> {
        let (mut inner, mut variables, mut typed) = (scope.clone(), Vec::new(), Vec::new());
        for binder in binders {
            let (value, fits) = self.bound_value(binder);
            variables.extend(&value);
            typed.push(fits);
            let value = if binder.ty == Type::Real {
                vec![self.terms.real(RealOp::Unknown, &value)]
            } else {
                value
            };
            inner.bound.push((binder.id, value));
        }
        let (typed, body) = (self.terms.all(typed), self.scalar(body, &inner)?);
        Ok(if universal {
            let body = self.terms.implies(typed, body);
            self.terms.forall(&variables, body)
        } else {
            let body = self.terms.and(typed, body);
            self.terms.exists(&variables, body)
        })
    }
}
