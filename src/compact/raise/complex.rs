//! Complex types.

use super::decorations::Decorations;

use super::syntax::{self, block, plain, qname, statement, type_name};
use super::{Raiser, spacing};
use crate::compact::Keyword;
use crate::compact::ast::{self, AstKind, AstNode, Part, Restriction, Statement};
use crate::model::{
    ComplexDerivation, ComplexType, Compositor, Method, Methods, OpenContent, OpenMode,
};

/// A complex type before it is known whether `complexType` is written.
struct ComplexBody<'a> {
    decorations: Decorations<'a>,
    members: Vec<AstNode<'a>>,
}

impl<'a> Raiser<'a> {
    pub(super) fn complex_type(&mut self, ty: &'a ComplexType) -> AstNode<'a> {
        let body = self.body(ty);
        self.spelt_out(ty, body)
    }

    /// The anonymous type of an element, merged into its declaration if that says the same.
    pub(super) fn only_complex_type(
        &mut self,
        ty: &'a ComplexType,
        head: Statement<'a>,
        owner: &mut Decorations<'a>,
    ) -> (Statement<'a>, Vec<AstNode<'a>>) {
        let body = self.body(ty);
        let looks_simple =
            matches!(body.members[..], [AstNode { kind: AstKind::Restriction(_), .. }]);
        if looks_simple || !body.decorations.is_movable() {
            return (head, vec![self.spelt_out(ty, body)]);
        }
        owner.take_over(body.decorations);
        (with_derivation(head, ty), body.members)
    }

    fn spelt_out(
        &mut self,
        ty: &'a ComplexType,
        ComplexBody { decorations, mut members }: ComplexBody<'a>,
    ) -> AstNode<'a> {
        let mut statement = with_derivation(statement(Keyword::ComplexType, &ty.meta), ty)
            .qualified(ty.is_abstract.then_some(Keyword::Abstract))
            .qualified(self.methods(Keyword::Final, ty.final_))
            .qualified(self.methods(Keyword::Block, ty.block));
        spacing::members(&mut members);
        match &ty.name {
            Some(name) => {
                statement = Statement {
                    block: decorations.block_if_needed(members),
                    ..statement.declaring(name)
                }
            }
            None => statement.block = Some(block(members)),
        }
        decorations.on(&ty.meta, statement)
    }

    /// In strict mode, an empty `final` or `block` goes unsaid unless a default would fill it.
    pub(super) fn methods(&self, family: Keyword, methods: Option<Methods>) -> Vec<Keyword> {
        let default = if family == Keyword::Final {
            self.document.final_default
        } else {
            self.document.block_default
        };
        let is_idle =
            self.options.strict && methods == Some(Methods::NONE) && default == Methods::NONE;
        syntax::methods(family, methods.filter(|_| !is_idle))
    }

    fn body(&mut self, ty: &'a ComplexType) -> ComplexBody<'a> {
        let is_open = ty.derivation.is_none();
        let mut decorations = match ty.name {
            None => self.unwritten_decorations(&ty.meta, is_open),
            Some(_) if is_open => self.open_decorations(&ty.meta),
            Some(_) => self.decorations(&ty.meta),
        };
        let mut members = Vec::from_iter(
            ty.derivation.as_ref().and_then(|it| self.derivation(it, &mut decorations)),
        );
        let word = |keyword| statement(keyword, &ty.meta);
        members.extend(ty.open_content.iter().map(|open| self.open_content(open, None)));
        let model = members.len();
        members.extend(self.content_models(&ty.particle));
        if ty.mixed {
            match members.get_mut(model).map(|node| &mut node.kind) {
                Some(AstKind::Particle(particle)) => particle.mixed = Some(ty.meta.head),
                _ if self.options.strict && model == 0 => {
                    members.push(plain(mixed_with_empty_sequence(ty)))
                }
                _ => members.push(plain(word(Keyword::Mixed))),
            }
        }
        members.extend(
            ty.no_default_attributes
                .then(|| plain(word(Keyword::DefaultAttributes).with_word(Some(Keyword::None)))),
        );
        self.attributes(&ty.attributes, &mut members);
        for assert in &ty.asserts {
            let decorations = self.decorations(&assert.meta);
            members.push(self.expression(Keyword::Assert, assert, decorations));
        }
        if members.is_empty() && ty.derivation.is_none() {
            members.push(plain(word(Keyword::Empty)));
        }
        ComplexBody { decorations, members }
    }

    /// For simple content, the member that names the base.
    fn derivation(
        &mut self,
        derivation: &'a ComplexDerivation,
        owner: &mut Decorations<'a>,
    ) -> Option<AstNode<'a>> {
        let extends = derivation.method == Method::Extension;
        let content = self.unwritten_decorations(&derivation.content_meta, false);
        let Some(simple) = &derivation.simple else {
            owner.take_part(Part::ComplexContent, content);
            owner.take_part(
                if extends { Part::Extension } else { Part::Restriction },
                self.unwritten_decorations(&derivation.meta, true),
            );
            return None;
        };
        owner.take_part(Part::SimpleContent, content);
        let (decorations, after) = self.open_decorations(&derivation.meta).without_after();
        owner.after.splice(0..0, after);
        let facets = (!extends).then(|| block(self.facets(&simple.inline, &simple.facets)));
        Some(
            decorations.on(&derivation.meta, Restriction { facets, ..type_name(&derivation.base) }),
        )
    }

    /// With `applies_to_empty`, it is the schema's default.
    pub(super) fn open_content(
        &mut self,
        open: &'a OpenContent,
        applies_to_empty: Option<bool>,
    ) -> AstNode<'a> {
        let keyword = if applies_to_empty.is_some() {
            Keyword::DefaultOpenContent
        } else {
            Keyword::OpenContent
        };
        let mode = match open.mode {
            OpenMode::None => Some(Keyword::None),
            OpenMode::Suffix => Some(Keyword::Suffix),
            OpenMode::Interleave => None,
        };
        if open.wildcard.is_none() && open.mode != OpenMode::None {
            self.refuse(
                "src-ct",
                &open.meta,
                "open content needs an `any`, unless its mode is `none`",
            );
        }
        let mut statement = statement(keyword, &open.meta)
            .with_word(mode)
            .with_word((applies_to_empty == Some(true)).then_some(Keyword::AppliesToEmpty));
        statement.block =
            open.wildcard.as_ref().map(|any| block(vec![self.wildcard(Keyword::Any, any)]));
        self.decorations(&open.meta).on(&open.meta, statement)
    }
}

fn with_derivation<'a>(head: Statement<'a>, ty: &'a ComplexType) -> Statement<'a> {
    match ty.derivation.as_deref() {
        Some(ComplexDerivation { method, base, simple: None, .. }) => head.with_clause(
            if *method == Method::Extension { Keyword::Extends } else { Keyword::Restricts },
            [qname(base)],
        ),
        _ => head,
    }
}

/// How the 2003 syntax says what `mixed` alone means.
fn mixed_with_empty_sequence<'a>(ty: &ComplexType) -> ast::Particle<'a> {
    let term = ast::Term::Group(Compositor::Sequence, block(Vec::new()));
    ast::Particle { mixed: Some(ty.meta.head), term, occurrence: None }
}
