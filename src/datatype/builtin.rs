//! The built-in simple types and their hierarchy.

use crate::names::XsdVersion;

/// Declares the enum and its table from rows of `Variant = "name" < Base`.
macro_rules! builtins {
    ($($variant:ident = $name:literal < $base:ident,)*) => {
        /// A built-in simple type. Each comes after its base and its item type.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Builtin {
            $($variant,)*
        }

        const TABLE: &[(Builtin, &str, Builtin)] =
            &[$((Builtin::$variant, $name, Builtin::$base),)*];
    };
}

builtins! {
    AnySimpleType = "anySimpleType" < AnySimpleType,
    AnyAtomicType = "anyAtomicType" < AnySimpleType,
    Error = "error" < AnySimpleType,
    String = "string" < AnyAtomicType,
    Boolean = "boolean" < AnyAtomicType,
    Decimal = "decimal" < AnyAtomicType,
    Float = "float" < AnyAtomicType,
    Double = "double" < AnyAtomicType,
    Duration = "duration" < AnyAtomicType,
    DateTime = "dateTime" < AnyAtomicType,
    Time = "time" < AnyAtomicType,
    Date = "date" < AnyAtomicType,
    GYearMonth = "gYearMonth" < AnyAtomicType,
    GYear = "gYear" < AnyAtomicType,
    GMonthDay = "gMonthDay" < AnyAtomicType,
    GDay = "gDay" < AnyAtomicType,
    GMonth = "gMonth" < AnyAtomicType,
    HexBinary = "hexBinary" < AnyAtomicType,
    Base64Binary = "base64Binary" < AnyAtomicType,
    AnyUri = "anyURI" < AnyAtomicType,
    QName = "QName" < AnyAtomicType,
    Notation = "NOTATION" < AnyAtomicType,
    NormalizedString = "normalizedString" < String,
    Token = "token" < NormalizedString,
    Language = "language" < Token,
    NmToken = "NMTOKEN" < Token,
    Name = "Name" < Token,
    NcName = "NCName" < Name,
    Id = "ID" < NcName,
    IdRef = "IDREF" < NcName,
    Entity = "ENTITY" < NcName,
    NmTokens = "NMTOKENS" < AnySimpleType,
    IdRefs = "IDREFS" < AnySimpleType,
    Entities = "ENTITIES" < AnySimpleType,
    Integer = "integer" < Decimal,
    NonPositiveInteger = "nonPositiveInteger" < Integer,
    NegativeInteger = "negativeInteger" < NonPositiveInteger,
    Long = "long" < Integer,
    Int = "int" < Long,
    Short = "short" < Int,
    Byte = "byte" < Short,
    NonNegativeInteger = "nonNegativeInteger" < Integer,
    UnsignedLong = "unsignedLong" < NonNegativeInteger,
    UnsignedInt = "unsignedInt" < UnsignedLong,
    UnsignedShort = "unsignedShort" < UnsignedInt,
    UnsignedByte = "unsignedByte" < UnsignedShort,
    PositiveInteger = "positiveInteger" < NonNegativeInteger,
    YearMonthDuration = "yearMonthDuration" < Duration,
    DayTimeDuration = "dayTimeDuration" < Duration,
    DateTimeStamp = "dateTimeStamp" < DateTime,
}

impl Builtin {
    pub const COUNT: usize = TABLE.len();

    /// Those of both versions, in the order of their numbers.
    pub fn all() -> impl Iterator<Item = Builtin> {
        TABLE.iter().map(|row| row.0)
    }

    /// The local name, in XSD's namespace.
    pub fn name(self) -> &'static str {
        TABLE[self as usize].1
    }

    pub fn from_name(local: &str, version: XsdVersion) -> Option<Builtin> {
        Builtin::all().find(|builtin| builtin.name() == local && builtin.since() <= version)
    }

    pub fn since(self) -> XsdVersion {
        use Builtin::*;
        match self {
            AnyAtomicType | Error | YearMonthDuration | DayTimeDuration | DateTimeStamp => {
                XsdVersion::V1_1
            }
            _ => XsdVersion::V1_0,
        }
    }

    /// `None` for `xs:anySimpleType`. XSD 1.0 has no `xs:anyAtomicType` above the primitives.
    pub fn base(self, version: XsdVersion) -> Option<Builtin> {
        let base = TABLE[self as usize].2;
        let base = if base.since() <= version { base } else { Builtin::AnySimpleType };
        (self != Builtin::AnySimpleType).then_some(base)
    }

    /// The primitive type of an atomic one. Any other type is its own.
    #[inline]
    pub fn primitive(self) -> Builtin {
        match self as u8 {
            number if number < Builtin::NormalizedString as u8 => self,
            number if number <= Builtin::Entity as u8 => Builtin::String,
            number if number <= Builtin::Entities as u8 => self,
            _ if self.is_integer() => Builtin::Decimal,
            _ => TABLE[self as usize].2,
        }
    }

    /// Whether this is `ancestor` or derived from it.
    pub fn derives_from(self, ancestor: Builtin) -> bool {
        std::iter::successors(Some(self), |step| step.base(XsdVersion::V1_1))
            .any(|step| step == ancestor)
    }

    /// The item type of a list.
    pub fn item(self) -> Option<Builtin> {
        match self {
            Builtin::NmTokens => Some(Builtin::NmToken),
            Builtin::IdRefs => Some(Builtin::IdRef),
            Builtin::Entities => Some(Builtin::Entity),
            _ => None,
        }
    }

    /// `xs:anySimpleType` and `xs:anyAtomicType`, which take any text and no facets.
    pub fn is_special(self) -> bool {
        self <= Builtin::AnyAtomicType
    }

    #[inline]
    pub fn is_integer(self) -> bool {
        (Builtin::Integer..=Builtin::PositiveInteger).contains(&self)
    }

    /// Whether its values are dates, times or parts of dates.
    #[inline]
    pub fn is_date_time(self) -> bool {
        (Builtin::DateTime..=Builtin::GMonth).contains(&self.primitive())
    }

    /// The least and greatest value of a type derived from `xs:integer`, where it has them.
    pub fn integer_range(self) -> (Option<i128>, Option<i128>) {
        let signed = |bits: u32| (Some(-(1 << (bits - 1))), Some((1 << (bits - 1)) - 1));
        let unsigned = |bits: u32| (Some(0), Some((1 << bits) - 1));
        match self {
            Builtin::NonPositiveInteger => (None, Some(0)),
            Builtin::NegativeInteger => (None, Some(-1)),
            Builtin::NonNegativeInteger => (Some(0), None),
            Builtin::PositiveInteger => (Some(1), None),
            Builtin::Long => signed(64),
            Builtin::Int => signed(32),
            Builtin::Short => signed(16),
            Builtin::Byte => signed(8),
            Builtin::UnsignedLong => unsigned(64),
            Builtin::UnsignedInt => unsigned(32),
            Builtin::UnsignedShort => unsigned(16),
            Builtin::UnsignedByte => unsigned(8),
            _ => (None, None),
        }
    }
}
