//! What the lane has to check in an element: its attributes, and the kind of its content.

use std::sync::Arc;

use super::memo::{Memo, NodeId, ScopeId};
use super::variants::Variant;
use crate::datatype::{Builtin, Datatype};
use crate::model::Process;
use crate::names::{NameId, NamespaceId, Scope};
use crate::schema::content::ChildName;
use crate::schema::{AttributeUseId, Components, ElementId, TypeId, ValueConstraint};
use crate::validate::attributes::{Assessed, admits};
use crate::validate::element::{Demand, Role, global_element, known_name};
use crate::validate::frame::{Frame, Holds};
use crate::validate::trail::{MAX_TAG_BYTES, Tag};
use crate::validate::walk::Setting;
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
    /// It has no variants, and nothing for the tables.
    pub is_ordinary: bool,
    /// Present once it seems to come with `xsi:type` or `xsi:nil`.
    pub variants: Option<Vec<Variant>>,
    /// It is itself a variant, picked by the values of those attributes.
    pub is_variant: bool,
    /// An identity constraint that is near enough might select it.
    pub is_watched: bool,
    /// A field might be a default, which the lane does not supply.
    pub has_default_field: bool,
    /// It may have IDs or references among its attributes.
    pub has_names: bool,
    pub name: ChildName,
    pub element: Option<ElementId>,
    pub ty: TypeId,
    pub holds: Holds,
}

/// A name, as it is written and as it is meant.
pub(super) struct Naming {
    pub literal: Literal,
    pub tag: Tag,
    pub scope: ScopeId,
    pub name: ChildName,
}

pub(super) enum Body {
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
    pub name: ChildName,
    pub assessed: Assessed,
    local: Box<str>,
}

/// A test that only valid texts pass.
pub(super) enum Check {
    Any,
    Typed(Arc<Datatype>),
    /// A fixed value, as the schema writes it.
    Exactly(Box<str>),
    /// An ID or references, which the tables have to see as well.
    Id(Arc<Datatype>),
    References(Arc<Datatype>),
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

    fn of_attribute(schema: &Components, ty: TypeId, fixed: Option<&ValueConstraint>) -> Check {
        let datatype =
            schema.datatype(ty).filter(|it| fixed.is_none() && it.facets.assertions.is_empty());
        match datatype.map(|datatype| (datatype.builtin, datatype.clone())) {
            Some((Builtin::Id, datatype)) => Check::Id(datatype),
            Some((Builtin::IdRef | Builtin::IdRefs, datatype)) => Check::References(datatype),
            _ => Check::new(schema, ty, fixed),
        }
    }

