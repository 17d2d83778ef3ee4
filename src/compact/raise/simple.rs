//! Simple types.

use super::Raiser;
use super::decorations::Decorations;
use super::syntax::{block, plain, statement, type_name};
use crate::compact::Keyword;
use crate::compact::ast::{AstKind, AstNode, Restriction, Statement};
use crate::limits::with_stack;
use crate::model::{SimpleDerivation, SimpleType, SimpleTypeUse, Variety};

impl<'a> Raiser<'a> {
    /// With its keyword, so that the type and its derivation each have a place for decorations.
    pub(super) fn simple_type(&mut self, ty: &'a SimpleType) -> AstNode<'a> {
        let decorations = self.decorations(&ty.meta);
        let versions = ty
            .derivation
            .iter()
            .map(|derivation| (derivation, self.open_decorations(&derivation.meta)))
            .collect();
        self.with_keyword(ty, decorations, versions)
    }

    fn with_keyword(
        &mut self,
        ty: &'a SimpleType,
        decorations: Decorations<'a>,
        versions: Vec<(&'a SimpleDerivation, Decorations<'a>)>,
    ) -> AstNode<'a> {
        let members = versions.into_iter().map(|(derivation, decorations)| {
            let kind = self.variety(derivation, &decorations, true);
            decorations.on(&derivation.meta, kind)
        });
        let block = Some(block(members.collect()));
        let head = statement(Keyword::SimpleType, &ty.meta)
            .qualified(self.methods(Keyword::Final, ty.final_));
        let head = ty.name.iter().fold(head, Statement::declaring);
        decorations.on(&ty.meta, Statement { block, ..head })
    }

    /// Just the derivation, if that has no decorations of its own. A name alone refers to a type,
    /// except in `simpleType { … } { facets }`, where it `is_base`.
    pub(super) fn anonymous_simple_type(
        &mut self,
        ty: &'a SimpleType,
        is_base: bool,
    ) -> AstNode<'a> {
        let [derivation] = &ty.derivation[..] else { return self.simple_type(ty) };
        let (mut decorations, inner) =
            (self.decorations(&ty.meta), self.unwritten_decorations(&derivation.meta, true));
        if !inner.is_movable() {
            return self.with_keyword(ty, decorations, vec![(derivation, inner)]);
        }
        decorations.take_over(inner);
        let kind = self.variety(derivation, &decorations, is_base);
        decorations.on(&ty.meta, kind)
    }

    /// If `may_be_bare`, a restriction with no facets needs no braces.
    fn variety(
        &mut self,
        derivation: &'a SimpleDerivation,
        decorations: &Decorations<'a>,
        may_be_bare: bool,
    ) -> AstKind<'a> {
        let (keyword, members, facets) = match &derivation.variety {
            Variety::Restriction { base: SimpleTypeUse { name: Some(name), inline }, facets } => {
                let nodes = self.facets(inline, facets);
                let facets = if may_be_bare {
                    decorations.block_if_needed(nodes)
                } else {
                    Some(block(nodes))
                };
                return Restriction { facets, ..type_name(name) }.into();
            }
            Variety::Restriction { base, facets } => (
                Keyword::SimpleType,
                self.anonymous_simple_types(&base.inline, true),
                Some(block(self.facets(&[], facets))),
            ),
            Variety::List { item } => (Keyword::List, self.simple_type_use(item), None),
            Variety::Union { named, inline } => {
                let named = named.iter().map(|name| plain(type_name(name)));
                (
                    Keyword::Union,
                    named.chain(self.anonymous_simple_types(inline, false)).collect(),
                    None,
                )
            }
        };
        if members.is_empty() {
            self.refuse(
                "src-simple-type",
                &derivation.meta,
                "this needs a type, by name or as a `simpleType` in it",
            );
        }
        Statement { block: Some(block(members)), facets, ..statement(keyword, &derivation.meta) }
            .into()
    }

    pub(super) fn simple_type_use(&mut self, ty: &'a SimpleTypeUse) -> Vec<AstNode<'a>> {
        let named = ty.name.iter().map(|name| plain(type_name(name)));
        named.chain(self.anonymous_simple_types(&ty.inline, false)).collect()
    }

    fn anonymous_simple_types(
        &mut self,
        types: &'a [SimpleType],
        are_bases: bool,
    ) -> Vec<AstNode<'a>> {
        types.iter().map(|ty| with_stack(|| self.anonymous_simple_type(ty, are_bases))).collect()
    }
}
