//! What new expressions at a site are made of: the variables in scope, the expressions and constants
//! nearby, and those of a reference.

use faultline_frontend::Span;
use faultline_frontend::typed::{
    Expr, ExprKind, Initializer, IntType, Place, PlaceKind, Program, Storage, Type, VarId,
};
use faultline_runner::{Ingredient, Sort, Term};

use super::{Workbench, is_number};
use crate::syntax::builder;
use crate::testing::sites::Site;
use crate::walk;

const MOST_VALUES: usize = 26;
const MOST_CONSTANTS: usize = 12;
const MOST_TRUTHS: usize = 16;
/// Of an expression that is taken whole, in operands and operators.
const LARGEST: u32 = 9;
/// How many bytes from a site ingredients are looked for.
const NEAR: u32 = 2_500;

/// Cheapest first.
#[derive(Default)]
pub(in crate::testing) struct Ingredients {
    typed: Vec<Expr>,
    pub lowered: Vec<Ingredient>,
}

impl Ingredients {
    pub(super) fn expression(&self, term: &Term, is_character: bool) -> Option<Expr> {
        match term {
            Term::Constant(value @ 32..127) if is_character => {
                let text = format!("'{}'", (*value as u8).escape_ascii());
                Some(builder::named_constant(&text, (*value).into()))
            }
            Term::Constant(value) => Some(builder::constant((*value).into())),
            Term::Ingredient(at) => self.typed.get(*at).cloned(),
            Term::Binary(op, operands) => {
                let [a, b] = [0, 1].map(|at| self.expression(&operands[at], false));
                builder::binary(*op, &a?, &b?)
            }
            Term::Visit => None,
        }
    }
}

impl<'p> Workbench<'p> {
    pub fn ingredients(&self, site: &Site) -> Ingredients {
        let mut found = self.values(site);
        found.extend(
            [(0, 2), (1, 2), (2, 4), (-1, 5)].map(|(it, cost)| (builder::constant(it), cost)),
        );
        let written = self.program.functions.iter().flat_map(|it| it.body.iter().flatten());
        let constants = written.flat_map(walk::expressions).filter(|it| {
            it.origin.exact && is_number(it) && is_literal(it) && self.is_users(it.origin.span)
        });
        found.extend(constants.map(|it| (it.clone(), 5 + self.remoteness(site, it.origin.span))));
        found.extend(self.borrowed(site));
        found.sort_by_key(|it| it.1);

        let (mut all, mut texts) = (Ingredients::default(), Vec::new());
        let mut room = [MOST_VALUES, MOST_CONSTANTS, MOST_TRUTHS];
        for (expr, cost) in found {
            let (sort, is_constant, text) =
                (self.sort(&expr), builder::is_constant(&expr), self.key(&expr));
            let room = &mut room[if sort == Sort::Truth { 2 } else { usize::from(is_constant) }];
            if *room > 0
                && !texts.contains(&text)
                && let Some(lowered) = self.code.value(&expr.ty, &Initializer::Value(expr.clone()))
            {
                *room -= 1;
                texts.push(text);
                all.lowered.push(Ingredient { expr: lowered, sort, is_constant, cost });
                all.typed.push(expr);
            }
        }
        all
    }

    /// The objects that a new assignment at a site may be to, likeliest first.
    pub(super) fn targets(&self, site: &Site) -> Vec<(Place, u32)> {
        let (mut values, mut texts) = (self.values(site), Vec::new());
        values.sort_by_key(|it| it.1);
        let target = |(expr, cost): (Expr, u32)| {
            let text = self.key(&expr);
            let ExprKind::Read(place) = expr.kind else { return None };
            let is_fixed = walk::root_variable(&place).is_some_and(|id| self.program[id].constant);
            let is_new = !is_fixed && !texts.contains(&text);
            texts.push(text);
            is_new.then_some((place, cost))
        };
        values.into_iter().filter_map(target).collect()
    }

    /// The variables that can be named at a site, innermost first.
    pub(super) fn scope(&self, site: &Site) -> Vec<VarId> {
        let globals = walk::variables(self.program).filter(|&id| {
            let variable = &self.program[id];
            let is_earlier =
                variable.span.file != site.span.file || variable.span.start < site.span.start;
            variable.storage == Storage::Global && self.is_users(variable.span) && is_earlier
        });
        let mut scope: Vec<VarId> = Vec::new();
        for id in self.code.region(site.region).visible.iter().rev().copied().chain(globals) {
            let variable = &self.program[id];
            let is_written = self.text(variable.span) == variable.name && !variable.ghost;
            if is_written && scope.iter().all(|&it| self.program[it].name != variable.name) {
                scope.push(id);
            }
        }
        scope
    }

    /// Whether all variables that an expression names are among some.
    pub(super) fn is_within(&self, expr: &Expr, scope: &[VarId]) -> bool {
        let named = walk::subexpressions(expr).into_iter().filter_map(walk::place);
        (named.filter_map(walk::root_variable))
            .all(|id| scope.contains(&id) || self.program[id].storage == Storage::Literal)
    }

