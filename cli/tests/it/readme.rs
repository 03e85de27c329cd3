//! Keeps the README's sample output true.

use crate::project::{Ran, faultline, repository};

#[test]
fn each_console_block_shows_what_its_command_prints() {
    let readme = std::fs::read_to_string(repository().join("README.md")).unwrap();
    let blocks = readme.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let samples: Vec<_> = blocks.filter_map(|block| block.strip_prefix("$ faultline ")).collect();
    assert!(!samples.is_empty(), "the README shows no output");
    for sample in samples {
        let (arguments, shown) = sample.split_once('\n').unwrap();
        let printed = Ran::of(faultline(repository()).args(arguments.split(' '))).stdout;
        let same = printed.lines().map(str::trim_end).eq(shown.lines().map(str::trim_end));
        assert!(same, "README.md is out of date. `faultline {arguments}` prints:\n{printed}");
    }
}
