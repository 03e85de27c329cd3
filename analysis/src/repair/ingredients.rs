//! The material of repairs: what can be named at a hole, and what the program says elsewhere.

use std::collections::BTreeSet;

use faultline_frontend::Span;
use faultline_frontend::typed::{
    BinaryOp, Expr, ExprKind, FloatType, FunctionId, NamedConstant, PlaceKind, Program, Storage,
    Type, UnaryOp, VarId,
};
use rustc_hash::FxHashSet;

use super::quote;
use crate::session::Analysis;
use crate::syntax::builder;
use crate::syntax::printer::Printer;
use crate::walk;

/// How many of each kind of atom are kept. Those nearest to the hole come first.
const MOST: usize = 60;

/// What a function's repairs can draw on, wherever its hole is.
pub(super) struct Ingredients<'p> {
    program: &'p Program,
    function: FunctionId,
    /// The functions that a repair may call.
    pub callees: Vec<FunctionId>,
    /// From the function's own code.
    own: Vec<&'p Expr>,
    /// From its annotations, and then from the code of other functions.
    quoted: Vec<Expr>,
    foreign: Vec<&'p Expr>,
    /// The variables of each link of the annotations' chains of "and" or of "or".
    chains: BTreeSet<(bool, Vec<BTreeSet<VarId>>)>,
    /// The macros and enumerators that some code uses.
    used_names: BTreeSet<&'p str>,
}

/// The atoms at one hole.
#[derive(Default)]
pub(super) struct Atoms {
    pub variables: Vec<Expr>,
    pub constants: Vec<Expr>,
    /// Fields, elements and calls.
    pub accesses: Vec<Expr>,
    /// Larger terms, and tests.
    pub terms: Vec<Expr>,
    pub tests: Vec<Expr>,
}

pub(super) fn constant_value(expr: &Expr) -> Option<i128> {
    match &walk::bare(expr).kind {
        ExprKind::Constant(value) => Some(*value),
        ExprKind::Unary(UnaryOp::Negate, operand) => constant_value(operand).map(|value| -value),
        _ => None,
    }
}

fn variables(expr: &Expr) -> BTreeSet<VarId> {
    walk::subexpressions(expr)
        .into_iter()
        .filter_map(walk::place)
        .filter_map(walk::root_variable)
        .collect()
}

