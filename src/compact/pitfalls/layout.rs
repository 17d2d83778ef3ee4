//! Text whose place on its line says one thing to a reader, and another to the grammar, which
//! ignores lines. Laying it out afresh would destroy the evidence, so `fmt` leaves it.

use super::blocks;
use crate::compact::ast::*;
use crate::compact::{Keyword, MAX_ERRORS, tokens};
use crate::diagnostic::{Fault, Source, Span, quoted};

#[derive(Default)]
pub(in crate::compact) struct MisleadingLayout {
    /// In order.
    pub places: Vec<Span>,
    pub warnings: Vec<Fault>,
}

/// Where two neighbours in a block meet.
#[derive(Clone, Copy)]
struct Gap<'n, 'a> {
    /// `None` at the top level.
    owner: Option<&'n AstNode<'a>>,
    block: &'n Block<'a>,
    previous: Option<&'n AstNode<'a>>,
    next: Option<&'n AstNode<'a>>,
}

struct Finder<'s> {
    source: &'s Source,
    found: MisleadingLayout,
}

pub(in crate::compact) fn in_layout(file: &Block<'_>, source: &Source) -> MisleadingLayout {
    let mut finder = Finder { source, found: MisleadingLayout::default() };
    for (owner, block) in blocks(file) {
        let (mut previous, mut has_own_comment) = (None::<&AstNode<'_>>, false);
        for next in block.nodes.iter().map(Some).chain([None]) {
            let gap = Gap { owner, block, previous, next };
            if previous.into_iter().chain(next).all(|node| !node.broken) {
                let is_trailing = finder.trailing_decorations(gap, has_own_comment);
                has_own_comment = !is_trailing && next.is_some_and(follows_comment_on_its_line);
                if let Some((previous, next)) = previous.zip(next) {
                    finder.trailing_qualifiers(previous, next);
                    finder.type_without_braces(previous, next);
                    finder.split_literal(previous, next);
                }
            }
            previous = next;
        }
    }
    finder.found.places.sort();
    finder.found.warnings.sort_by_key(|fault| fault.span);
    finder.found
}

fn follows_comment_on_its_line(node: &AstNode<'_>) -> bool {
    node.spacing == Spacing::Spaces && node.lead.last().is_some_and(|it| it.note_body().is_some())
}

/// Whether it becomes a part of the construct after it, as remarks and instructions don't.
fn attaches(decoration: &Decoration<'_>) -> bool {
    decoration.note_body().is_some()
        || matches!(decoration.kind, DecorationKind::Attribute(_) | DecorationKind::Part(..))
}

/// Whether the comments before it go to the owner of its block, for want of an element in XSD.
fn passes_comments_up(node: &AstNode<'_>) -> bool {
    matches!(&node.kind, AstKind::Restriction(it) if it.facets.is_none())
        || matches!(node.keyword(), Some(Keyword::Empty | Keyword::Mixed))
}

fn literal<'n, 'a>(node: &'n AstNode<'a>) -> Option<&'n Value<'a>> {
    match &node.kind {
        AstKind::Facet(facet) => match &facet.value {
            FacetValue::Single(value) if facet.name.is_none() => Some(value),
            _ => None,
        },
        _ => None,
    }
}

impl Gap<'_, '_> {
    /// Whether a comment here goes where its author can hardly mind, whichever side it was for.
    fn is_harmless(self) -> bool {
        let is_option = |node: &AstNode<'_>| node.keyword().is_some_and(Keyword::is_option);
        match (self.previous, self.next) {
            (None, next) => self.owner.is_none() || next.is_none_or(passes_comments_up),
            (Some(previous), next) if self.owner.is_none() => {
                is_option(previous) && next.is_none_or(is_option)
            }
            (Some(previous), Some(next)) => {
                passes_comments_up(previous) && passes_comments_up(next)
            }
            (Some(previous), None) => {
                passes_comments_up(previous) || self.is_whole_content(previous)
            }
        }
    }

    /// Whether `node` is all that the block says about its owner's type.
    fn is_whole_content(self, node: &AstNode<'_>) -> bool {
        self.block.nodes.len() == 1
            && match &node.kind {
                AstKind::Restriction(_) => true,
                AstKind::Facet(_) => literal(node).is_none_or(|it| it.kind != ValueKind::String),
                AstKind::Particle(it) => matches!(it.term, Term::Group(..)),
                AstKind::Statement(it) => {
                    matches!(it.keyword.keyword, Keyword::List | Keyword::Union)
                }
            }
    }
}

impl<'s> Finder<'s> {
    fn text(&self, start: u32, end: u32) -> &'s str {
        self.source.text.get(start as usize..end as usize).unwrap_or_default()
    }

    fn span(&self, start: u32, end: u32) -> Span {
        self.source.span(start as usize..end as usize)
    }

    fn is_one_line(&self, start: u32, end: u32) -> bool {
        !self.text(start, end).contains(['\n', '\r'])
    }

    fn add(&mut self, place: Span, warning: impl FnOnce(&Self) -> Fault) {
        if self.found.warnings.len() < MAX_ERRORS {
            let warning = warning(self);
            self.found.warnings.push(warning);
        }
        self.found.places.push(place);
    }

    /// What a message calls `node`.
    fn name(&self, node: &AstNode<'_>) -> String {
        match (node.any_statement().and_then(|it| it.name.as_ref()), &node.kind) {
            (Some(name), _) => quoted(&name.text),
            (_, AstKind::Particle(it)) if matches!(it.term, Term::Group(..)) => {
                "the group in brackets".to_owned()
            }
            _ => quoted(&self.source.text[node.head().range()]),
        }
    }

    /// `span` with the spaces before it.
    fn with_spaces(&self, span: Span) -> Span {
        Span { start: self.text(0, span.start).trim_end_matches([' ', '\t']).len() as u32, ..span }
    }

    /// The edit that puts `text` on a line of its own before `offset`.
    fn line_before(&self, offset: u32, text: &str) -> (Span, String) {
        let before = self.text(0, offset);
        let line = &before[before.rfind(['\n', '\r']).map_or(0, |at| at + 1)..];
        let indent = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
        let end = crate::compact::with_line_ends_of(self.source.text.as_bytes(), "\n".to_owned());
        let here = self.span(offset, offset);
        match line == indent {
            true => (here, format!("{text}{end}{indent}")),
            false => (self.with_spaces(here), format!("{end}{indent}  {text}{end}{indent}  ")),
        }
    }

    /// `"F", /* Female */`, where the comment documents the next value. In the middle of a line
    /// that is plain to see if the member before `has_own_comment` in the same style.
    fn trailing_decorations(&mut self, gap: Gap<'_, '_>, has_own_comment: bool) -> bool {
        let decorations = gap.next.map_or(&gap.block.end, |next| &next.lead);
        let on_line =
            decorations.iter().take_while(|it| it.spacing == Spacing::Spaces && attaches(it));
        let run @ [first, ..] = &decorations[..on_line.count()] else { return false };
        let span = first.span.to(run[run.len() - 1].span);
        let after = gap.previous.map_or(gap.block.span.start, |previous| previous.span.end);
        let rest = self.source.text[span.end as usize..].trim_start_matches([' ', '\t']);
        let ends_line = rest.is_empty() || rest.starts_with(['\n', '\r', '#']);
        let is_note = first.note_body().is_some();
        let is_trailing = match gap.previous {
            Some(_) => {
                ends_line
                    || rest.starts_with([',', '|', '&', ')', '}'])
                    || is_note && !has_own_comment
            }
            None => ends_line,
        };
        if let Some(keyword) = gap.previous.and_then(note_keyword)
            && matches!(first.kind, DecorationKind::Comment(_))
        {
            self.add(span, |finder| finder.note_without_brackets(keyword, span));
        } else if is_trailing && self.is_one_line(after, span.start) && !gap.is_harmless() {
            self.add(span, |finder| finder.trailing_warning(gap, run, ends_line));
        } else {
            return false;
        }
        true
    }

    fn note_without_brackets(&self, keyword: Span, comment: Span) -> Fault {
        let message = format!(
            "{} before a comment refers to a group of that name",
            quoted(self.text(keyword.start, keyword.end))
        );
        let fault = Fault::warning("trailing-comment", keyword, message);
        fault
            .with_fix(
                "for documentation, write the comment alone",
                self.span(keyword.start, comment.start),
                "",
            )
            .with_help("after `@doc` or `@appinfo` alone, the text goes between backticks")
    }

    fn trailing_warning(&self, gap: Gap<'_, '_>, run: &[Decoration<'_>], ends_line: bool) -> Fault {
        let span = run[0].span.to(run[run.len() - 1].span);
        let text = self.text(span.start, span.end);
        let subject =
            if run[0].note_body().is_some() { "this comment documents" } else { "this belongs to" };
        let actual = gap.next.filter(|next| !passes_comments_up(next)).or(gap.owner);
        let meant = gap.previous.or(gap.owner).expect("a gap at the file's start is harmless");
        let (actual_name, meant_name) =
            (actual.map_or("the whole schema".to_owned(), |it| self.name(it)), self.name(meant));
        let (place, line) = self.line_before(meant.span.start, text);
        let message = format!("{subject} {actual_name}, not {meant_name}");
        let fault = Fault::warning("trailing-comment", span, message)
            .with_label(match gap.next {
                Some(_) => "it goes with what comes next",
                None => "nothing follows, so it goes with what is around it",
            })
            .with_fix(format!("move it before {meant_name}"), place, line)
            .and_edit(self.with_spaces(span), "");
        match run {
            [Decoration { kind: DecorationKind::Comment(body), .. }]
                if ends_line && body.is_one_line() =>
            {
                let title = "or make it a remark with `#`, which documents nothing";
                fault.with_fix(title, span, format!("# {}", body.text.trim_matches(' ')))
            }
            _ => {
                let (place, line) = self.line_before(span.start, "");
                let line_break = &line[..line.len() / 2];
                fault.with_fix("if that is meant, start a new line with it", place, line_break)
            }
        }
    }

    /// `attribute id { xs:int } required`, where the qualifier belongs to the next line.
    fn trailing_qualifiers(&mut self, previous: &AstNode<'_>, next: &AstNode<'_>) {
        let words = match (&next.kind, next.any_statement()) {
            (AstKind::Facet(facet), _) => &facet.fixed,
            (_, Some(statement)) => &statement.qualifiers,
            _ => return,
        };
        let on_line =
            words.iter().take_while(|it| self.is_one_line(previous.span.end, it.span.end));
        let Some(last) = on_line.last() else { return };
        let span = words[0].span.to(last.span);
        let following = tokens(&self.source.text, span.end as usize).find(|it| !it.is_comment());
        if following.is_none_or(|it| self.is_one_line(span.end, it.start as u32)) {
            return;
        }
        self.add(span, |finder| {
            let (text, meant) = (finder.text(span.start, span.end), finder.name(previous));
            let message =
                format!("{} belongs to what is on the next line, not to {meant}", quoted(text));
            let start = finder.span(previous.span.start, previous.span.start);
            Fault::warning("trailing-qualifier", span, message)
                .with_related(next.head(), "it applies to this")
                .with_fix("move it to the start of the declaration", start, format!("{text} "))
                .and_edit(finder.with_spaces(span), "")
        });
    }

    /// `attribute a xs:int`, which is a reference to an attribute, and the type of the content.
    fn type_without_braces(&mut self, previous: &AstNode<'_>, next: &AstNode<'_>) {
        let is_reference = previous.statement().is_some_and(|it| {
            it.keyword.keyword == Keyword::Attribute && it.block.is_none() && it.value.is_none()
        });
        let is_adjacent =
            || self.text(previous.span.end, next.span.start).trim_matches([' ', '\t']).is_empty();
        if is_reference && matches!(next.kind, AstKind::Restriction(_)) && is_adjacent() {
            self.add(next.span, |finder| {
                let message = format!(
                    "this is the type of the element's text, not of the attribute {}",
                    finder.name(previous)
                );
                let braced = format!("{{ {} }}", finder.text(next.span.start, next.span.end));
                Fault::warning("type-without-braces", next.span, message)
                    .with_fix("put it in braces", next.span, braced)
                    .with_help("if that is meant, put a `;` before it")
            });
        }
    }

    /// `/http://.*/` and `"a""b"`, each of which is two facets.
    fn split_literal(&mut self, previous: &AstNode<'_>, next: &AstNode<'_>) {
        let Some((first, second)) = literal(previous).zip(literal(next)) else { return };
        if first.kind != second.kind || previous.span.end != next.span.start {
            return;
        }
        let span = self.span(first.span.end, second.span.start);
        let (message, title, escaped) = match first.kind {
            ValueKind::Pattern => (
                "these slashes end one pattern and start another, and a value may match either",
                "for two slashes in a pattern write `\\/\\/`",
                "\\/\\/",
            ),
            _ => (
                "these quotes end one value and start another",
                "for a quote in a value write `\\\"`",
                "\\\"",
            ),
        };
        self.add(span, |_| {
            Fault::warning("split-literal", span, message).with_fix(title, span, escaped)
        });
    }
}

/// The place of `node`, if it is `@doc` or `@appinfo` read as a reference to a group.
fn note_keyword(node: &AstNode<'_>) -> Option<Span> {
    let AstKind::Particle(particle) = &node.kind else { return None };
    let Term::GroupReference(name) = &particle.term else { return None };
    let is_keyword = name.kind == ValueKind::Name && matches!(&*name.text, "doc" | "appinfo");
    (is_keyword && particle.occurrence.is_none() && particle.mixed.is_none()).then_some(node.span)
}
