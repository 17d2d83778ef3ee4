//! Prints decorations. The text of comments and fences is kept, and only moved sideways.

use super::sequence::Brackets;
use super::{Doc, Printer, spell};
use crate::compact::ast::{Attribute, Decoration, DecorationKind, Verbatim};
use crate::compact::literal::with_line_feeds;
use crate::model::{NoteKind, ProseLine};
use crate::names::is_space;

impl<'d> Printer<'d> {
    pub(super) fn decoration(self, decoration: &Decoration<'_>) -> Doc<'d> {
        let (head, body) = match &decoration.kind {
            DecorationKind::Remark(line) => {
                return self.unmeasured(format!("#{}", line.trim_end_matches(is_space)));
            }
            DecorationKind::Attribute(attribute) => {
                return self.text(format!("@{}", spelt(attribute)));
            }
            DecorationKind::Part(part, inner) => {
                return self.text(format!("@{} ", part.name()))
                    + self.block(&[], inner, Brackets::Braces);
            }
            DecorationKind::Comment(body) => (String::new(), body),
            DecorationKind::Instruction(target, data) => {
                (format!("@instruction({}) ", target.text), data)
            }
            DecorationKind::Markup(xml) => ("@xml ".to_owned(), xml),
            DecorationKind::Note(note) => {
                let keyword =
                    if note.kind == NoteKind::Documentation { "@doc" } else { "@appinfo" };
                let attributes: Vec<String> = note.attributes.iter().map(spelt).collect();
                let head = if attributes.is_empty() {
                    format!("{keyword} ")
                } else {
                    format!("{keyword}({}) ", attributes.join(" "))
                };
                (head, &note.body)
            }
        };
        let text = with_verbatim(head, body, self.indent);
        if body.is_one_line() { self.text(text) } else { self.unmeasured(text) }
    }
}

fn spelt(attribute: &Attribute<'_>) -> String {
    let mut text = format!("{}=", attribute.name.text);
    spell(&attribute.value, &mut text);
    text
}

/// `text` and then `body`, on a line that is indented by `indent`.
fn with_verbatim(mut text: String, body: &Verbatim<'_>, indent: usize) -> String {
    let ticks = "`".repeat(body.ticks);
    let (opener, closer) = if body.ticks == 0 { ("/*", "*/") } else { (&*ticks, &*ticks) };
    let content = with_line_feeds(&body.text);
    let Some((first, rest)) = content.split_once('\n') else {
        return text + opener + &content + closer;
    };
    let (middle, last) =
        rest.rsplit_once('\n').map_or((None, rest), |(middle, last)| (Some(middle), last));
    let last = format!("{last}{closer}");
    let lines: Vec<_> = middle
        .into_iter()
        .flat_map(|it| it.split('\n'))
        .chain([&*last])
        .map(ProseLine::new)
        .collect();
    let content_lines = lines.iter().filter(|line| !line.text.is_empty() && line.text != closer);
    let shift = content_lines.map(|line| line.indent).fold(body.indent, usize::min);

    text.reserve(content.len() + lines.len() * indent + 2 * opener.len());
    text.extend([opener, first.trim_end_matches(is_space)]);
    for line in lines {
        text.push('\n');
        let shift = if line.text == closer { body.indent } else { shift };
        let columns =
            if line.text.is_empty() { 0 } else { indent + line.indent.saturating_sub(shift) };
        text.extend(std::iter::repeat_n(' ', columns));
        text.push_str(line.text);
    }
    text
}
