//! Building expressions and bodies.

use crate::{
    BinaryOp, Body, Check, Decision, Expr, ExprKind, Goal, Label, Object, Objects, Origin, Place,
    PlaceKind, Primitive, Probe, Program, Region, State, Statement, StatementKind, StoreRange,
    Temp, Type, UnaryOp,
};

impl Expr {
    pub fn new(kind: ExprKind, ty: Type) -> Expr {
        Expr { kind, ty, origin: Origin::NONE }
    }

    pub fn integer(value: i128) -> Expr {
        Expr::new(ExprKind::Integer(value), Type::Integer)
    }

    pub fn boolean(value: bool) -> Expr {
        Expr::formula(ExprKind::Boolean(value))
    }

    pub fn formula(kind: ExprKind) -> Expr {
        Expr::new(kind, Type::Boolean)
    }

    pub fn is(&self, truth: bool) -> bool {
        matches!(self.kind, ExprKind::Boolean(own) if own == truth)
    }

    /// Whether it is a constant or a temporary. An address is neither: that it is taken matters.
    fn is_atom(&self) -> bool {
        use ExprKind::*;
        matches!(
            self.kind,
            Integer(_) | Float(_) | Boolean(_) | Null | Temp(_) | Function(_) | Unknown
        )
    }

    pub fn binary(op: BinaryOp, a: Expr, b: Expr, ty: Type) -> Expr {
        Expr::new(ExprKind::Binary(op, Box::new(a), Box::new(b)), ty)
    }

    pub fn compare(op: BinaryOp, a: Expr, b: Expr) -> Expr {
        Expr::binary(op, a, b, Type::Boolean)
    }

    pub fn converted(self, ty: &Type) -> Expr {
        match self.kind {
            _ if self.ty == *ty => self,
            ExprKind::Convert(truth) if truth.ty == Type::Boolean && *ty == Type::Boolean => *truth,
            _ => Expr { origin: self.origin, ty: ty.clone(), kind: ExprKind::Convert(self.into()) },
        }
    }

    pub fn negated(self) -> Expr {
        match self.kind {
            ExprKind::Boolean(truth) => Expr::boolean(!truth),
            _ => Expr::formula(ExprKind::Unary(UnaryOp::Not, Box::new(self))),
        }
    }

    pub fn and(self, other: Expr) -> Expr {
        Expr::junction(BinaryOp::And, true, self, other)
    }

    pub fn or(self, other: Expr) -> Expr {
        Expr::junction(BinaryOp::Or, false, self, other)
    }

    fn junction(op: BinaryOp, unit: bool, a: Expr, b: Expr) -> Expr {
        match (a.is(unit), b.is(unit)) {
            (true, _) => b,
            (_, true) => a,
            _ => Expr::compare(op, a, b),
        }
    }

    pub fn all(formulas: impl IntoIterator<Item = Expr>) -> Expr {
        formulas.into_iter().fold(Expr::boolean(true), Expr::and)
    }

    pub fn any(formulas: impl IntoIterator<Item = Expr>) -> Expr {
        formulas.into_iter().fold(Expr::boolean(false), Expr::or)
    }

    pub fn implies(self, then: Expr) -> Expr {
        if self.is(true) {
            then
        } else {
            Expr::formula(ExprKind::Implies(self.into(), then.into()))
        }
    }

    pub fn at(self, state: State) -> Expr {
        Expr { ty: self.ty.clone(), origin: self.origin, kind: ExprKind::At(Box::new(self), state) }
    }

    /// A primitive predicate about the present state.
    pub fn holds(primitive: Primitive, operand: Expr) -> Expr {
        Expr::formula(ExprKind::Primitive(primitive, vec![State::Here], vec![operand]))
    }

    /// What it is without the conversions around it.
    pub fn unconverted(&self) -> &Expr {
        if let ExprKind::Convert(operand) = &self.kind { operand.unconverted() } else { self }
    }

    /// The set `pointer + (0 .. count - 1)`.
    pub fn first(self, count: Expr) -> Expr {
        let last = Expr::binary(BinaryOp::Sub, count, Expr::integer(1), Type::Integer);
        let range = ExprKind::Range(Some(Box::new(Expr::integer(0))), Some(Box::new(last)));
        let ty = self.ty.clone();
        Expr::binary(BinaryOp::Add, self, Expr::new(range, Type::Integer), ty)
    }

    /// What a pointer points to.
    pub fn pointee(self) -> Place {
        let (ty, origin) = (self.ty.element().cloned().unwrap_or(Type::Void), self.origin);
        Place { kind: PlaceKind::Deref(Box::new(self)), ty, origin }
    }

    /// Moves it out, and leaves something meaningless.
    pub fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::new(ExprKind::Null, Type::Void))
    }
}

impl Place {
    pub fn variable(program: &Program, object: Object) -> Place {
        let ty = program[object.variable].ty.clone();
        Place { kind: PlaceKind::Variable(object), ty, origin: Origin::NONE }
    }

