//! Changes that delete or move a statement, or change how it steers control.

use faultline_frontend::Span;
use faultline_frontend::typed::{Expr, ExprKind, Loop, Stmt, StmtKind};
use faultline_runner::Side;

use super::insertions::jumps;
use super::{Draft, Proposals, Workbench};
use crate::testing::sites::{Position, Site, as_loop};
use crate::walk;

pub(super) fn propose(out: &mut Proposals, site: &Site) {
    let Some(statement) = site.statement().filter(|_| site.position != Position::Head) else {
        return;
    };
    let bench = out.bench;
    let is_empty = bench.text(statement.span) == ";";
    let cost = match &statement.kind {
        StmtKind::Declare(..) => return,
        StmtKind::Expression(expr) if bench.prints(expr) => 11,
        StmtKind::Expression(_) => 21,
        StmtKind::Break | StmtKind::Continue => 18,
        _ if only_prints(bench, statement) => 16,
        _ => 25 + walk::statements(statement).len().min(16) as u32 / 2,
    };
    out.add(cost, "a statement less", bench.delete(site).filter(|_| !is_empty));
    if is_empty
        || matches!(statement.kind, StmtKind::Break | StmtKind::Continue | StmtKind::Return(_))
    {
        for (kind, text, _) in
            jumps(bench, site).into_iter().filter(|it| it.1 != bench.text(statement.span))
        {
            out.add(
                20,
                "another jump",
                Some(bench.instead(site, kind).with_edit(statement.span, text)),
            );
        }
    }
    if let StmtKind::If(condition, then, otherwise) = &statement.kind {
        branches(out, site, condition, then, otherwise.as_deref());
    }
    if let StmtKind::Loop(repeat) = &statement.kind
        && let (Some(guard), Some(keyword)) = (&repeat.guard, keyword(bench, statement, "while"))
    {
        let once = StmtKind::If(guard.clone(), Box::new(repeat.body.clone()), None);
        out.add(24, "`if` for `while`", Some(bench.instead(site, once).with_edit(keyword, "if")));
        let head = Span { end: repeat.body.span.start, ..statement.span };
        let text = format!("do {} {};", bench.text(repeat.body.span), bench.text(head).trim_end());
        let at_least_once =
            StmtKind::Loop(Box::new(Loop { guard_last: true, ..(**repeat).clone() }));
        let draft = bench.instead(site, at_least_once).with_edit(statement.span, text);
        out.add(22, "`do` for `while`", Some(draft));
    }
    if !is_empty {
        out.add(6, "no stray `;`", without_semicolon(bench, site, statement));
        moves(out, site, statement);
    }
}

/// Whether it is output, or a loop or an `if` around nothing else.
pub(super) fn only_prints(bench: &Workbench, statement: &Stmt) -> bool {
    let inner = walk::statements(as_loop(statement).unwrap_or(statement));
    let simple: Vec<_> =
        inner.into_iter().filter(|it| walk::substatements(it).is_empty()).collect();
    simple.iter().all(|it| matches!(&it.kind, StmtKind::Expression(expr) if bench.prints(expr)))
}

fn keyword(bench: &Workbench, statement: &Stmt, word: &str) -> Option<Span> {
    let span = Span { end: statement.span.start + word.len() as u32, ..statement.span };
    (bench.text(span) == word).then_some(span)
}

fn branches(
    out: &mut Proposals,
    site: &Site,
    condition: &Expr,
    then: &Stmt,
    otherwise: Option<&Stmt>,
) {
    let (bench, Some(whole)) = (out.bench, site.statement()) else { return };
    let Some(word) = keyword(bench, whole, "if") else { return };
    let head = Span { end: then.span.start, ..whole.span };
    match otherwise {
        None => {
            let (guard, body) = (Some(condition.clone()), then.clone());
            let repeat =
                Loop { guard, guard_last: false, body, step: None, spec: Default::default() };
            let draft = bench.instead(site, StmtKind::Loop(Box::new(repeat)));
            out.add(19, "`while` for `if`", Some(draft.with_edit(word, "while")));
            out.add(
                23,
                "a guard less",
                Some(bench.instead(site, then.kind.clone()).with_edit(head, "")),
            );
        }
        Some(otherwise) => {
            let between = Span { start: then.span.end, end: otherwise.span.start, ..head };
            let Some(at) = bench.text(between).rfind("else") else { return };
            let start = between.start + at as u32;
            let alone = StmtKind::If(condition.clone(), Box::new(then.clone()), None);
            let apart =
                StmtKind::Block(vec![super::draft::statement(alone.clone()), otherwise.clone()]);
            if site.position == Position::Listed {
                let draft = bench.instead(site, apart).with_edit(Span { start, ..between }, "");
                out.add(18, "an `else` less", Some(draft));
            }
            let branch = Span { start, end: otherwise.span.end, ..head };
            out.add(27, "a branch less", Some(bench.instead(site, alone).with_edit(branch, "")));
        }
    }
    // The statement after an `if` becomes its last branch.
    let joined = site.next.and_then(|next| {
        let (follower, kind) = (bench.site_of(next)?, with_else(whole, next)?);
        let text = format!("else {}", bench.text(follower.span));
        let draft = bench.instead(site, kind).and(bench.splice(follower, Side::Instead, None))?;
        Some(draft.with_edit(follower.span, text))
    });
    let is_chain = site.next.is_some_and(|next| matches!(next.kind, StmtKind::If(..)));
    out.add(if is_chain { 15 } else { 19 }, "an `else`", joined);
}

