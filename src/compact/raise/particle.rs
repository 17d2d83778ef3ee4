//! Content models and named groups. Local elements and wildcards are written in place. The report
//! has that only for an element with just a name and a type, so in strict mode a longer one is
//! declared below the model, if its name can tell it from the others.

use rustc_hash::{FxHashMap, FxHashSet};

use super::attribute::wildcard_statement;

use super::syntax::{bare, block, name_at, qname, statement};
use super::{Raiser, spacing};
use crate::compact::ast::{self, AstNode, Bound, Occurrence, Range, Statement};
use crate::compact::{Keyword, print};
use crate::diagnostic::Span;
use crate::limits::with_stack;
use crate::model::{Count, Element, Group, ModelGroup, Occurs, Particle, Term};

/// The declarations that go below one block's model.
#[derive(Default)]
struct DeclaredBelow<'a> {
    /// The names by which the model refers to global elements, which a declaration would capture.
    taken: FxHashSet<&'a str>,
    nodes: Vec<AstNode<'a>>,
    /// The index in `nodes` of each name, and that node's text once another has the name too.
    declared: FxHashMap<&'a str, (usize, Option<String>)>,
}

impl<'a> DeclaredBelow<'a> {
    fn new(particles: impl Iterator<Item = &'a Particle>) -> DeclaredBelow<'a> {
        let mut below = DeclaredBelow::default();
        let mut unseen: Vec<_> = particles.collect();
        while let Some(particle) = unseen.pop() {
            match &particle.term {
                Term::ElementRef(it) if it.target.prefix.is_empty() => {
                    _ = below.taken.insert(&it.target.local)
                }
                Term::Group(group) => unseen.extend(&group.particles),
                _ => {}
            }
        }
        below
    }

    /// Takes the declaration, or gives it back if its name means something else in this model.
    fn declare(&mut self, name: &'a str, node: AstNode<'a>) -> Option<AstNode<'a>> {
        if self.taken.contains(name) {
            return Some(node);
        }
        let Some((index, first)) = self.declared.get_mut(name) else {
            self.declared.insert(name, (self.nodes.len(), None));
            self.nodes.push(node);
            return None;
        };
        let text = |node| print::alone(node, usize::MAX);
        (*first.get_or_insert_with(|| text(&self.nodes[*index])) != text(&node)).then_some(node)
    }
}

impl<'a> Raiser<'a> {
    pub(super) fn group(&mut self, group: &'a Group) -> AstNode<'a> {
        let mut below = DeclaredBelow::new(group.model.iter().flat_map(|model| &model.particles));
        let mut members: Vec<_> =
            group.model.iter().map(|model| self.model_group(model, None, &mut below)).collect();
        members.append(&mut below.nodes);
        spacing::members(&mut members);
        let statement = Statement {
            block: Some(block(members)),
            ..statement(Keyword::Group, &group.meta).declaring(&group.name)
        };
        self.decorations(&group.meta).on(&group.meta, statement)
    }

    /// The model in each of its versions, and then the declarations below it.
    pub(super) fn content_models(&mut self, models: &'a [Particle]) -> Vec<AstNode<'a>> {
        let mut below = DeclaredBelow::new(models.iter());
        let mut members: Vec<_> =
            models.iter().map(|model| self.particle(model, &mut below)).collect();
        members.append(&mut below.nodes);
        members
    }

    fn particle(&mut self, particle: &'a Particle, below: &mut DeclaredBelow<'a>) -> AstNode<'a> {
        let (meta, occurrence) = (particle.term.meta(), occurrence(&particle.occurs));
        let term = match &particle.term {
            Term::Group(group) => return with_stack(|| self.model_group(group, occurrence, below)),
            Term::Element(element) => return self.local_element(element, occurrence, below),
            Term::ElementRef(reference) => ast::Term::ElementReference(qname(&reference.target)),
            Term::GroupRef(reference) => ast::Term::GroupReference(qname(&reference.target)),
            Term::Any(any) => {
                let statement = Box::new(wildcard_statement(Keyword::Any, any));
                // Only braces can tell a list of names from the particles after it.
                match self.options.strict || any.not_names.is_some() {
                    true => ast::Term::Braced(statement),
                    false => ast::Term::InPlace(statement),
                }
            }
        };
        self.decorations(meta).on(meta, ast::Particle { mixed: None, term, occurrence })
    }

    fn model_group(
        &mut self,
        group: &'a ModelGroup,
        occurrence: Option<Occurrence<'a>>,
        below: &mut DeclaredBelow<'a>,
    ) -> AstNode<'a> {
        let mut nodes: Vec<_> =
            group.particles.iter().map(|particle| self.particle(particle, below)).collect();
        spacing::items(&mut nodes);
        let term = ast::Term::Group(group.compositor, block(nodes));
        self.open_decorations(&group.meta)
            .on(&group.meta, ast::Particle { mixed: None, term, occurrence })
    }

    fn local_element(
        &mut self,
        element: &'a Element,
        occurrence: Option<Occurrence<'a>>,
        below: &mut DeclaredBelow<'a>,
    ) -> AstNode<'a> {
        let (mut decorations, mut statement) = self.element(element);
        let name = name_at(&element.name.value, element.name.span);
        let particle = |term| ast::Particle { mixed: None, term, occurrence };
        let is_short = decorations.own.is_empty() && statement.is_name_and_type();
        if is_short || statement.block.is_none() {
            decorations.close();
        }
        if is_short || !self.options.strict {
            // Without its braces, it would be a reference.
            if statement.clauses.is_empty() {
                statement.block.get_or_insert_with(|| block(Vec::new()));
            }
            return decorations
                .on(&element.meta, particle(ast::Term::InPlace(Box::new(statement))));
        }
        let before = decorations.split_before();
        let Some(mut declaration) =
            below.declare(&element.name.value, decorations.on(&element.meta, statement))
        else {
            return AstNode::new(
                Span::NONE,
                before.into_lead(),
                particle(ast::Term::ElementReference(name)).into(),
            );
        };
        declaration.lead.splice(0..0, before.into_lead());
        if let ast::AstKind::Statement(statement) = declaration.kind {
            declaration.kind = particle(ast::Term::Braced(statement)).into();
        }
        declaration
    }
}

/// Table 13.
fn occurrence<'a>(Occurs { min, max }: &Occurs) -> Option<Occurrence<'a>> {
    let mark = |mark| Some(Occurrence::Mark(bare(mark, Span::NONE)));
    let bound = |count: Option<&Count>| Bound {
        exclusive: false,
        value: count.map(|it| bare(it.to_string(), Span::NONE)),
    };
    match (min, max) {
        (Count::Small(1), Some(Count::Small(1))) => None,
        (Count::Small(0), Some(Count::Small(1))) => mark("?"),
        (Count::Small(0), None) => mark("*"),
        (Count::Small(1), None) => mark("+"),
        _ => {
            let comma = Some(min) != max.as_ref();
            let range = Range {
                span: Span::NONE,
                min: bound(Some(min)),
                comma,
                max: bound(max.as_ref().filter(|_| comma)),
            };
            Some(Occurrence::Range(Box::new(range)))
        }
    }
}
