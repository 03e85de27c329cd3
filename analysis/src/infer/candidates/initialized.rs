//! Under `--rte`, guesses at what a loop has given a value to so far.

use faultline_frontend::typed::{BinaryOp, Label, Primitive, StmtKind, Storage, Term, TermKind};

use super::{Guess, Source};
use crate::acsl::{self, build, rewrite};
use crate::infer::frames;

/// `\initialized(&x)` and `\initialized(a + (0 .. i - 1))`, for what the function itself declares.
pub(super) fn of(source: &Source<'_>) -> Vec<Guess> {
    let (subject, program) = (source.subject, source.subject.program);
    let is_unset = |id| {
        let mut statements = acsl::statements(program, subject.id).into_iter();
        statements.any(|it| matches!(it.kind, StmtKind::Declare(own, None) if own == id))
    };
    let stores =
        subject.stores(source.site.statement).into_iter().filter(|_| subject.analysis.options.rte);
    let mut pointers = Vec::new();
    for object in rewrite::distinct(stores.map(|it| it.0)) {
        match (&object.kind, build::as_element(&object)) {
            (TermKind::Variable(id), _) if is_unset(*id) => {
                pointers.push(build::term(
                    TermKind::AddressOf(object.clone().into()),
                    object.ty.pointer(),
                ));
            }
            (_, Some((array, _))) => {
                let is_own = rewrite::variables(&frames::array_of(&object, &|_| false))
                    .iter()
                    .all(|&it| program[it].storage == Storage::Local);
                let lasts = source
                    .words
                    .counters
                    .iter()
                    .take(3)
                    .flat_map(|it| [build::plus(it, -1), it.clone()]);
                pointers.extend(lasts.filter(|_| is_own).map(|last| {
                    let range = build::range(Some(build::integer(0)), Some(last));
                    build::binary(BinaryOp::Add, build::decayed(array.clone()), range)
                }));
            }
            _ => {}
        }
    }
    let guess = |pointer: Term| {
        Guess::new(
            build::predicate(TermKind::Primitive(
                Primitive::Initialized,
                vec![Label::Here],
                vec![pointer],
            )),
            12,
        )
    };
    pointers.into_iter().map(guess).collect()
}
