//! The tables, macros and figures in a real LaTeX document.

use std::fs;
use std::process::Command;

use faultline_reports::render;
use tempfile::TempDir;

use crate::fixture::*;

/// The text of a two-column document that includes every file of `run`, and then `body`.
fn typeset(run: &TempDir, body: &str) -> String {
    render(run.path()).unwrap();
    let mut paper = String::from(
        "\\documentclass[twocolumn]{article}\\usepackage[margin=2cm]{geometry}\n\
         \\usepackage{booktabs,graphicx}\\input{tables/macros}\\begin{document}\n",
    );
    for name in files(run, "tables").iter().filter(|n| n.ends_with(".tex") && *n != "macros.tex") {
        paper += &format!("\\input{{tables/{name}}}\n\n");
    }
    for name in files(run, "figures").iter().filter(|name| name.ends_with(".pdf")) {
        paper += &format!("\\noindent\\includegraphics{{figures/{name}}}\n\n");
    }
    fs::write(run.path().join("paper.tex"), paper + body + "\n\\end{document}\n").unwrap();

    let output = |program: &str, arguments: &[&str]| {
        let output = Command::new(program).args(arguments).current_dir(run.path()).output();
        let output = output.unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
        let text = String::from_utf8_lossy(&output.stdout).into_owned();
        assert!(output.status.success(), "{text}");
        text
    };
    let log = output("pdflatex", &["-interaction=nonstopmode", "-halt-on-error", "paper"]);
    assert!(!log.contains("Overfull") && !log.contains("pdfTeX warning"), "{log}");
    output("pdftotext", &["paper.pdf", "-"])
}

#[test]
#[ignore = "needs pdflatex with booktabs, and pdftotext"]
fn a_document_with_every_table_macro_and_figure_compiles() {
    let long: Vec<_> = (1..=120).map(|number| repaired(&format!("v{number}"), "hvc14")).collect();
    let text = typeset(&store(&long), "Found \\DemoHvcOneFourHits{} faults.");
    for part in ["Found 120 faults.", "v120", "Time per version (s)"] {
        assert_has(&text, part);
    }
    assert_has(typeset(&awkward_run(), ""), "=1+</script><b>&");
}
