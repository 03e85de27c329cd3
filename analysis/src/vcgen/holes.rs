//! Holes. Every candidate becomes `ite(selector, hole, expression)`, so that one formula serves all.

use faultline_frontend::Span;
use faultline_frontend::typed::{Expr, ExprKind, Place, PlaceKind, StmtKind, Type, VarId};
use faultline_logic::{Hole, Interval, Occurrence, Sort, Strictness, Term};
use rustc_hash::FxHashSet;

use super::passify::Flow;
use super::trials::Trial;
use super::{Activation, Generator, Supported, Value, layout};
use crate::candidates::{Candidate, Candidates, Use};
use crate::walk;

#[derive(Clone, Default)]
pub(crate) struct Holes {
    /// One for each candidate.
    pub all: Vec<Hole>,
    /// For each, where its occurrences are.
    pub sites: Vec<Vec<Site>>,
    /// Variables that stand for values that were never set.
    pub(super) unset: FxHashSet<Term>,
    /// What the calls with effects have returned.
    results: Vec<(Span, Value)>,
    /// The unknown constant of the replacement that was tried last.
    pub constant: Option<Term>,
    /// Set while a replacement is evaluated.
    pub(super) trial: Option<Trial>,
}

/// An occurrence of a hole, as a replacement would find it.
#[derive(Clone)]
pub(crate) struct Site {
    pub(super) flow: Flow,
    pub(super) stack: Vec<Activation>,
    pub(super) results: usize,
}

impl Site {
    /// The locals and parameters in scope, innermost last.
    pub fn scope(&self) -> &[VarId] {
        self.stack.last().map_or(&[], |activation| &activation.scope)
    }
}

impl Holes {
    pub(super) fn note_result(&mut self, call: &Expr, result: &Value) {
        self.results.push((call.origin.span, result.clone()));
    }

    pub(super) fn pinned(&self, call: &Expr) -> Option<Value> {
        let results = &self.results[..self.trial.as_ref()?.results];
        results.iter().rfind(|result| result.0 == call.origin.span).map(|result| result.1.clone())
    }
}

impl<'p> Generator<'p> {
    pub(super) fn make_holes(&mut self) {
        for candidate in self.setting.candidates.map_or(&[][..], |candidates| &candidates.all) {
            let selector = self.terms.input("replace", Sort::Bool, Interval::ALL);
            let range = match candidate.usage {
                Use::Length(_) => Some(Interval::new(1, i32::MAX.into())),
                Use::Fixed => Some(layout::scalar_range(&candidate.expr.ty)),
                _ => None,
            };
            let occurrences = Vec::from_iter(range.map(|range| Occurrence {
                stage: 1,
                values: vec![self.terms.input("fixed", Sort::Int, range)],
                side_conditions: Vec::new(),
            }));
            // Where the address of one local is taken, that of its like may have been meant.
            if let ExprKind::AddressOf(place) | ExprKind::Decay(place) = &candidate.expr.kind
                && let PlaceKind::Variable(taken) = place.kind
                && let (true, Some(Ok(body))) =
                    (self.is_local(taken), self.program[candidate.function].provable_body())
            {
                let declared = walk::statements(body).into_iter().filter_map(|statement| {
                    match statement.kind {
                        StmtKind::Declare(variable, _) => Some(variable),
                        _ => None,
                    }
                });
                let all =
                    declared.chain(self.program[candidate.function].parameters.iter().copied());
                let like: Vec<VarId> =
                    all.filter(|&v| self.is_local(v) && self.program[v].ty == place.ty).collect();
                self.seen.addressed.extend(like);
            }
            self.holes.all.push(Hole { selector, occurrences });
            self.holes.sites.push(Vec::new());
        }
    }

