//! The values of attributes.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use crate::diagnostic::Span;

/// A string with its place: the value itself, without quotes. Names, URIs and tokens are already
/// collapsed; default, fixed and facet values are not.
#[derive(Clone, Debug, Default)]
pub(crate) struct Text {
    pub value: String,
    pub span: Span,
}

impl AsRef<str> for Text {
    fn as_ref(&self) -> &str {
        &self.value
    }
}

/// A reference by name, resolved against the declarations in scope where it stands.
#[derive(Clone, Debug, Default)]
pub(crate) struct QName {
    /// As the author wrote it; empty for none.
    pub prefix: String,
    pub local: String,
    /// Empty for no namespace.
    pub namespace: Arc<str>,
    pub span: Span,
}

impl fmt::Display for QName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.prefix.is_empty() {
            write!(f, "{}:", self.prefix)?;
        }
        f.write_str(&self.local)
    }
}

/// A non-negative integer of any size.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Count {
    Small(u64),
    /// The digits of a number beyond `u64`, without leading zeros.
    Huge(Box<str>),
}

impl Count {
    pub const ZERO: Count = Count::Small(0);
    pub const ONE: Count = Count::Small(1);

    /// Reads an `xs:nonNegativeInteger`.
    pub fn parse(text: &str) -> Option<Count> {
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let huge = |_| Count::Huge(digits.trim_start_matches('0').into());
        let count = digits.parse().map_or_else(huge, Count::Small);
        (!text.starts_with('-') || count == Count::ZERO).then_some(count)
    }

    pub fn saturating(&self) -> u64 {
        match self {
            Count::Small(count) => *count,
            Count::Huge(_) => u64::MAX,
        }
    }
}

impl Ord for Count {
    fn cmp(&self, other: &Count) -> Ordering {
        match (self, other) {
            (Count::Small(a), Count::Small(b)) => a.cmp(b),
            (Count::Small(_), Count::Huge(_)) => Ordering::Less,
            (Count::Huge(_), Count::Small(_)) => Ordering::Greater,
            (Count::Huge(a), Count::Huge(b)) => (a.len(), a).cmp(&(b.len(), b)),
        }
    }
}

impl PartialOrd for Count {
    fn partial_cmp(&self, other: &Count) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Count::Small(count) => count.fmt(f),
            Count::Huge(digits) => f.write_str(digits),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Form {
    Qualified,
    #[default]
    Unqualified,
}

impl Form {
    pub fn name(self) -> &'static str {
        ["qualified", "unqualified"][self as usize]
    }
}

/// A way to make one type or element stand for another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Method {
    Extension,
    Restriction,
    Substitution,
    List,
    Union,
}

impl Method {
    pub const ALL: [Method; 5] =
        [Method::Extension, Method::Restriction, Method::Substitution, Method::List, Method::Union];

    pub fn name(self) -> &'static str {
        ["extension", "restriction", "substitution", "list", "union"][self as usize]
    }
}

/// The value of `block`, `final` or their defaults. `#all` differs from listing every method.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Methods(u8);

impl Methods {
    pub const NONE: Methods = Methods(0);
    pub const ALL: Methods = Methods(u8::MAX);

    pub fn contains(self, method: Method) -> bool {
        self.0 & (1 << method as u8) != 0
    }

    pub fn with(self, method: Method) -> Methods {
        Methods(self.0 | (1 << method as u8))
    }

    pub fn union(self, other: Methods) -> Methods {
        Methods(self.0 | other.0)
    }

    pub fn intersection(self, other: Methods) -> Methods {
        Methods(self.0 & other.0)
    }

    pub fn iter(self) -> impl Iterator<Item = Method> {
        Method::ALL.into_iter().filter(move |&method| self.contains(method))
    }
}

impl FromIterator<Method> for Methods {
    fn from_iter<I: IntoIterator<Item = Method>>(methods: I) -> Methods {
        methods.into_iter().fold(Methods::NONE, Methods::with)
    }
}

/// A `default` or `fixed` value.
#[derive(Clone, Debug)]
pub(crate) struct ValueConstraint {
    pub fixed: bool,
    pub text: Text,
}

/// An XPath expression. Its prefixes resolve in the scope of the construct that holds it.
#[derive(Clone, Debug, Default)]
pub(crate) struct XPath {
    pub text: Text,
    /// `xpathDefaultNamespace`, as XSD spells it: a URI, `##defaultNamespace`,
    /// `##targetNamespace` or `##local`.
    pub default_namespace: Option<Text>,
}
