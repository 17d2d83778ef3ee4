//! A compact schema as it is spelt: with the author's choices of notation, comments and blank
//! lines, and nothing resolved. It borrows from the source text, or from the model it was raised
//! from.

use std::borrow::Cow;

use super::Keyword;
use crate::diagnostic::Span;
use crate::model::{Compositor, NoteKind};

/// A whole file, or what stands between a pair of brackets.
#[derive(Clone, Debug)]
pub(crate) struct Block<'a> {
    /// Brackets included.
    pub span: Span,
    pub nodes: Vec<AstNode<'a>>,
    /// What follows the last node.
    pub end: Vec<Decoration<'a>>,
}

/// One item of a block or model group.
#[derive(Clone, Debug)]
pub(crate) struct AstNode<'a> {
    /// Without `lead`.
    pub span: Span,
    /// What stands before it, and then the comments from between its own tokens.
    pub lead: Vec<Decoration<'a>>,
    pub spacing: Spacing,
    pub kind: AstKind<'a>,
    /// It has a syntax error, and is what could be made out.
    pub broken: bool,
}

/// What separates something from the token before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Spacing {
    Spaces,
    LineBreak,
    BlankLine,
}

#[derive(Clone, Debug)]
pub(crate) enum AstKind<'a> {
    Statement(Box<Statement<'a>>),
    /// The name of a type, perhaps with facets.
    Restriction(Box<Restriction<'a>>),
    Particle(Box<Particle<'a>>),
    Facet(Box<Facet<'a>>),
}

/// The report's regular form, which all that starts with a keyword has:
/// `qualifiers keyword name arguments clauses { block } { facets } = value`.
#[derive(Clone, Debug)]
pub(crate) struct Statement<'a> {
    pub qualifiers: Vec<Word>,
    pub keyword: Word,
    pub name: Option<Value<'a>>,
    pub arguments: Vec<Value<'a>>,
    pub clauses: Vec<Clause<'a>>,
    pub block: Option<Block<'a>>,
    pub facets: Option<Block<'a>>,
    pub value: Option<ValueConstraint<'a>>,
}

/// `= "value"` or `<= "value"`.
#[derive(Clone, Debug)]
pub(crate) struct ValueConstraint<'a> {
    pub fixed: bool,
    pub string: Value<'a>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Word {
    pub keyword: Keyword,
    pub span: Span,
}

/// A keyword inside a statement, with its values: `extends Base`, `field "a", "b"`.
#[derive(Clone, Debug)]
pub(crate) struct Clause<'a> {
    pub word: Word,
    pub values: Vec<Value<'a>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Value<'a> {
    pub kind: ValueKind,
    /// As it is spelt, escapes included, without its delimiters or a name's backslash.
    pub text: Cow<'a, str>,
    /// Of `text`.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ValueKind {
    Name,
    /// A name after a backslash.
    EscapedName,
    String,
    Pattern,
    /// XPath between backticks, which has no escapes. The printer keeps its lines.
    Fence,
    /// XPath on one line, with no escapes. The printer chooses its delimiters and breaks it.
    XPath,
    /// A number, a keyword, or a word after `##`.
    Bare,
}

#[derive(Clone, Debug)]
pub(crate) struct Restriction<'a> {
    pub base: Value<'a>,
    pub facets: Option<Block<'a>>,
}

