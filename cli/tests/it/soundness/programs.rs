//! Random functions over all integer types, which have no undefined behaviour by construction.

use std::ops::Range;

use super::Random;

pub const PRELUDE: &str = "\
struct record { signed char small; unsigned wide[2]; long last; };
static unsigned bump(unsigned *cell, unsigned char by) { if (by > 99) return *cell; return *cell += by; }
";

const TYPES: [&str; 10] = [
    "_Bool",
    "char",
    "unsigned char",
    "short",
    "unsigned short",
    "int",
    "unsigned",
    "long",
    "unsigned long",
    "signed char",
];
const NARROW: [&str; 3] = ["char", "unsigned char", "short"];
const UNSIGNED: [&str; 2] = ["unsigned", "unsigned long"];
const VALUES: [i128; 14] =
    [0, 1, 2, 3, 7, 100, 127, 128, 255, 256, 32767, 65535, 2147483647, 4294967295];
const VARIABLES: [&str; 4] = ["a", "b", "c", "d"];

/// Around a leaf, and between it and the text that may replace it.
const MARK: char = '`';

pub struct Program {
    types: [&'static str; 4],
    inputs: [i128; 4],
    body: String,
}

struct Writer<'a> {
    random: &'a mut Random,
    types: [&'static str; 4],
    labels: usize,
}

impl Program {
    pub fn new(random: &mut Random, statements: usize) -> Program {
        let types = [(); 4].map(|()| random.pick(&TYPES));
        let inputs = types.map(|ty| {
            let value = random.pick(&VALUES) * random.pick(&[1, 1, -1, 1 << 31]);
            match ty {
                "_Bool" => value & 1,
                "char" | "signed char" => (value as i8).into(),
                "unsigned char" => (value as u8).into(),
                "short" => (value as i16).into(),
                "unsigned short" => (value as u16).into(),
                "int" => (value as i32).into(),
                "unsigned" => (value as u32).into(),
                "long" => (value as i64).into(),
                _ => (value as u64).into(),
            }
        });
        let mut writer = Writer { random, types, labels: 0 };
        let steps: String = (0..statements).map(|_| writer.statement(2)).collect();
        let body = format!(
            "unsigned t[4] = {{1, 2}}, u = 3, *p = &u; struct record r = {{-1, {{5}}}}, s = {{0}}, *q = &r; \
             {steps}return {} + 3ul * a + 5ul * b + 7ul * c + 11ul * d + t[0] + 2ul * t[1] + 3ul * t[2] \
             + 4ul * t[3] + u + r.small + r.wide[0] + 2ul * r.wide[1] + r.last + s.small + s.wide[1];",
            writer.cast(&["unsigned long"], 2)
        );
        Program { types, inputs, body }
    }

    pub fn arguments(&self) -> String {
        self.inputs.map(|value| format!("{}ul", value as u64)).join(", ")
    }

    pub fn precondition(&self, as_equations: bool) -> String {
        let clause = |(name, value)| match as_equations {
            true => format!("requires {name} == {value}; "),
            false => format!("requires {value} <= {name} <= {value}; "),
        };
        VARIABLES.iter().zip(self.inputs).map(clause).collect()
    }

    /// One line. With a `change`, that leaf is replaced, and its columns are given.
    pub fn definition(&self, number: usize, change: Option<usize>) -> (String, Range<usize>) {
        let parameters: Vec<String> =
            self.types.iter().zip(VARIABLES).map(|(ty, name)| format!("{ty} {name}")).collect();
        let mut text = format!("long f{number}({}) {{ ", parameters.join(", "));
        let (pieces, mut changed): (Vec<&str>, _) = (self.body.split(MARK).collect(), 0..0);
        for (position, piece) in pieces.chunks(3).enumerate() {
            text += piece[0];
            match piece {
                [_, _, other] if change.map(|at| at % (pieces.len() / 3)) == Some(position) => {
                    changed = text.len()..text.len() + other.len();
                    text += other;
                }
                [_, leaf, _] => text += leaf,
                _ => {}
            }
        }
        (text + " }", changed)
    }
}

impl Writer<'_> {
    /// Its replacement has the same type, so that some value in its place undoes the change.
    fn leaf(&mut self) -> String {
        let [one, other] = [(); 2].map(|()| self.random.pick(&VALUES[..13]));
        let (at, suffix) = (self.random.below(7), self.random.pick(&["", "", "u", "l", "ul"]));
        match VARIABLES.get(at) {
            Some(name) => format!("{MARK}{name}{MARK}({}){other}{MARK}", self.types[at]),
            None => format!("{MARK}{one}{suffix}{MARK}{other}{suffix}{MARK}"),
        }
    }

