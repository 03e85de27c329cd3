//! Changes to the words of string literals, which the difference of the outputs gives away.

use faultline_frontend::typed::{StmtKind, Storage};
use faultline_frontend::{Edit, Span};
use faultline_runner::edit_distance;

use super::formats::{Literal, directives, quoted, spliced};
use super::{Draft, Proposals, Workbench};
use crate::walk;

const MESSAGE: &str = "another message";
/// Of the literals in a table, which take a reading of the program each.
const MOST_READINGS: usize = 6;

/// The first line in which a test's output differs, as printed and as expected.
struct Mismatch {
    actual: String,
    expected: String,
    /// All of the expected output.
    whole: String,
}

fn mismatches(bench: &Workbench) -> Vec<Mismatch> {
    let mut all: Vec<Mismatch> = Vec::new();
    for (test, run) in &bench.failures {
        let Some(difference) = &run.verdict.difference else { continue };
        let [printed, whole] = [&run.output, &test.expected].map(|it| String::from_utf8_lossy(it));
        let line = |text: &str, at: &Option<faultline_runner::OutputLine>| {
            // A pattern finds no line in an output whose words are wrong.
            let number = at.as_ref().or(difference.expected.as_ref()).map_or(0, |it| it.number);
            text.lines().nth(number.wrapping_sub(1)).unwrap_or_default().trim_end().to_owned()
        };
        let (actual, expected) =
            (line(&printed, &difference.actual), line(&whole, &difference.expected));
        let is_new = all.iter().all(|it| (&it.actual, &it.expected) != (&actual, &expected));
        if is_new && all.len() < 4 && actual.len().max(expected.len()) < 300 {
            all.push(Mismatch { actual, expected, whole: whole.into() });
        }
    }
    all
}

pub(super) fn propose(out: &mut Proposals) {
    let (bench, mismatches) = (out.bench, mismatches(out.bench));
    let formats: Vec<_> =
        bench.formatted_calls().into_iter().filter(|it| it.reads).map(|it| it.format.id).collect();
    let literals = walk::variables(bench.program).filter(|id| !formats.contains(id));
    let literals: Vec<Literal> = literals.filter_map(|id| bench.string(id)).collect();
    let mut respelled = Vec::new();
    for literal in &literals {
        let site = bench.sites.iter().rposition(|site| site.span.contains(literal.span));
        respelled
            .extend(respelling(&literal.contents, bench).map(|new| bench.reworded(literal, &new)));
        if site.is_some_and(|at| bench.sites[at].failing == 0) {
            continue;
        }
        out.site = site;
        let mut all = corrections(&literal.contents, &mismatches);
        all.extend(respelling(&literal.contents, bench).map(|new| (new, 6)));
        if site.is_some() {
            all.extend(rewordings(&literal.contents, &mismatches));
            let others = literals.iter().filter(|it| {
                directives(&it.contents).is_empty() && directives(&literal.contents).is_empty()
            });
            all.extend(others.take(8).map(|it| (it.contents.clone(), 18)));
        }
        all.sort();
        all.dedup_by(|a, b| a.0 == b.0);
        let alike: Vec<&Literal> =
            literals.iter().filter(|it| it.contents == literal.contents).collect();
        for (new, cost) in all.into_iter().filter(|it| it.0 != literal.contents) {
            out.add(cost, MESSAGE, Some(bench.reworded(literal, &new)));
            if alike.len() > 1 {
                out.add(
                    cost + 3,
                    MESSAGE,
                    Draft::all(alike.iter().map(|it| bench.reworded(it, &new))),
                );
            }
        }
    }
    out.site = None;
    out.add(11, "other messages", (respelled.len() > 1).then(|| Draft::all(respelled)).flatten());
    for edit in in_arrays(bench, &mismatches).into_iter().take(MOST_READINGS) {
        out.add(10, MESSAGE, Some(Draft::of_text(vec![edit])));
    }
}

/// With what is printed wrong replaced, where a literal holds it.
fn corrections(literal: &str, mismatches: &[Mismatch]) -> Vec<(String, u32)> {
    let mut all = Vec::new();
    for Mismatch { actual, expected, .. } in mismatches {
        let (ours, theirs): (Vec<char>, Vec<char>) =
            (actual.chars().collect(), expected.chars().collect());
        let start = ours.iter().zip(&theirs).take_while(|(a, b)| a == b).count();
        let end = ours[start..]
            .iter()
            .rev()
            .zip(theirs[start..].iter().rev())
            .take_while(|(a, b)| a == b)
            .count();
        for (before, after) in [(3, 3), (3, 0), (0, 3), (1, 0), (0, 1), (0, 0)] {
            let part = |all: &[char]| {
                String::from_iter(
                    &all[start.saturating_sub(before)..all.len() - end.saturating_sub(after)],
                )
            };
            let (old, new) = (part(&ours), part(&theirs));
            if !old.is_empty() && literal.contains(&old) {
                // A small slip is likelier than another answer.
                let cost = if edit_distance(old.as_bytes(), new.as_bytes()) <= 2
                    || old.eq_ignore_ascii_case(&new)
                {
                    7
                } else {
                    14
                };
                all.push((literal.replacen(&old, &new, 1), cost));
            }
        }
        let pairs = actual.split_whitespace().zip(expected.split_whitespace());
        for (old, new) in pairs.filter(|(old, new)| old != new && literal.contains(old)).take(3) {
            all.push((literal.replacen(old, new, 1), 14));
        }
    }
    all
}

