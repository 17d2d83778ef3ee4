//! The attributes of `xi:include` (XInclude 1.0, section 3.1).

use std::ops::Range;

use crate::diagnostic::quoted;
use crate::xml::error::{Error, Result};
use crate::xml::external::ReadAs;
use crate::xml::{Attribute, Reader};

pub(super) struct IncludeElement {
    /// Empty for the document that it stands in.
    pub href: String,
    pub read_as: ReadAs,
    pub xpointer: Option<(String, Range<usize>)>,
    /// Of `href`, or else of the element's name.
    pub span: Range<usize>,
}

/// What the specification calls a fatal error.
pub(super) fn fatal(span: Range<usize>, message: impl Into<String>) -> Error {
    Error::invalid("xinclude", span, message)
}

impl IncludeElement {
    /// Reads the start tag that `reader` is at.
    pub fn read(reader: &Reader<'_>) -> Result<IncludeElement> {
        let find = |name: &str| reader.attributes().find(|it| it.name() == name);
        let refuse = |at: Attribute<'_>, message: &str| Err(fatal(at.value_span(), message));
        let (href, xpointer) = (find("href"), find("xpointer"));
        let read_as = match find("parse").filter(|it| it.value() != "xml") {
            None => ReadAs::Document,
            Some(parse) if parse.value() == "text" => {
                let encoding = find("encoding").map(|it| it.value().to_owned());
                ReadAs::Text { encoding, version: reader.version() }
            }
            Some(parse) => {
                let found = quoted(parse.value());
                return refuse(parse, &format!("`parse` is `xml` or `text`, not {found}"));
            }
        };
        if let Some(href) = href.filter(|it| it.value().contains('#')) {
            return refuse(href, "`href` may not have a fragment: name the part in `xpointer`");
        } else if let Some(xpointer) = xpointer.filter(|_| read_as != ReadAs::Document) {
            return refuse(xpointer, "`xpointer` can't be used with `parse=\"text\"`");
        } else if let Some(newer) = find("fragid").or(find("set-xml-id")) {
            let message =
                format!("`{}` belongs to XInclude 1.1, which is not supported", newer.name());
            return Err(Error::no_verdict("unsupported", newer.name_span(), message));
        }
        for header in [find("accept"), find("accept-language")].into_iter().flatten() {
            if header.value().contains(|c| !matches!(c, ' '..='~')) {
                let name = header.name();
                return refuse(header, &format!("`{name}` may hold only printable ASCII"));
            }
        }
        let include = IncludeElement {
            href: href.map_or("", Attribute::value).to_owned(),
            read_as,
            xpointer: xpointer.map(|it| (it.value().to_owned(), it.value_span())),
            span: href.map_or_else(|| reader.name_span(), Attribute::value_span),
        };
        if include.href.is_empty() && xpointer.is_none() && include.read_as == ReadAs::Document {
            return Err(fatal(include.span, "an inclusion needs `href` or `xpointer`"));
        }
        Ok(include)
    }
}
