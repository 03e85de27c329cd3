//! Walks over the typed program.

use faultline_frontend::Span;
use faultline_frontend::typed::{
    Contract, Expr, ExprKind, FunctionId, Initializer, Place, PlaceKind, Program, Stmt, StmtKind,
    Storage, Term, TermKind, Type, VarId,
};

pub(crate) fn functions(program: &Program) -> impl Iterator<Item = FunctionId> + Clone + use<> {
    (0..program.functions.len() as u32).map(FunctionId)
}

pub(crate) fn variables(program: &Program) -> impl Iterator<Item = VarId> + use<> {
    (0..program.variables.len() as u32).map(VarId)
}

/// Nothing for a prototype, or for a body that cannot be proved.
pub(crate) fn body(program: &Program, id: FunctionId) -> Option<&Stmt> {
    program[id].provable_body()?.ok()
}

/// Whether each call has its own copy of a variable.
pub(crate) fn is_local(program: &Program, id: VarId) -> bool {
    matches!(program[id].storage, Storage::Local | Storage::Parameter)
}

/// The operands that are code. An assertion is a claim, and a ghost argument is annotation.
pub(crate) fn code_operands<'a>(program: &Program, expr: &'a Expr) -> Vec<&'a Expr> {
    let mut found = operands(expr);
    match expr.kind {
        ExprKind::Assert(_) => found.clear(),
        ExprKind::Call(callee, _) => {
            let ghosts = program[callee].parameters.iter().filter(|&&id| program[id].ghost);
            found.truncate(found.len() - ghosts.count());
        }
        _ => {}
    }
    found
}

/// The operands of an expression, with those inside its place, in the order of evaluation.
pub(crate) fn operands(expr: &Expr) -> Vec<&Expr> {
    let mut found = place(expr).map_or_else(Vec::new, place_operands);
    match &expr.kind {
        ExprKind::Unary(_, a)
        | ExprKind::Convert { operand: a, .. }
        | ExprKind::Assign(_, a)
        | ExprKind::Update { operand: a, .. }
        | ExprKind::Assert(a) => found.push(a),
        ExprKind::Binary(_, a, b) | ExprKind::Comma(a, b) => found.extend([&**a, b]),
        ExprKind::Conditional(a, b, c) => found.extend([&**a, b, c]),
        ExprKind::Statements(_, Some(value)) => found.push(value),
        ExprKind::Call(_, arguments) => found.extend(arguments),
        ExprKind::IndirectCall(callee, arguments) => {
            found.extend([&**callee].into_iter().chain(arguments))
        }
        _ => {}
    }
    found
}

pub(crate) fn place(expr: &Expr) -> Option<&Place> {
    match &expr.kind {
        ExprKind::Read(place) | ExprKind::AddressOf(place) | ExprKind::Decay(place) => Some(place),
        _ => written_place(expr),
    }
}

pub(crate) fn written_place(expr: &Expr) -> Option<&Place> {
    match &expr.kind {
        ExprKind::Assign(place, _)
        | ExprKind::Update { place, .. }
        | ExprKind::Step { place, .. } => Some(place),
        _ => None,
    }
}

fn place_operands(place: &Place) -> Vec<&Expr> {
    match &place.kind {
        PlaceKind::Variable(_) => Vec::new(),
        PlaceKind::Deref(a) | PlaceKind::Temporary(a) => vec![a],
        PlaceKind::Offset(pointer, index) => vec![pointer, index],
        PlaceKind::Element(array, index) => [place_operands(array), vec![index]].concat(),
        PlaceKind::Field(whole, _) => place_operands(whole),
        PlaceKind::Literal(_, initializer) => initializer_values(initializer),
    }
}

/// The outermost object that a place is part of.
pub(crate) fn whole(place: &Place) -> &Place {
    match &place.kind {
        PlaceKind::Element(inner, _) | PlaceKind::Field(inner, _) => whole(inner),
        _ => place,
    }
}

pub(crate) fn is_bit_field(program: &Program, place: &Place) -> bool {
    let PlaceKind::Field(whole, index) = &place.kind else { return false };
    matches!(whole.ty, Type::Struct(id) if program[id].fields[*index].bits.is_some())
}

pub(crate) fn root_variable(place: &Place) -> Option<VarId> {
    if let PlaceKind::Variable(variable) = whole(place).kind { Some(variable) } else { None }
}

/// What the user wrote, without the conversions that C adds around it.
pub(crate) fn bare(expr: &Expr) -> &Expr {
    match &expr.kind {
        ExprKind::Convert { operand, implicit: true } => bare(operand),
        _ => expr,
    }
}

/// An expression and all that it holds, outermost first.
pub(crate) fn subexpressions(expr: &Expr) -> Vec<&Expr> {
    descendants(expr, operands)
}

pub(crate) fn initializer_values(initializer: &Initializer) -> Vec<&Expr> {
    match initializer {
        Initializer::Value(value) => vec![value],
        Initializer::Aggregate(parts) => {
            parts.iter().flat_map(|part| initializer_values(&part.1)).collect()
        }
    }
}

