//! Fallible specifications as compact text, with every operator in parentheses.

use rustc_hash::FxHashMap;

use super::scope::variables;
use crate::acsl::Logic;
use crate::typed::*;

pub struct Printer<'a> {
    logic: &'a Logic,
    names: FxHashMap<BinderId, String>,
}

fn label(label: Label) -> String {
    match label {
        Label::Parameter(position) => format!("L{position}"),
        other => format!("{other:?}"),
    }
}

fn sign(op: BinaryOp) -> &'static str {
    "+ - * / % << >> & | ^ == != < <= > >= && ||".split(' ').nth(op as usize).unwrap()
}

impl<'a> Printer<'a> {
    pub fn new(logic: &'a Logic) -> Self {
        Self { logic, names: FxHashMap::default() }
    }

    fn bind(&mut self, binders: &[Binder]) -> String {
        self.names.extend(binders.iter().map(|binder| (binder.id, binder.name.clone())));
        binders.iter().map(|binder| &*binder.name).collect::<Vec<_>>().join(", ")
    }

    fn list(&mut self, terms: &[Term]) -> String {
        terms.iter().map(|term| self.term(term)).collect::<Vec<_>>().join(", ")
    }

    /// Overloads after the first have their position.
    fn function_name(&self, id: LogicId) -> String {
        let (earlier, rest) = self.logic.declared.split_at(id.0 as usize);
        let name = &rest[0].function.name;
        match earlier.iter().filter(|other| other.function.name == *name).count() {
            0 => name.clone(),
            position => format!("{name}#{position}"),
        }
    }

    /// Panics on a variable that nothing binds.
    pub fn term(&mut self, term: &Term) -> String {
        use TermKind::*;
        match &term.kind {
            Integer(value) => value.to_string(),
            Boolean(value) => value.to_string(),
            Null | Result | ExitStatus => format!("{:?}", term.kind).to_lowercase(),
            Bound(id) => self.names[id].clone(),
            Variable(id) => variables()[id.0 as usize % 100].0.into(),
            Deref(a) => format!("*{}", self.term(a)),
            Element(a, b) => format!("{}[{}]", self.term(a), self.term(b)),
            Field(a, position) => format!("{}.{position}", self.term(a)),
            AddressOf(a) => format!("&{}", self.term(a)),
            Decay(a) => format!("decay({})", self.term(a)),
            Unary(op, a) => format!("{}{}", ["-", "!", "~"][*op as usize], self.term(a)),
            Binary(op, a, b) => format!("({} {} {})", self.term(a), sign(*op), self.term(b)),
            Implies(a, b) => format!("({} ==> {})", self.term(a), self.term(b)),
            Conditional(a, b, c) => {
                format!("({} ? {} : {})", self.term(a), self.term(b), self.term(c))
            }
            Cast(a) => match term.ty {
                Type::Int(IntType { bits, signed }) => {
                    format!("{}{bits}({})", if signed { 'i' } else { 'u' }, self.term(a))
                }
                Type::Boolean => format!("truth({})", self.term(a)),
                _ => format!("integer({})", self.term(a)),
            },
            Forall(binders, a) => format!("(all {}: {})", self.bind(binders), self.term(a)),
            Exists(binders, a) => format!("(some {}: {})", self.bind(binders), self.term(a)),
            Let(binder, a, b) => {
                let value = self.term(a);
                format!(
                    "(let {} = {value}: {})",
                    self.bind(std::slice::from_ref(binder)),
                    self.term(b)
                )
            }
            At(a, at) => format!("{}@{}", self.term(a), label(*at)),
            Apply(id, labels, arguments) => {
                let function = &self.logic.declared[id.0 as usize].function;
                assert_eq!(
                    (labels.len(), arguments.len()),
                    (function.labels, function.parameters.len())
                );
                let labels: Vec<_> = labels.iter().copied().map(label).collect();
                format!(
                    "{}{{{}}}({})",
                    self.function_name(*id),
                    labels.join(","),
                    self.list(arguments)
                )
            }
            Valid { pointer, write } => {
                format!("{}({})", if *write { "valid" } else { "readable" }, self.term(pointer))
            }
            Primitive(primitive, _, all) => format!("{primitive:?}({})", self.list(all)),
            Separated(sets) => format!("separated({})", self.list(sets)),
            SameBlock(a, b) => format!("same_block({}, {})", self.term(a), self.term(b)),
            Range(a, b) => [a, b]
                .map(|end| end.as_ref().map(|end| self.term(end)).unwrap_or_default())
                .join(".."),
            Union(sets) => format!("{{{}}}", self.list(sets)),
        }
    }

