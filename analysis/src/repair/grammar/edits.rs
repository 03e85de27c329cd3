//! Replacements that change what is there, and add no term of their own.

use faultline_frontend::typed::BinaryOp::{
    self, Add, And, BitAnd, BitOr, BitXor, Div, Eq, Ge, Gt, Le, Lt, Mul, Ne, Or, Rem, Shl, Shr, Sub,
};
use faultline_frontend::typed::{Expr, ExprKind, PlaceKind, Type, UnaryOp};

use super::{ARITHMETIC, COMPARISONS, Grammar, OTHER_OPERATOR, REWRITE};
use crate::candidates::Use;
use crate::repair::ingredients::constant_value;
use crate::syntax::builder::{self, UNKNOWN, binary, size};
use crate::walk;

const BITWISE: [BinaryOp; 5] = [BitAnd, BitOr, BitXor, Shl, Shr];

/// The operators that could have been meant, with the cost of each.
pub(in crate::repair) fn siblings(op: BinaryOp) -> Vec<(BinaryOp, u32)> {
    let twins = [
        (Lt, Le),
        (Gt, Ge),
        (Eq, Ne),
        (Add, Sub),
        (And, Or),
        (Mul, Div),
        (Div, Rem),
        (BitAnd, BitOr),
        (Shl, Shr),
    ];
    let families: [&[BinaryOp]; 4] = [&COMPARISONS, &ARITHMETIC, &BITWISE, &[And, Or]];
    let cost = |other: BinaryOp| match () {
        () if twins.contains(&(op, other)) || twins.contains(&(other, op)) => Some(10),
        () if families.iter().any(|family| family.contains(&op) && family.contains(&other)) => {
            Some(11)
        }
        () if [(And, BitAnd), (Or, BitOr), (BitAnd, And), (BitOr, Or)].contains(&(op, other)) => {
            Some(13)
        }
        () => (BITWISE.contains(&op) && ARITHMETIC.contains(&other)).then_some(15),
    };
    families
        .concat()
        .into_iter()
        .filter(|&other| other != op)
        .filter_map(|other| Some((other, cost(other)?)))
        .collect()
}

/// The masks that could have been meant, with the cost of each: one whose run of ones starts or
/// ends elsewhere, best at a whole byte, and one with another bit.
fn masks(old: i128, width: u8) -> Vec<(i128, u32)> {
    let (low, high, width) = (old.trailing_zeros(), 128 - old.leading_zeros(), u32::from(width));
    let run = |low: u32, high: u32| (1_i128 << high) - (1 << low);
    let mut found = Vec::new();
    if old > 0 && old == run(low, high) {
        let ends =
            (low + 1..=width).map(|end| (low, end)).chain((0..high).map(|start| (start, high)));
        let mut ends: Vec<_> = ends.collect();
        ends.sort_by_key(|&(start, end)| start.abs_diff(low) + end.abs_diff(high));
        let cost = |start: u32, end: u32| {
            if start == 0 || (start | end).is_multiple_of(8) { 10 } else { 11 }
        };
        found.extend(ends.into_iter().map(|(start, end)| (run(start, end), cost(start, end))));
    }
    found.extend((0..width.min(high + 4)).map(|bit| (old ^ 1 << bit, 11)));
    found.retain(|it| it.0 < 1 << (width - 1) || old >= 1 << (width - 1));
    found
}

