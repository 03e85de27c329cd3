//! Follows a function's paths with terms over its inputs, to read off what it returns, what it
//! stores, and what its operations need. It ignores aliases and forgets what loops write, so all
//! that it gives is a guess.

use faultline_frontend::typed::{
    BinaryOp, Expr, ExprKind, Initializer, IntType, Stmt, StmtKind, Storage, Term, TermKind, Type,
    UnaryOp, VarId,
};

use crate::acsl::build::{self, binary, integer};
use crate::acsl::{linear, reader, rewrite};
use crate::infer::claims::at_call;
use crate::infer::subject::Subject;
use crate::walk;

const MOST_PATHS: usize = 12;
const LARGEST_TERM: u32 = 40;

#[derive(Clone, Default)]
pub(super) struct Path {
    /// Nothing, once it has taken a branch on what is not known.
    pub conditions: Option<Vec<Term>>,
    /// Each object that has been written, with its value if that is known.
    pub stores: Vec<(Term, Option<Term>)>,
    pub result: Option<Term>,
}

/// What an operation needs of the inputs, where these conditions lead to it.
pub(super) struct Need {
    pub formula: Term,
    pub conditions: Vec<Term>,
}

pub(super) struct Paths {
    pub exits: Vec<Path>,
    pub needs: Vec<Need>,
}

pub(super) fn paths(subject: &Subject<'_>) -> Paths {
    let mut walker = Walker { subject, found: Paths { exits: Vec::new(), needs: Vec::new() } };
    let start = Path { conditions: Some(Vec::new()), ..Path::default() };
    let ends = walker.statement(subject.body, vec![start]);
    walker.found.exits.extend(ends);
    walker.found
}

struct Walker<'a> {
    subject: &'a Subject<'a>,
    found: Paths,
}

impl Walker<'_> {
    fn statement(&mut self, statement: &Stmt, mut paths: Vec<Path>) -> Vec<Path> {
        let program = self.subject.program;
        paths.truncate(MOST_PATHS);
        if let StmtKind::Loop(_) | StmtKind::Switch(..) = statement.kind {
            for (object, _) in self.subject.stores(statement) {
                paths.iter_mut().for_each(|path| self.store(path, &object, None));
            }
        }
        for expr in walk::own_expressions(statement) {
            paths.iter_mut().for_each(|path| self.expression(expr, path));
        }
        match &statement.kind {
            StmtKind::Declare(variable, first) => {
                let value = if let Some(Initializer::Value(it)) = first {
                    reader::value(program, it)
                } else {
                    None
                };
                for path in &mut paths {
                    let value = value.as_ref().and_then(|it| self.value(path, it));
                    self.store(path, &build::variable(program, *variable), value);
                }
            }
            StmtKind::If(condition, then, otherwise) => {
                let condition = reader::condition(program, condition);
                let taking = |holds: bool| {
                    let take = |path: &Path| {
                        let test = condition.as_ref().and_then(|it| self.value(path, it));
                        let test = test.map(|it| if holds { it } else { build::not(&it) });
                        let conditions = path
                            .conditions
                            .clone()
                            .zip(test)
                            .map(|(all, test)| [all, vec![test]].concat());
                        Path { conditions, ..path.clone() }
                    };
                    paths.iter().map(take).collect::<Vec<_>>()
                };
                let (taken, skipped) = (taking(true), taking(false));
                paths = self.statement(then, taken);
                paths.extend(match otherwise {
                    Some(otherwise) => self.statement(otherwise, skipped),
                    None => skipped,
                });
            }
            StmtKind::Return(value) => {
                for path in std::mem::take(&mut paths) {
                    let result = value
                        .as_ref()
                        .and_then(|it| self.value(&path, &reader::value(program, it)?));
                    self.found.exits.push(Path { result: result.map(build::number), ..path });
                }
            }
            StmtKind::Loop(_) | StmtKind::Switch(..) => {
                paths.iter_mut().for_each(|path| path.conditions = None);
                walk::substatements(statement)
                    .into_iter()
                    .for_each(|it| drop(self.statement(it, paths.clone())));
            }
            _ => {
                for inner in walk::substatements(statement) {
                    paths = self.statement(inner, paths);
                }
            }
        }
        paths
    }

    fn expression(&mut self, whole: &Expr, path: &mut Path) {
        let parts = walk::subexpressions(whole);
        for formula in parts.iter().flat_map(|it| needs(self.subject, it)) {
            if let Some(formula) = self.value(path, &formula) {
                self.found.needs.push(Need {
                    formula,
                    conditions: path.conditions.clone().unwrap_or_default(),
                });
            }
        }
        let before = path.clone();
        for (object, value) in
            parts.into_iter().filter_map(|it| reader::store(self.subject.program, it))
        {
            if let Some(object) = self.object(&before, &object) {
                self.store(path, &object, value.and_then(|it| self.value(&before, &it)));
            }
        }
    }

    fn store(&self, path: &mut Path, object: &Term, value: Option<Term>) {
        path.stores.retain(|it| !rewrite::same(&it.0, object));
        path.stores.push((object.clone(), value.map(build::number)));
    }

    /// The object that a term names here, in terms of the inputs.
    fn object(&self, path: &Path, term: &Term) -> Option<Term> {
        let mut is_known = true;
        let object = rewrite::map_operands(term, &mut |operand| {
            let is_whole = matches!(operand.ty, Type::Struct(_) | Type::Array(..))
                || matches!(term.kind, TermKind::AddressOf(_));
            let new = if is_whole { self.object(path, operand) } else { self.value(path, operand) };
            is_known &= new.is_some();
            new.unwrap_or_else(|| operand.clone())
        });
        let object = match object.kind {
            TermKind::Deref(pointer) => build::target(*pointer),
            _ => object,
        };
        is_known.then_some(object)
    }

    fn value(&self, path: &Path, term: &Term) -> Option<Term> {
        let object = self.object(path, term)?;
        let value = match path.stores.iter().find(|it| rewrite::same(&it.0, &object)) {
            Some((_, value)) => value.clone()?,
            None => object,
        };
        let is_local = |id: &VarId| self.subject.program[*id].storage == Storage::Local;
        let is_usable = rewrite::size(&value) <= LARGEST_TERM
            && !rewrite::variables(&value).iter().any(is_local);
        is_usable.then(|| linear::simplified(&value))
    }
}

