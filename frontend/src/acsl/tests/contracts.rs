//! Contracts, loop annotations and assertions.

use super::Unit;
use crate::acsl::{Site, merge_contracts};
use crate::typed::Type;

pub const CLAUSES: &str = r#"
    requires low: high: x > 0; check ensures "a b": \result; admit requires y; ~> requires low: (x > 0); admit requires truth(y); check ensures a b: truth(result)
    assigns \nothing; ~> assigns []
    assigns x, *p \from y, indirect: q[0..]; assigns a[..], \union(z, head->value); ~> assigns [x, *p, a[..], z, *head.0]
    assigns \result \from \nothing; assigns \exit_status; ~> assigns []
    assigns x; assigns \everything; ensures \true; ~> ensures true
    terminates x > 0; decreases x; exits \exit_status == 1; ~> exits (exitstatus == 1); terminates (x > 0); decreases x
    decreases x for below; ~> decreases x for below
    requires x; behavior up: assumes y; assigns z; behavior down: ensures c; complete behaviors; disjoint behaviors down, up; ~> requires truth(x); behavior up; assumes truth(y); assigns [z]; behavior down; ensures truth(c); complete [1, 2]; disjoint [1, 2]
    loop invariant i: x > \at(x, LoopEntry); loop assigns x; loop assigns y; loop variant y - x; ~> invariant i: (x > x@LoopEntry); assigns [x, y]; decreases (y - x)
    check loop invariant x; for up, down: loop invariant y; loop invariant z; ~> check invariant truth(x); for up, down: invariant truth(y); for up, down: invariant truth(z)
    loop pragma UNROLL 4; loop unroll 2; loop invariant x; ~> invariant truth(x)
    assert (x > 0); for up: check y; admit z; ~> assert (x > 0); for up: check assert truth(y); admit assert truth(z)
    slice pragma stmt; assert x; ~> assert truth(x)
"#;

#[test]
fn clauses_are_read() {
    Unit::with("predicate below(integer a, integer b) = b < a;").annotations(CLAUSES);
}

#[test]
fn no_clause_is_dropped() {
    Unit::new().annotations(
        r"
        ensures x; breaks \forall integer i; i > 0; ensures y; ~> error at `breaks \forall integer i; i > 0`: this clause belongs in the contract of a statement
        assigns *(p + \result); ~> unsupported at `*(p + \result)`
        for up: loop assigns x; ~> unsupported at `loop assigns x`
        ",
    );
}

#[test]
fn misplaced_things_are_errors() {
    Unit::new().annotations(
        r"
        requires \result > 0; ~> error at `\result`: `\result` has a meaning only in
        exits \result > 0; ~> error at `\result`
        assert \result > 0; ~> error at `\result`
        ensures \exit_status == 0; ~> error at `\exit_status`
        requires \old(x) > 0; ~> error at `\old`: `\old` has a meaning only in
        loop invariant \at(x, Post) > 0; ~> error at `Post`
        assumes x; ~> error at `assumes x`: `assumes` belongs in a named behavior
        behavior up: behavior up: ~> error at `up`: behavior `up` is declared twice
        behavior large: complete behaviors larg; ~> error at `larg`: unknown behavior `larg` (did you mean `large`?)
        ensures x; complete behaviors; ~> error at `complete behaviors`: this contract has no named behavior
        loop variant x; loop variant y; ~> error at `loop variant y`: there can be only one
        assigns x + 1; ~> error at `x + 1`: expected a memory location
        assigns \nothing, x; ~> error at `\nothing`
        assigns x \from nope; ~> error at `nope`
        requires x > 10 ensures y; ~> error at `10`: expected `;`, found `ensures`
        assert x > 10 ~> error at `10`: expected `;` before the annotation ends
        requires x; ensure y; ~> error at `ensure`: expected a clause of a contract, found `ensure` (did you mean `ensures`?)
        require x; ~> error at `require`: an annotation cannot start with `require` (did you mean `requires`?)
        requires x < 0.5; ensures nope; ~> error at `nope`
        ",
    );
}

#[test]
fn the_site_decides_what_may_be_named() {
    let mut unit = Unit::new();
    let behaviors = ["up".to_owned()];
    let site = Site { in_loop: false, behaviors: Some(&behaviors), result: None };
    let mut accepts = |text| {
        let annotation = unit.annotation(text).unwrap();
        unit.logic.assertions(&annotation, site, &mut unit.scope).is_ok()
    };
    assert!(accepts("for up: assert x;"));
    assert!(!accepts("for down: assert x;"));
    assert!(!accepts(r"assert \at(x, LoopCurrent);"));

    let result = unit.annotation(r"ensures \result == 0;").unwrap();
    assert!(unit.logic.contract(&result, &Type::Void, None, &mut unit.scope).is_err());
    assert!(unit.logic.statement_contract(&result, site, &mut unit.scope).is_err());
    let old = unit.annotation(r"ensures x == \old(x);").unwrap();
    assert!(matches!(unit.logic.statement_contract(&old, site, &mut unit.scope), Ok(Ok(_))));
}

#[test]
fn a_clause_spans_from_its_keyword_to_its_semicolon() {
    let mut unit = Unit::new();
    let contract =
        unit.checked_contract("requires x;\n  @ ensures n: (x) < LIMIT ;").unwrap().unwrap();
    let clause = &contract.behaviors[0].ensures[0];
    assert_eq!(unit.source(clause.span), "ensures n: (x) < LIMIT");
    assert_eq!(unit.source(clause.predicate.span), "(x) < LIMIT");
}

fn merged(first: &str, second: &str) -> String {
    let mut unit = Unit::new();
    let first = unit.checked_contract(first).unwrap();
    let second = unit.annotation(second).unwrap();
    let second = unit.logic.contract(&second, &Type::INT, Some(&first), &mut unit.scope).unwrap();
    unit.show(Ok(merge_contracts(first, second)), |printer, contract| printer.contract(contract))
}

#[test]
fn merged_contracts_both_hold() {
    assert_eq!(
        merged(
            r"requires \forall integer i; i > x; assigns x, y; behavior a: assumes y;",
            r"requires \forall integer j; j > x; assigns y; behavior b: behavior a: ensures z; complete behaviors b;"
        ),
        "requires (all i: (i > x)); assigns [y]; behavior a; assumes truth(y); ensures truth(z); behavior b; complete [2]"
    );
    assert_eq!(
        merged("behavior a: assumes x; behavior b:", "behavior c: disjoint behaviors a, c;"),
        "behavior a; assumes truth(x); behavior b; behavior c; disjoint [3, 1]"
    );
    for (first, second) in [
        ("assigns x;", "assigns y;"),
        ("decreases x;", "decreases y;"),
        ("terminates x;", "terminates y;"),
        ("behavior a: assumes x;", "behavior a: assumes y;"),
        ("behavior a: assumes x; assumes y;", "behavior a: assumes y; ensures z;"),
        ("requires x;", r"assigns *(p + \result);"),
    ] {
        assert!(merged(first, second).starts_with("unsupported"), "{first} and {second}");
    }
}
