//! Which example shows a component.

use super::Generator;
use crate::components::Element;
use crate::explain::Subject;
use crate::schema::AttributeId;

/// How many of a type's elements are tried.
const TRIES: usize = 3;

impl<'s> Generator<'s> {
    /// An element that shows the subject, or a value of it.
    pub(super) fn example(&self, subject: Subject<'s>) -> Option<Sample<'s>> {
        let document = |element: Element<'s>| {
            let text = self.shared.examples.get(element, || self.examples.element(element.into()));
            Some(Sample::Element(element, text?))
        };
        match subject {
            Subject::Element(element) => document(element),
            Subject::Type(ty) if ty.is_simple() => {
                self.examples.value(ty.into(), None).map(Sample::Value)
            }
            Subject::Attribute(attribute) => {
                let declared = &self.explainer.schema.components()[AttributeId::from(attribute)];
                self.examples.value(declared.ty, declared.value.as_deref()).map(Sample::Value)
            }
            Subject::Type(ty)
                if ty.name().is_some()
                    && !ty.is_abstract()
                    && self.explainer.uses(subject).is_empty() =>
            {
                self.examples.instance(ty.into()).map(Sample::Instance)
            }
            _ => self.elements_with(subject).into_iter().take(TRIES).find_map(document),
        }
    }

    /// The nearest elements that have a type or group: those that use it, or else those that use
    /// what uses it or derives from it.
    fn elements_with(&self, subject: Subject<'s>) -> Vec<Element<'s>> {
        const MOST_VISITED: usize = 64;
        let (mut visited, mut elements, mut next) = (vec![subject], Vec::new(), 0);
        while let Some(&subject) = visited.get(next).filter(|_| elements.len() < TRIES) {
            next += 1;
            let derived = subject.type_definition().into_iter().flat_map(|ty| ty.derived_types());
            for user in self
                .explainer
                .uses(subject)
                .iter()
                .copied()
                .chain(derived.map(Subject::Type))
                .take(MOST_VISITED)
            {
                match user {
                    Subject::Element(element) if !element.is_abstract() => elements.push(element),
                    Subject::Element(_) => {}
                    _ if visited.len() < MOST_VISITED && !visited.contains(&user) => {
                        visited.push(user)
                    }
                    _ => {}
                }
            }
        }
        elements
    }
}

pub(super) enum Sample<'s> {
    /// The element at its root, and its text.
    Element(Element<'s>, String),
    /// An element with a made-up name, which names the type in `xsi:type`.
    Instance(String),
    Value(String),
}
