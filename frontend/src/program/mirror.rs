//! Declares a type of the view together with its conversion from the typed tree.

use crate::typed;

/// What a node of the typed tree looks like in the view.
pub(super) trait View<T> {
    fn view(&self, program: &typed::Program) -> T;
}

impl<A: View<B>, B> View<Box<B>> for Box<A> {
    fn view(&self, program: &typed::Program) -> Box<B> {
        Box::new((**self).view(program))
    }
}

impl<A: View<B>, B> View<Option<B>> for Option<A> {
    fn view(&self, program: &typed::Program) -> Option<B> {
        self.as_ref().map(|it| it.view(program))
    }
}

impl<A: View<B>, B> View<Result<B, crate::Note>> for Result<A, crate::Note> {
    fn view(&self, program: &typed::Program) -> Result<B, crate::Note> {
        self.as_ref().map(|it| it.view(program)).map_err(Clone::clone)
    }
}

impl<A: View<B>, B> View<Vec<B>> for Vec<A> {
    fn view(&self, program: &typed::Program) -> Vec<B> {
        self.iter().map(|it| it.view(program)).collect()
    }
}

impl<A: View<C>, B: View<D>, C, D> View<(C, D)> for (A, B) {
    fn view(&self, program: &typed::Program) -> (C, D) {
        (self.0.view(program), self.1.view(program))
    }
}

macro_rules! unchanged {
    ($($ty:ty),*) => {$(
        impl View<$ty> for $ty {
            fn view(&self, _: &typed::Program) -> $ty {
                self.clone()
            }
        }
    )*};
}

unchanged!(bool, u8, u64, usize, i128, String, crate::Span, crate::Origin);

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
            fn view(&self, program: &typed::Program) -> $name {
                $name { $($field: mirror!(@get self, program, $field $(, $get)?)),* }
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
            fn view(&self, program: &typed::Program) -> $name {
                match self {
                    $(Self::$variant $(($($item),*))? $({ $($field),* })? => $name::$variant
                        $(($($item.view(program)),*))? $({ $($field: $field.view(program)),* })?,)*
                    _ => unreachable!("the view leaves out what is unprovable"),
                }
            }
        }
        mirror!($($rest)*);
    };
    (@get $node:ident, $program:ident, $field:ident) => { $node.$field.view($program) };
    (@get $node:ident, $program:ident, $field:ident, $get:expr) => { $get($node, $program) };
}

pub(super) use mirror;
