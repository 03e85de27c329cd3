//! Logic declarations, and their use.

use super::Unit;

pub const DEFINITIONS: &str = r"
    predicate zero(int *v) = *v == 0; logic integer TEN = 10; ~> zero{1}(v) = (*v == 0); TEN{1}() = 10
    logic integer size{L}(struct node *n) = n ? 1 + size(n->next) : 0; ~> size{1}(n) = (truth(n) ? (1 + size{L0}(*n.1)) : 0)
    predicate kept{K,L}(int *v) = \at(*v, K) == \at(*v, L) && zero{L}(&x) && TEN > 0; ~> kept{2}(v) = (((*v@L0 == *v@L1) && zero{L1}(&x)) && (TEN{L0}() > 0))
    type index = integer; logic index twice(index i) = (index)2 * i; ~> twice{1}(i) = (2 * i)
    logic boolean odd(integer i) = i % 2; logic char sign(int i) = i < 0 ? -1 : 1; ~> odd{1}(i) = truth((i % 2)); sign{1}(i) = ((i < 0) ? -1 : 1)
    inductive path{L}(int *v) { case stop{L}: path(\null); case go: \forall int *v; path(v) ==> path{L}(v + 1); } ~> path{1}(v) | {1} path{L0}(null) | {1} (all v: (path{L0}(v) ==> path{L0}((v + 1))))
    axiomatic Parity { predicate even(integer i) = !uneven(i); predicate uneven(integer i); axiom one: uneven(1); } ~> even{1}(i) = !uneven{L0}(i); uneven{1}(i) reads []; axiom one{1} uneven{L0}(1)
    axiomatic Total { logic integer total{L}(int *v, integer n) reads v[0 .. n], x; logic integer any{L}; } ~> total{1}(v, n) reads [*(v + 0..n), x]; any{1}()
    lemma same{A,B}: kept{A,B}(p + 0) || \true; ~> error at `p`: this reads memory, and does not say at which label
    check lemma a: TEN > 0; admit lemma b{A,B}: kept{B,A}(&y); ~> check a{1} (TEN{L0}() > 0); axiom b{2} kept{L1,L0}(&y)
";

pub const UNSUPPORTED: &str = r"
    logic long double half(integer i) = i / 2.0; predicate fine = \true; ~> half{1}(): the type `long double` is not supported; fine{1}() = true
    predicate set_up(int *v) = \dangling(v); ~> set_up{1}(v): `\dangling` is not supported
    logic integer hash(char *t) reads t + (0..); ~> hash{1}(t): `reads` of what is not a memory location is not supported
    type maybe<A> = Leaf | Just(A); type tree; logic integer depth(tree t) = \match t { case Leaf: 0 case Fork(l, r): 1 }; ~> depth{1}(t): `\match` is not supported
    type box<A>; logic A first<A>(\list<box<A>> all, A other); ~> first{1}(): a declaration with type parameters is not supported
    logic set<int *> cells(int *v) = v + (0..1); ~> cells{1}(v): a set in the place of an integer is not supported
    lemma halves: half(2) == 1; lemma plain: fine; ~> lemma halves: `half` cannot be used, as the type `long double` is not supported; lemma plain{1} fine{L0}()
    global invariant positive: \forall integer i; x > i; model struct node { integer height }; ~> check positive: a global invariant is not supported
    type invariant small(size_t v) = v < 9; ~> check small: a type invariant is not supported
    ensures Leaf == Leaf; ~> unsupported at `Leaf`: the type of the constructor `Leaf`
    ensures node.height > 0; ~> unsupported at `height`: a model field
    assigns *cells(p); ~> unsupported at `cells(p)`
";

