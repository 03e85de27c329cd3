//! The questions that an analysis asks about a program and its tests, and their answers.

use faultline_interpreter::{Ending, ErrorKind, Limits};
use faultline_ir::{FunctionId, HoleId, Note, Origin, Program};
use serde::{Deserialize, Serialize};

use crate::{Ingredient, Patch, Space, Term, TestCase, TestOptions, TestStatus, Verdict};

/// Starts the context of every obligation of this kind. No solver's context starts so, as it is no
/// valid length. Its number changes with the layout of these types, and with what a run does.
pub const TAG: &[u8] = b"\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xfftests 3";

/// What all queries about one program share.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Subject {
    /// Its candidates are the regions that a [`Patch`] can name.
    pub program: Program,
    pub entry: FunctionId,
    pub tests: Vec<TestCase>,
    pub options: TestOptions,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Query {
    /// What does the program do on these tests? Of a run that `is_studied`, the coverage is wanted.
    /// Of any other, all of the output is, unless the test expects one.
    Run { tests: Vec<usize>, steps: u64, is_studied: bool },
    /// What do these variants do? They are tried in order, for as long as the `allowance` lasts.
    Try {
        aim: Aim,
        /// The place that they all change, for a sweep's records.
        site: Option<usize>,
        plan: Plan,
        ingredients: Vec<Ingredient>,
        variants: Vec<Variant>,
        allowance: u64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Aim {
    /// Which terms in its hole pass all tests, or else come closest? One that mends none of the first
    /// `probes` tests is given up.
    Repair { probes: usize },
    /// Is there, for each test, some term that passes it?
    Locate,
    /// Which tests does it change? None is left out.
    Mutate,
}

/// The tests to run on a variant, in order.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Plan {
    pub checks: Vec<Check>,
    /// A run with an error of another kind, or with more errors, does not pass.
    pub tolerated: Vec<ErrorKind>,
    pub most_errors: usize,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Check {
    pub test: usize,
    pub role: Role,
    pub limits: Limits,
    /// What the program itself does on the test.
    pub before: Behaviour,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    Failing,
    Passing,
    /// An input that the user did not give. It may be one that the program need not handle.
    Further,
}

/// As much of a run as it takes to compare it with another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Behaviour {
    /// Of the status and the output.
    pub digest: u64,
    /// How far the output is from the expected one, in bytes.
    pub distance: u32,
    pub errors: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Variant {
    /// With the terms for its unknown value, if it has one.
    Patched(Patch, Option<Hole>),
    /// Another program, with its entry.
    Whole(Box<Program>, FunctionId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Hole {
    pub space: Space,
    /// It has a floating type.
    pub is_real: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Answer {
    Ran(Vec<Observation>),
    /// An entry for each variant that was tried, with its best terms first.
    Tried {
        variants: Vec<Vec<Tally>>,
        steps: u64,
        /// How many programs were tested, with one for each term in a hole.
        programs: u64,
    },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Observation {
    pub verdict: Verdict,
    pub behaviour: Behaviour,
    /// Its start, unless all is wanted.
    pub output: Vec<u8>,
    pub memory: u64,
    /// The regions that the run entered, in order of their numbers.
    pub covered: Vec<HoleId>,
}

impl Observation {
    /// Of a run whose worker gave no answer.
    pub fn lost(message: String) -> Observation {
        let verdict = Verdict {
            status: TestStatus::Unsupported,
            difference: None,
            ending: Ending::Unsupported(Note { message, origin: Origin::NONE }),
            errors: Vec::new(),
            broken: Vec::new(),
            undecided: Vec::new(),
            steps: 0,
        };
        let (behaviour, output, memory, covered) = Default::default();
        Observation { verdict, behaviour, output, memory, covered }
    }
}

/// What a variant did with one term in its hole.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Tally {
    /// With its cost.
    pub term: Option<(Term, u32)>,
    /// Of the failing tests that were run.
    pub fixed: u32,
    pub unfixed: u32,
    /// Those of the unfixed whose output is nearer to the expected one, or that have fewer errors.
    pub closer: u32,
    /// Of the passing tests that were run.
    pub kept: u32,
    pub broken: u32,
    /// The further inputs that it fails.
    pub refuted: u32,
    /// The failing and the passing tests that it gives another status or output.
    pub changed: [u32; 2],
    /// The most errors of a run that passes.
    pub errors: u32,
    /// The allowance ran out before it was settled.
    pub is_cut_short: bool,
}

impl Tally {
    /// Whether it passes all tests that were run.
    pub fn is_flawless(&self) -> bool {
        self.fixed > 0 && self.unfixed + self.broken == 0
    }
}

fn bytes(value: &impl Serialize, start: &[u8]) -> Vec<u8> {
    postcard::to_extend(value, start.to_vec()).expect("plain data")
}

impl Subject {
    pub fn encode(&self) -> Vec<u8> {
        bytes(self, TAG)
    }
}

impl Query {
    /// What an encoded one is called in a sweep's records, and its site. Only its start is read.
    pub fn heading(bytes: &[u8]) -> (&'static str, Option<usize>) {
        match postcard::from_bytes(bytes) {
            Ok((1_u8, Aim::Repair { .. }, site)) => ("repair by tests", site),
            Ok((1, Aim::Locate, site)) => ("locate by tests", site),
            Ok((1, Aim::Mutate, site)) => ("mutate by tests", site),
            _ => ("run tests", None),
        }
    }

    pub fn encode(&self) -> Vec<u8> {
        bytes(self, &[])
    }
}

impl Answer {
    pub(crate) fn encode(&self) -> Vec<u8> {
        bytes(self, &[])
    }

    pub fn decode(bytes: &[u8]) -> Result<Answer, String> {
        postcard::from_bytes(bytes).map_err(|error| error.to_string())
    }
}