/// A particle, or a whole content model.
#[derive(Clone, Debug)]
pub(crate) struct Particle<'a> {
    /// Where `mixed` stands, before a content model.
    pub mixed: Option<Span>,
    pub term: Term<'a>,
    pub occurrence: Option<Occurrence<'a>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Term<'a> {
    /// A global element, or one that the block around the model declares.
    ElementReference(Value<'a>),
    GroupReference(Value<'a>),
    Group(Compositor, Block<'a>),
    /// An `any`, or an `element` whose keyword goes unwritten and has the span of its name.
    InPlace(Box<Statement<'a>>),
    /// An `element` or `any` in braces.
    Braced(Box<Statement<'a>>),
}

#[derive(Clone, Debug)]
pub(crate) enum Occurrence<'a> {
    /// `?`, `*` or `+`.
    Mark(Value<'a>),
    Range(Box<Range<'a>>),
}

/// `[min,max)`. Without a comma, `min` is both ends.
#[derive(Clone, Debug)]
pub(crate) struct Range<'a> {
    /// Brackets included.
    pub span: Span,
    pub min: Bound<'a>,
    pub comma: bool,
    pub max: Bound<'a>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Bound<'a> {
    /// Its bracket is round.
    pub exclusive: bool,
    pub value: Option<Value<'a>>,
}

/// A facet, or one value of an enumeration.
#[derive(Clone, Debug)]
pub(crate) struct Facet<'a> {
    pub fixed: Vec<Word>,
    /// The keyword before `=`.
    pub name: Option<Word>,
    pub value: FacetValue<'a>,
    /// A comma joins it to the next value of the enumeration.
    pub continued: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum FacetValue<'a> {
    Single(Value<'a>),
    Range(Box<Range<'a>>),
}

/// Something that stands beside a construct without being part of its grammar.
#[derive(Clone, Debug)]
pub(crate) struct Decoration<'a> {
    pub span: Span,
    pub spacing: Spacing,
    pub kind: DecorationKind<'a>,
}

#[derive(Clone, Debug)]
pub(crate) enum DecorationKind<'a> {
    /// One line, from after its `#`.
    Remark(Cow<'a, str>),
    /// `/* … */`
    Comment(Verbatim<'a>),
    /// `@doc` or `@appinfo`.
    Note(Box<Note<'a>>),
    /// `@name="value"`
    Attribute(Box<Attribute<'a>>),
    /// `@complexContent { … }`
    Part(Part, Vec<Decoration<'a>>),
    /// ``@instruction(target) `data` ``
    Instruction(Box<Value<'a>>, Verbatim<'a>),
    /// ``@xml `<markup/>` ``
    Markup(Verbatim<'a>),
}

#[derive(Clone, Debug)]
pub(crate) struct Note<'a> {
    pub kind: NoteKind,
    pub attributes: Vec<Attribute<'a>>,
    pub body: Verbatim<'a>,
}

#[derive(Clone, Debug)]
pub(crate) struct Attribute<'a> {
    pub name: Value<'a>,
    pub value: Value<'a>,
}

/// The text of a comment or fence.
#[derive(Clone, Debug)]
pub(crate) struct Verbatim<'a> {
    /// All between the delimiters.
    pub text: Cow<'a, str>,
    /// Of `text`.
    pub span: Span,
    /// The backticks on each side; none for a comment.
    pub ticks: usize,
    /// The indentation of the line that it starts on, which its other lines move with.
    pub indent: usize,
}

/// A part of a construct in XSD that has no place of its own in the compact syntax.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Annotation,
    SimpleContent,
    ComplexContent,
    Extension,
    Restriction,
    /// What follows the construct's last child.
    Inside,
}

impl Part {
    pub const ALL: [Part; 6] = [
        Part::Annotation,
        Part::SimpleContent,
        Part::ComplexContent,
        Part::Extension,
        Part::Restriction,
        Part::Inside,
    ];

    pub fn name(self) -> &'static str {
        ["annotation", "simpleContent", "complexContent", "extension", "restriction", "inside"]
            [self as usize]
    }
}

impl<'a> AstNode<'a> {
    pub fn new(span: Span, lead: Vec<Decoration<'a>>, kind: AstKind<'a>) -> AstNode<'a> {
        AstNode { span, lead, spacing: Spacing::LineBreak, kind, broken: false }
    }

    pub fn statement(&self) -> Option<&Statement<'a>> {
        match &self.kind {
            AstKind::Statement(statement) => Some(statement),
            _ => None,
        }
    }

    /// The statement that it is, or that it holds as a particle.
    pub fn any_statement(&self) -> Option<&Statement<'a>> {
        match &self.kind {
            AstKind::Particle(particle) => match &particle.term {
                Term::InPlace(statement) | Term::Braced(statement) => Some(statement),
                _ => None,
            },
            _ => self.statement(),
        }
    }

    pub fn keyword(&self) -> Option<Keyword> {
        self.statement().map(|statement| statement.keyword.keyword)
    }

    /// Where a message about it points.
    pub fn head(&self) -> Span {
        match &self.kind {
            AstKind::Statement(statement) => statement.keyword.span,
            AstKind::Restriction(restriction) => restriction.base.span,
            AstKind::Particle(particle) => match &particle.term {
                Term::ElementReference(name) | Term::GroupReference(name) => name.span,
                Term::Group(_, block) => block.opener(),
                Term::InPlace(statement) | Term::Braced(statement) => statement.keyword.span,
            },
            AstKind::Facet(_) => self.span,
        }
    }

    /// The blocks directly in it, in order.
    pub fn blocks(&self) -> impl Iterator<Item = &Block<'a>> {
        let (first, second) = match &self.kind {
            AstKind::Statement(it) => (it.block.as_ref(), it.facets.as_ref()),
            AstKind::Restriction(it) => (it.facets.as_ref(), None),
            AstKind::Particle(it) => match &it.term {
                Term::Group(_, block) => (Some(block), None),
                Term::InPlace(statement) | Term::Braced(statement) => {
                    (statement.block.as_ref(), None)
                }
                Term::ElementReference(_) | Term::GroupReference(_) => (None, None),
            },
            AstKind::Facet(_) => (None, None),
        };
        first.into_iter().chain(second)
    }

    /// What separates it, with its lead, from the node before. A remark in the margin belongs to
    /// the line before.
    pub fn first_spacing_mut(&mut self) -> &mut Spacing {
        match self.lead.iter_mut().find(|decoration| !decoration.is_in_margin()) {
            Some(decoration) => &mut decoration.spacing,
            None => &mut self.spacing,
        }
    }
}

impl<'a> AstKind<'a> {
    pub fn last_block_mut(&mut self) -> Option<&mut Block<'a>> {
        match self {
            AstKind::Statement(statement) => statement.facets.as_mut().or(statement.block.as_mut()),
            AstKind::Restriction(restriction) => restriction.facets.as_mut(),
            AstKind::Particle(particle) => match &mut particle.term {
                Term::Group(_, block) => Some(block),
                Term::InPlace(statement) | Term::Braced(statement) => statement.block.as_mut(),
                Term::ElementReference(_) | Term::GroupReference(_) => None,
            },
            AstKind::Facet(_) => None,
        }
    }
}

impl Block<'_> {
    /// Whether it holds the name of a type and nothing else.
    pub fn is_type_name(&self) -> bool {
        matches!(&self.nodes[..], [AstNode { kind: AstKind::Restriction(it), .. }] if it.facets.is_none())
    }

    pub fn opener(&self) -> Span {
        Span { end: self.span.start.saturating_add(1).min(self.span.end), ..self.span }
    }
}

