//! Slurm on several clusters, as scripts. A real one would need an accounting database for that.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;

use super::processes::Running;
use crate::project::Project;

/// `sbatch` takes arrays of one job, and puts them on `a` and `b` in turn. Both number from 7.
const SCRIPT: &str = r#"#!/bin/sh
cd "$(dirname "$0")/../queue" || exit
for argument; do case $argument in --clusters=*) cluster=${argument#*=} ;; esac; done
case ${0##*/} in
sbatch)
    case "$*" in *--array=0-0*) ;; *) echo "Invalid job array specification" >&2; exit 1 ;; esac
    if [ ! -e a-7 ]; then set -- a 7; elif [ ! -e b-7 ]; then set -- b 7; else set -- a 8; fi
    : >"$1-$2"
    echo "$2;$1" ;;
squeue) for job in "$cluster"-*; do [ ! -e "$job" ] || echo "${job#*-} PENDING Priority"; done ;;
scancel) shift; for id; do rm "$cluster-$id" || exit; done ;;
esac
"#;

#[test]
fn jobs_are_cancelled_on_the_cluster_that_took_them() {
    let project = Project::starter();
    for program in ["sbatch", "squeue", "scancel"] {
        project.write(&format!("bin/{program}"), SCRIPT);
        let path = project.path(&format!("bin/{program}"));
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }
    // A killed attempt has left this one.
    project.write("queue/b-3", "");
    let workers = "workers: {slurm: {count: 3, extra_args: ['--clusters=a,b']}}";
    project.write("config.yaml", format!("suites: [suite.yaml]\n{workers}"));
    let path = format!("{}:{}", project.path("bin").display(), std::env::var("PATH").unwrap());
    let mut command = project.command("sweep config.yaml --out run -j 0 --listen 127.0.0.1:0");
    let mut sweep = Running::start(command.env("PATH", path).stderr(Stdio::piped()));
    let status = || project.run("status run").stdout;
    sweep.wait_until("the queue shows", || status().contains("3 pending (Priority)"));
    sweep.pid().signal(libc::SIGINT);
    let (code, log) = sweep.finish();
    assert!(code == Some(130) && !log.contains("may be left"), "{log}");
    assert_eq!(project.path("queue").read_dir().unwrap().count(), 0);
}
