//! The seeded order in which mutants are tried.

use faultline_frontend::typed::Program;
use faultline_frontend::{Edit, FileId};

use super::sites::{self, Site};
use super::{FaultKind, Mutant, MutationPlan, Original};
use crate::random::Random;

/// An edit, and the first and last line that it touches.
#[derive(Clone)]
struct Fault {
    kind: FaultKind,
    edit: Edit,
    lines: (u32, u32),
}

/// The mutants of one file whose first fault is of one kind.
pub(super) struct Urn {
    program: usize,
    faults: Vec<Fault>,
    /// The second faults, of any kind, where there are to be two.
    partners: Option<Vec<Fault>>,
    /// The faults that do not fail alone, which are paired no further.
    harmless: Vec<Edit>,
    drawn: usize,
}

impl Urn {
    pub fn draw(&mut self) -> Option<Mutant> {
        loop {
            let (round, at) = (self.drawn / self.faults.len(), self.drawn % self.faults.len());
            self.drawn += 1;
            let mut faults = vec![&self.faults[at]];
            match &self.partners {
                None if round == 0 => {}
                Some(partners) if round < partners.len() => {
                    faults.push(&partners[(at + round) % partners.len()]);
                }
                _ => return None,
            }
            // The first fault is the upper one, so that no two urns hold the same pair.
            let is_apart = faults.windows(2).all(|pair| pair[0].lines.1 < pair[1].lines.0);
            if is_apart && faults.iter().all(|fault| !self.harmless.contains(&fault.edit)) {
                let faults = faults.iter().map(|it| (it.kind, it.edit.clone())).collect();
                return Some(Mutant { program: self.program, faults });
            }
        }
    }

    /// Notes that these edits together do not fail.
    pub fn discard(&mut self, edits: &[Edit]) {
        if let [alone] = edits {
            self.harmless.push(alone.clone());
        }
    }
}

/// In an order of which any beginning is spread evenly over files and kinds.
pub(super) fn urns(originals: &[Original], plan: &MutationPlan) -> Vec<Urn> {
    let kinds: Vec<_> = FaultKind::ALL.iter().filter(|kind| plan.kinds.contains(kind)).collect();
    let mut files: Vec<Vec<Option<Urn>>> = Vec::new();
    for (position, Original { program, proved, .. }) in originals.iter().enumerate() {
        let mut sites: Vec<Site> =
            proved.iter().flat_map(|it| sites::of_function(program, it.0)).collect();
        sites.retain(|site| plan.kinds.contains(&site.kind));
        // Headers are left alone, since every version shares them.
        for (file, source) in (0..).map(FileId).zip(program.sources.files()) {
            if !program.units.iter().any(|unit| unit == source.path()) {
                continue;
            }
            let name = source.path().file_name().unwrap_or_default().to_string_lossy();
            let mut random = Random::new(plan.seed, &name);
            let own = sites.extract_if(.., |site| site.span.file == file).collect();
            let all = faults(program, own, &mut random);
            let urn = |kind: &&FaultKind| {
                let faults: Vec<_> = all.iter().filter(|it| it.kind == **kind).cloned().collect();
                let mut partners = plan.two_faults.then(|| all.clone());
                partners.iter_mut().for_each(|partners| random.shuffle(partners));
                let urn = Urn { program: position, faults, partners, harmless: vec![], drawn: 0 };
                Some(urn).filter(|urn| !urn.faults.is_empty())
            };
            files.push(kinds.iter().map(urn).collect());
        }
    }
    Random::new(plan.seed, "").shuffle(&mut files);
    let mut order = Vec::new();
    for turn in 0..kinds.len() {
        for (position, file) in files.iter_mut().enumerate() {
            let mut from_here = (0..kinds.len()).map(|skip| (position + turn + skip) % kinds.len());
            order.extend(from_here.find_map(|kind| file[kind].take()));
        }
    }
    order
}

/// Every site has a first turn before any has a second.
fn faults(program: &Program, mut sites: Vec<Site>, random: &mut Random) -> Vec<Fault> {
    random.shuffle(&mut sites);
    sites.iter_mut().for_each(|site| random.shuffle(&mut site.texts));
    let most = sites.iter().map(|site| site.texts.len()).max().unwrap_or(0);
    let fault = |site: &Site, choice| {
        let range = program.sources.range(site.span);
        Some(Fault {
            kind: site.kind,
            edit: site.edit(choice)?,
            lines: (range.line, range.end_line),
        })
    };
    (0..most).flat_map(|choice| sites.iter().filter_map(move |site| fault(site, choice))).collect()
}
