//! From syntax trees to the typed program.
//!
//! Two passes. The first reads the file-scope declarations of every unit. The second reads
//! annotations and bodies, which so see each type and signature in its final form, even where C
//! completes it later or in another file.

mod annotations;
mod builtins;
mod calls;
mod constants;
mod convert;
mod ctype;
mod declarators;
mod enums;
mod expressions;
mod extensions;
mod file_scope;
mod functions;
mod implicit;
mod initializers;
mod jumps;
mod layout;
mod literals;
mod members;
mod operators;
mod places;
mod provable;
mod records;
mod scope;
mod sizes;
mod specifiers;
mod statements;
mod statics;
mod variables;

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;
use std::rc::Rc;

use lang_c::span::Node;
use rustc_hash::FxHashMap;

use self::functions::Functions;
use self::jumps::Jumps;
use self::records::Records;
use self::scope::{Names, Symbol};
use self::variables::Variables;
use crate::acsl::Logic;
use crate::error::{Error, Fallible, contain};
use crate::link::{Interface, Links};
use crate::syntax::Unit;
use crate::typed::{Program, Type};
use crate::{FileId, Note, Span, limits};

/// For file scope, where no function could take the blame for an unsupported construct.
fn require<T>(result: Fallible<T>) -> Result<T, Error> {
    contain(result)?.map_err(|Note { message, span }| Error::new(span, message))
}

struct Lowerer<'a> {
    unit: &'a Unit,
    unit_index: usize,
    links: &'a Links,
    program: Program,
    /// Absent while it checks an annotation against this lowerer.
    logic: Option<Logic>,
    records: Records,
    variables: Variables,
    functions: Functions,
    /// What has linkage, by the unit that is its home and its name.
    linked: FxHashMap<(usize, Rc<str>), Symbol>,
    /// From file scope inwards.
    scopes: Vec<Names>,
    /// The first token of the file-scope declaration at hand.
    position: usize,
    jumps: Jumps,
    in_ghost_code: bool,
    /// Inside `sizeof`, or a constant at file scope: nothing here is ever called.
    unevaluated: bool,
    in_static_initializer: bool,
    /// In the body or initializer at hand.
    first_unprovable: OnceCell<Note>,
    /// See [`Program::volatile_reads`].
    volatile_reads: RefCell<BTreeSet<(Span, Type)>>,
    /// See [`Interface::suspected`].
    suspected: Option<Error>,
    /// How many values ranges of designators have given.
    repeated: u64,
    depth: usize,
}

/// Links `units` into a program without sources, and says what a single one imports and exports.
pub(crate) fn lower(
    units: &[Unit],
    links: &Links,
    builtins: FileId,
) -> Result<(Program, Interface), Error> {
    let mut lowerer = Lowerer {
        unit: &units[0],
        unit_index: 0,
        links,
        program: Program::default(),
        logic: Some(Logic::new(builtins)),
        records: Records::default(),
        variables: Variables::default(),
        functions: Functions::default(),
        linked: FxHashMap::default(),
        scopes: Vec::new(),
        position: 0,
        jumps: Jumps::default(),
        in_ghost_code: false,
        unevaluated: true,
        in_static_initializer: false,
        first_unprovable: OnceCell::new(),
        volatile_reads: RefCell::default(),
        suspected: None,
        repeated: 0,
        depth: 0,
    };
    let mut declared = Vec::new();
    for (index, unit) in units.iter().enumerate() {
        lowerer.program.structs.target = unit.target;
        (lowerer.unit, lowerer.unit_index, lowerer.scopes) = (unit, index, vec![Names::default()]);
        let deferred = require(lowerer.file_scope())?;
        declared.push((std::mem::take(&mut lowerer.scopes), deferred));
    }
    lowerer.unevaluated = false;
    lowerer.keep_addressed_functions();
    let mut interface = Interface::default();
    for (index, (scopes, deferred)) in declared.into_iter().enumerate() {
        (lowerer.unit, lowerer.unit_index, lowerer.scopes) = (&units[index], index, scopes);
        lowerer.program.structs.target = lowerer.unit.target;
        lowerer.with_logic(|logic, this| logic.start_unit(this.target()));
        require(lowerer.finish_unit(deferred))?;
        // Taken first, as what an unused macro names is not used.
        if units.len() == 1 {
            interface = lowerer.interface();
        }
        lowerer.macro_constants();
    }
    lowerer.finish_functions();
    interface.suspected = lowerer.suspected;
    let mut program = lowerer.program;
    program.volatile_reads = lowerer.volatile_reads.into_inner();
    program.constants.sort_by_key(|constant| constant.span);
    program.constants.dedup_by_key(|constant| constant.span);
    if let Some(logic) = lowerer.logic {
        logic.finish(&mut program);
    }
    Ok((program, interface))
}

impl Lowerer<'_> {
    fn span<T>(&self, node: &Node<T>) -> Span {
        self.unit.origin(node.span).span
    }

    /// Runs `lower` that many `levels` further down the tree.
    fn nested<T>(
        &mut self,
        levels: usize,
        at: lang_c::span::Span,
        lower: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        if self.depth + levels > 2 * limits::DEPTH {
            return Err(crate::syntax::too_deep(self.unit.origin(at).span).into());
        }
        self.depth += levels;
        let result = lower(self);
        self.depth -= levels;
        result
    }

    fn as_ghost<T>(&mut self, ghost: bool, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.in_ghost_code;
        self.in_ghost_code |= ghost;
        let result = lower(self);
        self.in_ghost_code = outer;
        result
    }

    fn without_evaluating<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.unevaluated, true);
        let result = lower(self);
        self.unevaluated = outer;
        result
    }

    fn interface(&self) -> Interface {
        let mut interface = Interface { tags: self.tag_interface(), ..Interface::default() };
        for ((_, name), symbol) in &self.linked {
            let external = match *symbol {
                Symbol::Variable(id) => self.variable_interface(id),
                Symbol::Function(draft) => self.function_interface(draft),
                _ => None,
            };
            interface.names.extend(external.map(|external| (name.to_string(), external)));
        }
        interface
    }
}
