//! The chosen candidates of a loop as edits of its annotation.

use faultline_frontend::typed::{Assigns, BinaryOp, Program, Term, TermKind};
use faultline_frontend::{Edit, Span};

use super::frames;
use super::plan::{Offer, Role};
use super::subject::Site;
use crate::ClauseChange;
use crate::acsl::layout::{self, Comment};
use crate::acsl::{build, print, rewrite};

/// Changes to the annotations of a file.
#[derive(Clone, Default)]
pub(crate) struct Annotations {
    pub edits: Vec<Edit>,
    pub clauses: Vec<ClauseChange>,
}

impl Annotations {
    pub fn extend(&mut self, other: Annotations) {
        self.edits.extend(other.edits);
        self.clauses.extend(other.clauses);
    }

    pub fn replace(&mut self, old: Span, new: String) {
        self.edits.push(Edit { span: old, text: new.clone() });
        self.clauses.push(ClauseChange { span: old, is_new: false, text: Some(new) });
    }

    /// `at` is the loop or function that gets the clause.
    pub fn note_new(&mut self, at: Span, clause: &str) {
        self.clauses.push(ClauseChange { span: at, is_new: true, text: Some(clause.into()) });
    }

    /// Makes a clause list these locations. Those that it has keep their text.
    pub fn relist(&mut self, program: &Program, old: &Assigns, locations: &[Term]) {
        let text = |it: &Term| match old.locations.iter().find(|own| rewrite::same(own, it)) {
            Some(own) => program.sources.text(own.span).to_owned(),
            None => print::text(program, it),
        };
        let span = layout::whole_clause(&program.sources, old.span);
        let keyword =
            if program.sources.text(span).starts_with("loop") { "loop assigns" } else { "assigns" };
        self.replace(span, format!("{keyword} {}", listed(locations.iter().map(text).collect())));
    }
}

pub(crate) fn listed(locations: Vec<String>) -> String {
    if locations.is_empty() { "\\nothing".into() } else { locations.join(", ") }
}

/// Nothing, if the user's annotation comes from a macro.
pub(super) fn annotations(
    program: &Program,
    site: &Site<'_>,
    offer: &Offer,
    chosen: &[Role],
) -> Option<Annotations> {
    let (spec, sources, mut made) = (&site.repeat.spec, &program.sources, Annotations::default());
    let guesses = chosen.iter().filter_map(|role| match role {
        Role::Guess(at) => Some(offer.guesses[*at].formula.clone()),
        _ => None,
    });
    let mut new: Vec<String> = chained(guesses.collect())
        .iter()
        .map(|it| format!("loop invariant {}", print::text(program, it)))
        .collect();
    let (mut removed, mut last) = (Vec::new(), None);
    for (position, (clause, _)) in spec.invariants.iter().enumerate() {
        let own = || (0..offer.given.len()).filter(|&at| offer.given[at].clause == position);
        let parts = own().flat_map(|at| {
            let given = &offer.given[at];
            chosen.iter().filter_map(move |role| match *role {
                Role::Given(own) if own == at => Some(given.formula.clone()),
                Role::Correction(own, near) if own == at => Some(given.corrections[near].clone()),
                _ => None,
            })
        });
        let (parts, span): (Vec<Term>, _) =
            (parts.collect(), layout::whole_clause(sources, clause.span));
        if parts.is_empty() && own().next().is_some() && new.is_empty() {
            removed.push(span);
            continue;
        } else if parts.is_empty() && own().next().is_some() {
            made.replace(span, new.remove(0));
        } else if parts.len() != own().count() || own().any(|at| !chosen.contains(&Role::Given(at)))
        {
            let name = clause.name.as_ref().map_or(String::new(), |it| format!("{it}: "));
            made.replace(
                span,
                format!("loop invariant {name}{}", print::text(program, &build::all(parts))),
            );
        }
        last = Some(span);
    }
    let mut added: Vec<(Option<Span>, String)> = new.into_iter().map(|it| (last, it)).collect();
    match (&offer.frame, &spec.assigns) {
        (Some(locations), Some(old)) => made.relist(program, old, locations),
        (Some(locations), None) => {
            let locations = listed(locations.iter().map(|it| print::text(program, it)).collect());
            added.push((last, format!("loop assigns {locations}")));
        }
        (None, _) => {}
    }
    let variant = chosen
        .iter()
        .find_map(|role| if let Role::Variant(at) = role { offer.variants.get(*at) } else { None });
    let text = |measure| format!("loop variant {}", print::text(program, measure));
    match (variant, &spec.variant) {
        (Some(new), Some(old)) if !rewrite::same(new, &old.term) => {
            made.replace(layout::whole_clause(sources, old.span), text(new))
        }
        (Some(new), None) => {
            added.push((last.max(spec.assigns.as_ref().map(|it| it.span)), text(new)))
        }
        _ => {}
    }

    let head = crate::walk::loop_head(program, site.statement.span);
    added.iter().for_each(|it| made.note_new(head, &it.1));
    let stated =
        spec.invariants.iter().map(|it| it.0.span).chain(spec.assigns.iter().map(|it| it.span));
    let stated: Vec<Span> = stated.chain(spec.variant.iter().map(|it| it.span)).collect();
    match stated.first() {
        None if added.is_empty() => {}
        None => {
            let clauses: Vec<String> = added.into_iter().map(|it| it.1).collect();
            made.edits.push(layout::new_comment(sources, site.statement.span, &clauses));
        }
        // An annotation cannot be empty.
        Some(_) if removed.len() == stated.len() && added.is_empty() => {
            removed.into_iter().for_each(|span| made.replace(span, "loop invariant \\true".into()));
        }
        Some(&clause) => {
            let comment = Comment::around(sources, clause)?;
            made.edits.extend(comment.add(&added));
            made.edits.extend(removed.iter().map(|&span| comment.remove(span)));
            made.clauses.extend(removed.into_iter().map(|span| ClauseChange {
                span,
                is_new: false,
                text: None,
            }));
        }
    }
    Some(made)
}

