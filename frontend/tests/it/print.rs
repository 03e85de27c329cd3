//! A body in one line, with every conversion and every grouping shown.

use faultline_frontend::program::*;

pub struct Printer<'a> {
    program: &'a Program,
    /// Every expression printed, inner ones first.
    pub expressions: Vec<&'a Expr>,
}

pub fn body(program: &Program, name: &str) -> String {
    match crate::project::function(program, name).body.as_ref().expect("a definition") {
        Ok(body) => Printer::new(program).statement(body),
        Err(note) => note.message.clone(),
    }
}

pub fn expressions(program: &Program) -> Vec<&Expr> {
    let mut printer = Printer::new(program);
    for body in program.functions.iter().filter_map(|it| it.body.as_ref()?.as_ref().ok()) {
        printer.statement(body);
    }
    printer.expressions
}

pub fn ty(ty: &Type) -> String {
    match ty {
        Type::Int(int) => format!("{}{}", if int.signed { "i" } else { "u" }, int.bits),
        Type::Pointer(target) => format!("*{}", self::ty(target)),
        Type::Array(element, Some(length)) => format!("[{length}]{}", self::ty(element)),
        other => format!("{other:?}").to_lowercase(),
    }
}

impl<'a> Printer<'a> {
    pub fn new(program: &'a Program) -> Self {
        Printer { program, expressions: Vec::new() }
    }

    fn list(&mut self, statements: &'a [Stmt]) -> String {
        statements.iter().map(|it| self.statement(it)).collect::<Vec<_>>().join(" ")
    }

    fn optional(&mut self, value: &'a Option<Expr>) -> String {
        value.as_ref().map(|value| self.expression(value)).unwrap_or_default()
    }

    fn statement(&mut self, statement: &'a Stmt) -> String {
        match &statement.kind {
            StmtKind::Block(all) => format!("{{{}}}", self.list(all)),
            StmtKind::Ghost(all) => format!("ghost<{}>", self.list(all)),
            StmtKind::Declare(id, value) => {
                let value = value.as_ref().map(|it| format!("={}", self.initializer(it)));
                let variable = &self.program[*id];
                format!("{} {}{};", ty(&variable.ty), variable.name, value.unwrap_or_default())
            }
            StmtKind::Expression(value) => format!("{};", self.expression(value)),
            StmtKind::If(condition, then, otherwise) => {
                let head = format!("if {} {}", self.expression(condition), self.statement(then));
                otherwise
                    .iter()
                    .fold(head, |head, it| format!("{head} else {}", self.statement(it)))
            }
            StmtKind::Loop(it) => format!(
                "{}[{};{};{} invariants] {}",
                if it.guard_last { "do" } else { "loop" },
                self.optional(&it.guard),
                self.optional(&it.step),
                it.spec.invariants.len(),
                self.statement(&it.body),
            ),
            StmtKind::Switch(value, body) => {
                format!("switch {} {}", self.expression(value), self.statement(body))
            }
            StmtKind::Case(value) => value.map_or("default:".into(), |it| format!("case {it}:")),
            StmtKind::Label(id) => format!("L{}:", id.0),
            StmtKind::Goto(id) => format!("goto L{};", id.0),
            StmtKind::Break => "break;".into(),
            StmtKind::Continue => "continue;".into(),
            StmtKind::Return(value) => format!("return {};", self.optional(value)),
            StmtKind::Assertion(clause, _) => {
                format!("@{};", self.program.sources.text(clause.span))
            }
            StmtKind::Specified(_, inner) => format!("specified {}", self.statement(inner)),
        }
    }

    pub fn initializer(&mut self, initializer: &'a Initializer) -> String {
        match initializer {
            Initializer::Value(value) => self.expression(value),
            Initializer::Aggregate(parts) => {
                let parts = parts.iter().map(|(at, it)| format!("{at}:{}", self.initializer(it)));
                format!("{{{}}}", parts.collect::<Vec<_>>().join(" "))
            }
        }
    }

    fn place(&mut self, place: &'a Place) -> String {
        match &place.kind {
            PlaceKind::Variable(id) => self.program[*id].name.clone(),
            PlaceKind::Deref(pointer) => format!("(*{})", self.expression(pointer)),
            PlaceKind::Offset(base, at) => {
                format!("{}[+{}]", self.expression(base), self.expression(at))
            }
            PlaceKind::Element(array, at) => {
                format!("{}[{}]", self.place(array), self.expression(at))
            }
            PlaceKind::Field(whole, position) => format!("{}.{position}", self.place(whole)),
            PlaceKind::Temporary(value) => self.expression(value),
        }
    }

    fn expression(&mut self, value: &'a Expr) -> String {
        let text = match &value.kind {
            ExprKind::Constant(number) if value.ty == Type::INT => number.to_string(),
            ExprKind::Constant(number) => format!("{number}{}", ty(&value.ty)),
            ExprKind::Null => format!("null{}", ty(&value.ty)),
            ExprKind::Read(place) => self.place(place),
            ExprKind::AddressOf(place) => format!("&{}", self.place(place)),
            ExprKind::Decay(place) => format!("decay({})", self.place(place)),
            ExprKind::Unary(op, operand) => format!("{op:?}({})", self.expression(operand)),
            ExprKind::Binary(op, left, right) => {
                format!("({} {op:?} {})", self.expression(left), self.expression(right))
            }
            ExprKind::Conditional(a, b, c) => {
                format!(
                    "({} ? {} : {})",
                    self.expression(a),
                    self.expression(b),
                    self.expression(c)
                )
            }
            ExprKind::Convert { operand, .. } => {
                format!("{}({})", ty(&value.ty), self.expression(operand))
            }
            ExprKind::Assign(place, new) => {
                format!("{}={}", self.place(place), self.expression(new))
            }
            ExprKind::Update { place, op, operand, computed } => {
                format!(
                    "{} {op:?}={} {}",
                    self.place(place),
                    ty(computed),
                    self.expression(operand)
                )
            }
            ExprKind::Step { place, up, prefix } => {
                let (sign, place) = (if *up { "++" } else { "--" }, self.place(place));
                if *prefix { format!("{sign}{place}") } else { place + sign }
            }
            ExprKind::Call(id, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|it| self.expression(it)).collect();
                format!("{}({})", self.program[*id].name, arguments.join(", "))
            }
            ExprKind::Comma(a, b) => format!("({}, {})", self.expression(a), self.expression(b)),
            ExprKind::Assert(condition) => format!("assert({})", self.expression(condition)),
        };
        self.expressions.push(value);
        text
    }
}
