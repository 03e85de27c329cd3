//! The axioms and lemmas that bear on a function.

use std::collections::BTreeSet;

use faultline_ir::{Definition, Note, Role, Supported, unsupported};
use faultline_logic::{Fact, Interval, Meaning, Sort, Symbol, Term, Terms};

use crate::conditions::Conditions;
use crate::encode::Encoder;
use crate::inductive::{is_case, state_inductive};
use crate::leaves;
use crate::memory::Origin;

/// States the axioms, and the lemmas before a position, that bear on the logic in use.
pub(crate) fn gather(
    encoder: &mut Encoder<'_>,
    conditions: &mut Conditions,
    lemmas_before: usize,
) -> Supported<()> {
    let program = encoder.program;
    let mut pending: Vec<_> = (program.facts.iter().enumerate())
        .filter(|&(position, fact)| {
            fact.role == Role::Admit || fact.role == Role::Assert && position < lemmas_before
        })
        .map(|(_, fact)| {
            (fact, program.needed_by(fact.proposition.iter().map(|it| &it.predicate).collect()))
        })
        .collect();
    let (mut axioms, mut inductive) = (Vec::new(), BTreeSet::new());
    loop {
        let used = encoder.tables.logic.used.clone();
        let in_use = |axiomatic| used.iter().any(|&id| program[id].axiomatic == Some(axiomatic));
        let relevant = pending.extract_if(.., |(fact, about)| match &fact.proposition {
            Ok(_) => about.is_empty() || !about.is_disjoint(&used),
            Err(_) => fact.role == Role::Admit && fact.axiomatic.is_some_and(in_use),
        });
        for (fact, _) in relevant.collect::<Vec<_>>() {
            let stated = fact
                .proposition
                .as_ref()
                .map_err(Clone::clone)
                .and_then(|stated| encoder.for_all_states(stated, Origin::Quantified));
            match (fact.role, stated) {
                (Role::Admit, stated) => {
                    axioms.push(stated?);
                    if !fact.is_meaning {
                        let message = format!("the axiom `{}` holds", fact.name);
                        conditions.assumptions.push(Note { message, origin: fact.origin });
                    }
                }
                (_, Ok(formula)) => {
                    conditions.facts.push(Fact { formula, constrains: false, partial: false })
                }
                // It is reported on its own, and leaving it out proves nothing more.
                (_, Err(_)) => {}
            }
        }
        for &id in &used {
            if let (Ok(Definition::Inductive(cases)), true) =
                (&program[id].definition, inductive.insert(id))
            {
                if let Some(case) = cases.iter().find(|case| !is_case(&case.predicate, id)) {
                    let what = "an inductive case that does not conclude its predicate, or that \
                                depends on its being false,";
                    return unsupported(what, case.predicate.origin);
                }
                let symbol = encoder.tables.logic.of[&id][0];
                state_inductive(encoder, &mut conditions.facts, symbol, cases)?;
            }
        }
        if encoder.tables.logic.used == used {
            break;
        }
    }
    conditions.has_axioms = !axioms.is_empty();
    state_axioms(encoder, conditions, &axioms);
    probe_definitions(encoder, conditions);
    Ok(())
}

/// Applies each recursive function to new variables.
fn probe_definitions(encoder: &mut Encoder<'_>, conditions: &mut Conditions) {
    let symbols =
        encoder.tables.logic.of.iter().flat_map(|(&id, all)| all.iter().map(move |&it| (id, it)));
    for (id, symbol) in symbols.collect::<Vec<_>>() {
        let (about, function) = (&encoder.program[id], encoder.terms.function(symbol).clone());
        if matches!(function.meaning, Meaning::Defined { recursive: true, .. }) {
            // Those that stand for `\sum` and its kin are.
            if !about.name.starts_with('\\') {
                let message = format!("the recursion of `{}` is well-founded", about.name);
                conditions.assumptions.push(Note { message, origin: about.origin });
            }
            let sorts: Vec<Sort> =
                function.parameters.iter().map(|&it| encoder.terms.sort(it)).collect();
            let mut any = |sort| encoder.terms.input("any", sort, Interval::ALL);
            let (value, arguments): (Term, Vec<Term>) =
                (any(function.result), sorts.into_iter().map(any).collect());
            let application = encoder.terms.apply(symbol, &arguments);
            conditions.definitions.push(encoder.terms.eq(application, value));
        }
    }
}

/// Where axioms give a function case by case, a model can be computed from them, and need
/// not be checked against them all.
fn state_axioms(encoder: &mut Encoder<'_>, conditions: &mut Conditions, axioms: &[Term]) {
    let is_open =
        |terms: &Terms, symbol: Symbol| matches!(terms.function(symbol).meaning, Meaning::Declared);
    for (id, symbols) in encoder.tables.logic.of.clone() {
        if !matches!(encoder.program[id].definition, Ok(Definition::Declared(_))) {
            continue;
        }
        if let [symbol] = symbols[..] {
            define_by_rules(encoder, symbol, axioms);
        }
        let leaves = leaves::leaves(encoder.program, &encoder.program[id].result);
        for (symbol, leaf) in symbols.into_iter().zip(leaves) {
            let Some(int) = leaf.part.int(&leaf.scalar) else { continue };
            let parameters = encoder.terms.function(symbol).parameters.clone();
            let head = encoder.terms.apply(symbol, &parameters);
            let fits = encoder.terms.inside(head, leaves::range(int));
            let fact = Fact {
                formula: encoder.terms.forall(&parameters, fits),
                constrains: is_open(encoder.terms, symbol),
                partial: false,
            };
            conditions.facts.push(fact);
        }
    }
    for &formula in axioms {
        let symbols = encoder.terms.symbols(&[formula]);
        let settled = |&symbol: &Symbol| {
            matches!(encoder.terms.function(symbol).meaning, Meaning::Entailed { .. })
        };
        let constrains = !symbols.iter().any(settled)
            || symbols.iter().any(|&symbol| is_open(encoder.terms, symbol));
        conditions.facts.push(Fact { formula, constrains, partial: false });
    }
}

fn define_by_rules(encoder: &mut Encoder<'_>, symbol: Symbol, axioms: &[Term]) {
    let rules: Vec<(Term, Term)> =
        axioms.iter().filter_map(|&axiom| encoder.terms.rules(axiom, symbol)).flatten().collect();
    if let Some(&(_, last)) = rules.last() {
        let body = rules
            .iter()
            .rfold(last, |others, &(case, value)| encoder.terms.ite(case, value, others));
        let domain = encoder.terms.any(rules.iter().map(|rule| rule.0));
        encoder.terms.define(symbol, Meaning::Entailed { body, domain });
    }
}
