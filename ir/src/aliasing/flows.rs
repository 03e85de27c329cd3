//! Follows every pointer of a program from where it is made to where it is used.

use std::collections::BTreeSet;

use super::classes::{Classes, Member, Node};
use crate::visit::read::{self, Visitor};
use crate::{
    BinaryOp, Contract, Definition, Expr, ExprKind, FunctionId, Objects, Place, PlaceKind, Program,
    Statement, StatementKind, StructId, Temp, Type, VarId,
};

pub(super) struct Flows<'a> {
    pub program: &'a Program,
    pub classes: Classes,
    /// The variables with static storage whose address code takes.
    pub escaping: BTreeSet<VarId>,
    /// Those that are written by name.
    pub written: BTreeSet<VarId>,
    /// The members of unions that each function names.
    pub named: BTreeSet<(FunctionId, Member)>,
    /// The temporaries that hold what the library has returned, such as a new block.
    pub from_library: BTreeSet<(FunctionId, Temp)>,
    function: Option<FunctionId>,
}

pub(super) fn holds_pointers(ty: &Type) -> bool {
    matches!(ty.innermost(), Type::Pointer(_))
}

impl<'a> Flows<'a> {
    pub fn new(program: &'a Program) -> Flows<'a> {
        let (classes, escaping, written, named, from_library) = Default::default();
        let mut flows =
            Flows { program, classes, escaping, written, named, from_library, function: None };
        let structs = (0..).map(StructId).zip(program.structs.iter());
        structs.filter(|it| it.1.is_union).for_each(|it| flows.overlay_union(it.0));
        for id in program.variable_ids() {
            if let Some(first) = &program[id].initializer {
                flows.code(first);
                flows.copy(Node::Variable(id), first);
            }
        }
        for (id, function) in (0..).map(crate::LogicId).zip(&*program.logic) {
            program.definition(id).into_iter().for_each(|formula| flows.expr(formula));
            if let Ok(Definition::Body(body)) = &function.definition {
                flows.copy(Node::Logic(id), body);
            }
        }
        for id in program.function_ids() {
            flows.function = Some(id);
            flows
                .written
                .extend(program[id].writes.variables.iter().filter(|_| program[id].body.is_none()));
            program[id]
                .contract
                .iter()
                .flatten()
                .for_each(|it| flows.contract(it, program[id].body.is_none()));
            for body in program[id].body.iter().flatten() {
                body.statements.iter().for_each(|statement| flows.statement(statement));
            }
        }
        flows.function = None;
        flows.overlay_views();
        flows
    }

    fn contract(&mut self, contract: &Contract, is_trusted: bool) {
        for behavior in &contract.behaviors {
            for clause in
                [&behavior.assumes, &behavior.requires, &behavior.ensures, &behavior.exits]
                    .into_iter()
                    .flatten()
            {
                self.expr(&clause.predicate);
            }
            for regions in behavior.assigns.iter().map(|it| &it.regions) {
                read::regions(self, regions);
                for region in regions.iter().filter(|_| is_trusted) {
                    if let Objects::Place(place) = &region.objects {
                        self.write(place);
                    }
                }
            }
        }
    }

    fn statement(&mut self, statement: &Statement) {
        let function = self.function.expect("in a function");
        match &statement.kind {
            StatementKind::Assign(temp, value) => {
                self.code(value);
                self.copy(Node::Temp(function, *temp), value);
            }
            StatementKind::Define(temp, value) => {
                self.expr(value);
                self.copy(Node::Temp(function, *temp), value);
            }
            StatementKind::Store(place, value) => {
                self.code(&place.clone().load());
                self.code(value);
                self.write(place);
                if let Some((holder, value)) = self.holder(place).zip(self.pointer(value)) {
                    self.classes.join(holder, value);
                }
            }
            StatementKind::Return(Some(value)) => {
                self.code(value);
                self.copy(Node::Result(function), value);
            }
            StatementKind::Branch { condition, .. } => self.code(condition),
            StatementKind::Call(call) => self.call(function, call),
            _ => read::statement(self, statement),
        }
    }

    pub fn code(&mut self, expr: &Expr) {
        self.expr(expr);
        expr.for_each(|part| {
            if let ExprKind::Address(place) = &part.kind {
                let root = place.root().map(|object| object.variable);
                self.escaping.extend(root.filter(|&it| !self.program[it].storage.is_automatic()));
            }
        });
    }

    fn write(&mut self, place: &Place) {
        match &place.whole().kind {
            PlaceKind::Variable(object) => _ = self.written.insert(object.variable),
            PlaceKind::Deref(pointer) => self
                .pointer(pointer)
                .into_iter()
                .for_each(|it| self.classes.class(it).written = true),
            PlaceKind::At(inner, _) => self.write(inner),
            _ => {}
        }
    }

    /// Notes what pointers of this type point to.
    pub fn view(&mut self, class: usize, pointer: &Type) {
        let target = pointer.element().map(Type::innermost).filter(|it| **it != Type::Void);
        self.classes.class(class).views.extend(target.cloned());
    }

    pub fn node(&mut self, node: Node) -> usize {
        let is_shared = match node {
            Node::Variable(id) => !self.program[id].storage.is_automatic(),
            Node::Result(id) => self.program[id].exposes_result,
            Node::Field(..) | Node::Cell(_) | Node::Integers => true,
            _ => false,
        };
        let number = self.classes.of(node);
        let class = self.classes.class(number);
        class.users.extend(self.function);
        class.written |= is_shared;
        number
    }

    pub fn copy(&mut self, to: Node, value: &Expr) {
        if let Some(value) = self.pointer(value) {
            let to = self.node(to);
            self.classes.join(to, value);
        }
    }

    /// The class of the pointers in a place.
    fn holder(&mut self, place: &Place) -> Option<usize> {
        let node = match &place.kind {
            _ if !holds_pointers(&place.ty) => return None,
            PlaceKind::Variable(object) => Node::Variable(object.variable),
            PlaceKind::Field(whole, index) if let Type::Struct(id) = whole.ty => {
                Node::Field(id, *index)
            }
            PlaceKind::Element(inner, _) | PlaceKind::At(inner, _) => return self.holder(inner),
            PlaceKind::Value(value) => return self.pointer(value),
            _ => Node::Cell(place.ty.innermost().clone()),
        };
        Some(self.node(node))
    }

    /// The class of a pointer, or of those in an array.
    pub fn pointer(&mut self, expr: &Expr) -> Option<usize> {
        let node = match &expr.kind {
            _ if !holds_pointers(&expr.ty) => return None,
            ExprKind::Temp(temp) => Node::Temp(self.function?, *temp),
            ExprKind::Argument(position) => {
                Node::Variable(*self.program[self.function?].parameters.get(*position)?)
            }
            ExprKind::Result => Node::Result(self.function?),
            ExprKind::Bound(id) => Node::Bound(*id),
            ExprKind::Apply(id, ..) => Node::Logic(*id),
            ExprKind::Load(place) => return self.holder(place),
            ExprKind::Address(place) => return self.address(place),
            ExprKind::Convert(operand) => return Some(self.conversion(operand, &expr.ty)),
            ExprKind::Binary(_, inner, _) | ExprKind::At(inner, _) | ExprKind::Let(_, _, inner) => {
                return self.pointer(inner);
            }
            ExprKind::Conditional(_, a, b) => return self.joined([&**a, b]),
            ExprKind::Union(members) => return self.joined(members),
            ExprKind::Aggregate(parts) => return self.joined(parts.iter().map(|part| &part.1)),
            _ => return None,
        };
        Some(self.node(node))
    }

    fn address(&mut self, place: &Place) -> Option<usize> {
        let number = match &place.whole().kind {
            PlaceKind::Deref(pointer) => self.pointer(pointer)?,
            _ => self.node(Node::AddressOf(place.root()?.variable)),
        };
        let (class, target) = (self.classes.class(number), place.ty.innermost());
        let whole = place.whole().ty.innermost();
        if !target.is_character() && (whole != target || place.root().is_some()) {
            class.wholes.insert(whole.clone());
        }
        let mut part = place;
        while let PlaceKind::Field(outer, _) | PlaceKind::Element(outer, _) = &part.kind {
            class.members.extend(union_member(self.program, part).map(|it| (it, target.clone())));
            part = outer;
        }
        Some(number)
    }

    fn joined<'e>(&mut self, pointers: impl IntoIterator<Item = &'e Expr>) -> Option<usize> {
        let all: Vec<usize> = pointers.into_iter().filter_map(|it| self.pointer(it)).collect();
        all.into_iter().reduce(|a, b| self.classes.join(a, b))
    }