/// A raised limit on depth must not overflow the stack here either.
impl Drop for Block<'_> {
    fn drop(&mut self) {
        if !self.nodes.is_empty() {
            crate::limits::with_stack(|| self.nodes.clear());
        }
    }
}

impl<'a> Statement<'a> {
    pub fn new(keyword: Word) -> Statement<'a> {
        Statement {
            qualifiers: Vec::new(),
            keyword,
            name: None,
            arguments: Vec::new(),
            clauses: Vec::new(),
            block: None,
            facets: None,
            value: None,
        }
    }

    pub fn clause(&self, keyword: Keyword) -> Option<&Clause<'a>> {
        self.clauses.iter().find(|clause| clause.word.keyword == keyword)
    }

    /// The first value after `keyword`.
    pub fn clause_value(&self, keyword: Keyword) -> Option<&Value<'a>> {
        self.clause(keyword)?.values.first()
    }

    /// Whether it has no qualifiers, clauses or value.
    pub fn is_plain(&self) -> bool {
        self.qualifiers.is_empty() && self.clauses.is_empty() && self.value.is_none()
    }

    /// Whether it is all that the report allows in a content model without braces: `name { Type }`.
    pub fn is_name_and_type(&self) -> bool {
        self.is_plain() && self.block.as_ref().is_some_and(Block::is_type_name)
    }

    pub fn members(&self) -> &[AstNode<'a>] {
        self.block.as_ref().map_or(&[], |block| &block.nodes)
    }
}

impl Decoration<'_> {
    /// Whether it is a remark at the end of a line of code.
    pub fn is_in_margin(&self) -> bool {
        self.spacing == Spacing::Spaces && matches!(self.kind, DecorationKind::Remark(_))
    }

    /// The text, if it becomes a `documentation` or `appinfo`.
    pub fn note_body(&self) -> Option<&Verbatim<'_>> {
        match &self.kind {
            DecorationKind::Comment(body) => Some(body),
            DecorationKind::Note(note) => Some(&note.body),
            _ => None,
        }
    }
}

impl Verbatim<'_> {
    pub fn is_one_line(&self) -> bool {
        memchr::memchr2(b'\n', b'\r', self.text.as_bytes()).is_none()
    }
}