impl<'p> Ingredients<'p> {
    pub fn new(
        analysis: &Analysis<'p>,
        function: FunctionId,
        caller: FunctionId,
    ) -> Ingredients<'p> {
        let Analysis { program, effects, options, .. } = *analysis;
        let ids = || walk::functions(program);
        let code = |id: FunctionId| {
            program[id]
                .provable_body()
                .into_iter()
                .flatten()
                .flat_map(walk::expressions)
                .map(walk::bare)
        };
        // A repair adds no call cycle, and calls only what is known to do nothing but return a value.
        let may_call = |&id: &FunctionId| {
            let (callee, reachable) = (&program[id], effects.calls.reachable(id));
            [function, caller].iter().all(|own| *own != id && !reachable.contains(own))
                && (callee.contract.is_some() || effects.is_inlined(id))
                && effects.is_pure_function(id)
                && !callee.ghost
                && callee.result != Type::Void
        };
        let callees: Vec<FunctionId> = ids().filter(may_call).collect();
        let is_safe = |expr: &&Expr| {
            let harmless = |part: &&Expr| match part.kind {
                ExprKind::Call(callee, _) => callees.contains(&callee),
                _ => !effects.acts(part),
            };
            expr.origin.exact
                && builder::size(expr) <= 15
                && walk::subexpressions(expr).iter().all(harmless)
        };
        let own = code(function).filter(is_safe).collect();
        let foreign =
            ids().filter(|&id| id != function).flat_map(code).filter(is_safe).take(2000).collect();
        let used_names = ids()
            .flat_map(code)
            .map(|expr| program.sources.text(expr.origin.span))
            .filter(|text| text.len() < 80)
            .collect();
        let mut ingredients = Ingredients {
            program,
            function,
            callees,
            own,
            quoted: Vec::new(),
            foreign,
            chains: BTreeSet::new(),
            used_names,
        };
        if options.skip_contract_ingredients {
            return ingredients;
        }
        ingredients.quoted = quote::from_annotations(program, function, &|value, span| {
            ingredients.natural(value, Some(span))
        });
        for (quote, op) in ingredients
            .quoted
            .iter()
            .flat_map(|quote| [(quote, BinaryOp::And), (quote, BinaryOp::Or)])
        {
            let links: Vec<_> = builder::chain(op, quote).into_iter().map(variables).collect();
            ingredients.chains.extend((links.len() > 1).then_some((op == BinaryOp::And, links)));
        }
        ingredients
    }

    /// Whether an annotation joins tests of the same variables as these two by this operator.
    pub fn belong_together(&self, op: BinaryOp, a: &Expr, b: &Expr) -> bool {
        let wanted: Vec<_> =
            [a, b].into_iter().flat_map(|side| builder::chain(op, side)).map(variables).collect();
        self.chains.iter().any(|(own, links)| {
            *own == (op == BinaryOp::And) && wanted.iter().all(|link| links.contains(link))
        })
    }

    pub fn is_unused(&self, name: &str) -> bool {
        !self.used_names.contains(name)
    }

    /// A constant as the user would write it: as the annotation at `span` does, or else by a name
    /// that has no other use, or by the only name for a number that is not a small one.
    pub fn natural(&self, value: i128, span: Option<Span>) -> Expr {
        let text = span.map_or("", |span| self.program.sources.text(span));
        if text.starts_with(|c: char| c.is_alphabetic() || c == '\'') && !text.contains(['(', ' '])
        {
            return builder::named_constant(text, value);
        }
        let names: Vec<&NamedConstant> =
            self.program.constants.iter().filter(|named| named.value == value).collect();
        let only = names.first().filter(|_| names.len() == 1 && value.abs() > 2);
        match names.iter().find(|named| self.is_unused(&named.name) && value.abs() > 1).or(only) {
            Some(named) => builder::named_constant(&named.name, value),
            None => builder::constant(value),
        }
    }

    /// The atoms that can be written where `scope` holds the locals. `is_set` tells whether a
    /// variable certainly has a value there.
    pub fn at(&self, scope: &[VarId], near: Span, mut is_set: impl FnMut(&Expr) -> bool) -> Atoms {
        let (program, here) = (self.program, self.program[self.function].span);
        let declared_before = |span: Span| span.file != here.file || span.start < here.start;
        let mentioned: FxHashSet<VarId> = self
            .own
            .iter()
            .copied()
            .chain(&self.quoted)
            .filter_map(walk::place)
            .filter_map(walk::root_variable)
            .collect();
        let mut globals: Vec<VarId> = walk::variables(program).collect();
        globals.retain(|&v| {
            program[v].storage == Storage::Global
                && !program.sources.file(program[v].span.file).is_system()
        });
        globals.retain(|v| mentioned.contains(v) || declared_before(program[*v].span));
        globals.sort_by_key(|global| !mentioned.contains(global));
        let (mut visible, mut names) = (Vec::new(), FxHashSet::default());
        for id in scope.iter().rev().copied().chain(globals) {
            let about = &program[id];
            let usable = !about.ghost
                && !about.name.is_empty()
                && !matches!(
                    about.ty.innermost(),
                    Type::Unsupported(_) | Type::Float(FloatType::Extended)
                );
            if names.insert(&about.name)
                && usable
                && (about.storage != Storage::Local
                    || matches!(about.ty, Type::Array(..))
                    || is_set(&builder::variable(program, id)))
            {
                visible.push(id);
            }
        }
        let in_scope = |expr: &&Expr| variables(expr).iter().all(|v| visible.contains(v));

        let mut sorter = Sorter {
            printer: Printer { program, constant: None },
            seen: FxHashSet::default(),
            atoms: Atoms::default(),
        };
        visible.iter().for_each(|&id| sorter.add(builder::variable(program, id)));
        let mut own = self.own.clone();
        own.sort_by_key(|expr| expr.origin.span.start.abs_diff(near.start));
        own.into_iter()
            .chain(&self.quoted)
            .filter(in_scope)
            .for_each(|expr| sorter.add(expr.clone()));
        [0, 1, -1, 2].into_iter().for_each(|value| sorter.add(builder::constant(value)));
        for named in program
            .constants
            .iter()
            .filter(|named| named.span.file != near.file || named.span.start < near.start)
        {
            sorter.add(builder::named_constant(&named.name, named.value));
        }
        for variable in sorter.atoms.variables.clone() {
            let target =
                builder::deref(&variable).filter(|_| !matches!(variable.kind, ExprKind::Decay(_)));
            for whole in [Some(variable), target.clone()].into_iter().flatten() {
                let count =
                    if let Type::Struct(id) = whole.ty { program[id].fields.len() } else { 0 };
                (0..count)
                    .filter_map(|index| builder::field(program, &whole, index))
                    .for_each(|field| sorter.add(field));
            }
            target.into_iter().for_each(|target| sorter.add(target));
        }
        self.callees
            .iter()
            .filter_map(|&callee| builder::call(program, callee, &[]))
            .for_each(|call| sorter.add(call));
        self.foreign.iter().copied().filter(in_scope).for_each(|expr| sorter.add(expr.clone()));
        sorter.atoms
    }
}

struct Sorter<'p> {
    printer: Printer<'p>,
    seen: FxHashSet<String>,
    atoms: Atoms,
}

impl Sorter<'_> {
    fn add(&mut self, expr: Expr) {
        let is_variable =
            walk::place(&expr).is_some_and(|place| matches!(place.kind, PlaceKind::Variable(_)));
        let list = match &expr.kind {
            _ if constant_value(&expr).is_some() => &mut self.atoms.constants,
            ExprKind::Float(_) => &mut self.atoms.constants,
            _ if builder::is_test(&expr) => &mut self.atoms.tests,
            ExprKind::Read(_) | ExprKind::Decay(_) if is_variable => &mut self.atoms.variables,
            ExprKind::Read(_)
            | ExprKind::Decay(_)
            | ExprKind::Call(..)
            | ExprKind::AddressOf(_) => &mut self.atoms.accesses,
            _ => &mut self.atoms.terms,
        };
        if list.len() < MOST
            && expr.ty != Type::Void
            && self.seen.insert(self.printer.text(&expr).replace(' ', ""))
        {
            list.push(expr);
        }
    }
}