fn with_else(chain: &Stmt, last: &Stmt) -> Option<StmtKind> {
    let StmtKind::If(condition, then, otherwise) = &chain.kind else { return None };
    let otherwise = match otherwise {
        _ if matches!(last.kind, StmtKind::Declare(..)) => return None,
        Some(rest) => super::draft::statement(with_else(rest, last)?),
        None => last.clone(),
    };
    Some(StmtKind::If(condition.clone(), then.clone(), Some(Box::new(otherwise))))
}

/// `for (...);` or `if (...);`, with the next statement as its body.
fn without_semicolon(bench: &Workbench, site: &Site, statement: &Stmt) -> Option<Draft> {
    let (next, mut new) = (site.next?, statement.clone());
    let inner = match &mut new.kind {
        StmtKind::Block(parts) => &mut parts.last_mut()?.kind,
        kind => kind,
    };
    let body = match inner {
        StmtKind::If(_, then, None) => &mut **then,
        StmtKind::Loop(repeat) if !repeat.guard_last => &mut repeat.body,
        _ => return None,
    };
    let semicolon = Some(body.span).filter(|&it| bench.text(it) == ";")?;
    *body = next.clone();
    let region = bench.code.region_of(crate::lower::Fragment::Statement(next))?;
    let taken = bench.splice(&Site { region, ..*site }, Side::Instead, None);
    Some(bench.instead(site, new.kind).and(taken)?.with_edit(semicolon, ""))
}

/// Past a neighbour, into the body of one, or out of the body that it is in.
fn moves(out: &mut Proposals, site: &Site, statement: &Stmt) {
    let bench = out.bench;
    let mut targets: Vec<(Option<&Stmt>, Side, u32)> = vec![(site.next, Side::After, 22)];
    let listed = bench.sites.iter().filter(|it| it.position == Position::Listed);
    let same_block =
        listed.filter(|it| it.parent.map(|it| it.span) == site.parent.map(|it| it.span));
    let nearby =
        same_block.filter(|it| bench.remoteness(site, it.span) <= 2 && it.span != site.span);
    targets.extend(nearby.take(8).map(|it| {
        (it.statement(), if it.span < site.span { Side::Before } else { Side::After }, 27)
    }));
    for (neighbour, is_earlier) in [(site.previous, true), (site.next, false)] {
        for body in
            neighbour.into_iter().flat_map(|it| walk::substatements(as_loop(it).unwrap_or(it)))
        {
            let inner = match &body.kind {
                StmtKind::Block(inner) if as_loop(body).is_none() => &inner[..],
                _ => std::slice::from_ref(body),
            };
            targets.push(if is_earlier {
                (inner.last(), Side::After, 20)
            } else {
                (inner.first(), Side::Before, 21)
            });
        }
    }
    targets.extend([
        (site.parent, Side::After, if site.next.is_none() { 20 } else { 27 }),
        (site.parent, Side::Before, 25),
    ]);

    let code = walk::expressions(statement);
    for (anchor, side, cost) in targets {
        let Some(anchor) = anchor.and_then(|it| bench.site_of(it)) else { continue };
        let scope = bench.scope(anchor);
        if code.iter().all(|it| bench.is_within(it, &scope)) && code.len() < 100 {
            let inserted = bench.insert(anchor, side, statement, bench.text(statement.span));
            out.add(
                cost,
                "a statement in another place",
                inserted.zip(bench.delete(site)).and_then(|(a, b)| b.and(a)),
            );
        }
    }
}

impl<'p> Workbench<'p> {
    fn site_of(&self, statement: &Stmt) -> Option<&Site<'p>> {
        self.sites
            .iter()
            .find(|site| site.statement().is_some_and(|it| std::ptr::eq(it, statement)))
    }

    pub(super) fn function(&self, name: &str) -> Option<faultline_ir::FunctionId> {
        walk::functions(self.program).find(|&id| self.program[id].name == name)
    }

    /// Whether it is a call that writes to standard output.
    pub fn prints(&self, expr: &Expr) -> bool {
        const NAMES: [&str; 7] = ["printf", "puts", "putchar", "fprintf", "fputs", "putc", "fputc"];
        matches!(walk::bare(expr).kind, ExprKind::Call(id, _) if NAMES.contains(&&*self.program[id].name))
    }
}
