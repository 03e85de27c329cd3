//! The steps that changes are made of. Each gives the edit of the text, and the patch of the core
//! program that has the same effect.

use faultline_frontend::typed::{BinaryOp, Expr, ExprKind, Stmt, StmtKind, Type, VarId};
use faultline_frontend::{Edit, Span};
use faultline_ir as ir;
use faultline_runner::{Patch, Side};

use super::Workbench;
use super::substitute::{Swap, substitute, substitute_initializer, substitute_value};
use crate::lower::Fragment;
use crate::syntax::builder;
use crate::syntax::printer::Printer;
use crate::testing::sites::{Node, Position, Site};
use crate::walk;

#[derive(Clone, Default)]
pub(in crate::testing) struct Draft {
    pub edits: Vec<Edit>,
    /// Nothing if the edited text has to be read again, as for a declaration.
    pub patch: Option<Patch>,
}

impl Draft {
    pub fn of_text(edits: Vec<Edit>) -> Draft {
        Draft { edits, patch: None }
    }

    /// Nothing if the two change the same text.
    pub fn and(mut self, other: Draft) -> Option<Draft> {
        let clashes = |new: &Edit| self.edits.iter().any(|old| old.span.overlaps(new.span));
        if other.edits.iter().any(clashes) {
            return None;
        }
        self.edits.extend(other.edits);
        self.patch = self.patch.zip(other.patch).map(|(mut ours, theirs)| {
            ours.splices.extend(theirs.splices);
            ours.variables.extend(theirs.variables);
            ours
        });
        Some(self)
    }

    pub fn all(drafts: impl IntoIterator<Item = Draft>) -> Option<Draft> {
        let mut drafts = drafts.into_iter();
        let first = drafts.next()?;
        drafts.try_fold(first, Draft::and)
    }

    pub fn with_edit(mut self, span: Span, text: impl Into<String>) -> Draft {
        self.edits.push(Edit { span, text: text.into() });
        self
    }
}

pub(super) fn statement(kind: StmtKind) -> Stmt {
    Stmt { kind, span: Span::default() }
}

