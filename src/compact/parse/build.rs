//! Makes the AST from pest's pairs, and puts the comments, which pest skips, in their places.

use std::mem::take;

use pest::iterators::{Pair, Pairs};

use super::Rule;
use super::compositor::compositor_of;
use crate::compact::ast::*;
use crate::compact::{Keyword, Token};
use crate::diagnostic::{Fault, Source, Span};
use crate::limits::with_stack;

pub(super) struct AstBuilder<'a, 'c> {
    pub source: &'a Source,
    /// Where in the source the text starts that the pairs were parsed from.
    pub offset: usize,
    /// The comments and remarks that have no place yet.
    pub comments: &'c [Token<'a>],
    /// The end of the last token or comment taken.
    pub position: usize,
    /// Decorations that wait for the construct that they belong to.
    pub pending: Vec<Decoration<'a>>,
    pub faults: Vec<Fault>,
}

impl<'a> AstBuilder<'a, '_> {
    /// Adds the nodes among `pairs` to `nodes`. Returns the compositors between them.
    pub fn nodes(&mut self, pairs: Pairs<'_, Rule>, nodes: &mut Vec<AstNode<'a>>) -> Vec<Span> {
        let mut compositors = Vec::new();
        for pair in pairs {
            match pair.as_rule() {
                Rule::EOI => self.reach(self.source.text.len()),
                Rule::close_brace | Rule::close_paren => _ = self.token(&pair),
                Rule::compositor => compositors.push(self.token(&pair)),
                Rule::comma | Rule::semicolon => {
                    self.token(&pair);
                    match nodes.last_mut() {
                        Some(node) if pair.as_rule() == Rule::semicolon => self.absorb(node),
                        Some(AstNode { kind: AstKind::Facet(facet), .. }) => facet.continued = true,
                        _ => {}
                    }
                }
                _ if AstBuilder::is_decoration(&pair) => self.decoration(pair),
                _ => nodes.push(self.node(pair)),
            }
        }
        compositors
    }

    pub fn start(&self, pair: &Pair<'_, Rule>) -> usize {
        self.offset + pair.as_span().start()
    }

    pub fn token(&mut self, pair: &Pair<'_, Rule>) -> Span {
        let start = self.start(pair);
        self.reach(start);
        self.position = self.offset + pair.as_span().end();
        self.source.span(start..self.position)
    }

    /// From `start` to the end of the last token. A pair's own span can end in white space.
    pub fn span_from(&self, start: usize) -> Span {
        self.source.span(start..self.position)
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.source.text[span.range()]
    }

    fn node(&mut self, pair: Pair<'_, Rule>) -> AstNode<'a> {
        let start = self.start(&pair);
        self.reach(start);
        let spacing = self.spacing(start);
        let lead = take(&mut self.pending);
        let kind = match pair.as_rule() {
            Rule::restriction | Rule::plain_restriction => {
                AstKind::Restriction(Box::new(self.restriction(pair)))
            }
            Rule::particle | Rule::content_model => {
                AstKind::Particle(Box::new(self.particle(pair)))
            }
            Rule::facet => AstKind::Facet(Box::new(self.facet(pair))),
            Rule::string => {
                let value = FacetValue::Single(self.value(&pair));
                AstKind::Facet(Box::new(Facet {
                    fixed: Vec::new(),
                    name: None,
                    value,
                    continued: false,
                }))
            }
            _ => AstKind::Statement(self.statement(pair)),
        };
        let mut node = AstNode { span: self.span_from(start), lead, spacing, kind, broken: false };
        self.absorb(&mut node);
        node
    }

    /// Gives `node` the comments that stood between its tokens, keeping their order.
    fn absorb(&mut self, node: &mut AstNode<'a>) {
        for mut comment in take(&mut self.pending) {
            comment.spacing = Spacing::LineBreak;
            match node.kind.last_block_mut() {
                Some(block) if block.span.end <= comment.span.start => block.end.push(comment),
                _ => {
                    comment.spacing = comment.spacing.max(node.spacing);
                    node.spacing = Spacing::LineBreak;
                    node.lead.push(comment);
                }
            }
        }
    }

    /// The block, and the compositors in it.
    fn bracketed(&mut self, pair: Pair<'_, Rule>) -> (Block<'a>, Vec<Span>) {
        let mut pairs = pair.into_inner();
        let opener = self.token(&pairs.next().expect("a block starts with its bracket"));
        let outside = take(&mut self.pending);
        let mut nodes = Vec::new();
        let compositors = with_stack(|| self.nodes(pairs, &mut nodes));
        let end = std::mem::replace(&mut self.pending, outside);
        (Block { span: self.span_from(opener.start as usize), nodes, end }, compositors)
    }

    pub fn block(&mut self, pair: Pair<'_, Rule>) -> Block<'a> {
        self.bracketed(pair).0
    }

    fn statement(&mut self, pair: Pair<'_, Rule>) -> Box<Statement<'a>> {
        let mut pairs = pair.into_inner();
        let mut qualifiers = Vec::new();
        let mut statement = loop {
            let pair = pairs.next().expect("a statement has a keyword");
            match pair.as_rule() {
                Rule::qualifier | Rule::element_qualifier | Rule::process | Rule::any_process => {
                    qualifiers.push(self.word(&pair))
                }
                Rule::name => {
                    let name = self.value(&pair);
                    let head = Statement::new(Word { keyword: Keyword::Element, span: name.span });
                    break Box::new(Statement { qualifiers, name: Some(name), ..head });
                }
                _ => break Box::new(Statement { qualifiers, ..Statement::new(self.word(&pair)) }),
            }
        };
        while let Some(pair) = pairs.next() {
            match pair.as_rule() {
                Rule::comma => _ = self.token(&pair),
                Rule::equals | Rule::defaults_to => {
                    self.token(&pair);
                    let fixed = pair.as_rule() == Rule::equals;
                    statement.value =
                        pairs.next().map(|it| ValueConstraint { fixed, string: self.value(&it) });
                }
                Rule::name if statement.clauses.is_empty() => {
                    statement.name = Some(self.value(&pair))
                }
                Rule::name | Rule::string | Rule::fence | Rule::hash_word | Rule::qualifier => {
                    let value = self.value(&pair);
                    match statement.clauses.last_mut() {
                        Some(clause) => clause.values.push(value),
                        None => statement.arguments.push(value),
                    }
                }
                Rule::facets => statement.facets = Some(self.block(pair)),
                Rule::block
                | Rule::items
                | Rule::paths
                | Rule::wildcard_block
                | Rule::annotation_block => {
                    statement.block = Some(self.block(pair));
                }
                _ => statement.clauses.push(Clause { word: self.word(&pair), values: Vec::new() }),
            }
        }
        statement
    }

    fn restriction(&mut self, pair: Pair<'_, Rule>) -> Restriction<'a> {
        let mut pairs = pair.into_inner();
        let base = self.value(&pairs.next().expect("a restriction starts with a name"));
        Restriction { base, facets: pairs.next().map(|facets| self.block(facets)) }
    }

    fn particle(&mut self, pair: Pair<'_, Rule>) -> Particle<'a> {
        let (mut mixed, mut term, mut occurrence) = (None, None, None);

        for pair in pair.into_inner() {
            match pair.as_rule() {
                Rule::kw_mixed => mixed = Some(self.token(&pair)),
                Rule::name => term = Some(Term::GroupReference(self.value(&pair))),
                Rule::element_in_place | Rule::any_in_place => {
                    let mut statement = self.statement(pair);
                    let is_reference = statement.is_plain() && statement.block.is_none();
                    term = Some(match statement.name.take_if(|_| is_reference) {
                        Some(name) => Term::ElementReference(name),
                        None => Term::InPlace(statement),
                    });
                }
                Rule::model_group => {
                    let (block, marks) = self.bracketed(pair);
                    let compositor = compositor_of(self.source, &block, &marks, &mut self.faults);
                    term = Some(Term::Group(compositor, block));
                }
                Rule::inline_statement => term = Some(Term::Braced(self.statement(pair))),
                Rule::repeat => occurrence = Some(Occurrence::Mark(self.value(&pair))),
                Rule::count_range => occurrence = Some(Occurrence::Range(self.range(pair))),
                _ if AstBuilder::is_decoration(&pair) => self.decoration(pair),
                _ => _ = self.token(&pair),
            }
        }
        Particle { mixed, term: term.expect("a particle has a term"), occurrence }
    }

    fn facet(&mut self, pair: Pair<'_, Rule>) -> Facet<'a> {
        let mut pairs = pair.into_inner();
        let last = pairs.next_back().expect("a facet ends with its value");
        let (mut fixed, mut name) = (Vec::new(), None);
        for pair in pairs {
            match pair.as_rule() {
                Rule::fixed => fixed.push(self.word(&pair)),
                Rule::equals => _ = self.token(&pair),
                _ => name = Some(self.word(&pair)),
            }
        }
        let value = match last.as_rule() {
            Rule::range | Rule::count_range => FacetValue::Range(self.range(last)),
            _ => FacetValue::Single(self.value(&last)),
        };
        Facet { fixed, name, value, continued: false }
    }

    fn range(&mut self, pair: Pair<'_, Rule>) -> Box<Range<'a>> {
        let start = self.start(&pair);
        let (mut min, mut comma, mut max) = (Bound::default(), false, Bound::default());
        for pair in pair.into_inner() {
            let value = self.value(&pair);
            match pair.as_rule() {
                Rule::open_bracket | Rule::close_bracket => {}
                Rule::open_paren => min.exclusive = true,
                Rule::close_paren => max.exclusive = true,
                Rule::comma => comma = true,
                _ if comma => max.value = Some(value),
                _ => min.value = Some(value),
            }
        }
        Box::new(Range { span: self.span_from(start), min, comma, max })
    }

    fn word(&mut self, pair: &Pair<'_, Rule>) -> Word {
        let span = self.token(pair);
        let keyword = Keyword::from_text(self.text(span));
        Word { keyword: keyword.expect("the grammar's keywords are all in the table"), span }
    }

    pub fn value(&mut self, pair: &Pair<'_, Rule>) -> Value<'a> {
        let whole = self.token(pair);
        let (kind, before, after) = match pair.as_rule() {
            Rule::string => (ValueKind::String, 1, 1),
            Rule::pattern => (ValueKind::Pattern, 1, 1),
            Rule::fence => {
                let ticks = self.text(whole).bytes().take_while(|&it| it == b'`').count() as u32;
                (ValueKind::Fence, ticks, ticks)
            }
            Rule::name if self.text(whole).starts_with('\\') => (ValueKind::EscapedName, 1, 0),
            Rule::name | Rule::plain_name | Rule::attribute_name => (ValueKind::Name, 0, 0),
            Rule::attribute_head => (ValueKind::Name, 1, 0),
            _ => (ValueKind::Bare, 0, 0),
        };
        let span = Span { start: whole.start + before, end: whole.end - after, ..whole };
        Value { kind, text: self.text(span).into(), span }
    }
}
