//! Terms as ACSL text.

use faultline_frontend::typed::{
    BinaryOp, Binder, BinderId, Label, Primitive, Program, Term, TermKind, Type, UnaryOp,
};

use super::{build, rewrite};
use crate::syntax::printer::operator;

/// Precedences, from loose to tight. The binary operators of C lie from `OPERATORS` on.
const BINDING: u8 = 0;
const CONDITIONAL: u8 = 1;
const EQUIVALENCE: u8 = 2;
const IMPLICATION: u8 = 3;
const OPERATORS: u8 = 4;
const COMPARISON: u8 = OPERATORS + 6;
const PREFIX: u8 = 20;
const POSTFIX: u8 = 21;

pub(crate) fn text(program: &Program, term: &Term) -> String {
    Printer { program, names: Vec::new(), state: Label::Here }.within(term, BINDING)
}

/// Whether [`text`] can write it: not the names of C labels, nor `\fresh` and its like.
pub(crate) fn is_printable(term: &Term) -> bool {
    let is_nameless = |label: &Label| matches!(label, Label::Statement(_) | Label::Parameter(_));
    !rewrite::any(term, &|part| match &part.kind {
        TermKind::At(_, label) => is_nameless(label),
        TermKind::Primitive(kind, labels, _) => {
            *kind != Primitive::Initialized || labels[..] != [Label::Here]
        }
        TermKind::Apply(_, labels, _) => labels.iter().any(is_nameless),
        _ => false,
    })
}

struct Printer<'a> {
    program: &'a Program,
    names: Vec<(BinderId, String)>,
    state: Label,
}