impl<'p> Workbench<'p> {
    pub(super) fn text(&self, span: Span) -> &'p str {
        self.program.sources.text(span)
    }

    pub(super) fn printer(&self) -> Printer<'p> {
        Printer { program: self.program, constant: None }
    }

    /// With no edit yet.
    pub(super) fn splice(&self, site: &Site, side: Side, fragment: Option<Fragment>) -> Draft {
        let splices = vec![self.code.splice(site.region, side, fragment)];
        Draft { edits: Vec::new(), patch: Some(Patch { splices, variables: Vec::new() }) }
    }

    pub(super) fn instead(&self, site: &Site, new: StmtKind) -> Draft {
        self.splice(site, Side::Instead, Some(Fragment::Statement(&statement(new))))
    }

    /// The site with some of its expressions swapped, and no edit yet.
    pub(super) fn swapped(&self, site: &Site, swap: Swap) -> Option<Draft> {
        let any = |expr| substitute(self.program, expr, swap);
        let same = |expr| substitute_value(self.program, expr, swap);
        let instead = |fragment| self.splice(site, Side::Instead, Some(fragment));
        Some(match site.fragment {
            Fragment::Condition(expr) => {
                let new = any(expr).filter(builder::is_scalar)?;
                self.splice(site, Side::Instead, Some(Fragment::Condition(&new)))
            }
            Fragment::Step(expr) => instead(Fragment::Step(&any(expr)?)),
            Fragment::Statement(old) => self.instead(
                site,
                match &old.kind {
                    StmtKind::Expression(expr) => StmtKind::Expression(any(expr)?),
                    StmtKind::Return(Some(value)) => StmtKind::Return(Some(same(value)?)),
                    StmtKind::Switch(value, body) => StmtKind::Switch(same(value)?, body.clone()),
                    StmtKind::Declare(variable, Some(value)) => StmtKind::Declare(
                        *variable,
                        Some(substitute_initializer(self.program, value, swap)?),
                    ),
                    _ => return None,
                },
            ),
        })
    }

    pub(super) fn replace(&self, site: &Site, node: &Node, new: &Expr) -> Option<Draft> {
        self.replace_all(site, &[(*node, new.clone())])
    }

    /// No node lies inside another.
    pub(super) fn replace_all(&self, site: &Site, pairs: &[(Node, Expr)]) -> Option<Draft> {
        let swap = |expr: &Expr| {
            let pair = pairs.iter().find(|(node, _)| node.expr.origin == expr.origin)?;
            Some(pair.1.clone())
        };
        let mut draft = self.swapped(site, &swap)?;
        for (node, new) in pairs {
            let (printer, span) = (self.printer(), node.expr.origin.span);
            let text = other_operator(node.expr, new)
                .and_then(|op| printer.with_operator(node.expr, op, node.context))
                .unwrap_or_else(|| printer.replacement(new, span, node.context));
            draft = draft
                .and(Draft { edits: vec![Edit { span, text }], patch: Some(Patch::default()) })?;
        }
        Some(draft)
    }

    /// An insertion is an edit of the line that it comes before, or else of the one that it follows.
    pub(super) fn insert(&self, site: &Site, side: Side, new: &Stmt, text: &str) -> Option<Draft> {
        let whole = site.statement()?.span;
        let (old, gap) = (self.text(whole), self.gap(whole));
        let draft = self.splice(site, side, Some(Fragment::Statement(new)));
        Some(match (site.position, side) {
            (Position::Head, _) => return None,
            (Position::Body, Side::Before) => draft.with_edit(whole, format!("{{ {text} {old} }}")),
            (Position::Body, _) => draft.with_edit(whole, format!("{{ {old} {text} }}")),
            (Position::Listed, Side::Before) => {
                draft.with_edit(site.span, format!("{text}{gap}{}", self.text(site.span)))
            }
            (Position::Listed, _) => {
                let last = old.lines().next_back()?.trim_start();
                let span = Span { start: whole.end - last.len() as u32, ..whole };
                draft.with_edit(span, format!("{last}{gap}{text}"))
            }
        })
    }

    /// A statement that has its lines to itself takes them along.
    pub(super) fn delete(&self, site: &Site) -> Option<Draft> {
        let (span, draft) = (site.statement()?.span, self.splice(site, Side::Instead, None));
        let after = &self.program.sources.file(span.file).text()[span.end as usize..];
        let rest = after.split_inclusive('\n').next().filter(|it| it.trim().is_empty());
        Some(match (site.position, self.indentation(span).zip(rest)) {
            (Position::Head, _) => return None,
            (Position::Body, _) => draft.with_edit(span, "{}"),
            (Position::Listed, None) => draft.with_edit(span, ""),
            (Position::Listed, Some((before, rest))) => {
                let (start, end) = (span.start - before.len() as u32, span.end + rest.len() as u32);
                draft.with_edit(Span { start, end, ..span }, "")
            }
        })
    }

    /// Gives a string literal other contents, or makes a new one. It has no edit yet.
    pub(super) fn literal(&self, id: VarId, contents: &str) -> Draft {
        let character = Type::Int(ir::IntType { bits: 8, signed: true });
        let byte =
            |it: u8| ir::Expr::new(ir::ExprKind::Integer((it as i8).into()), character.clone());
        let bytes = (0..).zip(contents.bytes().map(byte)).collect();
        let ty = Type::Array(Box::new(character.clone()), Some(contents.len() as u64 + 1));
        let variable = ir::Variable {
            name: String::new(),
            origin: ir::Origin::NONE,
            initializer: Some(ir::Expr::new(ir::ExprKind::Aggregate(bytes), ty.clone())),
            ty,
            storage: ir::Storage::Literal,
            constant: true,
            points_to_constant: false,
            unprovable: false,
            length_hole: None,
            private: false,
        };
        let patch = Patch { splices: Vec::new(), variables: vec![(id, variable)] };
        Draft { edits: Vec::new(), patch: Some(patch) }
    }

    /// What stands before a span on its line, if that is only white space.
    fn indentation(&self, span: Span) -> Option<&'p str> {
        let before = &self.program.sources.file(span.file).text()[..span.start as usize];
        before.rsplit('\n').next().filter(|it| it.trim().is_empty())
    }

    /// What sets a statement apart from a new one beside it.
    fn gap(&self, span: Span) -> String {
        let has_crlf = self.program.sources.file(span.file).text().contains("\r\n");
        let line_end = if has_crlf { "\r\n" } else { "\n" };
        self.indentation(span).map_or(" ".into(), |before| format!("{line_end}{before}"))
    }
}

/// The operator of `new`, if that is all that sets it apart from `old`.
fn other_operator(old: &Expr, new: &Expr) -> Option<BinaryOp> {
    let (ExprKind::Binary(_, a, b), ExprKind::Binary(op, c, d)) = (&old.kind, &new.kind) else {
        return None;
    };
    let same = |a, b| walk::bare(a).origin == walk::bare(b).origin;
    (same(a, c) && same(b, d)).then_some(*op)
}
