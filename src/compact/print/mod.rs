//! The one printer: AST to text. What fits on a line stays on it, and what does not has one item a
//! line.

mod decoration;
mod sequence;
mod xpath;

use pretty::{Arena, DocAllocator, DocBuilder};

use self::sequence::{Brackets, Piece};
use super::Keyword;
use super::ast::*;
use super::literal::with_line_feeds;
use super::{Token, tokens};
use crate::diagnostic::Span;

type Doc<'d> = DocBuilder<'d, Arena<'d>>;

const INDENT: usize = 2;

#[derive(Clone, Copy)]
struct Printer<'d> {
    arena: &'d Arena<'d>,
    /// The columns before the lines of the block being printed.
    indent: usize,
    width: usize,
}

/// The places in a text whose layout misleads. New layout would hide the mistake, so the top-level
/// items that have one stay as they are written.
#[derive(Clone, Copy, Default)]
pub(super) struct AsWritten<'t> {
    pub text: &'t str,
    /// In order.
    pub places: &'t [Span],
}

impl<'t> AsWritten<'t> {
    fn touches(self, start: u32, end: u32) -> bool {
        let first = self.places.partition_point(|place| place.end <= start);
        self.places.get(first).is_some_and(|place| place.start < end)
    }

    /// The text of `item`, if it must stay. A `;` goes with it, as do the comments before that.
    fn text_of(self, item: &AstNode<'_>) -> Option<&'t str> {
        self.touches(item.span.start, item.span.end).then(|| {
            let own = item.span.range();
            let next = tokens(self.text, own.end).find(|it| !it.is_comment());
            let end = next.filter(|it| it.text == ";").as_ref().map_or(own.end, Token::end);
            &self.text[own.start..end]
        })
    }
}

/// Each top-level item is laid out alone, in an arena that stays small.
pub(super) fn file(file: &Block<'_>, width: usize, as_written: AsWritten<'_>) -> String {
    let mut text = String::new();
    let mut previous = None;
    let items = file.nodes.iter().map(|node| (&node.lead, Some(node)));
    for (decorations, node) in items.chain([(&file.end, None)]) {
        let arena = Arena::new();
        let printer = Printer { arena: &arena, indent: 0, width };
        let mut doc = arena.nil();
        for piece in decorations.iter().map(Piece::Decoration).chain(node.map(Piece::AstNode)) {
            // The comments from between a node's own tokens come last in its lead.
            let start = node.map_or(u32::MAX, |it| it.span.start).min(piece.span().start);
            doc += match previous {
                None => arena.nil(),
                Some(_) if as_written.touches(start, start.saturating_add(1)) => printer.text(" "),
                Some(previous) => printer.gap(previous, piece, Brackets::File),
            };
            let node = node.filter(|node| node.span.start == start);
            if let Some((node, text)) = node.and_then(|it| Some((it, as_written.text_of(it)?))) {
                doc += printer.unmeasured(with_line_feeds(text).into_owned());
                previous = Some(Piece::AstNode(node));
                break;
            }
            doc += printer.piece(piece);
            previous = Some(piece);
        }
        render(&doc, width, &mut text);
    }
    if previous.is_some() {
        text.push('\n');
    }
    text
}

/// A node with its lead, as if it were a file.
pub(super) fn alone(node: &AstNode<'_>, width: usize) -> String {
    let mut node = node.clone();
    if let AstKind::Facet(facet) = &mut node.kind {
        facet.continued = false;
    }
    file(
        &Block { span: node.span, nodes: vec![node], end: Vec::new() },
        width,
        AsWritten::default(),
    )
}

fn render(doc: &Doc<'_>, width: usize, text: &mut String) {
    doc.render_fmt(width, text).expect("a string takes all that is written to it");
}

impl<'d> Printer<'d> {
    fn text(self, text: impl Into<std::borrow::Cow<'d, str>>) -> Doc<'d> {
        self.arena.text(text)
    }

    fn node(self, node: &AstNode<'_>) -> Doc<'d> {
        match &node.kind {
            AstKind::Statement(statement) => {
                self.statement(statement, statement.keyword.keyword.text())
            }
            AstKind::Restriction(restriction) => {
                let base = &restriction.base;
                // Where a member starts, a word of an extension could be taken for its keyword.
                let escape = base.kind == ValueKind::Name && Keyword::escapes_type_name(&base.text);
                let base = if escape { format!("\\{}", base.text) } else { spelt(base) };
                self.text(base) + self.braces(restriction.facets.as_ref(), false)
            }
            AstKind::Particle(particle) => self.particle(particle),
            AstKind::Facet(facet) => self.text(spelt_facet(facet)),
        }
    }

    /// `keyword` is empty for an element that is declared in place.
    fn statement(self, statement: &Statement<'_>, keyword: &str) -> Doc<'d> {
        let mut head = spelt_words(&statement.qualifiers) + keyword;
        if let Some(name) = &statement.name {
            head.extend((!keyword.is_empty()).then_some(' '));
            spell(name, &mut head);
        }
        let mut doc = self.listing(head, &statement.arguments);
        if !statement.clauses.is_empty() {
            let clauses = statement.clauses.iter().map(|clause| {
                let gap = if clause.values.is_empty() { self.text(" ") } else { self.arena.line() };
                gap + self.listing(clause.word.keyword.text().to_owned(), &clause.values)
            });
            // Deeper than the members of the block, so as not to look like them.
            let indent = if statement.block.is_some() { 2 * INDENT } else { INDENT };
            doc = (doc + self.arena.concat(clauses).nest(indent as isize)).group();
        }
        let is_list = matches!(statement.keyword.keyword, Keyword::Union);
        let holds_items = statement.keyword.keyword.is_inclusion();
        let spread = statement
            .block
            .as_ref()
            .is_some_and(|block| holds_items || !is_list && needs_lines(block));
        doc += self.braces(statement.block.as_ref(), spread)
            + self.braces(statement.facets.as_ref(), false);
        match &statement.value {
            Some(ValueConstraint { fixed, string }) => {
                doc + self.text(format!(" {} {}", if *fixed { "=" } else { "<=" }, spelt(string)))
            }
            None => doc,
        }
    }

    /// `head a, b, c`
    fn listing(self, head: String, values: &[Value<'_>]) -> Doc<'d> {
        match values {
            [] => self.text(head),
            [only] => self.text(head + " ") + self.value(only),
            _ => {
                let values = values.iter().map(|value| self.value(value));
                let list = self.arena.intersperse(values, self.text(",") + self.arena.line());
                self.text(head) + (self.arena.line() + list).nest(INDENT as isize).group()
            }
        }
    }

    fn particle(self, particle: &Particle<'_>) -> Doc<'d> {
        let term = match &particle.term {
            Term::ElementReference(name) => self.text(spelt(name)),
            Term::InPlace(element) if element.name.is_some() => self.statement(element, ""),
            Term::InPlace(any) => self.statement(any, any.keyword.keyword.text()),
            Term::GroupReference(name) => self.text(format!("@{}", spelt(name))),
            Term::Group(compositor, block) => {
                self.block(&block.nodes, &block.end, Brackets::Group(*compositor))
            }
            Term::Braced(statement) => {
                self.text("{ ") + self.statement(statement, statement.keyword.keyword.text()) + " }"
            }
        };
        let term = if particle.mixed.is_some() { self.text("mixed ") + term } else { term };
        match &particle.occurrence {
            None => term,
            Some(Occurrence::Mark(mark)) => term + self.text(spelt(mark)),
            Some(Occurrence::Range(range)) => term + self.text(spelt_range(range)),
        }
    }

    /// A block after a space, if there is one. If `spread`, each member has its own line.
    fn braces(self, block: Option<&Block<'_>>, spread: bool) -> Doc<'d> {
        let brackets = if spread { Brackets::SpreadBraces } else { Brackets::Braces };
        block.map_or(self.arena.nil(), |block| {
            self.text(" ") + self.block(&block.nodes, &block.end, brackets)
        })
    }
}

/// Whether a block of structure says too much for one line, however short it is.
fn needs_lines(block: &Block<'_>) -> bool {
    let mut unseen: Vec<&AstNode<'_>> = Vec::new();
    let mut next = block.nodes.first();
    while let Some(AstNode { kind: AstKind::Particle(particle), .. }) = next {
        match &particle.term {
            Term::Group(_, group) => unseen.extend(&group.nodes),
            Term::InPlace(element)
                if element
                    .block
                    .as_ref()
                    .is_some_and(|it| !it.nodes.is_empty() && !it.is_type_name()) =>
            {
                return true;
            }
            _ => {}
        }
        next = unseen.pop();
    }
    block.nodes.len() > 1
}

fn spell(value: &Value<'_>, text: &mut String) {
    let (before, after) = match value.kind {
        ValueKind::Name | ValueKind::Bare => ("", ""),
        ValueKind::EscapedName => ("\\", ""),
        ValueKind::String => ("\"", "\""),
        ValueKind::Pattern => ("/", "/"),
        ValueKind::Fence | ValueKind::XPath => ("`", "`"),
    };
    text.reserve(value.text.len() + 2);
    text.extend([before, &value.text, after]);
}

fn spelt(value: &Value<'_>) -> String {
    let mut text = String::new();
    spell(value, &mut text);
    text
}

/// Each with a space after it.
fn spelt_words(words: &[Word]) -> String {
    words.iter().flat_map(|word| [word.keyword.text(), " "]).collect()
}

fn spelt_facet(facet: &Facet<'_>) -> String {
    let mut text = spelt_words(&facet.fixed);
    text.extend(facet.name.iter().flat_map(|name| [name.keyword.text(), "="]));
    match &facet.value {
        FacetValue::Single(value) => spell(value, &mut text),
        FacetValue::Range(range) => text += &spelt_range(range),
    }
    if facet.continued {
        text.push(',');
    }
    text
}

fn spelt_range(Range { min, comma, max, .. }: &Range<'_>) -> String {
    let mut text = String::from(if min.exclusive { "(" } else { "[" });
    min.value.iter().for_each(|value| spell(value, &mut text));
    text += if *comma { "," } else { "" };
    max.value.iter().for_each(|value| spell(value, &mut text));
    text + if max.exclusive { ")" } else { "]" }
}