    fn conversion(&mut self, operand: &Expr, to: &Type) -> usize {
        let mut number = self.pointer(operand).unwrap_or_else(|| self.classes.fresh());
        if !holds_pointers(&operand.ty) || !holds_pointers(to) {
            let integers = self.node(Node::Integers);
            number = self.classes.join(number, integers);
            self.classes.class(number).stepped.insert(Type::BYTE);
        }
        if let ExprKind::Address(place) = &operand.unconverted().kind {
            self.classes.class(number).wholes.insert(place.whole().ty.innermost().clone());
        }
        [&operand.ty, to].into_iter().for_each(|ty| self.view(number, ty));
        self.classes.class(number).users.extend(self.function);
        if let Some(target @ Type::Struct(_)) = to.element().map(Type::innermost)
            && self.may_point_anywhere(operand)
        {
            self.classes.class(number).imposed.insert(target.clone());
        }
        // What is stored through the one pointer may be read through the other.
        if let [Some(a), Some(b)] = [&operand.ty, to].map(Type::element)
            && holds_pointers(a)
            && holds_pointers(b)
        {
            self.overlay_objects(a, b);
        }
        number
    }

    /// An integer or a pointer to bytes, unless it is new or leads from a member back to its struct.
    fn may_point_anywhere(&self, operand: &Expr) -> bool {
        let operand = operand.unconverted();
        operand.ty.element().is_none_or(|it| it.is_character() || *it == Type::Void)
            && match &operand.kind {
                ExprKind::Temp(temp) => {
                    self.function.is_none_or(|it| !self.from_library.contains(&(it, *temp)))
                }
                ExprKind::Binary(BinaryOp::Sub, _, by) => {
                    !matches!(by.unconverted().kind, ExprKind::Integer(_))
                }
                _ => true,
            }
    }
}

