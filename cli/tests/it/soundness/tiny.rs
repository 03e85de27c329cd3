//! Faulty functions on so few inputs that every value can be tried in every place.

use std::ops::Range;

use super::Random;

const NAMES: [&str; 4] = ["a", "b", "x", "y"];
const INPUTS: Range<i64> = 0..3;
/// Wide enough for any value that matters, as no operator multiplies.
const HOLE: Range<i64> = -300..300;
const OPERATORS: [&str; 9] = ["+", "-", "+", "<", "<=", "==", "!=", "&&", "||"];

#[derive(Clone, Copy)]
enum Node {
    Constant(i64),
    Variable(usize),
    Not(usize),
    Binary(&'static str, usize, usize),
    Choice(usize, usize, usize),
}

#[derive(Clone, Copy)]
enum Step {
    Assign(usize, usize),
    AssignIf(usize, usize, usize),
    ReturnIf(usize, usize),
    Return(usize),
}

/// Expressions are positions among the nodes.
#[derive(Clone, Default)]
struct Function {
    nodes: Vec<Node>,
    steps: Vec<Step>,
}

pub struct Faulty {
    right: Function,
    wrong: Function,
    line: String,
    columns: Vec<Range<usize>>,
}

fn inputs() -> impl Iterator<Item = [i64; 2]> {
    INPUTS.flat_map(|a| INPUTS.map(move |b| [a, b]))
}

impl Function {
    fn new(random: &mut Random) -> Function {
        let mut function = Function::default();
        for variable in [2, 3] {
            let value = function.grow(random, 1, variable);
            function.steps.push(Step::Assign(variable, value));
        }
        for _ in 0..2 {
            let [condition, value] = [2, 1].map(|depth| function.grow(random, depth, 4));
            function.steps.push(match random.below(5) {
                4 => Step::ReturnIf(condition, value),
                variable => Step::AssignIf(condition, variable, value),
            });
        }
        let value = function.grow(random, 2, 4);
        function.steps.push(Step::Return(value));
        function
    }

    /// An expression over the first few `variables`.
    fn grow(&mut self, random: &mut Random, depth: usize, variables: usize) -> usize {
        let (kind, operator) =
            (random.below(if depth == 0 { 3 } else { 12 }), random.pick(&OPERATORS));
        let leaf = if kind == 0 {
            Node::Constant(random.pick(&[0, 1, 2, 3]))
        } else {
            Node::Variable(random.below(variables))
        };
        let mut operand = || self.grow(random, depth - 1, variables);
        let node = match kind {
            0..3 => leaf,
            3 => Node::Not(operand()),
            4 => Node::Choice(operand(), operand(), operand()),
            _ => Node::Binary(operator, operand(), operand()),
        };
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn value(&self, node: usize, state: &[i64; 4], hole: Option<(usize, i64)>) -> i64 {
        let of = |node| self.value(node, state, hole);
        match (hole, self.nodes[node]) {
            (Some((at, value)), _) if at == node => value,
            (_, Node::Constant(value)) => value,
            (_, Node::Variable(variable)) => state[variable],
            (_, Node::Not(a)) => (of(a) == 0).into(),
            (_, Node::Choice(condition, a, b)) => of(if of(condition) != 0 { a } else { b }),
            (_, Node::Binary(operator, a, b)) => match (operator, of(a), of(b)) {
                ("+", a, b) => a + b,
                ("-", a, b) => a - b,
                ("<", a, b) => (a < b).into(),
                ("<=", a, b) => (a <= b).into(),
                ("==", a, b) => (a == b).into(),
                ("!=", a, b) => (a != b).into(),
                ("&&", a, b) => (a != 0 && b != 0).into(),
                (_, a, b) => (a != 0 || b != 0).into(),
            },
        }
    }

    fn run(&self, [a, b]: [i64; 2], hole: Option<(usize, i64)>) -> i64 {
        let mut state = [a, b, 0, 0];
        for &step in &self.steps {
            let of = |node| self.value(node, &state, hole);
            match step {
                Step::AssignIf(condition, ..) | Step::ReturnIf(condition, _)
                    if of(condition) == 0 => {}
                Step::Assign(variable, value) | Step::AssignIf(_, variable, value) => {
                    state[variable] = of(value)
                }
                Step::Return(value) | Step::ReturnIf(_, value) => return of(value),
            }
        }
        unreachable!("the last step returns")
    }
}

impl Faulty {
    pub fn new(random: &mut Random, number: usize) -> Faulty {
        loop {
            let right = Function::new(random);
            let (mut wrong, at) = (right.clone(), random.below(right.nodes.len()));
            wrong.nodes[at] = match right.nodes[at] {
                Node::Binary(_, a, b) => Node::Binary(random.pick(&OPERATORS), a, b),
                Node::Choice(condition, a, b) => Node::Choice(condition, b, a),
                Node::Not(operand) => Node::Not(operand),
                _ => random.pick(&[Node::Constant(1), Node::Variable(0), Node::Variable(1)]),
            };
            if inputs().any(|input| wrong.run(input, None) != right.run(input, None)) {
                let (line, columns) = (
                    format!("int f{number}(int a, int b) {{ int x, y; "),
                    vec![0..0; wrong.nodes.len()],
                );
                let mut faulty = Faulty { right, wrong, line, columns };
                faulty.wrong.steps.clone().into_iter().for_each(|step| faulty.spell_step(step));
                return faulty;
            }
        }
    }

