//! Names the kind of a version's fault, from how its tokens differ from the reference's.

use std::collections::BTreeSet;

use super::faults::{Line, changed_lines, differences};

/// More changed lines than this are not looked at token by token.
const MOST_LINES: usize = 40;
const TYPE_WORDS: [&str; 8] =
    ["char", "short", "int", "long", "float", "double", "signed", "unsigned"];

/// `None` if nothing differs.
pub fn kind_of_fault(reference: &[Line], version: &[Line]) -> Option<&'static str> {
    let lines = changed_lines(reference, version).len();
    if lines > MOST_LINES {
        return Some("several lines");
    }
    let [old, new] = [reference, version]
        .map(|lines| lines.iter().flat_map(|line| &line.1).map(String::as_str).collect::<Vec<_>>());
    // A wrong macro is one change, however often it is used.
    let changes: BTreeSet<(&[&str], &[&str])> =
        differences(&old, &new).into_iter().map(|(from, to)| (&old[from], &new[to])).collect();
    let &(from, to) = changes.first()?;
    let all = |holds: fn(&str) -> bool| {
        changes.iter().flat_map(|change| change.0.iter().chain(change.1)).all(|it| holds(it))
    };
    let is_swap = changes.len() == 1 && !from.is_empty() && !to.is_empty();
    let is_one = |tokens: &[&str]| matches!(tokens, [_] | ["-", _]);
    Some(match () {
        () if all(|token| TYPE_WORDS.contains(&token)) => "type",
        () if is_swap && all(|token| token.ends_with('"')) => "string",
        () if changes.len() == 1 && all(is_punctuation) && all(|it| !";{}".contains(it)) => {
            "operator"
        }
        () if is_swap && is_one(from) && is_one(to) => {
            match all(|it| it == "-" || is_literal(it)) {
                true => "constant",
                false => "operand",
            }
        }
        () if changes.iter().all(|change| change.1.is_empty()) => "missing code",
        () if changes.iter().all(|change| change.0.is_empty()) => "extra code",
        () if lines > 1 && changes.len() > 1 => "several lines",
        () => "expression",
    })
}

fn is_punctuation(token: &str) -> bool {
    token.chars().all(|c| c.is_ascii_punctuation() && !"_\"'".contains(c))
}

fn is_literal(token: &str) -> bool {
    token.trim_start_matches('.').starts_with(|c: char| c.is_ascii_digit()) || token.ends_with('\'')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_is_told_from_the_others() {
        // Lines are separated by `|`.
        let words = |line: &str| line.split_whitespace().map(String::from).collect::<Vec<_>>();
        let lines = |text: &str| (1..).zip(text.split('|').map(words)).collect::<Vec<_>>();
        let reference = r#"int a = 7 ;| if ( a < b && c ) a = 7 ;| puts ( "no" ) ;| return a ;"#;
        for (from, to, kind) in [
            ("<", "<=", "operator"),
            ("&& c", "&& ! c", "operator"),
            ("7", "- 1", "constant"),
            ("< b", "< 0", "operand"),
            ("int", "long long", "type"),
            ("\"no\"", "\"No\"", "string"),
            (" && c", "", "missing code"),
            ("if ( a < b && c ) ", "", "missing code"),
            ("return", "b ++ ;| return", "extra code"),
            ("a < b", "b > a + 1", "expression"),
            ("b && c ) a = 7 ;| puts", "d && c ) a = 7 ;| putchar", "several lines"),
        ] {
            let version = lines(&reference.replace(from, to));
            assert_eq!(kind_of_fault(&lines(reference), &version), Some(kind), "{from} -> {to}");
        }
        assert_eq!(kind_of_fault(&lines(reference), &lines(reference)), None);
    }
}
