//! Expressions, places and frames as text. Every operand that is an operation has parentheses.

use super::{Printer, list};
use crate::{
    BinaryOp, Binder, Expr, ExprKind, Frame, Object, Objects, Place, PlaceKind, Region, State,
    Storage, Type, UnaryOp,
};

impl Printer<'_> {
    pub(super) fn expr(self, expr: &Expr) -> String {
        use ExprKind::*;
        let (whole, part) = (|it: &Expr| self.expr(it), |it: &Expr| self.operand(it));
        let end = |end: &Option<Box<Expr>>| end.as_deref().map(part).unwrap_or_default();
        match &expr.kind {
            Integer(value) => value.to_string(),
            Float(bits) => format!("{}({bits:#x})", self.ty(&expr.ty)),
            Boolean(truth) => truth.to_string(),
            Null => "null".into(),
            Temp(temp) => format!("%{}", temp.0),
            Load(place) => self.place(place),
            Address(place) => format!("&{}", self.place(place)),
            Function(id) => format!("&{}", self.0[*id].name),
            Unary(UnaryOp::Negate, a) => format!("-{}", part(a)),
            Unary(UnaryOp::Not, a) => format!("!{}", part(a)),
            Unary(UnaryOp::Complement, a) => format!("~{}", part(a)),
            Binary(op, a, b) | InOrder(op, a, b) => {
                format!("{} {} {}", part(a), op.symbol(), part(b))
            }
            Conditional(a, b, c) => format!("{} ? {} : {}", part(a), part(b), part(c)),
            Convert(a) => format!("({}){}", self.ty(&expr.ty), part(a)),
            Aggregate(parts) => {
                format!("{{{}}}", list(parts, |(at, it)| format!("[{at}] = {}", whole(it))))
            }
            Argument(position) => format!("argument{position}"),
            Result => "result".into(),
            ExitStatus => "exit_status".into(),
            Bound(id) => format!("${}", id.0),
            Implies(a, b) => format!("{} ==> {}", part(a), part(b)),
            Forall(all, a) => format!("forall {}; {}", list(all, |it| self.binder(it)), whole(a)),
            Exists(all, a) => format!("exists {}; {}", list(all, |it| self.binder(it)), whole(a)),
            Let(name, a, b) => format!("let ${} = {}; {}", name.id.0, whole(a), whole(b)),
            At(a, at) => format!("at({}, {})", whole(a), state(at)),
            Apply(id, states, all) => {
                format!("{}{{{}}}({})", self.0[*id].name, list(states, state), list(all, whole))
            }
            Fits(a, int) => format!("fits({}, {})", whole(a), self.ty(&Type::Int(*int))),
            Valid { pointer, write: true } => format!("valid({})", whole(pointer)),
            Valid { pointer, write: false } => format!("valid_read({})", whole(pointer)),
            Separated(all) => format!("separated({})", list(all, whole)),
            SameBlock(a, b) => format!("same_block({}, {})", whole(a), whole(b)),
            Primitive(primitive, states, arguments) => {
                format!(
                    "{primitive:?}{{{}}}({})",
                    states.iter().map(state).collect::<Vec<_>>().join(", "),
                    list(arguments, whole)
                )
            }
            Range(low, high) => format!("{} .. {}", end(low), end(high)),
            Union(all) => format!("union({})", list(all, whole)),
            Subset(a, b) => format!("{} within {}", self.frame(a), self.frame(b)),
            Selected(hole) => format!("selected({})", hole.0),
            FixedHole(hole, a) => format!("fixed_hole({}, {})", hole.0, whole(a)),
            Unknown => "unknown".into(),
        }
    }

    fn operand(self, expr: &Expr) -> String {
        use ExprKind::*;
        match expr.kind {
            Binary(..) | InOrder(..) | Conditional(..) | Implies(..) | Forall(..) | Exists(..)
            | Let(..) | Range(..) | Subset(..) => format!("({})", self.expr(expr)),
            _ => self.expr(expr),
        }
    }

    fn binder(self, binder: &Binder) -> String {
        format!("${}: {}", binder.id.0, self.ty(&binder.ty))
    }

    fn place(self, place: &Place) -> String {
        let inner = |place: &Place| match place.kind {
            PlaceKind::Deref(_) => format!("({})", self.place(place)),
            _ => self.place(place),
        };
        match &place.kind {
            PlaceKind::Variable(object) => self.object(*object),
            PlaceKind::Deref(pointer) => format!("*{}", self.operand(pointer)),
            PlaceKind::Element(array, index) => format!("{}[{}]", inner(array), self.expr(index)),
            PlaceKind::Field(whole, index) => match whole.ty {
                Type::Struct(id) => format!("{}.{}", inner(whole), self.0[id].fields[*index].name),
                _ => format!("{}.{index}", inner(whole)),
            },
            PlaceKind::Value(value) => self.operand(value),
            PlaceKind::At(place, at) => format!("at({}, {})", self.place(place), state(at)),
        }
    }

    pub(super) fn object(self, Object { variable, instance }: Object) -> String {
        let about = &self.0[variable];
        let name = match about.storage == Storage::Literal || about.name.is_empty() {
            true => format!("@{}", variable.0),
            false => about.name.clone(),
        };
        if instance == 0 { name } else { format!("{name}'{instance}") }
    }

    pub(super) fn declaration(self, object: Object) -> String {
        format!("{}: {}", self.object(object), self.ty(&self.0[object.variable].ty))
    }

    pub(super) fn frame(self, frame: &Frame) -> String {
        match frame {
            Frame::Regions(regions) => self.regions(regions),
            Frame::Saved(temp) => format!("%{}", temp.0),
            Frame::WrittenSince(temp) => format!("written_since(%{})", temp.0),
            Frame::Narrowed { frame, to, when } => {
                format!("narrowed({}, %{}, {})", self.frame(frame), to.0, self.expr(when))
            }
        }
    }

    pub(super) fn regions(self, regions: &[Region]) -> String {
        let region = |Region { objects, when, .. }: &Region| {
            let objects = match objects {
                Objects::Place(place) => self.place(place),
                Objects::Variable(object) => self.object(*object),
                Objects::Block(ty, None) => format!("every {}", self.ty(ty)),
                Objects::Block(ty, Some(at)) => {
                    format!("every {} in block({})", self.ty(ty), self.expr(at))
                }
                Objects::Memory => "memory".into(),
                Objects::Locals => "locals".into(),
                Objects::AllocatedSince(temp) => format!("allocated_since(%{})", temp.0),
            };
            when.iter().fold(objects, |objects, when| format!("{objects} if {}", self.expr(when)))
        };
        format!("{{{}}}", list(regions, region))
    }
}

fn state(state: &State) -> String {
    match state {
        State::Saved(temp) => format!("%{}", temp.0),
        State::Parameter(position) => format!("label{position}"),
        _ => format!("{state:?}"),
    }
}

impl BinaryOp {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Sub => "-",
            Self::Mul => "*",
            Self::Div => "/",
            Self::Rem => "%",
            Self::Shl => "<<",
            Self::Shr => ">>",
            Self::BitAnd => "&",
            Self::BitOr => "|",
            Self::BitXor => "^",
            Self::Eq => "==",
            Self::Ne => "!=",
            Self::Lt => "<",
            Self::Le => "<=",
            Self::Gt => ">",
            Self::Ge => ">=",
            Self::And => "&&",
            Self::Or => "||",
        }
    }
}
