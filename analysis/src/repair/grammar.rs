//! The replacements of an expression, each with a cost: the less it changes and the more common
//! the slip that it undoes, the less it costs. One changed token costs 10 to 13.

use faultline_frontend::program::{BinaryOp, Expr, ExprKind, PlaceKind, Program, Type, UnaryOp};

use super::atoms::{Atoms, Stock, constant_value};
use super::phrase::{self, UNKNOWN, binary, size};
use crate::candidates::Use;
use crate::walk;

use BinaryOp::{
    Add, And, BitAnd, BitOr, BitXor, Div, Eq, Ge, Gt, Le, Lt, Mul, Ne, Or, Rem, Shl, Shr, Sub,
};

/// Replacements below this cost are edits of what is there. From it on they add new terms.
pub(super) const REWRITE: u32 = 20;

/// From this cost on come those that combine two atoms, of which there are very many.
pub(super) const INVENTION: u32 = 26;

const COMPARISONS: [BinaryOp; 6] = [Lt, Le, Gt, Ge, Eq, Ne];
const ARITHMETIC: [BinaryOp; 5] = [Add, Sub, Mul, Div, Rem];
const BITWISE: [BinaryOp; 5] = [BitAnd, BitOr, BitXor, Shl, Shr];

#[derive(Clone)]
pub(super) struct Proposal {
    pub expr: Expr,
    pub cost: u32,
    pub what: &'static str,
}

pub(super) struct Grammar<'a> {
    pub program: &'a Program,
    pub stock: &'a Stock<'a>,
    pub atoms: &'a Atoms,
    pub old: &'a Expr,
    pub usage: Use,
    /// What has effects is kept, and evaluated just once.
    pub pure: bool,
    /// The operator that it is an operand of.
    pub within: Option<BinaryOp>,
    /// It is 0 or 1 on every input.
    pub is_flag: bool,
    pub proposals: Vec<Proposal>,
}