fn union_member(program: &Program, place: &Place) -> Option<Member> {
    let PlaceKind::Field(whole, index) = &place.kind else { return None };
    let Type::Struct(id) = whole.ty else { return None };
    program[id].is_union.then_some((id, *index))
}

impl Visitor for Flows<'_> {
    fn place(&mut self, place: &Place) {
        if let Some(function) = self.function {
            self.named.extend(union_member(self.program, place).map(|it| (function, it)));
            if let PlaceKind::Deref(pointer) = &place.kind
                && let Some(class) = self.pointer(pointer)
            {
                self.classes.class(class).accessed.insert((function, place.ty.innermost().clone()));
            }
        }
        read::place(self, place);
    }

    fn expr(&mut self, expr: &Expr) {
        match (&expr.kind, &expr.ty) {
            (ExprKind::Convert(operand), Type::Int(int))
                if holds_pointers(&operand.ty) && int.bits > 1 =>
            {
                _ = self.conversion(operand, &expr.ty)
            }
            (ExprKind::Address(place), _) => {
                if let Some(holder) = self.holder(place) {
                    let cell = self.node(Node::Cell(place.ty.innermost().clone()));
                    self.classes.join(holder, cell);
                }
            }
            (ExprKind::Aggregate(parts), &Type::Struct(id)) => {
                parts.iter().for_each(|(at, part)| self.copy(Node::Field(id, *at as usize), part))
            }
            (ExprKind::Let(binder, value, _), _) => self.copy(Node::Bound(binder.id), value),
            (ExprKind::Apply(id, _, arguments), _) => {
                for (parameter, argument) in self.program[*id].parameters.iter().zip(arguments) {
                    self.copy(Node::Bound(parameter.id), argument);
                }
            }
            // A contract may say that two pointers are equal, and so copy one.
            (ExprKind::Binary(BinaryOp::Eq, a, b), _) => _ = self.joined([&**a, b]),
            (ExprKind::Binary(_, pointer, _), Type::Pointer(target)) => {
                if let Some(class) = self.pointer(pointer) {
                    self.classes.class(class).stepped.insert(target.innermost().clone());
                }
            }
            _ => {}
        }
        self.pointer(expr);
        read::expr(self, expr);
    }
}
