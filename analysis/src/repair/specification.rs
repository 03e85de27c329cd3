//! What is to be proved, which no repair may change.

use faultline_frontend::Span;
use faultline_frontend::typed::{ExprKind, Program};

use crate::walk;
use faultline_frontend::typed::{
    Assigns, BinaryOp, Contract, Definition, Expr, Stmt, StmtKind, Term, TermKind,
};

/// Whether a macro is the user's, and no annotation names it.
pub(super) fn is_editable(program: &Program, name: &str, definition: Span) -> bool {
    let mentions = |text: &str| {
        text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name)
    };
    let in_annotation = |text: &str| {
        [("/*@", "*/"), ("//@", "\n")].iter().any(|(open, close)| {
            text.split(open).skip(1).any(|rest| mentions(rest.split(close).next().unwrap_or(rest)))
        })
    };
    !program.sources.file(definition.file).is_system()
        && !program
            .sources
            .files()
            .iter()
            .any(|file| !file.is_system() && in_annotation(file.text()))
}

/// What an edit to a definition can change.
#[derive(PartialEq)]
pub(super) enum Symbol {
    Number(i128),
    Operator(BinaryOp),
}

/// The numbers and operators of all annotations, assertions and ghost code, and of the constants
/// that they read. A definition can reach these through other definitions, without being named.
pub(super) fn symbols(program: &Program) -> Vec<Symbol> {
    let (mut terms, mut code) = (logic(program), Vec::new());
    for function in &program.functions {
        terms.extend(function.contract.iter().flatten().flat_map(clauses));
        for statement in function.provable_body().into_iter().flatten().flat_map(walk::statements) {
            terms.extend(annotations(statement));
            if function.ghost || matches!(statement.kind, StmtKind::Ghost(_)) {
                code.extend(walk::expressions(statement));
            }
            let own = walk::own_expressions(statement).into_iter().flat_map(walk::subexpressions);
            let claims = own.filter(|expr| matches!(expr.kind, ExprKind::Assert(_)));
            code.extend(claims.flat_map(walk::subexpressions));
        }
    }
    let mut read: Vec<_> =
        code.iter().filter_map(|&expr| walk::root_variable(walk::place(expr)?)).collect();
    let mut found = Vec::new();
    for term in terms.into_iter().flat_map(walk::subterms) {
        match term.kind {
            TermKind::Integer(value) => found.push(Symbol::Number(value)),
            TermKind::Binary(op, ..) => found.push(Symbol::Operator(op)),
            TermKind::Variable(variable) => read.push(variable),
            _ => {}
        }
    }
    read.sort_unstable();
    read.dedup();
    let constants = read.into_iter().map(|id| &program[id]).filter(|variable| variable.constant);
    let values =
        constants.flat_map(|it| it.provable_initializer()).flat_map(walk::initializer_values);
    code.extend(values.flat_map(walk::subexpressions));
    found.extend(code.into_iter().filter_map(|expr: &Expr| match expr.kind {
        ExprKind::Constant(value) => Some(Symbol::Number(value)),
        ExprKind::Binary(op, ..) => Some(Symbol::Operator(op)),
        _ => None,
    }));
    found
}

fn logic(program: &Program) -> Vec<&Term> {
    let facts = program.facts.iter().flat_map(|fact| &fact.proposition);
    let mut terms: Vec<&Term> = facts.map(|stated| &stated.predicate).collect();
    for definition in program.logic.iter().flat_map(|function| &function.definition) {
        match definition {
            Definition::Body(body) => terms.push(body),
            Definition::Inductive(cases) => terms.extend(cases.iter().map(|case| &case.predicate)),
            Definition::Declared(reads) => terms.extend(reads.iter().flatten()),
        }
    }
    terms
}

fn frame(assigns: &Option<Assigns>) -> impl Iterator<Item = &Term> {
    assigns.iter().flat_map(|assigns| &assigns.locations)
}

fn clauses(contract: &Contract) -> Vec<&Term> {
    let mut terms = walk::predicates(contract);
    let exits = contract.behaviors.iter().flat_map(|behavior| &behavior.exits);
    terms.extend(exits.chain(&contract.terminates).map(|clause| &clause.predicate));
    terms.extend(contract.behaviors.iter().flat_map(|behavior| frame(&behavior.assigns)));
    terms.extend(contract.decreases.iter().map(|measure| &measure.term));
    terms
}

fn annotations(statement: &Stmt) -> Vec<&Term> {
    match &statement.kind {
        StmtKind::Assertion(clause, _) => vec![&clause.predicate],
        StmtKind::Specified(contract, _) => clauses(contract),
        StmtKind::Loop(repeat) => {
            let invariants = repeat.spec.invariants.iter().map(|(clause, _)| &clause.predicate);
            let variant = repeat.spec.variant.iter().map(|measure| &measure.term);
            invariants.chain(variant).chain(frame(&repeat.spec.assigns)).collect()
        }
        _ => Vec::new(),
    }
}
