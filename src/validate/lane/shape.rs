//! What the lane has to check in an element: its attributes, and the kind of its content.

use std::sync::Arc;

use super::Setting;
use super::memo::{Memo, NodeId, ScopeId};
use crate::datatype::{Builtin, Datatype};
use crate::model::Process;
use crate::names::{NamespaceId, Scope};
use crate::schema::content::ChildName;
use crate::schema::{Components, ElementId, TypeId, ValueConstraint};
use crate::validate::attributes::admits;
use crate::validate::element::{Demand, Role, global_element, known_name};
use crate::validate::frame::{Frame, Holds};
use crate::validate::trail::Tag;
use crate::xml::{Literal, Skim};

/// An element under one spelling of its name.
pub(super) struct Shape {
    pub literal: Literal,
    pub scope: ScopeId,
    pub tag: Tag,
    pub body: Body,
    /// Those that were met so far.
    pub attributes: Vec<AttributeShape>,
    /// How many attributes it must have.
    pub required: usize,
    /// An identity constraint that is near enough might select it.
    pub is_watched: bool,
    pub name: ChildName,
    pub element: Option<ElementId>,
    pub ty: TypeId,
    pub holds: Holds,
}

pub(super) enum Body {
    AnyText,
    Value(Check),
    /// With the node before the first child.
    Children(NodeId),
    Empty,
    /// It takes the general path.
    Unusual,
}

pub(super) struct AttributeShape {
    pub literal: Literal,
    pub check: Check,
    pub is_required: bool,
    local: Box<str>,
}

/// A test that only valid texts pass.
pub(super) enum Check {
    Any,
    Typed(Arc<Datatype>),
    /// A fixed value, as the schema writes it.
    Exactly(Box<str>),
    /// The document has a say, or has to be told.
    Never,
}

/// One bit for each tells which a tag has.
const MOST_ATTRIBUTES: usize = u64::BITS as usize;

impl Check {
    fn new(schema: &Components, ty: TypeId, constraint: Option<&ValueConstraint>) -> Check {
        match (schema.datatype(ty).filter(|it| it.is_context_free()), constraint) {
            (None, _) => Check::Never,
            (_, Some(fixed)) if fixed.fixed => Check::Exactly(fixed.text.as_str().into()),
            (Some(datatype), _) if datatype.accepts_anything() => Check::Any,
            (Some(datatype), _) => Check::Typed(datatype.clone()),
        }
    }

    #[inline(always)]
    pub fn accepts(&self, text: &str) -> bool {
        match self {
            Check::Any => true,
            Check::Typed(datatype) => datatype.surely_valid(text) || is_valid(datatype, text),
            Check::Exactly(fixed) => text == &**fixed,
            Check::Never => false,
        }
    }
}

#[inline(never)]
fn is_valid(datatype: &Datatype, text: &str) -> bool {
    datatype.check(text, &mut Scope::default()).is_ok()
}

impl Shape {
    pub fn new(
        setting: Setting<'_>,
        memo: &mut Memo,
        tag: Tag,
        written: &str,
        name: ChildName,
        role: Role,
    ) -> Shape {
        let Setting { schema, plans, scope, .. } = setting;
        let frame = ordinary_frame(setting, name, role);
        let body = frame.as_ref().and_then(|frame| body(schema, memo, frame));
        let Frame { element, ty, holds, .. } =
            frame.unwrap_or_else(|| Frame::skipped(schema, name));
        Shape {
            literal: Literal::new(written),
            scope,
            tag,
            body: body.unwrap_or(Body::Unusual),
            attributes: Vec::new(),
            required: plans.get(schema, ty).required,
            is_watched: holds != Holds::Skipped && plans.watchlist.has(name),
            name,
            element,
            ty,
            holds,
        }
    }

    /// The index of the attribute that is next, which is added if it is new.
    #[inline(never)]
    pub fn find_attribute(&mut self, setting: Setting<'_>, skim: Skim<'_>) -> Option<usize> {
        let known = self.attributes.iter().position(|it| skim.is_attribute(&it.literal));
        known.or_else(|| self.learn_attribute(setting, skim))
    }

