//! Declarations of variables, and the dispatch of all other declarators.

use lang_c::ast::{self, Declaration, StorageClassSpecifier as Class};
use lang_c::span::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowerer;
use super::ctype::{CType, Qualifiers, Shape};
use super::declarators::Declared;
use super::functions::Prototype;
use super::scope::{Named, Symbol};
use crate::Span;
use crate::error::{Fallible, invalid};
use crate::link::External;
use crate::syntax::Mark;
use crate::typed::{Initializer, Stmt, StmtKind, Storage, VarId, Variable};

#[derive(Default)]
pub(super) struct Variables {
    /// Beside [`crate::typed::Program::variables`].
    pub facts: Vec<Facts>,
    /// How many there have been.
    pub compound_literals: usize,
    /// The names in the declarations that say `register`.
    pub registers: FxHashSet<Span>,
    /// The `static const` objects of headers, by what they are made of.
    shared: FxHashMap<(Span, String), (VarId, usize)>,
}

pub(super) struct Facts {
    pub ty: CType,
    /// Of a `const` integer with a constant initializer.
    pub value: Option<i128>,
    pub used: bool,
    /// It may be a second name of another variable.
    pub alias: bool,
    internal: bool,
    weak: bool,
    defined: bool,
    initialized_in: Option<usize>,
}

/// What a declaration brought, besides names.
#[derive(Default)]
pub(super) struct Declarations {
    pub locals: Vec<Stmt>,
    pub prototypes: Vec<Prototype>,
}

