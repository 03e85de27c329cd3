//! Wider types and larger arrays. Each takes a reading of the edited program, so they are proposed
//! only where the runs point to them.

use faultline_frontend::typed::{Expr, ExprKind, FloatType, IntType, Storage, Type, VarId};
use faultline_frontend::{Edit, Span};
use faultline_interpreter::{Error, ErrorKind};

use super::formats::{directive_for, directives, quoted, spliced};
use super::substitute::substitute;
use super::{Draft, Proposals, Workbench, numbers};
use crate::walk;

/// Of the declarations that are widened alone.
const MOST_DECLARATIONS: usize = 5;
/// No array grows beyond so many bytes.
const LARGEST: u64 = 256 << 20;

pub(super) fn propose(out: &mut Proposals) {
    let bench = out.bench;
    out.site = None;
    let has = |kind| bench.errors().any(|error| error.kind == kind);
    let texts = || bench.failures.iter().flat_map(|it| [&it.0.expected, &it.0.input]);
    if has(ErrorKind::Overflow)
        || texts().flat_map(|it| numbers(it)).any(|it| (1 << 31..1 << 63).contains(&it.abs()))
    {
        let cost = if has(ErrorKind::Overflow) { 10 } else { 14 };
        widen(
            out,
            &Type::INT,
            &Type::Int(IntType { bits: 64, signed: true }),
            ["int", "long long"],
            cost,
        );
    }
    widen(
        out,
        &Type::Float(FloatType::Single),
        &Type::Float(FloatType::Double),
        ["float", "double"],
        14,
    );
    widen(out, &Type::Int(IntType { bits: 16, signed: true }), &Type::INT, ["short", "int"], 14);
    if has(ErrorKind::Bounds) {
        enlarge(out);
    }
    other_rounding(out);
}

impl Workbench<'_> {
    /// Those of the failing tests.
    fn errors(&self) -> impl Iterator<Item = &Error> {
        self.failures.iter().flat_map(|it| &it.1.verdict.errors)
    }

    pub fn is_named_by_an_error(&self, id: VarId) -> bool {
        let name = &self.program[id].name;
        let quoted = ["`", "[", "."].map(|end| format!("`{name}{end}"));
        self.errors().any(|error| quoted.iter().any(|it| error.message.contains(it)))
    }

    /// A variable's name with the brackets after it.
    pub(super) fn declarator(&self, id: VarId) -> Span {
        let name = self.program[id].span;
        Span { end: self.lengths(id).last().map_or(name.end, |last| last.end + 1), ..name }
    }

    /// What stands in each pair of brackets after a variable's name.
    fn lengths(&self, id: VarId) -> Vec<Span> {
        let name = self.program[id].span;
        let text = self.program.sources.file(name.file).text();
        let (mut all, mut rest) = (Vec::new(), &text[name.end as usize..]);
        while let Some((inside, after)) =
            rest.trim_start().strip_prefix('[').and_then(|it| it.split_once(']'))
        {
            let end = (text.len() - after.len() - 1) as u32;
            all.push(Span { start: end - inside.len() as u32, end, ..name });
            rest = after;
        }
        all
    }

    fn declared(&self) -> impl Iterator<Item = VarId> {
        walk::variables(self.program).filter(|&id| {
            let variable = &self.program[id];
            variable.storage != Storage::Literal
                && self.is_users(variable.span)
                && self.text(variable.span) == variable.name
        })
    }

    /// The last `word` before a name, within its declaration.
    fn keyword_before(&self, name: Span, word: &str) -> Option<Span> {
        let before = &self.program.sources.file(name.file).text()[..name.start as usize];
        let before = &before[before.rfind(';').map_or(0, |at| at + 1)..];
        let is_word = |it: char| it.is_alphanumeric() || it == '_';
        let mut found = before.rmatch_indices(word).map(|it| it.0);
        let at = found.find(|&at| {
            !before[..at].ends_with(is_word) && !before[at + word.len()..].starts_with(is_word)
        })?;
        let start = name.start - (before.len() - at) as u32;
        Some(Span { start, end: start + word.len() as u32, ..name })
    }
}

