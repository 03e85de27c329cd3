//! The members of a struct or union.

use std::rc::Rc;

use faultline_ir::Packer;
use lang_c::ast::{Expression, StructDeclaration, StructField, StructType};
use lang_c::span::Node;
use rustc_hash::FxHashMap;

use super::Lowerer;
use super::ctype::{CType, Opaque, Shape};
use super::scope::Named;
use crate::error::{Fallible, contain, invalid};
use crate::syntax::Mark;
use crate::typed::{BitField, Layout};

pub(super) struct Body {
    pub is_union: bool,
    pub members: Vec<Member>,
    positions: FxHashMap<Rc<str>, usize>,
    /// Unknown under `aligned` and the like.
    pub layout: Option<Layout>,

    pub holds_constant: bool,
    pub holds_volatile: bool,
    pub depth: usize,
    pub unit: usize,
}

pub(super) struct Member {
    /// Empty for an anonymous struct or union.
    pub name: Rc<str>,
    pub ty: CType,
    pub offset: u64,
    pub bits: Option<BitField>,
}

impl Lowerer<'_> {
    pub(super) fn record_body(
        &mut self,
        node: &Node<StructType>,
        list: &[Node<StructDeclaration>],
        is_union: bool,
    ) -> Fallible<Body> {
        let tokens = self.unit.tokens(node.span);
        let has = |mark| [&tokens[1], self.unit.following(node.span)].iter().any(|it| it.has(mark));
        let (is_packed, is_changed) = (has(Mark::Packed), has(Mark::ChangesType));
        let most_align = if is_packed { Some(1) } else { tokens[tokens.len() - 1].most_align() };
        let mut packer = Packer::new(self.target(), is_union, most_align);
        let mut body = Body {
            is_union,
            members: Vec::new(),
            positions: FxHashMap::default(),
            layout: None,
            holds_constant: false,
            holds_volatile: false,
            depth: 0,
            unit: self.unit_index,
        };
        for declaration in list {
            if let StructDeclaration::Field(field) = &declaration.node {
                self.declare_members(field, &mut packer, &mut body)?;
            }
        }
        for member in body.members.iter_mut().filter(|_| is_changed) {
            member.ty = CType::unsupported("__attribute__");
        }
        body.layout =
            packer.finish().filter(|_| !self.unit.is_marked_within(node.span, Mark::ChangesLayout));
        Ok(body)
    }

    fn declare_members(
        &mut self,
        field: &Node<StructField>,
        packer: &mut Packer,
        body: &mut Body,
    ) -> Fallible<()> {
        if self.unit.first(field.span).is_ghost() && !self.in_ghost_code {
            return invalid(self.span(field), "a struct cannot have a ghost field");
        }
        let base = self.type_specifiers(&field.node.specifiers)?;
        let is_anonymous =
            matches!(base.shape, Shape::Struct(id) if self.program[id].name.is_empty());
        if field.node.declarators.is_empty() && is_anonymous {
            let offset = packer.place(self.layout(&base));
            self.add_member(body, Member { name: "".into(), ty: base.clone(), offset, bits: None });
        }
        for item in &field.node.declarators {
            let declared = self.declarator(base.clone(), item.node.declarator.as_ref())?;
            let name = declared.named.as_ref().map_or("".into(), |named| named.name.clone());
            let mut member = Member { name, ty: declared.ty, offset: 0, bits: None };
            if member.ty.has_variable_size() {
                member.ty = CType::unsupported("variable-length array");
            }
            let layout = match &member.ty.shape {
                Shape::Array(element, None) => {
                    self.layout(element).map(|it| Layout { size: 0, ..it })
                }
                _ if self.is_complete(&member.ty) => self.layout(&member.ty),
                _ => {
                    let ty = self.spell(&member.ty.lowered());
                    return invalid(self.span(item), format!("a field cannot be a `{ty}` here"));
                }
            };
            let around = [self.unit.first(field.span), self.unit.following(item.span)];
            let is_packed = around.iter().any(|token| token.has(Mark::Packed));
            match &item.node.bit_width {
                Some(width) => {
                    self.bit_field(&mut member, width, layout.filter(|_| !is_packed), packer)?
                }
                None if is_packed => {
                    member.offset = packer.place(layout.map(|it| Layout { align: 1, ..it }))
                }
                None => member.offset = packer.place(layout),
            }
            let Some(Named { name, span }) = declared.named else { continue };
            if body.positions.contains_key(&name) {
                return invalid(span, format!("there is already a field `{name}`"));
            }
            self.add_member(body, member);
        }
        Ok(())
    }

    fn bit_field(
        &mut self,
        member: &mut Member,
        width: &Node<Expression>,
        unit: Option<Layout>,
        packer: &mut Packer,
    ) -> Fallible<()> {
        let width = contain(self.watching(|this| this.constant(width)).0)?.ok();
        let fits = |width: &u8| member.ty.int().is_some_and(|int| *width <= int.bits);
        match unit.zip(width.and_then(|width| width.try_into().ok()).filter(fits)) {
            Some((unit, width)) => {
                let (offset, bits) = packer.place_bits(unit, width, !member.name.is_empty());
                (member.offset, member.bits) = (offset, Some(bits));
                member.ty.opaque = Some(Opaque::BitField(width));
            }
            None => {
                (member.offset, member.ty) = (packer.place(None), CType::unsupported("bit-field"))
            }
        }
        Ok(())
    }

    fn add_member(&self, body: &mut Body, member: Member) {
        let (ty, inner) = (&member.ty, self.body_of(&member.ty));
        body.holds_constant |= ty.qualifiers.constant || inner.is_some_and(|it| it.holds_constant);
        body.holds_volatile |= ty.qualifiers.volatile || inner.is_some_and(|it| it.holds_volatile);

        body.depth = body.depth.max(self.type_depth(ty));
        body.positions.insert(member.name.clone(), body.members.len());
        body.members.push(member);
    }

    /// The positions that lead to the field `name`, through anonymous structs and unions.
    pub(super) fn field_path(&self, ty: &CType, name: &Named) -> Fallible<Vec<usize>> {
        let Some(path) = self.search(ty, &name.name) else {
            self.admit(ty, name.span)?;
            let ty = self.spell(&ty.lowered());
            return invalid(name.span, format!("`{ty}` has no field `{}`", name.name));
        };
        Ok(path)
    }

    fn search(&self, ty: &CType, name: &str) -> Option<Vec<usize>> {
        let body = self.body_of(ty).filter(|_| matches!(ty.shape, Shape::Struct(_)))?;
        if let Some(&position) = body.positions.get(name) {
            return Some(vec![position]);
        }
        let mut anonymous = body.members.iter().enumerate().filter(|it| it.1.name.is_empty());
        anonymous.find_map(|(position, member)| {
            Some([vec![position], self.search(&member.ty, name)?].concat())
        })
    }

    /// For positions that [`Lowerer::field_path`] gave.
    pub(super) fn member(&self, ty: &CType, position: usize) -> &Member {
        &self.body_of(ty).expect("a struct with fields is complete").members[position]
    }
}
