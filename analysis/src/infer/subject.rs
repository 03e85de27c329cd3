//! What inference reads off a function's text: its loops, and what they can see and change.

use faultline_frontend::typed::{
    FunctionId, Initializer, Label, Loop, Program, Stmt, StmtKind, Storage, Term, TermKind, Type,
    VarId,
};

use crate::acsl::{build, print, reader, rewrite};
use crate::effects::Writes;
use crate::session::Analysis;
use crate::walk;

pub(crate) struct Subject<'a> {
    pub analysis: &'a Analysis<'a>,
    pub program: &'a Program,
    pub id: FunctionId,
    pub body: &'a Stmt,
    /// Of the whole body. Each local counts as written.
    pub writes: Writes,
    /// The loops that an annotation can be put ahead of, in source order.
    pub sites: Vec<Site<'a>>,
}

pub(crate) struct Site<'a> {
    pub statement: &'a Stmt,
    pub repeat: &'a Loop,
    /// The parameters and locals in scope, innermost last.
    scope: Vec<VarId>,
    pub writes: Writes,
    /// The positions of the loops around it.
    pub outer: Vec<usize>,
    pub guard: Option<Term>,
}

impl<'a> Subject<'a> {
    pub fn new(analysis: &'a Analysis<'a>, id: FunctionId) -> Option<Subject<'a>> {
        let (program, body) = (analysis.program, walk::body(analysis.program, id)?);
        let writes = analysis.effects.of_statement(body);
        let mut subject = Subject { analysis, program, id, body, writes, sites: Vec::new() };
        subject.find_sites(body, &mut program[id].parameters.clone(), &[]);
        Some(subject)
    }

    fn find_sites(&mut self, statement: &'a Stmt, scope: &mut Vec<VarId>, outer: &[usize]) {
        let (open, mut outer) = (scope.len(), outer.to_vec());
        let text = self.program.sources.text(statement.span);
        match &statement.kind {
            StmtKind::Declare(variable, _) => return scope.push(*variable),
            // No annotation can stand in a macro's expansion, and ghost code has its own comments.
            StmtKind::Loop(repeat)
                if ["for", "while", "do"].iter().any(|it| text.starts_with(it)) =>
            {
                let mut writes = self.analysis.effects.of_statement(statement);
                writes
                    .variables
                    .retain(|it| !walk::is_local(self.program, *it) || scope.contains(it));
                let guard =
                    repeat.guard.as_ref().and_then(|it| reader::condition(self.program, it));
                let (scope, around) = (scope.clone(), outer.clone());
                outer.push(self.sites.len());
                self.sites.push(Site { statement, repeat, scope, writes, outer: around, guard });
            }
            StmtKind::Ghost(inner) => {
                return scope.extend(inner.iter().filter_map(|it| match it.kind {
                    StmtKind::Declare(variable, _) => Some(variable),
                    _ => None,
                }));
            }
            _ => {}
        }
        for inner in walk::substatements(statement) {
            self.find_sites(inner, scope, &outer);
        }
        scope.truncate(open);
    }

    /// Whether a variable has one value all through a call.
    pub fn is_stable(&self, id: VarId) -> bool {
        let about = &self.program[id];
        about.storage != Storage::Local
            && (matches!(about.ty, Type::Array(..)) || !self.writes.variables.contains(&id))
    }

    pub fn replace(&self, term: &Term, old: &Term, new: &Term) -> Term {
        rewrite::replace(term, old, new, &|it| self.is_stable(it))
    }

    /// A term of the contract as it is written inside the body, where a parameter may have changed.
    pub fn inside(&self, term: &Term) -> Term {
        let term = rewrite::without_lets(term, &|it| self.is_stable(it));
        let term = rewrite::relabel(&term, &|label| match label {
            Label::Old => Label::Pre,
            Label::Post => Label::Here,
            other => other,
        });
        rewrite::map_in_state(&term, &mut |part, state| match part.kind {
            TermKind::Variable(id) if state != Label::Pre && self.is_changed_parameter(id) => {
                Some(rewrite::at(part, Label::Pre))
            }
            _ => None,
        })
    }

    /// The same for a term that is read on entry.
    pub fn on_entry(&self, term: &Term) -> Term {
        let is_written = |it: &Term| match it.kind {
            TermKind::Variable(id) if self.program[id].storage == Storage::Parameter => false,
            _ => writes_object(&self.writes, it),
        };
        match rewrite::any(term, &is_written) {
            true => rewrite::at(&rewrite::without_lets(term, &|_| true), Label::Pre),
            false => self.inside(term),
        }
    }

    fn is_changed_parameter(&self, id: VarId) -> bool {
        self.program[id].storage == Storage::Parameter && self.writes.variables.contains(&id)
    }

    /// Whether a term can be written at the head of a loop, and means there what it says.
    pub fn can_state(&self, site: &Site<'_>, term: &Term) -> bool {
        let mut is_sound = print::is_printable(term) && !rewrite::has_result(term);
        rewrite::map_in_state(term, &mut |part, state| {
            if let TermKind::Variable(id) = part.kind {
                let is_unborn = state == Label::Pre && self.program[id].storage == Storage::Local;
                is_sound &= !is_unborn && self.is_visible(site, id);
            }
            if let TermKind::Apply(id, _, arguments) = &part.kind {
                // ACSL does not narrow an `integer` to a C type by itself.
                let mut pairs = self.program[*id].parameters.iter().zip(arguments);
                is_sound &= !pairs.any(|(own, it)| {
                    matches!((&own.ty, &it.kind), (Type::Int(_), TermKind::Binary(..)))
                });
            }
            is_sound &= state != Label::LoopCurrent;
            None
        });
        is_sound
    }

    fn is_visible(&self, site: &Site<'_>, id: VarId) -> bool {
        let (about, at) = (&self.program[id], site.statement.span);
        match site.scope.iter().rfind(|&&other| self.program[other].name == about.name) {
            Some(&innermost) => innermost == id,
            None => {
                about.storage == Storage::Global
                    && (about.span.file != at.file || about.span.start < at.start || {
                        let earlier =
                            &self.program.sources.file(at.file).text()[..at.start as usize];
                        earlier.contains("extern") && earlier.contains(&about.name)
                    })
            }
        }
    }

    /// Each assignment, step and initialization in a statement, as an object and its new value.
    pub fn stores(&self, within: &Stmt) -> Vec<(Term, Option<Term>)> {
        let mut found = Vec::new();
        for statement in walk::statements(within) {
            if let StmtKind::Declare(variable, Some(Initializer::Value(first))) = &statement.kind {
                let first = reader::value(self.program, first).map(build::number);
                found.push((build::variable(self.program, *variable), first));
            }
            let own = walk::own_expressions(statement).into_iter().flat_map(walk::subexpressions);
            found.extend(own.filter_map(|expr| reader::store(self.program, expr)));
        }
        found
    }

    /// A term of a loop's body, with each local of that body replaced by its only value.
    pub fn at_head(&self, site: &Site<'_>, term: &Term) -> Term {
        let stores = self.stores(&site.repeat.body);
        let mut term = term.clone();
        for (object, value) in stores.iter().rev() {
            let is_only = || stores.iter().filter(|it| rewrite::same(&it.0, object)).count() == 1;
            if let (TermKind::Variable(_), Some(value)) = (&object.kind, value)
                && !self.can_state(site, object)
                && is_only()
            {
                term = self.replace(&term, object, value);
            }
        }
        term
    }

    /// The conditions of the branches and loops in a statement.
    pub fn conditions(&self, within: &Stmt) -> Vec<Term> {
        let tests = walk::statements(within).into_iter().filter_map(|it| match &it.kind {
            StmtKind::If(condition, ..) => Some(condition),
            StmtKind::Loop(repeat) => repeat.guard.as_ref(),
            _ => None,
        });
        // A comparison counts also where it is used as a value, or beside a call.
        let comparisons = walk::expressions(within).into_iter().filter(|it| {
            matches!(it.kind, faultline_frontend::typed::ExprKind::Binary(op, ..) if op.is_comparison())
        });
        let all = tests.chain(comparisons).filter_map(|it| reader::condition(self.program, it));
        rewrite::distinct(
            all.flat_map(|it| reader::atoms(&it).into_iter().cloned().collect::<Vec<_>>()),
        )
    }
}

