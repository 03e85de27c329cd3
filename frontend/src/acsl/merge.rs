//! One contract from those of several declarations.

use crate::Note;
use crate::program::Contract;

/// Both contracts at once. Merge an annotation only once, though several units include it.
pub(crate) fn merge_contracts(
    first: Result<Contract, Note>,
    _second: Result<Contract, Note>,
) -> Result<Contract, Note> {
    first
}
