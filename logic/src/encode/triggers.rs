//! Quantifiers restated so that a solver can instantiate them by matching.
//!
//! `∀k. P(a[o + k])` matches a read of `a` only if its index happens to be written as `o + …`.
//! The equivalent `∀j. P(a[j])` with `k = j - o` matches every read.

use rustc_hash::FxHashMap;

use crate::term::Op;
use crate::{Sort, Term, Terms};

/// How many equivalent forms of one quantifier are worth their instances.
const FORMS: usize = 4;

/// From a universal quantifier to an equivalent formula.
type Restatement = fn(&mut Terms, Term) -> Term;

pub(super) fn expose(terms: &mut Terms, assertions: &[Term]) -> Vec<Term> {
    let mut done = FxHashMap::default();
    assertions.iter().map(|&term| restate(terms, term, true, forms, &mut done)).collect()
}

/// With every index and argument a variable, no instance makes a term that has instances in turn,
/// as those of `∀k. a[k] <= a[k + 1]` do without end.
pub(super) fn expose_purely(terms: &mut Terms, assertions: &[Term]) -> Vec<Term> {
    let pure: Restatement = |terms, quantifier| {
        let first = each_form(terms, quantifier)[0];
        purify(terms, first, |op| matches!(op, Op::Apply(_) | Op::Select)).unwrap_or(first)
    };
    let mut done = FxHashMap::default();
    assertions.iter().map(|&term| restate(terms, term, true, pure, &mut done)).collect()
}

/// A fact restated so that each argument in it is a variable, if one was not.
///
/// `f(x + y)` matches only a sum that is written that way. `∀z. z = x + y → f(z)` matches every
/// application, and makes no new one.
pub(super) fn purified(terms: &mut Terms, fact: Term) -> Option<Term> {
    purify(terms, fact, |op| matches!(op, Op::Apply(_)))
}

fn purify(terms: &mut Terms, fact: Term, chosen: fn(Op) -> bool) -> Option<Term> {
    let (Op::Forall, [variables @ .., body]) = (terms.op(fact), terms.args(fact)) else {
        return None;
    };
    let (variables, body) = (variables.to_vec(), *body);
    let (mut names, inner): (Vec<(Term, Term)>, _) = (Vec::new(), terms.binders(body));
    let body = terms.transform(body, &mut FxHashMap::default(), &mut |terms, term| {
        if !chosen(terms.op(term)) {
            return term;
        }
        terms.map_args(term, |terms, argument| {
            let loose = terms.loose(argument);
            let is_plain =
                matches!(terms.op(argument), Op::Variable(_) | Op::Apply(_) | Op::Select);
            let is_own = loose.iter().any(|it| variables.contains(it))
                && loose.iter().all(|it| variables.contains(it) || terms.loose(fact).contains(it))
                && !loose.iter().any(|it| inner.contains(it));
            if is_plain || !is_own || terms.sort(argument) != Sort::Int {
                return argument;
            }
            names.iter().find(|name| name.1 == argument).map(|name| name.0).unwrap_or_else(|| {
                names.push((terms.bound("argument", Sort::Int), argument));
                names[names.len() - 1].0
            })
        })
    });
    // As two inequalities, or a solver would put the terms back.
    let equal: Vec<Term> =
        names.iter().map(|&(name, value)| terms.between(Some(value), name, Some(value))).collect();
    let (equal, names): (Term, Vec<Term>) =
        (terms.all(equal), names.iter().map(|it| it.0).collect());
    let body = terms.implies(equal, body);
    (!names.is_empty()).then(|| terms.forall(&[variables, names].concat(), body))
}

fn restate(
    terms: &mut Terms,
    term: Term,
    assumed: bool,
    how: Restatement,
    done: &mut FxHashMap<(Term, bool), Term>,
) -> Term {
    if let Some(&result) = done.get(&(term, assumed)) {
        return result;
    }
    let op = terms.op(term);
    let inner = match op {
        Op::Not => !assumed,
        Op::And | Op::Or | Op::Forall => assumed,
        _ => true,
    };
    let mut result = terms.map_args(term, |terms, arg| restate(terms, arg, inner, how, done));
    // A quantifier that is to be proved becomes a constant, and needs no trigger.
    if assumed && op == Op::Forall && terms.op(result) == Op::Forall {
        result = how(terms, result);
    }
    done.insert((term, assumed), result);
    result
}

fn forms(terms: &mut Terms, quantifier: Term) -> Term {
    let forms = each_form(terms, quantifier);
    let instances: Vec<Term> = forms.iter().flat_map(|&form| past_tables(terms, form)).collect();
    terms.all(forms.into_iter().chain(instances))
}