    fn spell_step(&mut self, step: Step) {
        if let Step::AssignIf(condition, ..) | Step::ReturnIf(condition, _) = step {
            self.spell("if (", condition, ") ");
        }
        match step {
            Step::Assign(variable, value) | Step::AssignIf(_, variable, value) => {
                self.spell(&format!("{} = ", NAMES[variable]), value, "; ");
            }
            Step::Return(value) | Step::ReturnIf(_, value) => self.spell("return ", value, "; "),
        }
    }

    fn spell(&mut self, before: &str, node: usize, after: &str) {
        self.line += before;
        let start = self.line.len();
        match self.wrong.nodes[node] {
            Node::Constant(value) => self.line += &value.to_string(),
            Node::Variable(variable) => self.line += NAMES[variable],
            Node::Not(a) => self.spell("!(", a, ")"),
            Node::Binary(operator, a, b) => {
                self.spell("(", a, &format!(") {operator} "));
                self.spell("(", b, ")");
            }
            Node::Choice(condition, a, b) => {
                self.spell("(", condition, ") ? ");
                self.spell("(", a, ") : ");
                self.spell("(", b, ")");
            }
        }
        self.columns[node] = start..self.line.len();
        self.line += after;
    }

    /// The contract is the table of the right function.
    pub fn source(&self) -> String {
        let row = |input @ [a, b]: [i64; 2]| {
            format!("(a == {a} && b == {b} ==> \\result == {})", self.right.run(input, None))
        };
        let (table, end) = (inputs().map(row).collect::<Vec<_>>().join(" && "), INPUTS.end);
        format!(
            "//@ requires 0 <= a < {end} && 0 <= b < {end}; ensures {table};\n{}}}\n",
            self.line
        )
    }

    pub fn innermost_locations(&self) -> Vec<Range<usize>> {
        let mends = |node, input| {
            let wanted = self.right.run(input, None);
            HOLE.into_iter().any(|value| self.wrong.run(input, Some((node, value))) == wanted)
        };
        let nodes =
            (0..self.columns.len()).filter(|&node| inputs().all(|input| mends(node, input)));
        let all: Vec<Range<usize>> = nodes.map(|node| self.columns[node].clone()).collect();
        let holds_another = |outer: &Range<usize>| {
            all.iter().any(|it| it != outer && outer.start <= it.start && it.end <= outer.end)
        };
        let mut innermost: Vec<_> = all.iter().filter(|it| !holds_another(it)).cloned().collect();
        innermost.sort_by_key(|range| range.start);
        innermost
    }
}