    /// The expressions around a site, in its function.
    pub(super) fn neighbourhood(&self, site: &Site) -> Vec<&'p Expr> {
        let function = &self.program[self.code.region(site.region).function];
        let all = function.body.iter().flatten().flat_map(walk::expressions);
        all.filter(|it| it.origin.span.start.abs_diff(site.span.start) < NEAR).collect()
    }

    /// From 0 on the site's own line to 4.
    pub(super) fn remoteness(&self, site: &Site, span: Span) -> u32 {
        let (start, end) = (site.span.start.min(span.start), site.span.start.max(span.start));
        let between = self.text(Span { start, end, ..span }).as_bytes();
        match between.iter().filter(|&&it| it == b'\n').take(21).count() {
            _ if span.file != site.span.file => 4,
            0 => 0,
            1..=3 => 1,
            4..=8 => 2,
            9..=20 => 3,
            _ => 4,
        }
    }

    pub(super) fn is_users(&self, span: Span) -> bool {
        !self.program.sources.file(span.file).is_system()
    }

    /// The numbers that are not constants, each with its cost. Some come more than once.
    fn values(&self, site: &Site) -> Vec<(Expr, u32)> {
        let scope = self.scope(site);
        let variables: Vec<Expr> =
            scope.iter().map(|&id| builder::variable(self.program, id)).collect();
        let mut found: Vec<_> =
            variables.iter().filter(|it| is_number(it)).map(|it| (it.clone(), 7)).collect();
        let mut indices = vec![(builder::constant(0), 2)];
        for expr in self.neighbourhood(site).into_iter().filter(|it| it.origin.exact) {
            let value = match (&expr.kind, walk::place(expr)) {
                (_, Some(place)) => builder::read(place.clone()),
                (ExprKind::Binary(..) | ExprKind::Unary(..), _) => expr.clone(),
                _ => continue,
            };
            if !(is_number(&value)
                && builder::size(&value) <= LARGEST
                && is_plain(&value)
                && self.is_within(&value, &scope))
            {
                continue;
            }
            let remoteness = self.remoteness(site, expr.origin.span);
            if let Some(PlaceKind::Element(_, index) | PlaceKind::Offset(_, index)) =
                walk::place(&value).map(|it| &it.kind)
                && builder::size(index) == 1
            {
                indices.push((walk::bare(index).clone(), remoteness));
            }
            let own = match walk::place(&value).map(|it| &it.kind) {
                Some(PlaceKind::Variable(_)) => 2,
                Some(_) => 4,
                None => 6,
            };
            found.push((value, own + remoteness));
        }
        for array in variables.iter().filter(|it| matches!(it.ty, Type::Pointer(_))) {
            let elements = indices
                .iter()
                .filter_map(|(at, cost)| Some((builder::index(array, at)?, 7 + cost)));
            found.extend(elements.filter(|it| is_number(&it.0)));
        }
        found
    }

    /// The reference's expressions, as far as this program has variables of the same names.
    fn borrowed(&self, site: &Site) -> Vec<(Expr, u32)> {
        let Some(reference) = self.reference else { return Vec::new() };
        let (scope, own) = (self.scope(site), self.neighbourhood(site));
        let own: Vec<String> =
            own.into_iter().filter(|it| it.origin.exact).map(|it| self.key(it)).collect();
        let bodies = reference.functions.iter().flat_map(|it| it.body.iter().flatten());
        let all = bodies
            .flat_map(walk::expressions)
            .filter_map(|it| self.translated(reference, it, &scope));
        // What both have is no news.
        all.filter(|it| is_number(it) && !own.contains(&self.key(it))).map(|it| (it, 1)).collect()
    }

    fn translated(&self, from: &Program, expr: &Expr, scope: &[VarId]) -> Option<Expr> {
        let part = |expr| self.translated(from, expr, scope);
        match &walk::bare(expr).kind {
            ExprKind::Constant(value) => Some(builder::constant(*value)),
            kind @ ExprKind::Float(_) => {
                Some(builder::new(kind.clone(), walk::bare(expr).ty.clone()))
            }
            ExprKind::Unary(op, a) => builder::unary(*op, &part(a)?),
            ExprKind::Binary(op, a, b) => builder::binary(*op, &part(a)?, &part(b)?),
            ExprKind::Conditional(a, b, c) => builder::conditional(&part(a)?, &part(b)?, &part(c)?),
            ExprKind::Read(place) | ExprKind::Decay(place) => match &place.kind {
                PlaceKind::Variable(id) => {
                    let own = scope.iter().find(|&&it| self.program[it].name == from[*id].name)?;
                    Some(builder::variable(self.program, *own))
                }
                PlaceKind::Element(array, index) => {
                    let array = builder::read((**array).clone());
                    builder::index(&self.translated(from, &array, scope)?, &part(index)?)
                }
                PlaceKind::Offset(pointer, index) => builder::index(&part(pointer)?, &part(index)?),
                _ => None,
            },
            _ => None,
        }
    }

    fn sort(&self, expr: &Expr) -> Sort {
        match expr.ty {
            _ if builder::is_test(expr) => Sort::Truth,
            Type::Float(_) => Sort::Real,
            _ if self.is_character(expr) => Sort::Character,
            _ => Sort::Integer,
        }
    }

    pub(super) fn is_character(&self, expr: &Expr) -> bool {
        matches!(expr.ty, Type::Int(IntType { bits: 8, .. }))
            || is_literal(expr) && self.text(expr.origin.span).starts_with('\'')
    }

    /// Equal for expressions that are written alike.
    pub(super) fn key(&self, expr: &Expr) -> String {
        self.printer().text(expr).split_whitespace().collect()
    }
}

fn is_literal(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Constant(_) | ExprKind::Float(_))
}

/// Whether it has no effect and no call, and can be printed.
pub(super) fn is_plain(expr: &Expr) -> bool {
    walk::subexpressions(expr).into_iter().all(|part| match &part.kind {
        ExprKind::Read(place) | ExprKind::Decay(place) => {
            !matches!(walk::whole(place).kind, PlaceKind::Literal(..))
        }
        ExprKind::Unary(..)
        | ExprKind::Binary(..)
        | ExprKind::Conditional(..)
        | ExprKind::Convert { .. } => true,
        _ => is_literal(part),
    })
}
