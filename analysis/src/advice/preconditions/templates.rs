//! The preconditions that people forget. Of two that would do, the weaker is the cheaper.

use faultline_frontend::typed::{BinaryOp, ExprKind, Label, Storage, Term, TermKind, Type, VarId};

use super::super::symbolic;
use crate::acsl::build::{self, binary, integer};
use crate::acsl::linear::Linear;
use crate::acsl::{self, print, rewrite};
use crate::infer::subject::{Subject, writes_object};
use crate::infer::{claims, frames};
use crate::walk;

const MOST: usize = 150;
/// Signs and orders are guessed for a function with no more integer parameters than this.
const FEW: usize = 4;

#[derive(Clone)]
pub(super) struct Template {
    pub formula: Term,
    pub cost: u32,
    /// It excludes only inputs that nobody means to allow, such as aliases and negative lengths.
    pub is_degenerate: bool,
}

struct Templates<'a> {
    subject: &'a Subject<'a>,
    integers: Vec<Term>,
    /// The integer parameters that bound a loop or a range.
    lengths: Vec<Term>,
    all: Vec<Template>,
}

pub(super) fn of(subject: &Subject<'_>) -> Vec<Template> {
    let (program, id) = (subject.program, subject.id);
    let parameters = program[id].parameters.iter().map(|&it| build::variable(program, it));
    let (integers, pointers): (Vec<Term>, Vec<Term>) = parameters
        .filter(|it| build::is_integer(it) || build::is_pointer(it))
        .partition(build::is_integer);
    let stated = program[id].contract.iter().flatten().flat_map(walk::predicates);
    let ranges =
        stated.flat_map(walk::subterms).filter(|it| matches!(it.kind, TermKind::Range(..)));
    let guards = subject
        .sites
        .iter()
        .flat_map(|it| &it.guard)
        .flat_map(acsl::reader::atoms)
        .filter(|it| !rewrite::reads_cell(it));
    let mut bounding: Vec<Term> = ranges.chain(guards).cloned().collect();
    let starts = subject
        .stores(subject.body)
        .into_iter()
        .filter(|it| bounding.iter().any(|bound| rewrite::contains(bound, &it.0)));
    bounding.extend(starts.filter_map(|it| it.1).collect::<Vec<_>>());
    let lengths = integers
        .iter()
        .filter(|it| bounding.iter().any(|bound| rewrite::contains(bound, it)))
        .cloned()
        .collect();
    let mut found = Templates { subject, integers, lengths, all: Vec::new() };
    found.operations();
    found.pointers(&pointers);
    found.signs();
    found.properties();
    let required: Vec<&Term> = acsl::behaviors(program, id)
        .flat_map(|it| &it.requires)
        .flat_map(|it| build::conjuncts(&it.predicate))
        .collect();
    let is_input =
        |it: &VarId| matches!(program[*it].storage, Storage::Parameter | Storage::Global);
    let mut kept: Vec<Template> = Vec::new();
    found.all.sort_by_key(|it| it.cost);
    for template in found.all {
        let variables = rewrite::variables(&template.formula);
        let is_known = required
            .iter()
            .copied()
            .chain(kept.iter().map(|it| &it.formula))
            .any(|it| rewrite::same(it, &template.formula));
        if kept.len() < MOST
            && !is_known
            && !variables.is_empty()
            && variables.iter().all(is_input)
            && print::is_printable(&template.formula)
        {
            kept.push(template);
        }
    }
    kept
}

