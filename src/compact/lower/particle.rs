//! Content models, the elements declared beside them, and named groups (sections 2.3.4 and 2.5.1).

use rustc_hash::FxHashMap;

use super::Lowerer;
use super::meta::implied_meta;
use super::qualifier::Subject;
use super::role::{Role, members};
use crate::compact::ast::{self, AstKind, AstNode, Block, Occurrence, Statement, Value};
use crate::compact::{Keyword, NAMES_SEARCHED, syntax_error};
use crate::diagnostic::{Fault, Span, closest, quoted};
use crate::limits::{Limit, with_stack};
use crate::model::*;
use crate::names::Scope;

/// How many bytes of a declaration count as one part of a content model when it is copied.
const BYTES_PER_PART: usize = 16;

/// The elements declared in a block, for its content model to name.
#[derive(Default)]
struct Locals<'n, 'a> {
    /// Each with whether the model has named it.
    declared: FxHashMap<&'n str, (&'n AstNode<'a>, bool)>,
    /// The names in the model that are none of them.
    others: Vec<&'n Value<'a>>,
}

impl Locals<'_, '_> {
    fn never_named(&self, name: &str, declaration: &AstNode<'_>) -> Fault {
        let span = declaration
            .statement()
            .and_then(|it| it.name.as_ref())
            .map_or(declaration.span, |name| name.span);
        let fault = syntax_error(
            span,
            format!("the element {} is declared here, but no content model names it", quoted(name)),
        );
        let near = closest(name, self.others.iter().map(|it| &*it.text));
        match near.and_then(|near| self.others.iter().find(|it| it.text == near)) {
            Some(near) => fault.with_related(near.span, "the model has this name").with_fix(
                format!("write {} in the model", quoted(name)),
                near.span,
                name,
            ),
            None => fault.with_help(format!(
                "name it in this block's model, as in `({name})`, or remove it"
            )),
        }
    }
}

