//! Random programs with pointers, structs, floats and jumps, against the C compiler. They have no
//! undefined behaviour by construction.
//!
//! `FAULTLINE_ROUNDS=50` runs that many batches of functions instead of two.

use std::fmt::Write;

const PRELUDE: &str = r#"#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
union word { unsigned whole; unsigned char bytes[4]; short halves[2]; };
struct point { signed char tag; float x; long count; double y[2]; };
struct record {
  unsigned low : 3; int middle : 11; unsigned long high : 31; _Bool flag;
  struct point points[3]; union word word; long double wide; unsigned short grid[2][3];
};
static long double bounded(long double x) { return x > -1e9 && x < 1e9 ? x : 0.5; }
static struct point moved(struct point p, double by) { p.x = bounded(p.x + by); p.tag ^= 5; return p; }
static unsigned twice(unsigned x) { return 2 * x; }
static unsigned half(unsigned x) { return x / 2; }
static unsigned (*const steps[2])(unsigned) = {twice, half};
static long double chosen(int which, ...) {
  va_list list;
  va_start(list, which);
  long whole = va_arg(list, long);
  double real = va_arg(list, double);
  struct point p = va_arg(list, struct point);
  va_end(list);
  return which == 0 ? whole : which == 1 ? real : p.x;
}
static void show(const struct record *r) {
  printf("%d %d %d %d %u %La", r->low, r->middle, r->high, r->flag, r->word.whole, r->wide);
  for (const struct point *p = r->points; p < r->points + 3; p++)
    printf(" %d %a %ld %a %a", p->tag, p->x, p->count, p->y[0], p->y[1]);
  for (int i = 0; i < 6; i++) printf(" %d", r->grid[i / 3][i % 3]);
  puts("");
}
"#;

const INTEGERS: [&str; 9] = [
    "_Bool",
    "char",
    "unsigned char",
    "short",
    "unsigned short",
    "int",
    "unsigned",
    "long",
    "unsigned long",
];
const FLOATS: [&str; 3] = ["float", "double", "long double"];

struct Writer(fastrand::Rng);

