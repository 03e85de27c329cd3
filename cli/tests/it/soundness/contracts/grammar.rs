//! Random text from a grammar, in which `<name>` stands for one of the lines of that rule.

use super::super::Random;

/// A line that is repeated is drawn more often. A rule's first line ends a deep expansion.
const RULES: &[(&str, &[&str])] = &[
    ("n", &["1", "0", "2", "3", "-1"]),
    ("cell", &["*q", "p->v", "p->w[0]", "p->w[1]", "p->c", "g", "*q"]),
    ("place", &["t", "<cell>", "<cell>", "<cell>", "u", "*r", "p->w[k & 1]", "l.w[1]", "l.v"]),
    ("pointer", &["q", "&p->v", "&p->w[1]", "p->w", "&t", "&l.v", "r", "(n ? a : q)"]),
    ("compare", &["==", "<", "<=", "!=", ">", ">="]),
    ("value", &["x", "<n>", "<place>", "<place>", "n", "k", "(n > 1 ? a[1] : <n>)"]),
    (
        "expression",
        &[
            "<value>",
            "<value>",
            "<value>",
            "(<expression> + <value>)",
            "(<value> - <value>)",
            "(<value> * <n>)",
            "(<value> / 2)",
            "(<value> % 3)",
            "(<value> & 1)",
            "(<condition> ? <value> : <value>)",
            "(signed char)<value>",
            "clamp(<value>)",
        ],
    ),
    (
        "condition",
        &[
            "x <compare> <n>",
            "<value> <compare> <value>",
            "<pointer> == <pointer>",
            "(<condition> && <condition>)",
            "(<condition> || <condition>)",
        ],
    ),
    (
        "statement",
        &[
            "<place> = <expression>;",
            "<place> = <expression>;",
            "<place> = <n>;",
            "<place> += <value>;",
            "(<place>)++;",
            "r = <pointer>;",
            "if (n > 0) a[n - 1] = <expression>;",
            "if (<condition>) { <statement> }",
            "if (<condition>) { <statement> } else { <statement> }",
            "if (<condition>) return <value>;",
            "switch (x) { case 0: <statement> case 1: <statement> break; default: <statement> }",
            "swap(<pointer>, <pointer>);",
            "put(<pointer>, <expression>);",
            "fill(a, n, <value>);",
            "t = next();",
            "l = *p;",
            "*p = turned(l);",
            "memset(p->w, 0, sizeof p->w);",
            "memmove(<pointer>, <pointer>, sizeof(int));",
            "<risky>",
            "<low_level>",
            "<low_level>",
        ],
    ),
    (
        "low_level",
        &[
            "((unsigned char *)<pointer>)[0] = <n>;",
            "t = ((unsigned char *)<pointer>)[1];",
            "*(unsigned *)<pointer> = 2;",
            "{ void *any = <pointer>; *(int *)any = <value>; }",
            "{ union { int i; short h[2]; } both = {<value>}; both.h[0] = <n>; <place> = both.i; }",
            "{ struct { int low : 3; unsigned high : 2; } bits = {<value>, <value>}; <place> = bits.low + bits.high; }",
            "{ int *fresh = malloc(sizeof *fresh); if (fresh) { *fresh = <value>; swap(fresh, <pointer>); free(fresh); } }",
            "{ void (*call)(int *, int) = put; call(<pointer>, <value>); }",
            "{ int room[n + 1]; room[n] = <value>; <place> = room[n]; }",
            "*p = (struct s){.v = <value>, .w[1] = <value>};",
            "memset(&p->w[1], 0, sizeof(int) + sizeof(short));",
            "memcpy(&l, p, sizeof l);",
            "<place> = 1 << (k & 3);",
        ],
    ),
    (
        "risky",
        &[
            "if (n >= <n>) t = a[1];",
            "if (<condition>) t = <value> / <value>;",
            "if (x >= 0 && x <compare> 2) p->w[x] = <value>;",
            "if (<condition>) t = 2147483645 + <value>;",
            "{ int *kept = q; { int inner = <n>; if (<condition>) kept = &inner; } t = *kept; }",
        ],
    ),
    // The body of a loop over `i`.
    (
        "step",
        &[
            "a[i] = <n>;",
            "a[i] = <expression>;",
            "a[i] = a[i] + 1;",
            "if (a[i] <compare> t) t = a[i];",
            "if (a[i] <compare> x) t++;",
            "if (a[i] <compare> <value>) return i;",
            "if (a[i] <compare> <value>) break;",
            "if (i > 0) a[i] = a[i - 1];",
            "swap(a + i, <pointer>);",
            "<statement>",
        ],
    ),
    // Formulas. `0L` keeps a sum from overflowing in the compiled check.
    (
        "term",
        &["x", "<cell>", "<cell>", "OLD(<cell>)", "OLD(<cell>)", "<n>", "n", "(0L + <term> + <n>)"],
    ),
    ("guard", &["x <compare> <n>", "n <compare> 1", "q != &p->v", "OLD(<cell>) <compare> <n>"]),
    ("element", &["<term>", "OLD(a[j])", "OLD(a[j])", "OLD(a[j]) + 1", "<n>"]),
    (
        "fact",
        &[
            "<term> <compare> <term>",
            "<cell> <compare> <n>",
            "*q == OLD(*q)",
            "p->v == OLD(p->v)",
            "p->w[0] == OLD(p->w[0])",
            "p->w[1] == OLD(p->w[1])",
            "p->c == OLD(p->c)",
            "g == OLD(g)",
            "ALL(n, a[j] == <element>)",
            "ALL(n, a[j] <compare> <element>)",
            "IMPLIES(n > 0, ANY(n, a[j] <compare> <element>))",
            "IMPLIES(<guard>, <fact>)",
        ],
    ),
    (
        "ensures",
        &[
            "<fact>",
            "<fact>",
            "RESULT <compare> <term>",
            "IMPLIES(<guard>, RESULT <compare> <term>)",
        ],
    ),
    ("assert", &["<fact>", "t <compare> <term>", "*r <compare> <term>"]),
    (
        "invariant",
        &[
            "<fact>",
            "t <compare> <term>",
            "t <compare> i",
            "ALL(i, a[j] == <element>)",
            "ALL(i, a[j] <compare> t)",
            "ALL(n, IMPLIES(j >= i, a[j] == OLD(a[j])))",
        ],
    ),
];

pub fn expand(random: &mut Random, text: &str) -> String {
    expand_to(random, text, 6)
}

fn expand_to(random: &mut Random, text: &str, depth: usize) -> String {
    let (mut done, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once('<') {
        let name = after.split_once('>').map_or("", |parts| parts.0);
        done += before;
        rest = after;
        match RULES.iter().find(|rule| rule.0 == name) {
            None => done.push('<'),
            Some((_, lines)) => {
                let line = if depth == 0 { lines[0] } else { random.pick(lines) };
                done += &expand_to(random, line, depth.saturating_sub(1));
                rest = &after[name.len() + 1..];
            }
        }
    }
    done + rest
}
