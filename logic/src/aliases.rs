//! The names of the first release, for the code that still uses them.

#![allow(non_upper_case_globals)]

use crate::{Demand, Fragment, Opened, Term, Terms};

impl Demand {
    pub const Mend: Demand = Demand::Establish;
}

impl Fragment {
    pub const Elementary: Fragment = Fragment::QuantifierFreeLinear;
}

impl Opened {
    pub fn hopeless(&self, terms: &mut Terms) -> Term {
        self.unfixable(terms)
    }
}

impl Terms {
    /// The first name of [`Terms::is_quantifier_free_linear`].
    pub fn is_elementary(&self, term: Term) -> bool {
        self.is_quantifier_free_linear(term)
    }
}
