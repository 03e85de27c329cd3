//! As in WP, no pointer points to a global unless the function takes the global's address. A call
//! that is not inlined can upset that on either side.

use std::collections::BTreeSet;

use super::calls::Site;
use crate::visit::read::{self, Visitor};
use crate::{Body, Expr, ExprKind, Probe, StatementKind, Storage, Type, VarId};

pub(super) fn mind_globals(body: &mut Body, site: &Site<'_>) {
    let Site { program, callee, origin, .. } = *site;
    let (function, mut used) = (&program[callee], Named(BTreeSet::new()));
    if function.body.is_none() {
        return;
    }
    for id in program.calls.reachable(callee).into_iter().chain([callee]) {
        used.0.extend(&program[id].globals);
    }
    let mut pointers: Vec<&Expr> = site.instance.arguments.iter().collect();
    pointers.retain(|it| function.contract.is_some() && matches!(it.ty, Type::Pointer(_)));
    for behavior in &site.instance.contract.behaviors {
        let clauses = behavior.ensures.iter().chain(&behavior.assumes).chain(&behavior.requires);
        clauses.for_each(|clause| used.expr(&clause.predicate));
    }
    for &(variable, by_address) in &used.0 {
        let about = &program[variable];
        if !matches!(about.storage, Storage::Global | Storage::StaticLocal) || about.constant {
            continue;
        }
        // No contract says where the callee leaves the address, and none can for a static local.
        if by_address && (function.contract.is_none() || about.storage != Storage::Global) {
            body.push(StatementKind::Probe(Probe::Escapes(variable)), origin);
        }
        for &pointer in pointers.iter().filter(|_| !used.0.contains(&(variable, true))) {
            let message = format!(
                "`{}` is proved for pointers that do not point to `{}`, and here it gets one",
                function.name, about.name
            );
            let temp = body.temp(pointer.ty.clone());
            body.add(StatementKind::Define(temp, pointer.clone()));
            body.push(StatementKind::Probe(Probe::PointsInto(temp, variable, message)), origin);
        }
    }
}

/// Variables, each with whether it is named by its address.
struct Named(BTreeSet<(VarId, bool)>);

impl Visitor for Named {
    fn expr(&mut self, expr: &Expr) {
        if let ExprKind::Load(place) | ExprKind::Address(place) = &expr.kind {
            let by_address = matches!(expr.kind, ExprKind::Address(_));
            self.0.extend(place.root().map(|object| (object.variable, by_address)));
        }
        read::expr(self, expr);
    }
}
