//! Reads z3's answer to `(get-model)`.

use std::iter::Peekable;

use rustc_hash::FxHashMap;

use super::{function_name, variable_name};
use crate::term::Op;
use crate::{Encoded, Model, Sort, Term, Terms};

enum Sexp<'a> {
    Atom(&'a str),
    List(Vec<Sexp<'a>>),
}
use Sexp::{Atom, List};

fn parse<'a>(tokens: &mut Peekable<impl Iterator<Item = &'a str>>) -> Option<Sexp<'a>> {
    match tokens.next()? {
        "(" => {
            let mut items = Vec::new();
            while tokens.next_if_eq(&")").is_none() {
                items.push(parse(tokens)?);
            }
            Some(List(items))
        }
        atom => Some(Atom(atom)),
    }
}

/// A numeral, or a bit vector in two's complement.
fn number(atom: &str) -> Option<i128> {
    let (digits, bits) = match atom.split_at_checked(2) {
        Some(("#b", digits)) => (digits, 1),
        Some(("#x", digits)) => (digits, 4),
        _ => return atom.parse().ok(),
    };
    let spare = 128_u32.checked_sub(bits * digits.len() as u32)?;
    Some(i128::from_str_radix(digits, 1 << bits).ok()? << spare >> spare)
}

impl Encoded {
    /// The model that z3 printed for these assertions, unless a variable's value is beyond reading.
    pub fn model(&self, terms: &mut Terms, text: &str) -> Option<Model> {
        let lines = text.lines().filter(|line| !line.trim_start().starts_with(';'));
        let spaced = lines.collect::<Vec<_>>().join(" ").replace('(', " ( ").replace(')', " ) ");
        let List(items) = parse(&mut spaced.split_whitespace().peekable())? else { return None };
        let mut definitions = FxHashMap::default();
        for item in &items {
            if let List(parts) = item
                && let [Atom("define-fun"), Atom(name), List(parameters), _, body] = &parts[..]
            {
                definitions.insert(*name, (&parameters[..], body));
            }
        }
        let subterms = terms.subterms(&self.assertions);
        let mut reader = Reader { terms, definitions, scope: Vec::new() };
        let mut model = Model::default();
        for term in subterms {
            match reader.terms.op(term) {
                Op::Variable(_) => {
                    let name = variable_name(reader.terms, term);
                    if reader.definitions.contains_key(&*name) {
                        model.values.insert(term, reader.table(&name)?);
                    }
                }
                Op::Apply(symbol) if !model.functions.contains_key(&symbol) => {
                    let table = reader.table(&function_name(reader.terms, symbol));
                    model.functions.extend(table.map(|table| (symbol, table)));
                }
                _ => {}
            }
        }
        Some(model)
    }
}

struct Reader<'a, 'b> {
    terms: &'a mut Terms,
    definitions: FxHashMap<&'b str, (&'b [Sexp<'b>], &'b Sexp<'b>)>,
    scope: Vec<(&'b str, Term)>,
}

impl<'b> Reader<'_, 'b> {
    /// A definition as an array under its parameters.
    fn table(&mut self, name: &str) -> Option<Term> {
        let &(parameters, body) = self.definitions.get(name)?;
        self.lambda(parameters, body)
    }

    fn lambda(&mut self, parameters: &'b [Sexp<'b>], body: &'b Sexp<'b>) -> Option<Term> {
        let variables = self.terms.indices(parameters.len());
        let mut bindings = Vec::new();
        for (parameter, &variable) in parameters.iter().zip(&variables) {
            let List(parts) = parameter else { return None };
            let [Atom(name), Atom("Int")] = &parts[..] else { return None };
            bindings.push((*name, variable));
        }
        let mut body = self.within(bindings, body)?;
        if self.terms.sort(body) == Sort::Bool && !variables.is_empty() {
            body = self.terms.ite(body, Term::ONE, Term::ZERO);
        }
        Some(self.terms.lambda(&variables, body))
    }

    fn within(&mut self, bindings: Vec<(&'b str, Term)>, body: &'b Sexp<'b>) -> Option<Term> {
        let depth = self.scope.len();
        self.scope.extend(bindings);
        let term = self.term(body);
        self.scope.truncate(depth);
        term
    }

    fn term(&mut self, sexp: &'b Sexp<'b>) -> Option<Term> {
        let items = match sexp {
            Atom(truth @ ("true" | "false")) => return Some(self.terms.truth(*truth == "true")),
            Atom(atom) => {
                let bound = self.scope.iter().rev().find(|binding| binding.0 == *atom);
                return match (bound, number(atom)) {
                    (Some(binding), _) => Some(binding.1),
                    (None, Some(value)) => Some(self.terms.int(value)),
                    (None, None) => self.table(atom),
                };
            }
            List(items) => &items[..],
        };
        match items {
            [Atom("_"), Atom("as-array"), Atom(name)] => self.table(name),
            [Atom("lambda"), List(parameters), body] => self.lambda(parameters, body),
            [Atom("let"), List(pairs), body] => {
                let mut bindings = Vec::new();
                for pair in pairs {
                    let List(parts) = pair else { return None };
                    let [Atom(name), value] = &parts[..] else { return None };
                    bindings.push((*name, self.term(value)?));
                }
                self.within(bindings, body)
            }
            [List(head), value] if matches!(head[..], [Atom("as"), Atom("const"), _]) => {
                let (index, value) = (self.terms.indices(1), self.term(value)?);
                Some(self.terms.lambda(&index, value))
            }
            [Atom(head), args @ ..] => {
                let args: Option<Vec<Term>> = args.iter().map(|arg| self.term(arg)).collect();
                self.call(head, &args?)
            }
            _ => None,
        }
    }

    fn call(&mut self, head: &str, args: &[Term]) -> Option<Term> {
        let terms = &mut *self.terms;
        let op = match (head, args) {
            ("-", &[a]) => return Some(terms.scale(a, -1)),
            ("-", &[a, b]) => return Some(terms.sub(a, b)),
            (">=", &[a, b]) => return Some(terms.le(b, a)),
            ("<", &[a, b]) => return Some(terms.lt(a, b)),
            (">", &[a, b]) => return Some(terms.lt(b, a)),
            ("not", [_]) => Op::Not,
            ("and", _) => Op::And,
            ("or", _) => Op::Or,
            ("ite", [_, _, _]) => Op::Ite,
            ("=", [_, _]) => Op::Eq,
            ("<=", [_, _]) => Op::Le,
            ("+", _) => Op::Sum,
            ("*", [_, _]) => Op::Mul,
            ("div", [_, _]) => Op::Div,
            ("mod", [_, _]) => Op::Mod,
            ("select", [_, _]) => Op::Select,
            ("store", [_, _, _]) => Op::Store,
            _ => {
                let &(parameters, body) = self.definitions.get(head)?;
                let names = parameters.iter().filter_map(|parameter| match parameter {
                    List(parts) if let [Atom(name), _] = &parts[..] => Some(*name),
                    _ => None,
                });
                return self.within(names.zip(args.iter().copied()).collect(), body);
            }
        };
        Some(terms.rebuild(op, args))
    }
}