fn innermost(ty: &Type) -> &Type {
    ty.element().map_or(ty, innermost)
}

/// Each declaration of a type alone, and all together with the functions' results.
fn widen(out: &mut Proposals, from: &Type, to: &Type, [old, new]: [&str; 2], cost: u32) {
    let (bench, program) = (out.bench, out.bench.program);
    let of_main =
        bench.function(crate::testing::ENTRY).map_or(&[][..], |id| &program[id].parameters);
    let narrow =
        bench.declared().filter(|id| innermost(&program[*id].ty) == from && !of_main.contains(id));
    let mut all: Vec<(Span, VarId)> =
        narrow.filter_map(|id| Some((bench.keyword_before(program[id].span, old)?, id))).collect();
    all.sort_unstable();
    let change = |chosen: &[(Span, VarId)], results: &[Span]| {
        let mut keywords: Vec<Span> =
            chosen.iter().map(|it| it.0).chain(results.iter().copied()).collect();
        keywords.dedup();
        let mut edits: Vec<Edit> =
            keywords.into_iter().map(|span| Edit { span, text: new.into() }).collect();
        let is_wider = |expr: &Expr| match (&expr.kind, walk::place(expr)) {
            (ExprKind::Call(id, _), _) => !results.is_empty() && program[*id].body.is_some(),
            (_, Some(place)) => root(place).is_some_and(|id| chosen.iter().any(|it| it.1 == id)),
            _ => false,
        };
        edits.extend(formats(bench, &is_wider, from, to));
        Some(Draft::of_text(edits))
    };
    let declarations: Vec<_> = all.chunk_by(|a, b| a.0 == b.0).collect();
    for declaration in declarations.iter().take(MOST_DECLARATIONS) {
        out.add(cost, "a wider type", change(declaration, &[]));
    }
    let functions = program
        .functions
        .iter()
        .filter(|it| it.result == *from && it.body.is_some() && it.name != crate::testing::ENTRY);
    let results: Vec<Span> =
        functions.filter_map(|it| bench.keyword_before(it.span, old)).collect();
    if declarations.len() + results.len() > 1 {
        out.add(cost + 6, "wider types", change(&all, &results));
    }
}

/// The variable that a place is in, or is reached through.
fn root(place: &faultline_frontend::typed::Place) -> Option<VarId> {
    use faultline_frontend::typed::PlaceKind::{Deref, Offset};
    match &walk::whole(place).kind {
        Deref(pointer) | Offset(pointer, _) => root(walk::place(pointer)?),
        _ => walk::root_variable(place),
    }
}

/// The formats whose arguments get another type.
fn formats(
    bench: &Workbench,
    is_wider: &dyn Fn(&Expr) -> bool,
    from: &Type,
    to: &Type,
) -> Vec<Edit> {
    let swap = |expr: &Expr| {
        (expr.ty == *from && is_wider(expr)).then(|| Expr { ty: to.clone(), ..expr.clone() })
    };
    let mut edits = Vec::new();
    for call in bench.formatted_calls() {
        let mut format = call.format.contents.clone();
        for (range, argument) in directives(&format).into_iter().zip(call.arguments).rev() {
            let is_changed = match call.reads {
                true => argument.ty.element() == Some(from) && is_wider(argument),
                false => {
                    *to != Type::Float(FloatType::Double)
                        && argument.ty != *to
                        && substitute(bench.program, argument, &swap).is_some_and(|it| it.ty == *to)
                }
            };
            let flags = format[range.clone()].split(char::is_alphabetic).next().unwrap_or_default();
            if let Some(new) = directive_for(to, call.reads)
                .filter(|_| is_changed && !format[range.clone()].ends_with('c'))
            {
                format = spliced(&format, range, &format!("{flags}{}", &new[1..]));
            }
        }
        edits.extend(
            (format != call.format.contents)
                .then(|| Edit { span: call.format.span, text: quoted(&format) }),
        );
    }
    edits
}

