//! The expressions of a function that could be at fault, as a forest.

mod collect;

use faultline_frontend::typed::{Expr, FunctionId, Program, Type, VarId};
use faultline_frontend::{Origin, Span};
use faultline_ir::HoleId;
use rustc_hash::FxHashMap;

use collect::Collector;

use crate::effects::{self, Effects};
use crate::syntax::printer::Precedence;
use crate::{Location, walk};

/// What a hole stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Use {
    Value,
    Truth,
    /// What `++`, `--` or a compound assignment stores.
    Stored,
    /// The declared length of an array.
    Length(VarId),
    /// One value for all inputs: a part of a constant's initializer, or an enumerator.
    Fixed,
}

pub(crate) struct Candidate<'p> {
    pub expr: &'p Expr,
    pub usage: Use,
    pub pure: bool,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    /// How tightly a replacement must bind to need no parentheses.
    pub context: Precedence,
    /// The function whose text it is in.
    pub function: FunctionId,
    /// It is all or part of the value of the function's last statement.
    pub in_last_return: bool,
    /// The loop of whose guard it is all or part.
    pub guard_of: Option<Span>,
}

impl Candidate<'_> {
    pub fn origin(&self) -> &Origin {
        &self.expr.origin
    }

    pub fn location(&self) -> Location {
        let definition =
            self.origin().from_macro.as_ref().map(|used| (used.name.clone(), used.definition));
        Location { span: self.origin().span, definition }
    }
}

#[derive(Default)]
pub(crate) struct Candidates<'p> {
    /// A parent comes before its children.
    pub all: Vec<Candidate<'p>>,
    /// By the address of an expression, and whether what it stores is meant.
    positions: FxHashMap<(usize, bool), usize>,
    /// A macro can repeat its argument, which is still one text.
    texts: FxHashMap<(Origin, Use, Type), usize>,
}

impl<'p> Candidates<'p> {
    /// Those of a function, and of the callees that stand for their bodies in it.
    pub fn new(program: &'p Program, effects: &Effects<'p>, id: FunctionId) -> Candidates<'p> {
        let mut collector = Collector { program, effects, found: Candidates::default() };
        let mut functions = vec![id];
        for position in 0.. {
            let Some(&function) = functions.get(position) else { break };
            let Some(body) = walk::body(program, function) else { continue };
            let last = walk::substatements(body).pop().filter(|_| function == id);
            collector.statement(body, function, last);
            for callee in effects::calls(body) {
                if effects.is_inlined(callee) && !functions.contains(&callee) {
                    functions.push(callee);
                }
            }
        }
        collector.found
    }

    /// Those of just these functions.
    pub fn among(program: &'p Program, effects: &Effects<'p>, ids: &[FunctionId]) -> Self {
        let mut collector = Collector { program, effects, found: Candidates::default() };
        for &id in ids {
            if let Some(body) = walk::body(program, id) {
                collector.statement(body, id, None);
            }
        }
        collector.found
    }

    /// One for each group of expressions that have their value from one definition.
    pub fn fixed<'a>(function: FunctionId, groups: impl Iterator<Item = &'a [&'p Expr]>) -> Self
    where
        'p: 'a,
    {
        let mut found = Candidates::default();
        for (position, uses) in groups.enumerate() {
            let key = |&expr| ((std::ptr::from_ref::<Expr>(expr).addr(), false), position);
            found.positions.extend(uses.iter().map(key));
            found.all.push(Candidate {
                expr: uses[0],
                usage: Use::Fixed,
                pure: true,
                parent: None,
                children: Vec::new(),
                context: Precedence::Assignment,
                function,
                in_last_return: false,
                guard_of: None,
            });
        }
        found
    }

    /// The candidates at these positions, each standing alone.
    pub fn only(self, kept: &[usize]) -> Self {
        let (mut chosen, mut moved) = (Candidates::default(), FxHashMap::default());
        for (at, candidate) in self.all.into_iter().enumerate().filter(|it| kept.contains(&it.0)) {
            moved.insert(at, chosen.all.len());
            chosen.all.push(Candidate { parent: None, children: Vec::new(), ..candidate });
        }
        let positions = self.positions.into_iter();
        chosen.positions =
            positions.filter_map(|(key, at)| Some((key, *moved.get(&at)?))).collect();
        chosen
    }

    pub fn of_value(&self, expr: &Expr) -> Option<(HoleId, &Candidate<'p>)> {
        self.find(expr, false)
    }

    pub fn of_store(&self, expr: &Expr) -> Option<(HoleId, &Candidate<'p>)> {
        self.find(expr, true)
    }

    fn find(&self, expr: &Expr, stored: bool) -> Option<(HoleId, &Candidate<'p>)> {
        let position = *self.positions.get(&(std::ptr::from_ref(expr).addr(), stored))?;
        Some((HoleId(position as u32), &self.all[position]))
    }

    pub fn of_length(&self, array: VarId) -> Option<HoleId> {
        let position = self.all.iter().position(|it| it.usage == Use::Length(array))?;
        Some(HoleId(position as u32))
    }

    /// Orders candidates for a budget that may not last for all. Most faults are small changes, and
    /// the last `return` is a location whatever the fault is.
    pub fn unlikelihood(&self, position: usize) -> impl Ord + use<> {
        (self.all[position].in_last_return, self.family(position).len())
    }

    /// A candidate and all inside it.
    pub fn family(&self, position: usize) -> Vec<usize> {
        let inner = self.all[position].children.iter().flat_map(|&child| self.family(child));
        [position].into_iter().chain(inner).collect()
    }
}
