//! Expressions as C text. What the user wrote keeps its spelling.

use faultline_frontend::Span;
use faultline_frontend::typed::{
    BinaryOp, Expr, ExprKind, FloatType, IntType, Place, PlaceKind, Program, Type, UnaryOp,
};

use crate::syntax::builder::UNKNOWN;
use crate::walk;

/// From loose to tight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    Comma,
    Assignment,
    Conditional,
    /// With its level among the binary operators.
    Binary(u8),
    Prefix,
    Postfix,
}

pub(crate) fn operator(op: BinaryOp) -> (&'static str, u8) {
    match op {
        BinaryOp::Or => ("||", 0),
        BinaryOp::And => ("&&", 1),
        BinaryOp::BitOr => ("|", 2),
        BinaryOp::BitXor => ("^", 3),
        BinaryOp::BitAnd => ("&", 4),
        BinaryOp::Eq => ("==", 5),
        BinaryOp::Ne => ("!=", 5),
        BinaryOp::Lt => ("<", 6),
        BinaryOp::Le => ("<=", 6),
        BinaryOp::Gt => (">", 6),
        BinaryOp::Ge => (">=", 6),
        BinaryOp::Shl => ("<<", 7),
        BinaryOp::Shr => (">>", 7),
        BinaryOp::Add => ("+", 8),
        BinaryOp::Sub => ("-", 8),
        BinaryOp::Mul => ("*", 9),
        BinaryOp::Div => ("/", 9),
        BinaryOp::Rem => ("%", 9),
    }
}

pub(crate) fn precedence(expr: &Expr) -> Precedence {
    match &walk::bare(expr).kind {
        ExprKind::Comma(..) => Precedence::Comma,
        ExprKind::Assign(..) | ExprKind::Update { .. } => Precedence::Assignment,
        ExprKind::Conditional(..) => Precedence::Conditional,
        ExprKind::Binary(op, ..) => Precedence::Binary(operator(*op).1),
        ExprKind::Unary(..)
        | ExprKind::Convert { .. }
        | ExprKind::AddressOf(_)
        | ExprKind::Step { prefix: true, .. } => Precedence::Prefix,
        ExprKind::Constant(..0) | ExprKind::Read(Place { kind: PlaceKind::Deref(_), .. }) => {
            Precedence::Prefix
        }
        _ => Precedence::Postfix,
    }
}

/// How tightly an operand of `parent` must bind.
pub(crate) fn context(parent: &Expr, operand: &Expr) -> Precedence {
    let is = |other: &Expr| std::ptr::eq(other, operand);
    let mut place = walk::place(parent);
    let mut member = false;
    while let Some(part) = place {
        place = match &part.kind {
            PlaceKind::Deref(pointer) if is(pointer) && !member => return Precedence::Prefix,
            PlaceKind::Deref(base) | PlaceKind::Offset(base, _) | PlaceKind::Temporary(base)
                if is(base) =>
            {
                return Precedence::Postfix;
            }
            PlaceKind::Element(inner, _) | PlaceKind::Field(inner, _) => Some(inner),
            _ => None,
        };
        member = true;
    }
    match &parent.kind {
        ExprKind::Unary(..) | ExprKind::Convert { .. } => Precedence::Prefix,
        ExprKind::Conditional(condition, ..) if is(condition) => Precedence::Binary(0),
        ExprKind::Conditional(..) => Precedence::Conditional,
        // These two are associative.
        ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), ..) => {
            Precedence::Binary(operator(*op).1)
        }
        ExprKind::Binary(op, left, _) => Precedence::Binary(operator(*op).1 + u8::from(!is(left))),
        _ => Precedence::Assignment,
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Printer<'p> {
    pub program: &'p Program,
    /// The value of the unknown constant, once it is found.
    pub constant: Option<i128>,
}