    fn clause(&mut self, keyword: &str, clause: &Clause) -> String {
        assert_eq!(clause.predicate.ty, Type::Boolean);
        let role = ["", "check ", "admit "][clause.role as usize];
        let name = clause.name.as_ref().map(|name| format!("{name}: ")).unwrap_or_default();
        format!("{role}{keyword} {name}{}", self.term(&clause.predicate))
    }

    fn assigns(&mut self, assigns: &Assigns) -> String {
        format!("assigns [{}]", self.list(&assigns.locations))
    }

    fn measure(&mut self, measure: &Measure) -> String {
        let relation = measure.relation.map(|id| format!(" for {}", self.function_name(id)));
        format!("decreases {}{}", self.term(&measure.term), relation.unwrap_or_default())
    }

    pub fn contract(&mut self, contract: &Contract) -> String {
        let mut parts = Vec::new();
        for behavior in &contract.behaviors {
            parts.extend(behavior.name.iter().map(|name| format!("behavior {name}")));
            let Behavior { assumes, requires, ensures, exits, .. } = behavior;
            for (keyword, clauses) in [
                ("assumes", assumes),
                ("requires", requires),
                ("ensures", ensures),
                ("exits", exits),
            ] {
                parts.extend(clauses.iter().map(|clause| self.clause(keyword, clause)));
            }
            parts.extend(behavior.assigns.iter().map(|assigns| self.assigns(assigns)));
        }
        parts.extend(contract.complete.iter().map(|set| format!("complete {:?}", set.members)));
        parts.extend(contract.disjoint.iter().map(|set| format!("disjoint {:?}", set.members)));
        parts.extend(contract.terminates.iter().map(|clause| self.clause("terminates", clause)));
        parts.extend(contract.decreases.iter().map(|measure| self.measure(measure)));
        parts.join("; ")
    }

    pub fn selected(&mut self, keyword: &str, clauses: &[(Clause, Vec<String>)]) -> Vec<String> {
        let print = |(clause, behaviors): &(Clause, Vec<String>)| match &behaviors[..] {
            [] => self.clause(keyword, clause),
            _ => format!("for {}: {}", behaviors.join(", "), self.clause(keyword, clause)),
        };
        clauses.iter().map(print).collect()
    }

    pub fn loop_spec(&mut self, spec: &LoopSpec) -> String {
        let mut parts = self.selected("invariant", &spec.invariants);
        parts.extend(spec.assigns.iter().map(|assigns| self.assigns(assigns)));
        parts.extend(spec.variant.iter().map(|measure| self.measure(measure)));
        parts.join("; ")
    }

    fn proposition(&mut self, proposition: &Proposition) -> String {
        format!("{{{}}} {}", proposition.labels, self.term(&proposition.predicate))
    }

    /// The logic functions and facts from these positions on.
    pub fn declarations(&mut self, functions: usize, facts: usize) -> String {
        let logic = self.logic;
        let mut parts = Vec::new();
        let declared = logic.declared[functions..].iter().map(|declared| &declared.function);
        let of_sets = r"\is_value \empty \singleton \unite \inter \has \equal \range";
        for function in declared.filter(|it| of_sets.split(' ').all(|name| name != it.name)) {
            let head = format!(
                "{}{{{}}}({})",
                function.name,
                function.labels,
                self.bind(&function.parameters)
            );
            parts.push(match &function.definition {
                Ok(Definition::Body(body)) => format!("{head} = {}", self.term(body)),
                Ok(Definition::Inductive(cases)) => cases
                    .iter()
                    .fold(head, |text, case| format!("{text} | {}", self.proposition(case))),
                Ok(Definition::Declared(Some(reads))) => {
                    format!("{head} reads [{}]", self.list(reads))
                }
                Ok(Definition::Declared(None)) => head,
                Err(note) => format!("{head}: {}", note.message),
            });
        }
        for fact in &logic.facts[facts..] {
            let head = format!("{} {}", ["lemma", "check", "axiom"][fact.role as usize], fact.name);
            parts.push(match &fact.proposition {
                Ok(proposition) => format!("{head}{}", self.proposition(proposition)),
                Err(note) => format!("{head}: {}", note.message),
            });
        }
        parts.join("; ")
    }
}
