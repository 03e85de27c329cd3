//! The invariants that the user has written. Each conjunct is a candidate like any other, and so
//! are its near misses, which take its place if it is wrong.

use faultline_frontend::typed::{BinaryOp, Binder, BinderId, Label, Role, Storage, Term, TermKind};

use super::candidates::Source;
use super::subject::Subject;
use crate::acsl::build::{self, binary};
use crate::acsl::{linear, print, rewrite};

pub(super) struct Given {
    /// The position of its clause among the loop's invariants.
    pub clause: usize,
    pub formula: Term,
    /// No sampled state refutes it.
    pub may_hold: bool,
    /// The near misses that no sampled state refutes, the nearest first.
    pub corrections: Vec<Term>,
}

const MOST_CORRECTIONS: usize = 6;

/// A clause that is admitted, only checked, or for some behaviors, stays as it is.
pub(super) fn of(source: &Source<'_>) -> Vec<Given> {
    let (subject, site, mut found) = (source.subject, source.site, Vec::new());
    for (clause, (stated, behaviors)) in site.repeat.spec.invariants.iter().enumerate() {
        let formula = rewrite::without_lets(&stated.predicate, &|it| subject.is_stable(it));
        if stated.role != Role::Assert || !behaviors.is_empty() || !print::is_printable(&formula) {
            continue;
        }
        for formula in build::conjuncts(&formula) {
            let mut all = vec![formula.clone()];
            all.extend(
                near_misses(subject, formula).into_iter().filter(|it| subject.can_state(site, it)),
            );
            let columns = source.samples.columns(source.at, &all);
            let is_decided = columns[0].iter().any(Option::is_some);
            let holds = |column: &Vec<Option<i128>>| !column.contains(&Some(0));
            let may_hold = holds(&columns[0]) && !reads_unborn(subject, formula);
            let kept = all
                .into_iter()
                .zip(&columns)
                .skip(1)
                .filter(|it| holds(it.1) && (!is_decided || !it.1.contains(&None)));
            let corrections = kept.map(|it| it.0).take(MOST_CORRECTIONS).collect();
            found.push(Given { clause, formula: formula.clone(), may_hold, corrections });
        }
    }
    found
}

/// Whether it reads a local at `Pre`.
pub(crate) fn reads_unborn(subject: &Subject<'_>, formula: &Term) -> bool {
    let mut found = false;
    rewrite::map_in_state(formula, &mut |part, state| {
        let is_local = matches!(part.kind, TermKind::Variable(id) if subject.program[id].storage == Storage::Local);
        found |= is_local && state == Label::Pre;
        None
    });
    found
}

/// `\at(a[i], Pre)` as `\let k = i; \at(a[k], Pre)`, if the index is a variable that changes.
pub(crate) fn with_index_bound(subject: &Subject<'_>, formula: &Term) -> Option<Term> {
    let mut captured = None;
    rewrite::map_in_state(formula, &mut |part, state| {
        let indices = build::as_element(part)
            .filter(|_| state == Label::Pre)
            .map(|it| rewrite::variables(it.1));
        captured = captured.or(indices.into_iter().flatten().find(|&it| !subject.is_stable(it)));
        None
    });
    let index = build::variable(subject.program, captured?);
    let binder =
        Binder { id: BinderId(build::INDEX.0 - 1), name: "k".into(), ty: index.ty.clone() };
    let bound = build::term(TermKind::Bound(binder.id), index.ty.clone());
    let body =
        rewrite::map(formula, &mut |part| rewrite::same(part, &index).then(|| bound.clone()));
    Some(build::predicate(TermKind::Let(binder, index.into(), body.into())))
}

/// The formulas that differ by a label, by an operator, or by one.
pub(crate) fn near_misses(subject: &Subject<'_>, formula: &Term) -> Vec<Term> {
    use BinaryOp::*;
    let stores = subject.stores(subject.body);
    let labels = |part: &Term| match &part.kind {
        TermKind::At(inner, label) => {
            let first =
                stores.iter().find(|it| rewrite::same(&it.0, inner)).and_then(|it| it.1.clone());
            let first = first.filter(|it| {
                reads_unborn(subject, part) && !matches!(it.kind, TermKind::Integer(_))
            });
            let others = [Label::Pre, Label::LoopEntry].into_iter().filter(|it| it != label);
            let relabelled = others.map(|it| rewrite::at(inner, it));
            first
                .map(|it| subject.on_entry(&it))
                .into_iter()
                .chain(relabelled)
                .chain([(**inner).clone()])
                .collect()
        }
        TermKind::Variable(_)
        | TermKind::Deref(_)
        | TermKind::Element(..)
        | TermKind::Field(..)
            if rewrite::any(part, &|it| super::subject::writes_object(&subject.writes, it)) =>
        {
            vec![rewrite::at(part, Label::Pre)]
        }
        _ => Vec::new(),
    };
    let operators = |part: &Term| match &part.kind {
        TermKind::Binary(op, a, b) if build::is_integer(a) || build::is_pointer(b) => {
            let others: &[BinaryOp] = match op {
                Lt => &[Le],
                Le => &[Lt],
                Gt => &[Ge],
                Ge => &[Gt],
                Add if build::is_integer(a) => &[Sub],
                Sub if build::is_integer(a) => &[Add],
                _ => &[],
            };
            others.iter().map(|&op| binary(op, (**a).clone(), (**b).clone())).collect()
        }
        _ => Vec::new(),
    };
    let by_one = |part: &Term| {
        let has_numbers = matches!(part.kind, TermKind::Binary(op, ..) if op.is_comparison())
            || matches!(part.kind, TermKind::Apply(..) | TermKind::Element(..))
            || build::is_pointer(part);
        let operands = crate::walk::term_operands(part).into_iter().rev();
        let numbers = operands.filter(|it| has_numbers && build::is_integer(it));
        let shifted = numbers.flat_map(|old| [1, -1].map(|by| (old, build::plus(old, by))));
        let with = |(old, new): (&Term, Term)| {
            rewrite::map_operands(part, &mut |it| {
                if rewrite::same(it, old) { new.clone() } else { it.clone() }
            })
        };
        shifted.map(with).map(|it| linear::simplified(&it)).collect()
    };
    let everywhere = [Label::LoopEntry, Label::Pre].map(|new| {
        rewrite::relabel(formula, &|old| {
            if matches!(old, Label::Pre | Label::LoopEntry) { new } else { old }
        })
    });
    let varied = [
        rewrite::variations(formula, &operators),
        rewrite::variations(formula, &labels),
        rewrite::variations(formula, &by_one),
    ]
    .concat();
    let all = with_index_bound(subject, formula).into_iter().chain(varied).chain(everywhere);
    rewrite::distinct([formula.clone()].into_iter().chain(all)).split_off(1)
}
