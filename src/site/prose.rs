//! Documentation as HTML.

use super::html::Html;
use crate::components::Documentation;
use crate::documentation::{Field, Prose, is_safe_address};
use crate::explain::is_definition;

/// Each note in turn. One whose `source` is a word, as in ISO 20022, is a field of that name.
pub(super) fn documentation(notes: &[Documentation]) -> Html {
    let mut html = Html::default();
    let mut fields = Vec::new();
    for note in notes {
        let (mut prose, source) = (note.prose(), note.source().unwrap_or_default());
        let is_label = !source.is_empty() && source.chars().all(char::is_alphabetic);
        if is_label && !is_definition(source) {
            fields.extend(
                (!prose.is_empty()).then(|| Field { name: source.to_owned(), value: prose }),
            );
            continue;
        } else if is_safe_address(source) {
            prose.push(Prose::Tag("p", vec![Prose::Text(format!("See {source}"))]));
        }
        if !prose.is_empty() {
            html.open("div", &[("lang", note.language().unwrap_or_default())]);
            write_all(&prose, "div", &mut html);
            html.close("div");
        }
    }
    write_fields(&fields, &mut html);
    html
}

/// `parent` is the tag around the prose.
fn write_all(prose: &[Prose], parent: &str, html: &mut Html) {
    for part in prose {
        let is_in_place = match (parent, part) {
            ("table", Prose::Tag(tag, _)) => matches!(*tag, "caption" | "thead" | "tbody" | "tr"),
            ("thead" | "tbody", Prose::Tag(tag, _)) => *tag == "tr",
            ("tr", Prose::Tag(tag, _)) => matches!(*tag, "td" | "th"),
            ("table" | "thead" | "tbody" | "tr", _) => {
                matches!(part, Prose::Text(it) if it.trim().is_empty())
            }
            _ => true,
        };
        if is_in_place {
            write(part, parent, html);
        } else {
            write(part, "td", html.open("td", &[]));
            html.close("td");
        }
    }
}

fn write(prose: &Prose, parent: &str, html: &mut Html) {
    match prose {
        Prose::Text(text) if parent == "a" => _ = html.text(text),
        Prose::Text(text) => write_with_links(text, html),
        Prose::Tag(tag @ ("br" | "hr"), content) => write_all(content, parent, html.open(tag, &[])),
        Prose::Tag(tag, content) => {
            // Out of its place, such a tag would make a browser close those of the page.
            let tag = match (*tag, parent) {
                ("li", "ul" | "ol")
                | ("dt" | "dd", "dl")
                | ("caption" | "thead" | "tbody", "table")
                | ("tr", "table" | "thead" | "tbody")
                | ("td" | "th", "tr") => tag,
                ("li" | "dt" | "dd" | "caption" | "thead" | "tbody" | "tr" | "td" | "th", _) => {
                    "div"
                }
                _ => tag,
            };
            write_all(content, tag, html.open(tag, &[]));
            html.close(tag);
        }
        Prose::Link(address, content) => {
            write_all(content, "a", open_link(address, html));
            html.close("a");
        }
        Prose::Fields(fields) => write_fields(fields, html),
    }
}

fn open_link<'h>(address: &str, html: &'h mut Html) -> &'h mut Html {
    html.open("a", &[("href", address), ("rel", "nofollow noreferrer")])
}

/// Text in which web addresses become links.
fn write_with_links(mut text: &str, html: &mut Html) {
    while let Some(start) = text.find("http") {
        let (before, rest) = text.split_at(start);
        let word =
            rest.split(|c: char| c.is_whitespace() || "<>\"".contains(c)).next().unwrap_or(rest);
        let address = word.trim_end_matches(['.', ',', ';', ':', ')', ']', '\'']);
        html.text(before);
        if is_safe_address(address) && !address.ends_with("//") {
            open_link(address, html).text(address).close("a");
        } else {
            html.text(address);
        }
        text = &rest[address.len()..];
    }
    html.text(text);
}

/// A definition leads, as a paragraph, and the other fields follow as a list.
fn write_fields(fields: &[Field], html: &mut Html) {
    let (leading, others): (Vec<_>, Vec<_>) = fields.iter().partition(|it| is_definition(&it.name));
    for field in leading {
        write_all(&field.value, "div", html.open("div", &[]));
        html.close("div");
    }
    if others.is_empty() {
        return;
    }
    html.open("dl", &[("class", "fields")]);
    for field in others {
        html.element("dt", "", &spaced(&field.name));
        write_all(&field.value, "dd", html.open("dd", &[]));
        html.close("dd");
    }
    html.close("dl");
}

/// "Dictionary entry name" for `DictionaryEntryName`. Acronyms keep their capitals.
fn spaced(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    let mut words = String::new();
    for (index, &letter) in letters.iter().enumerate() {
        let is_lower = |index: usize| letters.get(index).is_some_and(|it| it.is_lowercase());
        match letter {
            _ if index == 0 => words.extend(letter.to_uppercase()),
            '_' | '-' => words.push(' '),
            _ if letter.is_uppercase() && is_lower(index + 1) => {
                words.extend(
                    (!words.ends_with(' ')).then_some(' ').into_iter().chain(letter.to_lowercase()),
                );
            }
            _ if letter.is_uppercase() && is_lower(index - 1) => words.extend([' ', letter]),
            _ => words.push(letter),
        }
    }
    words
}
