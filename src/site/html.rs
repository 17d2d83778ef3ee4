//! Pieces of HTML that are too fine for a template. All text goes through one escape.

use std::fmt;

/// Enough for most elements, so that one does not grow its string several times.
const TAG_ROOM: usize = 128;

/// Markup that is safe to put in a page as it is.
#[derive(Clone, Default)]
pub(super) struct Html(String);

impl Html {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Text, fit for content or for a quoted attribute. Control characters are made visible.
    pub fn text(&mut self, text: &str) -> &mut Html {
        self.0.reserve(text.len());
        let mut done = 0;
        for (at, byte) in text.bytes().enumerate() {
            let replacement = match byte {
                b'?'.. | b' ' | b'\n' | b'\t' => continue,
                b'<' => "&lt;",
                b'>' => "&gt;",
                b'&' => "&amp;",
                b'"' => "&quot;",
                b'\r' => "",
                ..b' ' => "\u{FFFD}",
                _ => continue,
            };
            self.0.push_str(&text[done..at]);
            self.0.push_str(replacement);
            done = at + 1;
        }
        self.0 += &text[done..];
        self
    }

    /// A name, which may be broken before its capitals and after its marks if it must be.
    pub fn name(&mut self, name: &str) -> &mut Html {
        const UNBROKEN: usize = 12;
        let mut start = 0;
        for ((_, before), (at, after)) in name.char_indices().zip(name.char_indices().skip(1)) {
            let is_joint = matches!(before, '_' | '.' | '/' | ':')
                || (before.is_lowercase() && after.is_uppercase());
            if is_joint && at - start >= UNBROKEN {
                self.text(&name[start..at]).0 += "<wbr>";
                start = at;
            }
        }
        self.text(&name[start..])
    }

    /// A start tag. An attribute with an empty value is left out.
    pub fn open(&mut self, tag: &'static str, attributes: &[(&'static str, &str)]) -> &mut Html {
        self.0.reserve(TAG_ROOM);
        self.0.push('<');
        self.0.push_str(tag);
        for (name, value) in attributes.iter().filter(|(_, value)| !value.is_empty()) {
            self.0.extend([" ", name, "=\""]);
            self.text(value).0.push('"');
        }
        self.0.push('>');
        self
    }

    pub fn close(&mut self, tag: &'static str) -> &mut Html {
        self.0.extend(["</", tag, ">"]);
        self
    }

    /// An element that holds only text.
    pub fn element(&mut self, tag: &'static str, class: &str, text: &str) -> &mut Html {
        self.open(tag, &[("class", class)]).text(text).close(tag)
    }

    pub fn append(&mut self, other: &Html) -> &mut Html {
        self.0 += &other.0;
        self
    }
}

impl fmt::Display for Html {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl askama::filters::HtmlSafe for Html {}
