//! Changes that add a statement.

use faultline_frontend::typed::{
    Expr, ExprKind, IntType, Place, PlaceKind, Stmt, StmtKind, Type, VarId,
};
use faultline_runner::{Side, Space};

use super::draft::statement;
use super::formats::quoted;
use super::substitute::assign;
use super::{Blank, Draft, PLACEHOLDER, Proposals, Stage, Workbench, blank, unknown};
use crate::syntax::builder;
use crate::syntax::printer::Precedence;
use crate::testing::sites::{Position, Site, as_loop};

const STATEMENT: &str = "a new statement";

/// A new statement: what it is, its text, and the patch that makes its string literal.
#[derive(Clone)]
struct New {
    kind: StmtKind,
    text: String,
    literal: Option<Draft>,
}

impl New {
    fn of(bench: &Workbench, expr: Expr) -> New {
        New {
            text: format!("{};", bench.printer().text(&expr)),
            kind: StmtKind::Expression(expr),
            literal: None,
        }
    }

    fn guarded(self) -> New {
        let kind = StmtKind::If(unknown(&Type::INT), Box::new(statement(self.kind)), None);
        New { kind, text: format!("if ({PLACEHOLDER}) {}", self.text), ..self }
    }

    fn then(self, (kind, text, _): (StmtKind, &str, u32)) -> New {
        let kind = StmtKind::Block(vec![statement(self.kind), statement(kind)]);
        New { kind, text: format!("{{ {} {text} }}", self.text), ..self }
    }
}

pub(super) fn propose(out: &mut Proposals, site: &Site, stage: Stage) {
    let Some(own) = site.statement().filter(|_| site.position != Position::Head) else { return };
    let leaves = matches!(
        own.kind,
        StmtKind::Break | StmtKind::Continue | StmtKind::Return(_) | StmtKind::Goto(_)
    );
    let is_last =
        site.next.is_none_or(|next| matches!(next.kind, StmtKind::Case(_) | StmtKind::Label(_)));
    // Among the declarations that open a block, one place is as good as the next.
    let is_first = !matches!(own.kind, StmtKind::Declare(_, None));
    for (side, is_open) in [(Side::Before, is_first), (Side::After, is_last && !leaves)] {
        if is_open {
            at_gap(out, site, side, stage);
        }
    }
}

fn at_gap(out: &mut Proposals, site: &Site, side: Side, stage: Stage) {
    let bench = out.bench;
    // Of places that are as good, people choose the start or the end of a block, or before a loop.
    let is_usual = side == Side::After
        || site.previous.is_none()
        || site.statement().and_then(as_loop).is_some();
    let mut add = |new: New, cost: u32, blank: Option<Blank>| {
        let cost = cost + u32::from(!is_usual);
        let draft = bench.insert(site, side, &statement(new.kind), &new.text);
        let draft = draft.and_then(|draft| Draft::all([draft].into_iter().chain(new.literal)));
        out.add_with(cost, STATEMENT, draft, blank);
    };
    let condition = |space| blank(space, &Type::INT, Precedence::Comma);
    let value = |space, ty: &Type| blank(space, ty, Precedence::Assignment);
    let jumps = jumps(bench, site);
    let jump = |(kind, text, _): &(StmtKind, &str, u32)| New {
        kind: kind.clone(),
        text: (*text).into(),
        literal: None,
    };
    let assigned = |place: &Place, value: &Expr| assign(place, value).map(|it| New::of(bench, it));
    let stepped = |place: &Place, up| {
        New::of(
            bench,
            builder::new(
                ExprKind::Step { place: place.clone(), up, prefix: false },
                place.ty.clone(),
            ),
        )
    };
    match stage {
        Stage::Edits => {
            jumps.iter().filter(|_| side == Side::After).for_each(|it| add(jump(it), it.2, None));
            missing_output(bench)
                .into_iter()
                .filter_map(|text| print(bench, &text, None))
                .for_each(|it| add(it, 22, None));
        }
        Stage::Additions => {
            for (place, cost) in bench.targets(site).into_iter().take(10) {
                if let Some(new) = assigned(&place, &unknown(&place.ty)) {
                    // A variable is reset before it is used, and not after.
                    let is_late = side == Side::After && site.position == Position::Listed;
                    add(new, 23 + cost + u32::from(is_late), value(Space::Operands, &place.ty));
                }
                add(stepped(&place, true), 28 + cost, None);
                add(stepped(&place, false), 30 + cost, None);
            }
            copies(bench, site).into_iter().for_each(|(new, cost)| add(new, 26 + cost, None));
            jumps
                .iter()
                .for_each(|it| add(jump(it).guarded(), 11 + it.2, condition(Space::Comparisons)));
            if !missing_output(bench).is_empty() {
                let long = Type::Int(IntType { bits: 64, signed: true });
                for (format, ty) in [("%d\n", Type::INT), ("%lld\n", long)] {
                    if let Some(new) = print(bench, format, Some(unknown(&ty))) {
                        add(new.clone(), 24, value(Space::Operands, &ty));
                        add(new, 30, value(Space::Arithmetic, &ty));
                    }
                }
            }
        }
        Stage::Synthesis => {
            for (at, (place, cost)) in bench.targets(site).into_iter().take(6).enumerate() {
                if let Some(new) = assigned(&place, &unknown(&place.ty)) {
                    add(new, 34 + cost, value(Space::Arithmetic, &place.ty));
                }
                let constants =
                    [0, 1].into_iter().filter_map(|it| assigned(&place, &builder::constant(it)));
                for new in
                    constants.chain([true, false].map(|up| stepped(&place, up))).filter(|_| at < 4)
                {
                    add(new.guarded(), 38 + cost, condition(Space::Comparisons));
                }
            }
            // A case in which nothing is printed.
            if side == Side::Before && !missing_output(bench).is_empty() {
                let values = bench.targets(site).into_iter().filter(|it| it.0.ty == Type::INT);
                for (place, cost) in values.take(3) {
                    if let Some(new) = print(bench, "%d\n", Some(builder::read(place))) {
                        add(new.guarded(), 38 + cost, condition(Space::Comparisons));
                    }
                }
            }
            // A case that the program has an answer for, but does not tell from the others.
            let Some(exit) = jumps.last().filter(|_| site.parent.is_none() && side == Side::Before)
            else {
                return;
            };
            let answers = copies(bench, site).into_iter().map(|it| it.0);
            let answers = answers
                .filter(|it| matches!(&it.kind, StmtKind::Expression(expr) if bench.prints(expr)));
            for new in
                answers.chain(common_answer(bench).and_then(|text| print(bench, &text, None)))
            {
                add(new.then(exit.clone()).guarded(), 36, condition(Space::Comparisons));
            }
        }
    }
}