/// With each word that no test expects replaced by a like one that some test does.
fn respelling(literal: &str, bench: &Workbench) -> Option<String> {
    let words = |text: &str| {
        let all = text.split(|it: char| !it.is_alphabetic()).filter(|it| it.len() > 1);
        all.take(200).map(String::from).collect::<Vec<_>>()
    };
    let expected = bench.failures.iter().take(16).map(|it| String::from_utf8_lossy(&it.0.expected));
    let known: Vec<String> = expected.flat_map(|it| words(&it)).collect();
    let plain = directives(literal)
        .into_iter()
        .rfold(literal.to_owned(), |text, it| spliced(&text, it, " "));
    let mut new = literal.to_owned();
    for word in words(&plain).into_iter().filter(|it| !known.contains(it)) {
        let distance = |it: &&String| {
            edit_distance(it.to_lowercase().as_bytes(), word.to_lowercase().as_bytes())
        };
        if let Some(best) =
            known.iter().min_by_key(distance).filter(|it| distance(it) <= word.len() / 3)
        {
            new = new.replacen(&word, best, 1);
        }
    }
    (new != literal).then_some(new)
}

/// Other white space, no words at all, and the ends of an expected line with the literal's
/// directives for its numbers.
fn rewordings(literal: &str, mismatches: &[Mismatch]) -> Vec<(String, u32)> {
    let own: Vec<&str> = directives(literal).into_iter().map(|range| &literal[range]).collect();
    let (text, line_end) = (literal.trim_end(), if literal.ends_with('\n') { "\n" } else { "" });
    let mut all = vec![
        (format!("{text}\n"), 11),
        (format!("{text} "), 12),
        (text.into(), 13),
        (literal.trim_start().into(), 12),
        (format!("\n{literal}"), 16),
    ];
    if !own.is_empty() {
        all.extend([" ", "\n", ""].map(|between| (own.join(between) + line_end, 13)));
    }
    for Mismatch { expected, whole, .. } in mismatches.iter().take(2) {
        let starts = expected.match_indices(' ').map(|it| it.0 + 1).take(16);
        for rest in [0].into_iter().chain(starts).map(|at| &expected[at..]) {
            let Some(new) = with_directives(rest, &own) else { continue };
            let distance = edit_distance(new.as_bytes(), text.as_bytes());
            // Printing a number that a test expects mends that test alone.
            let is_answer = new.contains(|it: char| it.is_ascii_digit()) && own.is_empty();
            let cost = 10
                + (8 * distance / new.len().max(text.len()).max(1)) as u32
                + 4 * u32::from(is_answer);
            all.extend([(format!("{new}{line_end}"), cost), (format!("{new}\n"), cost + 1)]);
        }
        all.extend(with_directives(whole, &own).filter(|it| it.len() < 100).map(|new| (new, 20)));
    }
    all
}

/// The text with its numbers as these directives, if they are as many. A `%c` or `%s` takes the last word.
fn with_directives(text: &str, directives: &[&str]) -> Option<String> {
    let text = text.replace('%', "%%");
    match directives {
        [] => return Some(text),
        [only] if only.ends_with(['c', 's']) => {
            return Some(format!("{} {only}", text.rsplit_once(' ')?.0));
        }
        _ => {}
    }
    let (mut new, mut rest) = (String::new(), &*text);
    for directive in directives {
        let start = rest.find(|it: char| it.is_ascii_digit())?;
        new.extend([
            rest[..start]
                .strip_suffix('-')
                .filter(|it| !it.is_empty() || new.is_empty())
                .unwrap_or(&rest[..start]),
            directive,
        ]);
        let is_real = directive.ends_with(['f', 'g']);
        rest = rest[start..]
            .trim_start_matches(|it: char| it.is_ascii_digit() || is_real && it == '.');
    }
    (!rest.contains(|it: char| it.is_ascii_digit())).then(|| new + rest)
}

/// Corrections of the literals that initialize arrays, and so are no objects of their own.
fn in_arrays(bench: &Workbench, mismatches: &[Mismatch]) -> Vec<Edit> {
    let statics = bench.program.variables.iter().filter(|it| it.storage != Storage::Literal);
    let locals = bench.sites.iter().filter_map(|site| match &site.statement()?.kind {
        StmtKind::Declare(_, initializer) => initializer.as_ref(),
        _ => None,
    });
    let values = statics
        .filter_map(|it| it.initializer.as_ref())
        .chain(locals)
        .flat_map(walk::initializer_values);
    let mut spans: Vec<Span> =
        values.filter(|it| super::is_number(it)).map(|it| it.origin.span).collect();
    spans.dedup();
    let mut edits = Vec::new();
    for span in spans {
        let contents = bench.text(span).strip_prefix('"').and_then(|it| it.strip_suffix('"'));
        let Some(contents) = contents.filter(|it| !it.contains(['\\', '"'])) else { continue };
        let best = corrections(contents, mismatches).into_iter().min_by_key(|it| it.1);
        edits.extend(best.map(|(new, cost)| {
            (cost, usize::MAX - contents.len(), Edit { span, text: quoted(&new) })
        }));
    }
    edits.sort_by_key(|it| (it.0, it.1));
    edits.into_iter().map(|it| it.2).collect()
}