    pub fn load(self) -> Expr {
        Expr { ty: self.ty.clone(), origin: self.origin, kind: ExprKind::Load(self) }
    }

    pub fn address(self) -> Expr {
        Expr { ty: self.ty.pointer(), origin: self.origin, kind: ExprKind::Address(self) }
    }

    /// The outermost object that it is part of.
    pub fn whole(&self) -> &Place {
        match &self.kind {
            PlaceKind::Element(inner, _) | PlaceKind::Field(inner, _) => inner.whole(),
            _ => self,
        }
    }

    pub fn root(&self) -> Option<Object> {
        if let PlaceKind::Variable(object) = self.whole().kind { Some(object) } else { None }
    }
}

impl Region {
    pub fn new(objects: Objects, name: &str) -> Region {
        Region { objects, when: None, name: name.into() }
    }

    pub fn only_if(self, condition: &Expr) -> Region {
        let when = Expr::all(self.when.into_iter().chain([condition.clone()]));
        Region { when: Some(when).filter(|when| !when.is(true)), ..self }
    }
}

impl StoreRange {
    /// The set of objects that it writes.
    pub fn written(&self) -> Place {
        self.target.clone().first(self.count.clone()).pointee()
    }
}

impl Body {
    pub fn temp(&mut self, ty: Type) -> Temp {
        self.temps.push(ty);
        Temp(self.temps.len() as u32 - 1)
    }

    pub fn read(&self, temp: Temp) -> Expr {
        Expr::new(ExprKind::Temp(temp), self.temps[temp.0 as usize].clone())
    }

    /// The code that a temporary stands for on every path, or else the expression itself.
    pub fn source<'a>(&'a self, expr: &'a Expr) -> &'a Expr {
        let mut found = expr;
        for statement in self.statements.iter().rev() {
            match (&found.kind, &statement.kind) {
                (ExprKind::Temp(read), StatementKind::Assign(set, value)) if read == set => {
                    let sets = |it: &&Statement| matches!(it.kind, StatementKind::Assign(own, _) if own == *set);
                    if self.statements.iter().filter(sets).count() > 1 {
                        break;
                    }
                    found = value
                }
                (ExprKind::Temp(_), _) => {}
                _ => break,
            }
        }
        found
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    pub fn push(&mut self, kind: StatementKind, origin: Origin) {
        self.statements.push(Statement { kind, origin });
    }

    /// A statement that stands for no text.
    pub fn add(&mut self, kind: StatementKind) {
        self.push(kind, Origin::NONE);
    }

    /// Evaluates code here, and gives what stands for its value from now on.
    pub fn evaluate(&mut self, code: Expr) -> Expr {
        self.bind(code, StatementKind::Assign)
    }

    /// The same for a formula.
    pub fn define(&mut self, formula: Expr) -> Expr {
        self.bind(formula, StatementKind::Define)
    }

    fn bind(&mut self, value: Expr, statement: fn(Temp, Expr) -> StatementKind) -> Expr {
        if value.is_atom() {
            return value;
        }
        let (temp, origin) = (self.temp(value.ty.clone()), value.origin);
        self.push(statement(temp, value), origin);
        Expr { origin, ..self.read(temp) }
    }

    pub fn save(&mut self) -> Temp {
        let temp = self.temp(Type::Void);
        self.add(StatementKind::Save(temp));
        temp
    }

    pub fn choose(&mut self, name: &'static str, ty: Type) -> Expr {
        let temp = self.temp(ty);
        self.add(StatementKind::Choose(temp, name));
        self.read(temp)
    }

    /// Jumps to a new label, which is still to be placed, if the condition is `when`.
    pub fn branch(&mut self, condition: Expr, when: bool, decision: Decision, at: Origin) -> Label {
        let target = self.label();
        self.push(StatementKind::Branch { condition, when, target, decision }, at);
        target
    }

    pub fn assume(&mut self, formula: Expr) {
        if !formula.is(true) {
            let origin = formula.origin;
            self.push(StatementKind::Assume(formula), origin);
        }
    }

    pub fn assert(&mut self, goal: Goal, formula: Expr) {
        let origin = goal.site.unwrap_or(goal.origin);
        self.push(StatementKind::Assert(Check::Goal(goal), formula), origin);
    }

    pub fn note_assumption(&mut self, message: String, origin: Origin) {
        self.push(StatementKind::Probe(Probe::Assumption(message)), origin);
    }

    /// Whether control may go on from the last statement to one that is added.
    pub fn falls_through(&self) -> bool {
        use StatementKind::{Goto, Repeat, Return, Stop};
        !matches!(
            self.statements.last().map(|it| &it.kind),
            Some(Goto(_) | Return(_) | Repeat | Stop)
        )
    }

    /// Empties the body and gives its statements, for a pass to put them back as it sees fit.
    pub fn take(&mut self) -> Vec<Statement> {
        let room = Vec::with_capacity(self.statements.len());
        std::mem::replace(&mut self.statements, room)
    }
}
