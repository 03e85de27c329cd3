//! The part of the page that says how the run was made.

use std::collections::BTreeMap;

use crate::RunInfo;
use crate::escape::xml;
use crate::wording::counted;

pub(super) fn html(info: &RunInfo) -> String {
    let mut workers: BTreeMap<_, usize> = BTreeMap::new();
    for worker in &info.workers {
        *workers.entry(worker).or_default() += 1;
    }
    let workers = workers.into_iter().map(|(worker, count)| {
        format!(
            "{} on {} ({}, {})",
            counted(count, "worker"),
            worker.host,
            worker.cpu,
            worker.solver
        )
    });
    let tools = info.tool_info.iter();
    let tools =
        tools.filter_map(|(tool, info)| Some(format!("{tool}: {}", info.version.as_ref()?)));
    let inputs = format!("{}, with their hashes in run.json", info.inputs.len());
    let facts: [(&str, Vec<String>); 10] = [
        ("Label", Vec::from_iter(info.label.clone())),
        ("Commit", Vec::from_iter(info.commit.clone())),
        ("Started", vec![format!("{} UTC", info.date())]),
        ("Wall time", Vec::from_iter(info.seconds.map(|seconds| format!("{seconds:.1} s")))),
        ("Faultline", vec![info.faultline_version.clone()]),
        ("Solver", info.solver_versions.clone()),
        ("External tools", tools.collect()),
        ("Limits", info.limits.iter().map(|(name, value)| format!("{name}: {value}")).collect()),
        ("Workers", workers.collect()),
        ("Inputs", Vec::from_iter((!info.inputs.is_empty()).then_some(inputs))),
    ];

    let mut html = String::from("<section id=\"provenance\"><h2>Provenance</h2>\n<dl>\n");
    for (name, values) in facts.iter().filter(|(_, values)| values.iter().any(|v| !v.is_empty())) {
        html += &format!("<dt>{name}</dt>");
        html.extend(values.iter().map(|value| format!("<dd>{}</dd>\n", xml(value))));
    }
    html += "</dl>\n";
    if !info.config.is_empty() {
        let config = info.config.lines().map(xml).collect::<Vec<_>>().join("\n");
        html += &super::folded("Config", &format!("<pre>{config}</pre>"));
    }
    html + "</section>\n"
}