/// The operators that could have been meant, with the cost of each.
fn siblings(op: BinaryOp) -> Vec<(BinaryOp, u32)> {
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

impl Grammar<'_> {
    fn offer(&mut self, cost: u32, what: &'static str, expr: Option<Expr>) {
        self.proposals.extend(expr.map(|expr| Proposal { expr, cost, what }));
    }

    fn is_logical(&self) -> bool {
        self.usage == Use::Truth || phrase::is_test(self.old)
    }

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
            phrase::unary(UnaryOp::Not, old).filter(|_| self.is_logical()),
        );
        let value = constant_value(old);
        if !self.is_logical() && value.is_none() {
            self.offer(13, "a sign", phrase::unary(UnaryOp::Negate, old));
            [Add, Sub]
                .into_iter()
                .for_each(|op| self.offer(14, "off by one", binary(op, old, &phrase::constant(1))));
        }
        if !self.pure {
            return;
        }
        // Writing over a larger expression throws more of the user's intent away.
        let lost = if value.is_some() || size(old) == 1 { 0 } else { 2 + size(old).min(12) };
        let is_named = old.origin.from_macro.is_some()
            || self
                .program
                .constants
                .iter()
                .any(|named| named.name == self.program.sources.text(old.origin.span));
        let is_constant = phrase::is_constant(old);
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
                Some(name) if self.stock.is_unused(name) => 0,
                _ => 1 + u32::from(name.is_some() != is_named),
            };
            self.offer(base + misfit, "another constant", Some(constant.clone()));
        }
        for step in value.into_iter().flat_map(|value| [value - 1, value + 1]) {
            self.offer(10 + u32::from(is_named), "another constant", Some(phrase::constant(step)));
        }
        if self.usage != Use::Truth {
            self.offer(
                if is_constant { base + 3 } else { REWRITE + lost },
                "another constant",
                Some(phrase::constant(UNKNOWN)),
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
                    self.offer(
                        cost,
                        "another operator",
                        binary(other, a, b).filter(|_| keeps_effects),
                    );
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
                    self.offer(12, "another operator", phrase::unary(other, operand));
                }
            }
            ExprKind::Convert { operand, .. } => {
                self.offer(14, "a cast less", Some(walk::bare(operand).clone()))
            }
            ExprKind::Conditional(condition, a, b) if pure => {
                self.offer(12, "swapped arms", phrase::conditional(condition, b, a));
                [a, b]
                    .into_iter()
                    .for_each(|arm| self.offer(17, "one arm alone", Some(walk::bare(arm).clone())));
            }
            ExprKind::AddressOf(_) if pure => {
                for atom in self.atoms.variables.iter().chain(&self.atoms.accesses) {
                    if let ExprKind::Read(place) = &atom.kind {
                        let address = phrase::new(
                            ExprKind::AddressOf(place.clone()),
                            Type::Pointer(Box::new(place.ty.clone())),
                        );
                        self.offer(10 + size(atom), "another variable", Some(address));
                    }
                }
            }
            ExprKind::Step { place, up, prefix } => {
                let kind = ExprKind::Step { place: place.clone(), up: *up, prefix: !prefix };
                self.offer(11, "another operator", Some(phrase::new(kind, self.old.ty.clone())));
            }
            ExprKind::Call(callee, arguments) if pure => {
                let mut arguments: Vec<&Expr> = arguments.iter().collect();
                for &other in self.stock.callees.iter().filter(|&other| other != callee) {
                    self.offer(11, "another function", phrase::call(program, other, &arguments));
                }
                for (first, second) in (0..arguments.len())
                    .flat_map(|second| (0..second).map(move |first| (first, second)))
                {
                    arguments.swap(first, second);
                    self.offer(13, "swapped arguments", phrase::call(program, *callee, &arguments));
                    arguments.swap(first, second);
                }
            }
            ExprKind::Read(place) if pure => match &place.kind {
                PlaceKind::Field(whole, index) if let Type::Struct(id) = whole.ty => {
                    for other in (0..program[id].fields.len()).filter(|other| other != index) {
                        self.offer(
                            11,
                            "another field",
                            phrase::field(program, &phrase::read((**whole).clone()), other),
                        );
                    }
                }
                PlaceKind::Element(_, index) => {
                    for array in self.atoms.variables.iter().chain(&self.atoms.accesses) {
                        self.offer(11, "another array", phrase::index(array, index));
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
        // Every other way to group a chain of three or four operands.
        let (mut leaves, mut ops) = (vec![a, b], vec![op]);
        while let Some(at) = leaves.iter().position(|leaf| matches!(leaf.kind, ExprKind::Binary(inner, ..) if !inner.is_comparison() && matches!(inner, And | Or) == matches!(op, And | Or))) {
            let (ExprKind::Binary(inner, left, right), true) = (&leaves[at].kind, leaves.len() < 4 && !op.is_comparison()) else { break };
            ops.insert(at, *inner);
            leaves.splice(at..=at, [walk::bare(left), walk::bare(right)]);
        }
        if ops.len() > 1 {
            groupings(&leaves, &ops)
                .into_iter()
                .for_each(|expr| self.offer(14, "other parentheses", Some(expr)));
        }
    }

    fn stores(&mut self) {
        match &self.old.kind {
            ExprKind::Step { place, up, prefix } => {
                let kind = ExprKind::Step { place: place.clone(), up: !up, prefix: *prefix };
                self.offer(10, "another operator", Some(phrase::new(kind, place.ty.clone())));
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
                        phrase::update(place, if *up { Add } else { Sub }, step),
                    );
                }
            }
            ExprKind::Update { place, op, operand, .. } => {
                for (other, cost) in
                    siblings(*op).into_iter().filter(|sibling| !matches!(sibling.0, And | Or))
                {
                    self.offer(cost, "another operator", phrase::update(place, other, operand));
                }
                let plain = phrase::converted(operand, &place.ty)
                    .map(|value| ExprKind::Assign(place.clone(), Box::new(value)));
                self.offer(
                    12,
                    "another operator",
                    plain.map(|kind| phrase::new(kind, place.ty.clone())),
                );
            }
            _ => {}
        }
    }

    /// Replacements that add terms of their own.
    pub fn rewrites(&mut self, invent: bool) {
        if self.usage == Use::Stored {
            return;
        }
        let (old, atoms) = (self.old, self.atoms);
        let operands: Vec<&Expr> =
            atoms.variables.iter().chain(&atoms.accesses).chain(&atoms.constants).collect();
        let flags =
            atoms.variables.iter().chain(&atoms.accesses).filter(|atom| phrase::is_scalar(atom));
        let mut tests: Vec<Expr> = atoms.tests.iter().chain(flags).cloned().collect();
        tests.extend(tests.clone().iter().filter_map(negated));
        // A condition is added to a chain as a whole.
        for op in [And, Or].into_iter().filter(|&op| self.within != Some(op)).collect::<Vec<_>>() {
            for test in
                tests.iter().filter(|_| self.is_logical() || self.is_flag).collect::<Vec<_>>()
            {
                let cost =
                    REWRITE + size(test) + u32::from(!self.stock.belong_together(op, old, test));
                self.offer(cost, "a further condition", binary(op, old, test));
                // A guard against a run-time error has to come first.
                self.offer(
                    cost + 1,
                    "a further condition",
                    binary(op, test, old).filter(|_| self.pure),
                );
            }
        }
        if !self.is_logical() {
            for term in operands.iter().copied().chain(&atoms.terms) {
                for (op, cost) in [(Add, 0), (Sub, 0), (Mul, 3), (Div, 3), (Rem, 3)] {
                    self.offer(
                        REWRITE + cost + size(term),
                        "a further term",
                        binary(op, old, term),
                    );
                }
                self.offer(REWRITE + 3 + size(term), "a further term", binary(Sub, term, old));
            }
            self.offer(REWRITE + 3, "a further term", binary(Add, old, &phrase::constant(UNKNOWN)));
        }
        if !self.pure {
            return;
        }
        let lost = size(old).min(8);
        for term in atoms.terms.iter().chain(&atoms.tests) {
            self.offer(
                REWRITE + lost + size(term),
                "an expression from elsewhere",
                Some(term.clone()),
            );
        }
        if invent {
            self.inventions(&operands, &tests);
        }
    }

    fn inventions(&mut self, operands: &[&Expr], tests: &[Expr]) {
        let (old, lost) = (self.old, size(self.old).min(8));
        let few = &operands[..operands.len().min(14)];
        let pairs = || {
            few.iter()
                .flat_map(|&a| few.iter().map(move |&b| (a, b)))
                .filter(|(a, b)| !std::ptr::eq(*a, *b) && constant_value(a).is_none())
        };
        for (a, b) in pairs() {
            self.offer(INVENTION + lost - 1, "another element", phrase::index(a, b));
            for &callee in &self.stock.callees {
                self.offer(INVENTION + lost, "a call", phrase::call(self.program, callee, &[a, b]));
            }
            let ops: &[BinaryOp] = if self.is_logical() { &COMPARISONS } else { &ARITHMETIC[..3] };
            for new in ops.iter().filter_map(|&op| binary(op, a, b)).collect::<Vec<_>>() {
                for join in [And, Or].into_iter().filter(|_| self.is_logical()).collect::<Vec<_>>()
                {
                    self.offer(
                        INVENTION - 2 + size(&new),
                        "a further condition",
                        binary(join, old, &new),
                    );
                }
                self.offer(INVENTION + lost - 3 + size(&new), "a new expression", Some(new));
            }
        }
        for (&callee, &argument) in self
            .stock
            .callees
            .iter()
            .flat_map(|callee| few.iter().chain([&old]).map(move |argument| (callee, argument)))
        {
            self.offer(
                INVENTION - 1 + size(argument),
                "a call",
                phrase::call(self.program, callee, &[argument]),
            );
        }
        if !self.is_logical() {
            for (test, other) in
                tests.iter().take(30).flat_map(|test| few.iter().map(move |&other| (test, other)))
            {
                self.offer(
                    INVENTION + size(test) + size(other),
                    "a case of its own",
                    phrase::conditional(test, other, old),
                );
            }
        }
    }
}

fn negated(test: &Expr) -> Option<Expr> {
    match &test.kind {
        ExprKind::Binary(op, a, b) if op.is_comparison() => {
            let position = COMPARISONS.iter().position(|other| other == op)?;
            binary([Ge, Gt, Le, Lt, Ne, Eq][position], a, b)
        }
        ExprKind::Unary(UnaryOp::Not, _) => None,
        _ => phrase::unary(UnaryOp::Not, test),
    }
}

fn groupings(leaves: &[&Expr], ops: &[BinaryOp]) -> Vec<Expr> {
    if let [only] = leaves {
        return vec![(*only).clone()];
    }
    let mut all = Vec::new();
    for (at, &op) in ops.iter().enumerate() {
        let rights = groupings(&leaves[at + 1..], &ops[at + 1..]);
        for left in groupings(&leaves[..=at], &ops[..at]) {
            all.extend(rights.iter().filter_map(|right| binary(op, &left, right)));
        }
    }
    all
}
