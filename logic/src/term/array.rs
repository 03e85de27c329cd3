//! Arrays. A read is pushed through every write, so only array variables are ever read.

use rustc_hash::FxHashMap;

use super::{Op, Sort, Term, Terms};

impl Terms {
    pub fn select(&mut self, array: Term, index: Term) -> Term {
        self.read(array, &[index])
    }

    /// Selects by one index after the other.
    pub fn read(&mut self, array: Term, indices: &[Term]) -> Term {
        self.read_shared(array, indices, &mut FxHashMap::default())
    }

    fn read_shared(
        &mut self,
        array: Term,
        indices: &[Term],
        done: &mut FxHashMap<(Term, usize), Term>,
    ) -> Term {
        let [index, rest @ ..] = indices else { return array };
        if let Some(&cell) = done.get(&(array, rest.len())) {
            return cell;
        }
        let cell = match (self.op(array), self.args(array)) {
            (Op::Store, &[below, at, value]) => match self.eq(at, *index) {
                Term::TRUE => self.read_shared(value, rest, done),
                Term::FALSE => self.read_shared(below, indices, done),
                same => {
                    let written = self.read_shared(value, rest, done);
                    let earlier = self.read_shared(below, indices, done);
                    self.ite(same, written, earlier)
                }
            },
            (Op::Ite, &[condition, a, b]) => {
                let (a, b) =
                    (self.read_shared(a, indices, done), self.read_shared(b, indices, done));
                self.ite(condition, a, b)
            }
            (Op::Lambda, &[variable, body]) => {
                let element = self.substitute(body, &[(variable, *index)]);
                self.read_shared(element, rest, done)
            }
            _ => {
                indices.iter().fold(array, |array, &index| self.intern(Op::Select, &[array, index]))
            }
        };
        done.insert((array, rest.len()), cell);
        cell
    }

    /// The array with a new value under the indices, or with no index the value itself.
    pub fn write(&mut self, array: Term, indices: &[Term], value: Term) -> Term {
        let [index, rest @ ..] = indices else { return value };
        let element = if rest.is_empty() {
            value
        } else {
            let row = self.select(array, *index);
            self.write(row, rest, value)
        };
        match (self.op(array), self.args(array)) {
            (Op::Store, &[below, at, _]) if at == *index => {
                self.intern(Op::Store, &[below, at, element])
            }
            _ => self.intern(Op::Store, &[array, *index, element]),
        }
    }

    /// The array that holds `body` under the given bound variables.
    pub fn lambda(&mut self, variables: &[Term], body: Term) -> Term {
        variables
            .iter()
            .rev()
            .fold(body, |body, &variable| self.intern(Op::Lambda, &[variable, body]))
    }

    /// Bound variables to index an array of this depth.
    pub fn indices(&mut self, depth: usize) -> Vec<Term> {
        (0..depth).map(|_| self.bound("index", Sort::Int)).collect()
    }

    /// The array and the indices of a chain of selects.
    pub(crate) fn cell(&self, mut term: Term) -> (Term, Vec<Term>) {
        let mut indices = Vec::new();
        while let (Op::Select, &[array, index]) = (self.op(term), self.args(term)) {
            indices.insert(0, index);
            term = array;
        }
        (term, indices)
    }
}
