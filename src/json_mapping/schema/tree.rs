//! A JSON value that keeps the order of its keys and every digit of its numbers.

use crate::json_mapping::output::write_string;
use crate::limits::with_stack;

/// A value shorter than this stays on one line.
const WIDTH: usize = 80;
/// Indentation stops growing here, or its size would be quadratic in the depth.
const MAX_INDENT: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Json {
    /// Any scalar, as it is written.
    Scalar(String),
    Array(Vec<Json>),
    Object(Vec<(String, Json)>),
}

pub(super) fn object<const N: usize>(members: [(&str, Json); N]) -> Json {
    Json::Object(members.into_iter().map(|(key, value)| (key.to_owned(), value)).collect())
}

pub(super) fn array(items: impl IntoIterator<Item = impl Into<Json>>) -> Json {
    Json::Array(items.into_iter().map(Into::into).collect())
}

/// `{"type": name}`
pub(super) fn of_type(name: &str) -> Json {
    object([("type", name.into())])
}

/// The schema for what meets one of `options`.
pub(super) fn any_of(options: impl IntoIterator<Item = Json>) -> Json {
    let mut distinct = Vec::new();
    for option in options {
        if !distinct.contains(&option) {
            distinct.push(option);
        }
    }
    match distinct.len() {
        0 => object([("not", object([]))]),
        1 => distinct.swap_remove(0),
        _ => object([("anyOf", Json::Array(distinct))]),
    }
}

impl From<&str> for Json {
    fn from(text: &str) -> Json {
        let mut quoted = String::new();
        write_string(&mut quoted, text);
        Json::Scalar(quoted)
    }
}

impl From<bool> for Json {
    fn from(truth: bool) -> Json {
        Json::Scalar(truth.to_string())
    }
}

impl From<u64> for Json {
    fn from(number: u64) -> Json {
        Json::Scalar(number.to_string())
    }
}

impl Json {
    /// Adds a member to an object, if there is a value for it.
    pub fn with(mut self, key: &str, value: impl Into<Option<Json>>) -> Json {
        if let (Json::Object(members), Some(value)) = (&mut self, value.into()) {
            members.push((key.to_owned(), value));
        }
        self
    }

    /// The same, unless it is an empty array or object.
    pub fn non_empty(self) -> Option<Json> {
        let is_empty = self.members().next().is_none();
        (!is_empty).then_some(self)
    }

    fn members(&self) -> impl Iterator<Item = (Option<&str>, &Json)> {
        let (items, members): (&[_], &[_]) = match self {
            Json::Scalar(_) => (&[], &[]),
            Json::Array(items) => (items, &[]),
            Json::Object(members) => (&[], members),
        };
        let members = members.iter().map(|(key, value)| (Some(key.as_str()), value));
        items.iter().map(|item| (None, item)).chain(members)
    }

    /// How much of `room` is left after it on one line, if it fits.
    fn fit(&self, room: usize) -> Option<usize> {
        if let Json::Scalar(text) = self {
            return room.checked_sub(text.len());
        }
        self.members().try_fold(room.checked_sub(2)?, |room, (key, value)| {
            value.fit(room.checked_sub(key.map_or(2, |key| key.len() + 6))?)
        })
    }

    pub fn write(&self, text: &mut String, depth: usize) {
        let [open, close] = match self {
            Json::Scalar(scalar) => return text.push_str(scalar),
            Json::Array(_) => ['[', ']'],
            Json::Object(_) => ['{', '}'],
        };
        let is_broken = self.fit(WIDTH).is_none();
        let new_line = |depth: usize| format!("\n{}", "  ".repeat(depth.min(MAX_INDENT)));
        text.push(open);
        for (index, (key, value)) in self.members().enumerate() {
            text.extend((index > 0).then_some(if is_broken { "," } else { ", " }));
            text.extend(is_broken.then(|| new_line(depth + 1)));
            if let Some(key) = key {
                write_string(text, key);
                text.push_str(": ");
            }
            with_stack(|| value.write(text, depth + 1));
        }
        text.extend(is_broken.then(|| new_line(depth)));
        text.push(close);
    }
}
