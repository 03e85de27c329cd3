//! Declares a type of the view together with its conversion from the typed tree.

use crate::{Note, Span, typed};

/// What a node of the typed tree looks like in the view. Nothing, if the view has no such node.
pub(super) trait View<T> {
    fn view(&self, program: &typed::Program) -> Option<T>;
}

impl<A: View<B>, B> View<Box<B>> for Box<A> {
    fn view(&self, program: &typed::Program) -> Option<Box<B>> {
        (**self).view(program).map(Box::new)
    }
}

impl<A: View<B>, B> View<Option<B>> for Option<A> {
    fn view(&self, program: &typed::Program) -> Option<Option<B>> {
        self.as_ref().map_or(Some(None), |it| it.view(program).map(Some))
    }
}

impl<A: View<B>, B> View<Vec<B>> for Vec<A> {
    fn view(&self, program: &typed::Program) -> Option<Vec<B>> {
        self.iter().map(|it| it.view(program)).collect()
    }
}

impl<A: View<C>, B: View<D>, C, D> View<(C, D)> for (A, B) {
    fn view(&self, program: &typed::Program) -> Option<(C, D)> {
        self.0.view(program).zip(self.1.view(program))
    }
}

/// A note at `span` stands for what the view cannot show.
pub(super) fn or_note<A: View<B>, B>(
    read: Result<&A, &Note>,
    span: Span,
    program: &typed::Program,
) -> Result<B, Note> {
    let beyond = || Note::unsupported(span, "in this view of the program, some of what this uses");
    read.map_err(Clone::clone)?.view(program).ok_or_else(beyond)
}

macro_rules! unchanged {
    ($($ty:ty),*) => {$(
        impl View<$ty> for $ty {
            fn view(&self, _: &typed::Program) -> Option<$ty> {
                Some(self.clone())
            }
        }
    )*};
}

unchanged!(bool, u8, u64, usize, i128, String, Span, crate::Origin);

/// Each struct or enum is filled from the one of the same name in [`typed`]. The fields of a tuple
/// variant are given names, which only the conversion uses. A struct's field may say how it is
/// computed, in braces after its type.
macro_rules! mirror {
    () => {};
    ($(#[$meta:meta])* struct $name:ident {
        $($(#[$doc:meta])* $field:ident: $ty:ty $({ $get:expr })?),* $(,)?
    } $($rest:tt)*) => {
        #[derive(Clone, Debug)]
        $(#[$meta])*
        pub struct $name { $($(#[$doc])* pub $field: $ty),* }

        impl View<$name> for typed::$name {
            fn view(&self, program: &typed::Program) -> Option<$name> {
                Some($name { $($field: mirror!(@get self, program, $field $(, $get)?)?),* })
            }
        }
        mirror!($($rest)*);
    };
    ($(#[$meta:meta])* enum $name:ident {
        $($(#[$doc:meta])* $variant:ident
            $(($($item:ident: $item_ty:ty),*))? $({ $($field:ident: $field_ty:ty),* })?),* $(,)?
    } $($rest:tt)*) => {
        #[derive(Clone, Debug)]
        $(#[$meta])*
        pub enum $name { $($(#[$doc])* $variant $(($($item_ty),*))? $({ $($field: $field_ty),* })?),* }

        impl View<$name> for typed::$name {
            #[allow(unreachable_patterns, unused_variables)]
            fn view(&self, program: &typed::Program) -> Option<$name> {
                Some(match self {
                    $(Self::$variant $(($($item),*))? $({ $($field),* })? => $name::$variant
                        $(($($item.view(program)?),*))? $({ $($field: $field.view(program)?),* })?,)*
                    _ => return None,
                })
            }
        }
        mirror!($($rest)*);
    };
    (@get $node:ident, $program:ident, $field:ident) => { $node.$field.view($program) };
    (@get $node:ident, $program:ident, $field:ident, $get:expr) => { $get($node, $program) };
}

pub(super) use mirror;
