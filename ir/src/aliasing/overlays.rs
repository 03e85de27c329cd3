//! Pointers that lie in the same bytes under several types, so that one is read as the other.

use super::classes::Node;
use super::flows::Flows;
use super::puns::conflicts;
use crate::{StructId, Type};

impl Flows<'_> {
    /// A union converts between the pointers and the integers in it, as a cast does.
    pub fn overlay_union(&mut self, union: StructId) {
        let mut members = self.program[union].fields.iter().map(|it| it.ty.innermost());
        let has_integer = members.any(|it| !matches!(it, Type::Struct(_) | Type::Pointer(_)));
        let holders = self.holders(&Type::Struct(union));
        self.merge(holders, has_integer);
    }

    /// The bytes of the one are taken for the other.
    pub fn overlay_objects(&mut self, one: &Type, other: &Type) {
        let [one, other] = [one, other].map(|it| self.holders(it));
        let has_integer = one.is_empty() || other.is_empty();
        self.merge([one, other].concat(), has_integer);
    }

    /// The same for each two views of an object that both hold pointers. That may make more views.
    pub fn overlay_views(&mut self) {
        let (program, mut done) = (self.program, std::collections::BTreeSet::new());
        loop {
            let mut pairs = Vec::new();
            for class in self.classes.all.iter().filter(|it| it.views.len() > 1) {
                let new = conflicts(program, &class.views, &class.stepped)
                    .filter(|(a, b)| a < b && [a, b].iter().all(|it| !self.holders(it).is_empty()))
                    .map(|(a, b)| (a.clone(), b.clone()));
                pairs.extend(new.filter(|pair| done.insert(pair.clone())));
            }
            if pairs.is_empty() {
                return;
            }
            pairs.iter().for_each(|(a, b)| self.overlay_objects(a, b));
        }
    }

    /// What holds the pointers in an object, each with their type.
    fn holders(&self, ty: &Type) -> Vec<(Node, Type)> {
        let program = self.program;
        if let pointer @ Type::Pointer(_) = ty.innermost() {
            return vec![(Node::Cell(pointer.clone()), pointer.clone())];
        }
        let mut found = Vec::new();
        for part in ty.parts(&program.structs) {
            let &Type::Struct(id) = part else { continue };
            let fields = program[id].fields.iter().map(|it| it.ty.innermost()).enumerate();
            let pointers = fields.filter(|it| super::flows::holds_pointers(it.1));
            found.extend(pointers.map(|(index, ty)| (Node::Field(id, index), ty.clone())));
        }
        found
    }

    fn merge(&mut self, holders: Vec<(Node, Type)>, with_integers: bool) {
        let mut merged = (with_integers && !holders.is_empty()).then(|| self.node(Node::Integers));
        for (node, ty) in holders {
            let class = self.node(node);
            self.view(class, &ty);
            merged = Some(merged.map_or(class, |earlier| self.classes.join(earlier, class)));
        }
    }
}
