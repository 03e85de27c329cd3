//! The signatures of functions that are called without a declaration.
//!
//! Old programs call libc without its headers, and compilers know the signatures all the same.

use super::ctype::{
    CType, LONG_LONG, Parameter, Qualifiers, Shape, Signature, UNSIGNED, UNSIGNED_LONG_LONG,
};
use super::scope::Named;
use crate::typed::{FloatType, IntType, Target};

/// Each line has a result, parameters and names. `real` is `double`, or with the suffix `f` or `l`
/// on the name `float` or `long double`. `gets` takes more arguments, as compilers do not know it.
const SIGNATURES: &str = include_str!("implicit.txt");

/// Any function that we do not know returns `int`, and takes what it is given.
pub(super) fn implicit_signature(named: &Named, target: Target) -> Signature {
    known_signature(named, target).unwrap_or_else(|| Signature {
        result: IntType::INT.into(),
        parameters: Vec::new(),
        variadic: false,
        prototyped: false,
    })
}

pub(super) fn known_signature(named: &Named, target: Target) -> Option<Signature> {
    SIGNATURES.lines().find_map(|line| {
        let (types, names) = line.split_once("): ")?;
        let real = names.split(' ').find_map(|name| match named.name.strip_prefix(name)? {
            "" => Some(FloatType::Double),
            "f" if types.contains("real") => Some(FloatType::Single),
            "l" if types.contains("real") => target.long_double(),
            _ => None,
        })?;
        let (result, parameters) = types.split_once(" (")?;
        let parameters = parameters.split(", ").filter(|it| !matches!(*it, "" | "..."));
        let parameter = |ty| Parameter {
            name: None,
            span: named.span,
            ty: read(ty, real, target),
            ghost: false,
        };
        Some(Signature {
            result: read(result, real, target),
            parameters: parameters.map(parameter).collect(),
            variadic: types.ends_with("..."),
            prototyped: true,
        })
    })
}

fn read(ty: &str, real: FloatType, target: Target) -> CType {
    if let Some(pointee) = ty.strip_suffix('*') {
        return read(pointee.trim_end(), real, target).pointer();
    }
    if let Some(ty) = ty.strip_prefix("const ") {
        return read(ty, real, target)
            .qualified(Qualifiers { constant: true, ..Qualifiers::default() });
    }
    match ty {
        "void" => Shape::Void.into(),
        "char" => target.char().into(),
        "unsigned short" => IntType { bits: 16, signed: false }.into(),
        "int" => IntType::INT.into(),
        "unsigned" => UNSIGNED.into(),
        "long" => target.long().into(),
        "long long" => LONG_LONG.into(),
        "unsigned long long" => UNSIGNED_LONG_LONG.into(),
        "size_t" => target.size().into(),
        "double" => Shape::Float(FloatType::Double).into(),
        "real" => Shape::Float(real).into(),
        _ => unreachable!("the table has no other type"),
    }
}