/// What one operation needs so that it has no error and does not wrap.
fn needs(subject: &Subject<'_>, expr: &Expr) -> Vec<Term> {
    let program = subject.program;
    let value = |it: &Expr| reader::value(program, it).map(build::number);
    let within = |term: Option<Term>, low: i128, high: i128| {
        let bounds = term.map(|it| [(integer(low), it.clone()), (it, integer(high))]);
        bounds.into_iter().flatten().map(|(a, b)| binary(BinaryOp::Le, a, b)).collect::<Vec<_>>()
    };
    let fits = |term: Option<Term>, int: IntType| within(term, int.lowest(), int.highest());
    let stored = || reader::store(program, expr).and_then(|it| it.1);
    let mut found = match (&expr.kind, &expr.ty) {
        (
            ExprKind::Binary(op, _, operand) | ExprKind::Update { op, operand, .. },
            Type::Int(int),
        ) => match op {
            BinaryOp::Div | BinaryOp::Rem => Vec::from_iter(value(operand).map(build::truth)),
            BinaryOp::Shl | BinaryOp::Shr => within(value(operand), 0, i128::from(int.bits) - 1),
            BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul => {
                fits(stored().or_else(|| value(expr)), *int)
            }
            _ => Vec::new(),
        },
        (ExprKind::Step { .. }, Type::Int(int)) => fits(stored(), *int),
        (ExprKind::Unary(UnaryOp::Negate, _), Type::Int(int)) => fits(value(expr), *int),
        (ExprKind::Convert { operand, .. }, Type::Int(int)) if *int != IntType::BOOL => {
            match operand.ty {
                Type::Int(from) if !int.holds(from.lowest()) || !int.holds(from.highest()) => {
                    fits(value(operand), *int)
                }
                _ => Vec::new(),
            }
        }
        (ExprKind::Call(callee, arguments), _) => {
            let required = at_call(subject, *callee, arguments, |it| &it.requires);
            required.iter().flat_map(build::conjuncts).cloned().collect()
        }
        _ => Vec::new(),
    };
    let place = walk::place(expr)
        .filter(|_| !matches!(expr.kind, ExprKind::AddressOf(_) | ExprKind::Decay(_)));
    let mut object = place.and_then(|it| reader::place(program, it));
    while let Some(term) = object.take() {
        match term.kind {
            TermKind::Deref(pointer) => {
                found.push(build::predicate(TermKind::Valid {
                    pointer,
                    write: walk::written_place(expr).is_some(),
                }));
            }
            TermKind::Element(array, index) => {
                if let Type::Array(_, Some(length)) = array.ty {
                    found.push(binary(BinaryOp::Le, integer(0), (*index).clone()));
                    found.push(binary(BinaryOp::Lt, *index, integer(length.into())));
                }
                object = Some(*array);
            }
            TermKind::Field(whole, _) => object = Some(*whole),
            _ => {}
        }
    }
    found
}
