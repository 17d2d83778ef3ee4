//! The words of the language.

use std::fmt;

use crate::model::{Method, Methods};

macro_rules! keywords {
    (
        reserved { $($old:ident $old_text:literal,)* }
        contextual { $($new:ident $new_text:literal,)* }
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Keyword {
            $($old,)*
            $($new,)*
        }

        impl Keyword {
            pub const ALL: &[Keyword] = &[$(Keyword::$old,)* $(Keyword::$new,)*];

            pub fn text(self) -> &'static str {
                match self {
                    $(Keyword::$old => $old_text,)*
                    $(Keyword::$new => $new_text,)*
                }
            }

            pub fn from_text(text: &str) -> Option<Keyword> {
                match text {
                    $($old_text => Some(Keyword::$old),)*
                    $($new_text => Some(Keyword::$new),)*
                    _ => None,
                }
            }

            /// Whether it is in the report's Table 23, so that a name spelt the same needs a
            /// backslash. The others are extensions, and keywords only where they make sense.
            pub fn is_reserved(self) -> bool {
                matches!(self, $(Keyword::$old)|*)
            }
        }
    };
}

keywords! {
    reserved {
        Abstract "abstract", Any "any", AnyAttribute "anyAttribute", Attribute "attribute",
        AttributeDefault "attributeDefault", AttributeGroup "attributeGroup", Block "block",
        BlockExtension "block-extension", BlockRestriction "block-restriction",
        BlockSubstitution "block-substitution", Collapse "collapse", ComplexType "complexType",
        Default "default", Element "element", ElementDefault "elementDefault", Empty "empty",
        Extends "extends", Field "field", Final "final", FinalExtension "final-extension",
        FinalList "final-list", FinalRestriction "final-restriction", FinalUnion "final-union",
        Fixed "fixed", FixedMaximum "fixed-maximum", FixedMinimum "fixed-minimum",
        FractionDigits "fractionDigits", Group "group", Import "import", In "in",
        Include "include", Key "key", Keyref "keyref", Lax "lax", Length "length", List "list",
        Mixed "mixed", Namespace "namespace", Nillable "nillable", Notation "notation",
        Optional "optional", Preserve "preserve", Prohibited "prohibited", Public "public",
        Qualified "qualified", Redefine "redefine", Refers "refers", Replace "replace",
        Required "required", Restricts "restricts", SimpleType "simpleType", Skip "skip",
        Strict "strict", Substitutes "substitutes", System "system",
        TargetNamespace "targetNamespace", TotalDigits "totalDigits", Union "union",
        Unique "unique", Unqualified "unqualified", Version "version", WhiteSpace "whiteSpace",
    }
    contextual {
        Alternative "alternative", Annotation "annotation", AppliesToEmpty "appliesToEmpty",
        Assert "assert", BlockNone "block-none", DefaultAttributes "defaultAttributes",
        DefaultOpenContent "defaultOpenContent", DocumentationLanguage "documentationLanguage",
        ExplicitTimezone "explicitTimezone",
        FinalNone "final-none", Inheritable "inheritable", Interleave "interleave",
        NonInheritable "non-inheritable", None "none", NotNamespace "notNamespace",
        NotQName "notQName", OpenContent "openContent", Override "override", Pattern "pattern",
        Selector "selector", Suffix "suffix", XpathDefaultNamespace "xpathDefaultNamespace",
    }
}

impl Keyword {
    /// Whether `name` must be written with a backslash.
    pub fn reserves(name: &str) -> bool {
        Keyword::from_text(name).is_some_and(Keyword::is_reserved)
    }

    /// Whether the printer gives a backslash to a type of this name. Words that came after the
    /// first release get none, or files that were tidy would no longer be.
    pub fn escapes_type_name(name: &str) -> bool {
        Keyword::from_text(name).is_some_and(|it| it != Keyword::DocumentationLanguage)
    }

    /// Whether it stands before the keyword of a declaration or definition.
    pub fn is_qualifier(self) -> bool {
        use Keyword::*;
        self.methods().is_some()
            || matches!(self, Abstract | Nillable | Qualified | Unqualified)
            || matches!(self, Required | Optional | Prohibited | Inheritable | NonInheritable)
    }

    /// Whether it starts a top-level component, which a name follows.
    pub fn is_component(self) -> bool {
        use Keyword::*;
        matches!(
            self,
            Element | Attribute | ComplexType | SimpleType | Group | AttributeGroup | Notation
        )
    }

    pub fn is_option(self) -> bool {
        use Keyword::*;
        matches!(self, TargetNamespace | Namespace | Default | ElementDefault | AttributeDefault)
            || matches!(
                self,
                Version | DefaultAttributes | XpathDefaultNamespace | DocumentationLanguage
            )
    }

    pub fn is_inclusion(self) -> bool {
        matches!(self, Keyword::Include | Keyword::Import | Keyword::Redefine | Keyword::Override)
    }

    /// For `final-list` and its like: `Final` or `Block`, and the methods that it names.
    pub fn methods(self) -> Option<(Keyword, Methods)> {
        let (family, method) = self.text().split_once('-').unwrap_or((self.text(), ""));
        let family = [Keyword::Final, Keyword::Block].into_iter().find(|it| it.text() == family)?;
        let named = Method::ALL.into_iter().filter(|it| it.name() == method).collect();
        Some((family, if method.is_empty() { Methods::ALL } else { named }))
    }
}

impl fmt::Display for Keyword {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text())
    }
}
