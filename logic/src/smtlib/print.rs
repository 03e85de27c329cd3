//! Prints assertions in a size linear in their number of distinct subterms.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::vectors::Vectors;
use super::{function_name, variable_name};
use crate::term::Op;
use crate::{Sort, Term, Terms};

pub(crate) fn script(terms: &Terms, assertions: &[Term], vectors: bool) -> String {
    let subterms = terms.subterms(assertions);
    let mut printer = Printer {
        terms,
        out: String::new(),
        uses: FxHashMap::default(),
        whole: FxHashSet::default(),
        vectors: Vectors::default(),
    };
    for &term in &subterms {
        for (position, &arg) in terms.args(term).iter().enumerate() {
            *printer.uses.entry(arg).or_default() += 1;
            if terms.sort(arg).depth() > 0 && (terms.op(term), position) != (Op::Select, 0) {
                printer.whole.insert(terms.cell(arg).0);
            }
        }
    }
    if vectors {
        printer.vectors = Vectors::new(terms, &subterms, &printer.whole);
    }
    printer.declare(&subterms);
    printer.declare_floats(&subterms);
    printer.out.push_str("(assert ");
    let opened = printer.name_shared(&subterms, |loose| loose.is_empty());
    printer.out.push_str("(and true");
    for &assertion in assertions {
        printer.out.push_str("\n  ");
        printer.term(assertion);
    }
    printer.close(opened + 2);
    printer.out + "\n"
}

pub(super) struct Printer<'a> {
    pub terms: &'a Terms,
    pub out: String,
    uses: FxHashMap<Term, u32>,
    /// The array variables that are more than read. The others are declared as functions, for
    /// which solvers find models more readily.
    whole: FxHashSet<Term>,
    pub vectors: Vectors,
}

fn sort(sort: Sort) -> String {
    match sort {
        Sort::Bool => "Bool".into(),
        Sort::Int => "Int".into(),
        Sort::Array(depth) => {
            format!("(Array Int {})", self::sort(Sort::nested(usize::from(depth) - 1)))
        }
    }
}

