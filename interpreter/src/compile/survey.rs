//! What has to be known of a whole body before its statements are compiled.

use std::collections::{BTreeMap, BTreeSet};

use faultline_ir::visit::read::{self, Visitor};
use faultline_ir::*;

/// What some statements or expressions name.
#[derive(Default)]
pub(super) struct Mentions {
    pub used: Vec<Temp>,
    pub defined: Vec<Temp>,
    pub objects: Vec<Object>,
    pub addressed: Vec<Object>,
    pub uses_pre: bool,
    pub has_frame: bool,
    pub has_load: bool,
    /// An oracle is consulted, which may read any variable.
    pub has_unknown: bool,
    /// There is a construct that only the evaluator of formulas knows.
    pub has_formula: bool,
}

impl Mentions {
    pub fn of_expr(expr: &Expr) -> Mentions {
        let mut mentions = Mentions::default();
        mentions.expr(expr);
        mentions
    }

    /// Leaves out what a run does not look at, and the variable that a store sets as a whole.
    pub fn of(statement: &Statement) -> Mentions {
        let mut mentions = Mentions::default();
        match &statement.kind {
            StatementKind::Loop(_)
            | StatementKind::EndCandidate(_)
            | StatementKind::Probe(_)
            | StatementKind::Allocate(_)
            | StatementKind::Free(_)
            | StatementKind::Assert(Check::Safe | Check::Returning, _) => {}
            StatementKind::Call(call) if call.inlined.is_some() => {}
            StatementKind::Store(Place { kind: PlaceKind::Variable(_), .. }, value) => {
                mentions.expr(value);
            }
            kind => {
                mentions.has_frame =
                    matches!(kind, StatementKind::Frame(..) | StatementKind::Havoc(_));
                read::statement(&mut mentions, statement);
            }
        }
        mentions
    }
}

impl Visitor for Mentions {
    fn expr(&mut self, node: &Expr) {
        use ExprKind::*;
        self.has_formula |= node.ty == Type::Integer;
        match &node.kind {
            Address(Place { kind: PlaceKind::Variable(object), .. }) => {
                self.addressed.push(*object)
            }
            Load(_) => self.has_load = true,
            Unknown => self.has_unknown = true,
            Binary(_, left, _) => {
                self.has_formula |= matches!(left.ty, Type::Struct(_) | Type::Array(..));
            }
            Integer(_) | Float(_) | Boolean(_) | Null | Temp(_) | Address(_) | Function(_)
            | Unary(..) | Conditional(..) | Convert(_) | Aggregate(_) | Selected(_)
            | FixedHole(..) => {}
            kind => {
                self.has_formula = true;
                self.has_frame |= matches!(kind, Subset(..));
            }
        }
        read::expr(self, node);
    }

    fn state(&mut self, node: &State) {
        match node {
            State::Pre => self.uses_pre = true,
            State::Saved(temp) => self.used.push(*temp),
            _ => {}
        }
    }

    fn used(&mut self, temp: &Temp) {
        self.used.push(*temp);
    }

    fn defined(&mut self, temp: &Temp) {
        self.defined.push(*temp);
    }

    fn object(&mut self, object: &Object) {
        self.objects.push(*object);
    }
}

pub(super) struct Survey<'a> {
    pub body: &'a Body,
    /// For each statement.
    pub mentions: Vec<Mentions>,
    /// For each statement that jumps, the position of its target.
    pub targets: Vec<Option<usize>>,
    /// How often each temporary is read.
    pub uses: Vec<u32>,
}

