//! Prose as plain text.

use super::Prose;
use crate::names::is_space;

/// With a blank line between paragraphs, and a line for each list item, table row and field.
pub(crate) fn plain_text(prose: &[Prose]) -> String {
    let mut writer = TextWriter::default();
    writer.all(prose);
    writer.text
}

#[derive(Default)]
struct TextWriter {
    text: String,
    /// What is owed before the next word.
    gap: Gap,
    /// A field's name or an item's mark has been written, and its content shares the line.
    is_after_label: bool,
    is_verbatim: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    #[default]
    None,
    Space,
    Line,
    Paragraph,
}

impl TextWriter {
    fn all(&mut self, prose: &[Prose]) {
        prose.iter().for_each(|part| self.part(part));
    }

    fn part(&mut self, prose: &Prose) {
        match prose {
            Prose::Text(text) if self.is_verbatim => self.word(text),
            Prose::Text(text) => {
                for (index, word) in text.split(is_space).enumerate() {
                    self.owe(if index > 0 { Gap::Space } else { Gap::None });
                    self.word(word);
                }
            }
            Prose::Link(_, content) => self.all(content),
            Prose::Tag("li", content) => self.labelled("-", content),
            Prose::Tag(tag, content) => {
                let gap = match *tag {
                    "p" | "div" | "blockquote" | "h4" | "hr" | "pre" | "table" => Gap::Paragraph,
                    "br" | "tr" | "caption" | "dt" | "dd" | "ul" | "ol" | "dl" => Gap::Line,
                    "td" | "th" => Gap::Space,
                    _ => Gap::None,
                };
                let was_verbatim = self.is_verbatim;
                self.is_verbatim |= *tag == "pre";
                self.owe(gap);
                self.all(content);
                self.owe(gap);
                self.is_verbatim = was_verbatim;
            }
            Prose::Fields(fields) => {
                fields.iter().for_each(|it| self.labelled(&format!("{}:", it.name), &it.value));
            }
        }
    }

    fn labelled(&mut self, label: &str, content: &[Prose]) {
        self.is_after_label = false;
        self.owe(Gap::Line);
        self.word(label);
        self.is_after_label = true;
        self.all(content);
        (self.gap, self.is_after_label) = (Gap::Line, false);
    }

    fn owe(&mut self, gap: Gap) {
        self.gap = self.gap.max(gap);
    }

    fn word(&mut self, word: &str) {
        if word.is_empty() {
            return;
        }
        self.text += match self.gap {
            _ if self.text.is_empty() => "",
            _ if self.is_after_label => " ",
            Gap::None => "",
            Gap::Space => " ",
            Gap::Line => "\n",
            Gap::Paragraph => "\n\n",
        };
        self.text += word;
        (self.gap, self.is_after_label) = (Gap::None, false);
    }
}
