//! `assigns` clauses for what some code writes.

use faultline_frontend::typed::{BinaryOp, ExprKind, Storage, Term, TermKind, Type, VarId};

use super::claims;
use super::subject::{Site, Subject};
use crate::acsl::{build, rewrite};
use crate::walk;

/// Where the extent of an array that a loop writes is taken from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    /// The function's `assigns` clause, or else as for `Valid`.
    Promised,
    /// The `\valid` of its precondition, or else as for `Whole`.
    Valid,
    Whole,
}

/// The objects that a statement and its callees write. Nothing, if some cannot be named.
pub(crate) fn written(
    subject: &Subject<'_>,
    within: &faultline_frontend::typed::Stmt,
) -> Option<Vec<Term>> {
    let program = subject.program;
    let mut found = Vec::new();
    for expr in walk::expressions(within) {
        match (&expr.kind, walk::written_place(expr)) {
            (_, Some(place)) => found.push(crate::acsl::reader::place(program, place)?),
            (ExprKind::Call(callee, arguments), _) => match &program[*callee].contract {
                Some(Ok(contract)) if crate::effects::has_frame(contract) => {
                    for location in contract
                        .behaviors
                        .iter()
                        .flat_map(|it| &it.assigns)
                        .flat_map(|it| &it.locations)
                    {
                        found.push(claims::for_arguments(program, *callee, arguments, location)?);
                    }
                }
                _ => {
                    let writes = subject.analysis.effects.of_function(*callee);
                    (!writes.everything).then_some(())?;
                    found.extend(writes.variables.iter().map(|&it| build::variable(program, it)));
                    for (_, root) in &writes.memory {
                        let pointer = claims::for_arguments(
                            program,
                            *callee,
                            arguments,
                            &build::variable(program, (*root)?),
                        )?;
                        found.push(match &pointer.kind {
                            TermKind::AddressOf(object) if build::as_element(object).is_none() => {
                                (**object).clone()
                            }
                            _ => build::element(pointer, build::range(None, None)),
                        });
                    }
                }
            },
            _ => {}
        }
    }
    Some(found)
}

/// The locations of `loop assigns`, the variables first.
pub(super) fn of_loop(
    subject: &Subject<'_>,
    site: &Site<'_>,
    walkers: &[(Term, Term)],
    extent: Extent,
) -> Option<Vec<Term>> {
    let is_outside = |id: &VarId| {
        subject.program[*id].storage != Storage::Local || site.writes.variables.contains(id)
    };
    let mut found = Vec::new();
    for object in written(subject, site.statement)? {
        if variable_of(&object).is_some_and(|id| !is_outside(&id)) {
            continue;
        }
        let object =
            if variable_of(&object).is_some() { object } else { subject.at_head(site, &object) };
        if !site.moves(&object) && subject.can_state(site, &object) && !is_open(&object) {
            found.push(whole(object));
            continue;
        }
        let array = array_of(&object, &|it| site.moves(it) || !subject.can_state(site, it));
        let array =
            walkers.iter().find(|it| rewrite::same(&it.0, &array)).map_or(array, |it| it.1.clone());
        let regions = regions(subject, &array, &object.ty, extent);
        regions.iter().all(|it| subject.can_state(site, it) && !site.moves(it)).then_some(())?;
        found.extend(regions);
    }
    found.sort_by_key(|it| {
        (rewrite::reads_cell(it), !site.guard.iter().any(|guard| rewrite::contains(guard, it)))
    });
    Some(without_parts(found))
}

/// Leaves out each location that plainly lies within another.
pub(crate) fn without_parts(all: Vec<Term>) -> Vec<Term> {
    let all = rewrite::distinct(all);
    let is_part = |it: &Term| matches!(&it.kind, TermKind::Field(whole, _) if all.iter().any(|other| rewrite::same(other, whole)));
    all.iter().filter(|it| !is_part(it)).cloned().collect()
}