/// The jumps that can stand at a site, each with its text and cost. The last is a `return`, if any is.
pub(super) fn jumps(bench: &Workbench, site: &Site) -> Vec<(StmtKind, &'static str, u32)> {
    let region = bench.code.region(site.region);
    let function = &bench.program[region.function];
    let mut all = Vec::new();
    all.extend(region.exit.map(|_| (StmtKind::Break, "break;", 17)));
    all.extend(region.next.map(|_| (StmtKind::Continue, "continue;", 20)));
    let result = |value| builder::converted(&builder::constant(value), &function.result).map(Some);
    if function.name != crate::testing::ENTRY {
        all.extend(result(1).map(|it| (StmtKind::Return(it), "return 1;", 24)));
    }
    all.extend(result(0).map(|it| (StmtKind::Return(it), "return 0;", 18)));
    all.extend((function.result == Type::Void).then_some((StmtKind::Return(None), "return;", 18)));
    all
}

/// The simple statements nearby that could stand at a site too.
fn copies(bench: &Workbench, site: &Site) -> Vec<(New, u32)> {
    let (scope, mut all) = (bench.scope(site), Vec::<(New, u32)>::new());
    let mut others: Vec<&Site> =
        bench.sites.iter().filter(|it| it.position != Position::Head).collect();
    others.sort_by_key(|it| it.span.start.abs_diff(site.span.start));
    for other in others {
        let Some(Stmt { kind: kind @ StmtKind::Expression(expr), span }) = other.statement() else {
            continue;
        };
        let text = bench.text(*span);
        if all.len() < 16 && bench.is_within(expr, &scope) && all.iter().all(|it| it.0.text != text)
        {
            all.push((
                New { kind: kind.clone(), text: text.into(), literal: None },
                bench.remoteness(site, *span),
            ));
        }
    }
    all
}

/// A call of `printf`, with at most one value.
fn print(bench: &Workbench, format: &str, argument: Option<Expr>) -> Option<New> {
    let (id, callee) = (VarId(bench.program.variables.len() as u32), bench.function("printf")?);
    let ty = Type::Array(
        Box::new(Type::Int(IntType { bits: 8, signed: true })),
        Some(format.len() as u64 + 1),
    );
    let arguments = [builder::read(builder::place(PlaceKind::Variable(id), ty))]
        .into_iter()
        .chain(argument.clone());
    let rest = argument.map_or(String::new(), |it| format!(", {}", bench.printer().text(&it)));
    Some(New {
        kind: StmtKind::Expression(builder::new(
            ExprKind::Call(callee, arguments.collect()),
            Type::INT,
        )),
        text: format!("printf({}{rest});", quoted(format)),
        literal: Some(bench.literal(id, format)),
    })
}

/// What a new `printf` may have to print, if the first failing test prints too little.
fn missing_output(bench: &Workbench) -> Vec<String> {
    let Some((test, run)) = bench.failures.first() else { return Vec::new() };
    let (actual, expected) =
        (String::from_utf8_lossy(&run.output), String::from_utf8_lossy(&test.expected));
    let count = |text: &str| (text.split_whitespace().count(), text.trim_end().lines().count());
    if count(&actual).0 >= count(&expected).0 && count(&actual).1 >= count(&expected).1 {
        return Vec::new();
    }
    let lacking = expected
        .lines()
        .filter(|line| !actual.contains(line) && line.len() < 80 && !line.contains('%'));
    ["\n".into(), " ".into()]
        .into_iter()
        .chain(lacking.take(2).map(|line| format!("{line}\n")))
        .collect()
}

/// What all failing tests expect. It takes several, or a repair would only recognize one test.
fn common_answer(bench: &Workbench) -> Option<String> {
    let [(first, _), others @ ..] = &bench.failures[..] else { return None };
    let is_common = !others.is_empty() && others.iter().all(|it| it.0.expected == first.expected);
    String::from_utf8(first.expected.clone())
        .ok()
        .filter(|it| is_common && it.len() < 40 && !it.contains('%'))
}
