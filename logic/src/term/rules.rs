//! Axioms read as the cases of a definition.

use super::{Op, Symbol, Term, Terms};

impl Terms {
    /// Reads a closed formula as rules "under a condition, the function at some arguments has a
    /// value". For each, gives the condition and the value in terms of the function's parameters.
    /// There is no answer if some part of the formula is no such rule.
    pub fn rules(&mut self, formula: Term, symbol: Symbol) -> Option<Vec<(Term, Term)>> {
        self.rules_under(formula, symbol, &[], Term::TRUE)
    }

    fn rules_under(
        &mut self,
        formula: Term,
        symbol: Symbol,
        variables: &[Term],
        condition: Term,
    ) -> Option<Vec<(Term, Term)>> {
        let args = self.args(formula).to_vec();
        match (self.op(formula), &args[..]) {
            (Op::Forall, [inner @ .., body]) => {
                self.rules_under(*body, symbol, &[variables, inner].concat(), condition)
            }
            (Op::Bool(true), _) => Some(Vec::new()),
            (Op::And, _) => {
                let parts =
                    args.iter().map(|&part| self.rules_under(part, symbol, variables, condition));
                Some(parts.collect::<Option<Vec<_>>>()?.concat())
            }
            // The conclusion of an implication is a positive part, and most likely its newest.
            (Op::Or, _) => {
                let mut order = args.clone();
                order.sort_by_key(|&part| (self.op(part) == Op::Not, std::cmp::Reverse(part)));
                order.into_iter().find_map(|conclusion| {
                    let others = self.any(args.iter().copied().filter(|&part| part != conclusion));
                    let premises = self.not(others);
                    let condition = self.and(condition, premises);
                    self.rules_under(conclusion, symbol, variables, condition)
                })
            }
            _ => {
                let mut heads = self.subterms(&[formula]);
                heads.retain(|&term| self.op(term) == Op::Apply(symbol));
                // In a recursive equation the head is the application with the plainest arguments.
                heads.sort_by_key(|&head| self.size(&[head]));
                heads
                    .into_iter()
                    .find_map(|head| self.rule(formula, head, variables, condition))
                    .map(|rule| vec![rule])
            }
        }
    }

    fn rule(
        &mut self,
        literal: Term,
        head: Term,
        variables: &[Term],
        condition: Term,
    ) -> Option<(Term, Term)> {
        let Op::Apply(symbol) = self.op(head) else { return None };
        let value = self.solve(literal, head)?;
        let (parameters, arguments) =
            (self.function(symbol).parameters.clone(), self.args(head).to_vec());
        // An array of a fact is any array here: a rule is only ever used on typed ones.
        let plain: Vec<(Term, Term)> =
            variables.iter().map(|&v| (v, self.bound("x", self.sort(v)))).collect();
        let matches: Vec<Term> =
            parameters.into_iter().zip(arguments).map(|(p, a)| self.eq(p, a)).collect();
        let condition = self.all(matches.into_iter().chain([condition]));
        let mut rule = self.substitute_all(&[condition, value], &plain);
        let mut variables: Vec<Term> = plain.iter().map(|pair| pair.1).collect();
        while let Some(pair) = self.conjuncts(rule[0]).into_iter().find_map(|guard| {
            variables.iter().find_map(|&variable| Some((variable, self.solve(guard, variable)?)))
        }) {
            rule = self.substitute_all(&rule, &[pair]);
            variables.retain(|&variable| variable != pair.0);
        }
        let determined = !variables.iter().any(|&variable| self.mentions(rule[1], variable));
        determined.then(|| (self.exists(&variables, rule[0]), rule[1]))
    }
}