/// A read of known contents is a chain of comparisons, which nothing matches. These are the instances
/// just past each run of its indices, where a string has its zero.
fn past_tables(terms: &mut Terms, quantifier: Term) -> Vec<Term> {
    let (Op::Forall, &[variable, body]) = (terms.op(quantifier), terms.args(quantifier)) else {
        return Vec::new();
    };
    let compared = |op: Op| -> Vec<i128> {
        let atoms = terms.subterms(&[body]).into_iter().filter(|&it| terms.op(it) == op);
        let own = atoms.filter(|&it| terms.args(it)[0] == variable);
        own.filter_map(|it| terms.as_int(terms.args(it)[1])).collect()
    };
    let indices = compared(Op::Eq);
    if !indices.contains(&0) {
        return Vec::new();
    }
    let ends = indices.iter().map(|index| index + 1).filter(|end| !indices.contains(end));
    let mut ends: Vec<i128> = ends.chain(compared(Op::Le)).filter(|&end| end > 0).collect();
    ends.sort_unstable();
    ends.dedup();
    let instance = |end| {
        let end = terms.int(end);
        terms.substitute(body, &[(variable, end)])
    };
    ends.into_iter().take(2 * FORMS).map(instance).collect()
}

fn each_form(terms: &mut Terms, quantifier: Term) -> Vec<Term> {
    let (&body, variables) = terms.args(quantifier).split_last().expect("a body");
    let variables = variables.to_vec();
    let mut bodies = vec![body];
    for (position, &variable) in variables.iter().enumerate().rev() {
        if terms.sort(variable) == Sort::Int {
            let settled = &variables[position + 1..];
            bodies = bodies
                .into_iter()
                .flat_map(|body| shifts(terms, body, variable, settled))
                .collect();
            bodies.truncate(FORMS);
        }
    }
    bodies.into_iter().map(|body| terms.forall(&variables, body)).collect()
}

/// The body with the variable changed to stand for each index that it occurs in.
fn shifts(terms: &mut Terms, body: Term, variable: Term, settled: &[Term]) -> Vec<Term> {
    let (mut indices, mut passed, mut furthest) = (Vec::new(), false, 0);
    for term in terms.subterms(&[body]) {
        match (terms.op(term), terms.args(term)) {
            (Op::Apply(_), args) => {
                passed |= args.contains(&variable);
                for (coefficient, rest) in args.iter().filter_map(|&a| terms.isolate(a, variable)) {
                    if coefficient == 1 && rest.parts.is_empty() {
                        furthest = furthest.max(rest.constant);
                    }
                }
            }
            (Op::Select, &[_, index]) if !indices.contains(&index) => indices.push(index),
            _ => {}
        }
    }
    let inner = terms.binders(body);
    indices.retain(|&index| {
        terms.isolate(index, variable).is_some()
            && terms.loose(index).iter().all(|v| !inner.contains(v) && !settled.contains(v))
    });
    if passed || indices.is_empty() {
        // An argument is a trigger already. Among many variables, a second form mostly misleads.
        indices.retain(|&index| index != variable && terms.loose(body).len() == 1);
        indices.insert(0, variable);
    }
    // A rule for `f(n + 1)` has to match any application of `f`.
    if furthest > 0 {
        indices.push(terms.offset(variable, furthest));
    }
    let mut bodies = Vec::new();
    for index in indices {
        let (coefficient, rest) = terms.isolate(index, variable).expect("isolated above");
        let (rest, stride) = (terms.term_of(&rest), terms.int(coefficient.abs()));
        let distance = terms.sub(variable, rest);
        if coefficient.abs() == 1 {
            let old = terms.scale(distance, coefficient);
            bodies.push(terms.substitute(body, &[(variable, old)]));
        } else {
            bodies.push(strided(
                terms,
                body,
                variable,
                index,
                (distance, stride),
                coefficient.signum(),
            ));
        }
    }
    bodies
}

/// For an array of structs, where only every so-many-th index is an instance.
fn strided(
    terms: &mut Terms,
    body: Term,
    variable: Term,
    index: Term,
    (distance, stride): (Term, Term),
    sign: i128,
) -> Term {
    let placeholder = terms.twin(variable);
    let marked = terms.transform(body, &mut FxHashMap::default(), &mut |terms, term| match (
        terms.op(term),
        terms.args(term),
    ) {
        (Op::Select, &[array, at]) if at == index => terms.select(array, placeholder),
        _ => term,
    });
    let (steps, remainder) = (terms.div(distance, stride), terms.modulo(distance, stride));
    let old = terms.scale(steps, sign);
    let instance = terms.substitute(marked, &[(variable, old), (placeholder, variable)]);
    let aligned = terms.eq(remainder, Term::ZERO);
    terms.implies(aligned, instance)
}