    #[inline(always)]
    pub fn accepts(&self, text: &str) -> bool {
        match self {
            Check::Any => true,
            Check::Typed(datatype) => datatype.surely_valid(text) || is_valid(datatype, text),
            Check::Exactly(fixed) => text == &**fixed,
            Check::Id(datatype) | Check::References(datatype) => is_valid(datatype, text),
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
        naming: Naming,
        frame: Option<Frame>,
    ) -> Shape {
        let (Setting { schema, plans, .. }, Naming { literal, tag, scope, name }) =
            (setting, naming);
        let body = frame.as_ref().and_then(|frame| body(setting, memo, frame));
        let Frame { element, ty, holds, .. } =
            frame.unwrap_or_else(|| Frame::skipped(schema, name));
        let plan = plans.get(schema, ty);
        let is_default_field = |&(name, id): &(NameId, AttributeUseId)| {
            let is_field = plans.watchlist.has_attribute(ChildName::of(&schema.names, name));
            is_field && schema.effective_value(id).is_some() && !schema[id].required
        };
        let has_default = element.is_some_and(|element| schema[element].value.is_some());
        let mut types = plan.uses.iter().map(|&(_, id)| schema[schema[id].declaration].ty);
        let has_names = types.any(|ty| !setting.datatype(ty).is_context_free());
        let is_watched = holds != Holds::Skipped && plans.watchlist.has_element(name);
        Shape {
            literal,
            scope,
            tag,
            body: body.unwrap_or(Body::Unusual),
            attributes: Vec::new(),
            required: plan.required,
            is_ordinary: !has_names && !is_watched,
            variants: None,
            is_variant: false,
            is_watched,
            has_default_field: has_default || plan.uses.iter().any(is_default_field),
            has_names,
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
        // Two prefixes may stand for one namespace, and then one bit would not do.
        let is_alias =
            |it: &AttributeShape| *it.local == *name.local && it.name.namespace == name.namespace;
        let is_ambiguous = self.attributes.iter().any(is_alias);
        if is_ambiguous
            || self.attributes.len() == MOST_ATTRIBUTES
            || name.written.len() > MAX_TAG_BYTES
        {
            return None;
        }
        let (literal, local) = (Literal::new(name.written), name.local.into());
        let name = known_name(setting.schema, name.namespace, name.local);
        let rule = self.attribute_rule(setting, name);
        // It may be `xsi:type`, or belong to a type that `xsi:type` names further on.
        if rule.is_none() && self.element.is_some() && !self.is_variant {
            self.is_ordinary = false;
            self.variants.get_or_insert_default();
        }
        let (check, is_required, assessed) =
            rule.unwrap_or((Check::Never, false, Assessed::Invalid));
        self.attributes.push(AttributeShape { literal, check, is_required, name, assessed, local });
        Some(self.attributes.len() - 1)
    }

    /// How an attribute is checked, whether it is required, and what it is if it passes.
    fn attribute_rule(
        &self,
        setting: Setting<'_>,
        name: ChildName,
    ) -> Option<(Check, bool, Assessed)> {
        let (schema, plans) = (setting.schema, setting.plans);
        let plan = plans.get(schema, self.ty);
        if self.holds == Holds::Skipped {
            return Some((Check::Any, false, Assessed::Skipped));
        } else if name.namespace == Some(NamespaceId::XSI) {
            let picks = |name| {
                matches!(schema.names.local(name), "type" | "nil") && plan.position(name).is_none()
            };
            let id = schema
                .globals
                .attributes
                .get(&name.name.filter(|&name| self.is_variant && picks(name))?)?;
            return Some((Check::Any, false, Assessed::Valid(schema[*id].ty)));
        }
        if let Some(position) = name.name.and_then(|name| plan.position(name)) {
            let (_, id) = plan.uses[position];
            let declaration = &schema[schema[id].declaration];
            let values = [&schema[id].value, &declaration.value];
            let fixed = values.into_iter().flatten().find(|value| value.fixed);
            let check = Check::of_attribute(schema, declaration.ty, fixed.map(Box::as_ref));
            return Some((check, schema[id].required, Assessed::Valid(declaration.ty)));
        }
        let wildcard = plan.wildcard.filter(|&wildcard| admits(schema, wildcard, name))?;
        let is_declared = name.name.is_some_and(|it| schema.globals.attributes.contains_key(&it));
        match schema[wildcard].process {
            Process::Skip => Some((Check::Any, false, Assessed::Skipped)),
            Process::Lax if !is_declared => Some((Check::Any, false, Assessed::Undeclared)),
            Process::Lax | Process::Strict => None,
        }
    }
}

/// The frame of an element with no `xsi:` attributes, if its declaration asks nothing special.
pub(super) fn ordinary_frame(setting: Setting<'_>, name: ChildName, role: Role) -> Option<Frame> {
    let schema = setting.schema;
    let element = match role {
        Role::Skipped => return Some(Frame::skipped(schema, name)),
        Role::Declared(element) => Some(element),
        Role::Open { local_type: Some(_), .. } => return None,
        Role::Open { demand: Demand::Nobody, .. } => global_element(schema, name),
        Role::Open { .. } => Some(global_element(schema, name)?),
    };
    let declaration = element.map(|element| &schema[element]);
    let is_special = declaration.is_some_and(|it| {
        it.is_abstract || !it.alternatives.is_empty() || !it.constraints.is_empty()
    });
    let ty = declaration.map_or(TypeId::ANY, |declaration| declaration.ty);
    (!is_special).then(|| Frame::new(schema, name, element, ty))
}

/// `None` if the element's validity rests on more than its own attributes and content.
fn body(setting: Setting<'_>, memo: &mut Memo, frame: &Frame) -> Option<Body> {
    let (Setting { schema, plans, .. }, ty) = (setting, frame.ty);
    let plan = plans.get(schema, ty);
    if schema[ty].complex().is_some_and(|it| it.is_abstract || !it.assertions.is_empty())
        || ty == TypeId::builtin(Builtin::Error)
        || plan.has_active_default
        || (plans.has_alternatives && plan.uses.iter().any(|&(_, id)| schema[id].inheritable))
    {
        return None;
    }
    Some(match (frame.holds, frame.constraint(schema)) {
        (Holds::Text(ty), constraint) => Body::Value(Check::new(schema, ty, constraint)),
        (_, Some(_)) => return None,
        (Holds::Empty | Holds::Nil, None) => Body::Empty,
        (holds, None) => Body::Children(memo.node(schema, ty, holds, &frame.state)?),
    })
}
