//! Datatypes, and how the built-in ones, lists and unions are made.

use std::sync::{Arc, OnceLock};

use super::shortcut::Shortcut;
use super::{Atom, Builtin, Data, Facet, Facets, Timezone, WhiteSpace};
use crate::limits::with_stack;
use crate::names::{FacetKind, XsdVersion};

/// A simple type, as far as it bears on which texts are valid and what they mean.
#[derive(Debug)]
pub(crate) struct Datatype {
    /// The owner's number for it: `Builtin as u32` for a built-in one.
    pub tag: u32,
    pub version: XsdVersion,
    /// The nearest built-in type that it is or restricts.
    pub builtin: Builtin,
    pub variety: Variety,
    pub facets: Facets,
    /// What is true of it, or of an item or member type at any depth.
    features: u8,
    pub(super) shortcut: OnceLock<Shortcut>,
}

#[derive(Clone, Debug)]
pub(crate) enum Variety {
    /// The two special types too.
    Atomic,
    List(Arc<Datatype>),
    /// The members as given. `xs:error` has none.
    Union(Arc<[Arc<Datatype>]>),
}

const HAS_LIST: u8 = 1;
const HAS_ID: u8 = 2;
const HAS_IDREF: u8 = 4;
const ASKS_CONTEXT: u8 = 8;

impl Datatype {
    pub(super) fn new(
        tag: u32,
        version: XsdVersion,
        builtin: Builtin,
        variety: Variety,
        facets: Facets,
    ) -> Arc<Datatype> {
        let mut features = match (&variety, builtin) {
            (Variety::List(item), _) => item.features | HAS_LIST,
            (Variety::Union(members), _) => members.iter().fold(0, |all, it| all | it.features),
            (_, Builtin::Id) => HAS_ID,
            (_, Builtin::IdRef) => HAS_IDREF,
            (_, Builtin::QName | Builtin::Notation | Builtin::Entity) => ASKS_CONTEXT,
            _ => 0,
        };
        if !facets.assertions.is_empty() {
            features |= ASKS_CONTEXT;
        }
        let shortcut = OnceLock::new();
        Arc::new(Datatype { tag, version, builtin, variety, facets, features, shortcut })
    }

    /// Each is made once. Those that came with XSD 1.1 can be had under 1.0 too.
    pub fn builtin(builtin: Builtin, version: XsdVersion) -> &'static Arc<Datatype> {
        static MADE: [[OnceLock<Arc<Datatype>>; 2]; Builtin::COUNT] =
            [const { [const { OnceLock::new() }; 2] }; Builtin::COUNT];
        MADE[builtin as usize][version as usize].get_or_init(|| {
            let variety = match builtin.item() {
                Some(item) => Variety::List(Datatype::builtin(item, version).clone()),
                None if builtin == Builtin::Error => Variety::Union(Arc::new([])),
                None => Variety::Atomic,
            };
            Datatype::new(
                builtin as u32,
                version,
                builtin,
                variety,
                builtin_facets(builtin, version),
            )
        })
    }

    /// The caller reports an item type that has a list in it. Any item will then do.
    pub fn list(tag: u32, item: Arc<Datatype>) -> Arc<Datatype> {
        let (any, version) = (Builtin::AnySimpleType, item.version);
        let item = if item.has_list() { Datatype::builtin(any, version).clone() } else { item };
        let white_space = Facet::implied(FacetKind::WhiteSpace, tag, WhiteSpace::Collapse, true);
        let facets = Facets { white_space: Some(white_space), ..Facets::default() };
        Datatype::new(tag, version, any, Variety::List(item), facets)
    }

    pub fn union(tag: u32, members: Vec<Arc<Datatype>>, version: XsdVersion) -> Arc<Datatype> {
        let variety = Variety::Union(members.into());
        Datatype::new(tag, version, Builtin::AnySimpleType, variety, Facets::default())
    }

    /// Whether it is a list, or a union with a list among its members at any depth.
    pub fn has_list(&self) -> bool {
        self.features & HAS_LIST != 0
    }

    /// Whether a value may hold an `xs:ID`.
    pub fn has_id(&self) -> bool {
        self.features & HAS_ID != 0
    }

    /// Whether a value may hold an `xs:IDREF`.
    pub fn has_idref(&self) -> bool {
        self.features & HAS_IDREF != 0
    }

    /// Whether checking asks or tells the [`Context`](super::Context) nothing.
    pub fn is_context_free(&self) -> bool {
        self.features & !HAS_LIST == 0
    }

    /// Whether a text's validity may depend on the [`Context`](super::Context).
    pub(super) fn asks_context(&self) -> bool {
        self.features & ASKS_CONTEXT != 0
    }

    /// Whether it is or restricts `xs:NOTATION` with no enumeration, so that no text is
    /// valid (`enumeration-required-notation`).
    pub fn is_bare_notation(&self) -> bool {
        self.builtin == Builtin::Notation && self.facets.enumeration.is_none()
    }

    /// A union leaves white space to its members.
    #[inline]
    pub fn white_space(&self) -> WhiteSpace {
        self.facets.white_space.as_ref().map_or(WhiteSpace::Preserve, |facet| facet.value)
    }

    /// `cos-applicable-facets`
    pub fn allows_facet(&self, kind: FacetKind) -> bool {
        use {Builtin as B, FacetKind as F};
        let primitive = self.builtin.primitive();
        let is_atomic = matches!(self.variety, Variety::Atomic);
        let applies = match kind {
            _ if is_atomic && primitive.is_special() => false,
            F::Pattern | F::Assertion => true,
            F::Enumeration => primitive != B::Boolean,
            F::WhiteSpace => !matches!(self.variety, Variety::Union(_)),
            F::Length | F::MinLength | F::MaxLength => {
                matches!(self.variety, Variety::List(_))
                    || matches!(primitive, B::String | B::AnyUri | B::QName | B::Notation)
                    || matches!(primitive, B::HexBinary | B::Base64Binary)
            }
            F::MinInclusive | F::MinExclusive | F::MaxInclusive | F::MaxExclusive => {
                matches!(primitive, B::Decimal | B::Float | B::Double | B::Duration)
                    || primitive.is_date_time()
            }
            F::TotalDigits | F::FractionDigits => primitive == B::Decimal,
            F::ExplicitTimezone => primitive.is_date_time(),
        };
        applies && kind.since() <= self.version
    }
}

