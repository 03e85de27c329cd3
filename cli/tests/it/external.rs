//! Other people's tools in a sweep.

use std::process::Stdio;
use std::time::Duration;

use serde_json::{Value, json};

use crate::project::Project;

fn with_tools(tools: Value) -> Project {
    let project = Project::starter();
    project.write("config.yaml", json!({"suites": ["suite.yaml"], "tools": tools}).to_string());
    project
}

#[test]
fn our_own_json_and_sarif_read_back_as_the_built_in_result() {
    let command = |format| {
        let program = env!("CARGO_BIN_EXE_faultline");
        json!([
            program,
            "localize",
            "--rte",
            "--no-repair",
            "{flags}",
            "{files}",
            "--format",
            format
        ])
    };
    let project = with_tools(json!([
        "faultline",
        {"name": "json", "command": command("json"), "format": "json"},
        {"name": "sarif", "command": command("sarif"), "format": "sarif", "rules": ["location"], "ranked": true},
    ]));
    project.run("sweep config.yaml --out run --no-repair").exits(0);
    let rows = project.table("run", "version status lines hit rank");
    assert_eq!(rows.len(), 6);
    assert!(rows.chunks(3).all(|rows| rows[0].contains("true") && rows[0] == rows[2]), "{rows:?}");
}

#[test]
fn a_tool_sees_the_patched_file_and_no_shell_sees_its_arguments() {
    let project = with_tools(json!([
        {"name": "grep", "command": ["grep", "-Hn", "if (grams >=", "{file}"], "pattern": r"^(?<file>.*):(?<line>\d+):"},
        {"name": "echo", "command": ["echo", "{version} $(touch hacked) 11"], "pattern": r"\) (\d+)"},
    ]));
    project.run("sweep config.yaml --out run").exits(3);
    assert_eq!(
        project.table("run", "version tool status hit"),
        [
            "boundary echo failed false",
            "boundary grep failed true",
            "wrong-rate echo failed true",
            "wrong-rate grep error false"
        ]
    );
    assert!(!project.path("hacked").exists());
}

#[test]
fn a_tool_that_breaks_hangs_or_is_missing_gives_an_error_and_silence_proves_nothing() {
    let tool =
        |name, command: &[&str]| json!({"name": name, "command": command, "pattern": r"(\d+)"});
    let mut hangs = tool("hangs", &["sleep", "60"]);
    hangs["timeout"] = json!(0.1);
    let project = with_tools(json!([
        hangs,
        tool("breaks", &["sh", "-c", "echo out of cheese >&2; exit 9"]),
        tool("missing", &["./no-such-tool"]),
        tool("silent", &["true"]),
    ]));
    let ran = project.run("sweep config.yaml --out run --shard 1/2").exits(3);
    ran.complains("time limit").complains("out of cheese").complains("cannot be started");
    assert_eq!(
        project.table("run", "tool status"),
        ["breaks error", "hangs error", "missing error", "silent unknown"]
    );
}

#[test]
fn ctrl_c_ends_the_tool_and_the_same_command_finishes_the_sweep() {
    let script = "[ -e go ] || { echo $$ > pid.tmp; mv pid.tmp pid; sleep 60; }; echo 10";
    let project =
        with_tools(json!([{"name": "slow", "command": ["sh", "-c", script], "pattern": r"(\d+)"}]));
    let arguments = "sweep config.yaml --out run --shard 1/2";
    let mut sweep = project.command(arguments).stderr(Stdio::null()).spawn().unwrap();
    while !project.path("pid").exists() {
        assert!(sweep.try_wait().unwrap().is_none(), "the sweep ended early");
        std::thread::sleep(Duration::from_millis(10));
    }
    project.run(arguments).exits(2).complains("in use");

    project.tool("sh", &["-c", &format!("kill -INT {}", sweep.id())]).exits(0);
    assert_eq!(sweep.wait().unwrap().code(), Some(130));
    assert_ne!(project.tool("sh", &["-c", "kill -0 $(cat pid)"]).code, 0, "the tool lives on");

    project.write("go", "");
    project.run(arguments).exits(0);
    assert_eq!(project.table("run", "version hit"), ["boundary true"]);
}
