//! Structs and unions.

use std::collections::BTreeMap;
use std::rc::Rc;

use lang_c::ast::{StructDeclaration, StructKind, StructType};
use lang_c::span::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowerer;
use super::ctype::{CType, Shape};
use super::layout::Packer;
use super::scope::Named;
use crate::acsl::Tag;
use crate::error::{Fallible, contain, invalid, unsupported};
use crate::syntax::Mark;
use crate::typed::Layout;
use crate::typed::{Field, Struct, StructId, Type};

/// The names and types of a struct's fields.
type Outline = Vec<(String, Type)>;

#[derive(Default)]
pub(super) struct Records {
    /// Beside [`crate::typed::Program::structs`].
    bodies: Vec<Option<Body>>,
    /// The file-scope tags, by their home unit.
    linked: FxHashMap<(usize, Rc<str>), StructId>,
    /// The untagged structs at file scope, by their fields, with the last unit to claim each.
    untagged: FxHashMap<Outline, Vec<(StructId, usize)>>,
}

pub(super) struct Body {
    pub members: Vec<Member>,
    positions: FxHashMap<Rc<str>, usize>,
    /// Unknown under `packed` and the like.
    pub layout: Option<Layout>,
    pub holds_constant: bool,
    pub holds_volatile: bool,
    pub depth: usize,
    unit: usize,
}

pub(super) struct Member {
    /// Empty for an anonymous struct or union.
    pub name: Rc<str>,
    pub ty: CType,
    pub offset: u64,
}

