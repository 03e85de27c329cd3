//! Walks over the core language, one to read it and one to change it.
//!
//! A method that is overridden calls the function of its name to go on into the node's parts.

macro_rules! visitor {
    ($module:ident, $($mut:tt)?) => {
        pub mod $module {
            use crate::*;

            pub trait Visitor: Sized {
                fn expr(&mut self, node: &$($mut)? Expr) {
                    expr(self, node);
                }
                fn place(&mut self, node: &$($mut)? Place) {
                    place(self, node);
                }
                fn state(&mut self, node: &$($mut)? State) {
                    if let State::Saved(temp) = node {
                        self.used(temp);
                    }
                }
                fn used(&mut self, _: &$($mut)? Temp) {}
                fn defined(&mut self, _: &$($mut)? Temp) {}
                fn object(&mut self, _: &$($mut)? Object) {}
                fn label(&mut self, _: &$($mut)? Label) {}
            }

            pub fn expr(visitor: &mut impl Visitor, node: &$($mut)? Expr) {
                use ExprKind::*;
                match &$($mut)? node.kind {
                    Integer(_) | Float(_) | Boolean(_) | Null | Function(_) | Argument(_) | Result
                    | ExitStatus | Bound(_) | Selected(_) | Unknown => {}
                    Temp(temp) => visitor.used(temp),
                    Load(place) | Address(place) => visitor.place(place),
                    Unary(_, a) | Convert(a) | Forall(_, a) | Exists(_, a) | Fits(a, _)
                    | Valid { pointer: a, .. } | FixedHole(_, a) => visitor.expr(a),
                    Binary(_, a, b) | Implies(a, b) | Let(_, a, b) | SameBlock(a, b)
                    | InOrder(_, a, b) => [a, b].into_iter().for_each(|it| visitor.expr(it)),
                    Conditional(a, b, c) => [a, b, c].into_iter().for_each(|it| visitor.expr(it)),
                    Aggregate(parts) => {
                        for (_, part) in parts {
                            visitor.expr(part);
                        }
                    }
                    At(a, state) => {
                        visitor.state(state);
                        visitor.expr(a);
                    }
                    Apply(_, states, arguments) | Primitive(_, states, arguments) => {
                        for state in states {
                            visitor.state(state);
                        }
                        exprs(visitor, arguments);
                    }
                    Separated(all) | Union(all) => exprs(visitor, all),
                    Range(low, high) => {
                        [low, high].into_iter().flatten().for_each(|end| visitor.expr(end))
                    }
                    Subset(a, b) => [a, b].into_iter().for_each(|it| frame(visitor, it)),
                }
            }

            fn exprs<'a>(
                visitor: &mut impl Visitor,
                nodes: impl IntoIterator<Item = &'a $($mut)? Expr>,
            ) {
                nodes.into_iter().for_each(|node| visitor.expr(node));
            }

            pub fn place(visitor: &mut impl Visitor, node: &$($mut)? Place) {
                match &$($mut)? node.kind {
                    PlaceKind::Variable(object) => visitor.object(object),
                    PlaceKind::Deref(a) | PlaceKind::Value(a) => visitor.expr(a),
                    PlaceKind::Element(array, index) => {
                        visitor.place(array);
                        visitor.expr(index);
                    }
                    PlaceKind::Field(whole, _) => visitor.place(whole),
                    PlaceKind::At(inner, state) => {
                        visitor.state(state);
                        visitor.place(inner);
                    }
                }
            }

            pub fn regions(visitor: &mut impl Visitor, nodes: &$($mut)? [Region]) {
                for Region { objects, when, .. } in nodes {
                    exprs(visitor, when);
                    match objects {
                        Objects::Place(place) => visitor.place(place),
                        Objects::Variable(object) => visitor.object(object),
                        Objects::Block(_, pointer) => exprs(visitor, pointer),
                        Objects::AllocatedSince(temp) => visitor.used(temp),
                        Objects::Memory | Objects::Locals => {}
                    }
                }
            }

            pub fn frame(visitor: &mut impl Visitor, node: &$($mut)? Frame) {
                match node {
                    Frame::Regions(all) => regions(visitor, all),
                    Frame::Saved(temp) | Frame::WrittenSince(temp) => visitor.used(temp),
                    Frame::Narrowed { frame: inner, to, when } => {
                        frame(visitor, inner);
                        visitor.used(to);
                        visitor.expr(when);
                    }
                }
            }

            pub fn statement(visitor: &mut impl Visitor, node: &$($mut)? Statement) {
                use StatementKind as Kind;
                match &$($mut)? node.kind {
                    Kind::Assign(temp, value) | Kind::Define(temp, value) => {
                        visitor.expr(value);
                        visitor.defined(temp);
                    }
                    Kind::Store(place, value) => {
                        visitor.place(place);
                        visitor.expr(value);
                    }
                    Kind::Allocate(object) | Kind::Free(object) => visitor.object(object),
                    Kind::Call(call) => {
                        if let Callee::Indirect(pointer) = &$($mut)? call.callee {
                            visitor.expr(pointer);
                        }
                        exprs(visitor, &$($mut)? call.arguments);
                        if let Some(result) = &$($mut)? call.result {
                            visitor.defined(result);
                        }
                    }
                    Kind::Label(label) | Kind::Goto(label) => visitor.label(label),
                    Kind::Branch { condition, target, .. } => {
                        visitor.expr(condition);
                        visitor.label(target);
                    }
                    Kind::Loop(repeat) => {
                        for clause in &$($mut)? repeat.invariants {
                            visitor.expr(&$($mut)? clause.predicate);
                        }
                        if let Some(assigns) = &$($mut)? repeat.assigns {
                            regions(visitor, &$($mut)? assigns.regions);
                        }
                        if let Some(variant) = &$($mut)? repeat.variant {
                            visitor.expr(&$($mut)? variant.term);
                        }
                    }
                    Kind::Return(value) => exprs(visitor, value),
                    Kind::Assume(formula) | Kind::Assert(_, formula) => visitor.expr(formula),
                    Kind::Choose(temp, _) | Kind::Save(temp) | Kind::Recall(temp) => {
                        visitor.defined(temp)
                    }
                    Kind::Havoc(havoc) => {
                        let Havoc { frame: all, counted, result, ensures, cause } =
                            &$($mut)? **havoc;
                        [all].into_iter().chain(counted).for_each(|it| frame(visitor, it));
                        if let Some(result) = result {
                            visitor.defined(result);
                        }
                        if let Cause::LoopAssigns(_, kept) = cause {
                            visitor.defined(kept);
                        }
                        visitor.expr(ensures);
                    }
                    Kind::StoreRange(store) => {
                        let StoreRange { target, count, source } = &$($mut)? **store;
                        let (Source::Byte(source) | Source::Objects(source)) = source;
                        exprs(visitor, [target, count, source]);
                    }
                    Kind::Frame(temp, value) => {
                        frame(visitor, value);
                        visitor.defined(temp);
                    }
                    Kind::EndCandidate(Hole { value, before, .. })
                    | Kind::Hole(Hole { value, before, .. }) => {
                        visitor.used(before);
                        visitor.defined(value);
                    }
                    Kind::Probe(
                        Probe::Returned(Some(temp)) | Probe::CallResult(temp) | Probe::Volatile(temp),
                    ) => visitor.used(temp),
                    Kind::Repeat | Kind::Stop | Kind::Candidate(_) | Kind::Probe(_) => {}
                }
            }
        }
    };
}

visitor!(read,);
visitor!(change, mut);
