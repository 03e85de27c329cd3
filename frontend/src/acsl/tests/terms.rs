//! Terms: precedence, typing, and the three outcomes.

use super::Unit;

pub const PRECEDENCE: &str = r"
    x + y * z << 1 == -x % 2 ~> (((x + (y * z)) << 1) == (-x % 2))
    x - y - z == 0 ~> (((x - y) - z) == 0)
    x > 0 ==> y > 0 ==> z > 0 ~> ((x > 0) ==> ((y > 0) ==> (z > 0)))
    x > 0 ==> y > 0 <==> z > 0 ~> (((x > 0) ==> (y > 0)) == (z > 0))
    x || y ^^ z && c ~> (truth(x) || (truth(y) != (truth(z) && truth(c))))
    (x | y ^ z & 1) == 0 ~> ((x | (y ^ (z & 1))) == 0)
    (x --> y) == (x <--> y) ~> ((~x | y) == ~(x ^ y))
    x ? y : z ? 1 : 2 ~> truth((truth(x) ? y : (truth(z) ? 1 : 2)))
    x > 0 ==> y ? \true : \false ~> (((x > 0) ==> truth(y)) ? true : false)
    x > 0 && \forall integer i; i > 0 ==> i > x ~> ((x > 0) && (all i: ((i > 0) ==> (i > x))))
    !\exists int i, *r, char k; r[i] == k ~> !(some i, r, k: (*(r + i) == k))
    \let d = x - y; d * d >= 0 ~> (let d = (x - y): ((d * d) >= 0))
    x > 0 && (inner: y > 0) ~> ((x > 0) && (y > 0))
    x > 0 && rest: y > 0 || z > 0 ~> ((x > 0) && ((y > 0) || (z > 0)))
    0 <= x < y == z ~> (((0 <= x) && (x < y)) && (y == z))
    3 > 2 >= 1 ~> ((3 > 2) && (2 >= 1))
    ∀ ℤ i; i ≥ 0 ∧ ¬(i ≡ x) ⇒ i ≠ x ~> (all i: (((i >= 0) && !(i == x)) ==> (i != x)))
    \forall int size_t; (size_t) - 1 < 0 ~> (all size_t: ((size_t - 1) < 0))
    LESS(x, LIMIT) && p != NULL ~> ((x < (1 << 4)) && (p != null))
";

pub const VALUES: &str = r"
    0x1F + 017 + 0b11 + 10ul == 'a' ~> ((((31 + 15) + 3) + 10) == 97)
    '\0' < '\n' < '\x41' && '\377' == '\'' ~> (((0 < 10) && (10 < 65)) && (-1 == 39))
    \result == (x < y) ~> (truth(result) == (x < y))
    \result == \true ~> (truth(result) == true)
    p && !q ~> (truth(p) && !truth(q))
    (x > 0) - (x < 0) == RED ~> ((integer((x > 0)) - integer((x < 0))) == 4)
    (unsigned char)x == (size_t)-1 ~> (u8(x) == u64(-1))
    (_Bool)x == (int)(x < y) ~> (u1(truth(x)) == i32((x < y)))
    sizeof(a) / sizeof a[0] == sizeof(char *[2]) ~> ((32 / 4) == 16)
    \abs(x) == \max(y, z) ~> (((x < 0) ? -x : x) == ((y >= z) ? y : z))
    \old(x) == \at(*p, Pre) + \at(y, again) ~> (x@Old == (*p@Pre + y@Statement(LabelId(0))))
    \old(a)[1] == grid[1][2] ~> (a@Old[1] == grid[1][2])
    a == \old(a) && node == *head ~> ((a == a@Old) && (node == *head))
    head->next->value == node.inner ~> (**head.1.0 == node.3.0)
    p == a && 1 + p == &a[2] && &p[1] - q == 0 ~> (((p == decay(a)) && ((p + 1) == &a[2])) && (((p + 1) - q) == 0))
    1[p] == x[a] ~> (*(p + 1) == *(decay(a) + x))
    p != 0 && \null != s ~> ((p != null) && (null != s))
    \base_addr(p) != \base_addr(a) ~> !same_block(p, decay(a))
";

