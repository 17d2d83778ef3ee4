//! IDs are unique, and references find them (`cvc-id`).

use super::key_table::{KeyOccurrence, KeyTable};
use crate::datatype::{Builtin, Data};
use crate::diagnostic::{closest, quoted};
use crate::names::{XsdVersion, is_space};
use crate::schema::{Components, TypeId};
use crate::validate::environment::Environment;
use crate::validate::event::{Assessment, Element, End, Listener, Start};
use crate::validate::report::{Bookmark, Clause, Component, DocumentFault, Report, TagId};
use crate::validate::rules::{Content, Text};

#[derive(Default)]
pub(super) struct Ids {
    /// Each with the serial number of the element that it names.
    declared: KeyTable,
    /// The references that came before their ID, each with its index in `referrers`.
    forward: KeyTable,
    referrers: Vec<Referrer>,
}

/// What holds a reference.
struct Referrer {
    element: Bookmark,
    attribute: Option<TagId>,
    owner: Component,
}

/// A valid text that may hold IDs or references.
struct Carrier<'a> {
    element: &'a Element<'a>,
    /// `None` for the element's content.
    attribute: Option<&'a str>,
    text: Text<'a>,
    ty: TypeId,
    /// What gives the text its type.
    owner: Component,
}

/// Looking for a similar ID takes time in proportion to their number, so it is done this often.
const SUGGESTIONS: usize = 8;

/// Whether a value of a simple type may hold an ID or a reference.
#[inline]
pub(super) fn may_hold(schema: &Components, ty: TypeId) -> bool {
    schema.datatype(ty).is_some_and(|datatype| datatype.has_id() || datatype.has_idref())
}

fn may_hold_id(env: Environment<'_>, ty: TypeId) -> bool {
    env.datatype(ty).has_id()
}

impl Ids {
    pub fn clear(&mut self) {
        self.declared.clear();
        self.forward.clear();
        self.referrers = Vec::new();
    }

    /// Enters the IDs and references of a text into the tables.
    fn take(&mut self, carrier: &Carrier<'_>, env: Environment<'_>, report: &mut Report) {
        let (text, mut searched) = (carrier.text.text, 0);
        let mut enter = |builtin: Builtin, name: &str| {
            let rest = &text[searched..];
            let skipped = if rest.starts_with(name) { 0 } else { rest.find(name).unwrap_or(0) };
            let start = searched + skipped;
            searched = text.ceil_char_boundary(start + name.len());
            let span = carrier.text.span_of(start..searched);
            let offset = span.map_or(carrier.element.span.start, |span| span.start);
            match builtin {
                Builtin::Id => self.declare(carrier, name, offset, env, report),
                _ => self.refer(carrier, name, offset, env, report),
            }
        };
        match env.datatype(carrier.ty).builtin {
            builtin @ (Builtin::Id | Builtin::IdRef) => enter(builtin, text.trim_matches(is_space)),
            Builtin::IdRefs => {
                let names = text.split(is_space).filter(|name| !name.is_empty());
                names.for_each(|name| enter(Builtin::IdRef, name));
            }
            // In a list or union, only the value tells what each item is.
            _ => {
                for atom in carrier.text.value(env, carrier.ty).iter().flat_map(|it| it.atoms()) {
                    if let (Builtin::Id | Builtin::IdRef, Data::String(name)) =
                        (atom.builtin, &atom.data)
                    {
                        enter(atom.builtin, name);
                    }
                }
            }
        }
    }

    fn declare(
        &mut self,
        carrier: &Carrier<'_>,
        name: &str,
        offset: usize,
        env: Environment<'_>,
        report: &mut Report,
    ) {
        // In XSD 1.1 the ID in an element's content names its parent, and one element may have the
        // same ID more than once.
        let is_1_1 = env.schema.version >= XsdVersion::V1_1;
        let outward = usize::from(is_1_1 && carrier.attribute.is_none());
        let Some(serial) =
            report.path().serial(outward).filter(|_| outward == 0 || !carrier.element.is_root)
        else {
            return self.refer(carrier, name, offset, env, report);
        };
        let here = || KeyOccurrence { mark: env.reader.mark(offset), note: serial };
        let first = self.declared.insert(name.as_bytes(), here);
        if let Some(first) = first.filter(|first| !(is_1_1 && first.note == serial)) {
            let message = format!("the ID {} is used twice", quoted(name));
            let fault = DocumentFault::new(Clause::ID, offset..offset + name.len(), message)
                .with_value(name)
                .with_related(Some(first.mark), "it is first used here");
            report.add(env, fault.breaking(carrier.owner.clone()).in_attribute(carrier.attribute));
        }
    }