impl Survey<'_> {
    pub fn new(body: &Body) -> Survey<'_> {
        let mut labels = vec![None; body.labels as usize];
        for (at, statement) in body.statements.iter().enumerate() {
            if let StatementKind::Label(label) = statement.kind {
                labels[label.0 as usize] = Some(at);
            }
        }
        let mut loops = Vec::new();
        let targets = body.statements.iter().enumerate().map(|(at, it)| match it.kind {
            StatementKind::Goto(target) | StatementKind::Branch { target, .. } => {
                labels[target.0 as usize]
            }
            StatementKind::Loop(_) => {
                loops.push(at);
                None
            }
            StatementKind::Repeat => loops.pop(),
            _ => None,
        });
        let targets = targets.collect();
        let mentions: Vec<Mentions> = body.statements.iter().map(Mentions::of).collect();
        let mut uses = vec![0; body.temps.len()];
        mentions.iter().flat_map(|it| &it.used).for_each(|temp| uses[temp.0 as usize] += 1);
        Survey { body, mentions, targets, uses }
    }

    /// The locals that some path reads between their allocation and their first store.
    pub fn maybe_read_unset(&self) -> BTreeSet<Object> {
        let mut found = BTreeSet::new();
        let mut arriving: BTreeMap<usize, BTreeSet<Object>> = BTreeMap::new();
        let mut is_stable = false;
        while !std::mem::replace(&mut is_stable, true) {
            let mut unset = BTreeSet::new();
            for (at, statement) in self.body.statements.iter().enumerate() {
                unset.extend(arriving.get(&at).into_iter().flatten());
                found.extend(self.mentions[at].objects.iter().filter(|it| unset.remove(*it)));
                if self.mentions[at].has_unknown {
                    found.append(&mut unset);
                }
                if let Some(target) = self.targets[at] {
                    let there = arriving.entry(target).or_default();
                    is_stable &= target > at || unset.is_subset(there);
                    there.extend(&unset);
                }
                match &statement.kind {
                    StatementKind::Allocate(object) if !found.contains(object) => {
                        unset.insert(*object);
                    }
                    StatementKind::Free(object)
                    | StatementKind::Store(Place { kind: PlaceKind::Variable(object), .. }, _) => {
                        unset.remove(object);
                    }
                    StatementKind::Goto(_)
                    | StatementKind::Repeat
                    | StatementKind::Return(_)
                    | StatementKind::Stop => unset.clear(),
                    _ => {}
                }
            }
        }
        found
    }

    /// For each temporary, whether it belongs to formulas. Such a one may be undecided.
    pub fn ghosts(&self) -> Vec<bool> {
        let is_ghostly = |ty: &Type| matches!(ty, Type::Integer | Type::Void);
        let mut ghosts: Vec<bool> = self.body.temps.iter().map(is_ghostly).collect();
        for statement in &self.body.statements {
            if let StatementKind::Define(temp, _) = statement.kind {
                ghosts[temp.0 as usize] = true;
            }
        }
        ghosts
    }

    /// For each temporary, the first and last statement at which it may hold a value that is needed.
    pub fn lifetimes(&self) -> Vec<Option<(usize, usize)>> {
        let mut spans: Vec<Option<(usize, usize)>> = vec![None; self.body.temps.len()];
        for (at, mentions) in self.mentions.iter().enumerate() {
            for temp in &mentions.used {
                let span = spans[temp.0 as usize].get_or_insert((0, self.mentions.len()));
                span.1 = span.1.max(at);
            }
            for temp in &mentions.defined {
                let span = spans[temp.0 as usize].get_or_insert((at, at));
                span.1 = span.1.max(at);
            }
        }
        // A value outlives its last mention where a later jump leads back into its span, and
        // precedes its first where a jump from its span leads back before it.
        let mut reach: Vec<(usize, usize)> = (0..=self.mentions.len()).map(|at| (at, at)).collect();
        for (at, target) in self.targets.iter().enumerate() {
            if let Some(target) = target.filter(|&target| target < at) {
                (reach[at].0, reach[target].1) = (target, at);
            }
        }
        let has_loop = reach.iter().any(|(first, last)| first < last);
        for (first, last) in spans.iter_mut().flatten().filter(|_| has_loop) {
            loop {
                let inside = &reach[*first..=*last];
                let wider =
                    inside.iter().fold((*first, *last), |a, b| (a.0.min(b.0), a.1.max(b.1)));
                if wider == (*first, *last) {
                    break;
                }
                (*first, *last) = wider;
            }
        }
        spans
    }
}