impl Site<'_> {
    /// Whether the value of a term may change from one iteration to the next.
    pub fn changes(&self, term: &Term) -> bool {
        match &term.kind {
            TermKind::At(_, Label::Pre | Label::LoopEntry | Label::Init) => {
                rewrite::any(term, &|it| matches!(it.kind, TermKind::At(_, Label::Here)))
            }
            TermKind::Decay(place) | TermKind::AddressOf(place) => self.moves(place),
            TermKind::Primitive(..) => true,
            _ => {
                writes_object(&self.writes, term)
                    || self.is_in_frame(term)
                    || walk::term_operands(term).into_iter().any(|it| self.changes(it))
            }
        }
    }

    /// Whether a term may name another object in the next iteration.
    pub fn moves(&self, place: &Term) -> bool {
        match &place.kind {
            TermKind::Deref(pointer) => self.changes(pointer),
            TermKind::Field(whole, _) => self.moves(whole),
            TermKind::Element(array, index) => self.moves(array) || self.changes(index),
            _ => false,
        }
    }

    /// What the user's `loop assigns` lists is forgotten, even if nothing writes it.
    fn is_in_frame(&self, term: &Term) -> bool {
        let mut listed = self.repeat.spec.assigns.iter().flat_map(|it| &it.locations);
        listed.any(|it| rewrite::same(it, term))
    }
}

/// Whether the writes may reach what a term itself reads, apart from its operands.
pub(crate) fn writes_object(writes: &Writes, term: &Term) -> bool {
    let writes_memory = writes.everything || !writes.memory.is_empty();
    match &term.kind {
        TermKind::Variable(id) => writes.variables.contains(id),
        TermKind::Deref(_) => writes_memory,
        TermKind::Apply(_, labels, arguments) => {
            writes_memory
                && labels.contains(&Label::Here)
                && arguments.iter().any(build::is_pointer)
        }
        _ => false,
    }
}