/// The variable that an object is a part of.
pub(crate) fn variable_of(object: &Term) -> Option<VarId> {
    match &object.kind {
        TermKind::Variable(id) => Some(*id),
        TermKind::Field(whole, _) | TermKind::Element(whole, _) => variable_of(whole),
        _ => None,
    }
}

fn is_open(object: &Term) -> bool {
    rewrite::any(object, &|it| {
        matches!(it.kind, TermKind::Range(None, _) | TermKind::Range(_, None))
    })
}

pub(crate) fn has_range(term: &Term) -> bool {
    rewrite::any(term, &|it| matches!(it.kind, TermKind::Range(..)))
}

/// An array as the range of all its elements.
pub(crate) fn whole(object: Term) -> Term {
    match object.ty {
        Type::Array(_, length) => {
            let last = length.map(|it| build::integer(i128::from(it) - 1));
            whole(build::element(object, build::range(Some(build::integer(0)), last)))
        }
        _ => object,
    }
}

/// The array or pointer that an object is reached through, outside the indices that `varies`.
pub(crate) fn array_of(object: &Term, varies: &dyn Fn(&Term) -> bool) -> Term {
    match &object.kind {
        TermKind::Field(inner, _) | TermKind::Element(inner, _)
            if varies(inner) || has_range(inner) =>
        {
            array_of(inner, varies)
        }
        TermKind::Element(array, _) => (**array).clone(),
        TermKind::Deref(pointer) => {
            let mut pointer = &**pointer;
            while let TermKind::Binary(BinaryOp::Add | BinaryOp::Sub, inner, _) = &pointer.kind {
                pointer = inner;
            }
            match &pointer.kind {
                TermKind::Decay(array) => (**array).clone(),
                _ => pointer.clone(),
            }
        }
        _ => object.clone(),
    }
}

/// The elements of an array that may be written.
pub(crate) fn regions(subject: &Subject<'_>, array: &Term, ty: &Type, extent: Extent) -> Vec<Term> {
    let array = match &array.kind {
        TermKind::Decay(inner) => inner,
        _ => array,
    };
    let behaviors =
        || subject.program[subject.id].contract.iter().flatten().flat_map(|it| &it.behaviors);
    let is_own = |it: &Term| rewrite::same(&array_of(it, &|_| false), array);
    let is_borrowed = build::is_pointer(array)
        && rewrite::variables(array)
            .iter()
            .any(|&it| subject.program[it].storage == Storage::Local);
    let promised: Vec<Term> = behaviors()
        .flat_map(|it| &it.assigns)
        .flat_map(|it| &it.locations)
        .map(|it| subject.inside(it))
        .collect();
    let mut found: Vec<Term> = promised.iter().filter(|it| is_own(it)).cloned().collect();
    if found.is_empty() && is_borrowed {
        found = promised.into_iter().filter(|it| it.ty == *ty && rewrite::reads_cell(it)).collect();
    }
    if extent != Extent::Promised || found.is_empty() {
        let required =
            behaviors().flat_map(|it| &it.requires).map(|it| subject.inside(&it.predicate));
        found = required.flat_map(|it| valid_objects(subject, &it)).filter(is_own).collect();
    }
    if extent == Extent::Whole || found.is_empty() {
        found = vec![match array.ty {
            Type::Pointer(_) => build::element(array.clone(), build::range(None, None)),
            _ => whole(array.clone()),
        }];
    }
    found
}

/// The objects that a formula says may be written.
pub(crate) fn valid_objects(subject: &Subject<'_>, formula: &Term) -> Vec<Term> {
    let of = |part: &Term| match &part.kind {
        TermKind::Valid { pointer, write: true } => vec![build::target((**pointer).clone())],
        _ => rewrite::unfolded(subject.program, part, &|_| true)
            .map_or_else(Vec::new, |it| valid_objects(subject, &it)),
    };
    build::conjuncts(formula).into_iter().flat_map(of).collect()
}
