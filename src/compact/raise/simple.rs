//! Simple types.

use super::Raiser;
use super::syntax::{block, plain, statement, type_name};
use super::trim::Trim;
use crate::compact::Keyword;
use crate::compact::ast::{Node, NodeKind, Restriction, Statement};
use crate::limits::with_stack;
use crate::model::{SimpleDerivation, SimpleType, SimpleTypeUse, Variety};

impl<'a> Raiser<'a> {
    /// With its keyword, so that the type and its derivation each have a place for decorations.
    pub(super) fn simple_type(&mut self, ty: &'a SimpleType) -> Node<'a> {
        let trim = self.trim(&ty.meta);
        let versions = ty
            .derivation
            .iter()
            .map(|derivation| (derivation, self.open_trim(&derivation.meta)))
            .collect();
        self.with_keyword(ty, trim, versions)
    }

    fn with_keyword(
        &mut self,
        ty: &'a SimpleType,
        trim: Trim<'a>,
        versions: Vec<(&'a SimpleDerivation, Trim<'a>)>,
    ) -> Node<'a> {
        let members = versions.into_iter().map(|(derivation, trim)| {
            let kind = self.variety(derivation, &trim, true);
            trim.on(&derivation.meta, kind)
        });
        let block = Some(block(members.collect()));
        let head = statement(Keyword::SimpleType, &ty.meta)
            .qualified(self.methods(Keyword::Final, ty.final_));
        let head = ty.name.iter().fold(head, Statement::declaring);
        trim.on(&ty.meta, Statement { block, ..head })
    }

    /// Just the derivation, if that has no decorations of its own. A name alone refers to a type,
    /// except in `simpleType { … } { facets }`, where it `is_base`.
    pub(super) fn anonymous_simple_type(&mut self, ty: &'a SimpleType, is_base: bool) -> Node<'a> {
        let [derivation] = &ty.derivation[..] else { return self.simple_type(ty) };
        let (mut trim, inner) = (self.trim(&ty.meta), self.hidden_trim(&derivation.meta, true));
        if !inner.is_movable() {
            return self.with_keyword(ty, trim, vec![(derivation, inner)]);
        }
        trim.take_over(inner);
        let kind = self.variety(derivation, &trim, is_base);
        trim.on(&ty.meta, kind)
    }

    /// If `may_be_bare`, a restriction with no facets needs no braces.
    fn variety(
        &mut self,
        derivation: &'a SimpleDerivation,
        trim: &Trim<'a>,
        may_be_bare: bool,
    ) -> NodeKind<'a> {
        let (keyword, members, facets) = match &derivation.variety {
            Variety::Restriction { base: SimpleTypeUse { name: Some(name), inline }, facets } => {
                let nodes = self.facets(inline, facets);
                let facets =
                    if may_be_bare { trim.block_if_needed(nodes) } else { Some(block(nodes)) };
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

    pub(super) fn simple_type_use(&mut self, ty: &'a SimpleTypeUse) -> Vec<Node<'a>> {
        let named = ty.name.iter().map(|name| plain(type_name(name)));
        named.chain(self.anonymous_simple_types(&ty.inline, false)).collect()
    }

    fn anonymous_simple_types(
        &mut self,
        types: &'a [SimpleType],
        are_bases: bool,
    ) -> Vec<Node<'a>> {
        types.iter().map(|ty| with_stack(|| self.anonymous_simple_type(ty, are_bases))).collect()
    }
}
