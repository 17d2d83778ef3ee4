//! Resolves references by name (`src-resolve`).

use super::placeholder::undefined;
use super::top_level::Progress;
use super::{Builder, Context};
use crate::diagnostic::Fault;
use crate::limits::Limit;
use crate::model::{Component, Item, QName, SymbolSpace};
use crate::names::NamespaceId;
use crate::schema::{Parent, TypeId};

/// What a reference leads to.
#[derive(Clone, Copy)]
pub(super) struct Referent {
    /// The index in the arena of its kind.
    pub id: u32,
    /// `None` for built-in components and identity constraints.
    pub definition: Option<usize>,
}

impl Builder<'_, '_> {
    /// The namespace of a name, with a chameleon's names moved into the one that it takes on.
    pub(super) fn namespace_of(&mut self, name: &QName, home: usize) -> NamespaceId {
        let home = &self.documents.units[home];
        if name.namespace.is_empty() && home.model.target_namespace.is_none() {
            return home.namespace;
        }
        self.schema.names.intern_namespace(&name.namespace)
    }

    /// Resolves a reference whose target need not be filled in yet. If it leads nowhere, that is
    /// reported, and the caller puts a placeholder there.
    pub(super) fn find(
        &mut self,
        space: SymbolSpace,
        name: &QName,
        cx: Context,
    ) -> Option<Referent> {
        self.look_up(space, name, [cx.site.home, cx.site.unit])
    }

    /// `units` are the one that holds the reference, and another whose imports count too.
    fn look_up(&mut self, space: SymbolSpace, name: &QName, units: [usize; 2]) -> Option<Referent> {
        let namespace = self.namespace_of(name, units[0]);
        let in_reach = matches!(namespace, NamespaceId::XS | NamespaceId::XSI)
            || units
                .iter()
                .map(|&unit| &self.documents.units[unit])
                .any(|unit| unit.namespace == namespace || unit.imports.contains(&namespace));
        let target = self.schema.names.find(namespace, &name.local).and_then(|name| {
            let definition = self.definitions.visible.get(&(space, name)).copied();
            Some(Referent { id: self.schema.globals.get(space, name)?, definition })
        });
        match target {
            Some(_) if in_reach => {}
            Some(_) => self.report_missing_import(name, namespace, units[0]),
            None => self.report_unresolved(space, name, namespace, units[0], in_reach),
        }
        target
    }

    /// Like [`Self::find`], but directly in a redefinition its own name means its original.
    pub(super) fn find_or_original(
        &mut self,
        space: SymbolSpace,
        name: &QName,
        cx: Context,
    ) -> Option<Referent> {
        let around = &self.definitions.list[cx.definition];
        let is_self_reference = around.redefined_unit.is_some()
            && cx.parent == self.context(cx.definition).parent
            && (space, &name.local) == (around.key.0, &around.component.name().value)
            && self.namespace_of(name, cx.site.home) == self.unit(cx).namespace;
        if !is_self_reference {
            return self.find(space, name, cx);
        }
        self.states[cx.definition].self_references.push(name.span);
        let original = around.original?;
        Some(Referent { id: self.states[original].id, definition: Some(original) })
    }

    /// The same for something without which the component being built can't be used.
    pub(super) fn find_part(
        &mut self,
        space: SymbolSpace,
        name: &QName,
        cx: Context,
    ) -> Option<Referent> {
        let target = self.find_or_original(space, name, cx);
        if target.is_none() {
            self.lack(cx.parent, undefined(space, name));
        }
        target
    }

    /// Resolves a reference to something that the component being built is made from.
    pub(super) fn need(&mut self, space: SymbolSpace, name: &QName, cx: Context) -> Option<u32> {
        let target = self.find_part(space, name, cx)?;
        self.complete(target, name, cx)
    }

    /// Has the target filled in, unless that would go in a circle or too far.
    pub(super) fn complete(&mut self, target: Referent, name: &QName, cx: Context) -> Option<u32> {
        let Some(index) = target.definition else { return Some(target.id) };
        if self.states[index].progress == Progress::Filling {
            let fault = circular(self.definitions.list[index].component, name);
            self.damage(fault, cx);
            return None;
        }
        let most = self.schema.limits.get(Limit::ChainLength);
        if self.depth <= most {
            self.fill_definition(index);
        }
        let height = self.states[index].height + 1;
        if self.depth > most || height > most {
            self.damage(self.schema.limits.passed(Limit::ChainLength, name.span), cx);
            return None;
        }
        let own = &mut self.states[cx.definition].height;
        *own = height.max(*own);
        self.inherit_damage(self.context(index).parent, cx);
        Some(target.id)
    }

    /// Resolves a type that must be simple. `role` completes "… can't be".
    pub(super) fn need_simple(&mut self, name: &QName, role: &str, cx: Context) -> Option<TypeId> {
        let target = self.find_part(SymbolSpace::Type, name, cx)?;
        let ty = &self.schema[TypeId(target.id)];
        if ty.complex().is_some() {
            let message = format!("`{name}` is a complex type, so it can't be {role}");
            let fault = Fault::error("src-resolve", name.span, message)
                .with_label("expected a simple type")
                .with_related(ty.origin.head, "defined here");
            self.damage(fault, cx);
            return None;
        }
        let id = TypeId(self.complete(target, name, cx)?);
        (!self.is_damaged(Parent::Type(id))).then_some(id)
    }

    /// The attribute group that a unit's `defaultAttributes` names.
    pub(super) fn default_attributes(&mut self, unit: usize) -> Option<Referent> {
        let name = self.documents.units[unit].model.default_attributes.as_ref()?;
        self.look_up(SymbolSpace::AttributeGroup, name, [unit; 2])
    }

    /// A document's defaults must be sound even if no type takes them.
    pub(super) fn check_document_defaults(&mut self) {
        for (index, unit) in self.documents.units.iter().enumerate() {
            self.default_attributes(index);
            for item in &unit.model.items {
                let Item::DefaultOpenContent(default) = item else { continue };
                self.check_open_content(&default.content);
                if let Some(wildcard) = &default.content.wildcard {
                    self.name_set(wildcard, index);
                }
            }
        }
    }
}

fn circular(component: &Component, name: &QName) -> Fault {
    let (code, message) = match component {
        Component::SimpleType(_) => ("st-props-correct", "is defined in terms of itself"),
        Component::ComplexType(_) => ("ct-props-correct", "is derived from itself"),
        Component::Element(_) => ("e-props-correct", "is in its own substitution group"),
        _ => ("mg-props-correct", "contains itself"),
    };
    let message = format!("the {} `{name}` {message}", component.space().noun());
    let fault = Fault::error(code, name.span, message)
        .with_related(component.name().span, "the circle starts here");
    match component {
        Component::Group(_) => fault.with_help("a group can recur only inside an element"),
        _ => fault,
    }
}