impl Printer<'_> {
    /// The text to put in the place of `span`.
    pub fn replacement(self, expr: &Expr, span: Span, context: Precedence) -> String {
        let text = self.text(expr);
        let before = &self.program.sources.file(span.file).text()[..span.start as usize];
        let fuses =
            before.ends_with(['-', '+', '&', '/']) && text.starts_with(['-', '+', '&', '*']);
        if (precedence(expr) < context || fuses) && !self.is_parenthesized(span) {
            format!("({text})")
        } else {
            text
        }
    }

    /// The text of `span` with another operator between two operands, if that keeps them apart.
    pub fn with_operator(self, old: &Expr, new: BinaryOp, context: Precedence) -> Option<String> {
        let (ExprKind::Binary(op, a, b), span) = (&walk::bare(old).kind, old.origin.span) else {
            return None;
        };
        let (symbol, level) = operator(new);
        let stays = |operand: &Expr, level| {
            operand.origin.exact
                && (precedence(operand) >= Precedence::Binary(level)
                    || self.is_parenthesized(operand.origin.span))
        };
        let gap = Span { start: a.origin.span.end, end: b.origin.span.start, ..span };
        let fits = Precedence::Binary(level) >= context || self.is_parenthesized(span);
        let between = self.program.sources.text(gap);
        (old.origin.exact
            && fits
            && stays(a, level)
            && stays(b, level + 1)
            && between.matches(operator(*op).0).count() == 1)
            .then(|| {
                let [before, after] =
                    [Span { end: gap.start, ..span }, Span { start: gap.end, ..span }]
                        .map(|part| self.program.sources.text(part));
                format!("{before}{}{after}", between.replace(operator(*op).0, symbol))
            })
    }

    fn is_parenthesized(self, span: Span) -> bool {
        let text = self.program.sources.file(span.file).text();
        text[..span.start as usize].trim_end().ends_with('(')
            && text[span.end as usize..].trim_start().starts_with(')')
    }

    fn operand(self, parent: &Expr, operand: &Expr) -> String {
        let (text, own) = (self.text(operand), precedence(operand));
        // Compilers warn of "and" within "or", and of a comparison within a comparison.
        let unclear = match (&parent.kind, own) {
            (ExprKind::Binary(BinaryOp::Or, ..), Precedence::Binary(level)) => level == 1,
            (ExprKind::Binary(op, ..), Precedence::Binary(level)) => {
                let outer = operator(*op).1;
                op.is_comparison() && matches!(level, 5 | 6)
                    || matches!(outer, 2..=4 | 7) && level != outer
            }
            (ExprKind::Unary(UnaryOp::Negate, _), _) => text.starts_with('-'),
            _ => false,
        };
        if own < context(parent, operand) || unclear { format!("({text})") } else { text }
    }

    pub fn text(self, expr: &Expr) -> String {
        let expr = walk::bare(expr);
        if expr.origin.exact {
            return self.program.sources.text(expr.origin.span).into();
        }
        let of = |operand: &Expr| self.operand(expr, operand);
        match &expr.kind {
            ExprKind::Float(bits) => {
                let Type::Float(real) = expr.ty else { unreachable!("it has a floating type") };
                match real {
                    FloatType::Single => format!("{:?}f", f32::from_bits(*bits as u32)),
                    _ => format!(
                        "{:?}",
                        f64::from_bits(real.convert(*bits, FloatType::Double) as u64)
                    ),
                }
            }
            ExprKind::Statements(..) => self.program.sources.text(expr.origin.span).into(),
            ExprKind::Function(id) => self.program[*id].name.clone(),
            ExprKind::IndirectCall(pointer, arguments) => format!(
                "({})({})",
                self.text(pointer),
                arguments.iter().map(of).collect::<Vec<_>>().join(", ")
            ),
            ExprKind::Constant(UNKNOWN) if expr.origin.from_macro.is_none() => {
                self.constant.map_or("?".into(), |value| value.to_string())
            }
            ExprKind::Constant(value) => match &expr.origin.from_macro {
                Some(named) if named.definition == Span::default() => named.name.clone(),
                Some(used) => self.program.sources.text(used.definition).into(),
                None if matches!(expr.ty, Type::Int(IntType { signed: false, .. })) => {
                    format!("{value}u")
                }
                None => value.to_string(),
            },
            ExprKind::Null => "0".into(),
            ExprKind::Read(place) | ExprKind::Decay(place) => self.place(expr, place),
            ExprKind::AddressOf(place) => format!("&{}", self.place(expr, place)),
            ExprKind::Unary(op, operand) => {
                format!("{}{}", ["-", "!", "~"][*op as usize], of(operand))
            }
            ExprKind::Binary(BinaryOp::Add, a, b)
                if matches!(walk::bare(b).kind, ExprKind::Constant(UNKNOWN))
                    && let Some(value @ ..0) = self.constant =>
            {
                format!("{} - {}", of(a), -value)
            }
            ExprKind::Binary(op, a, b) => format!("{} {} {}", of(a), operator(*op).0, of(b)),
            ExprKind::Conditional(condition, a, b) => {
                format!("{} ? {} : {}", of(condition), of(a), of(b))
            }
            ExprKind::Convert { operand, .. } if matches!(expr.ty, Type::Pointer(_)) => {
                format!("({}){}", self.program.spell(&expr.ty), of(operand))
            }
            ExprKind::Convert { operand, .. } => {
                format!("({}){}", type_name(&expr.ty), of(operand))
            }
            ExprKind::Assign(place, value) => {
                format!("{} = {}", self.place(expr, place), of(value))
            }
            ExprKind::Update { place, op, operand, .. } => {
                format!("{} {}= {}", self.place(expr, place), operator(*op).0, of(operand))
            }
            ExprKind::Step { place, up, prefix } => {
                match (self.place(expr, place), if *up { "++" } else { "--" }) {
                    (place, sign) if *prefix => format!("{sign}{place}"),
                    (place, sign) if place.starts_with('*') => format!("({place}){sign}"),
                    (place, sign) => format!("{place}{sign}"),
                }
            }
            ExprKind::Call(callee, arguments) => {
                format!(
                    "{}({})",
                    self.program[*callee].name,
                    arguments.iter().map(of).collect::<Vec<_>>().join(", ")
                )
            }
            ExprKind::Comma(a, b) => format!("{}, {}", of(a), of(b)),
            ExprKind::Assert(claim) => format!("assert({})", of(claim)),
        }
    }

    fn place(self, parent: &Expr, place: &Place) -> String {
        let of = |operand: &Expr| self.operand(parent, operand);
        let member = |whole: &Place, index: usize| match &whole.ty {
            Type::Struct(id) => &*self.program[*id].fields[index].name,
            _ => unreachable!("only a struct has fields"),
        };
        match &place.kind {
            PlaceKind::Literal(..) => self.program.sources.text(place.span).into(),
            PlaceKind::Variable(variable) => self.program[*variable].name.clone(),
            PlaceKind::Deref(pointer) => format!("*{}", of(pointer)),
            PlaceKind::Offset(pointer, index) => format!("{}[{}]", of(pointer), of(index)),
            PlaceKind::Element(array, index) if matches!(array.kind, PlaceKind::Deref(_)) => {
                format!("({})[{}]", self.place(parent, array), of(index))
            }
            PlaceKind::Element(array, index) => {
                format!("{}[{}]", self.place(parent, array), of(index))
            }
            PlaceKind::Field(own, index) => {
                // A member of an anonymous struct or union is named as one of that around it.
                let mut whole = &**own;
                while let PlaceKind::Field(outer, at) = &whole.kind
                    && member(outer, *at).is_empty()
                {
                    whole = outer;
                }
                match &whole.kind {
                    PlaceKind::Deref(pointer) => {
                        format!("{}->{}", of(pointer), member(own, *index))
                    }
                    _ => format!("{}.{}", self.place(parent, whole), member(own, *index)),
                }
            }
            PlaceKind::Temporary(value) => of(value),
        }
    }
}

fn type_name(ty: &Type) -> String {
    let Type::Int(IntType { bits, signed }) = *ty else { return ty.spell(&|_| "void".into()) };
    let name = match bits {
        1 => return "_Bool".into(),
        8 => "char",
        16 => "short",
        32 => "int",
        _ => "long",
    };
    if signed { name.into() } else { format!("unsigned {name}") }
}