#[test]
fn definitions_are_read_and_applied() {
    let mut unit = Unit::new();
    unit.annotations(DEFINITIONS);
    unit.predicates(
        r"
        zero(a) && \old(zero(p)) && kept{Pre,Post}(q) ~> ((zero{Here}(decay(a)) && zero{Old}(p)@Old) && kept{Pre,Post}(q))
        sign(c) == sign(-5) + twice(x < y) ~> (sign{Here}(c) == (sign{Here}(-5) + twice{Here}(integer((x < y)))))
        kept(p) ~> error at `kept`: `kept` takes 2 labels, and is given 0
        zero(p, q) ~> error at `zero(p, q)`: `zero` takes 1 argument, and is given 2
        zero(s) ~> error at `s`: expected `int *`, found a term of type `char *`
        sign(x + 1) ~> error at `x + 1`: expected `int`, found a term of type `integer` (the value may not fit
        zeor(p) ~> error at `zeor`: unknown name `zeor` (did you mean `zero`?)
        ",
    );
    unit.annotations(
        r"
        predicate zero(int *other) = \true; ~> error at `zero`: `zero` is already declared
        predicate early = late; predicate late = \true; ~> error at `late`: unknown name
        predicate both{K,L}(int *v) = zero(v); ~> error at `zero`: `zero` takes 1 label, and is given 0
        predicate past = \at(x, Pre) > 0; ~> error at `Pre`: this declaration has no label `Pre`
        predicate older = \old(x) > 0; ~> error at `\old`
        predicate twins(int i, int i) = \true; ~> error at `i`: `i` is declared twice
        logic int wide(int i) = i + 1; ~> error at `i + 1`: expected `int`
        axiomatic Open { predicate open; ~> error at `;`: expected `}` before the annotation ends
        ",
    );
}

#[test]
fn the_nearest_overload_wins() {
    let mut unit = Unit::with(
        r"predicate f(integer i) = \true; predicate f(int i) = \true; predicate f(int *i) = \true;
          predicate f(real i) = \true; predicate f(int i, int j) = \true;
          predicate g(long i) = \true; predicate g(long long i) = \true;
          predicate h(unsigned long i) = \true; predicate k(int i) = \true; predicate k(char *i) = \true;",
    );
    unit.predicates(
        r"
        f(x + 1) && f(1) && f(count) ~> ((f{Here}((x + 1)) && f{Here}(1)) && f{Here}(count))
        f(x) && f(c) && f((integer)x) ~> ((f#1{Here}(x) && f#1{Here}(c)) && f{Here}(integer(x)))
        f(a) && f(x, 2) ~> (f#2{Here}(decay(a)) && f#4{Here}(x, 2))
        h(x) ~> h{Here}(u64(x))
        g(x) ~> unsupported at `g`: a use of `g` that fits two overloads equally
        k(p) ~> error at `k`: no `k` takes arguments of types (int *)
        ",
    );
}

#[test]
fn an_unsupported_declaration_affects_only_its_users() {
    Unit::new().annotations(UNSUPPORTED);
}

#[test]
fn a_header_in_two_units_is_declared_once_unless_it_means_something_else() {
    let mut unit = Unit::new();
    let header = [
        "predicate pure(size_t i) = i > 0; lemma l: pure(1);",
        "predicate own = x > 0;",
        "predicate user = own;",
    ];
    let header = header.map(|text| unit.annotation(text).unwrap());
    let mut include = |shift| {
        unit.logic.start_unit(Default::default());
        unit.scope.shift = shift;
        assert!(unit.read("ensures pure(1);").contains("unknown name"));
        header.iter().for_each(|part| unit.logic.declare(part, &mut unit.scope).unwrap());
        (unit.logic.declared.len(), unit.logic.fact_count(), unit.read("ensures pure(1) && user;"))
    };
    assert_eq!(include(0), (3, 1, "ensures (pure{Here}(1) && user{Here}())".into()));
    assert_eq!(include(0), (3, 1, "ensures (pure{Here}(1) && user{Here}())".into()));
    assert_eq!(include(100), (5, 1, "ensures (pure{Here}(1) && user#1{Here}())".into()));
}
