//! XPointer: the framework, shorthand pointers and the `element()` scheme, which XInclude requires.

use crate::names::{is_ncname, is_space, split_qname};

#[derive(Debug, Default, PartialEq)]
pub(super) struct Pointer {
    /// The first of these to lead to an element counts.
    pub paths: Vec<ElementPath>,
    /// The first scheme that is not known, such as `xpointer`.
    pub unsupported: Option<String>,
}

#[derive(Debug, PartialEq)]
pub(super) struct ElementPath {
    /// Of the element to start from. Without one, the path starts at the document.
    pub id: Option<String>,
    /// Which child element to take at each step, from 1.
    pub steps: Vec<usize>,
}

impl Pointer {
    /// `None` if the syntax is wrong.
    pub fn parse(text: &str) -> Option<Pointer> {
        let mut pointer = Pointer::default();
        if is_ncname(text) {
            pointer.paths.push(ElementPath { id: Some(text.to_owned()), steps: Vec::new() });
            return Some(pointer);
        }
        let mut rest = text;
        loop {
            let (scheme, after) = rest.split_once('(')?;
            split_qname(scheme)?;
            let (data, after) = after.split_at(scheme_data_len(after)?);
            match scheme {
                "element" => pointer.paths.extend(ElementPath::parse(data)),
                // It only declares prefixes for other schemes.
                "xmlns" => {}
                _ => _ = pointer.unsupported.get_or_insert_with(|| scheme.to_owned()),
            }
            rest = after[1..].trim_start_matches(is_space);
            if rest.is_empty() {
                return Some(pointer);
            }
        }
    }
}

/// How far it is to the closing bracket. Brackets nest, and `^` escapes them and itself.
fn scheme_data_len(text: &str) -> Option<usize> {
    let (mut bytes, mut depth) = (text.bytes().enumerate(), 0_usize);
    loop {
        match bytes.next()? {
            (_, b'^') => _ = bytes.next().filter(|(_, byte)| b"()^".contains(byte))?,
            (_, b'(') => depth += 1,
            (at, b')') if depth == 0 => return Some(at),
            (_, b')') => depth -= 1,
            _ => {}
        }
    }
}

impl ElementPath {
    fn parse(data: &str) -> Option<ElementPath> {
        let mut parts = data.split('/');
        let id = parts.next().filter(|id| !id.is_empty());
        let number = |step: &str| step.parse().ok().filter(|_| !step.starts_with(['0', '+']));
        let steps: Vec<usize> = parts.map(number).collect::<Option<_>>()?;
        let is_sound = id.map_or(!steps.is_empty(), is_ncname);
        is_sound.then(|| ElementPath { id: id.map(str::to_owned), steps })
    }
}
