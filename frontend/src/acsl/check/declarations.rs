//! Predicates, logic functions, types, lemmas and axiomatics.

use super::labels::Labels;
use super::{Checker, Context, each};
use crate::acsl::environment::Declared;
use crate::acsl::names::Entry;
use crate::acsl::syntax::{self, Body, Declaration, Word};
use crate::acsl::terms;
use crate::error::{Error, Fallible, contain, invalid, unsupported};
use crate::typed::{
    AxiomaticId, Binder, Definition, Fact, LogicFunction, LogicId, Proposition, Role, Term,
    TermKind, Type,
};

const POLYMORPHISM: &str = "a declaration with type parameters";

impl Checker<'_> {
    /// Returns the names that it added.
    pub(in crate::acsl) fn declare(
        &mut self,
        declarations: &[Declaration],
    ) -> Result<Vec<Entry>, Error> {
        let mut entries = Vec::new();
        for declaration in declarations {
            let (group, axiomatic) = match declaration {
                Declaration::Axiomatic(members) => {
                    self.logic.axiomatics += 1;
                    (&members[..], Some(AxiomaticId(self.logic.axiomatics - 1)))
                }
                _ => (std::slice::from_ref(declaration), None),
            };
            // All names come first, so that the members of an axiomatic can use each other.
            let mut ids = Vec::new();
            for member in group {
                for entry in self.introduce(member, axiomatic)? {
                    if let (&Entry::Function(_, id), Declaration::Function(_)) = (&entry, member) {
                        ids.push(id);
                    }
                    self.names().add(entry.clone());
                    entries.push(entry);
                }
            }
            let first_fact = self.logic.facts.len();
            let mut undefined = ids.iter().copied();
            for member in group {
                match member {
                    Declaration::Function(function) => {
                        undefined.next().map_or(Ok(()), |id| self.define(id, function))?
                    }
                    _ => self.state_fact(member, axiomatic)?,
                }
            }
            let functions = group.iter().filter_map(|member| match member {
                Declaration::Function(function) => Some(function),
                _ => None,
            });
            for (id, function) in ids.into_iter().zip(functions) {
                if matches!(function.body, Body::Absent) {
                    self.infer_state(id, first_fact);
                }
                self.state_typing(id)?;
            }
        }
        Ok(entries)
    }

    /// A function of a pointer depends on memory if its axioms, from `first_fact` on, read any.
    /// Else a forgotten label would make them hold of all memories at once, and prove anything.
    fn infer_state(&mut self, id: LogicId, first_fact: usize) {
        let facts = self.logic.facts[first_fact..].iter().flat_map(|fact| &fact.proposition);
        let mut applies = |node: &Term| matches!(node.kind, TermKind::Apply(own, ..) if own == id);
        let mut about = facts.filter(|fact| terms::any(&fact.predicate, &mut applies));
        let mut parameters = self.declared(id).function.parameters.iter();
        if parameters.any(|parameter| matches!(parameter.ty, Type::Pointer(_)))
            && about.any(|fact| self.is_stateful(&fact.predicate))
        {
            let declared = &mut self.logic.declared[id.0 as usize];
            declared.stateful = true;
            declared.function.definition = Ok(Definition::Declared(None));
        }
    }

    fn introduce(
        &mut self,
        declaration: &Declaration,
        axiomatic: Option<AxiomaticId>,
    ) -> Result<Vec<Entry>, Error> {
        let opaque = |name: &Word| Type::Unsupported(name.text.to_string());
        Ok(match declaration {
            Declaration::Function(function) => {
                vec![Entry::Function(
                    function.name.text.clone(),
                    self.signature(function, axiomatic)?,
                )]
            }
            Declaration::Alias(name, ty) => {
                let ty = contain(self.resolve(ty))?.unwrap_or_else(|_| opaque(name));
                vec![Entry::Type(name.text.clone(), ty)]
            }
            Declaration::DataType { name, constructors, polymorphic } => {
                if !polymorphic && let Ok(entries) = contain(self.data_type(name, constructors))? {
                    return Ok(entries);
                }
                let constructors =
                    constructors.iter().map(|own| Entry::Constructor(own.name.text.clone()));
                constructors.chain([Entry::Type(name.text.clone(), opaque(name))]).collect()
            }
            Declaration::ModelField(name) => vec![Entry::ModelField(name.text.clone())],
            Declaration::Fact(..) | Declaration::Axiomatic(_) | Declaration::Unsupported(..) => {
                Vec::new()
            }
        })
    }

    fn signature(
        &mut self,
        written: &syntax::Function,
        axiomatic: Option<AxiomaticId>,
    ) -> Result<LogicId, Error> {
        let (name, labels) = (&written.name, written.labels.len().max(1));
        let overloads = self.names().overloads(&name.text).to_vec();
        let mut earlier = overloads.into_iter().map(|id| self.declared(id));
        if earlier.any(|old| old.spelling == written.spelling && old.function.labels == labels) {
            let message = format!("`{}` is already declared with these parameters", name.text);
            return Err(Error::new(name.span, message));
        }
        let (parameters, result, definition) = match contain(self.parameters_and_result(written))? {
            Ok((parameters, result)) => (parameters, result, Ok(Definition::Declared(None))),
            Err(note) => (Vec::new(), Type::Boolean, Err(note)),
        };
        self.logic.declared.push(Declared {
            arity: written.parameters.len(),
            spelling: written.spelling.clone(),
            unusable: definition.as_ref().err().map(|note| note.message.clone()),
            stateful: !written.labels.is_empty(),
            ahead: true,
            function: LogicFunction {
                name: name.text.to_string(),
                span: name.span,
                labels,
                parameters,
                result,
                definition,
                axiomatic,
            },
        });
        Ok(LogicId(self.logic.declared.len() as u32 - 1))
    }

    fn parameters_and_result(
        &mut self,
        written: &syntax::Function,
    ) -> Fallible<(Vec<Binder>, Type)> {
        if written.polymorphic {
            return unsupported(written.name.span, POLYMORPHISM);
        }
        self.enter_labels(&written.labels)?;
        let result = written.result.as_ref().map_or(Ok(Type::Boolean), |ty| self.value_type(ty))?;
        Ok((self.binders(&written.parameters)?, result))
    }

    fn enter_labels(&mut self, labels: &[Word]) -> Fallible<()> {
        let mut seen = rustc_hash::FxHashSet::default();
        if let Some(again) = labels.iter().find(|label| !seen.insert(&label.text)) {
            return invalid(again.span, format!("label `{}` is declared twice", again.text));
        }
        self.enter(Context { labels: Labels::Parameters(labels.to_vec()), ..Context::default() });
        Ok(())
    }

    fn define(&mut self, id: LogicId, written: &syntax::Function) -> Result<(), Error> {
        let declared = &mut self.logic.declared[id.0 as usize];
        declared.ahead = false;
        if declared.unusable.is_some() {
            return Ok(());
        }
        let LogicFunction { parameters, result, .. } = declared.function.clone();
        let definition = contain(self.definition(written, &parameters, &result))?;
        let stateful = match &definition {
            Ok(Definition::Body(body)) => self.is_stateful(body),
            Ok(Definition::Declared(reads)) => reads.as_ref().is_none_or(|reads| !reads.is_empty()),
            Ok(Definition::Inductive(_)) | Err(_) => false,
        };
        let declared = &mut self.logic.declared[id.0 as usize];
        declared.stateful |= stateful;
        declared.function.definition = definition;
        Ok(())
    }

    fn definition(
        &mut self,
        written: &syntax::Function,
        parameters: &[Binder],
        result: &Type,
    ) -> Fallible<Definition> {
        self.enter_labels(&written.labels)?;
        Ok(match &written.body {
            Body::Term(body) => {
                let body = self.within(parameters, |checker| checker.term(body))?;
                let body = if written.result.is_none() {
                    self.truth_of(body)?
                } else {
                    self.convert(body, result)?
                };
                self.require_labels(&body)?;
                Definition::Body(body)
            }
            Body::Cases(cases) => {
                Definition::Inductive(each(cases, |case| self.proposition(case, &written.labels))?)
            }
            Body::Reads(list) => Definition::Declared(Some(
                self.within(parameters, |checker| checker.footprint(list))?,
            )),
            // Without a label it reads nothing, unless its axioms show otherwise.
            Body::Absent => Definition::Declared(written.labels.is_empty().then(Vec::new)),
        })
    }

    /// One that declares no label has those `inherited` from its inductive predicate.
    fn proposition(
        &mut self,
        written: &syntax::Proposition,
        inherited: &[Word],
    ) -> Fallible<Proposition> {
        if written.polymorphic {
            return unsupported(written.name.span, POLYMORPHISM);
        }
        let labels = if written.labels.is_empty() { inherited } else { &written.labels };
        self.enter_labels(labels)?;
        let predicate = self.predicate(&written.predicate)?;
        self.require_labels(&predicate)?;
        Ok(Proposition { labels: labels.len().max(1), predicate })
    }

    fn state_fact(
        &mut self,
        declaration: &Declaration,
        axiomatic: Option<AxiomaticId>,
    ) -> Result<(), Error> {
        let (name, span, role, proposition) = match declaration {
            Declaration::Fact(role, fact) => {
                (&fact.name, fact.span, *role, contain(self.proposition(fact, &[]))?)
            }
            // It is something to prove, on which no other proof rests.
            Declaration::Unsupported(name, note) => {
                (name, note.span, Role::Check, Err(note.clone()))
            }
            _ => return Ok(()),
        };
        let facts =
            if self.builtin { &mut self.logic.builtin_facts } else { &mut self.logic.facts };
        facts.push(Fact {
            name: name.text.to_string(),
            span,
            role,
            proposition,
            axiomatic,
            is_meaning: false,
        });
        Ok(())
    }
}
