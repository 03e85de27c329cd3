//! Constants, types and layouts agree with a compiled program.

use std::process::Command;

use crate::project::Project;

const PRELUDE: &str = r#"
#include <limits.h>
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
    let (mut source, mut prints) = (String::from(PRELUDE), String::new());
    for (index, expression) in expressions.iter().enumerate() {
        source += &format!("#define K{index} ((long)({expression}))\n");
        prints += &format!("printf(\"%ld\\n\", K{index});\n");
    }
    let project =
        Project::new(&[("constants.c", &format!("{source}int main(void) {{ {prints} }}"))]);
    let binary = project.path("constants");
    let mut cc = Command::new("cc");
    cc.args(["-w", "-fwrapv", "-o"]).arg(&binary).arg(&project.input.files[0]);
    assert!(cc.status().unwrap().success());
    let printed = String::from_utf8(Command::new(binary).output().unwrap().stdout).unwrap();
    assert_eq!(printed.lines().count(), expressions.len());
    let constants = project.program().constants;
    for (index, expected) in printed.lines().enumerate() {
        let ours = constants.iter().find(|it| it.name == format!("K{index}"));
        assert_eq!(ours.map(|it| it.value), expected.parse().ok(), "{}", expressions[index]);
    }
}
