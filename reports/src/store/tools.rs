//! What a report has to know about a tool to show it fairly.

use serde::{Deserialize, Serialize};

use super::RunInfo;

/// What a tool is, and how it was measured.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ToolInfo {
    pub origin: Origin,
    /// Whether it attempts repairs. If not, its count of them is a dash.
    pub repairs: bool,
    pub timing: Timing,
    /// As an external tool states it.
    pub version: Option<String>,
    /// The tool of which this is one seed. Its seeds are shown as one, with their means.
    pub seed_of: Option<String>,
    /// The start of the earlier run from which its rows were taken over.
    pub(crate) earlier: Option<String>,
}

impl Default for ToolInfo {
    fn default() -> Self {
        let (origin, timing, version, seed_of, earlier) = Default::default();
        ToolInfo { origin, repairs: true, timing, version, seed_of, earlier }
    }
}

/// Whose tool it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Origin {
    #[default]
    Faultline,
    /// Faultline's implementation of a published method.
    Baseline,
    External,
}

/// What a tool's seconds are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Timing {
    /// Wall time, with nothing reused.
    #[default]
    Wall,
    /// Its own work, and the solver's time on each verdict that it used.
    Charged,
    /// Wall time, shortened by the verdicts of other tools.
    Shared,
}

impl RunInfo {
    /// The name under which tables show the rows of `tool`.
    pub(crate) fn shown_name<'a>(&'a self, tool: &'a str) -> &'a str {
        self.tool_info.get(tool).and_then(|info| info.seed_of.as_deref()).unwrap_or(tool)
    }

    /// Release 0.1.0 described its tools only in the words of `limits`.
    pub(super) fn infer_tool_info(&mut self) {
        let limits = |tool: &str| {
            let prefix = format!("{tool} on ");
            self.limits.iter().find(|(name, _)| name.starts_with(&prefix)).map(|(_, text)| text)
        };
        let is_built_in = |tool: &&String| limits(tool).is_some_and(|it| it.starts_with("method "));
        let is_timed = self.config.lines().any(|line| line.trim_start().starts_with("repeat:"));
        let shares = !is_timed && self.tools.iter().filter(is_built_in).count() > 1;
        for tool in &self.tools {
            let Some(text) = limits(tool) else { continue };
            let origin = match text.split(',').next().unwrap_or_default() {
                "method faultline" => Origin::Faultline,
                _ if is_built_in(&tool) => Origin::Baseline,
                _ => Origin::External,
            };
            let timing = if shares && is_built_in(&tool) { Timing::Shared } else { Timing::Wall };
            let repairs = text.ends_with("repair on");
            let info = ToolInfo { origin, repairs, timing, ..ToolInfo::default() };
            self.tool_info.entry(tool.clone()).or_insert(info);
        }
    }
}