impl Templates<'_> {
    fn add(&mut self, formula: Term, cost: u32, is_degenerate: bool) {
        self.all.push(Template {
            cost: cost + rewrite::size(&formula) / 8,
            formula,
            is_degenerate,
        });
    }

    /// What the operations and the callees need.
    fn operations(&mut self) {
        for need in symbolic::paths(self.subject).needs {
            let formula = solved(need.formula);
            if !need.conditions.is_empty() {
                self.add(build::implies(build::all(need.conditions), formula.clone()), 14, true);
            }
            self.add(formula, 6, true);
        }
    }

    fn pointers(&mut self, pointers: &[Term]) {
        let subject = self.subject;
        let is_written = |pointer: &Term| {
            let roots = subject.writes.memory.iter().filter(|it| {
                it.1.is_none_or(|root| {
                    subject.program[root].storage == Storage::Local
                        || rewrite::variables(pointer) == [root]
                })
            });
            roots.count() > 0
                && rewrite::variables(pointer)
                    .iter()
                    .all(|&it| !subject.program[it].points_to_constant)
        };
        let pointers: Vec<&Term> = pointers
            .iter()
            .filter(|it| it.ty.element().is_some_and(|it| *it != Type::Void))
            .collect();
        let extents: Vec<Vec<Term>> = pointers.iter().map(|it| self.extents(it)).collect();
        for (position, (pointer, own)) in pointers.iter().zip(&extents).enumerate() {
            for (extent, cost) in own.iter().zip(7..) {
                let valid =
                    TermKind::Valid { pointer: extent.clone().into(), write: is_written(pointer) };
                self.add(build::predicate(valid), cost, true);
            }
            for (other, others) in pointers.iter().zip(&extents).skip(position + 1) {
                if other.ty == pointer.ty && (is_written(pointer) || is_written(other)) {
                    for ((a, i), (b, j)) in own
                        .iter()
                        .zip(0..3)
                        .flat_map(|a| others.iter().zip(0..3).map(move |b| (a, b)))
                    {
                        self.add(
                            build::predicate(TermKind::Separated(vec![a.clone(), b.clone()])),
                            5 + i + j,
                            true,
                        );
                    }
                }
            }
            let globals = subject
                .analysis
                .effects
                .variables_of(subject.id)
                .into_iter()
                .filter(|it| it.1 && subject.program[it.0].storage == Storage::Global);
            for global in globals
                .map(|it| build::variable(subject.program, it.0))
                .filter(|it| pointer.ty.element() == Some(&it.ty))
            {
                let address = build::term(TermKind::AddressOf(global.into()), pointer.ty.clone());
                self.add(
                    build::predicate(TermKind::Separated(vec![own[0].clone(), address])),
                    8,
                    true,
                );
            }
        }
    }

    /// The sets of pointers that a parameter may stand for: those that the contract names first.
    fn extents(&self, pointer: &Term) -> Vec<Term> {
        let (program, id) = (self.subject.program, self.subject.id);
        let listed =
            acsl::behaviors(program, id).flat_map(|it| &it.assigns).flat_map(|it| &it.locations);
        let stated = program[id]
            .contract
            .iter()
            .flatten()
            .flat_map(walk::predicates)
            .chain(listed)
            .flat_map(walk::subterms);
        let stated = stated.filter(|it| matches!(&it.kind, TermKind::Binary(BinaryOp::Add, base, by) if rewrite::same(base, pointer) && frames::has_range(by)));
        let up_to = |last: Term| {
            binary(BinaryOp::Add, pointer.clone(), build::range(Some(integer(0)), Some(last)))
        };
        let guessed = self
            .lengths
            .iter()
            .map(|it| up_to(build::plus(it, -1)))
            .chain(self.lengths.iter().cloned().map(up_to));
        let is_plain = |it: &faultline_frontend::typed::Expr| {
            acsl::reader::value(program, it).is_some_and(
                |it| matches!(&it.kind, TermKind::Deref(inner) if rewrite::same(inner, pointer)),
            )
        };
        let is_single = self.lengths.is_empty()
            || self.subject.is_stable(rewrite::variables(pointer)[0])
                && walk::expressions(self.subject.body).into_iter().any(is_plain);
        let (first, last) =
            if is_single { (Some(pointer.clone()), None) } else { (None, Some(pointer.clone())) };
        rewrite::distinct(stated.cloned().chain(first).chain(guessed).chain(last))
    }

    fn signs(&mut self) {
        let subject = self.subject;
        // A divisor, or what a loop adds in each iteration.
        let strides = walk::expressions(subject.body).into_iter().filter_map(|it| {
            let is_repeated =
                subject.sites.iter().any(|site| site.statement.span.contains(it.origin.span));
            let by = match &it.kind {
                ExprKind::Binary(BinaryOp::Div, _, by) => by,
                ExprKind::Binary(BinaryOp::Add | BinaryOp::Sub, _, by)
                | ExprKind::Update { operand: by, .. }
                    if is_repeated =>
                {
                    by
                }
                _ => return None,
            };
            acsl::reader::value(subject.program, by)
        });
        let is_stride = |it: &Term| {
            matches!(it.kind, TermKind::Integer(2..=64))
                || self.integers.iter().any(|own| rewrite::same(own, it))
        };
        let strides = rewrite::distinct(strides.filter(is_stride));
        let sizes =
            walk::variables(subject.program).filter_map(|it| match subject.program[it].ty {
                Type::Array(_, Some(length))
                    if subject
                        .analysis
                        .effects
                        .variables_of(subject.id)
                        .iter()
                        .any(|used| used.0 == it) =>
                {
                    Some(integer(length.into()))
                }
                _ => None,
            });
        let sizes = rewrite::distinct(sizes.filter(|_| !self.lengths.is_empty()));
        let integers =
            if self.integers.len() <= FEW { self.integers.clone() } else { self.lengths.clone() };
        for own in &integers {
            let is_length = self.lengths.iter().any(|it| rewrite::same(it, own));
            self.add(
                binary(BinaryOp::Le, integer(0), own.clone()),
                if is_length { 8 } else { 16 },
                is_length,
            );
            self.add(binary(BinaryOp::Lt, integer(0), own.clone()), 20, false);
            for stride in strides.iter().filter(|it| !rewrite::same(it, own)) {
                self.add(
                    build::equal(binary(BinaryOp::Rem, own.clone(), stride.clone()), integer(0)),
                    22,
                    is_length,
                );
            }
            for other in integers
                .iter()
                .chain(sizes.iter().filter(|_| is_length))
                .filter(|it| !rewrite::same(it, own))
            {
                let is_size = matches!(other.kind, TermKind::Integer(_));
                self.add(
                    binary(BinaryOp::Le, own.clone(), other.clone()),
                    if is_size { 12 } else { 24 },
                    is_size,
                );
                self.add(binary(BinaryOp::Lt, own.clone(), other.clone()), 26, false);
            }
        }
    }

    /// A proper part of a postcondition that is about what the function only reads.
    fn properties(&mut self) {
        let subject = self.subject;
        let promised: Vec<Term> = acsl::behaviors(subject.program, subject.id)
            .flat_map(|it| &it.ensures)
            .map(|it| subject.inside(&it.predicate))
            .collect();
        for claim in claims::of(subject).into_iter().filter(|it| (1..=8).contains(&it.distance)) {
            let is_untouched = !rewrite::has_result(&claim.formula)
                && !rewrite::any(&claim.formula, &|it| {
                    writes_object(&subject.writes, it)
                        || matches!(it.kind, TermKind::At(_, Label::Pre))
                });
            let is_part = matches!(claim.formula.kind, TermKind::Forall(..))
                && is_conjunct_of(subject, &claim.formula, &promised);
            if is_untouched && is_part {
                self.add(claim.formula, 30, false);
            }
        }
    }
}