impl Grammar<'_> {
    /// Changes to the outermost operator, and atoms in the place of the whole.
    pub fn edits(&mut self) {
        if self.usage == Use::Stored {
            return self.stores();
        }
        let old = self.old;
        self.operators();
        self.offer(
            13,
            "a negation",
            builder::unary(UnaryOp::Not, old).filter(|_| self.is_logical()),
        );
        let value = constant_value(old);
        if !self.is_logical() && value.is_none() {
            self.offer(13, "a sign", builder::unary(UnaryOp::Negate, old));
            if self.within.is_some_and(|op| matches!(op, BitAnd | BitOr | BitXor)) {
                self.offer(12, "a complement", builder::unary(UnaryOp::Complement, old));
            }
            // `a[i - 1]` reads better than `(a - 1)[i]`.
            let cost = if matches!(old.ty, Type::Pointer(_)) { 15 } else { 14 };
            for op in [Add, Sub] {
                self.offer(cost, "off by one", binary(op, old, &builder::constant(1)));
            }
        }
        if !self.pure {
            return;
        }
        self.without_overflow();
        // Writing over a larger expression throws more of the user's intent away.
        let lost = if value.is_some() || size(old) == 1 { 0 } else { 2 + size(old).min(12) };
        let is_named = old.origin.from_macro.is_some()
            || self
                .program
                .constants
                .iter()
                .any(|named| named.name == self.program.sources.text(old.origin.span));
        let is_constant = builder::is_constant(old);
        for variable in &self.atoms.variables {
            self.offer(
                lost + if is_constant { 13 } else { 11 },
                "another variable",
                Some(variable.clone()),
            );
        }
        for access in &self.atoms.accesses {
            let alike = std::mem::discriminant(&access.kind) == std::mem::discriminant(&old.kind)
                && size(access) == size(old);
            self.offer(
                if alike { 13 } else { 13 + lost.min(4) + size(access) },
                "another operand",
                Some(access.clone()),
            );
        }
        let base = if is_constant { 10 + lost.min(1) } else { 14 + lost };
        for constant in &self.atoms.constants {
            let name = constant.origin.from_macro.as_ref().map(|used| &*used.name);
            let misfit = match name {
                Some(name) if self.ingredients.is_unused(name) => 0,
                _ => 1 + u32::from(name.is_some() != is_named),
            };
            self.offer(base + misfit, "another constant", Some(constant.clone()));
        }
        // The new value goes into a macro's definition, but would stand in an enumerator's place.
        let is_enumerator = is_named && old.origin.from_macro.is_none();
        let step_cost = 10 + u32::from(is_named) + u32::from(is_enumerator);
        for step in value.into_iter().flat_map(|value| [value - 1, value + 1]) {
            self.offer(step_cost, "another constant", Some(builder::constant(step)));
        }
        if let (Some(mask @ 0..), Some(BitAnd | BitOr | BitXor), &Type::Int(int)) =
            (value, self.within, &old.ty)
        {
            for (other, cost) in masks(mask, int.bits) {
                let other = builder::new(ExprKind::Constant(other), old.ty.clone());
                self.offer(cost + u32::from(is_named), "another mask", Some(other));
            }
        }
        if self.usage != Use::Truth {
            self.offer(
                if is_constant { base + 3 } else { REWRITE + lost },
                "another constant",
                Some(builder::constant(UNKNOWN)),
            );
        }
    }

    fn operators(&mut self) {
        let (program, pure) = (self.program, self.pure);
        match &self.old.kind {
            ExprKind::Binary(op, a, b) => {
                for (other, cost) in siblings(*op) {
                    let keeps_effects =
                        pure || ![*op, other].iter().any(|op| matches!(op, And | Or));
                    self.offer(cost, OTHER_OPERATOR, binary(other, a, b).filter(|_| keeps_effects));
                }
                if pure {
                    self.operands(*op, walk::bare(a), walk::bare(b));
                }
            }
            ExprKind::Unary(op, operand) => {
                self.offer(11, "an operator less", Some(walk::bare(operand).clone()));
                for other in [UnaryOp::Negate, UnaryOp::Not, UnaryOp::Complement]
                    .into_iter()
                    .filter(|other| other != op)
                {
                    self.offer(12, OTHER_OPERATOR, builder::unary(other, operand));
                }
            }
            ExprKind::Convert { operand, .. } => {
                self.offer(14, "a cast less", Some(walk::bare(operand).clone()))
            }
            ExprKind::Conditional(condition, a, b) if pure => {
                self.offer(12, "swapped arms", builder::conditional(condition, b, a));
                [a, b]
                    .into_iter()
                    .for_each(|arm| self.offer(17, "one arm alone", Some(walk::bare(arm).clone())));
            }
            ExprKind::AddressOf(_) if pure => {
                for atom in self.atoms.variables.iter().chain(&self.atoms.accesses) {
                    if let ExprKind::Read(place) = &atom.kind
                        && !walk::is_bit_field(program, place)
                    {
                        let address = builder::new(
                            ExprKind::AddressOf(place.clone()),
                            Type::Pointer(Box::new(place.ty.clone())),
                        );
                        self.offer(10 + size(atom), "another variable", Some(address));
                    }
                }
            }
            ExprKind::Step { place, up, prefix } => {
                let kind = ExprKind::Step { place: place.clone(), up: *up, prefix: !prefix };
                self.offer(11, OTHER_OPERATOR, Some(builder::new(kind, self.old.ty.clone())));
            }
            ExprKind::Call(callee, arguments) if pure => {
                let mut arguments: Vec<&Expr> = arguments.iter().collect();
                for &other in self.ingredients.callees.iter().filter(|&other| other != callee) {
                    self.offer(11, "another function", builder::call(program, other, &arguments));
                }
                for (first, second) in (0..arguments.len())
                    .flat_map(|second| (0..second).map(move |first| (first, second)))
                {
                    arguments.swap(first, second);
                    self.offer(
                        13,
                        "swapped arguments",
                        builder::call(program, *callee, &arguments),
                    );
                    arguments.swap(first, second);
                }
            }
            ExprKind::Read(place) if pure => match &place.kind {
                PlaceKind::Field(whole, index) if let Type::Struct(id) = whole.ty => {
                    for other in (0..program[id].fields.len()).filter(|other| other != index) {
                        self.offer(
                            11,
                            "another field",
                            builder::field(program, &builder::read((**whole).clone()), other),
                        );
                    }
                }
                PlaceKind::Element(_, index) => {
                    for array in self.atoms.variables.iter().chain(&self.atoms.accesses) {
                        self.offer(11, "another array", builder::index(array, index));
                    }
                }
                _ => {}
            },
            _ => {}
        }
    }

    fn operands(&mut self, op: BinaryOp, a: &Expr, b: &Expr) {
        for (kept, dropped) in [(a, b), (b, a)] {
            let is_offset = matches!(op, Add | Sub) && constant_value(dropped).is_some();
            let cost = if is_offset { 10 } else { 13 + size(dropped).min(5) };
            self.offer(cost, "an operand less", Some(kept.clone()).filter(|_| !op.is_comparison()));
        }
        self.offer(
            13,
            "swapped operands",
            binary(op, b, a).filter(|_| matches!(op, Sub | Div | Rem | Shl | Shr)),
        );
        self.regroup(op, a, b);
    }

    fn stores(&mut self) {
        match &self.old.kind {
            ExprKind::Step { place, up, prefix } => {
                let kind = ExprKind::Step { place: place.clone(), up: !up, prefix: *prefix };
                self.offer(10, OTHER_OPERATOR, Some(builder::new(kind, place.ty.clone())));
                for step in self
                    .atoms
                    .constants
                    .iter()
                    .chain(&self.atoms.variables)
                    .chain(&self.atoms.accesses)
                {
                    self.offer(
                        15 + size(step),
                        "another step",
                        builder::update(place, if *up { Add } else { Sub }, step),
                    );
                }
            }
            ExprKind::Update { place, op, operand, .. } => {
                for (other, cost) in
                    siblings(*op).into_iter().filter(|sibling| !matches!(sibling.0, And | Or))
                {
                    self.offer(cost, OTHER_OPERATOR, builder::update(place, other, operand));
                }
                let plain = builder::converted(operand, &place.ty)
                    .map(|value| ExprKind::Assign(place.clone(), Box::new(value)));
                self.offer(
                    12,
                    OTHER_OPERATOR,
                    plain.map(|kind| builder::new(kind, place.ty.clone())),
                );
            }
            _ => {}
        }
    }
}
