//! Contracts, loop annotations and logic declarations in the core language.

use faultline_frontend::typed::{self, TermKind};
use faultline_frontend::{Note, Sources};
use faultline_ir::{
    Assigns, Behavior, BehaviorSet, Clause, Contract, Definition, Fact, LogicFunction, Measure,
    Objects, Proposition, Region, Supported,
};

use super::formulas::{Formulas, binder, erased};

fn each<'t, T: 't, R, C: FromIterator<R>>(
    items: impl IntoIterator<Item = &'t T>,
    lower: impl Fn(&'t T) -> Supported<R>,
) -> Supported<C> {
    items.into_iter().map(lower).collect()
}

impl Formulas<'_> {
    pub fn clause(self, clause: &typed::Clause) -> Supported<Clause> {
        let (predicate, origin) = (self.term(&clause.predicate)?, self.origins.of(clause.span));
        Ok(Clause { name: clause.name.clone(), role: clause.role, predicate, origin })
    }

    pub fn measure(self, measure: &typed::Measure) -> Supported<Measure> {
        let (term, origin) = (self.term(&measure.term)?, self.origins.of(measure.span));
        Ok(Measure { term, relation: measure.relation, origin })
    }

    pub fn assigns(self, sources: &Sources, assigns: &typed::Assigns) -> Supported<Assigns> {
        let (mut regions, mut pending) =
            (Vec::new(), Vec::from_iter(assigns.locations.iter().rev()));
        while let Some(location) = pending.pop() {
            if let TermKind::Union(members) = &location.kind {
                pending.extend(members.iter().rev());
            } else {
                let objects = Objects::Place(self.place(location, true)?);
                regions.push(Region::new(objects, sources.text(location.span)));
            }
        }
        Ok(Assigns { regions, origin: self.origins.of(assigns.span) })
    }

    pub fn contract(self, sources: &Sources, contract: &typed::Contract) -> Supported<Contract> {
        let after = Formulas { is_final: true, ..self };
        let behavior = |behavior: &typed::Behavior| {
            Ok(Behavior {
                name: behavior.name.clone(),
                assumes: each(&behavior.assumes, |it| self.clause(it))?,
                requires: each(&behavior.requires, |it| self.clause(it))?,
                ensures: each(&behavior.ensures, |it| after.clause(it))?,
                exits: each(&behavior.exits, |it| after.clause(it))?,
                assigns: behavior
                    .assigns
                    .as_ref()
                    .map(|it| self.assigns(sources, it))
                    .transpose()?,
            })
        };
        let set = |set: &typed::BehaviorSet| BehaviorSet {
            members: set.members.clone(),
            origin: self.origins.of(set.span),
        };
        Ok(Contract {
            behaviors: each(&contract.behaviors, behavior)?,
            has_frame: crate::effects::has_frame(contract),
            complete: contract.complete.iter().map(set).collect(),
            disjoint: contract.disjoint.iter().map(set).collect(),
            terminates: contract.terminates.as_ref().map(|it| self.clause(it)).transpose()?,
            decreases: contract.decreases.as_ref().map(|it| self.measure(it)).transpose()?,
        })
    }

    fn supported<T>(self, read: &Result<T, Note>) -> Supported<&T> {
        read.as_ref().map_err(|note| self.origins.lower(note))
    }

    fn proposition(self, proposition: &typed::Proposition) -> Supported<Proposition> {
        Ok(Proposition {
            labels: proposition.labels,
            predicate: self.term(&proposition.predicate)?,
        })
    }

    pub fn logic_function(self, function: &typed::LogicFunction) -> LogicFunction {
        let definition =
            self.supported(&function.definition).and_then(|definition| match definition {
                typed::Definition::Body(body) => self.term(body).map(Definition::Body),
                typed::Definition::Inductive(cases) => {
                    each(cases, |it| self.proposition(it)).map(Definition::Inductive)
                }
                typed::Definition::Declared(reads) => {
                    let reads = reads.as_ref().map(|reads| each(reads, |it| self.term(it)));
                    reads.transpose().map(Definition::Declared)
                }
            });
        LogicFunction {
            name: function.name.clone(),
            origin: self.origins.of(function.span),
            labels: function.labels,
            parameters: function.parameters.iter().map(binder).collect(),
            result: erased(&function.result),
            definition,
            axiomatic: function.axiomatic,
        }
    }

    pub fn fact(self, fact: &typed::Fact) -> Fact {
        Fact {
            name: fact.name.clone(),
            origin: self.origins.of(fact.span),
            role: fact.role,
            proposition: self.supported(&fact.proposition).and_then(|it| self.proposition(it)),
            axiomatic: fact.axiomatic,
            is_meaning: fact.is_meaning,
        }
    }
}
