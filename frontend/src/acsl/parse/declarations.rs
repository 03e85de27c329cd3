//! Logic declarations.

use super::{Parsed, Parser};
use crate::Note;
use crate::acsl::annotation::GLOBAL_KEYWORDS;
use crate::acsl::syntax::{Body, Constructor, Declaration, Function, Proposition, TypeName, Word};
use crate::typed::Role;

impl Parser<'_> {
    /// All that is left.
    pub(in crate::acsl) fn declarations(&mut self) -> Parsed<Vec<Declaration>> {
        let mut declarations = Vec::new();
        while self.peek().is_some() {
            declarations.extend(self.declaration()?);
        }
        Ok(declarations)
    }

    /// `int abs(int x):`, which heads a built-in contract.
    pub(in crate::acsl) fn prototype(&mut self) -> Parsed<Function> {
        let result = self.type_name()?;
        let function = self.signature(Some(result))?;
        self.expect(":")?;
        Ok(function)
    }

    fn declaration(&mut self) -> Parsed<Option<Declaration>> {
        let start = self.at;
        let role = self.role();
        let _ = self.eat("weak") || self.eat("strong");
        let keyword = match role {
            Role::Assert => self.keyword("a logic declaration", GLOBAL_KEYWORDS)?,
            _ => self.keyword("`lemma`", &["lemma"])?,
        };
        Ok(Some(match &*keyword.text {
            "predicate" => self.function(None)?,
            "logic" => {
                let result = self.type_name()?;
                self.function(Some(result))?
            }
            "inductive" => self.inductive()?,
            "lemma" => Declaration::Fact(role, self.proposition(start)?),
            "axiom" => Declaration::Fact(Role::Admit, self.proposition(start)?),
            "axiomatic" => self.nested(Self::axiomatic)?,
            "type" if self.text(0) != "invariant" => self.logic_type()?,
            "type" | "global" => {
                self.expect("invariant")?;
                let name = self.identifier("the name of the invariant")?;
                self.unsupported(name, &format!("a {} invariant", keyword.text), start)?
            }
            "model" => self.model_field()?,
            "module" => {
                let name = self.identifier("the name of the module")?;
                while !matches!(self.text(0), "{" | "") {
                    self.at += 1;
                }
                self.skip_brackets()?;
                Declaration::Unsupported(name, Note::unsupported(keyword.span, "a module"))
            }
            // These tell WP how to search for a proof.
            "strategy" | "proof" => {
                self.skip_clause()?;
                return self.expect(";").map(|()| None);
            }
            other => self.unsupported(keyword.clone(), &format!("`{other}`"), start)?,
        }))
    }

    fn unsupported(&mut self, name: Word, what: &str, start: usize) -> Parsed<Declaration> {
        self.skip_clause()?;
        let note = Note::unsupported(self.since(start), what);
        self.expect(";")?;
        Ok(Declaration::Unsupported(name, note))
    }

    /// A name with its labels, and whether it has type parameters.
    fn head(&mut self) -> Parsed<(Word, Vec<Word>, bool)> {
        let name = self.identifier("a name")?;
        let polymorphic = self.skip_type_arguments()?;
        let labels = self.labels()?;
        Ok((name, labels, polymorphic | self.skip_type_arguments()?))
    }

    fn signature(&mut self, result: Option<TypeName>) -> Parsed<Function> {
        let (name, labels, polymorphic) = self.head()?;
        let start = self.at;
        let mut parameters = Vec::new();
        if self.eat("(") && !self.eat(")") {
            parameters = self.enclosed(")", Self::binders)?;
        }
        let is_name = |at: usize| matches!(&*self.tokens[at + 1].text, "," | ")" | "[");
        let types = (start..self.at.saturating_sub(1)).filter(|&at| !is_name(at));
        let spelling = types.map(|at| &*self.tokens[at].text).collect();
        Ok(Function { name, labels, polymorphic, parameters, spelling, result, body: Body::Absent })
    }

    fn function(&mut self, result: Option<TypeName>) -> Parsed<Declaration> {
        let mut function = self.signature(result)?;
        if self.eat("=") {
            let names = function.parameters.iter().map(|parameter| &parameter.name);
            function.body = Body::Term(self.term_under(names)?);
        } else if self.eat("reads") {
            function.body = Body::Reads(self.list(Self::term)?);
        } else if self.text(0) != ";" {
            return Err(self.expected("`=`, `reads` or `;`"));
        }
        self.expect(";")?;
        Ok(Declaration::Function(function))
    }

    fn inductive(&mut self) -> Parsed<Declaration> {
        let function = self.signature(None)?;
        self.expect("{")?;
        let mut cases = Vec::new();
        while !self.eat("}") {
            let start = self.at;
            self.keyword("`case` or `}`", &["case"])?;
            cases.push(self.proposition(start)?);
        }
        Ok(Declaration::Function(Function { body: Body::Cases(cases), ..function }))
    }

    fn proposition(&mut self, start: usize) -> Parsed<Proposition> {
        let (name, labels, polymorphic) = self.head()?;
        self.expect(":")?;
        let predicate = self.term()?;
        let span = self.since(start);
        self.expect(";")?;
        Ok(Proposition { name, labels, polymorphic, predicate, span })
    }

    fn axiomatic(&mut self) -> Parsed<Declaration> {
        self.identifier("the name of the axiomatic")?;
        self.expect("{")?;
        let mut members = Vec::new();
        while !self.eat("}") {
            if matches!(self.text(0), "" | "axiomatic") {
                return Err(self.expected("`}`"));
            }
            members.extend(self.declaration()?);
        }
        Ok(Declaration::Axiomatic(members))
    }

    fn logic_type(&mut self) -> Parsed<Declaration> {
        let name = self.identifier("the name of the type")?;
        let polymorphic = self.skip_type_arguments()?;
        let defined = self.eat("=");
        let mut constructors = Vec::new();
        let mut alias = None;
        if defined && (self.starts_type(0) || self.text(1) == "<") {
            alias = Some(self.type_name()?);
        } else if defined {
            self.eat("|");
            while constructors.is_empty() || self.eat("|") {
                let name = self.identifier("a type or a constructor")?;
                let arguments = match self.eat("(") {
                    true => self.enclosed(")", |parser| parser.list(Self::type_name))?,
                    false => Vec::new(),
                };
                constructors.push(Constructor { name, arguments });
            }
        }
        self.expect(";")?;
        self.own_types.insert(name.text.clone());
        Ok(match alias {
            Some(ty) if !polymorphic => Declaration::Alias(name, ty),
            _ => Declaration::DataType { name, constructors, polymorphic },
        })
    }

    fn model_field(&mut self) -> Parsed<Declaration> {
        self.type_name()?;
        self.expect("{")?;
        let field = self.binders()?.remove(0).name;
        self.eat(";");
        self.expect("}")?;
        self.eat(";");
        Ok(Declaration::ModelField(field))
    }
}
