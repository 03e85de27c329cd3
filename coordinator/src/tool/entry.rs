//! The YAML form of a tool, and the choice of tools for a run.

use std::collections::BTreeSet;
use std::num::NonZeroU32;
use std::sync::OnceLock;
use std::time::Duration;

use faultline_frontend::LoadError;
use serde::Deserialize;
use serde_saphyr::Spanned;

use super::arguments::check_argument;
use super::external::External;
use super::lines::Reader;
use super::method::{METHODS, Method};
use super::{Kind, Settings, Tool};
use crate::paths::{canonical, folder_of};
use crate::suggest::suggest;
use crate::yaml::{Document, List, NameOr};

const EXTERNAL_TIMEOUT: Duration = Duration::from_secs(300);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ToolEntry {
    name: String,
    timeout: Option<Spanned<f64>>,
    seeds: Option<Spanned<Vec<u64>>>,
    // A variant of a built-in method.
    method: Option<Spanned<String>>,
    repair: Option<bool>,
    rte: Option<bool>,
    loop_annotations: Option<bool>,
    contract_ingredients: Option<bool>,
    seed: Option<u64>,
    // An external tool.
    command: Option<Vec<Spanned<String>>>,
    format: Option<Format>,
    pattern: Option<Spanned<String>>,
    rules: Option<List<String>>,
    ranked: Option<bool>,
    version: Option<Vec<String>>,
    memory_mib: Option<NonZeroU32>,
    exit_codes: Option<List<i32>>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Format {
    Sarif,
    Json,
}

/// The config's tools, or those in `wanted`, which may also name a method that the config lacks.
pub fn choose(
    document: &Document,
    entries: &[Spanned<NameOr<ToolEntry>>],
    wanted: &[String],
    no_repair: bool,
) -> Result<Vec<Tool>, LoadError> {
    let mut configured: Vec<Tool> = Vec::new();
    for entry in entries {
        let variants = match &entry.value {
            NameOr::Name(name) => vec![plain(method(document, entry, name)?)],
            NameOr::Settings(it) => seeded(document, read(document, entry, it)?, it)?,
        };
        let name = variants[0].seed_of.as_ref().unwrap_or(&variants[0].name);
        let is_taken =
            |it: &Tool| it.answers_to(name) || variants.iter().any(|new| new.name == it.name);
        if configured.iter().any(is_taken) {
            return Err(document.error(entry, format!("two tools are named `{name}`")));
        }
        configured.extend(variants);
    }

    let mut tools: Vec<Tool> = Vec::new();
    for name in wanted {
        tools.extend(configured.extract_if(.., |tool| tool.answers_to(name)));
        if !tools.iter().any(|tool| tool.answers_to(name)) {
            tools.push(plain(Method::named(name).ok_or_else(|| {
                let mut error = LoadError::new(format!("there is no tool `{name}`"));
                let own =
                    configured.iter().map(|tool| tool.seed_of.as_deref().unwrap_or(&tool.name));
                let own = own.filter(|name| Method::named(name).is_none());
                error.help = suggest(name, own.chain(METHODS.iter().map(|method| method.name)));
                error
            })?));
        }
    }
    if tools.is_empty() {
        tools = if configured.is_empty() { vec![plain(&METHODS[0])] } else { configured };
    }
    for tool in &mut tools {
        if let Kind::BuiltIn { settings, .. } = &mut tool.kind {
            settings.no_repair |= no_repair;
        }
    }
    Ok(tools)
}

fn plain(method: &'static Method) -> Tool {
    let kind = Kind::BuiltIn { method, settings: Settings::default() };
    Tool { name: method.name.into(), seed_of: None, kind }
}

/// One tool for each of the entry's `seeds`.
fn seeded(document: &Document, tool: Tool, entry: &ToolEntry) -> Result<Vec<Tool>, LoadError> {
    let Some(written) = &entry.seeds else { return Ok(vec![tool]) };
    let seeds = &written.value;
    let mut command = entry.command.iter().flatten();
    let problem = if entry.seed.is_some() {
        "a tool has either a `seed` or `seeds`"
    } else if seeds.is_empty() || seeds.iter().collect::<BTreeSet<_>>().len() < seeds.len() {
        "`seeds` is a list of different numbers, such as [1, 2, 3]"
    } else if tool.is_external() && !command.any(|it| it.value.contains("{seed}")) {
        "the `command` needs a `{seed}`"
    } else {
        return Ok(seeds.iter().map(|&seed| tool.with_seed(seed)).collect());
    };
    Err(document.error(written, problem))
}

fn method<T>(
    document: &Document,
    at: &Spanned<T>,
    name: &str,
) -> Result<&'static Method, LoadError> {
    Method::named(name).ok_or_else(|| {
        let mut error = document.error(at, format!("there is no method `{name}`"));
        error.help = suggest(name, METHODS.iter().map(|method| method.name));
        error
    })
}

