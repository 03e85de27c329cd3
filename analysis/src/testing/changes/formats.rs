//! String literals, and changes to the directives in the formats of `printf` and `scanf`.

use std::ops::Range;

use faultline_frontend::Span;
use faultline_frontend::typed::{Expr, ExprKind, Initializer, Storage, Type, VarId};

use super::values::literal;
use super::{Draft, Proposals, Workbench};
use crate::syntax::builder;
use crate::testing::sites::{Node, Site};
use crate::walk;

const FORMAT: &str = "another format";

/// A string literal that can be edited.
pub(super) struct Literal {
    pub id: VarId,
    pub span: Span,
    pub contents: String,
}

/// A call of a function of the `printf` or `scanf` family.
pub(super) struct Formatted<'p> {
    pub site: usize,
    pub node: Node<'p>,
    pub format: Literal,
    /// Those after the format.
    pub arguments: &'p [Expr],
    pub reads: bool,
}

impl<'p> Workbench<'p> {
    pub(super) fn string(&self, id: VarId) -> Option<Literal> {
        let variable = Some(&self.program[id]).filter(|it| it.storage == Storage::Literal)?;
        let Some(Initializer::Aggregate(parts)) = &variable.initializer else { return None };
        let values = parts.iter().flat_map(|part| walk::initializer_values(&part.1));
        let bytes: Vec<u8> =
            values.map(|it| literal(it).map(|it| it as u8)).collect::<Option<_>>()?;
        let contents = String::from_utf8(bytes).ok()?.trim_end_matches('\0').into();
        let text = self.text(variable.span);
        (text.starts_with('"') && text.ends_with('"')).then_some(Literal {
            id,
            span: variable.span,
            contents,
        })
    }

    pub(super) fn reworded(&self, literal: &Literal, contents: &str) -> Draft {
        self.literal(literal.id, contents).with_edit(literal.span, quoted(contents))
    }

    pub(super) fn formatted_calls(&self) -> Vec<Formatted<'p>> {
        let call = |site: usize, node: Node<'p>| {
            let ExprKind::Call(callee, arguments) = &node.expr.kind else { return None };
            let name = &self.program[*callee].name;
            let reads = name.ends_with("scanf");
            let at =
                usize::from(name != "scanf" && name != "printf") + usize::from(name == "snprintf");
            let mut format = arguments.get(at).filter(|_| reads || name.ends_with("printf"))?;
            while let ExprKind::Convert { operand, .. } = &format.kind {
                format = operand;
            }
            let format = self.string(walk::root_variable(walk::place(format)?)?)?;
            Some(Formatted { site, node, format, arguments: &arguments[at + 1..], reads })
        };
        let of_site = |(at, site): (usize, &Site<'p>)| {
            site.nodes().into_iter().filter_map(move |it| call(at, it))
        };
        self.sites.iter().enumerate().flat_map(of_site).collect()
    }
}

/// As C writes it.
pub(super) fn quoted(contents: &str) -> String {
    let mut text = String::from('"');
    for character in contents.chars() {
        match character {
            '"' | '\\' | '\n' | '\t' | '\r' => text.extend(character.escape_default()),
            _ if character.is_ascii_control() => text += &format!("\\{:03o}", character as u32),
            _ => text.push(character),
        }
    }
    text + "\""
}

/// Those that take an argument.
pub(super) fn directives(format: &str) -> Vec<Range<usize>> {
    let (mut all, mut from) = (Vec::new(), 0);
    while let Some(start) = format[from..].find('%').map(|at| from + at) {
        let is_modifier = |it: char| it.is_ascii_digit() || "-+ #.*hlLqjztI".contains(it);
        let rest = format[start + 1..].trim_start_matches(is_modifier);
        from = format.len() - rest.len() + rest.chars().next().map_or(0, char::len_utf8);
        if !rest.starts_with('%') && !format[start + 1..].starts_with('*') {
            all.push(start..from);
        }
    }
    all
}

/// The directive for a value of a type, or for reading an object of it.
pub(super) fn directive_for(ty: &Type, reads: bool) -> Option<&'static str> {
    use faultline_frontend::typed::FloatType::{Double, Extended, Single};
    Some(match ty {
        Type::Int(int) => match (int.bits, int.signed) {
            (64, true) => "%lld",
            (64, false) => "%llu",
            (32, false) => "%u",
            (16, _) if reads => "%hd",
            (8, _) if reads => "%c",
            _ => "%d",
        },
        Type::Float(Extended) => "%Lf",
        Type::Float(Double) if reads => "%lf",
        Type::Float(Single | Double) => "%f",
        _ => return None,
    })
}

pub(super) fn spliced(text: &str, range: Range<usize>, new: &str) -> String {
    [&text[..range.start], new, &text[range.end..]].concat()
}

pub(super) fn propose(out: &mut Proposals) {
    let (bench, mut fitted) = (out.bench, Vec::new());
    for call in bench.formatted_calls() {
        let format = &call.format.contents;
        let fitting = fitting(&call);
        fitted.extend((fitting != *format).then(|| bench.reworded(&call.format, &fitting)));
        if bench.sites[call.site].failing == 0 {
            continue;
        }
        out.site = Some(call.site);
        let mut all =
            if call.reads { for_reading(bench, format) } else { for_printing(bench, format) };
        all.push((fitting, 8));
        all.sort();
        all.dedup_by(|a, b| a.0 == b.0);
        for (new, cost) in all.into_iter().filter(|it| it.0 != *format) {
            out.add(cost, FORMAT, Some(bench.reworded(&call.format, &new)));
        }
        if !call.reads {
            fewer_arguments(out, &call);
        }
    }
    out.site = None;
    out.add(
        12,
        "formats that fit their arguments",
        (fitted.len() > 1).then(|| Draft::all(fitted)).flatten(),
    );
}