impl Lowerer<'_> {
    pub(super) fn body_of(&self, ty: &CType) -> Option<&Body> {
        match &ty.shape {
            Shape::Struct(id) => self.records.bodies[id.0 as usize].as_ref(),
            Shape::Array(element, _) => self.body_of(element),
            _ => None,
        }
    }

    pub(super) fn forget_layout(&mut self, id: StructId) {
        self.records.bodies[id.0 as usize].iter_mut().for_each(|body| body.layout = None);
        self.program.structs[id.0 as usize].layout = None;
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
        let mut body = self.record_body(declarations, kind)?;
        if self.unit.is_marked_within(node.span, Mark::ChangesLayout) {
            body.layout = None;
        }
        let ty = match (declared.map(|ty| ty.shape), tag) {
            (Some(Shape::Struct(id)), Some(tag)) => self.complete(id, body, &tag)?,
            (Some(Shape::Unsupported(name, _)), Some(tag)) => {
                let union = CType::from(Shape::Unsupported(name, body.layout));
                self.innermost().tags.insert(tag.name, (kind, union.clone()));
                union
            }
            _ if kind == Tag::Union => Shape::Unsupported("union".into(), body.layout).into(),
            _ => Shape::Struct(self.untagged(body)).into(),
        };
        self.check_type_depth(&ty, node)?;
        Ok(ty)
    }

    fn declare_tag(&mut self, kind: Tag, name: &Rc<str>) -> CType {
        let key = (self.links.tag_home(self.unit_index, name), name.clone());
        let ty = match (kind, self.records.linked.get(&key)) {
            (Tag::Union, _) => CType::unsupported(&format!("union {name}"), None),
            (_, Some(&id)) if self.at_file_scope() => Shape::Struct(id).into(),
            _ => {
                let id = self.new_struct(name);
                if self.at_file_scope() {
                    self.records.linked.insert(key, id);
                }
                Shape::Struct(id).into()
            }
        };
        self.innermost().tags.insert(name.clone(), (kind, ty.clone()));
        ty
    }

    fn new_struct(&mut self, name: &str) -> StructId {
        self.program.structs.push(Struct {
            name: name.into(),
            is_union: false,
            fields: Vec::new(),
            layout: None,
        });
        self.records.bodies.push(None);
        StructId(self.program.structs.len() as u32 - 1)
    }

    fn complete(&mut self, id: StructId, body: Body, tag: &Named) -> Fallible<CType> {
        match &self.records.bodies[id.0 as usize] {
            Some(old) if old.unit == body.unit || outline(old) != outline(&body) => {
                return invalid(tag.span, format!("`struct {}` is already defined", tag.name));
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
            bits: None,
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
        let id = self.new_struct("");
        self.set_body(id, body);
        if shared {
            self.records.untagged.entry(key).or_default().push((id, unit));
        }
        id
    }

    fn record_body(&mut self, list: &[Node<StructDeclaration>], kind: Tag) -> Fallible<Body> {
        let mut packer = Packer::new(kind == Tag::Union);
        let (mut members, mut names) = (Vec::new(), FxHashSet::default());
        for declaration in list {
            let StructDeclaration::Field(field) = &declaration.node else { continue };
            if self.unit.first(field.span).is_ghost() && !self.in_ghost_code {
                return invalid(self.span(field), "a struct cannot have a ghost field");
            }
            let base = self.type_specifiers(&field.node.specifiers)?;
            if field.node.declarators.is_empty() && self.is_anonymous(&base) {
                let offset = packer.place(self.layout(&base));
                members.push(Member { name: "".into(), ty: base.clone(), offset });
            }
            for item in &field.node.declarators {
                let declared = self.declarator(base.clone(), item.node.declarator.as_ref())?;
                let (mut ty, mut offset) = (declared.ty, 0);
                if let Some(width) = &item.node.bit_width {
                    let width = contain(self.constant(width))?.ok();
                    packer.place_bits(self.layout(&ty).zip(width), declared.named.is_some());
                    ty = CType::unsupported("bit-field", None);
                } else if let Shape::Array(element, None) = &ty.shape {
                    offset = packer.place(self.layout(element).map(|it| Layout { size: 0, ..it }));
                } else if self.is_complete(&ty) {
                    offset = packer.place(self.layout(&ty));
                } else {
                    let ty = self.spell(&ty.lowered());
                    return invalid(self.span(item), format!("a field cannot be a `{ty}` here"));
                }
                let Some(Named { name, span }) = declared.named else { continue };
                if !names.insert(name.clone()) {
                    return invalid(span, format!("there is already a field `{name}`"));
                }
                members.push(Member { name, ty, offset });
            }
        }
        let any = |holds: fn(&CType, Option<&Body>) -> bool| {
            members.iter().any(|member| holds(&member.ty, self.body_of(&member.ty)))
        };
        Ok(Body {
            positions: members.iter().enumerate().map(|(i, it)| (it.name.clone(), i)).collect(),
            layout: packer.finish(),
            holds_constant: any(|ty, body| {
                ty.qualifiers.constant || body.is_some_and(|body| body.holds_constant)
            }),
            holds_volatile: any(|ty, body| {
                ty.qualifiers.volatile || body.is_some_and(|body| body.holds_volatile)
            }),
            depth: members.iter().map(|member| self.type_depth(&member.ty)).max().unwrap_or(0),
            unit: self.unit_index,
            members,
        })
    }

    fn is_anonymous(&self, ty: &CType) -> bool {
        match &ty.shape {
            Shape::Struct(id) => self.program[*id].name.is_empty(),
            Shape::Unsupported(name, _) => &**name == "union",
            _ => false,
        }
    }

    /// The positions that lead to the field `name`, through anonymous structs.
    pub(super) fn field_path(&self, ty: &CType, name: &Named) -> Fallible<Vec<usize>> {
        fn search(this: &Lowerer, ty: &CType, name: &str, opaque: &mut bool) -> Option<Vec<usize>> {
            *opaque |= matches!(ty.shape, Shape::Unsupported(..));
            let body = this.body_of(ty).filter(|_| matches!(ty.shape, Shape::Struct(_)))?;
            if let Some(&position) = body.positions.get(name) {
                return Some(vec![position]);
            }
            let mut anonymous = body.members.iter().enumerate().filter(|it| it.1.name.is_empty());
            anonymous.find_map(|(position, member)| {
                Some([vec![position], search(this, &member.ty, name, opaque)?].concat())
            })
        }
        let mut opaque = false;
        match search(self, ty, &name.name, &mut opaque) {
            Some(path) => Ok(path),
            None if opaque => unsupported(name.span, ty.obstacle().unwrap_or("a union".into())),
            None => {
                let ty = self.spell(&ty.lowered());
                invalid(name.span, format!("`{ty}` has no field `{}`", name.name))
            }
        }
    }

    /// For positions that [`Lowerer::field_path`] gave.
    pub(super) fn member(&self, ty: &CType, position: usize) -> &Member {
        &self.body_of(ty).expect("a struct with fields is complete").members[position]
    }

    pub(super) fn tag_interface(&self) -> BTreeMap<String, Option<String>> {
        let describe = |body: &Body| {
            let fields = outline(body).into_iter();
            fields.map(|(name, ty)| format!("{} {name};", self.spell(&ty))).collect()
        };
        let entry = |((_, name), id): (&(usize, Rc<str>), &StructId)| {
            (name.to_string(), self.records.bodies[id.0 as usize].as_ref().map(describe))
        };
        self.records.linked.iter().map(entry).collect()
    }
}

fn outline(body: &Body) -> Outline {
    body.members.iter().map(|member| (member.name.to_string(), member.ty.lowered())).collect()
}
