//! The views of elements and attributes, and of what hangs on them.

use std::fmt;

use super::{Documentation, Type};
use crate::model;
use crate::schema::{
    AttributeId, AttributeUseId, ConstraintId, ElementId, Parent, ValueConstraint,
};

fn default_of(value: Option<&ValueConstraint>) -> Option<&str> {
    value.filter(|value| !value.fixed).map(|value| value.text.as_str())
}

fn fixed_of(value: Option<&ValueConstraint>) -> Option<&str> {
    value.filter(|value| value.fixed).map(|value| value.text.as_str())
}

view! {
    /// An element declaration, global or local.
    ///
    /// ```
    /// let schema = xscs::Schema::from_text(
    ///     "abstract element shape
    ///      element circle substitutes shape { xs:int }",
    /// )?;
    /// let (shape, circle) = (schema.element("shape")?, schema.element("circle")?);
    /// assert!(shape.is_abstract() && shape.substitutes().eq([circle]));
    /// assert_eq!(circle.type_definition().name(), Some("int"));
    /// # Ok::<(), xscs::Error>(())
    /// ```
    Element(ElementId)
}

impl<'s> Element<'s> {
    /// Its local name.
    pub fn name(self) -> &'s str {
        self.schema.local(self.data().name)
    }

    /// The namespace of its name, if that is in one.
    pub fn namespace(self) -> Option<&'s str> {
        self.schema.namespace(self.data().name)
    }

    /// Its declared type.
    pub fn type_definition(self) -> Type<'s> {
        Type::new(self.schema.0, self.data().ty)
    }

    /// Whether it is declared at the top level of the schema.
    pub fn is_global(self) -> bool {
        self.data().parent == Parent::Schema
    }

    /// Whether only its substitutes may stand in a document.
    pub fn is_abstract(self) -> bool {
        self.data().is_abstract
    }

    /// Whether it may have `xsi:nil="true"` in place of content.
    pub fn is_nillable(self) -> bool {
        self.data().nillable
    }

    /// The value that it has when empty, as written.
    pub fn default_value(self) -> Option<&'s str> {
        default_of(self.data().value.as_deref())
    }

    /// The only value that it may have, as written.
    pub fn fixed_value(self) -> Option<&'s str> {
        fixed_of(self.data().value.as_deref())
    }

    /// The elements that its `substitutionGroup` names.
    pub fn substitution_heads(self) -> impl ExactSizeIterator<Item = Element<'s>> {
        self.data().heads.iter().map(move |&id| Element::new(self.schema.0, id))
    }

    /// The other elements that may stand in its place, at any distance. Blocked ones are left out,
    /// and abstract ones are not.
    pub fn substitutes(self) -> impl ExactSizeIterator<Item = Element<'s>> {
        self.data().substitutes.iter().map(move |&id| Element::new(self.schema.0, id))
    }

    /// Its keys, key references and uniqueness constraints.
    pub fn identity_constraints(self) -> impl ExactSizeIterator<Item = IdentityConstraint<'s>> {
        self.data().constraints.iter().map(move |&id| IdentityConstraint::new(self.schema.0, id))
    }

    /// Its type table: nothing, or the alternatives in order and then the default, with no test.
    pub fn alternatives(self) -> impl ExactSizeIterator<Item = Alternative<'s>> {
        (0..self.data().alternatives.len()).map(move |index| Alternative { element: self, index })
    }
}

/// A type that an element has if a test holds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Alternative<'s> {
    element: Element<'s>,
    index: usize,
}

impl<'s> Alternative<'s> {
    fn data(self) -> &'s crate::schema::Alternative {
        &self.element.data().alternatives[self.index]
    }

    /// The XPath expression, as written. The default has none.
    pub fn test(self) -> Option<&'s str> {
        self.data().test.as_ref().map(|test| test.text.as_str())
    }

    /// The type that it gives.
    pub fn type_definition(self) -> Type<'s> {
        Type::new(self.element.schema.0, self.data().ty)
    }

    /// Each `documentation` in its annotation.
    pub fn documentation(self) -> impl Iterator<Item = Documentation<'s>> {
        Documentation::all(&self.data().origin.annotations)
    }
}

impl fmt::Debug for Alternative<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Alternative").field(&self.test()).field(&self.type_definition()).finish()
    }
}

view! {
    /// An attribute declaration, global or local.
    Attribute(AttributeId)
}

impl<'s> Attribute<'s> {
    /// Its local name.
    pub fn name(self) -> &'s str {
        self.schema.local(self.data().name)
    }

    /// The namespace of its name, if that is in one.
    pub fn namespace(self) -> Option<&'s str> {
        self.schema.namespace(self.data().name)
    }

    /// Its type, which is simple.
    pub fn type_definition(self) -> Type<'s> {
        Type::new(self.schema.0, self.data().ty)
    }

    /// Whether it is declared at the top level of the schema.
    pub fn is_global(self) -> bool {
        self.data().parent == Parent::Schema
    }

    /// The default of a global declaration. [`AttributeUse::default_value`] is the one in effect.
    pub fn default_value(self) -> Option<&'s str> {
        default_of(self.data().value.as_deref())
    }

    /// The fixed value of a global declaration. [`AttributeUse::fixed_value`] is the one in effect.
    pub fn fixed_value(self) -> Option<&'s str> {
        fixed_of(self.data().value.as_deref())
    }
}

view! {
    /// An attribute as a complex type allows it.
    AttributeUse(AttributeUseId)
}

impl<'s> AttributeUse<'s> {
    /// The attribute, with its name and type.
    pub fn declaration(self) -> Attribute<'s> {
        Attribute::new(self.schema.0, self.data().declaration)
    }

    /// Whether an element must have it.
    pub fn is_required(self) -> bool {
        self.data().required
    }

    /// The value that it has when absent, as written here or on the declaration.
    pub fn default_value(self) -> Option<&'s str> {
        default_of(self.schema.components().effective_value(self.id))
    }

    /// The only value that it may have, as written here or on the declaration.
    pub fn fixed_value(self) -> Option<&'s str> {
        fixed_of(self.schema.components().effective_value(self.id))
    }
}

view! {
    /// A `key`, `keyref` or `unique`.
    IdentityConstraint(ConstraintId)
}

/// What an [`IdentityConstraint`] demands of the values that it selects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ConstraintKind<'s> {
    /// They are present and all different.
    Key,
    /// Those that are present are all different.
    Unique,
    /// Each is among the values of this other constraint.
    KeyRef(IdentityConstraint<'s>),
}

impl<'s> IdentityConstraint<'s> {
    /// Its local name.
    pub fn name(self) -> &'s str {
        self.schema.local(self.data().name)
    }

    /// What it demands.
    pub fn kind(self) -> ConstraintKind<'s> {
        match (self.data().refer, self.data().kind) {
            (Some(key), _) => ConstraintKind::KeyRef(IdentityConstraint::new(self.schema.0, key)),
            (None, model::ConstraintKind::Key) => ConstraintKind::Key,
            (None, _) => ConstraintKind::Unique,
        }
    }

    /// The path to the elements that it constrains, as written.
    pub fn selector(self) -> &'s str {
        &self.data().selector.text
    }

    /// The paths from each of those to its values, as written.
    pub fn fields(self) -> impl ExactSizeIterator<Item = &'s str> {
        self.data().fields.iter().map(|field| field.text.as_str())
    }
}