impl Lowerer<'_> {
    pub(super) fn declaration(&mut self, node: &Node<Declaration>) -> Fallible<Declarations> {
        let specifiers = self.specifiers(&node.node.specifiers)?;
        let class = specifiers.class.as_ref();
        let mut found = Declarations::default();
        for item in &node.node.declarators {
            let declarator = &item.node.declarator;
            let initializer = item.node.initializer.as_ref();
            let mut declared = self.declarator(specifiers.ty.clone(), Some(declarator))?;
            let Some(named) = declared.named.take() else { continue };
            match (class, &declared.ty.shape) {
                (Some(Class::Typedef), _) | (_, Shape::Function(_)) if initializer.is_some() => {
                    return invalid(named.span, "only a variable can have an initializer");
                }
                (Some(Class::Typedef), _) => {
                    if !self.at_file_scope() {
                        declared.ty = self.declare_lengths(&declared.ty, &mut found.locals)?;
                    }
                    self.typedef(&named, declared.ty, node)?
                }
                (_, Shape::Function(signature)) => {
                    let prototype =
                        self.declare_function(&named, signature, &specifiers, declarator);
                    found.prototypes.push(prototype?);
                }
                _ if self.at_file_scope() || class == Some(&Class::Extern) => {
                    if declared.ty.has_variable_size() {
                        declared.ty = CType::unsupported("variable-length array");
                    }
                    let is_weak = specifiers.marks(self.unit, declarator, Mark::Weak);
                    let is_overridden = is_weak && self.link_key(&named.name).0 != self.unit_index;
                    let (class, initializer) = if is_overridden {
                        (Some(&Class::Extern), None)
                    } else {
                        (class, initializer)
                    };
                    let id = self.global(&named, declared, class, initializer, node)?;
                    let (variable, facts) = self.parts(id);
                    facts.weak |= is_weak && !is_overridden;
                    variable.unprovable |= facts.weak;
                    // The only extension that reaches the parser is an `asm` label.
                    self.parts(id).1.alias |= !declarator.node.extensions.is_empty()
                        || specifiers.marks(self.unit, declarator, Mark::Alias);
                }
                _ => {
                    declared.ty = self.inferred(declared.ty, initializer)?;
                    self.admit(&declared.ty, named.span)?;
                    declared.ty = self.declare_lengths(&declared.ty, &mut found.locals)?;
                    let kind = self.local(&named, declared, class, initializer)?;
                    let only = node.node.declarators.len() == 1;
                    let span = if only { self.span(node) } else { self.span(item) };
                    found.locals.push(Stmt { kind, span });
                }
            }
        }
        Ok(found)
    }

    /// GNU's `__auto_type` stands for the type of the initializer.
    fn inferred(&mut self, ty: CType, written: Option<&Node<ast::Initializer>>) -> Fallible<CType> {
        match (&ty.shape, written.map(|it| &it.node)) {
            (Shape::Unsupported(name), Some(ast::Initializer::Expression(value)))
                if &**name == "__auto_type" =>
            {
                Ok(self.without_evaluating(|this| this.value(value))?.ty.qualified(ty.qualifiers))
            }
            _ => Ok(ty),
        }
    }

    fn typedef(&mut self, named: &Named, mut ty: CType, node: &Node<Declaration>) -> Fallible<()> {
        let changes_layout = self.unit.is_marked(node.span, Mark::ChangesLayout);
        match ty.shape {
            Shape::Struct(id) => {
                if changes_layout {
                    self.forget_layout(id);
                }
                if self.program[id].name.is_empty() {
                    self.program.structs[id.0 as usize].name = named.name.to_string();
                }
            }
            _ if changes_layout => {
                ty = CType::unsupported(&named.name);
            }
            _ => {}
        }
        self.bind(named, Symbol::Typedef(ty))
    }

    pub(super) fn new_variable(&mut self, named: &Named, ty: CType, storage: Storage) -> VarId {
        let ghost = self.in_ghost_code && storage != Storage::Literal;
        let ty = ty.qualified(Qualifiers { ghost, ..Qualifiers::default() });
        self.program.variables.push(Variable {
            name: named.name.to_string(),
            span: named.span,
            ty: ty.lowered(),
            storage,
            // Something outside the program can change what is also volatile.
            constant: ty.qualifiers.constant && !ty.qualifiers.volatile,
            points_to_constant: ty.target().is_some_and(|target| target.qualifiers.constant),
            private: storage == Storage::StaticLocal && !ty.qualifiers.volatile,
            ghost,
            length: None,
            initializer: None,
            unprovable: false,
        });
        self.variables.facts.push(Facts {
            ty,
            value: None,
            used: false,
            alias: false,
            internal: false,
            weak: false,
            defined: false,
            initialized_in: None,
        });
        VarId(self.program.variables.len() as u32 - 1)
    }

    /// A local that the user has not declared.
    pub(super) fn nameless(&mut self, ty: CType, span: Span) -> VarId {
        self.new_variable(&Named { name: "".into(), span }, ty, Storage::Local)
    }

    /// Adds to `block` the lengths in the type of a parameter.
    pub(super) fn measure_variable(&mut self, id: VarId, block: &mut Vec<Stmt>) -> Fallible<()> {
        let written = self.parts(id).1.ty.clone();
        let ty = self.declare_lengths(&written, block)?;
        let (variable, facts) = self.parts(id);
        (variable.ty, facts.ty) = (ty.lowered(), ty);
        Ok(())
    }

    fn parts(&mut self, id: VarId) -> (&mut Variable, &mut Facts) {
        (&mut self.program.variables[id.0 as usize], &mut self.variables.facts[id.0 as usize])
    }

    /// Gives an array the length that an earlier declaration left open.
    fn set_length(&mut self, id: VarId, length: Option<u64>) {
        let (variable, facts) = self.parts(id);
        if let Shape::Array(_, open @ None) = &mut facts.ty.shape {
            *open = length;
            variable.ty = facts.ty.lowered();
        }
    }

    pub(super) fn initialize(
        &mut self,
        id: VarId,
        node: &Node<ast::Initializer>,
    ) -> Fallible<Initializer> {
        let (ty, is_static) =
            (self.parts(id).1.ty.clone(), !self.program[id].storage.is_automatic());
        if ty.has_variable_size() {
            return invalid(self.span(node), "a variable-length array cannot have an initializer");
        }
        let outer = std::mem::replace(&mut self.in_static_initializer, is_static);
        let (lowered, unprovable) = self.watching(|this| this.initializer(&ty, node));
        self.in_static_initializer = outer;
        let is_provable = unprovable.is_none();
        unprovable.into_iter().for_each(|note| _ = self.first_unprovable.set(note));
        let (mut initializer, length) = lowered?;
        self.set_length(id, Some(length));
        if let (true, Initializer::Value(value)) =
            (self.program[id].constant && is_provable, &initializer)
        {
            self.parts(id).1.value = self.evaluate(value);
        }
        if is_static {
            self.parts(id).0.unprovable = !is_provable;
            self.make_static(&mut initializer)?;
        }
        Ok(initializer)
    }

    fn local(
        &mut self,
        named: &Named,
        declared: Declared,
        class: Option<&Class>,
        written: Option<&Node<ast::Initializer>>,
    ) -> Fallible<StmtKind> {
        let is_static = class == Some(&Class::Static);
        if declared.ty.lacks_length() || (is_static && declared.ty.has_variable_size()) {
            return invalid(named.span, format!("`{}` needs a constant length", named.name));
        }
        let storage = if is_static { Storage::StaticLocal } else { Storage::Local };
        let id = self.new_variable(named, declared.ty, storage);
        self.variables.registers.extend((class == Some(&Class::Register)).then_some(named.span));
        self.parts(id).0.length = declared.length;
        self.bind(named, Symbol::Variable(id))?;
        let mut initializer = written.map(|written| self.initialize(id, written)).transpose()?;
        self.require_complete(id)?;
        if is_static {
            self.parts(id).0.initializer = initializer.take().or(zero());
        }
        Ok(StmtKind::Declare(id, initializer))
    }

    pub(super) fn require_complete(&self, id: VarId) -> Fallible<()> {
        let Variable { name, span, ty, .. } = &self.program[id];
        match self.is_complete(&self.variables.facts[id.0 as usize].ty) {
            true => Ok(()),
            false => {
                invalid(*span, format!("`{name}` has the incomplete type `{}`", self.spell(ty)))
            }
        }
    }

    fn global(
        &mut self,
        named: &Named,
        declared: Declared,
        class: Option<&Class>,
        written: Option<&Node<ast::Initializer>>,
        node: &Node<Declaration>,
    ) -> Fallible<VarId> {
        let internal = class == Some(&Class::Static);
        let id = self.linked_variable(named, &declared.ty, internal, node)?;
        self.bind(named, Symbol::Variable(id))?;
        self.merge_type(id, named, declared.ty)?;
        let (variable, facts) = self.parts(id);
        facts.internal |= internal;
        variable.private |= internal && !facts.ty.qualifiers.volatile;
        let defines = class != Some(&Class::Extern) || written.is_some();
        if declared.length.is_some() && (defines || variable.length.is_none()) {
            variable.length = declared.length;
        }
        if defines && !std::mem::replace(&mut facts.defined, true) {
            (variable.span, variable.initializer) = (named.span, zero());
        }
        if let Some(written) = written {
            self.initialize_global(id, named, written)?;
        }
        Ok(id)
    }

    /// The variable with this name and linkage, which is new if nothing has declared it.
    fn linked_variable(
        &mut self,
        named: &Named,
        ty: &CType,
        internal: bool,
        node: &Node<Declaration>,
    ) -> Fallible<VarId> {
        let (key, unit) = (self.link_key(&named.name), self.unit_index);
        let shareable = internal && ty.qualifiers.constant && self.links.joins_units();
        let recipe = shareable.then(|| self.fingerprint(named, node.span));
        let twin = recipe.as_ref().and_then(|recipe| self.variables.shared.get(recipe));
        let id = match (self.linked.get(&key), twin) {
            (Some(Symbol::Variable(id)), _) => *id,
            (Some(_), _) => return invalid(named.span, format!("`{}` is a function", named.name)),
            (None, Some(&(id, home))) if home != unit => id,
            (None, _) => self.new_variable(named, ty.clone(), Storage::Global),
        };
        self.variables.shared.extend(recipe.map(|recipe| (recipe, (id, unit))));
        self.linked.insert(key, Symbol::Variable(id));
        Ok(id)
    }

    /// Declarations of one variable agree, except that some may leave an array's length open.
    fn merge_type(&mut self, id: VarId, named: &Named, mut ty: CType) -> Fallible<()> {
        if let Shape::Array(_, length) = &mut ty.shape {
            self.set_length(id, *length);
            if let Shape::Array(_, known) = self.parts(id).1.ty.shape {
                *length = length.or(known);
            }
        }
        if ty.lowered() != self.program[id].ty {
            let earlier = self.spell(&self.program[id].ty);
            return invalid(named.span, format!("`{}` was declared as `{earlier}`", named.name));
        }
        Ok(())
    }

    fn initialize_global(
        &mut self,
        id: VarId,
        named: &Named,
        written: &Node<ast::Initializer>,
    ) -> Fallible<()> {
        if !self.at_file_scope() {
            return invalid(named.span, "a local `extern` cannot have an initializer");
        }
        let unit = self.unit_index;
        match self.parts(id).1.initialized_in.replace(unit) {
            Some(earlier) if earlier == unit => {
                invalid(named.span, format!("`{}` is already defined", named.name))
            }
            Some(_) => Ok(()),
            None => {
                // A first value that we cannot compute stays unknown, as that of an `extern` does.
                let initializer = self.contained(|this| this.initialize(id, written))?.0.ok();
                let variable = self.parts(id).0;
                (variable.span, variable.initializer) = (named.span, initializer);
                Ok(())
            }
        }
    }

    pub(super) fn variable_interface(&self, id: VarId) -> Option<External> {
        let facts = &self.variables.facts[id.0 as usize];
        let ty = match &facts.ty.shape {
            Shape::Array(element, _) => format!("{}[]", self.spell(&element.lowered())),
            _ => self.spell(&self.program[id].ty),
        };
        (!facts.internal).then_some(External {
            span: self.program[id].span,
            is_function: false,
            weak: facts.weak,
            defined: facts.defined,
            tentative: facts.initialized_in.is_none(),
            used: facts.used,
            ty: Some(ty),
        })
    }
}

fn zero() -> Option<Initializer> {
    Some(Initializer::Aggregate(Vec::new()))
}
