//! Which variables can be read at each full expression: in scope, and certain to hold a value.

use faultline_frontend::typed::{
    Expr, ExprKind, Function, PlaceKind, Program, Stmt, StmtKind, Storage, VarId,
};

use crate::walk;

/// The variables in scope, outermost first, and whether each is initialized.
type Scope = Vec<(VarId, bool)>;

/// The full expressions of a function's code, which leaves out ghost code.
pub(super) fn expressions<'p>(
    program: &'p Program,
    function: &Function,
    body: &'p Stmt,
) -> Vec<(&'p Expr, Vec<VarId>)> {
    // A global of another unit, or one declared further down, is not in scope.
    let is_global = |id: &VarId| {
        let variable = &program[*id];
        let is_used = || {
            let places = walk::expressions(body).into_iter().filter_map(walk::place);
            places.filter_map(walk::root_variable).any(|used| used == *id)
        };
        let is_above = variable.span.file == body.span.file && variable.span.end < body.span.start;
        variable.storage == Storage::Global && (is_above || is_used())
    };
    let globals = walk::variables(program).filter(is_global);
    let mut scope = globals.chain(function.parameters.clone()).map(|id| (id, true)).collect();
    let mut walker = Walker { program, found: Vec::new() };
    walker.statement(body, &mut scope, &Scope::new());
    walker.found
}

struct Walker<'p> {
    program: &'p Program,
    found: Vec<(&'p Expr, Vec<VarId>)>,
}

impl<'p> Walker<'p> {
    fn statement(&mut self, statement: &'p Stmt, scope: &mut Scope, at_switch: &Scope) {
        if let StmtKind::Declare(id, _) = statement.kind {
            scope.push((id, false));
        }
        for expr in walk::own_expressions(statement) {
            self.found.push((expr, self.readable(scope)));
        }
        let is_local = |id: VarId| self.program[id].storage == Storage::Local;
        match &statement.kind {
            StmtKind::Declare(id, initializer) => {
                scope.pop();
                scope.push((*id, initializer.is_some() || !is_local(*id)));
            }
            StmtKind::Expression(expr) => note_assignments(expr, scope),
            StmtKind::Block(inner) => {
                let outer = scope.len();
                inner.iter().for_each(|inner| self.statement(inner, scope, at_switch));
                scope.truncate(outer);
            }
            StmtKind::If(_, then, otherwise) => {
                let mut other = scope.clone();
                self.statement(then, scope, at_switch);
                otherwise.iter().for_each(|inner| self.statement(inner, &mut other, at_switch));
                scope.iter_mut().zip(other).for_each(|(one, other)| one.1 &= other.1);
            }
            StmtKind::Loop(repeat) => self.statement(&repeat.body, &mut scope.clone(), at_switch),
            StmtKind::Switch(_, body) => self.statement(body, &mut scope.clone(), scope),
            StmtKind::Specified(_, body) => self.statement(body, scope, at_switch),
            StmtKind::Case(_) => {
                for (id, set) in scope {
                    *set &= !is_local(*id) || at_switch.contains(&(*id, true));
                }
            }
            StmtKind::Label(_) => scope.iter_mut().for_each(|(id, set)| *set &= !is_local(*id)),
            _ => {}
        }
    }

    fn readable(&self, scope: &Scope) -> Vec<VarId> {
        let name = |id: VarId| &self.program[id].name;
        let visible = scope.iter().enumerate().filter(|&(at, &(id, set))| {
            let is_hidden = scope[at + 1..].iter().any(|&(inner, _)| name(inner) == name(id));
            set && !is_hidden && !self.program[id].ghost
        });
        visible.map(|(_, &(id, _))| id).collect()
    }
}

fn note_assignments(expr: &Expr, scope: &mut Scope) {
    match &walk::bare(expr).kind {
        ExprKind::Assign(place, value) => {
            note_assignments(value, scope);
            if let PlaceKind::Variable(assigned) = place.kind {
                scope.iter_mut().for_each(|(id, set)| *set |= *id == assigned);
            }
        }
        ExprKind::Comma(first, second) => {
            note_assignments(first, scope);
            note_assignments(second, scope);
        }
        _ => {}
    }
}
