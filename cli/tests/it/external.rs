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

#[test]
fn what_a_tool_wrote_and_used_is_kept_and_its_memory_is_limited() {
    let hoard = "x=$(head -c 40000000 /dev/zero | tr '\\0' x); echo 10; echo done >&2";
    let tool = |name, script: &str| json!({"name": name, "command": ["sh", "-c", script], "pattern": r"(\d+)"});
    let (mut free, mut tight) =
        (tool("free", hoard), tool("tight", &format!("({hoard}; sleep 60); :")));
    (free["version"], tight["memory_mib"]) = (json!(["echo", "hoarder 1.2"]), json!(20));
    let project = with_tools(json!([free, tight]));
    let ran = project.run("sweep config.yaml --out run --shard 1/2").exits(3);
    ran.complains("memory limit of 20 MiB").prints("Peak MiB");
    let row = &project.results("run")[0];
    let [cpu, peak] = ["cpu_seconds", "peak_mib"].map(|it| row[it].parse::<f64>().unwrap());
    assert!(row["hit"] == "true" && cpu > 0.0 && (38.0..400.0).contains(&peak), "{row:?}");
    assert!(
        project.read("run/details/outputs.jsonl").contains(r#""stdout":"10\n","stderr":"done\n""#)
    );
    assert!(project.read("run/report.html").contains("free: hoarder 1.2"));
}

#[test]
fn a_crash_or_a_line_that_is_not_there_is_no_hit() {
    let pattern = r"(?:(?<file>\S+):)?(?<line>\d+)";
    let tool =
        |name, script| json!({"name": name, "command": ["sh", "-c", script], "pattern": pattern});
    let mut allowed = tool("allowed", "echo 10; echo findings >&2; exit 4");
    allowed["exit_codes"] = json!([0, 4]);
    let project = with_tools(json!([
        allowed,
        tool("beyond", "echo 9999"),
        tool("elsewhere", "echo other/postage.c:10"),
        tool("linter", "echo 10; exit 1"),
        tool("mixed", "echo 9999 10"),
        tool("python", "echo 'Traceback (most recent call last): line 10'; exit 1"),
        tool("segfault", "echo 10; sh -c 'kill -SEGV $$'; exit $?"),
        tool("throws", "echo 10; echo no >&2; exit 1"),
    ]));
    project.run("sweep config.yaml --out run --shard 1/2").exits(3).prints("1 of 2 lines are not");
    assert_eq!(
        project.table("run", "tool status rank"),
        [
            "allowed failed 1",
            "beyond error ",
            "elsewhere error ",
            "linter failed 1",
            "mixed failed 2",
            "python error ",
            "segfault error ",
            "throws error "
        ]
    );
}