    fn refer(
        &mut self,
        carrier: &Carrier<'_>,
        name: &str,
        offset: usize,
        env: Environment<'_>,
        report: &mut Report,
    ) {
        if self.declared.contains(name.as_bytes()) {
            return;
        }
        let note = self.referrers.len() as u64;
        let here = || KeyOccurrence { mark: env.reader.mark(offset), note };
        if self.forward.insert(name.as_bytes(), here).is_none() {
            let (path, owner) = (report.path(), carrier.owner.clone());
            let attribute = carrier.attribute.map(|name| path.intern(name));
            self.referrers.push(Referrer { element: path.bookmark(), attribute, owner });
        }
    }

    /// At the end of the root.
    fn check_references(&self, env: Environment<'_>, report: &mut Report) {
        let dangling = self.forward.filter(|name| !self.declared.contains(name));
        for (count, (name, occurrence)) in dangling.into_iter().enumerate() {
            let name = String::from_utf8_lossy(name);
            let ids = self.declared.iter().filter_map(|(id, _)| str::from_utf8(id).ok());
            let similar = (count < SUGGESTIONS).then(|| closest(&name, ids)).flatten();
            let message = format!("no element has the ID {}", quoted(&name));
            let Referrer { element, attribute, owner } = &self.referrers[occurrence.note as usize];
            let fault = DocumentFault::new(Clause::IDREF, occurrence.mark, message)
                .with_value(&name)
                .with_help(similar.map(|id| format!("did you mean {}?", quoted(id))))
                .in_attribute(attribute.map(|tag| report.path().name(tag).to_owned()).as_deref());
            report.add(env, fault.in_element(*element).breaking(owner.clone()));
        }
    }
}

impl Listener for Ids {
    #[inline]
    fn start(&mut self, start: &Start<'_>, env: Environment<'_>, report: &mut Report) {
        for attribute in start.attributes {
            if matches!(attribute.assessment, Assessment::Invalid(Some(it)) if may_hold_id(env, it.ty))
            {
                report.note_gap();
            }
            if let Assessment::Valid(declared) = attribute.assessment
                && may_hold(env.schema, declared.ty)
            {
                let owner = match declared.attribute_use.filter(|_| attribute.text.is_default()) {
                    Some(attribute_use) => Component::AttributeUse(attribute_use),
                    None => Component::Attribute(declared.declaration),
                };
                let (element, text, ty) = (&start.element, attribute.text, declared.ty);
                let attribute = Some(attribute.name.written);
                self.take(&Carrier { element, attribute, text, ty, owner }, env, report);
            }
        }
    }

    #[inline]
    fn end(&mut self, end: &End<'_>, env: Environment<'_>, report: &mut Report) {
        let (element, governing) = (&end.element, end.element.governing);
        if let Some(value) = end.value.filter(|value| may_hold(env.schema, value.ty)) {
            let owner =
                governing.declaration.map_or(Component::Type(governing.ty), Component::Element);
            let (text, ty) = (value.text, value.ty);
            self.take(&Carrier { element, attribute: None, text, ty, owner }, env, report);
        }
        if end.value.is_none()
            && matches!(governing.content, Content::Simple(ty) if may_hold_id(env, ty))
        {
            report.note_gap();
        }
        if element.is_root {
            if !report.has_gaps() {
                self.check_references(env, report);
            }
            self.clear();
        }
    }

    /// A type that holds IDs is never checked in pieces.
    fn needs_whole_value(&self) -> bool {
        false
    }
}