fn read<T>(document: &Document, at: &Spanned<T>, entry: &ToolEntry) -> Result<Tool, LoadError> {
    let fail = |message| Err(document.error(at, message));
    let timeout = document.seconds(&entry.timeout)?;
    let name = entry.name.clone();
    let Some(command) = &entry.command else {
        let ToolEntry { format: None, pattern: None, rules: None, ranked: None, .. } = entry else {
            return fail(
                "`format`, `pattern`, `rules` and `ranked` are for a tool with a `command`",
            );
        };
        let ToolEntry { version: None, memory_mib: None, exit_codes: None, .. } = entry else {
            return fail(
                "`version`, `memory_mib` and `exit_codes` are for a tool with a `command`",
            );
        };
        let method = match (&entry.method, Method::named(&name)) {
            (Some(written), _) => method(document, written, &written.value)?,
            (None, Some(method)) => method,
            (None, None) => return fail("a tool of this name needs a `method` or a `command`"),
        };
        let settings = Settings {
            timeout,
            rte: entry.rte,
            no_repair: entry.repair == Some(false),
            bare_loops: entry.loop_annotations == Some(false),
            no_contract_ingredients: entry.contract_ingredients == Some(false),
            seed: entry.seed.unwrap_or(0),
        };
        return Ok(Tool { name, seed_of: None, kind: Kind::BuiltIn { method, settings } });
    };

    let ToolEntry {
        method: None,
        repair: None,
        rte: None,
        loop_annotations: None,
        contract_ingredients: None,
        seed: None,
        ..
    } = entry
    else {
        return fail(
            "`method`, `repair`, `rte`, `loop_annotations`, `contract_ingredients` and `seed` are \
             not for a tool with a `command`",
        );
    };
    if command.is_empty() {
        return fail("the `command` is empty");
    }
    if entry.version.as_ref().is_some_and(Vec::is_empty) {
        return fail("`version` is a command that prints it, such as [./tool, --version]");
    }
    for argument in command {
        check_argument(&argument.value).map_err(|message| document.error(argument, message))?;
    }
    let reader = match (entry.format, &entry.pattern, &entry.rules) {
        (Some(Format::Sarif), None, rules) => {
            Reader::Sarif { rules: rules.as_ref().map(List::values) }
        }
        (_, _, Some(_)) => return fail("`rules` are for `format: sarif`"),
        (Some(Format::Json), None, None) => Reader::Json,
        (None, Some(pattern), None) => {
            Reader::pattern(&pattern.value).map_err(|message| document.error(pattern, message))?
        }
        _ => return fail("an external tool has either a `format` or a `pattern`"),
    };
    let external = External {
        command: command.iter().map(|argument| argument.value.clone()).collect(),
        folder: canonical(folder_of(&document.path)),
        timeout: timeout.unwrap_or(EXTERNAL_TIMEOUT),
        memory_mib: entry.memory_mib.map(NonZeroU32::get),
        exit_codes: entry.exit_codes.as_ref().map(List::values),
        version: entry.version.clone().map(|command| (command, OnceLock::new())),
        seed: 0,
        ranked: entry.ranked.unwrap_or(matches!(reader, Reader::Json)),
        reader,
    };
    Ok(Tool { name, seed_of: None, kind: Kind::External(external) })
}
