//! The first values of variables with static storage, which are known before the program runs.

use super::Lowerer;
use super::functions::DraftId;
use crate::error::{Fallible, invalid};
use crate::typed::{Expr, ExprKind, FloatType, Initializer, Place, PlaceKind, Storage, Type};

impl Lowerer<'_> {
    /// Fails unless all its values are constants.
    pub(super) fn make_static(&self, initializer: &mut Initializer) -> Fallible<()> {
        let value = match initializer {
            Initializer::Value(value) => value,
            Initializer::Aggregate(parts) => {
                return parts.iter_mut().try_for_each(|(_, part)| self.make_static(part));
            }
        };
        // GCC takes a compound literal for the list in it.
        if let ExprKind::Read(Place { kind: PlaceKind::Variable(id), .. }) = value.kind
            && let (true, Some(list)) =
                (self.program[id].name.is_empty(), &self.program[id].initializer)
        {
            *initializer = list.clone();
            return Ok(());
        }
        match matches!(unconverted(value).kind, ExprKind::Function(_)) || self.is_static(value) {
            true => Ok(()),
            false => {
                invalid(value.origin.span, "a global or static variable needs a constant here")
            }
        }
    }

    pub(super) fn is_static(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Constant(_) | ExprKind::Float(_) | ExprKind::Null => true,
            ExprKind::Read(place) => self.is_static_place(place, true),
            ExprKind::AddressOf(place) | ExprKind::Decay(place) => {
                self.is_static_place(place, false)
            }
            ExprKind::Unary(_, operand) | ExprKind::Convert { operand, .. } => {
                self.is_static(operand)
            }
            ExprKind::Binary(_, left, right) => self.is_static(left) && self.is_static(right),
            ExprKind::Conditional(a, b, c) => [a, b, c].iter().all(|part| self.is_static(part)),
            _ => false,
        }
    }

    fn is_static_place(&self, place: &Place, read: bool) -> bool {
        match &place.kind {
            PlaceKind::Variable(id) => {
                let variable = &self.program[*id];
                let known = self.variables.facts[id.0 as usize].value.is_some();
                let automatic = variable.storage.is_automatic();
                if read { known || (variable.constant && !automatic) } else { !automatic }
            }
            PlaceKind::Field(whole, _) => self.is_static_place(whole, read),
            PlaceKind::Element(array, index) => {
                self.is_static_place(array, read) && self.is_static(index)
            }
            PlaceKind::Deref(pointer) => !read && self.is_static(pointer),
            PlaceKind::Offset(pointer, index) => {
                !read && self.is_static(pointer) && self.is_static(index)
            }
            PlaceKind::Temporary(_) | PlaceKind::Literal(..) => false,
        }
    }

    /// GCC computes a call such as `acos(-1)` itself, and so takes it for a constant.
    pub(super) fn fold_call(
        &self,
        name: &str,
        arguments: &[Expr],
        result: &Type,
    ) -> Option<ExprKind> {
        let format = match (result, name, arguments) {
            (Type::Float(format), ..) => *format,
            (Type::Int(_), "abs" | "labs" | "llabs", [number]) => {
                return Some(ExprKind::Constant(self.evaluate(number)?.abs()));
            }
            (Type::Int(_), "strlen", [text]) => {
                return self.literal_length(text).map(ExprKind::Constant);
            }
            _ => return None,
        };
        let double = |argument: &Expr| {
            let Type::Float(from) = argument.ty else { return None };
            Some(f64::from_bits(
                from.convert(self.evaluate_float(argument)?, FloatType::Double) as u64
            ))
        };
        let arguments = arguments.iter().map(double).collect::<Option<Vec<_>>>()?;
        let name = if format == FloatType::Double { name } else { name.strip_suffix(['f', 'l'])? };
        let value = match (name, &arguments[..]) {
            ("acos", [x]) => x.acos(),
            ("asin", [x]) => x.asin(),
            ("atan", [x]) => x.atan(),
            ("atan2", [y, x]) => y.atan2(*x),
            ("cos", [x]) => x.cos(),
            ("sin", [x]) => x.sin(),
            ("tan", [x]) => x.tan(),
            ("exp", [x]) => x.exp(),
            ("log", [x]) => x.ln(),
            ("log2", [x]) => x.log2(),
            ("log10", [x]) => x.log10(),
            ("pow", [x, y]) => x.powf(*y),
            ("sqrt", [x]) => x.sqrt(),
            ("fabs", [x]) => x.abs(),
            ("ceil", [x]) => x.ceil(),
            ("floor", [x]) => x.floor(),
            _ => return None,
        };
        Some(ExprKind::Float(FloatType::Double.convert(value.to_bits().into(), format)))
    }

    fn literal_length(&self, text: &Expr) -> Option<i128> {
        let ExprKind::Decay(Place { kind: PlaceKind::Variable(id), .. }) = text.kind else {
            return None;
        };
        let (Storage::Literal, Some(Initializer::Aggregate(characters))) =
            (self.program[id].storage, &self.program[id].initializer)
        else {
            return None;
        };
        let is_end =
            |it: &Initializer| matches!(it, Initializer::Value(it) if self.evaluate(it) == Some(0));
        Some(characters.iter().take_while(|it| !is_end(&it.1)).count() as i128)
    }

    /// Functions are numbered in the order of their definitions, so until all of those have been
    /// read, a global's initializer holds the number of a draft.
    pub(super) fn keep_addressed_functions(&mut self) {
        fn renumber(this: &mut Lowerer, initializer: &mut Initializer) {
            match initializer {
                Initializer::Aggregate(parts) => {
                    parts.iter_mut().for_each(|it| renumber(this, &mut it.1))
                }
                Initializer::Value(value) => {
                    if let ExprKind::Function(id) = &mut unconverted(value).kind {
                        *id = this.function_id(DraftId(id.0 as usize));
                    }
                }
            }
        }
        let mut variables = std::mem::take(&mut self.program.variables);
        for initializer in variables.iter_mut().flat_map(|it| &mut it.initializer) {
            renumber(self, initializer);
        }
        self.program.variables = variables;
    }
}

fn unconverted(expr: &mut Expr) -> &mut Expr {
    match expr.kind {
        ExprKind::Convert { ref mut operand, .. } => unconverted(operand),
        _ => expr,
    }
}