/// The user's locations with the inferred ones, each of which replaces a range of the same array.
pub(crate) fn widened(old: &[Term], inferred: &[Term]) -> Vec<Term> {
    let array = |it: &Term| frames::array_of(it, &|_| false);
    let replaces = |new: &Term, own: &Term| {
        frames::has_range(new)
            && rewrite::reads_cell(own)
            && rewrite::same(&array(new), &array(own))
    };
    let kept = old.iter().flat_map(|own| match inferred.iter().any(|new| replaces(new, own)) {
        true => inferred.iter().filter(|new| replaces(new, own)).collect(),
        false => vec![own],
    });
    frames::without_parts(kept.chain(inferred).cloned().collect())
}

/// Joins `0 <= i` and `i <= n` to `0 <= i <= n`. Bounds come first, and quantifiers last.
pub(crate) fn chained(formulas: Vec<Term>) -> Vec<Term> {
    fn ends(formula: &Term) -> Option<(&Term, &Term)> {
        match &formula.kind {
            TermKind::Binary(BinaryOp::Lt | BinaryOp::Le, a, b) => Some((a, b)),
            TermKind::Binary(BinaryOp::And, a, b) => Some((ends(a)?.0, ends(b)?.1)),
            _ => None,
        }
    }
    let upwards = |formula: Term| match &formula.kind {
        TermKind::Binary(BinaryOp::Gt, a, b) => {
            build::binary(BinaryOp::Lt, (**b).clone(), (**a).clone())
        }
        TermKind::Binary(BinaryOp::Ge, a, b) => {
            build::binary(BinaryOp::Le, (**b).clone(), (**a).clone())
        }
        _ => formula,
    };
    let mut all: Vec<Term> = formulas.into_iter().map(upwards).collect();
    let meets = |a: &Term, b: &Term| {
        ends(a).zip(ends(b)).is_some_and(|(a, b)| {
            rewrite::same(a.1, b.0) && !matches!(a.1.kind, TermKind::Integer(_))
        })
    };
    while let Some((a, b)) = (0..all.len())
        .flat_map(|a| (0..all.len()).map(move |b| (a, b)))
        .find(|&(a, b)| a != b && meets(&all[a], &all[b]))
    {
        all[a] = build::all([all[a].clone(), all[b].clone()]);
        all.remove(b);
    }
    all.sort_by_key(|it| (!rewrite::is_plain(it), ends(it).is_none()));
    all
}