impl Printer<'_> {
    fn declare(&mut self, subterms: &[Term]) {
        let terms = self.terms;
        let mut symbols = FxHashSet::default();
        for &term in subterms {
            let (name, parameters, result) = match terms.op(term) {
                Op::Variable(_) if self.is_function(term) => (
                    variable_name(terms, term),
                    vec![Sort::Int; terms.sort(term).depth()],
                    Sort::Int,
                ),
                Op::Variable(_) if terms.loose(term).is_empty() => {
                    (variable_name(terms, term), Vec::new(), terms.sort(term))
                }
                Op::Apply(symbol) if symbols.insert(symbol) => {
                    let sorts = terms.args(term).iter().map(|&arg| terms.sort(arg)).collect();
                    (function_name(terms, symbol), sorts, terms.sort(term))
                }
                _ => continue,
            };
            let parameters: Vec<String> = parameters.into_iter().map(sort).collect();
            let result = match self.vectors.has(term) {
                true => format!("(_ BitVec {})", self.vectors.width),
                false => sort(result),
            };
            self.write(format_args!("(declare-fun {name} ({}) {result})\n", parameters.join(" ")));
        }
    }

    pub(super) fn is_function(&self, term: Term) -> bool {
        self.terms.about(term).is_some_and(|about| !about.bound && about.sort.depth() > 0)
            && !self.whole.contains(&term)
    }

    fn is_named(&self, term: Term) -> bool {
        let partial = self.terms.op(term) == Op::Select && self.terms.sort(term) != Sort::Int;
        !self.terms.args(term).is_empty()
            && !partial
            && self.uses.get(&term).is_some_and(|&uses| uses > 1)
    }

    /// Opens a `let` for each shared term that belongs to this scope, and counts them.
    fn name_shared(&mut self, subterms: &[Term], belongs: impl Fn(&[Term]) -> bool) -> usize {
        let mut opened = 0;
        for &term in subterms {
            if self.is_named(term) && belongs(self.terms.loose(term)) {
                self.write(format_args!("(let ((t{} ", term.index()));
                self.node(term);
                self.out.push_str("))\n");
                opened += 1;
            }
        }
        opened
    }

    pub(super) fn write(&mut self, text: std::fmt::Arguments<'_>) {
        self.out.write_fmt(text).expect("writing to a string");
    }

    pub(super) fn close(&mut self, count: usize) {
        self.out.extend(std::iter::repeat_n(')', count));
    }

    fn int(&mut self, value: i128) {
        match value {
            0.. => self.write(format_args!("{value}")),
            _ => self.write(format_args!("(- {})", value.unsigned_abs())),
        }
    }

    /// Prints a term in its own sort.
    pub(super) fn term(&mut self, term: Term) {
        if !self.vectors.has(term) {
            return self.refer(term);
        }
        self.out.push_str("(let ((bits (bv2int ");
        self.refer(term);
        let half = 1_i128 << (self.vectors.width - 1);
        self.write(format_args!("))) (ite (< bits {half}) bits (- bits {})))", 2 * half));
    }

    pub(super) fn refer(&mut self, term: Term) {
        if self.is_named(term) {
            self.write(format_args!("t{}", term.index()))
        } else {
            self.node(term)
        }
    }

    pub(super) fn call(&mut self, head: &str, args: &[Term]) {
        if args.is_empty() {
            return self.out.push_str(head);
        }
        self.write(format_args!("({head}"));
        for &arg in args {
            self.out.push(' ');
            self.term(arg);
        }
        self.close(1);
    }

    fn node(&mut self, term: Term) {
        let terms = self.terms;
        let args = terms.args(term);
        match terms.op(term) {
            Op::Eq if self.vectors.has(args[0]) => self.vector_call("=", args),
            Op::Le if self.vectors.has(args[0]) => self.vector_call("bvsle", args),
            _ if self.vectors.has(term) && !args.is_empty() => self.vector_node(term),
            Op::Bool(value) => self.write(format_args!("{value}")),
            Op::Int(value) => self.int(value),
            Op::Variable(_) => self.call(&variable_name(terms, term), args),
            Op::Not => self.call("not", args),
            Op::And => self.call("and", args),
            Op::Or => self.call("or", args),
            Op::Ite => self.call("ite", args),
            Op::Eq => self.call("=", args),
            Op::Le => self.call("<=", args),
            Op::Sum | Op::Add => self.call("+", args),
            Op::Scale(factor @ 0..) => self.call(&format!("* {factor}"), args),
            Op::Scale(factor) => self.call(&format!("* (- {})", -factor), args),
            Op::Mul => self.call("*", args),
            Op::Div => self.division("div", args[0], args[1]),
            Op::Mod => self.division("mod", args[0], args[1]),
            Op::Within => self.term(args[0]),
            Op::Float(op, format) => self.call(&format!("{op:?}.{format:?}"), args),
            Op::Real(op) => self.real_node(op, args),
            Op::BitAnd => unreachable!("it is a vector, or has been abstracted"),
            Op::Select => match terms.cell(term) {
                (array, indices) if self.is_function(array) => {
                    self.call(&variable_name(terms, array), &indices)
                }
                _ => self.call("select", args),
            },
            Op::Store => self.call("store", args),
            Op::Lambda => self.binder("lambda", term),
            Op::Forall => self.binder("forall", term),
            Op::Apply(symbol) => self.call(&function_name(terms, symbol), args),
        }
    }

    /// The quantifier elimination of z3 4.8.12 gives wrong answers for a negative constant divisor.
    /// By one, the remainder is as by its magnitude, and the quotient has the other sign.
    fn division(&mut self, head: &str, dividend: Term, divisor: Term) {
        let Some(divisor @ ..0) = self.terms.as_int(divisor) else {
            return self.call(head, &[dividend, divisor]);
        };
        let negated = head == "div";
        self.write(format_args!("{}({head} ", if negated { "(- " } else { "" }));
        self.term(dividend);
        self.write(format_args!(" {}", divisor.unsigned_abs()));
        self.close(1 + usize::from(negated));
    }

    fn binder(&mut self, keyword: &str, term: Term) {
        let terms = self.terms;
        let (&body, variables) = terms.args(term).split_last().expect("a body");
        self.write(format_args!("({keyword} ("));
        for &variable in variables {
            self.write(format_args!(
                "({} {})",
                variable_name(terms, variable),
                sort(terms.sort(variable))
            ));
        }
        self.out.push_str(") ");
        let (mut open, mut pending) = (FxHashSet::default(), vec![body]);
        while let Some(term) = pending.pop() {
            if terms.loose(term).iter().any(|variable| variables.contains(variable))
                && open.insert(term)
            {
                pending.extend(terms.args(term));
            }
        }
        let mut open: Vec<Term> = open.into_iter().collect();
        open.sort_unstable();
        let opened =
            self.name_shared(&open, |loose| loose.iter().all(|v| terms.loose(body).contains(v)));
        self.term(body);
        self.close(opened + 1);
    }
}
