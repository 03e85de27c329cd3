//! Prints integer terms as bit vectors.

use super::print::Printer;
use super::variable_name;
use crate::Term;
use crate::term::Op;

impl Printer<'_> {
    fn literal(&self, value: i128) -> String {
        let width = self.vectors.width;
        format!("(_ bv{} {width})", value.rem_euclid(1 << width))
    }

    pub(super) fn vector_call(&mut self, head: &str, args: &[Term]) {
        self.write(format_args!("({head}"));
        for &arg in args {
            self.out.push(' ');
            match self.terms.as_int(arg) {
                Some(value) => self.out += &self.literal(value),
                // It is too wide, and only its low bits matter.
                None if !self.vectors.has(arg) && self.terms.is_ring_operation(arg) => {
                    self.vector_node(arg)
                }
                None => self.refer(arg),
            }
        }
        self.close(1);
    }

    pub(super) fn vector_node(&mut self, term: Term) {
        let (terms, args) = (self.terms, self.terms.args(term));
        let constant = args.get(1).and_then(|&divisor| terms.as_int(divisor));
        let power = constant.filter(|it| it.count_ones() == 1).map(i128::trailing_zeros);
        // Only a positive divisor gives bounds, and then `bvsmod` is Euclid's remainder.
        match (terms.op(term), power) {
            (Op::Sum, _) if let Some((head, operands)) = terms.as_disjunction(term) => {
                self.vector_call(head, operands);
            }
            (Op::Sum | Op::Add, _) => self.vector_call("bvadd", args),
            (Op::Scale(factor @ 0..), _) => {
                self.vector_call(&format!("bvmul {}", self.literal(factor)), args);
            }
            (Op::Scale(factor), _) => {
                self.vector_call(&format!("bvneg (bvmul {}", self.literal(-factor)), args);
                self.close(1);
            }
            (Op::Float(op, format), _) => self.float_node(op, format, args),
            (Op::Mul, _) => self.vector_call("bvmul", args),
            (Op::BitAnd, _) => self.vector_call("bvand", args),
            (Op::Mod, Some(bits)) => {
                self.vector_call(&format!("bvand {}", self.literal((1 << bits) - 1)), &args[..1]);
            }
            (Op::Mod, None) => self.vector_call("bvsmod", args),
            (Op::Div, Some(bits)) => {
                self.vector_call("bvashr", &args[..1]);
                self.out.pop();
                self.out += &format!(" {})", self.literal(bits.into()));
            }
            (Op::Div, None) => {
                self.vector_call("let ((dividend", &args[..1]);
                self.vector_call("divisor", &args[1..]);
                self.out += ") (bvsdiv (bvsub dividend (bvsmod dividend divisor)) divisor))";
            }
            (Op::Within, _) => self.refer(args[0]),
            (Op::Ite, _) => self.vector_call("ite", args),
            _ => match terms.cell(term) {
                (array, indices) if self.is_function(array) => {
                    self.call(&variable_name(terms, array), &indices);
                }
                _ => {
                    self.call(&format!("(_ int2bv {}) (select", self.vectors.width), args);
                    self.close(1);
                }
            },
        }
    }
}
