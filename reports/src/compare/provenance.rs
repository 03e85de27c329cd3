//! Differences in how two runs were made, which may explain those in their results.

use std::collections::BTreeSet;

use crate::RunInfo;
use crate::wording::some_of;

pub(super) fn differences(base: Option<&RunInfo>, new: Option<&RunInfo>) -> Vec<String> {
    let Some((base, new)) = base.zip(new) else {
        return vec!["solver, limits and inputs are not compared: a results CSV lacks them".into()];
    };
    let mut warnings = Vec::new();
    let mut check = |what: &str, get: &dyn Fn(&RunInfo) -> Option<String>| {
        let [old, new] = [base, new].map(|info| get(info).unwrap_or_else(|| "none".into()));
        if old != new {
            warnings.push(format!("{what} differs: {old} in the base run, {new} in the new"));
        }
    };
    check("the solver", &|info| {
        let versions: BTreeSet<&str> = info.solver_versions.iter().map(String::as_str).collect();
        (!versions.is_empty()).then(|| Vec::from_iter(versions).join(" and "))
    });
    for name in base.limits.keys().chain(new.limits.keys()).collect::<BTreeSet<_>>() {
        check(&format!("the limit `{name}`"), &|info| info.limits.get(name).cloned());
    }
    check("the shard", &|info| info.shard.map(|shard| format!("{}/{}", shard.index, shard.count)));

    for (tool, info) in &new.tool_info {
        if let Some(date) = &info.earlier {
            warnings.push(format!("the new run has its results of {tool} from {date}"));
        }
        let Some(old) = base.tool_info.get(tool) else { continue };
        if let Some((old, new)) = old.version.as_ref().zip(info.version.as_ref())
            && old != new
        {
            warnings.push(format!("{tool} differs: {old} in the base run, {new} in the new"));
        }
    }

    let inputs: BTreeSet<_> = base.inputs.keys().chain(new.inputs.keys()).collect();
    let changed = inputs.into_iter().filter(|&name| base.inputs.get(name) != new.inputs.get(name));
    let changed: Vec<_> = changed.collect();
    if !changed.is_empty() {
        warnings.push(format!("the inputs differ: {}", some_of(&changed)));
    }
    warnings
}
