//! What one document says of how its types are derived. Of types in other documents nothing is
//! known, since translation reads none.

use std::collections::HashMap;
use std::sync::Arc;

use crate::model::*;
use crate::names::ns;

/// A namespace and a local name.
type TypeName = (Arc<str>, String);

/// One step of a derivation.
#[derive(Clone)]
struct Derived {
    is_simple: bool,
    is_abstract: bool,
    no_default_attributes: bool,
    /// Only of a complex type.
    base: Option<(Method, TypeName)>,
}

pub(super) struct LocalTypes {
    named: HashMap<TypeName, Derived>,
    /// The namespace of the default attributes' group.
    default_attributes: Option<Arc<str>>,
}

fn type_name(name: &QName) -> TypeName {
    (name.namespace.clone(), name.local.clone())
}

fn is_builtin(name: &TypeName, local: &str) -> bool {
    (&*name.0, &*name.1) == (ns::XS, local)
}

impl Derived {
    const SIMPLE: Derived =
        Derived { is_simple: true, is_abstract: false, no_default_attributes: true, base: None };

    fn complex(ty: &ComplexType) -> Derived {
        Derived {
            is_simple: false,
            is_abstract: ty.is_abstract,
            no_default_attributes: ty.no_default_attributes,
            base: ty.derivation.as_ref().map(|it| (it.method, type_name(&it.base))),
        }
    }
}

impl LocalTypes {
    pub fn of(document: &Document) -> LocalTypes {
        let target: Arc<str> = document.target_namespace.as_ref().map_or("", |it| &it.value).into();
        let named = document.items.iter().filter_map(|item| {
            let Item::Component(component) = item else { return None };
            let derived = match component {
                Component::SimpleType(_) => Derived::SIMPLE,
                Component::ComplexType(ty) => Derived::complex(ty),
                _ => return None,
            };
            Some(((target.clone(), component.name().value.clone()), derived))
        });
        let default_attributes =
            document.default_attributes.as_ref().map(|it| it.namespace.clone());
        LocalTypes { named: named.collect(), default_attributes }
    }

    fn get(&self, name: &TypeName) -> Option<&Derived> {
        let is_simple_builtin = &*name.0 == ns::XS && !is_builtin(name, "anyType");
        self.named.get(name).or(is_simple_builtin.then_some(&Derived::SIMPLE))
    }

    /// Whether a type has the default attributes, of its own or from a base. `None` if that
    /// depends on another document of their namespace, which may well have the same default.
    pub fn has_default_attributes(&self, name: &QName) -> Option<bool> {
        let mut name = &type_name(name);
        // A circle of bases is someone else's error to report.
        for _ in 0..=self.named.len() {
            match self.get(name) {
                None if Some(&name.0) == self.default_attributes.as_ref() => return None,
                Some(ty) if !ty.no_default_attributes => return Some(true),
                Some(Derived { base: Some((_, base)), .. }) => name = base,
                _ => break,
            }
        }
        Some(false)
    }

    /// Whether the declared type of `element` surely accepts all that an alternative's type does.
    pub fn only_narrows(&self, element: &Element, alternative: &TypeUse) -> bool {
        let (declared, chosen) =
            (element.ty.name.as_ref().map(type_name), alternative.name.as_ref().map(type_name));
        if chosen.as_ref().is_some_and(|it| is_builtin(it, "error")) {
            return true;
        }
        let declared = match (declared, &element.ty.inline[..]) {
            (Some(name), _) if is_builtin(&name, "anyType") => return true,
            (Some(name), _) => name,
            (None, []) => return element.substitutes.is_empty(),
            // A member of an anonymous union.
            (None, [inline, ..]) => {
                let is_simple = chosen.and_then(|it| self.get(&it)).is_some_and(|it| it.is_simple);
                return is_simple && matches!(inline, AnonymousType::Simple(_));
            }
        };
        if self.get(&declared).is_some_and(|it| it.is_abstract) {
            return false;
        }
        let mut derived = match (&chosen, alternative.inline.first()) {
            (Some(name), _) if *name == declared => return true,
            (Some(name), _) => self.get(name).cloned(),
            (None, Some(AnonymousType::Complex(ty))) => Some(Derived::complex(ty)),
            (None, _) => Some(Derived::SIMPLE),
        };
        for _ in 0..=self.named.len() {
            match derived {
                Some(Derived { is_simple: true, .. }) => return true,
                Some(Derived { base: Some((Method::Restriction, base)), .. })
                    if base == declared =>
                {
                    return true;
                }
                Some(Derived { base: Some((Method::Restriction, base)), .. }) => {
                    derived = self.get(&base).cloned()
                }
                _ => break,
            }
        }
        false
    }
}
