//! Words that the specifications fix.

use std::fmt;

/// Namespace names.
pub(crate) mod ns {
    pub const XS: &str = "http://www.w3.org/2001/XMLSchema";
    pub const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";
    pub const VC: &str = "http://www.w3.org/2007/XMLSchema-versioning";
    pub const XINCLUDE: &str = "http://www.w3.org/2001/XInclude";
    pub const XML: &str = "http://www.w3.org/XML/1998/namespace";
    pub const XMLNS: &str = "http://www.w3.org/2000/xmlns/";
}

/// The edition of XML Schema whose rules apply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum XsdVersion {
    /// XSD 1.0, second edition.
    V1_0,
    /// XSD 1.1.
    #[default]
    V1_1,
}

impl fmt::Display for XsdVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            XsdVersion::V1_0 => "1.0",
            XsdVersion::V1_1 => "1.1",
        })
    }
}

/// The constraining facets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum FacetKind {
    Length,
    MinLength,
    MaxLength,
    Pattern,
    Enumeration,
    WhiteSpace,
    MinInclusive,
    MinExclusive,
    MaxInclusive,
    MaxExclusive,
    TotalDigits,
    FractionDigits,
    Assertion,
    ExplicitTimezone,
}

impl FacetKind {
    const NAMED: [(FacetKind, &'static str); 14] = [
        (FacetKind::Length, "length"),
        (FacetKind::MinLength, "minLength"),
        (FacetKind::MaxLength, "maxLength"),
        (FacetKind::Pattern, "pattern"),
        (FacetKind::Enumeration, "enumeration"),
        (FacetKind::WhiteSpace, "whiteSpace"),
        (FacetKind::MinInclusive, "minInclusive"),
        (FacetKind::MinExclusive, "minExclusive"),
        (FacetKind::MaxInclusive, "maxInclusive"),
        (FacetKind::MaxExclusive, "maxExclusive"),
        (FacetKind::TotalDigits, "totalDigits"),
        (FacetKind::FractionDigits, "fractionDigits"),
        (FacetKind::Assertion, "assertion"),
        (FacetKind::ExplicitTimezone, "explicitTimezone"),
    ];

    pub fn all() -> impl Iterator<Item = FacetKind> {
        FacetKind::NAMED.iter().map(|&(kind, _)| kind)
    }

    /// The local name of the facet's element in XSD.
    pub fn name(self) -> &'static str {
        FacetKind::NAMED[self as usize].1
    }

    pub fn from_name(name: &str) -> Option<FacetKind> {
        FacetKind::all().find(|kind| kind.name() == name)
    }

    pub fn since(self) -> XsdVersion {
        match self {
            FacetKind::Assertion | FacetKind::ExplicitTimezone => XsdVersion::V1_1,
            _ => XsdVersion::V1_0,
        }
    }
}