impl Lowerer<'_> {
    pub(super) fn group(
        &mut self,
        node: &AstNode<'_>,
        statement: &Statement<'_>,
        scope: &Scope,
    ) -> Box<Group> {
        let mut meta = self.meta(node, scope);
        let block = statement.block.as_ref();
        self.allow(block, &[&[Role::Model, Role::Empty, Role::Element]], "a group");
        for member in members(block, &[Role::Model, Role::Empty]) {
            match &member.kind {
                AstKind::Particle(particle) => self.check_group_model(member, particle),
                _ => self.absorb(&mut meta, member),
            }
        }
        if let Some((model, empty)) =
            members(block, &[Role::Model]).zip(members(block, &[Role::Empty])).next()
        {
            self.conflict(block, model, empty, "remove one of them");
        }
        let groups =
            self.content_models(block, &meta.scope).into_iter().filter_map(
                |particle| match particle.term {
                    Term::Group(group) => Some(*group),
                    _ => None,
                },
            );
        let mut model: Vec<_> = groups.collect();
        if model.is_empty() {
            let meta = implied_meta(meta.span, meta.head, &meta.scope);
            model.push(ModelGroup {
                meta,
                compositor: Compositor::Sequence,
                particles: Vec::new(),
            });
        }
        self.close(&mut meta, block);
        Box::new(Group { meta, name: self.declared_name(statement), model })
    }

    fn check_group_model(&mut self, node: &AstNode<'_>, model: &ast::Particle<'_>) {
        if let Some(mixed) = model.mixed {
            self.refuse(
                mixed,
                "a group cannot be `mixed`",
                "say it where the group is used: `mixed @name`",
            );
        } else if model.occurrence.is_some() || matches!(model.term, ast::Term::GroupReference(_)) {
            let message = "the model of a group is one pair of brackets, with nothing after them";
            let bracketed = format!("({})", &self.source.text[node.span.range()]);
            self.faults.push(syntax_error(node.span, message).with_fix(
                "put brackets around it",
                node.span,
                bracketed,
            ));
        }
    }

    /// The content model of a block, in each of its versions.
    pub(super) fn content_models(
        &mut self,
        block: Option<&Block<'_>>,
        scope: &Scope,
    ) -> Versions<Particle> {
        let models = members(block, &[Role::Model]);
        self.at_most_one(models.clone(), "content model");
        let mut locals = self.locals(block);
        let particles = models.filter_map(|node| self.particle(node, &mut locals, scope)).collect();
        let unnamed = locals.declared.iter().filter(|(_, (_, named))| !named);
        self.faults.extend(unnamed.map(|(name, (node, _))| locals.never_named(name, node)));
        particles
    }

    fn locals<'n, 'a>(&mut self, block: Option<&'n Block<'a>>) -> Locals<'n, 'a> {
        let mut locals = Locals::default();
        for node in members(block, &[Role::Element]) {
            let Some(name) = node.statement().and_then(|statement| statement.name.as_ref()) else {
                continue;
            };
            if let Some((first, _)) = locals.declared.insert(&name.text, (node, false)) {
                let fault = syntax_error(
                    name.span,
                    format!("the element {} is declared twice in this block", quoted(&name.text)),
                );
                self.faults
                    .push(fault.with_related(first.head(), "first declared here").with_help(
                    "declare it once; declarations that differ go in the model, as in `(a { Type })`",
                ));
            }
        }
        locals
    }

    fn particle<'n, 'a>(
        &mut self,
        node: &'n AstNode<'a>,
        locals: &mut Locals<'n, 'a>,
        scope: &Scope,
    ) -> Option<Particle> {
        let AstKind::Particle(particle) = &node.kind else { return None };
        let occurs = particle.occurrence.as_ref().map_or(Occurs::ONCE, occurs);
        if let ast::Term::ElementReference(name) = &particle.term {
            if let Some((declaration, named)) = locals.declared.get_mut(&*name.text) {
                let is_copy = std::mem::replace(named, true);
                return Some(Particle {
                    occurs,
                    term: self.declared_below(node, declaration, is_copy, scope)?,
                });
            } else if !locals.declared.is_empty() && locals.others.len() < NAMES_SEARCHED {
                locals.others.push(name);
            }
        }
        let mut meta = self.meta(node, scope);
        let term = match &particle.term {
            ast::Term::ElementReference(name) => Term::ElementRef(self.reference(meta, name)),
            ast::Term::GroupReference(name) => Term::GroupRef(self.reference(meta, name)),
            ast::Term::InPlace(any) | ast::Term::Braced(any)
                if any.keyword.keyword == Keyword::Any =>
            {
                Term::Any(Box::new(self.wildcard(meta, any)))
            }
            ast::Term::InPlace(element) if is_meant_as_reference(element) => {
                let name = element.name.as_ref()?;
                self.check_reference(name, element);
                Term::ElementRef(self.reference(meta, name))
            }
            ast::Term::InPlace(element) | ast::Term::Braced(element) => {
                Term::Element(self.local_element(meta, element))
            }
            ast::Term::Group(compositor, block) => {
                if *compositor == Compositor::Sequence {
                    self.check_excluded_names(block);
                }
                let lower = |member| self.particle(member, locals, &meta.scope);
                let particles = with_stack(|| block.nodes.iter().filter_map(lower).collect());
                self.close(&mut meta, Some(block));
                let group = ModelGroup { meta, compositor: *compositor, particles };
                self.check_all(&group, &occurs);
                Term::Group(Box::new(group))
            }
        };
        Some(Particle { occurs, term })
    }

    /// Refuses the qualifiers or the value that `element` has beside its name.
    fn check_reference(&mut self, name: &Value<'_>, element: &Statement<'_>) {
        let known = self.faults.len();
        self.qualifiers(&element.qualifiers, Subject::LocalElement);
        if self.faults.len() > known {
            return;
        }
        let message = "a name alone refers to an element, and takes no qualifier or value";
        self.faults.push(syntax_error(name.span, message).with_help(format!(
            "to declare one here, add its type, as in {}",
            quoted(&format!("{} {{ xs:string }}", name.text))
        )));
    }

    /// In `(any notQName a, b)`, the `b` could be an excluded name or the next particle.
    fn check_excluded_names(&mut self, sequence: &Block<'_>) {
        for pair in sequence.nodes.windows(2) {
            if let (AstKind::Particle(first), AstKind::Particle(second)) =
                (&pair[0].kind, &pair[1].kind)
                && let (ast::Term::InPlace(any), ast::Term::ElementReference(_)) =
                    (&first.term, &second.term)
                && any.clause(Keyword::NotQName).is_some()
                && first.occurrence.is_none()
            {
                self.refuse(
                    pair[1].head(),
                    "this could be the next particle, or one more name for `notQName`",
                    "put the wildcard in braces: `{ any notQName a, b }` or `{ any notQName a }, b`",
                );
            }
        }
    }

    fn reference(&mut self, meta: Meta, name: &Value<'_>) -> Box<Reference> {
        Box::new(Reference { target: self.qname(name, &meta.scope), meta })
    }

    /// The declaration takes the place of its name, with the decorations of both. Its `head` is
    /// that name, where messages about the particle point.
    fn declared_below(
        &mut self,
        name: &AstNode<'_>,
        declaration: &AstNode<'_>,
        is_copy: bool,
        scope: &Scope,
    ) -> Option<Term> {
        if is_copy
            && !self.may_copy(
                declaration
                    .lead
                    .first()
                    .map_or(declaration.span, |it| it.span.to(declaration.span)),
            )
        {
            return None;
        }
        let lead: Vec<_> = name.lead.iter().chain(&declaration.lead).collect();
        let meta = self.decorated(declaration.span, name.head(), &lead, scope);
        Some(Term::Element(self.local_element(meta, declaration.statement()?)))
    }

    /// Copies within copies grow exponentially, so their size is limited.
    fn may_copy(&mut self, declaration: Span) -> bool {
        let limit = self.limits.get(Limit::ContentModelSize);
        if self.copied <= limit {
            self.copied += 1 + declaration.range().len() / BYTES_PER_PART;
            if self.copied > limit {
                self.faults.push(self.limits.passed(Limit::ContentModelSize, declaration));
            }
        }
        self.copied <= limit
    }

    /// What the schema for schemas demands of `all`.
    fn check_all(&mut self, group: &ModelGroup, occurs: &Occurs) {
        let is_all = group.compositor == Compositor::All;
        if is_all
            && (occurs.min > Count::ONE || occurs.max.as_ref().is_none_or(|max| *max > Count::ONE))
        {
            self.refuse(
                group.meta.span,
                "a group with `&` cannot repeat",
                "repeat its members, or use a choice: `(a | b)*`",
            );
        }
        for particle in &group.particles {
            let (message, help) = match &particle.term {
                Term::Group(_) if is_all => (
                    "a group with `&` cannot hold another group in brackets",
                    "it holds elements, wildcards and references to other such groups",
                ),
                Term::Group(inner) if inner.compositor == Compositor::All => (
                    "a group with `&` must be the whole content model",
                    "for any order within a longer model, use a choice: `(a | b)*`",
                ),
                Term::GroupRef(_) if is_all && particle.occurs != Occurs::ONCE => (
                    "a reference in a group with `&` must occur once",
                    "remove the occurrence mark",
                ),
                _ => continue,
            };
            self.refuse(particle.term.meta().head, message, help);
        }
    }
}

/// Whether nothing gives an element in a content model a type.
fn is_meant_as_reference(element: &Statement<'_>) -> bool {
    element.block.is_none() && element.clauses.is_empty()
}

/// Table 13.
fn occurs(occurrence: &Occurrence<'_>) -> Occurs {
    let count = |bound: &ast::Bound<'_>| Count::parse(&bound.value.as_ref()?.text);
    match occurrence {
        Occurrence::Mark(mark) => Occurs {
            min: if mark.text == "+" { Count::ONE } else { Count::ZERO },
            max: (mark.text == "?").then_some(Count::ONE),
        },
        Occurrence::Range(range) => Occurs {
            min: count(&range.min).unwrap_or(Count::ONE),
            max: count(if range.comma { &range.max } else { &range.min }),
        },
    }
}
