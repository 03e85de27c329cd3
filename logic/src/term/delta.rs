//! What a store has gained since some time, to send it or to forget it.

use serde::{Deserialize, Serialize};

use super::{Function, Node, Term, Terms, Variable};

/// The extent of a [`Terms`] at some time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mark {
    nodes: usize,
    variables: usize,
    functions: usize,
}

impl Mark {
    pub(crate) fn covers(self, term: Term) -> bool {
        term.index() < self.nodes
    }
}

/// What a [`Terms`] gained after a [`Mark`].
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Delta {
    nodes: Vec<Node>,
    variables: Vec<Variable>,
    functions: Vec<Function>,
}

impl Terms {
    pub fn mark(&self) -> Mark {
        Mark {
            nodes: self.nodes.len(),
            variables: self.variables.len(),
            functions: self.functions.len(),
        }
    }

    /// Forgets everything made after the mark.
    pub fn rewind(&mut self, mark: Mark) {
        for node in self.nodes.drain(mark.nodes..) {
            self.table.remove(&node);
        }
        self.derived.truncate(mark.nodes);
        self.variables.truncate(mark.variables);
        self.functions.truncate(mark.functions);
    }

    pub(crate) fn delta_since(&self, mark: Mark) -> Delta {
        Delta {
            nodes: self.nodes[mark.nodes..].to_vec(),
            variables: self.variables[mark.variables..].to_vec(),
            functions: self.functions[mark.functions..].to_vec(),
        }
    }

    /// Repeats a delta on a store that is as the other was at its mark.
    pub(crate) fn apply_delta(&mut self, delta: Delta) {
        self.variables.extend(delta.variables);
        self.functions.extend(delta.functions);
        for node in delta.nodes {
            self.push(node);
        }
    }
}