impl Printer<'_> {
    fn within(&mut self, term: &Term, least: u8) -> String {
        let (text, precedence) = self.print(term);
        if precedence < least { format!("({text})") } else { text }
    }

    fn list(&mut self, terms: &[Term]) -> String {
        terms.iter().map(|it| self.within(it, BINDING)).collect::<Vec<_>>().join(", ")
    }

    fn print(&mut self, term: &Term) -> (String, u8) {
        if let Some((whole, index)) = build::as_element(term) {
            let whole = self.within(whole, POSTFIX);
            return (format!("{whole}[{}]", self.within(index, BINDING)), POSTFIX);
        }
        let atom = match &term.kind {
            TermKind::Integer(value) if *value < 0 => return (value.to_string(), PREFIX),
            TermKind::Integer(value) => self.constant(term, *value),
            TermKind::Boolean(value) => format!("\\{value}"),
            TermKind::Null => "\\null".into(),
            TermKind::Result => "\\result".into(),
            TermKind::ExitStatus => "\\exit_status".into(),
            TermKind::Bound(id) => {
                self.names.iter().rfind(|it| it.0 == *id).map_or("k".into(), |it| it.1.clone())
            }
            TermKind::Variable(id) => self.program[*id].name.clone(),
            TermKind::Field(whole, position) => self.field(whole, *position),
            TermKind::Decay(array) => match &array.kind {
                TermKind::Variable(_) | TermKind::Field(..) | TermKind::Element(..) => {
                    format!("&{}[0]", self.within(array, POSTFIX))
                }
                _ => return self.print(array),
            },
            TermKind::Deref(a) => return (format!("*{}", self.within(a, PREFIX)), PREFIX),
            TermKind::AddressOf(a) => return (format!("&{}", self.within(a, PREFIX)), PREFIX),
            TermKind::Unary(op, a) => {
                let sign = match op {
                    UnaryOp::Negate => '-',
                    UnaryOp::Not => '!',
                    UnaryOp::Complement => '~',
                };
                return (format!("{sign}{}", self.within(a, POSTFIX)), PREFIX);
            }
            TermKind::Binary(op, a, b) => return self.binary(term, *op, a, b),
            TermKind::Implies(a, b) => {
                let a = self.within(a, OPERATORS);
                let is_binding = matches!(b.kind, TermKind::Forall(..) | TermKind::Exists(..));
                let b = self.within(b, if is_binding { BINDING } else { IMPLICATION });
                return (format!("{a} ==> {b}"), if is_binding { BINDING } else { IMPLICATION });
            }
            TermKind::Conditional(a, b, c) => {
                let [a, b, c] = [a, b, c].map(|it| self.within(it, OPERATORS));
                return (format!("{a} ? {b} : {c}"), CONDITIONAL);
            }
            TermKind::Cast(a) if term.ty == Type::Boolean => {
                return self.print(&build::truth((**a).clone()));
            }
            TermKind::Cast(a) if a.ty == Type::Boolean => {
                return (format!("{} ? 1 : 0", self.within(a, OPERATORS)), CONDITIONAL);
            }
            TermKind::Cast(a) if term.ty == Type::Integer => return self.print(a),
            TermKind::Cast(a) => {
                let ty = self.program.spell(&term.ty);
                return (format!("({ty}){}", self.within(a, PREFIX)), PREFIX);
            }
            TermKind::Forall(binders, body) => return self.quantifier("forall", binders, body),
            TermKind::Exists(binders, body) => return self.quantifier("exists", binders, body),
            TermKind::Let(binder, value, body) => {
                let (value, name) = (self.within(value, OPERATORS), self.bind(binder, body));
                let body = self.within(body, BINDING);
                self.names.pop();
                return (format!("\\let {name} = {value}; {body}"), BINDING);
            }
            TermKind::At(operand, label) => {
                let outer = std::mem::replace(&mut self.state, *label);
                let operand = self.within(operand, BINDING);
                self.state = outer;
                match label {
                    Label::Old => format!("\\old({operand})"),
                    _ => format!("\\at({operand}, {label:?})"),
                }
            }
            TermKind::Apply(id, labels, arguments) => {
                let mut text = self.program[*id].name.clone();
                if labels.len() > 1 || labels.iter().any(|&label| label != self.state) {
                    let labels: Vec<String> = labels.iter().map(|it| format!("{it:?}")).collect();
                    text += &format!("{{{}}}", labels.join(", "));
                }
                if arguments.is_empty() {
                    text
                } else {
                    format!("{text}({})", self.list(arguments))
                }
            }
            TermKind::Valid { pointer, write } => {
                let suffix = if *write { "" } else { "_read" };
                format!("\\valid{suffix}({})", self.within(pointer, BINDING))
            }
            TermKind::Separated(all) => format!("\\separated({})", self.list(all)),
            TermKind::Union(all) => format!("\\union({})", self.list(all)),
            TermKind::SameBlock(a, b) => {
                let [a, b] = [a, b].map(|it| self.within(it, BINDING));
                return (format!("\\base_addr({a}) == \\base_addr({b})"), COMPARISON);
            }
            TermKind::Range(low, high) => {
                let [low, high] = [low, high]
                    .map(|end| end.as_ref().map_or(String::new(), |it| self.within(it, OPERATORS)));
                return (format!("{low} .. {high}").trim().into(), BINDING);
            }
            TermKind::Primitive(Primitive::Initialized, _, all) => {
                format!("\\initialized({})", self.list(all))
            }
            TermKind::Element(..) | TermKind::Primitive(..) => {
                self.program.sources.text(term.span).into()
            }
        };
        let is_address = atom.starts_with('&');
        (atom, if is_address { PREFIX } else { POSTFIX })
    }

    /// A character or a named constant keeps its spelling.
    fn constant(&self, term: &Term, value: i128) -> String {
        let written = self.program.sources.text(term.span);
        let is_named =
            self.program.constants.iter().any(|it| it.name == written && it.value == value);
        let is_character =
            written.starts_with('\'') && written.ends_with('\'') && written.len() < 5;
        if is_named || is_character { written.into() } else { value.to_string() }
    }

    fn field(&mut self, whole: &Term, position: usize) -> String {
        let name = match whole.ty {
            Type::Struct(id) => self.program[id].fields[position].name.clone(),
            _ => String::new(),
        };
        match &whole.kind {
            TermKind::Deref(pointer) if build::as_element(whole).is_none() => {
                format!("{}->{name}", self.within(pointer, POSTFIX))
            }
            _ => format!("{}.{name}", self.within(whole, POSTFIX)),
        }
    }

    fn binary(&mut self, whole: &Term, op: BinaryOp, a: &Term, b: &Term) -> (String, u8) {
        let (sign, level) = operator(op);
        let precedence = OPERATORS + level;
        let (left, right) = match op {
            BinaryOp::And => return self.conjunction(&build::conjuncts(whole)),
            BinaryOp::Eq | BinaryOp::Ne if a.ty == Type::Boolean => {
                let b = if op == BinaryOp::Eq { b.clone() } else { build::not(b) };
                let [a, b] = [a, &b].map(|it| self.within(it, OPERATORS));
                return (format!("{a} <==> {b}"), EQUIVALENCE);
            }
            _ if op.is_comparison() => {
                let [a, b] = [a, b].map(|it| self.within(it, COMPARISON + 1));
                return (format!("{a} {sign} {b}"), COMPARISON);
            }
            BinaryOp::Or => (precedence, precedence + 2),
            BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor => (PREFIX, PREFIX),
            BinaryOp::Add if matches!(b.kind, TermKind::Integer(0)) => return self.print(a),
            _ => (precedence, precedence + 1),
        };
        (format!("{} {sign} {}", self.within(a, left), self.within(b, right)), precedence)
    }

    /// `a <= b && b < c` is written as a chain.
    fn conjunction(&mut self, parts: &[&Term]) -> (String, u8) {
        let (mut text, mut precedence, mut end) = (String::new(), COMPARISON, None::<&Term>);
        for part in parts {
            let link = match &part.kind {
                TermKind::Binary(op @ (BinaryOp::Lt | BinaryOp::Le), a, b) => Some((*op, a, b)),
                _ => None,
            };
            match link {
                Some((op, a, b)) if end.is_some_and(|end| rewrite::same(end, a)) => {
                    text += &format!(" {} {}", operator(op).0, self.within(b, COMPARISON + 1));
                }
                _ if text.is_empty() => text = self.within(part, OPERATORS + 2),
                _ => {
                    text += &format!(" && {}", self.within(part, OPERATORS + 2));
                    precedence = OPERATORS + 1;
                }
            }
            end = link.map(|link| &**link.2);
        }
        (text, precedence)
    }

    fn quantifier(&mut self, word: &str, binders: &[Binder], body: &Term) -> (String, u8) {
        let (mut declared, mut last) = (Vec::new(), None);
        for binder in binders {
            let (name, ty) = (self.bind(binder, body), self.program.spell(&binder.ty));
            let is_repeated = last == Some(&binder.ty) && !ty.ends_with('*');
            declared.push(if is_repeated { name } else { format!("{ty} {name}") });
            last = Some(&binder.ty);
        }
        let body = self.within(body, BINDING);
        self.names.truncate(self.names.len() - binders.len());
        (format!("\\{word} {}; {body}", declared.join(", ")), BINDING)
    }

    /// Gives a binder a name that hides nothing which the body uses.
    fn bind(&mut self, binder: &Binder, body: &Term) -> String {
        let used = rewrite::variables(body);
        let is_free = |name: &String| {
            name.starts_with(|c: char| c.is_ascii_alphabetic())
                && used.iter().all(|&id| self.program[id].name != *name)
                && self.names.iter().all(|it| it.1 != *name)
                && self.program.constants.iter().all(|it| it.name != *name)
        };
        let usual = [binder.name.as_str(), "k", "j", "m", "p", "q"].map(String::from);
        let name = usual.into_iter().chain((1..).map(|n| format!("k{n}"))).find(is_free);
        let name = name.expect("there are names without end");
        self.names.push((binder.id, name.clone()));
        name
    }
}
