use std::time::Duration;

use faultline_logic::{
    Answer, Budget, Function, Interval, Limits, Meaning, Obligation, Problem, Query, Sealed, Sort,
    Term, Terms, Undecided, example, smt_script,
};

use super::Solver;
use super::z3::{Question, Reply, Z3};

/// What z3 says to the script of an obligation, unless the time runs out.
fn replay(obligation: &Obligation, units: u32, time: Duration) -> Option<Reply> {
    let script = smt_script(obligation).unwrap();
    let script = script.strip_suffix("(check-sat)\n").unwrap();
    Some(
        Z3::new()
            .check(Question { script, command: "(check-sat)", units, falls_back: false }, time)?
            .1,
    )
}

const LONG: Duration = Duration::from_secs(3600);

fn decide(obligation: &Obligation) -> Result<Answer, Undecided> {
    Solver::new().decide(&obligation.context, &obligation.query, obligation.limits).answer()
}

fn satisfy(terms: &Terms, formula: Term, wanted: &[Term]) -> Result<Answer, Undecided> {
    let query = Query::Satisfy { formula, wanted: wanted.to_vec(), effort: Budget::Full };
    decide(&Sealed::new(terms, &Problem::default(), Limits::default()).ask(terms, &query))
}

#[test]
fn a_dumped_script_replays_to_the_same_verdict() {
    assert_eq!(decide(&example::easy(1)), Ok(Answer::Unsatisfiable));
    assert_eq!(replay(&example::easy(1), 0, LONG), Some(Reply::Unsat));
    assert_eq!(decide(&example::easy(2)), Ok(Answer::Satisfied(vec![])));
    assert!(matches!(replay(&example::easy(2), 0, LONG), Some(Reply::Sat(_))));
}

#[test]
fn what_cannot_be_decided_is_undecided() {
    let mut hard = example::hard();
    hard.limits.time = Duration::from_millis(200);
    assert!(matches!(decide(&hard), Err(Undecided::GaveUp | Undecided::TimeLimit)));
}

#[test]
fn a_check_without_a_resource_limit_is_interrupted() {
    // With no time at all, the first interrupt comes before the check starts.
    for time in [Duration::ZERO, Duration::from_millis(50)] {
        assert_eq!(replay(&example::hard(), 0, time), None);
    }
}

#[test]
fn a_resource_limit_ends_a_check() {
    assert_eq!(replay(&example::hard(), 1000, LONG), Some(Reply::Unknown));
}

#[test]
fn a_script_or_command_that_z3_refuses_is_an_error() {
    let unknown = "(check-sat-using (using-params smt :no_such_option 1))";
    for (script, command) in [("(assert false) (assert x)", "(check-sat)"), ("", unknown)] {
        let (_, reply) = Z3::new()
            .check(Question { script, command, units: 0, falls_back: false }, LONG)
            .unwrap();
        assert!(matches!(reply, Reply::Error(_)), "{reply:?}");
    }
}

#[test]
fn garbage_is_rejected() {
    let mut obligation = example::easy(1);
    obligation.query = vec![0xff; 3];
    assert!(matches!(decide(&obligation), Err(Undecided::Rejected(_))));
}

#[test]
fn a_name_never_becomes_a_command() {
    let mut terms = Terms::default();
    let x = terms.variable("x () Int) (assert false) |\0", Sort::Int, Interval::new(7, 9));
    let eight = terms.int(8);
    let formula = terms.lt(eight, x);
    assert_eq!(satisfy(&terms, formula, &[x]), Ok(Answer::Satisfied(vec![Some(9)])));
}

#[test]
fn a_model_gives_a_recursive_function_its_true_meaning() {
    let mut terms = Terms::default();
    let n = terms.bound("n", Sort::Int);
    let function = Function {
        name: "sum".into(),
        parameters: vec![n],
        result: Sort::Int,
        meaning: Meaning::Declared,
    };
    let sum = terms.add_function(function);
    let (before, done) = (terms.offset(n, -1), terms.le(n, Term::ZERO));
    let rest = terms.apply(sum, &[before]);
    let more = terms.add(rest, n);
    let body = terms.ite(done, Term::ZERO, more);
    terms.define(sum, Meaning::Defined { body, recursive: true });
    let (x, ten) = (terms.variable("x", Sort::Int, Interval::ALL), terms.int(10));
    let total = terms.apply(sum, &[x]);
    let formula = terms.eq(total, ten);
    assert_eq!(satisfy(&terms, formula, &[x]), Ok(Answer::Satisfied(vec![Some(4)])));
}

#[test]
fn a_limit_does_not_outlive_its_query() {
    let (mut solver, mut hard) = (Solver::new(), example::hard());
    hard.limits.time = Duration::from_millis(20);
    assert!(solver.decide(&hard.context, &hard.query, hard.limits).answer().is_err());
    let easy = example::easy(1);
    let outcome = solver.decide(&easy.context, &easy.query, easy.limits);
    assert_eq!(outcome.answer(), Ok(Answer::Unsatisfiable));
}
