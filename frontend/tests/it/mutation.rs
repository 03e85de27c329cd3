//! Seeded damage to a file never makes a panic, nor a range that is not in its text.
//!
//! `FAULTLINE_FUZZ_RUNS=100000 cargo test -p faultline-frontend mutation` runs it for longer.

use faultline_frontend::Span;
use faultline_frontend::program::{ExprKind, PlaceKind, Program};

use crate::print::expressions;
use crate::project::try_text;

const SEED: &str = r#"#include <assert.h>
#define LIMIT (9 + BASE)
#define BASE 1
#define MAX(a, b) ((a) > (b) ? (a) : b)
#define CALL(f, ...) f(__VA_ARGS__)
#define NAME(n) v ## n
#define SIZE(x) sizeof #x
typedef struct pair { int k, v[2]; } pair;
enum { RED, BLUE = LIMIT };
static pair table[] = { 1, 2, [2].v = { 3 } };
old(n) char n; { return n ; }
/*@ requires x < LIMIT; */
int f(int x, int v1, pair *p) /*@ ghost (int g) */ {
  //@ ghost int seen = MAX(x, g) ;
  /*@ loop invariant x >= 0 ; */
  for (int i = 0; i < MAX(x, MAX(v1, LIMIT)); i++) x += CALL(old, NAME(1)) ;
#if BASE
  switch (p->v[x] ) { case RED: x = SIZE(a "é") + __LINE__ ; default: goto out ; }
#endif
  assert(x != 'c') ;
out:
  return x ? table[v1].k : MAX(p->k,
                               x) ;
}
"#;

const FRAGMENTS: [&str; 40] = [
    " ",
    "\n",
    "\r",
    "\r\n",
    "\t",
    "\\\n",
    "\\\r\n",
    "\\ \n",
    "/**/",
    "/* é\n*/",
    "// ü\n",
    "/*",
    "(",
    ")",
    ",",
    ";",
    "{",
    "}",
    "#",
    "##",
    "\"",
    "'",
    "@",
    "é",
    "x",
    "+ x",
    "MAX(",
    "LIMIT",
    "CALL(MAX, x, v1)",
    "\n#if 1\n",
    "\n#endif\n",
    "\n#if 0\nx\n#endif\n",
    "\n#line 1\n",
    "\n#define x v1\n",
    "\n#undef MAX\n",
    "_Pragma(\"p\")",
    "/*@ assert x; */",
    "/*@ ghost ; */",
    "__attribute__((unused))",
    "\n#define v1 x + \\\n1\n",
];

fn mutant(seed: u64) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut pieces: Vec<_> =
        SEED.split_inclusive(|c: char| !c.is_alphanumeric() || seed.is_multiple_of(8)).collect();
    for _ in 0..rng.u8(1..4) {
        let (at, other) = (rng.usize(..pieces.len()), rng.usize(..pieces.len()));
        match rng.u8(..8) {
            0 => _ = pieces.remove(at),
            1 => pieces.insert(at, pieces[other]),
            2 => pieces[at] = pieces[other],
            _ => pieces.insert(at, rng.choice(FRAGMENTS).unwrap()),
        }
    }
    pieces.concat()
}

fn check(program: &Program) {
    let written = |span: Span| {
        let text =
            program.sources.file(span.file).text().get(span.start as usize..span.end as usize);
        text.expect("a range is in its file")
    };
    for expression in expressions(program) {
        let origin = &expression.origin;
        let text = written(origin.from_macro.as_ref().map_or(origin.span, |it| it.definition));
        assert!(!origin.exact || !written(origin.span).is_empty());
        if let (true, ExprKind::Read(place)) = (origin.exact, &expression.kind)
            && let PlaceKind::Variable(id) = place.kind
            && !text.contains("##")
        {
            assert_eq!(text, program[id].name);
        }
    }
}

#[test]
fn mutation_keeps_ranges_true() {
    check(&try_text(SEED).unwrap());
    let runs = std::env::var("FAULTLINE_FUZZ_RUNS").map_or(50, |runs| runs.parse().unwrap());
    let failed = (0..runs).filter(|&seed| {
        let read = || try_text(&mutant(seed)).inspect(check).is_ok();
        std::panic::catch_unwind(read).inspect_err(|_| println!("{}", mutant(seed))).is_err()
    });
    assert_eq!(failed.take(3).collect::<Vec<_>>(), [0_u64; 0]);
}