    #[cold]
    fn learn_attribute(&mut self, setting: Setting<'_>, skim: Skim<'_>) -> Option<usize> {
        let name = setting.reader.skimmed_attribute(skim)?;
        // Two prefixes may stand for one namespace, so only local names tell attributes apart.
        let is_ambiguous = self.attributes.iter().any(|known| *known.local == *name.local);
        if is_ambiguous || self.attributes.len() == MOST_ATTRIBUTES || name.written.len() > 200 {
            return None;
        }
        let expanded = known_name(setting.schema, name.namespace, name.local);
        let (check, is_required) =
            self.attribute_rule(setting, expanded).unwrap_or((Check::Never, false));
        let (literal, local) = (Literal::new(name.written), name.local.into());
        self.attributes.push(AttributeShape { literal, check, is_required, local });
        Some(self.attributes.len() - 1)
    }

    /// How an attribute is checked, and whether it is required.
    fn attribute_rule(&self, setting: Setting<'_>, name: ChildName) -> Option<(Check, bool)> {
        let (schema, plans) = (setting.schema, setting.plans);
        let plan = plans.get(schema, self.ty);
        if self.holds == Holds::Skipped {
            return Some((Check::Any, false));
        } else if name.namespace == Some(NamespaceId::XSI) {
            return None;
        }
        if let Some(position) = name.name.and_then(|name| plan.position(name)) {
            let (_, id) = plan.uses[position];
            let declaration = &schema[schema[id].declaration];
            let values = [&schema[id].value, &declaration.value];
            let fixed = values.into_iter().flatten().find(|value| value.fixed);
            let check = Check::new(schema, declaration.ty, fixed.map(Box::as_ref));
            return Some((check, schema[id].required));
        }
        let wildcard = plan.wildcard.filter(|&wildcard| admits(schema, wildcard, name))?;
        let is_declared = name.name.is_some_and(|it| schema.globals.attributes.contains_key(&it));
        let process = schema[wildcard].process;
        (process == Process::Skip || (process == Process::Lax && !is_declared))
            .then_some((Check::Any, false))
    }
}

/// The frame of an element whose validity rests on its own attributes and content alone.
fn ordinary_frame(setting: Setting<'_>, name: ChildName, role: Role) -> Option<Frame> {
    let Setting { schema, plans, .. } = setting;
    let element = match role {
        Role::Skipped => return Some(Frame::skipped(schema, name)),
        Role::Declared(element) => Some(element),
        Role::Open { local_type: Some(_), .. } => return None,
        Role::Open { demand: Demand::Nobody, .. } => global_element(schema, name),
        Role::Open { .. } => Some(global_element(schema, name)?),
    };
    let declaration = element.map(|element| &schema[element]);
    let ty = declaration.map_or(TypeId::ANY, |declaration| declaration.ty);
    let plan = plans.get(schema, ty);
    let is_unusual =
        declaration.is_some_and(|it| {
            it.is_abstract || !it.alternatives.is_empty() || !it.constraints.is_empty()
        }) || schema[ty].complex().is_some_and(|it| it.is_abstract || !it.assertions.is_empty())
            || ty == TypeId::builtin(Builtin::Error)
            || plan.has_active_default
            || (plans.has_alternatives && plan.uses.iter().any(|&(_, id)| schema[id].inheritable));
    (!is_unusual).then(|| Frame::new(schema, name, element, ty))
}

fn body(schema: &Components, memo: &mut Memo, frame: &Frame) -> Option<Body> {
    Some(match (frame.holds, frame.constraint(schema)) {
        (Holds::Text(ty), constraint) => match Check::new(schema, ty, constraint) {
            Check::Any => Body::AnyText,
            check => Body::Value(check),
        },
        (Holds::Nil, _) | (_, Some(_)) => return None,
        (Holds::Empty, None) => Body::Empty,
        (holds, None) => Body::Children(memo.node(schema, frame.ty, holds, &frame.state)?),
    })
}
