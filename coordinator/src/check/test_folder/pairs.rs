//! Pairs the files of a folder of tests by their names.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use regex::Regex;

/// The files of one test. It has an input, arguments, or both.
#[derive(Debug, PartialEq, Eq)]
pub struct Pair<'a> {
    pub name: &'a str,
    pub input: Option<&'a str>,
    pub arguments: Option<&'a str>,
    pub expected: Option<&'a str>,
}

#[derive(Clone, Copy, Default)]
pub struct Wanted<'a> {
    /// Only the tests whose input, or else whose arguments, have a matching name.
    pub chosen: Option<&'a glob::Pattern>,
    pub may_lack_outputs: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Unpaired<'a> {
    /// A file, and the names that its expected output could have.
    NoOutput(&'a str, Vec<String>),
    NoInput(&'a str),
    TwoOutputs(&'a str, [&'a str; 2]),
}

const OUTPUT_ENDINGS: [&str; 3] = [".out", ".ans", ".expected"];
/// `input.h` and `check_output.py` are no tests.
const OTHER_ENDINGS: [&str; 9] = [".c", ".h", ".cpp", ".o", ".exe", ".py", ".sh", ".md", "~"];

/// `input` may follow a prefix, as in `hidden-input3`.
static INPUT: LazyLock<Regex> = LazyLock::new(|| word(r"(^|[-_./])in(put)|(^|/)in(\.)"));
static OUTPUT: LazyLock<Regex> = LazyLock::new(|| word(r"(^|[-_./])output|(^|/)out\."));

fn word(pattern: &str) -> Regex {
    Regex::new(pattern).expect("the pattern is valid")
}

/// Letter case does not matter, as on Windows.
fn without<'a>(name: &'a str, ending: &str) -> Option<&'a str> {
    let (stem, end) = name.split_at_checked(name.len().checked_sub(ending.len())?)?;
    end.eq_ignore_ascii_case(ending).then_some(stem)
}

fn ends_in(name: &str, endings: &[&str]) -> bool {
    endings.iter().any(|ending| without(name, ending).is_some())
}

/// The name of the test that a file is the input of.
fn input_of(file: &str) -> Option<&str> {
    let is_named = INPUT.is_match(&file.to_ascii_lowercase());
    let is_other = ends_in(file, &OUTPUT_ENDINGS) || ends_in(file, &[".args"]);
    without(file, ".in").or((is_named && !is_other).then_some(file))
}

fn is_output(file: &str) -> bool {
    ends_in(file, &OUTPUT_ENDINGS) || OUTPUT.is_match(&file.to_ascii_lowercase())
}

/// What the expected output of a test may be called, in lower case.
fn output_names(test: &str) -> Vec<String> {
    let test = test.to_ascii_lowercase();
    let swapped = INPUT.replace_all(&test, "${1}${3}out${2}${4}");
    let mut names = Vec::new();
    if swapped != test {
        names.push(swapped.to_string());
        names.extend(OUTPUT_ENDINGS.map(|ending| format!("{swapped}{ending}")));
    }
    names.extend(OUTPUT_ENDINGS.map(|ending| format!("{test}{ending}")));
    names
}

/// The tests among some files, in the natural order of their names.
pub fn pairs<'a>(files: &'a [String], wanted: Wanted) -> Result<Vec<Pair<'a>>, Unpaired<'a>> {
    let files = files.iter().map(String::as_str).filter(|it| !ends_in(it, &OTHER_ENDINGS));
    let mut tests: BTreeMap<&str, (Option<&str>, Option<&str>)> = BTreeMap::new();
    let mut outputs: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for file in files {
        if let Some(test) = input_of(file) {
            tests.entry(test).or_default().0 = Some(file);
        } else if let Some(test) = without(file, ".args") {
            tests.entry(test).or_default().1 = Some(file);
        } else if is_output(file) {
            outputs.entry(file.to_ascii_lowercase()).or_default().push(file);
        }
    }

    let mut pairs = Vec::new();
    for (name, (input, arguments)) in tests {
        let file = input.or(arguments).unwrap_or(name);
        if wanted.chosen.is_some_and(|pattern| !pattern.matches(file)) {
            continue;
        }
        let names = output_names(name);
        let mut found: Vec<&str> =
            names.iter().filter_map(|it| outputs.get(it)).flatten().copied().collect();
        // `a.in` and `A.in` may both be there.
        if found.iter().any(|it| it.starts_with(name)) {
            found.retain(|it| it.starts_with(name));
        }
        match found[..] {
            [] if !wanted.may_lack_outputs => return Err(Unpaired::NoOutput(file, names)),
            [] | [_] => pairs.push(Pair { name, input, arguments, expected: found.pop() }),
            [first, second, ..] => return Err(Unpaired::TwoOutputs(file, [first, second])),
        }
    }
    let paired: BTreeSet<&str> = pairs.iter().filter_map(|pair| pair.expected).collect();
    let alone = outputs.into_values().flatten().find(|it| !paired.contains(it));
    if let Some(alone) = alone.filter(|_| wanted.chosen.is_none()) {
        return Err(Unpaired::NoInput(alone));
    }
    pairs.sort_by(|a, b| alphanumeric_sort::compare_str(a.name, b.name));
    Ok(pairs)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn paired(files: &str) -> String {
        let files: Vec<String> = files.split(' ').map(Into::into).collect();
        let show = |pair: &Pair| format!("{}:{}", pair.name, pair.expected.unwrap());
        match pairs(&files, Wanted::default()) {
            Ok(pairs) => pairs.iter().map(show).collect::<Vec<_>>().join(" "),
            Err(Unpaired::NoOutput(file, names)) => format!("{file} lacks {}", names[0]),
            Err(other) => format!("{other:?}"),
        }
    }

    #[test]
    fn each_convention_pairs() {
        for (files, expected) in [
            ("10.in 10.ans 2.in 2.out x.args x.expected", "2:2.out 10:10.ans x:x.expected"),
            ("input.txt output.txt in.3 out.3", "in.3:out.3 input.txt:output.txt"),
            ("late-input-1 late-output-1", "late-input-1:late-output-1"),
            ("input1.in output1.out input2.in input2.out", "input1:output1.out input2:input2.out"),
            ("input/input0.txt output/output0.txt", "input/input0.txt:output/output0.txt"),
            ("no_output.in no_output.out", "no_output:no_output.out"),
            ("T1.IN t1.Out Input2 OUTPUT2", "Input2:OUTPUT2 T1:t1.Out"),
            ("a.in a.out A.in A.out", "A:A.out a:a.out"),
            ("1.in 1.out input.c make_input.py README main.txt", "1:1.out"),
        ] {
            assert_eq!(paired(files), expected);
        }
    }

    #[test]
    fn no_test_is_left_out_in_silence() {
        assert_eq!(paired("1.in 1.out 2.in"), "2.in lacks 2.out");
        assert_eq!(paired("1.args"), "1.args lacks 1.out");
        assert_eq!(paired("input7"), "input7 lacks output7");
        assert_eq!(paired("1.in 1.out out.2"), r#"NoInput("out.2")"#);
        assert_eq!(paired("1.in 1.out 1.ans"), r#"TwoOutputs("1.in", ["1.out", "1.ans"])"#);
    }
}