/// With each directive for a number made to fit the size and kind of its argument.
fn fitting(call: &Formatted) -> String {
    let mut format = call.format.contents.clone();
    for (range, argument) in directives(&format).into_iter().zip(call.arguments).rev() {
        let ty = if call.reads { argument.ty.element() } else { Some(&argument.ty) };
        let Some(new) = ty.and_then(|ty| directive_for(ty, call.reads)) else { continue };
        let old = &format[range.clone()];
        let kind = |it: &str| {
            let is_real = it.ends_with(['f', 'e', 'g']);
            (
                is_real,
                it.contains('l') && (call.reads || !is_real),
                it.contains('L') && is_real,
                it.contains('I'),
            )
        };
        if old.ends_with(['d', 'i', 'u', 'f', 'e', 'g']) && kind(old) != kind(new) {
            let flags = old[1..].split(|it: char| it.is_alphabetic()).next().unwrap_or_default();
            let flags = if kind(old).0 == kind(new).0 { flags } else { "" };
            format = spliced(&format, range, &format!("%{flags}{}", &new[1..]));
        }
    }
    format
}

fn for_reading(bench: &Workbench, format: &str) -> Vec<(String, u32)> {
    let mut all = vec![
        (format.trim_end().into(), 14),
        (format!(" {format}"), 12),
        (format!("{format} "), 16),
    ];
    let ranges = directives(format);
    let inputs = bench.failures.iter().take(1).flat_map(|it| &it.0.input);
    let mut separators: Vec<u8> = inputs.copied().filter(u8::is_ascii_punctuation).collect();
    separators.sort_unstable();
    separators.dedup();
    for separator in
        separators.into_iter().take(4).chain(*b" ").map(|it| char::from(it).to_string())
    {
        let parts: Vec<&str> = ranges.iter().map(|range| &format[range.clone()]).collect();
        all.push((parts.join(&separator), 12));
    }
    for range in ranges {
        let others: &[&str] = match &format[range.clone()] {
            "%c" => &[" %c"],
            "%s" => &[" %[^\n]", "%[^\n]"],
            "%i" => &["%d"],
            "%d" => &["%1d"],
            old if old.ends_with('s') => &["%s"],
            _ => &[],
        };
        all.extend(others.iter().map(|new| (spliced(format, range.clone(), new), 13)));
    }
    all
}

fn for_printing(bench: &Workbench, format: &str) -> Vec<(String, u32)> {
    let expected = bench.failures.iter().take(3).map(|it| String::from_utf8_lossy(&it.0.expected));
    let (mut precisions, mut widths) = (vec![0], vec![2]);
    for text in expected {
        for word in text
            .split(|it: char| !it.is_ascii_digit() && it != '.')
            .filter(|it| !it.is_empty())
            .take(20)
        {
            precisions.extend(word.split_once('.').map(|it| it.1.len()));
            widths.extend((word.starts_with('0') && !word.contains('.')).then_some(word.len()));
        }
    }
    let (ranges, mut all) = (directives(format), Vec::new());
    for range in &ranges {
        let old = &format[range.clone()];
        let bare = old[1..].trim_start_matches(|it: char| !it.is_alphabetic());
        let mut others = vec![format!("%{bare}")];
        match bare.chars().last() {
            Some('f' | 'g' | 'e') => {
                let length = &bare[..bare.len() - 1];
                others.extend(precisions.iter().map(|it| format!("%.{it}{length}f")));
                others.extend([format!("%{length}g"), format!("%.10{length}g")]);
            }
            Some('d' | 'i' | 'u') => {
                others.extend(widths.iter().map(|it| format!("%0{it}{bare}")));
                others.extend(["%c".into(), "%d".into()]);
            }
            Some('c') => others.push("%d".into()),
            _ => {}
        }
        for new in others {
            all.extend([
                (spliced(format, range.clone(), &new), 12),
                (format.replace(old, &new), 13),
            ]);
            // All but the last, as in a date.
            all.push((format.replacen(old, &new, ranges.len() - 1), 15));
        }
    }
    all
}

/// Drops a value and its directive, or all values but one.
fn fewer_arguments(out: &mut Proposals, call: &Formatted) {
    let (bench, format) = (out.bench, &call.format.contents);
    let ExprKind::Call(callee, arguments) = &call.node.expr.kind else { return };
    let (ranges, fixed) = (directives(format), arguments.len() - call.arguments.len());
    if ranges.len() != call.arguments.len() || ranges.len() < 2 {
        return;
    }
    let line_end = if format.ends_with('\n') { "\n" } else { "" };
    for (at, range) in ranges.iter().enumerate() {
        let gap = ranges
            .get(at + 1)
            .map_or_else(|| ranges[at - 1].end..range.end, |next| range.start..next.start);
        let without =
            (spliced(format, gap, ""), (0..ranges.len()).filter(|&it| it != at).collect());
        let alone = (format!("{}{line_end}", &format[range.clone()]), vec![at]);
        for (new, kept) in [without, alone] {
            let kept: Vec<usize> = kept;
            let passed =
                arguments[..fixed].iter().chain(kept.iter().map(|&it| &call.arguments[it]));
            let shorter = builder::new(
                ExprKind::Call(*callee, passed.cloned().collect()),
                call.node.expr.ty.clone(),
            );
            let draft = bench.replace(&bench.sites[call.site], &call.node, &shorter).and_then(
                |mut draft| {
                    let edit = draft.edits.first_mut()?;
                    edit.text = edit.text.replacen(bench.text(call.format.span), &quoted(&new), 1);
                    draft.and(bench.literal(call.format.id, &new))
                },
            );
            out.add(17, "fewer values in the output", draft);
        }
    }
}