    fn cast(&mut self, types: &[&str], depth: usize) -> String {
        format!("({}){}", self.random.pick(types), self.expression(depth))
    }

    /// An object that no operator with a narrow operand makes overflow.
    fn place(&mut self) -> String {
        match self.random.below(7) {
            0 => format!("t[{} & 3]", self.leaf()),
            1 => format!("q->wide[{} & 1]", self.leaf()),
            _ => self
                .random
                .pick(&["u", "(*p)", "q->small", "r.wide[1]", "s.small", "(*(t + 2))"])
                .into(),
        }
    }

    fn expression(&mut self, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return if self.random.below(5) == 0 { self.place() } else { self.leaf() };
        };
        let ring = self.random.pick(&["+", "-", "*"]);
        let (left, operator, right) = match self.random.below(12) {
            0 => (self.cast(&NARROW, depth), ring, self.cast(&NARROW, depth)),
            1 => {
                (format!("(long){}", self.cast(&["int"], depth)), ring, self.cast(&["int"], depth))
            }
            2 => {
                (self.cast(&UNSIGNED, depth), ring, self.cast(&["int", "unsigned", "char"], depth))
            }
            3 => {
                let sign = self.random.pick(&["", "-"]);
                let divisor = format!("{sign}(int)(({} & 7) + 2)", self.expression(depth));
                (self.expression(depth), self.random.pick(&["/", "%"]), divisor)
            }
            4 => {
                let value = self.cast(&["unsigned", "unsigned long", "unsigned char"], depth);
                (value, "<<", format!("({} & 15)", self.expression(depth)))
            }
            5 => (self.expression(depth), ">>", format!("({} & 31)", self.expression(depth))),
            6 => {
                (self.expression(depth), self.random.pick(&["&", "|", "^"]), self.expression(depth))
            }
            7 => {
                let operator = self.random.pick(&["<", "<=", ">", ">=", "==", "!=", "&&", "||"]);
                (self.expression(depth), operator, self.expression(depth))
            }
            8 => {
                let [condition, a, b] = [(); 3].map(|()| self.expression(depth));
                (format!("{condition} ? {a}"), ":", b)
            }
            9 => (String::new(), self.random.pick(&["~", "!"]), self.expression(depth)),
            10 => (String::new(), "-", self.cast(&["short", "unsigned", "unsigned long"], depth)),
            _ => (String::new(), "", self.cast(&TYPES, depth)),
        };
        format!("({left} {operator} {right})")
    }

    fn statement(&mut self, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        match self.random.below(if depth == 0 { 9 } else { 14 }) {
            0..=2 => format!("{} = {}; ", self.random.pick(&VARIABLES), self.expression(2)),
            3 => format!("{} = {}; ", self.place(), self.expression(2)),
            4 => {
                let operator = self.random.pick(&["+", "-", "*", "&", "|", "^"]);
                format!("{} {operator}= {}; ", self.place(), self.cast(&NARROW, 1))
            }
            5 => {
                let step = self.random.pick(&["u++", "--u", "(*p)--", "++q->small", "s.small--"]);
                format!("{} = {step}; ", self.random.pick(&VARIABLES))
            }
            6 => format!("p = {} ? t + ({} & 3) : &q->wide[1]; ", self.expression(1), self.leaf()),
            7 => self
                .random
                .pick(&["q = &s; ", "s = r; ", "*q = s; ", "p = &u; ", "r.last = *p; "])
                .into(),
            8 => format!("{} = bump(p, {}); ", self.random.pick(&VARIABLES), self.expression(1)),
            9 => {
                let (condition, [a, b]) =
                    (self.expression(2), [(); 2].map(|()| self.statement(inner)));
                format!("if ({condition}) {{ {a}}} else {{ {b}}} ")
            }
            10 => {
                let (value, [a, b, c]) =
                    (self.expression(1), [(); 3].map(|()| self.statement(inner)));
                format!("switch ({value} & 3) {{ case 0: {a}default: {b}break; case 2: {c}}} ")
            }
            11 => {
                self.labels += 1;
                let (label, condition) = (self.labels, self.expression(1));
                format!("if ({condition}) goto l{label}; {}l{label}:; ", self.statement(inner))
            }
            12 => format!("if ({} == 1) return {}; ", self.expression(1), self.expression(1)),
            _ => {
                let (turns, by) = (self.random.below(5), self.random.pick(&VALUES));
                format!(
                    "/*@ loop invariant 0 <= i <= {turns} && u == (unsigned)(\\at(u, LoopEntry) + i * {by}); */ \
                     for (int i = 0; i < {turns}; i++) u += {by}u; "
                )
            }
        }
    }
}
