//! Changes to the boundaries of several comparisons at once.

use faultline_frontend::typed::BinaryOp::{Gt, Lt};
use faultline_frontend::typed::{Expr, ExprKind};
use rustc_hash::FxHashMap;

use super::operators::across_boundary;
use super::{Draft, Proposals};
use crate::syntax::builder::binary;
use crate::testing::sites::{Node, as_loop};

/// One mistake is often made several times. This moves the boundary of all comparisons of a kind: in
/// one site, with the same text, and in the whole program.
pub(super) fn propose(out: &mut Proposals) {
    let bench = out.bench;
    let mut groups: Vec<Vec<(usize, Node, Expr)>> = Vec::new();
    let mut positions = FxHashMap::default();
    for (at, site) in bench.sites.iter().enumerate() {
        let is_guard = site.parent.and_then(as_loop).is_some() && site.statement().is_none();
        for node in site.nodes() {
            let ExprKind::Binary(op, a, b) = &node.expr.kind else { continue };
            let Some(new) = across_boundary(*op).and_then(|op| binary(op, a, b)) else { continue };
            let is_strict = matches!(op, Lt | Gt);
            let keys = [
                format!("{at} {is_strict}"),
                format!("{is_guard} {is_strict}"),
                format!("{is_guard} {op:?}"),
                bench.key(node.expr),
            ];
            for key in keys {
                let position = *positions.entry(key).or_insert(groups.len());
                groups.resize_with(groups.len().max(position + 1), Vec::new);
                groups[position].push((at, node, new.clone()));
            }
        }
    }
    let mut seen = Vec::new();
    for group in groups.into_iter().filter(|it| it.len() > 1) {
        let spans: Vec<_> = group.iter().map(|it| it.1.expr.origin.span).collect();
        let drafts = group.chunk_by(|a, b| a.0 == b.0).map(|same| {
            let pairs: Vec<_> = same.iter().map(|(_, node, new)| (*node, new.clone())).collect();
            bench.replace_all(&bench.sites[same[0].0], &pairs)
        });
        out.site = group
            .iter()
            .map(|it| it.0)
            .max_by(|&a, &b| bench.suspicion(a).total_cmp(&bench.suspicion(b)));
        if !seen.contains(&spans) {
            let draft = drafts.collect::<Option<Vec<_>>>().and_then(Draft::all);
            out.add(16 + group.len().min(6) as u32, "other boundaries", draft);
            seen.push(spans);
        }
    }
}