    fn candidate(
        &self,
        find: impl Fn(&Candidates<'p>) -> Option<usize>,
    ) -> Option<(usize, &'p Candidate<'p>)> {
        let candidates = self
            .setting
            .candidates
            .filter(|_| self.holes.trial.is_none() && !self.flow.is_dead())?;
        find(candidates).map(|position| (position, &candidates.all[position]))
    }

    /// The declared length of an array.
    pub(super) fn length(&mut self, array: &Place) -> Option<Term> {
        let Type::Array(_, length) = array.ty else { return None };
        let length = self.terms.int(length?.into());
        let PlaceKind::Variable(variable) = array.kind else { return Some(length) };
        Some(
            match self
                .candidate(|candidates| candidates.of_length(variable).map(|it| it.0 as usize))
            {
                Some((position, _)) => self.or_fixed(position, length),
                None => length,
            },
        )
    }

    /// The value of an expression, with the hole of the definition that it comes from.
    pub(super) fn redefinable(&mut self, expr: &Expr, written: Value) -> Value {
        match self.candidate(|candidates| candidates.of_value(expr).map(|it| it.0.0 as usize)) {
            Some((position, candidate)) if candidate.usage == Use::Fixed => {
                vec![self.or_fixed(position, written[0])]
            }
            _ => written,
        }
    }

    fn or_fixed(&mut self, position: usize, written: Term) -> Term {
        let hole = &self.holes.all[position];
        self.terms.ite(hole.selector, hole.occurrences[0].values[0], written)
    }

    pub(super) fn replaceable(
        &mut self,
        expr: &Expr,
        evaluate: impl FnOnce(&mut Self) -> Supported<Value>,
    ) -> Supported<Value> {
        match self.candidate(|candidates| candidates.of_value(expr).map(|it| it.0.0 as usize)) {
            Some((position, candidate)) if candidate.usage != Use::Fixed => {
                self.with_hole(position, candidate, self.flow.clone(), candidate.pure, evaluate)
            }
            _ => evaluate(self),
        }
    }

    /// The value that `++` or `+=` stores, where `before` is the flow before its operands.
    pub(super) fn replaceable_store(
        &mut self,
        expr: &Expr,
        before: Flow,
        compute: impl FnOnce(&mut Self) -> Supported<Value>,
    ) -> Supported<Value> {
        let stored = match self
            .candidate(|candidates| candidates.of_store(expr).map(|it| it.0.0 as usize))
        {
            Some((position, candidate)) => {
                self.with_hole(position, candidate, before, true, compute)?
            }
            None => compute(self)?,
        };
        if let Some(trial) = &mut self.holes.trial {
            trial.stored = stored.clone();
        }
        Ok(stored)
    }

    /// What is pure is replaced whole, with its checks. Anything else keeps its effects.
    fn with_hole(
        &mut self,
        position: usize,
        candidate: &Candidate<'_>,
        before: Flow,
        pure: bool,
        evaluate: impl FnOnce(&mut Self) -> Supported<Value>,
    ) -> Supported<Value> {
        let selector = self.holes.all[position].selector;
        let kept = self.terms.not(selector);
        let mut evaluate = Some(evaluate);
        let mut written =
            if pure { Vec::new() } else { evaluate.take().expect("not yet called")(self)? };
        let replaced = self.branch(kept);
        if let Some(evaluate) = evaluate {
            written = evaluate(self)?;
        }
        let as_written = std::mem::replace(&mut self.flow, replaced);

        let stage = self.terms.next_stage();
        let values: Value = match candidate.usage {
            Use::Truth => vec![self.terms.variable("hole", Sort::Bool, Interval::ALL)],
            _ => (layout::leaves(self.program, &candidate.expr.ty).iter())
                .map(|leaf| layout::scalar_range(&leaf.scalar))
                .map(|range| if self.is_unbounded_for_holes(range) { Interval::ALL } else { range })
                .collect::<Vec<_>>()
                .into_iter()
                .map(|range| self.terms.variable("hole", Sort::Int, range))
                .collect(),
        };
        let [safe, provided] =
            ["safe", "provided"].map(|name| self.terms.variable(name, Sort::Bool, Interval::ALL));
        self.safeguard(Strictness::Safe, safe);
        self.assume(provided);
        self.join(as_written);

        let value = self.choose(selector, &values, &written);
        self.holes.all[position].occurrences.push(Occurrence {
            stage,
            values,
            side_conditions: vec![safe, provided],
        });
        let stack = self
            .stack
            .iter()
            .map(|activation| Activation { jumps: Vec::new(), ..activation.clone() })
            .collect();
        self.holes.sites[position].push(Site {
            flow: before,
            stack,
            results: self.holes.results.len(),
        });
        Ok(value)
    }

    /// Whether a hole can give a value of this range any integer.
    pub(super) fn is_unbounded_for_holes(&self, range: Interval) -> bool {
        self.setting.candidates.is_some()
            && !self.setting.rte
            && range.low.is_some_and(|low| low <= i32::MIN.into())
    }
}