/// Unions may be nested deeper than a stack can unwind.
impl Drop for Datatype {
    fn drop(&mut self) {
        if let Variety::Union(_) = self.variety {
            with_stack(|| self.variety = Variety::Atomic);
        }
    }
}

fn builtin_facets(builtin: Builtin, version: XsdVersion) -> Facets {
    use {Builtin as B, FacetKind as F};
    let tag = builtin as u32;
    let base = builtin.base(version).map(|base| Datatype::builtin(base, version));
    let mut facets = base.map(|base| base.facets.clone()).unwrap_or_default();
    let white_space = |value, fixed| Some(Facet::implied(F::WhiteSpace, tag, value, fixed));
    let timezone = |value, fixed| Some(Facet::implied(F::ExplicitTimezone, tag, value, fixed));
    match builtin {
        B::AnySimpleType | B::AnyAtomicType | B::Error => {}
        B::String => facets.white_space = white_space(WhiteSpace::Preserve, false),
        B::NormalizedString => facets.white_space = white_space(WhiteSpace::Replace, false),
        B::Token => facets.white_space = white_space(WhiteSpace::Collapse, false),
        B::NmTokens | B::IdRefs | B::Entities => {
            facets.white_space = white_space(WhiteSpace::Collapse, false);
            facets.min_length = Some(Facet::implied(F::MinLength, tag, 1, false));
        }
        B::Integer => {
            facets.fraction_digits = Some(Facet::implied(F::FractionDigits, tag, 0, true))
        }
        B::DateTimeStamp => facets.explicit_timezone = timezone(Timezone::Required, true),
        _ if builtin == builtin.primitive() => {
            facets.white_space = white_space(WhiteSpace::Collapse, true);
            if builtin.is_date_time() && version >= F::ExplicitTimezone.since() {
                facets.explicit_timezone = timezone(Timezone::Optional, false);
            }
        }
        _ => {}
    }
    let (least, greatest) = builtin.integer_range();
    for (kind, number) in [(F::MinInclusive, least), (F::MaxInclusive, greatest)] {
        let Some(number) = number else { continue };
        let value = Atom::new(builtin, Data::Decimal(number.into()));
        if !facets.bounds.iter().any(|inherited| inherited.value.matches(&value)) {
            facets.set_bound(Facet::implied(kind, tag, value, false));
        }
    }
    facets
}