impl Writer {
    fn pick<'a>(&mut self, among: &[&'a str]) -> &'a str {
        among[self.0.usize(..among.len())]
    }

    fn index(&mut self, length: usize, depth: u32) -> String {
        format!("(unsigned){} % {length}", self.integer(depth.saturating_sub(1)))
    }

    fn record(&mut self) -> &'static str {
        self.pick(&["local", "(*heap)", "global", "(*r)"])
    }

    fn point(&mut self, depth: u32) -> String {
        match self.0.u8(..3) {
            0 => "(*p)".into(),
            1 => format!("{}.points[{}]", self.record(), self.index(3, depth)),
            _ => format!("(*({}.points + 2 - {}))", self.record(), self.index(3, depth)),
        }
    }

    fn integer_place(&mut self, depth: u32) -> String {
        match self.0.u8(..if depth == 0 { 2 } else { 7 }) {
            0 => self.pick(&["a", "b", "c", "*q"]).into(),
            1 => format!(
                "{}.{}",
                self.record(),
                self.pick(&["low", "middle", "high", "flag", "word.whole"])
            ),
            2 => format!("{}.{}", self.point(depth), self.pick(&["tag", "count"])),
            3 => format!("{}.word.bytes[{}]", self.record(), self.index(4, depth)),
            4 => format!("{}.word.halves[{}]", self.record(), self.index(2, depth)),
            5 => format!(
                "{}.grid[{}][{}]",
                self.record(),
                self.index(2, depth),
                self.index(3, depth)
            ),
            _ => format!("table[{}][{}]", self.index(2, depth), self.index(3, depth)),
        }
    }

    fn float_place(&mut self, depth: u32) -> String {
        match self.0.u8(..if depth == 0 { 2 } else { 4 }) {
            0 => self.pick(&["x", "y"]).into(),
            1 => format!("{}.wide", self.record()),
            2 => format!("{}.x", self.point(depth)),
            _ => format!("{}.y[{}]", self.point(depth), self.index(2, depth)),
        }
    }

    fn integer(&mut self, depth: u32) -> String {
        if depth == 0 {
            let constant =
                self.pick(&["0", "1", "-3", "200", "70000", "4294967295u", "-5000000000"]);
            return if self.0.bool() { self.integer_place(0) } else { constant.into() };
        }
        let (a, b) = (self.integer(depth - 1), self.integer(depth - 1));
        let (any, unsigned) = (self.pick(&INTEGERS), self.pick(&["unsigned", "unsigned long"]));
        let comparison = self.pick(&["<", "<=", "==", "!=", ">", ">="]);
        let text = match self.0.u8(..17) {
            0 => format!("({unsigned}){a} {} ({unsigned}){b}", self.pick(&["+", "-", "*"])),
            1 => format!("(short){a} {} (char){b}", self.pick(&["+", "-", "*"])),
            2 => format!("(long)(int){a} {} (int){b}", self.pick(&["+", "-", "*"])),
            3 => format!("({any}){a} {} ((unsigned char){b} + 1)", self.pick(&["/", "%"])),
            4 => format!("{a} {} ~{b}", self.pick(&["&", "|", "^", "&&", "||"])),
            5 => format!("({unsigned}){a} << ({b} & 31)"),
            6 => format!("({any}){a} >> ({b} & 31)"),
            7 => format!("({any}){a} {comparison} {b}"),
            8 => format!("{} {comparison} {}", self.float(depth - 1), self.float(depth - 1)),
            9 => format!(
                "({})({})bounded({})",
                self.pick(&["int", "long", "_Bool"]),
                self.pick(&FLOATS),
                self.float(depth - 1)
            ),
            10 => format!("!{a} ? {b} : &r->points[2] - r->points"),
            11 => format!("steps[{a} & 1]({b})"),
            12 => format!("{a} ?: {b}"),
            13 => format!("({any}[]){{{a}, {b}}}[{}]", self.index(2, depth)),
            14 => format!("{{ {any} t{depth} = {a}; if ({b}) t{depth} /= 2; t{depth}; }}"),
            15 => format!("sizeof({any}[{} + 1][n])", self.index(5, depth)),
            _ => self.integer_place(depth),
        };
        format!("({text})")
    }

    fn float(&mut self, depth: u32) -> String {
        if depth == 0 {
            let constant = self.pick(&["0.1", "-2.5f", "1e-3L", "3e7", "0.0"]);
            return if self.0.bool() { self.float_place(0) } else { constant.into() };
        }
        let ty = self.pick(&FLOATS);
        let text = match self.0.u8(..7) {
            0 | 1 => {
                let (a, op) = (self.float(depth - 1), self.pick(&["+", "-", "*", "/"]));
                format!("({ty}){a} {op} {}", self.float(depth - 1))
            }
            2 => format!("({ty}){}", self.integer(depth - 1)),
            3 => format!("- {}", self.float(depth - 1)),
            4 => format!("moved({}, {}).x", self.point(depth), self.float(depth - 1)),
            5 => {
                let (whole, real) = (self.integer(depth - 1), self.float(depth - 1));
                let (which, point) = (self.index(3, depth), self.point(depth));
                format!("chosen({which}, (long){whole}, (float){real}, {point})")
            }
            _ => self.float_place(depth),
        };
        format!("({text})")
    }

    fn statement(&mut self, depth: u32) -> String {
        match self.0.u8(..if depth == 0 { 10 } else { 17 }) {
            0 | 1 => format!("{} = {};", self.integer_place(2), self.integer(3)),
            2 => format!(
                "{} {}= (unsigned long){};",
                self.integer_place(2),
                self.pick(&["+", "*", "^"]),
                self.integer(2)
            ),
            // Adding zero leaves one sign of zero, which compilers differ on when they fold.
            3 | 4 => format!("{} = bounded({}) + 0;", self.float_place(2), self.float(3)),
            5 => format!("p = &{};", self.point(2)),
            6 => format!("r = &{}; q = &{}.word.whole;", self.record(), self.record()),
            7 => format!("{} = moved({}, {});", self.point(2), self.point(2), self.float(1)),
            8 => format!("{} = {};", self.record(), self.record()),
            9 => format!("p = (struct point *)(char *)(unsigned long)&{};", self.point(1)),
            10 => format!(
                "if ({}) {{ {} }} else {{ {} }}",
                self.integer(2),
                self.statement(depth - 1),
                self.statement(depth - 1)
            ),
            11 => format!(
                "for (int i = 0; i < 3; i++) {{ a ^= i; {} {} }}",
                self.statement(depth - 1),
                self.statement(depth - 1)
            ),
            12..=15 => self.jump(depth - 1),
            _ => format!(
                "switch ({}) {{ case 0: {} case 1: {} break; default: {} }}",
                self.index(3, 2),
                self.statement(0),
                self.statement(0),
                self.statement(0)
            ),
        }
    }

    /// Jumps back, into a loop and past a declaration, or out of the scope of an array.
    fn jump(&mut self, depth: u32) -> String {
        let (label, test) = (format!("l{}", self.0.u64(..)), self.integer(1));
        let (first, second) = (self.statement(depth), self.statement(depth));
        match self.0.u8(..4) {
            0 => format!("{{ int k = 0; {label}: {first} if (++k < 3 && {test}) goto {label}; {second} }}"),
            1 => format!(
                "{{ int k = 0; if ({test}) goto {label};
                   for (; k < 2; k++) {{ {first} long late; {label}: late = k; b ^= late; {second} }} }}"
            ),
            2 => format!(
                "{{ int k = 2; switch ({test} & 1) do {{ case 0: {first} case 1: {second} }} while (--k); }}"
            ),
            _ => format!(
                "for (int k = 1; k < 4; k++) {{ unsigned row[k][n], (*last)[n] = row + k - 1;
                   (*last)[n - 1] = a; {first} if ({test}) goto {label}; if (c) continue;
                   own += row[k - 1][2] + sizeof row; }} {second} {label}:;"
            ),
        }
    }

    fn function(&mut self, number: usize) -> String {
        let [a, b, c] = [(); 3].map(|()| self.pick(&INTEGERS));
        let [x, y] = [(); 2].map(|()| self.pick(&FLOATS));
        let body: Vec<String> = (0..12).map(|_| self.statement(2)).collect();
        format!(
            "void f{number}({a} a, {b} b, {c} c, {x} x, {y} y, int n) {{
  static struct record global = {{5, -77, .points[1] = {{1, 2.5f, 3, {{4, 5}}}}, .wide = 1 / 3.0L}};
  struct record local = global, *heap = calloc(1, sizeof *heap), *r = heap;
  struct point *p = local.points;
  unsigned own = 9, *q = &own;
  int table[2][n];
  memset(table, 1, sizeof table);
  {}
  printf(\"f{number} %ld %ld %ld %u %La %La\\n\", (long)a, (long)b, (long)c, own, (long double)x, (long double)y);
  show(&local), show(heap), show(&global), free(heap);
}}\n",
            body.join("\n  ")
        )
    }
}

#[test]
fn random_programs_print_what_they_print_when_compiled() {
    let rounds = std::env::var("FAULTLINE_ROUNDS").map_or(2, |count| count.parse().unwrap());
    for seed in 0..rounds {
        let mut writer = Writer(fastrand::Rng::with_seed(seed));
        let (mut source, mut calls) = (PRELUDE.to_owned(), String::new());
        for number in 0..25 {
            source += &writer.function(number);
            let [a, b, c] = [(); 3].map(|()| writer.0.i64(..) >> writer.0.u32(..64));
            writeln!(calls, "  f{number}({a}, {b}, {c}, 1.7, -0.3, 3);").unwrap();
        }
        let folder = tempfile::tempdir().unwrap().keep();
        let file = folder.join(format!("seed{seed}.c"));
        std::fs::write(&file, format!("{source}int main(void) {{\n{calls}}}\n")).unwrap();
        super::check(&file);
        // It stays where the check fails.
        std::fs::remove_dir_all(folder).unwrap();
    }
}
