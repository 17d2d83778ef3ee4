//! The one printer: AST to text. What fits on a line stays on it, and what does not has one item a
//! line.

mod decoration;
mod sequence;

use pretty::{Arena, DocAllocator, DocBuilder};

use self::sequence::{Brackets, Piece};
use super::Keyword;
use super::ast::*;

type Doc<'d> = DocBuilder<'d, Arena<'d>>;

const INDENT: usize = 2;

#[derive(Clone, Copy)]
struct Printer<'d> {
    arena: &'d Arena<'d>,
    /// The columns before the lines of the block being printed.
    indent: usize,
}

/// Each top-level item is laid out alone, in an arena that stays small.
pub(super) fn file(file: &Block<'_>, width: usize) -> String {
    let mut text = String::new();
    let mut previous = None;
    let items = file.nodes.iter().map(|node| (&node.lead, Some(node)));
    for (decorations, node) in items.chain([(&file.end, None)]) {
        let arena = Arena::new();
        let printer = Printer { arena: &arena, indent: 0 };
        let mut doc = arena.nil();
        for piece in decorations.iter().map(Piece::Decoration).chain(node.map(Piece::AstNode)) {
            if let Some(previous) = previous {
                doc += printer.gap(previous, piece, Brackets::File);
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
    file(&Block { span: node.span, nodes: vec![node], end: Vec::new() }, width)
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
            AstKind::Statement(statement) => self.statement(statement),
            AstKind::Restriction(restriction) => {
                let base = &restriction.base;
                // Where a member starts, a word of an extension could be taken for its keyword.
                let escape =
                    base.kind == ValueKind::Name && Keyword::from_text(&base.text).is_some();
                let base = if escape { format!("\\{}", base.text) } else { spelt(base) };
                self.text(base) + self.braces(restriction.facets.as_ref(), false)
            }
            AstKind::Particle(particle) => self.particle(particle),
            AstKind::Facet(facet) => self.text(spelt_facet(facet)),
        }
    }

    fn statement(self, statement: &Statement<'_>) -> Doc<'d> {
        let mut head = spelt_words(&statement.qualifiers) + statement.keyword.keyword.text();
        if let Some(name) = &statement.name {
            head.push(' ');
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
            Some((fixed, value)) => {
                doc + self.text(format!(" {} {}", if *fixed { "=" } else { "<=" }, spelt(value)))
            }
            None => doc,
        }
    }

    /// `head a, b, c`
    fn listing(self, mut head: String, values: &[Value<'_>]) -> Doc<'d> {
        match values {
            [] => self.text(head),
            [only] => {
                head.push(' ');
                spell(only, &mut head);
                self.text(head)
            }
            _ => {
                let values = values.iter().map(|value| self.text(spelt(value)));
                let list = self.arena.intersperse(values, self.text(",") + self.arena.line());
                self.text(head) + (self.arena.line() + list).nest(INDENT as isize).group()
            }
        }
    }

    fn particle(self, particle: &Particle<'_>) -> Doc<'d> {
        let term = match &particle.term {
            Term::Element(name, block) => {
                self.text(spelt(name))
                    + self.braces(block.as_ref(), block.as_ref().is_some_and(needs_lines))
            }
            Term::GroupReference(name) => self.text(format!("@{}", spelt(name))),
            Term::Group(compositor, block) => {
                self.block(&block.nodes, &block.end, Brackets::Group(*compositor))
            }
            Term::Inline(statement) => self.text("{ ") + self.statement(statement) + " }",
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
            Term::Element(_, Some(block)) if !block.nodes.is_empty() && !block.is_type_name() => {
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

fn spelt_range(Range { min, comma, max }: &Range<'_>) -> String {
    let mut text = String::from(if min.exclusive { "(" } else { "[" });
    min.value.iter().for_each(|value| spell(value, &mut text));
    text += if *comma { "," } else { "" };
    max.value.iter().for_each(|value| spell(value, &mut text));
    text + if max.exclusive { ")" } else { "]" }
}
