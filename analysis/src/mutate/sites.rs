//! The mistakes that a programmer could make in a function, each as an edit of its text.

use faultline_frontend::typed::{
    BinaryOp, Expr, ExprKind, FunctionId, Place, PlaceKind, Program, Type, UnaryOp, VarId,
};
use faultline_frontend::{Edit, Span};

use super::{FaultKind, scope};
use crate::literal;
use crate::walk;

/// A piece of text, and what it could be mistyped as.
pub(super) struct Site {
    pub kind: FaultKind,
    pub span: Span,
    pub texts: Vec<String>,
}

impl Site {
    pub fn edit(&self, choice: usize) -> Option<Edit> {
        Some(Edit { span: self.span, text: self.texts.get(choice)?.clone() })
    }
}

pub(super) fn of_function(program: &Program, id: FunctionId) -> Vec<Site> {
    let Some(body) = walk::body(program, id) else { return Vec::new() };
    let mut finder = Finder { program, sites: Vec::new() };
    for (full, readable) in scope::expressions(program, &program[id], body) {
        finder.expression(full, &readable);
    }
    finder.sites.retain(|site| body.span.contains(site.span));
    finder.sites
}

/// How an operator is written, and the others of its family.
fn family(op: BinaryOp, on_pointer: bool) -> (&'static str, &'static [&'static str]) {
    match op {
        BinaryOp::Add if on_pointer => ("+", &["-"]),
        BinaryOp::Sub if on_pointer => ("-", &["+"]),
        BinaryOp::Eq if on_pointer => ("==", &["!="]),
        BinaryOp::Ne if on_pointer => ("!=", &["=="]),
        BinaryOp::Add => ("+", &["-", "*"]),
        BinaryOp::Sub => ("-", &["+", "*"]),
        BinaryOp::Mul => ("*", &["+", "/"]),
        BinaryOp::Div => ("/", &["*", "%"]),
        BinaryOp::Rem => ("%", &["/", "*"]),
        BinaryOp::Shl => ("<<", &[">>"]),
        BinaryOp::Shr => (">>", &["<<"]),
        BinaryOp::BitAnd => ("&", &["|", "^"]),
        BinaryOp::BitOr => ("|", &["&", "^"]),
        BinaryOp::BitXor => ("^", &["&", "|"]),
        BinaryOp::Eq => ("==", &["!=", "<=", ">="]),
        BinaryOp::Ne => ("!=", &["==", "<", ">"]),
        BinaryOp::Lt => ("<", &["<=", ">", ">=", "!="]),
        BinaryOp::Le => ("<=", &["<", ">=", ">", "=="]),
        BinaryOp::Gt => (">", &[">=", "<", "<=", "!="]),
        BinaryOp::Ge => (">=", &[">", "<=", "<", "=="]),
        BinaryOp::And => ("&&", &["||"]),
        BinaryOp::Or => ("||", &["&&"]),
    }
}

struct Finder<'p> {
    program: &'p Program,
    sites: Vec<Site>,
}

