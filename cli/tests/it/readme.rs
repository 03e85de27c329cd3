//! Keeps the manual's sample output true.

use crate::project::{Ran, faultline, repository};

#[test]
fn each_console_block_shows_what_its_command_prints() {
    ["README.md", "docs/tests.md", "docs/test-repair.md", "docs/proofs.md"]
        .into_iter()
        .for_each(check);
}

fn check(page: &str) {
    let text = std::fs::read_to_string(repository().join(page)).unwrap();
    let blocks = text.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let samples: Vec<_> = blocks.filter_map(|block| block.strip_prefix("$ faultline ")).collect();
    assert!(!samples.is_empty(), "{page} shows no output");
    for sample in samples {
        let (arguments, shown) = sample.split_once('\n').unwrap();
        let printed = Ran::of(faultline(repository()).args(arguments.split(' '))).stdout;
        let same = printed.lines().map(str::trim_end).eq(shown.lines().map(str::trim_end));
        assert!(same, "{page} is out of date. `faultline {arguments}` prints:\n{printed}");
    }
}
