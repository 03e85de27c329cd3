//! Constants, types and layouts agree with a compiled program.

use std::process::Command;

use faultline_frontend::typed::{Stmt, StmtKind};

use crate::project::Project;

const PRELUDE: &str = r#"
#include <limits.h>
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/stat.h>
struct padded { char c; long l; short s; };
struct nested { char c; struct padded p[2]; long double d; };
struct bits { char c; int a : 25; int : 0; char b : 3; long : 9; };
struct flexible { short n; long rest[]; };
union either { char c[9]; int i; };
enum plain { ZERO }; enum negative { LOW = -1 }; enum wide { HUGE = 1L << 40 };
enum mixed { TOP = 0x80000000, BOTTOM = -1 }; enum { SIGNED = 0x80000000L, NEGATED = -SIGNED };
struct __attribute__((packed)) tight { char c; int i; short a : 3; int b : 31; };
typedef struct { char c; long l __attribute__((packed)); short s; } partly;
typedef struct { char c; double d; } __attribute__((__packed__)) after;
#pragma pack(push, 2)
struct even { char c; long l; char a : 7; int b : 30; };
#pragma pack(pop)
struct again { char c; union { long l; struct { char a, b[5]; }; }; unsigned u : 3; long w : 40; } again;
int (*table[3])[5], grid[2][3][4], sparse[] = { [7] = 1, 2 };
"#;

const EXPRESSIONS: &str = r#"
sizeof(struct padded)
sizeof(struct nested) + _Alignof(struct nested)
sizeof(struct bits)
sizeof(struct flexible)
sizeof(union either)
sizeof(FILE) + 1000 * sizeof(struct stat)
offsetof(struct nested, p) + 100 * offsetof(struct padded, s)
sizeof table + 100 * sizeof *table[0]
sizeof grid[0] + sizeof(grid + 0) + 100 * sizeof sparse
sizeof "a\0b" "c" + 10 * sizeof L"é" + 100 * sizeof "é" + 1000 * sizeof u"\U0001F600"
(enum plain)-1 > 0
(enum negative)-1 > 0
sizeof(enum wide) + sizeof HUGE + sizeof ZERO
(HUGE > -1) + 2 * (TOP > -1) + 4 * sizeof TOP
NEGATED
sizeof 2147483648 + 10 * sizeof 0x80000000 + 100 * sizeof 'a'
'\377' + '\x41' + '\e' + '\'' + 'ab' + L'é'
017 + 0b101 + 0xFFu + 0
sizeof(struct tight) + 100 * sizeof(partly) + 10000 * sizeof(after)
sizeof(struct even) + 100 * _Alignof(struct even) + 1000 * sizeof(struct again)
offsetof(struct again, b[3]) + 100 * (size_t)&((struct nested *)0)->p[1].s
_Generic(again.u + 0, int: 1, unsigned: 2) + _Generic(1LL + 1L, long: 10, long long: 20)
_Generic("a", const char *: 1, char *: 2) + _Generic(1.f * 2, float: 10, default: 20)
(long)(0.1 * 3 * 1e17) % 1000 + (0.1f + 0.2f == 0.3f) + (long)(1e18L + 3) % 10
(long)(0x1.8p3 + .5e1 + 2.f + 0X.8P1L) + (_Bool)0.25 + (0.0 ?: 7) + 100 * sizeof 1.0L
isnan(NAN) + 2 * isinf(-HUGE_VAL) + 8 * isfinite(1e308) + 16 * (NAN != NAN) + 32 * isless(1, 2.)
INT64_MIN / UINT8_MAX + SIZE_MAX % 1000
"#;

const TYPES: [&str; 9] = [
    "_Bool",
    "char",
    "unsigned char",
    "short",
    "unsigned short",
    "int",
    "unsigned",
    "long",
    "unsigned long long",
];
const VALUES: [&str; 8] = ["0", "1", "7", "200", "-3", "65535", "0x80000001", "-9000000000"];
const OPERATORS: [&str; 13] = ["+", "-", "*", "&", "|", "^", "<", ">=", "==", "&&", "||", "/", "%"];

fn random(rng: &mut fastrand::Rng, depth: u32) -> String {
    let ty = rng.choice(TYPES).unwrap();
    if depth == 0 {
        return format!("(({ty}){})", rng.choice(VALUES).unwrap());
    }
    let (a, b) = (random(rng, depth - 1), random(rng, depth - 1));
    match (rng.u8(..8), rng.choice(OPERATORS).unwrap()) {
        (0, _) => format!("({}{a})", rng.choice(["-", "~", "!", "+"]).unwrap()),
        (1, _) => format!("({} ? {a} : {b})", random(rng, 0)),
        (2, _) => format!("({a} {} {})", rng.choice(["<<", ">>"]).unwrap(), rng.u8(..31)),
        (4, op @ ("+" | "*" | "<" | "==")) => {
            let float = rng.choice(["float", "double", "long double"]).unwrap();
            format!("(long)(({float})(short){a} / 7 {op} (short){b} * 1.1f)")
        }
        (3, _) => format!("(({ty}){a})"),
        (_, op @ ("/" | "%")) => format!("({a} {op} (({b} & 63) + 2))"),
        (_, op) => format!("({a} {op} {b})"),
    }
}

#[test]
fn constant_expressions_have_the_compilers_values() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut expressions: Vec<String> = EXPRESSIONS.trim().lines().map(String::from).collect();
    expressions.extend((0..300).map(|_| random(&mut rng, 3)));
    let (mut cases, mut prints) = (String::new(), String::new());
    for expression in &expressions {
        // A `case` shows a value, also one that takes floats to compute.
        let value = format!("(long)({expression})");
        cases += &format!("switch (0L) case {value}:;\n");
        prints += &format!("printf(\"%ld\\n\", {value});\n");
    }
    let project = Project::new(&[(
        "constants.c",
        &format!("{PRELUDE}int main(void) {{ {cases} {prints} }}"),
    )]);
    let binary = project.path("constants");
    let mut cc = Command::new("cc");
    cc.args(["-w", "-fwrapv", "-o"]).arg(&binary).arg(&project.input.files[0]);
    assert!(cc.status().unwrap().success());
    let printed = String::from_utf8(Command::new(binary).output().unwrap().stdout).unwrap();
    assert_eq!(printed.lines().count(), expressions.len());
    let program = project.program();
    let Some(Ok(Stmt { kind: StmtKind::Block(body), .. })) = &program.typed().functions[0].body
    else {
        panic!("{:?}", program.typed().functions[0].body)
    };
    for ((expression, expected), switch) in expressions.iter().zip(printed.lines()).zip(body) {
        assert!(format!("{switch:?}").contains(&format!("Case(Some({expected}))")), "{expression}");
    }
}