impl Finder<'_> {
    fn add<T: Into<String>>(
        &mut self,
        kind: FaultKind,
        span: Span,
        texts: impl Iterator<Item = T>,
    ) {
        let texts: Vec<String> = texts.map(Into::into).collect();
        // A macro can repeat its argument.
        if !texts.is_empty() && self.sites.iter().all(|it| (it.kind, it.span) != (kind, span)) {
            self.sites.push(Site { kind, span, texts });
        }
    }

    /// Where `token` is, if nothing but blanks and parentheses share `gap` with it.
    fn token(&self, gap: Span, token: &str) -> Option<Span> {
        let text = self.program.sources.text(gap);
        let start = gap.start + text.find(token)? as u32;
        (text.trim_matches(|c: char| c.is_whitespace() || c == '(' || c == ')') == token)
            .then_some(Span { start, end: start + token.len() as u32, ..gap })
    }

    fn operator(&mut self, gap: Span, written: &str, others: &[&str]) {
        if let Some(span) = self.token(gap, written) {
            self.add(FaultKind::Operator, span, others.iter().copied());
        }
    }

    fn expression(&mut self, expr: &Expr, readable: &[VarId]) {
        let expr = walk::bare(expr);
        if expr.origin.exact {
            self.own_sites(expr, readable);
        }
        for operand in walk::code_operands(self.program, expr) {
            self.expression(operand, readable);
        }
    }

    fn own_sites(&mut self, expr: &Expr, readable: &[VarId]) {
        let whole = expr.origin.span;
        let gap = |start, end| Span { start, end, ..whole };
        let is_pointer = |ty: &Type| matches!(ty, Type::Pointer(_));
        match &expr.kind {
            ExprKind::Binary(op, left, right) => {
                let (written, others) = family(*op, is_pointer(&left.ty) || is_pointer(&right.ty));
                let between = gap(left.origin.span.end, right.origin.span.start);
                self.operator(between, written, others);
                if matches!(op, BinaryOp::And | BinaryOp::Or)
                    && let Some(token) = self.token(between, written)
                {
                    self.missing_conditions(whole, token);
                }
            }
            ExprKind::Update { place, op, operand, .. } => {
                let (written, others) = family(*op, is_pointer(&place.ty));
                let between = gap(place.span.end, operand.origin.span.start);
                if let Some(span) = self.token(between, &format!("{written}=")) {
                    let others = others.iter().chain(&[""]).map(|other| format!("{other}="));
                    self.add(FaultKind::Operator, span, others);
                }
            }
            ExprKind::Step { place, up, prefix } => {
                let (before, after) =
                    (gap(whole.start, place.span.start), gap(place.span.end, whole.end));
                let (written, other) = if *up { ("++", "--") } else { ("--", "++") };
                self.operator(if *prefix { before } else { after }, written, &[other]);
            }
            ExprKind::Unary(op, operand) => {
                let (written, others): (_, &[_]) = match op {
                    UnaryOp::Negate => ("-", &[""]),
                    UnaryOp::Not => ("!", &[""]),
                    UnaryOp::Complement => ("~", &["", "!"]),
                };
                self.operator(gap(whole.start, operand.origin.span.start), written, others);
            }
            ExprKind::Constant(value) => self.constant(whole, *value),
            ExprKind::Read(place) | ExprKind::Decay(place) | ExprKind::AddressOf(place) => {
                self.operand(walk::whole(place), readable);
            }
            _ => {}
        }
    }

    fn missing_conditions(&mut self, whole: Span, operator: Span) {
        let text = |span| self.program.sources.text(span);
        let left = text(Span { end: operator.start, ..whole }).trim_end().len() as u32;
        let right = text(Span { start: operator.end, ..whole }).trim_start().len() as u32;
        for dropped in
            [Span { start: whole.start + left, ..whole }, Span { end: whole.end - right, ..whole }]
        {
            self.add(FaultKind::MissingCondition, dropped, [""].into_iter());
        }
    }

    /// A literal is off by one or zero, and a name is mistaken for one declared next to it.
    fn constant(&mut self, span: Span, value: i128) {
        let written = self.program.sources.text(span);
        let mut values = vec![value + 1, value - 1];
        values.extend((value > 1).then_some(0));
        let named = &self.program.constants;
        let texts: Vec<String> = if written.starts_with(|c: char| c.is_ascii_digit() || c == '\'') {
            values.retain(|&other| other != 0 || value == 1 || !written.starts_with('\''));
            values.into_iter().filter_map(|other| literal::like(written, other)).collect()
        } else if let Some(at) = named.iter().position(|it| it.name == written) {
            let near = named[at.saturating_sub(2)..].iter().take(5).filter(|other| {
                let is_above = other.span.file != span.file || other.span.end < span.start;
                other.value != value && other.span.file == named[at].span.file && is_above
            });
            let names: Vec<String> = near.map(|other| other.name.clone()).collect();
            if names.is_empty() { values.iter().map(i128::to_string).collect() } else { names }
        } else {
            Vec::new()
        };
        self.add(FaultKind::Constant, span, texts.into_iter());
    }

    fn operand(&mut self, place: &Place, readable: &[VarId]) {
        let program = self.program;
        let PlaceKind::Variable(written) = place.kind else { return };
        if program.sources.text(place.span) != program[written].name {
            return;
        }
        let others = || readable.iter().filter(|&&id| id != written).map(|&id| &program[id]);
        let has_twin = others().any(|other| other.ty == place.ty);
        let fitting = others().filter(|other| match (&other.ty, &place.ty) {
            (Type::Int(_), Type::Int(_)) if !has_twin => true,
            (one, other) => one == other,
        });
        self.add(FaultKind::Operand, place.span, fitting.map(|other| other.name.clone()));
    }
}
