//! The changes that are tried on a program, each with a cost.
//!
//! A cost says how seldom people make the mistake that the change undoes: ten more is about a
//! third as often. A change may have a hole, for which a worker tries many terms.

mod boundaries;
mod conditions;
mod declarations;
mod definitions;
mod draft;
mod formats;
mod ingredients;
mod insertions;
mod messages;
mod operators;
mod statements;
mod substitute;
mod values;

use faultline_frontend::Edit;
use faultline_frontend::typed::{self, Expr, Type};
use faultline_runner::{Hole, Observation, Role, Space, Term, TestCase};

use super::plan::Plans;
use super::sites::{Site, sites};
use super::version::Version;
use crate::lower::Patchable;
use crate::syntax::builder::{self, UNKNOWN};
use crate::syntax::printer::{self, Precedence};
pub(super) use conditions::probes;
pub(super) use draft::Draft;
pub(super) use ingredients::Ingredients;

/// Stands for a hole in the text of an edit.
const PLACEHOLDER: &str = "\u{1}";
/// Only so many of the most suspicious sites are changed.
const MOST_SITES: usize = 300;

pub(super) struct Change {
    /// Nothing for a change outside the functions.
    pub site: Option<usize>,
    pub cost: u32,
    /// As in "passes with ...".
    pub what: &'static str,
    pub draft: Draft,
    pub blank: Option<Blank>,
    /// If it brings an output closer to the expected one, that is unlikely to be chance.
    pub is_gradual: bool,
}

/// A hole, and how a term is written in its place.
#[derive(Clone)]
pub(super) struct Blank {
    pub hole: Hole,
    context: Precedence,
    is_character: bool,
}

/// Changes are made in stages, so that a simple fault costs little.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    /// Of one token or statement that is there.
    Edits,
    /// A new operand, comparison or statement.
    Additions,
    /// A new expression with operators.
    Synthesis,
}

impl Stage {
    /// About the least that one of its changes costs.
    pub fn floor(self) -> u32 {
        [0, 28, 42][self as usize]
    }

    pub fn next(self) -> Option<Stage> {
        [Stage::Additions, Stage::Synthesis].get(self as usize).copied()
    }
}

/// A version, ready to be changed.
pub(super) struct Workbench<'p> {
    pub program: &'p typed::Program,
    pub code: Patchable<'p>,
    pub sites: Vec<Site<'p>>,
    /// The failing tests with their runs, the probes first.
    pub failures: Vec<(&'p TestCase, &'p Observation)>,
    pub reference: Option<&'p typed::Program>,
}

/// Collects the changes at one site.
struct Proposals<'a, 'p> {
    bench: &'a Workbench<'p>,
    site: Option<usize>,
    all: Vec<Change>,
}

impl Proposals<'_, '_> {
    fn add(&mut self, cost: u32, what: &'static str, draft: Option<Draft>) {
        self.add_with(cost, what, draft, None);
    }

    fn add_with(
        &mut self,
        cost: u32,
        what: &'static str,
        draft: Option<Draft>,
        blank: Option<Blank>,
    ) {
        let is_users = |edit: &Edit| !self.bench.program.sources.file(edit.span.file).is_system();
        if let Some(draft) =
            draft.filter(|it| !it.edits.is_empty() && it.edits.iter().all(is_users))
        {
            let site = self.site.map(|at| &self.bench.sites[at]);
            let prints =
                site.and_then(Site::statement).map(|it| statements::only_prints(self.bench, it));
            // Output that a passing test gets too is right as it is.
            let is_gradual = match (prints, site) {
                (Some(true), Some(site)) => cost <= 17 && site.passing == 0,
                _ => cost < 10 || cost <= 17 && draft.patch.is_none(),
            };
            self.all.push(Change { site: self.site, cost, what, draft, blank, is_gradual });
        }
    }
}

