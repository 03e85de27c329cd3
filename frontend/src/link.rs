//! Which translation units make up a program, and which of their names mean the same.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::{Note, SourceRange, Sources, Span};

/// What a unit shares with others, as it looks when lowered alone.
#[derive(Default)]
pub(crate) struct Interface {
    pub names: BTreeMap<String, External>,
    /// The file-scope structs, each with its fields where they are given.
    pub tags: BTreeMap<String, Option<String>>,
    pub sources: Sources,
}

/// A function or global with external linkage.
pub(crate) struct External {
    pub span: Span,
    pub is_function: bool,
    pub defined: bool,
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
        let table = Table::new(units);
        // Two programs that share a library, each with its `main`, keep their globals apart.
        let has_rivals = table.declaring.values().any(|all| {
            all.iter().any(|it| it.external.is_function && it.external.defined)
                && sole_definition(all).is_none()
        });
        let mut links = Links { names: vec![FxHashMap::default(); units.len()], tags: Vec::new() };
        for (name, all) in &table.declaring {
            for own in all {
                let same = |other: &&Declaration| {
                    let common =
                        !has_rivals && (own.external.tentative || other.external.tentative);
                    other.external.defined
                        && other.external.agrees(own.external)
                        && (common || other.site == own.site)
                };
                let home = match (own.external.defined, own.external.is_function) {
                    (true, true) => None,
                    (true, false) => all.iter().find(same),
                    (false, _) => (sole_definition(all)
                        .filter(|it| it.external.agrees(own.external)))
                    .map(|sole| {
                        all.iter()
                            .find(|it| {
                                it.external.defined
                                    && !it.external.is_function
                                    && !has_rivals
                                    && it.external.agrees(sole.external)
                            })
                            .unwrap_or(sole)
                    })
                    .or_else(|| {
                        all.iter()
                            .find(|it| !it.external.defined && it.external.agrees(own.external))
                    }),
                };
                links.names[own.unit].insert((*name).into(), home.unwrap_or(own).unit);
            }
        }
        let mut first: FxHashMap<(&str, Option<&str>), usize> = FxHashMap::default();
        for (unit, interface) in units.iter().enumerate() {
            for (tag, fields) in interface.tags.iter().filter(|(_, fields)| fields.is_some()) {
                let home = *first.entry((tag, fields.as_deref())).or_insert(unit);
                first.entry((tag, None)).or_insert(home);
            }
        }
        for (unit, interface) in units.iter().enumerate() {
            let tags = interface.tags.iter();
            let home = tags
                .map(|(tag, it)| (tag.clone(), *first.entry((tag, it.as_deref())).or_insert(unit)));
            links.tags.push(home.collect());
        }
        links
    }
}

struct Declaration<'a> {
    unit: usize,
    external: &'a External,
    /// Where it is defined, if it is. Units that include one header have that in common.
    site: Option<SourceRange>,
}

struct Table<'a> {
    declaring: BTreeMap<&'a str, Vec<Declaration<'a>>>,
}

impl<'a> Table<'a> {
    fn new(units: &[&'a Interface]) -> Self {
        let mut declaring: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (unit, interface) in units.iter().enumerate() {
            let paths: Vec<_> = interface
                .sources
                .files()
                .iter()
                .map(|it| crate::source::identity(it.path()))
                .collect();
            for (name, external) in &interface.names {
                let file = || paths[external.span.file.0 as usize].clone();
                let site = external.defined.then(|| SourceRange {
                    file: file(),
                    ..interface.sources.range(external.span)
                });
                declaring.entry(&**name).or_default().push(Declaration { unit, external, site });
            }
        }
        Table { declaring }
    }
}

fn sole_definition<'d, 'a>(all: &'d [Declaration<'a>]) -> Option<&'d Declaration<'a>> {
    let mut definitions = all.iter().filter(|it| it.external.defined);
    let first = definitions.next()?;
    definitions.all(|other| other.site == first.site).then_some(first)
}

/// The units of each program, in order, and for each unit its uses that could not be linked.
pub(crate) fn programs(units: &[&Interface]) -> (Vec<Vec<usize>>, Vec<Vec<Note>>) {
    let mut neighbors = vec![Vec::new(); units.len()];
    let mut warnings = vec![Vec::new(); units.len()];
    for (name, all) in &Table::new(units).declaring {
        let Some(definition) = sole_definition(all) else { continue };
        for user in all.iter().filter(|it| it.external.used && !it.external.defined) {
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