pub const SETS: &str = r"
    \valid(p + (0..x - 1)) ~> valid((p + 0..(x - 1)))
    \valid_read(a + (1..2)) ~> readable((decay(a) + 1..2))
    \valid(&head[0..1].items[..]) ~> valid(&*(head + 0..1).2[..])
    \valid({p, s}) && \valid_range(q, 0, 3) ~> ((valid(p) && valid(s)) && valid((q + 0..3)))
    \valid{Pre}(p) ~> valid(p@Here)@Pre
    \valid({p + i | integer i; 0 <= i}) ~> (all i: ((0 <= i) ==> valid((p + i))))
    \separated(\union(p, q), s + (0..), &x) ~> separated({p, q}, (s + 0..), &x)
    x \in (1..y) && c \in {1, RED} ~> (((1 <= x) && (x <= y)) && ((c == 1) || (c == 4)))
    x \in \empty || x \in \inter((0..), (..9)) ~> (false || ((0 <= x) && (x <= 9)))
    x \in p[0..3] ~> (some index: (((0 <= index) && (index <= 3)) && (x == *(p + index))))
    x \in \old(p[y..]) ~> (some index: ((y <= index)@Old && (x == *(p + index)@Old)))
    x \in {2 * i | integer i; i > y} ~> (some i: ((i > y) && (x == (2 * i))))
    {x, y} == \old({x, y}) ~> ((((x == x@Old) || (x == y@Old)) && ((y == x@Old) || (y == y@Old))) && (((x@Old == x) || (x@Old == y)) && ((y@Old == x) || (y@Old == y))))
    (x..y) != \empty ~> !((all index: (((x <= index) && (index <= y)) ==> false)) && true)
    \subset((1..), {x, y}) ~> (all index: ((1 <= index) ==> ((index == x) || (index == y))))
";

pub const UNSUPPORTED: &str = r#"
    x > 0 && \dangling{Here}(p + (0..1)) ~> unsupported at `\dangling{Here}(p + (0..1))`: `\dangling` is not supported
    ratio > 0 ~> unsupported at `ratio`: the type `double`
    node.weight > 0 ~> unsupported at `weight`: the type `float`
    node == (struct node)a ~> unsupported at `a`: a cast to a struct
    p[0..1] == q[0..1] ~> unsupported at `0..1`: a set in the place of an integer
    \valid(p + ((0..1) + 1)) ~> unsupported at `(0..1) + 1`: arithmetic on a set
    \valid(p + q[0..1]) ~> unsupported at `q[0..1]`: an offset that is a set
    \let some = {i | integer i; i > x}; x \in some ~> unsupported at `{i | integer i; i > x}`: a comprehension as a value
    [| 1.5 |] == \Nil ~> unsupported at `[| 1.5 |]`: the type `collection of real`
    \typeof(p) == \type(int *) ~> unsupported at `\typeof(p)`
    s == "te" "xt" ~> unsupported at `"te" "xt"`: a string
    \max({x, y}) > 0 ~> unsupported at `\max({x, y})`
    x == (y *^ 2) ~> error at `y`: expected a list
    strcmp(s, s) == 0 ~> unsupported at `strcmp`
    x < 0x100000000000000000000000000000000 ~> unsupported at `0x100000000000000000000000000000000`
"#;