impl<'p> Workbench<'p> {
    pub fn new(
        version: &'p Version,
        tests: &'p [TestCase],
        plans: &Plans,
        reference: Option<&'p typed::Program>,
    ) -> Workbench<'p> {
        let program = &*version.program;
        let code = Patchable::new(program);
        let failures = plans.tests(Role::Failing).map(|at| (&tests[at], &version.runs[at].0));
        let sites = sites(&code, version, plans);
        Workbench { program, code, sites, failures: failures.collect(), reference }
    }

    pub fn suspicion(&self, site: usize) -> f64 {
        self.sites[site].suspicion(self.failures.len())
    }

    /// The sites that a failing test executes, the most suspicious first.
    pub fn suspects(&self) -> Vec<usize> {
        let mut all: Vec<usize> =
            (0..self.sites.len()).filter(|&at| self.sites[at].failing > 0).collect();
        all.sort_by(|&a, &b| self.suspicion(b).total_cmp(&self.suspicion(a)));
        all.truncate(MOST_SITES);
        all
    }

    /// Cheapest first. A change costs more at a site that the tests point to less.
    pub fn changes(&self, stage: Stage) -> Vec<Change> {
        let (mut out, suspects) =
            (Proposals { bench: self, site: None, all: Vec::new() }, self.suspects());
        for &at in &suspects {
            let site = &self.sites[at];
            out.site = Some(at);
            if stage == Stage::Edits {
                operators::propose(&mut out, site);
                statements::propose(&mut out, site);
            }
            values::propose(&mut out, site, stage);
            conditions::propose(&mut out, site, stage);
            insertions::propose(&mut out, site, stage);
        }
        if stage == Stage::Edits {
            boundaries::propose(&mut out);
            formats::propose(&mut out);
            messages::propose(&mut out);
            definitions::propose(&mut out);
            declarations::propose(&mut out);
        }
        let most = suspects.first().map_or(1.0, |&at| self.suspicion(at));
        for change in &mut out.all {
            change.cost += change.site.map_or(2, |at| {
                // What some failing test does not execute is at best a part of a repair.
                let is_partial = self.sites[at].failing < self.failures.len();
                (10.0 * (1.0 - self.suspicion(at) / most)).round() as u32
                    + 4 * u32::from(is_partial)
            });
        }
        out.all.sort_by_key(|change| change.cost);
        out.all
    }

    /// The edits of a change, with a term in its hole.
    pub fn edits(
        &self,
        change: &Change,
        term: Option<&Term>,
        ingredients: &Ingredients,
    ) -> Option<Vec<Edit>> {
        let Some((blank, term)) = change.blank.as_ref().zip(term) else {
            return Some(change.draft.edits.clone());
        };
        let expr = ingredients.expression(term, blank.is_character)?;
        let mut text = self.printer().text(&expr);
        if printer::precedence(&expr) < blank.context {
            text = format!("({text})");
        }
        let fill = |edit: &Edit| {
            let signed = text
                .strip_prefix('-')
                .map(|size| edit.text.replace(&format!("+ {PLACEHOLDER}"), &format!("- {size}")));
            let filled = signed.as_ref().unwrap_or(&edit.text).replace(PLACEHOLDER, &text);
            Edit { span: edit.span, text: filled }
        };
        Some(change.draft.edits.iter().map(fill).collect())
    }
}

/// The expression that stands for a hole whose value goes to a place of a type.
fn unknown(ty: &Type) -> Expr {
    let ty = match ty {
        Type::Int(int) => Type::Int(int.promoted()),
        _ => ty.clone(),
    };
    Expr { ty, ..builder::named_constant(PLACEHOLDER, UNKNOWN) }
}

fn blank(space: Space, ty: &Type, context: Precedence) -> Option<Blank> {
    let hole = Hole { space, is_real: matches!(ty, Type::Float(_)) };
    Some(Blank { hole, context, is_character: false })
}

/// Each is listed once, at its first cost.
fn constants(values: impl IntoIterator<Item = (i128, u32)>) -> Space {
    let mut terms: Vec<(Term, u32)> = Vec::new();
    for (value, cost) in values {
        let term = i64::try_from(value).map(Term::Constant);
        let new = term.ok().filter(|term| terms.iter().all(|known| known.0 != *term));
        terms.extend(new.map(|term| (term, cost)));
    }
    Space::Listed(terms)
}

fn is_number(expr: &Expr) -> bool {
    matches!(expr.ty, Type::Int(_) | Type::Float(_))
}

/// The numbers in a text, in order.
fn numbers(text: &[u8]) -> impl Iterator<Item = i128> {
    let words = text.split(|it| !it.is_ascii_digit() && *it != b'-');
    words.filter_map(|word| std::str::from_utf8(word).ok()?.parse().ok())
}
