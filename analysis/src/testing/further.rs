//! Further inputs, derived from the tests, for a reference to give the outputs of.
//!
//! Nothing says which inputs a program has to handle. So each keeps the shape of a test, and its
//! numbers stay within the range that the tests span.

use faultline_runner::TestCase;
use rustc_hash::FxHashSet;

use crate::random::Random;

const DRAWS: usize = 300;
/// Larger inputs take long, and tell no more.
const LONGEST: usize = 2_000;

/// None is one of the tests. They have no expected output yet.
pub(super) fn inputs(tests: &[TestCase]) -> Vec<TestCase> {
    let seeds: Vec<Vec<Vec<String>>> = tests.iter().filter_map(fields).collect();
    let mut seen: FxHashSet<_> = seeds.iter().cloned().collect();
    let (mut random, mut all) = (Random::new(0, "further inputs"), Vec::new());
    for seed in seeds.iter().cycle().take(DRAWS) {
        let mut new = seed.clone();
        for _ in 0..=random.below(3) {
            vary(&mut new, &seeds, &mut random);
        }
        if seen.insert(new.clone()) {
            let mut texts: Vec<String> = new.iter().map(|pieces| pieces.concat()).collect();
            let input = texts.remove(0).into_bytes();
            all.push(TestCase { arguments: texts, input, ..TestCase::default() });
        }
    }
    all
}

/// The input and then each argument, cut into numbers and single characters.
fn fields(test: &TestCase) -> Option<Vec<Vec<String>>> {
    let input = std::str::from_utf8(&test.input).ok().filter(|it| it.len() <= LONGEST)?;
    let cut = |mut text: &str| {
        let mut pieces = Vec::new();
        while let Some(first) = text.chars().next() {
            let rest = &text[first.len_utf8()..];
            let is_number = first.is_ascii_digit() || first == '-';
            let rest = if is_number {
                rest.trim_start_matches(|it: char| it.is_ascii_digit())
            } else {
                rest
            };
            pieces.push(text[..text.len() - rest.len()].to_owned());
            text = rest;
        }
        pieces
    };
    Some([input].into_iter().chain(test.arguments.iter().map(String::as_str)).map(cut).collect())
}

fn vary(test: &mut [Vec<String>], seeds: &[Vec<Vec<String>>], random: &mut Random) {
    let places =
        test.iter().enumerate().flat_map(|(field, it)| (0..it.len()).map(move |at| (field, at)));
    let places: Vec<_> = places.filter(|&(field, at)| !test[field][at].trim().is_empty()).collect();
    let Some(&(field, at)) = places.get(random.below(places.len().max(1))) else { return };
    let own = test[field][at].parse::<i64>().ok();
    let all = seeds.iter().filter_map(|seed| seed.get(field)).flatten();
    let alike: Vec<&String> = all
        .filter(|it| it.parse::<i64>().is_ok() == own.is_some() && !it.trim().is_empty())
        .collect();
    let numbers = || alike.iter().filter_map(|it| it.parse::<i64>().ok());
    let (other_field, other) = places[random.below(places.len())];
    test[field][at] = match (own, numbers().min().zip(numbers().max()), random.below(4)) {
        (Some(own), Some((least, most)), 0 | 1) => own
            .saturating_add([-2, -1, -1, 1, 1, 2][random.below(6)])
            .clamp(least, most)
            .to_string(),
        // Equal values are where comparisons go wrong.
        (.., 2) if test[other_field][other].parse::<i64>().is_ok() == own.is_some() => {
            test[other_field][other].clone()
        }
        _ => alike
            .get(random.below(alike.len().max(1)))
            .map_or(test[field][at].clone(), |it| (*it).clone()),
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inputs_are_new_and_keep_the_shape_and_range_of_the_tests() {
        let given = ["3 -1\n", "7 4\n"];
        let test = |input: &str| TestCase { input: input.into(), ..TestCase::default() };
        let all = inputs(&given.map(test));
        assert!(all.len() > 20);
        for text in all.iter().map(|it| std::str::from_utf8(&it.input).unwrap()) {
            let (first, second) = text.strip_suffix('\n').unwrap().split_once(' ').unwrap();
            assert!(
                [first, second].iter().all(|it| (-1..=7).contains(&it.parse::<i32>().unwrap()))
            );
            assert!(!given.contains(&text));
        }
    }
}
