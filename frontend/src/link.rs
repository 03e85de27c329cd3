//! Which translation units make up a program, and which of their names mean the same.

use std::collections::BTreeMap;
use std::path::PathBuf;

use rustc_hash::FxHashMap;

use crate::error::Error;
use crate::source::identity;
use crate::{Note, Sources, Span};

/// What a unit shares with others, as it looks when lowered alone.
#[derive(Default)]
pub(crate) struct Interface {
    pub names: BTreeMap<String, External>,
    /// The file-scope structs, each with its fields where they are given.
    pub tags: BTreeMap<String, Option<String>>,
    pub sources: Sources,
    /// An error in code that cannot be proved. It ends the load only if the compiler finds one too.
    pub suspected: Option<Error>,
}

/// A function or global with external linkage.
pub(crate) struct External {
    pub span: Span,
    pub is_function: bool,
    pub defined: bool,
    pub weak: bool,
    /// A variable without an initializer.
    pub tentative: bool,
    pub used: bool,
    /// Absent for a function without a prototype.
    pub ty: Option<String>,
}

impl External {
    fn agrees(&self, other: &External) -> bool {
        self.is_function == other.is_function
            && self.ty.as_ref().zip(other.ty.as_ref()).is_none_or(|(one, other)| one == other)
    }
}

/// For a name in a unit of one program, the unit whose entity it means. That is its own by default.
#[derive(Default)]
pub(crate) struct Links {
    names: Vec<FxHashMap<String, usize>>,
    tags: Vec<FxHashMap<String, usize>>,
}

impl Links {
    pub fn home(&self, unit: usize, name: &str) -> usize {
        self.names.get(unit).and_then(|names| names.get(name)).copied().unwrap_or(unit)
    }

    pub fn tag_home(&self, unit: usize, tag: &str) -> usize {
        self.tags.get(unit).and_then(|tags| tags.get(tag)).copied().unwrap_or(unit)
    }

    pub fn joins_units(&self) -> bool {
        self.names.len() > 1
    }

    pub fn new(units: &[&Interface]) -> Links {
        let declarations = declarations(units);
        // Two programs that share a library, each with its `main`, keep their globals apart.
        let one_program = declarations.values().all(|all| {
            let defines_function = |it: &Declaration| it.external.is_function && it.site.is_some();
            !all.iter().any(defines_function) || sole_definition(all).is_some()
        });
        let mut names = vec![FxHashMap::default(); units.len()];
        for (name, all) in &declarations {
            for own in all {
                names[own.unit].insert((*name).into(), own.home(all, one_program).unit);
            }
        }
        Links { names, tags: tag_homes(units) }
    }
}

/// A tag means the first struct with the same fields, or with any if it has none itself.
fn tag_homes(units: &[&Interface]) -> Vec<FxHashMap<String, usize>> {
    let mut first: FxHashMap<(&str, Option<&str>), usize> = FxHashMap::default();
    for (unit, interface) in units.iter().enumerate() {
        for (tag, fields) in interface.tags.iter().filter(|(_, fields)| fields.is_some()) {
            first.entry((tag, fields.as_deref())).or_insert(unit);
            first.entry((tag, None)).or_insert(unit);
        }
    }
    let mut homes = vec![FxHashMap::default(); units.len()];
    for (unit, interface) in units.iter().enumerate() {
        for (tag, fields) in &interface.tags {
            homes[unit].insert(tag.clone(), *first.entry((tag, fields.as_deref())).or_insert(unit));
        }
    }
    homes
}

struct Declaration<'a> {
    unit: usize,
    external: &'a External,
    /// The file and offset of a definition. Units that include one header have that in common.
    /// A weak one has none where another is strong.
    site: Option<(PathBuf, u32)>,
}

impl Declaration<'_> {
    /// The first of `all` the declarations of its name that means the same entity.
    fn home<'d>(&'d self, all: &'d [Self], one_program: bool) -> &'d Self {
        let mut agreeing = all.iter().filter(|other| other.external.agrees(self.external));
        let found = match (&self.site, sole_definition(all)) {
            // Whether two functions are the same depends on their tokens, which lowering compares.
            (Some(_), _) if self.external.is_function => None,
            (Some(_), _) => agreeing.find(|other| {
                let common = one_program && (self.external.tentative || other.external.tentative);
                other.site == self.site || (other.site.is_some() && common)
            }),
            (None, Some(sole)) if sole.external.agrees(self.external) => Some(sole),
            (None, _) if one_program && !self.external.is_function => {
                agreeing.min_by_key(|other| other.site.is_none())
            }
            (None, _) => agreeing.find(|other| other.site.is_none()),
        };
        found.unwrap_or(self)
    }
}

fn declarations<'a>(units: &[&'a Interface]) -> BTreeMap<&'a str, Vec<Declaration<'a>>> {
    let mut declarations: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (unit, interface) in units.iter().enumerate() {
        let files = interface.sources.files().iter();
        let paths: Vec<_> = files.map(|file| identity(file.path())).collect();
        for (name, external) in &interface.names {
            let Span { file, start, .. } = external.span;
            let site = external.defined.then(|| (paths[file.0 as usize].clone(), start));
            declarations.entry(&**name).or_default().push(Declaration { unit, external, site });
        }
    }
    for all in declarations.values_mut() {
        if all.iter().any(|it| it.site.is_some() && !it.external.weak) {
            all.iter_mut().filter(|it| it.external.weak).for_each(|it| it.site = None);
        }
    }
    declarations
}

fn sole_definition<'d, 'a>(all: &'d [Declaration<'a>]) -> Option<&'d Declaration<'a>> {
    let mut definitions = all.iter().filter(|it| it.site.is_some());
    let first = definitions.next()?;
    definitions.all(|other| other.site == first.site).then_some(first)
}

/// The units of each program, in order, and for each unit its uses that could not be linked.
pub(crate) fn programs(units: &[&Interface]) -> (Vec<Vec<usize>>, Vec<Vec<Note>>) {
    let mut neighbors = vec![Vec::new(); units.len()];
    let mut warnings = vec![Vec::new(); units.len()];
    for (name, all) in &declarations(units) {
        let Some(definition) = sole_definition(all) else { continue };
        for user in
            all.iter().filter(|it| it.site.is_none() && (it.external.used || it.external.defined))
        {
            if user.external.agrees(definition.external) {
                neighbors[user.unit].push(definition.unit);
                neighbors[definition.unit].push(user.unit);
            } else if !units[user.unit].sources.file(user.external.span.file).is_system() {
                let site = units[definition.unit].sources.range(definition.external.span);
                let message = format!(
                    "`{name}` is defined with another type at {site}, so that definition is not used here"
                );
                warnings[user.unit].push(Note { message, span: user.external.span });
            }
        }
    }
    let mut seen = vec![false; units.len()];
    let mut programs = Vec::new();
    for first in 0..units.len() {
        let (mut members, mut next) = (Vec::new(), vec![first]);
        while let Some(unit) = next.pop() {
            if !std::mem::replace(&mut seen[unit], true) {
                members.push(unit);
                next.extend(&neighbors[unit]);
            }
        }
        members.sort_unstable();
        programs.extend((!members.is_empty()).then_some(members));
    }
    (programs, warnings)
}
