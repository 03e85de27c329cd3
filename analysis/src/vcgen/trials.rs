//! A concrete replacement, evaluated where its hole is.

use faultline_frontend::typed::{Expr, ExprKind};
use faultline_logic::{Interval, Problem, Sort, Term};

use super::holes::Site;
use super::{Generator, Value};
use crate::candidates::Use;

#[derive(Clone)]
pub(super) struct Trial {
    /// How many of the results are those of the site. A replacement keeps such calls as they are.
    pub results: usize,
    pub stored: Value,
}

impl<'p> Generator<'p> {
    /// The terms for a hole's variables with an expression in its place, at every occurrence.
    pub fn try_out(
        &mut self,
        position: usize,
        usage: Use,
        replacement: &Expr,
    ) -> Option<Vec<Term>> {
        self.holes.constant = None;
        let sites = std::mem::take(&mut self.holes.sites[position]);
        let tried: Option<Vec<_>> =
            sites.iter().map(|site| self.try_at(site, usage, replacement)).collect();
        self.holes.sites[position] = sites;
        let surprised = self.is_surprised();
        if surprised {
            self.seen = (*self.foreseen).clone();
        }
        tried.filter(|_| !surprised).map(|terms| terms.concat())
    }

    fn try_at(&mut self, site: &Site, usage: Use, replacement: &Expr) -> Option<Vec<Term>> {
        (self.flow, self.stack) = (site.flow.detached(), site.stack.clone());
        self.holes.trial = Some(Trial { results: site.results, stored: Vec::new() });
        self.goal_positions.clear();
        self.conditions.goals.clear();
        self.conditions.safeguards.clear();
        self.conditions.claims.clear();
        let mut value = match usage {
            Use::Truth => vec![self.condition(replacement).ok()?],
            _ => self.value(replacement).ok()?,
        };
        if usage == Use::Stored && !matches!(replacement.kind, ExprKind::Assign(..)) {
            value = self.holes.trial.take()?.stored;
        }
        let goals = self.conditions.goals.iter().map(|goal| goal.1);
        let safe = self
            .terms
            .all(goals.chain(self.conditions.safeguards.iter().map(|safeguard| safeguard.1)));
        value.extend([safe, self.flow.known()]);
        Some(value)
    }

    /// A variable for an integer in a replacement whose value the solver is to find.
    pub fn unknown_constant(&mut self) -> Term {
        let range = Interval::new(-i128::from(i32::MAX), i32::MAX.into());
        *self.holes.constant.get_or_insert_with(|| self.terms.input("constant", Sort::Int, range))
    }

    /// Whether a variable has been given a value wherever a hole is reached.
    pub fn is_set(&mut self, problem: &Problem, position: usize, variable: &Expr) -> bool {
        let Some(value) = self.try_out(position, Use::Value, variable) else { return false };
        let is_unset = |generator: &Self, value: &[Term]| {
            generator.terms.free_variables(value).iter().any(|v| generator.holes.unset.contains(v))
        };
        !is_unset(self, &value) || {
            let as_written = problem.filled(&mut self.terms, &value, &[]);
            !is_unset(self, &as_written)
        }
    }
}
