//! A bad config or suite is refused with its position, before anything is written.

use crate::project::Project;

fn refused(file: &str, text: &str, position: &str, cause: &str) {
    let project = Project::starter();
    project.write(file, text);
    let ran = project.run("sweep config.yaml --out run").exits(2);
    ran.complains(&format!("{file}:{position}")).complains(cause);
    assert!(!project.path("run").exists());
}

#[test]
fn a_bad_config() {
    for (rest, position, cause) in [
        ("tool: [faultline]", "2:1", "did you mean `tools`?"),
        ("tools: [faultlin]", "2:9", "did you mean `faultline`?"),
        ("tools: [faultline, faultline]", "2:20", "two tools are named"),
        ("tools: [{name: a, method: faultline, timout: 1}]", "2:38", "did you mean `timeout`?"),
        ("tools: [{name: a}]", "2:9", "needs a `method` or a `command`"),
        ("tools: [{name: a, command: [x]}]", "2:9", "either a `format` or a `pattern`"),
        ("tools: [{name: a, command: [x], pattern: '('}]", "2:42", "no regular expression"),
        ("tools: [{name: a, command: [x], format: sarf}]", "2:41", "did you mean `sarif`?"),
        ("tools: [{name: a, command: ['{fiel}'], format: json}]", "2:29", "did you mean `file`?"),
        ("timeout: -1", "2:10", "from 0.001"),
        ("repeat: 0", "2:", "nonzero"),
        ("workers: {slurm: {cpu: 1}}", "2:19", "did you mean `cpus`?"),
        ("published: [{file: no.csv, label: a, citation: b}]", "2:", "cannot read no.csv"),
        ("suites: [other.yaml]", "2:1", "duplicate"),
        ("tools: [faultline", "2:", "unclosed bracket"),
    ] {
        refused("config.yaml", &format!("suites: [suite.yaml]\n{rest}\n"), position, cause);
    }
    refused("config.yaml", "suites: [nowhere.yaml]", "1:10", "relative to the YAML file");
    refused("config.yaml", "suites: nowhere.yaml", "1:9", "relative to the YAML file");
    refused("config.yaml", "tools: [faultline]", "1:", "`suites` is missing");
    refused("config.yaml", "", "1:1", "the file is empty");
    refused("config.yaml", "name: a\nsuites:\u{a0}[suite.yaml]\n", "2:", "invisible U+00A0");
}

#[test]
fn a_bad_suite() {
    for (rest, position, cause) in [
        ("versions: []", "2:11", "no versions"),
        ("versions: [{id: a}]", "2:12", "either a `file` or a `patch`"),
        ("versions: [{patch: a.patch}]", "2:20", "needs a `reference`"),
        ("versions: [{file: '*.cc'}]", "2:19", "no file matches"),
        ("versions: [{file: a.c}, {file: b/a.c}]", "2:25", "two versions are named `a`"),
        ("versions: [{file: a.c, faulty_line: 3}]", "2:24", "did you mean `faulty_lines`?"),
        ("reference: no.c\nversions: [{file: a.c}]", "2:12", "cannot read no.c"),
        ("include: no.h\nversions: [{file: a.c}]", "2:10", "cannot read no.h"),
    ] {
        refused("suite.yaml", &format!("name: s\n{rest}\n"), position, cause);
    }
}

#[test]
fn deep_nesting_and_a_flood_of_aliases() {
    refused("config.yaml", &format!("suites: {}", "[".repeat(100_000)), "1:", "");
    let words = vec!["x"; 2000].join(",");
    let uses = "  - {file: a.c, functions: *many}\n".repeat(2000);
    refused("suite.yaml", &format!("functions: &many [{words}]\nversions:\n{uses}"), "", "alias");
}

#[test]
fn an_unknown_tool_on_the_command_line() {
    let ran = Project::starter().run("sweep config.yaml --out run --tool fautline");
    ran.exits(2).complains("did you mean `faultline`?");
}