/// Whether a quantified formula says one of several things that a postcondition says of each element.
fn is_conjunct_of(subject: &Subject<'_>, part: &Term, promised: &[Term]) -> bool {
    let TermKind::Forall(_, body) = &part.kind else { return false };
    let own = build::conditions(body).1;
    promised.iter().flat_map(build::conjuncts).any(|whole| {
        let whole =
            rewrite::unfolded(subject.program, whole, &|_| true).unwrap_or_else(|| whole.clone());
        build::conjuncts(&whole).into_iter().any(|it| match &it.kind {
            TermKind::Forall(_, body) => {
                let all = build::conjuncts(build::conditions(body).1);
                all.len() > 1 && all.iter().any(|it| rewrite::same(it, own))
            }
            _ => false,
        })
    })
}

/// `x + 8 <= 255` as `x <= 247`.
fn solved(formula: Term) -> Term {
    let TermKind::Binary(BinaryOp::Le, a, b) = &formula.kind else { return formula };
    let mut sum = Linear::of(a);
    sum.add(b, -1);
    match sum.parts.len() {
        1 => sum.compared(BinaryOp::Le),
        _ if matches!(a.kind, TermKind::Integer(0)) && sum.constant == 0 => {
            sum.compared(BinaryOp::Le)
        }
        _ => formula,
    }
}

/// `0 <= strlen(s)`: that a logic function of the inputs, which the result is to equal, has a value.
pub(super) fn definedness(subject: &Subject<'_>) -> Vec<Term> {
    let promised = acsl::behaviors(subject.program, subject.id)
        .flat_map(|it| &it.ensures)
        .flat_map(|it| walk::subterms(&it.predicate));
    let is_declared = |it: &&Term| matches!(it.kind, TermKind::Apply(id, ..) if matches!(subject.program[id].definition, Ok(faultline_frontend::typed::Definition::Declared(_))));
    let values = promised
        .filter(is_declared)
        .filter(|it| it.ty == Type::Integer && !rewrite::has_result(it) && !rewrite::has_bound(it));
    let on_entry = |it: &Term| rewrite::relabel(it, &|_| Label::Here);
    rewrite::distinct(
        values.map(|it| binary(BinaryOp::Le, integer(0), rewrite::without_here(&on_entry(it)))),
    )
}