pub const FOLDS: &str = r"
    \sum(0, x, \lambda integer k; p[k] * y) ~> truth(\sum{Here}(0, x, p, y))
    \sum(1, 2, \lambda integer j; a[j] * (y + z)) ~> truth(\sum{Here}(1, 2, decay(a), (y + z)))
    \sum(0, x, \lambda integer k; \old(q[k] * \result)) ~> truth(\sum{Old}(0, x, q@Old, result@Old))
    \sum(0, x, \lambda integer k; p[k] - \old(p[k])) ~> truth(\sum#1{Here,Old}(0, x, p, p@Old))
";

#[test]
fn precedence_is_that_of_frama_c() {
    Unit::new().predicates(PRECEDENCE);
}

#[test]
fn values_are_typed() {
    Unit::new().predicates(VALUES);
}

#[test]
fn sets_are_kept_or_spelled_out() {
    Unit::new().predicates(SETS);
}

#[test]
fn what_is_not_modelled_is_named() {
    Unit::new().predicates(UNSUPPORTED);
}

#[test]
fn errors_have_a_place_and_a_cause() {
    Unit::new().predicates(
        r"
        0 < x > 1 ~> error at `>`: the comparisons of a chain must all point the same way
        x == y != z ~> error at `!=`: `!=` cannot be part of a chain
        x = 1 ~> error at `=`: expected `;`, found `=` (equality is `==`)
        x > 0 => y > 0 ~> error at `=`: expected `;`, found `=` (implication is `==>`)
        (x > 0 ~> error at `;`: expected `)`, found `;`
        x > ~> error at `;`: expected a term
        x > 09 ~> error at `09`: `09` is not a number
        c == '' ~> error at `''`: `''` is not a character
        cuont > 0 ~> error at `cuont`: unknown name `cuont` (did you mean `count`?)
        result > 0 ~> error at `result`: unknown name `result` (did you mean `\result`?)
        \vaild(p) ~> error at `\vaild`: unknown name `\vaild` (did you mean `\valid`?)
        \forall i; i > 0 ~> error at `i`: `i` needs a type
        \forall integr i; i > 0 ~> error at `integr`: unknown type `integr` (did you mean `integer`?)
        (\forall int i; i > 0) && i > 0 ~> error at `i`: unknown name `i`
        helper(x) ~> error at `helper`: `helper` is a C function
        node.vaule ~> error at `vaule`: `struct node` has no field `vaule` (did you mean `value`?)
        head.value ~> error at `value`: `struct node *` has no field `value` (a field behind a pointer
        *x == 0 ~> error at `x`: expected a pointer, found a term of type `int`
        \valid(*p) ~> error at `*p`: expected a pointer, found a term of type `int` (take its address
        x[1] == 0 ~> error at `x`: expected an array or a pointer
        p + q == p ~> error at `q`: expected an integer
        p == s ~> error at `p == s`: the types `int *` and `char *` do not match
        \old(grid) ~> error at `\old(grid)`: expected a predicate, found a term of type `int[2][3]`
        node ~> error at `node`: expected a predicate
        x & 1 == 0 ~> error at `x & 1 == 0`: a bitwise operator cannot join
        &(x + 1) == p ~> error at `(x + 1)`: this is not an lvalue
        \at(x, LoopEntry) ~> error at `LoopEntry`: label `LoopEntry` has a meaning only in a loop
        \at(x, pre) ~> error at `pre`: unknown label `pre` (did you mean `Pre`?)
        \abs(x, y) ~> error at `\abs`: `\abs` takes 1 argument, and is given 2
        LESS(x, nope) ~> error at `nope`: unknown name
        LESS(node, p) ~> error at `node, p`: the types
        x < 1.5 && nope ~> error at `nope`: unknown name
        ",
    );
}

#[test]
fn folds_of_one_shape_share_a_function() {
    let mut unit = Unit::new();
    unit.predicates(FOLDS);
    unit.annotations(
        r"
        logic integer n(char *t, integer m) = \numof(0, m, \lambda integer k; t[k] == 0); ~> n{1}(t, m) = \numof{L0}(0, m, t); \numof{1}(low, k, captured) = ((k < low) ? 0 : (\numof{L0}(low, (k - 1), captured) + ((*(captured + k) == 0) ? 1 : 0)))
        logic integer top(integer m) = \max(0, m, \lambda integer k; -k); ~> top{1}(m) = \max{L0}(0, m); \max{1}(low, k) = ((k < low) ? \max of nothing{L0}(low, k) : (let last = -k: (((k == low) || (last >= \max{L0}(low, (k - 1)))) ? last : \max{L0}(low, (k - 1))))); \max of nothing{1}(low, high) reads []
        logic integer f(integer m) = \product(1, m, \lambda integer k; k); ~> f{1}(m) = \product{L0}(1, m); \product{1}(low, k) = ((k < low) ? 1 : (\product{L0}(low, (k - 1)) * k))
        logic integer d{A,B}(int *t) = \sum(0, 1, \lambda integer k; \at(t[k], B) + \at(t[k], A)); ~> d{2}(t) = \sum#2{L1,L0}(0, 1, t@L1, t@L0); \sum{2}(low, k, captured, captured) = ((k < low) ? 0 : (\sum#2{L0,L1}(low, (k - 1), captured, captured) + (*(captured + k)@L0 + *(captured + k)@L1)))
        ",
    );
}

/// `inner` inside `depth` copies of a context.
fn nest((before, after): (&str, &str), depth: usize, inner: &str) -> String {
    format!("ensures {}{inner}{};", before.repeat(depth), after.repeat(depth))
}

const CONTEXTS: [(&str, &str); 14] = [
    ("(", ")"),
    ("- ", ""),
    ("(int)", ""),
    ("", " + 1"),
    ("x ==> ", ""),
    ("x ? y : ", ""),
    ("p[", "]"),
    ("\\old(", ")"),
    ("\\abs(", ")"),
    ("f(", ")"),
    ("\\forall integer i; ", ""),
    ("0 < (", ") < 2"),
    ("x \\in {", "}"),
    ("\\sum(0, 1, \\lambda integer k; k + ", ")"),
];

#[test]
fn nesting_is_bounded_and_size_stays_linear() {
    let thread = std::thread::Builder::new().stack_size(16 << 20);
    thread.spawn(check_deep_terms).unwrap().join().unwrap();
}

fn check_deep_terms() {
    for context in CONTEXTS {
        let mut unit = Unit::with("logic integer f(integer i) = i;");
        assert!(unit.read(&nest(context, 5000, "x")).contains("nested more than"), "{context:?}");
        let mut answers = [995, 495, 330, 245, 195]
            .into_iter()
            .map(|depth| unit.read(&nest(context, depth, "x")));
        let deepest = answers.find(|answer| !answer.contains("nested more than")).unwrap();
        assert!(
            deepest.starts_with("ensures") && deepest.len() < 100_000,
            "{context:?}: {deepest}"
        );
    }
}

#[test]
fn long_conjunctions_and_chains_are_not_deep() {
    for operator in [" && ", " <= "] {
        let answer = Unit::new().read(&nest(("", &format!("{operator}y")), 5000, "x"));
        assert!(answer.starts_with("ensures (((((((((((((") && answer.ends_with(')'));
    }
}