/// The arrays that a failing test overruns, and all arrays of the same length with them.
fn enlarge(out: &mut Proposals) {
    let (bench, program) = (out.bench, out.bench.program);
    let arrays: Vec<VarId> = bench.declared().filter(|&id| !bench.lengths(id).is_empty()).collect();
    let overrun: Vec<VarId> =
        arrays.iter().copied().filter(|&id| bench.is_named_by_an_error(id)).collect();
    let texts = |id| bench.lengths(id).into_iter().map(|it| bench.text(it)).collect::<Vec<_>>();
    let is_alike = |id: &VarId| {
        overrun.iter().any(|&it| texts(it).iter().any(|text| texts(*id).contains(text)))
    };
    let alike: Vec<VarId> = arrays.iter().copied().filter(is_alike).collect();
    let groups = [(&overrun, 9), (&alike, 12)];
    for (group, cost) in groups.into_iter().take(if alike == overrun { 1 } else { 2 }) {
        for (factor, more) in [(1, 0), (2, 1), (10, 2), (100, 3), (10_000, 4)] {
            let grown = |&id: &VarId| {
                let size = program[id].ty.layout(&program.structs).map_or(1, |it| it.size);
                let lengths = bench.lengths(id);
                let room = if program[id].storage.is_automatic() { LARGEST / 32 } else { LARGEST };
                let fits =
                    size.saturating_mul(u64::saturating_pow(factor, lengths.len() as u32)) <= room;
                fits.then(|| {
                    lengths.into_iter().filter_map(move |span| longer(bench, id, span, factor))
                })
            };
            let Some(edits) = group.iter().map(grown).collect::<Option<Vec<_>>>() else { continue };
            let mut edits: Vec<Edit> = edits.into_iter().flatten().collect();
            edits.sort_by_key(|edit| edit.span);
            edits.dedup();
            out.add(cost + more, "a larger array", Some(Draft::of_text(edits)));
        }
    }
}

/// A factor of 1 stands for one element more. A macro is changed in its definition.
fn longer(bench: &Workbench, array: VarId, length: Span, factor: u64) -> Option<Edit> {
    let origin = bench.program[array].length.as_ref().map(|it| &it.origin);
    let used = origin
        .filter(|it| bench.text(it.span) == bench.text(length).trim())
        .and_then(|it| it.from_macro.as_ref());
    let span = used.map_or(length, |used| used.definition);
    let text = match (bench.text(span).trim(), bench.text(span).trim().parse::<u64>()) {
        ("", _) => return None,
        (_, Ok(number)) => number.checked_mul(factor)?.max(number + 1).to_string(),
        (old, _) if factor == 1 => format!("{old} + 1"),
        (old, _) if old.chars().all(|it| it.is_alphanumeric() || it == '_') => {
            format!("{factor} * {old}")
        }
        (old, _) => format!("{factor} * ({old})"),
    };
    Some(Edit { span, text })
}

/// `floor`, `ceil` and `round` for each other. The program need not name the other one yet.
fn other_rounding(out: &mut Proposals) {
    const NAMES: [&str; 3] = ["floor", "ceil", "round"];
    let bench = out.bench;
    let nodes = bench.sites.iter().filter(|it| it.failing > 0).flat_map(|it| it.nodes());
    let calls = nodes.filter_map(|node| {
        let ExprKind::Call(callee, _) = node.expr.kind else { return None };
        let (name, span) = (&*bench.program[callee].name, node.expr.origin.span);
        (NAMES.contains(&name) && bench.text(span).starts_with(name))
            .then_some((name, Span { end: span.start + name.len() as u32, ..span }))
    });
    for (old, span) in calls.take(3) {
        for new in NAMES.into_iter().filter(|&it| it != old) {
            out.add(
                20,
                "another function",
                Some(Draft::of_text(vec![Edit { span, text: new.into() }])),
            );
        }
    }
}
