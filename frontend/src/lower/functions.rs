//! Functions, gathered from all their declarations.

use std::fmt::Write;
use std::rc::Rc;

use lang_c::ast::{Declarator, FunctionDefinition, StorageClassSpecifier as Class};
use lang_c::span::{Node, Span as Extent};
use rustc_hash::FxHashMap;

use super::Lowerer;
use super::ctype::{Parameter, Shape, Signature};
use super::scope::{Named, Symbol};
use super::specifiers::Specifiers;
use crate::acsl::Annotation;
use crate::error::{Fallible, invalid};
use crate::link::External;
use crate::syntax::Mark;
use crate::typed::{Contract, Function, FunctionId, Stmt, Storage, VarId};
use crate::{Note, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct DraftId(pub usize);

#[derive(Default)]
pub(super) struct Functions {
    drafts: Vec<Draft>,
    /// By [`FunctionId`]: the definitions, and then the prototypes as they are first called.
    kept: Vec<DraftId>,
    /// The definitions, by what they are made of.
    shared: FxHashMap<(Span, String), DraftId>,
    /// A function that runs before `main`, and may change the first values of globals.
    pub constructor: Option<Span>,
}

pub(super) struct Draft {
    pub named: Named,
    /// That of the definition, or else of the first prototype.
    pub signature: Rc<Signature>,
    pub ghost: bool,
    /// The unit that defines it.
    pub defined_in: Option<usize>,
    pub contract: Option<Result<Contract, Note>>,
    /// The annotations that are in `contract`. Macros can make a header's differ by unit.
    pub annotations: Vec<Annotation>,
    pub body: Option<Result<Stmt, Note>>,
    pub unprovable: Option<Note>,
    pub facts_before: usize,
    pub called: bool,
    pub addressed: bool,
    weak: bool,
    /// Some declaration lets the compiler check the arguments of a call.
    pub prototyped: bool,
    id: Option<FunctionId>,
    parameters: Option<Vec<VarId>>,
    internal: bool,
    never_returns: bool,
    /// The same definition, from a header that an earlier unit includes too.
    twin: Option<DraftId>,
}

/// One declaration of a function, with its own names for the parameters.
#[derive(Clone)]
pub(super) struct Prototype {
    pub draft: DraftId,
    pub signature: Rc<Signature>,
}

impl Lowerer<'_> {
    fn original(&self, id: DraftId) -> DraftId {
        self.functions.drafts[id.0].twin.unwrap_or(id)
    }

    pub(super) fn draft(&self, id: DraftId) -> &Draft {
        &self.functions.drafts[self.original(id).0]
    }

    pub(super) fn draft_mut(&mut self, id: DraftId) -> &mut Draft {
        let id = self.original(id);
        &mut self.functions.drafts[id.0]
    }

    /// The function with this name and linkage, which is new if nothing has declared it.
    pub(super) fn linked_function(
        &mut self,
        named: &Named,
        signature: &Rc<Signature>,
    ) -> Fallible<DraftId> {
        let fresh = DraftId(self.functions.drafts.len());
        match *self.linked.entry(self.link_key(&named.name)).or_insert(Symbol::Function(fresh)) {
            Symbol::Function(id) if id != fresh => return Ok(id),
            Symbol::Function(_) => {}
            _ => return invalid(named.span, format!("`{}` is a variable", named.name)),
        }
        self.functions.drafts.push(Draft {
            named: named.clone(),
            signature: signature.clone(),
            ghost: self.in_ghost_code && self.at_file_scope(),
            defined_in: None,
            contract: None,
            annotations: Vec::new(),
            body: None,
            unprovable: None,
            facts_before: 0,
            called: false,
            addressed: false,
            weak: false,
            prototyped: signature.prototyped,
            id: None,
            parameters: None,
            internal: false,
            never_returns: false,
            twin: None,
        });
        Ok(fresh)
    }

    pub(super) fn declare_function(
        &mut self,
        named: &Named,
        signature: &Rc<Signature>,
        specifiers: &Specifiers,
        declarator: &Node<Declarator>,
    ) -> Fallible<Prototype> {
        let id = self.linked_function(named, signature)?;
        let visible = matches!(self.lookup(&named.name), Some(Symbol::Function(_)));
        self.bind(named, Symbol::Function(id))?;
        let known = self.draft(id).signature.clone();
        let types = |signature: &Signature| {
            let parameters = signature.parameters.iter().map(|it| (it.ty.lowered(), it.ghost));
            (parameters.collect::<Vec<_>>(), signature.variadic)
        };
        // Between files, `f()` often stands for a function that returns something else.
        let both_prototyped = known.prototyped && signature.prototyped;
        if ((visible || both_prototyped) && known.result.lowered() != signature.result.lowered())
            || (both_prototyped && types(&known) != types(signature))
        {
            let earlier = self.spell_signature(&known);
            return invalid(named.span, format!("`{}` was declared as `{earlier}`", named.name));
        }
        let never_returns = specifiers.marks(self.unit, declarator, Mark::NoReturn);
        if specifiers.marks(self.unit, declarator, Mark::Constructor) {
            self.functions.constructor = Some(named.span);
        }
        let is_weak = specifiers.marks(self.unit, declarator, Mark::Weak)
            && self.link_key(&named.name).0 == self.unit_index;
        let draft = self.draft_mut(id);
        draft.weak |= is_weak;
        draft.never_returns |= never_returns || specifiers.never_returns;
        draft.internal |= specifiers.class == Some(Class::Static);
        draft.prototyped |= signature.prototyped;
        let settled = known.prototyped || draft.defined_in.is_some() || draft.parameters.is_some();
        if signature.prototyped && !settled {
            draft.signature = signature.clone();
        }
        Ok(Prototype { draft: id, signature: signature.clone() })
    }

    /// Declares what `node` defines. Its body is this unit's to lower if it is `defined_in` here.
    pub(super) fn define_function(
        &mut self,
        node: &Node<FunctionDefinition>,
    ) -> Fallible<Prototype> {
        let specifiers = self.specifiers(&node.node.specifiers)?;
        let declared = self.declarator(specifiers.ty.clone(), Some(&node.node.declarator))?;
        let (Some(named), Shape::Function(mut signature)) = (declared.named, declared.ty.shape)
        else {
            return invalid(self.span(&node.node.declarator), "only a function can have a body");
        };
        self.old_style_parameters(Rc::make_mut(&mut signature), &node.node)?;
        let recipe = self.links.joins_units().then(|| self.fingerprint(&named, node.span));
        let prototype =
            self.declare_function(&named, &signature, &specifiers, &node.node.declarator)?;
        let (id, unit) = (prototype.draft, self.unit_index);
        // It is weak, and another unit has the definition that counts.
        if self.link_key(&named.name).0 != unit {
            return Ok(prototype);
        }
        let draft = self.draft(id);
        if draft.defined_in.is_some() {
            return invalid(named.span, format!("`{}` is already defined", named.name));
        }
        if draft.prototyped && draft.signature.parameters.len() != signature.parameters.len() {
            let earlier = self.spell_signature(&draft.signature);
            return invalid(named.span, format!("`{}` was declared as `{earlier}`", named.name));
        }
        // Each unit has its own copy of a static local, and so of the function around it.
        let mut inside = self.unit.tokens(node.node.statement.span).iter();
        if let Some(recipe) = recipe.filter(|_| !inside.any(|token| &*token.text == "static")) {
            let first = *self.functions.shared.entry(recipe).or_insert(id);
            if first != id {
                self.functions.drafts[id.0].twin = Some(first);
                return Ok(prototype);
            }
        }
        let draft = self.draft_mut(id);
        (draft.named, draft.signature, draft.defined_in) = (named, signature, Some(unit));
        self.function_id(id);
        Ok(prototype)
    }

    fn old_style_parameters(
        &mut self,
        signature: &mut Signature,
        definition: &FunctionDefinition,
    ) -> Fallible<()> {
        for declaration in &definition.declarations {
            let base = self.specifiers(&declaration.node.specifiers)?.ty;
            for item in &declaration.node.declarators {
                let declared = self.scoped(|this| {
                    signature.parameters.iter().try_for_each(|it| this.bind_for_lengths(it))?;
                    this.declarator(base.clone(), Some(&item.node.declarator))
                })?;
                let name = declared.named.as_ref().map(|named| &named.name);
                let parameter = signature.parameters.iter_mut().find(|it| it.name.as_ref() == name);
                match parameter.filter(|_| !signature.prototyped) {
                    Some(parameter) => parameter.ty = declared.ty.adjusted(),
                    None => return invalid(self.span(item), "this declares no parameter"),
                }
            }
        }
        Ok(())
    }

    /// Equal for the same code and annotations with the same meaning, in whichever unit.
    pub(super) fn fingerprint(&self, named: &Named, extent: Extent) -> (Span, String) {
        let mut print = String::new();
        let words = self.unit.tokens(extent).iter().flat_map(|token| token.with_annotations());
        for word in words.filter(|word| word.text != named.name) {
            let tag = self.lookup_tag(&word.text).map(|(_, ty)| ty.lowered());
            let _ = match self.lookup(&word.text) {
                Some(Symbol::Function(id)) => write!(print, "{:?}", self.original(*id)),
                Some(Symbol::Typedef(ty)) => write!(print, "{:?}", ty.lowered()),
                Some(symbol) => write!(print, "{symbol:?}"),
                None => write!(print, "{}", word.text),
            }
            .and(write!(print, " {tag:?} "));
        }
        (named.span, print)
    }

    /// Keeps the function in the program.
    pub(super) fn function_id(&mut self, id: DraftId) -> FunctionId {
        let next = FunctionId(self.functions.kept.len() as u32);
        let found = *self.draft_mut(id).id.get_or_insert(next);
        if found == next {
            self.functions.kept.push(id);
        }
        found
    }

    pub(super) fn parameter_ids(&mut self, id: DraftId) -> Vec<VarId> {
        if let Some(known) = &self.draft(id).parameters {
            return known.clone();
        }
        let signature = self.draft(id).signature.clone();
        let outer = std::mem::replace(&mut self.in_ghost_code, false);
        let mut ids = Vec::new();
        for (position, Parameter { name, span, ty, ghost }) in
            signature.parameters.iter().enumerate()
        {
            let name = name.clone().unwrap_or_else(|| format!("parameter{}", position + 1).into());
            let named = Named { name, span: *span };
            ids.push(
                self.as_ghost(*ghost, |it| it.new_variable(&named, ty.clone(), Storage::Parameter)),
            );
        }
        self.in_ghost_code = outer;
        self.draft_mut(id).parameters = Some(ids.clone());
        ids
    }

    /// Runs `lower` where the names that `prototype` gives stand for the function's parameters.
    pub(super) fn with_parameters<T>(
        &mut self,
        prototype: &Prototype,
        lower: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        let ids = self.parameter_ids(prototype.draft);
        self.scoped(|this| {
            for (parameter, id) in prototype.signature.parameters.iter().zip(ids) {
                if let Some(name) = parameter.name.clone() {
                    this.bind(&Named { name, span: parameter.span }, Symbol::Variable(id))?;
                }
            }
            lower(this)
        })
    }

    pub(super) fn finish_functions(&mut self) {
        for id in std::mem::take(&mut self.functions.kept) {
            let parameters = self.parameter_ids(id);
            let draft = self.draft_mut(id);
            let mut function = Function {
                name: draft.named.name.to_string(),
                span: draft.named.span,
                result: draft.signature.result.lowered(),
                parameters,
                contract: draft.contract.take(),
                body: draft.body.take(),
                unprovable: draft.unprovable.take(),
                ghost: draft.ghost,
                never_returns: draft.never_returns,
                addressed: draft.addressed,
                weak: draft.weak,
                exposes_result: (!draft.internal || draft.addressed)
                    && draft.signature.result.target().is_none_or(|it| !it.qualifiers.constant),
                facts_before: draft.facts_before,
            };
            if function.contract.is_none() && function.body.is_none() {
                let typed = function.parameters.iter().map(|&id| (id, self.program[id].ty.clone()));
                let typed: Vec<_> = typed.collect();
                let (name, result) = (&function.name, &function.result);
                let known =
                    self.with_logic(|logic, _| logic.builtin_contract(name, &typed, result));
                function.contract = known.map(Ok);
            }
            self.program.functions.push(function);
        }
    }

    fn spell_signature(&self, signature: &Signature) -> String {
        let spell = |it: &Parameter| {
            format!("{}{}", if it.ghost { "ghost " } else { "" }, self.spell(&it.ty.lowered()))
        };
        let mut parameters: Vec<_> = signature.parameters.iter().map(spell).collect();
        parameters.extend(signature.variadic.then(|| "...".into()));
        format!("{} ({})", self.spell(&signature.result.lowered()), parameters.join(", "))
    }

    pub(super) fn function_interface(&self, id: DraftId) -> Option<External> {
        let draft = self.draft(id);
        (!draft.internal).then(|| External {
            span: draft.named.span,
            is_function: true,
            weak: draft.weak,
            defined: draft.defined_in.is_some(),
            tentative: false,
            used: draft.called,
            ty: draft.signature.prototyped.then(|| self.spell_signature(&draft.signature)),
        })
    }
}