pub(crate) fn substatements(statement: &Stmt) -> Vec<&Stmt> {
    match &statement.kind {
        StmtKind::Block(inner) | StmtKind::Ghost(inner) => inner.iter().collect(),
        StmtKind::If(_, then, otherwise) => {
            [Some(&**then), otherwise.as_deref()].into_iter().flatten().collect()
        }
        StmtKind::Loop(repeat) => vec![&repeat.body],
        StmtKind::Switch(_, body) | StmtKind::Specified(_, body) => vec![body],
        _ => Vec::new(),
    }
}

/// A statement and all that it holds, in source order.
pub(crate) fn statements(statement: &Stmt) -> Vec<&Stmt> {
    descendants(statement, |it| [enclosed_statements(it), substatements(it)].concat())
}

/// The statements in the expressions of a statement itself.
pub(crate) fn enclosed_statements(statement: &Stmt) -> Vec<&Stmt> {
    let all = own_expressions(statement).into_iter().flat_map(subexpressions);
    all.flat_map(
        |expr| if let ExprKind::Statements(inner, _) = &expr.kind { &inner[..] } else { &[] },
    )
    .collect()
}

/// Whether it has a loop, or a `goto` that may make one.
pub(crate) fn repeats(statement: &Stmt) -> bool {
    let mut passed = Vec::new();
    statements(statement).into_iter().any(|it| match it.kind {
        StmtKind::Label(label) => {
            passed.push(label);
            false
        }
        StmtKind::Goto(label) => passed.contains(&label),
        _ => matches!(it.kind, StmtKind::Loop(_)),
    })
}

/// The full expressions of a statement itself.
pub(crate) fn own_expressions(statement: &Stmt) -> Vec<&Expr> {
    match &statement.kind {
        StmtKind::Declare(_, Some(initializer)) => initializer_values(initializer),
        StmtKind::Expression(expr)
        | StmtKind::If(expr, ..)
        | StmtKind::Switch(expr, _)
        | StmtKind::Return(Some(expr)) => vec![expr],
        StmtKind::Loop(repeat) => repeat.guard.iter().chain(&repeat.step).collect(),
        _ => Vec::new(),
    }
}

/// Whether the statement is a loop, and this its guard.
pub(crate) fn is_guard(statement: &Stmt, expr: &Expr) -> bool {
    let StmtKind::Loop(repeat) = &statement.kind else { return false };
    repeat.guard.as_ref().is_some_and(|guard| std::ptr::eq(guard, expr))
}

/// Every expression in a statement, at any depth.
pub(crate) fn expressions(statement: &Stmt) -> Vec<&Expr> {
    statements(statement).into_iter().flat_map(own_expressions).flat_map(subexpressions).collect()
}

/// The variables of the compound literals that live as long as a block does.
pub(crate) fn compound_literals(block: &Stmt) -> Vec<VarId> {
    let (mut found, mut pending) = (Vec::new(), substatements(block));
    while let Some(statement) = pending.pop() {
        if matches!(statement.kind, StmtKind::Block(_)) {
            continue;
        }
        pending.extend([enclosed_statements(statement), substatements(statement)].concat());
        for expr in own_expressions(statement).into_iter().flat_map(subexpressions) {
            if let Some(PlaceKind::Literal(variable, _)) = place(expr).map(|it| &whole(it).kind) {
                found.push(*variable);
            }
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}

/// A loop's keyword and what follows it on its line.
pub(crate) fn loop_head(program: &Program, span: Span) -> Span {
    let line = program.sources.text(span).lines().next().unwrap_or_default();
    Span { end: span.start + line.trim_end_matches(['{', ' ', '\t', '\r']).len() as u32, ..span }
}

pub(crate) fn term_operands(term: &Term) -> Vec<&Term> {
    match &term.kind {
        TermKind::Deref(a)
        | TermKind::Field(a, _)
        | TermKind::AddressOf(a)
        | TermKind::Decay(a)
        | TermKind::Unary(_, a)
        | TermKind::Cast(a)
        | TermKind::Forall(_, a)
        | TermKind::Exists(_, a)
        | TermKind::At(a, _)
        | TermKind::Valid { pointer: a, .. } => vec![a],
        TermKind::Element(a, b)
        | TermKind::Binary(_, a, b)
        | TermKind::Implies(a, b)
        | TermKind::Let(_, a, b)
        | TermKind::SameBlock(a, b) => vec![a, b],
        TermKind::Conditional(a, b, c) => vec![a, b, c],
        TermKind::Apply(_, _, all)
        | TermKind::Primitive(_, _, all)
        | TermKind::Separated(all)
        | TermKind::Union(all) => all.iter().collect(),
        TermKind::Range(low, high) => low.iter().chain(high).map(|end| &**end).collect(),
        _ => Vec::new(),
    }
}

pub(crate) fn subterms(term: &Term) -> Vec<&Term> {
    descendants(term, term_operands)
}

/// The predicates of a contract.
pub(crate) fn predicates(contract: &Contract) -> Vec<&Term> {
    let clauses = contract
        .behaviors
        .iter()
        .flat_map(|b| b.ensures.iter().chain(&b.assumes).chain(&b.requires));
    clauses.map(|clause| &clause.predicate).collect()
}

fn descendants<'a, T>(root: &'a T, children: fn(&'a T) -> Vec<&'a T>) -> Vec<&'a T> {
    let (mut found, mut pending) = (Vec::new(), vec![root]);
    while let Some(node) = pending.pop() {
        found.push(node);
        pending.extend(children(node).into_iter().rev());
    }
    found
}
