//! Structs and unions.

use std::collections::BTreeMap;
use std::rc::Rc;

use lang_c::ast::{StructKind, StructType};
use lang_c::span::Node;
use rustc_hash::FxHashMap;

use super::Lowerer;
use super::ctype::{CType, Shape};
use super::members::{Body, Member};
use super::scope::Named;
use crate::acsl::Tag;
use crate::error::{Fallible, invalid};
use crate::typed::{Field, Struct, StructId, Type};

/// Whether it is a union, and the names, types and bits of its fields.
type Outline = (bool, Vec<(String, Type, Option<u8>)>);

#[derive(Default)]
pub(super) struct Records {
    /// Beside [`crate::typed::Program::structs`].
    bodies: Vec<Option<Body>>,
    /// The file-scope tags, by their home unit.
    linked: FxHashMap<(usize, Rc<str>), StructId>,
    /// The untagged structs at file scope, by their fields, with the last unit to claim each.
    untagged: FxHashMap<Outline, Vec<(StructId, usize)>>,
}

impl Lowerer<'_> {
    pub(super) fn body_of(&self, ty: &CType) -> Option<&Body> {
        match &ty.shape {
            Shape::Struct(id) => self.records.bodies[id.0 as usize].as_ref(),
            _ => self.body_of(ty.element()?),
        }
    }

    pub(super) fn forget_layout(&mut self, id: StructId) {
        self.program.structs[id.0 as usize].layout = None;
    }

    pub(super) fn is_union(&self, ty: &CType) -> bool {
        matches!(ty.shape, Shape::Struct(id) if self.program[id].is_union)
    }

    /// The visible type with this tag.
    pub(super) fn tagged(&self, kind: Tag, tag: &Named) -> Fallible<Option<CType>> {
        match self.lookup_tag(&tag.name) {
            Some((found, _)) if *found != kind => {
                invalid(tag.span, format!("`{}` is the tag of another kind of type", tag.name))
            }
            found => Ok(found.map(|(_, ty)| ty.clone())),
        }
    }

    pub(super) fn record_type(&mut self, node: &Node<StructType>) -> Fallible<CType> {
        let kind = if node.node.kind.node == StructKind::Union { Tag::Union } else { Tag::Struct };
        let tag = node.node.identifier.as_ref().map(|name| self.named(name));
        let declarations = node.node.declarations.as_deref();
        let stands_alone = &*self.unit.following(node.span).text == ";";
        let mut declared = None;
        if let Some(tag) = &tag {
            let is_local = self.innermost().tags.contains_key(&tag.name);
            if is_local || (declarations.is_none() && !stands_alone) {
                declared = self.tagged(kind, tag)?;
            } else {
                self.reject_ghost_hiding(tag, self.lookup_tag(&tag.name).is_some())?;
            }
            declared = declared.or_else(|| Some(self.declare_tag(kind, &tag.name)));
        }
        let Some(declarations) = declarations else {
            return declared.map_or_else(|| invalid(self.span(node), "expected a tag"), Ok);
        };
        let body = self.record_body(node, declarations, kind == Tag::Union)?;
        let ty = match (declared.map(|ty| ty.shape), tag) {
            (Some(Shape::Struct(id)), Some(tag)) => self.complete(id, body, &tag)?,
            _ => Shape::Struct(self.untagged(body)).into(),
        };
        self.check_type_depth(&ty, node)?;
        Ok(ty)
    }

    fn declare_tag(&mut self, kind: Tag, name: &Rc<str>) -> CType {
        let is_union = kind == Tag::Union;
        let key = (self.links.tag_home(self.unit_index, name), name.clone());
        let ty: CType = match self.records.linked.get(&key) {
            Some(&id) if self.at_file_scope() && self.program[id].is_union == is_union => {
                Shape::Struct(id).into()
            }
            _ => {
                let id = self.new_struct(name, is_union);
                if self.at_file_scope() {
                    self.records.linked.insert(key, id);
                }
                Shape::Struct(id).into()
            }
        };
        self.innermost().tags.insert(name.clone(), (kind, ty.clone()));
        ty
    }

    fn new_struct(&mut self, name: &str, is_union: bool) -> StructId {
        self.program.structs.push(Struct {
            name: name.into(),
            is_union,
            fields: Vec::new(),
            layout: None,
        });
        self.records.bodies.push(None);
        StructId(self.program.structs.len() as u32 - 1)
    }

    fn complete(&mut self, id: StructId, body: Body, tag: &Named) -> Fallible<CType> {
        match &self.records.bodies[id.0 as usize] {
            Some(old) if old.unit == body.unit || outline(old) != outline(&body) => {
                return invalid(
                    tag.span,
                    format!("`{}` is already defined", self.program[id].spell()),
                );
            }
            _ => self.set_body(id, body),
        }
        Ok(Shape::Struct(id).into())
    }

    fn set_body(&mut self, id: StructId, body: Body) {
        let field = |it: &Member| Field {
            name: it.name.to_string(),
            ty: it.ty.lowered(),
            offset: it.offset,
            bits: it.bits,
        };
        let record = &mut self.program.structs[id.0 as usize];
        (record.fields, record.layout) = (body.members.iter().map(field).collect(), body.layout);
        self.records.bodies[id.0 as usize] = Some(body);
    }

    /// Across units, untagged structs with the same fields are the same type.
    fn untagged(&mut self, body: Body) -> StructId {
        let (key, unit) = (outline(&body), self.unit_index);
        let shared = self.at_file_scope();
        let known = self.records.untagged.get_mut(&key).filter(|_| shared && unit > 0);
        if let Some(earlier) = known.and_then(|known| known.iter_mut().find(|it| it.1 != unit)) {
            earlier.1 = unit;
            return earlier.0;
        }
        let id = self.new_struct("", body.is_union);
        self.set_body(id, body);
        if shared {
            self.records.untagged.entry(key).or_default().push((id, unit));
        }
        id
    }

    pub(super) fn tag_interface(&self) -> BTreeMap<String, Option<String>> {
        let describe = |body: &Body| {
            let (is_union, fields) = outline(body);
            let field =
                |(name, ty, bits)| format!("{} {name} {bits:?} {is_union};", self.spell(&ty));
            fields.into_iter().map(field).collect()
        };
        let entry = |((_, name), id): (&(usize, Rc<str>), &StructId)| {
            (name.to_string(), self.records.bodies[id.0 as usize].as_ref().map(describe))
        };
        self.records.linked.iter().map(entry).collect()
    }
}

fn outline(body: &Body) -> Outline {
    let field =
        |it: &Member| (it.name.to_string(), it.ty.lowered(), it.bits.map(|bits| bits.width));
    (body.is_union, body.members.iter().map(field).collect())
}
