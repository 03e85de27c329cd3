//! What cutting and unrolling both need: that control goes back only by `Repeat`, and enters a
//! loop only at its head.

use rustc_hash::FxHashMap;

use crate::{Body, Label, Origin, Statement, StatementKind, Supported, unsupported};

pub(super) fn require_structured(body: &Body) -> Supported<()> {
    // For each label that is still ahead, the first jump to it.
    let mut jumps: FxHashMap<Label, (usize, Origin)> = FxHashMap::default();
    let (mut heads, mut passed) = (Vec::new(), vec![false; body.labels as usize]);
    for (position, Statement { kind, origin }) in body.statements.iter().enumerate() {
        match *kind {
            StatementKind::Loop(_) => heads.push(position),
            StatementKind::Repeat => drop(heads.pop()),
            StatementKind::Goto(target) | StatementKind::Branch { target, .. } => {
                if passed[target.0 as usize] {
                    return unsupported("a backward `goto`", *origin);
                }
                jumps.entry(target).or_insert((position, *origin));
            }
            StatementKind::Label(label) => {
                passed[label.0 as usize] = true;
                if let Some(((from, jump), &head)) = jumps.remove(&label).zip(heads.last())
                    && from < head
                {
                    return unsupported("a jump into a loop", jump);
                }
            }
            _ => {}
        }
    }
    Ok(())
}
