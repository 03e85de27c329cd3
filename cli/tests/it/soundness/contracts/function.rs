//! A random function with clauses to choose from, written for the prover and for the compiler.

use std::fmt::Write;

use super::super::Random;
use super::grammar::expand;

/// The macros in which the clauses are written, as the prover reads them.
pub const MACROS: &str = r"
#define PARAMETERS struct s *p, int *q, int *a, int n, int x, unsigned char k
#define SMALL(v) (-3 <= (v) <= 3)
#define ALL(to, holds) (\forall integer j; 0 <= j < (to) ==> (holds))
#define ANY(to, holds) (\exists integer j; 0 <= j < (to) && (holds))
#define IMPLIES(one, other) ((one) ==> (other))
#define OLD(e) \at(e, Pre)
#define RESULT \result
";

const PRECONDITION: &str = r"requires \valid(p) && \valid(q) && 0 <= n <= 3 && \valid(a + (0 .. n - 1));
    requires SMALL(x) && SMALL(g) && SMALL(*q) && ALL(n, SMALL(a[j]));
    requires SMALL(p->v) && SMALL(p->w[0]) && SMALL(p->w[1]) && SMALL(p->c);";
const LOCALS: &str = "int t = 0, *r = q; unsigned char u = k; struct s l = {1, {2, 3}, 0};";

/// Clauses are given by their positions.
enum Part {
    Code(String),
    Assertions(Vec<usize>),
    Loop { invariants: Vec<usize>, body: String },
}

pub struct Function {
    number: usize,
    pub clauses: Vec<String>,
    parts: Vec<Part>,
    postconditions: Vec<usize>,
}

impl Function {
    pub fn new(random: &mut Random, number: usize) -> Function {
        let mut clauses = Vec::new();
        let mut draw = |random: &mut Random, rule, count| {
            clauses.extend((0..count).map(|_| expand(random, rule)));
            (clauses.len() - count..clauses.len()).collect()
        };
        let mut parts = Vec::new();
        for _ in 0..2 + random.below(3) {
            parts.push(match random.below(8) {
                0 => Part::Assertions(draw(random, "<assert>", 2)),
                1 => Part::Loop {
                    invariants: draw(random, "<invariant>", 5),
                    body: expand(random, "<step>"),
                },
                _ => Part::Code(expand(random, "<statement>")),
            });
        }
        parts.push(Part::Code(expand(random, "return <expression>;")));
        let postconditions = draw(random, "<ensures>", 8);
        Function { number, clauses, parts, postconditions }
    }

    /// Its conditions describe its runs exactly, so each of their models is one.
    pub fn is_exact(&self) -> bool {
        self.parts.iter().all(|part| match part {
            Part::Code(code) => ["clamp(", "swap(", "fill(", "malloc(", "call("]
                .iter()
                .all(|call| !code.contains(call)),
            Part::Assertions(_) => true,
            Part::Loop { .. } => false,
        })
    }

    /// With the `chosen` clauses, each named after its position.
    pub fn for_prover(&self, chosen: &[usize]) -> String {
        let stated = |keyword: &str, all: &[usize]| -> String {
            let kept = all.iter().filter(|at| chosen.contains(at));
            kept.map(|&at| format!("\n    {keyword} c{at}: {};", self.clauses[at])).collect()
        };
        let (number, ensures) = (self.number, stated("ensures", &self.postconditions));
        let mut text =
            format!("/*@ {PRECONDITION}{ensures} */\nint f{number}(PARAMETERS) {{\n  {LOCALS}\n");
        for part in &self.parts {
            match part {
                Part::Code(code) => writeln!(text, "  {code}"),
                Part::Assertions(all) => writeln!(text, "  /*@{} */", stated("assert", all)),
                Part::Loop { invariants, body } => writeln!(
                    text,
                    "  /*@ loop invariant 0 <= i <= n;{} */\n  for (int i = 0; i < n; i++) {{ {body} }}",
                    stated("loop invariant", invariants)
                ),
            }
            .unwrap();
        }
        text + "}\n"
    }

    /// `fN`, which checks every clause on its way, and `afterN` for the postconditions.
    pub fn for_compiler(&self) -> String {
        let checks = |all: &[usize]| -> String {
            all.iter().map(|&at| format!("CHECK({at}, {}), ", self.clauses[at])).collect()
        };
        let (number, after) = (self.number, checks(&self.postconditions));
        let mut text = format!(
            "UNCHECKED void after{number}(int result, PARAMETERS) {{ {after}0; }}\n\
             int f{number}(PARAMETERS) {{ {LOCALS}\n"
        );
        for part in &self.parts {
            match part {
                Part::Code(code) => writeln!(text, "{code}"),
                Part::Assertions(all) => writeln!(text, "{}0;", checks(all)),
                Part::Loop { invariants, body } => {
                    writeln!(text, "for (int i = 0; {}i < n; i++) {{ {body} }}", checks(invariants))
                }
            }
            .unwrap();
        }
        text + "}\n"
    }
}
