//! What each member of a block is, and which may stand where.

use super::Lowerer;
use crate::compact::ast::{AstKind, AstNode, Block, Spacing};
use crate::compact::parse::member_keywords;
use crate::compact::{Keyword, misspelt, syntax_error};
use crate::diagnostic::{Fault, quoted};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// The name of a type alone.
    TypeName,
    /// A restriction with facets in braces, a list or a union.
    Derivation,
    /// `simpleType { … }`
    SimpleType,
    /// `complexType { … }`
    ComplexType,
    Model,
    Empty,
    Mixed,
    OpenContent,
    Element,
    /// An attribute, or a reference to an attribute group.
    Attribute,
    AnyAttribute,
    NoDefaultAttributes,
    Assert,
    Alternative,
    Constraint,
}

impl Role {
    /// The members that give a simple type.
    pub const SIMPLE: &[Role] = &[Role::TypeName, Role::Derivation, Role::SimpleType];
    /// The members that only a complex type has.
    pub const COMPLEX: &[Role] = &[
        Role::Model,
        Role::Empty,
        Role::Mixed,
        Role::OpenContent,
        Role::Element,
        Role::Attribute,
        Role::AnyAttribute,
        Role::NoDefaultAttributes,
        Role::Assert,
    ];

    pub fn of(node: &AstNode<'_>) -> Role {
        let statement = match &node.kind {
            AstKind::Statement(statement) => statement,
            AstKind::Restriction(restriction) if restriction.facets.is_none() => {
                return Role::TypeName;
            }
            AstKind::Restriction(_) | AstKind::Facet(_) => return Role::Derivation,
            AstKind::Particle(_) => return Role::Model,
        };
        match statement.keyword.keyword {
            Keyword::SimpleType if statement.facets.is_none() => Role::SimpleType,
            Keyword::SimpleType | Keyword::List | Keyword::Union => Role::Derivation,
            Keyword::ComplexType => Role::ComplexType,
            Keyword::Empty => Role::Empty,
            Keyword::Mixed => Role::Mixed,
            Keyword::OpenContent => Role::OpenContent,
            Keyword::Element => Role::Element,
            Keyword::Attribute | Keyword::AttributeGroup => Role::Attribute,
            Keyword::AnyAttribute => Role::AnyAttribute,
            Keyword::DefaultAttributes => Role::NoDefaultAttributes,
            Keyword::Assert => Role::Assert,
            Keyword::Alternative => Role::Alternative,
            _ => Role::Constraint,
        }
    }

    /// Where a member belongs.
    fn home(self) -> &'static str {
        match self {
            Role::Assert => {
                "an assertion on a simple type is a facet: `xs:int { assert \"$value ne 0\" }`"
            }
            Role::Element | Role::Model => "it belongs in an element, a complex type or a group",
            Role::Attribute | Role::AnyAttribute => {
                "it belongs in an element, a complex type or an attribute group"
            }
            _ if Role::COMPLEX.contains(&self) => "it belongs in an element or a complex type",
            _ => "it belongs in the braces of an element",
        }
    }
}

/// The members that have one of `roles`.
pub(super) fn members<'n, 'a>(
    block: Option<&'n Block<'a>>,
    roles: &'n [Role],
) -> impl Iterator<Item = &'n AstNode<'a>> + Clone {
    let nodes = block.map_or(&[][..], |block| &block.nodes);
    nodes.iter().filter(|node| roles.contains(&Role::of(node)))
}

/// What a message calls a member.
pub(super) fn describe(node: &AstNode<'_>) -> String {
    match &node.kind {
        AstKind::Statement(statement) => format!("`{}`", statement.keyword.keyword),
        AstKind::Restriction(restriction) => {
            format!("the type {}", quoted(&restriction.base.text))
        }
        AstKind::Particle(_) => "a content model".to_owned(),
        AstKind::Facet(_) => "a facet".to_owned(),
    }
}

impl Lowerer<'_> {
    /// Refuses the members of `block` that are in none of `allowed`.
    pub(super) fn allow(&mut self, block: Option<&Block<'_>>, allowed: &[&[Role]], owner: &str) {
        let Some(block) = block else { return };
        let is_allowed =
            |node: &&AstNode<'_>| allowed.iter().any(|roles| roles.contains(&Role::of(node)));
        let mut strays = block.nodes.iter().filter(|node| !is_allowed(node)).peekable();
        if strays.peek().is_some() && self.report_stray_words(block) {
            return;
        }
        for node in strays {
            self.refuse(
                node.head(),
                format!("{} cannot stand in {owner}", describe(node)),
                Role::of(node).home(),
            );
        }
    }

    /// Refuses `second`, which the same block cannot have beside `first`.
    pub(super) fn conflict(
        &mut self,
        block: Option<&Block<'_>>,
        first: &AstNode<'_>,
        second: &AstNode<'_>,
        help: &str,
    ) {
        if !block.is_some_and(|block| self.report_stray_words(block)) {
            let message = format!("{} cannot stand beside {}", describe(second), describe(first));
            self.faults.push(
                syntax_error(second.head(), message)
                    .with_related(first.head(), "in the same block")
                    .with_help(help),
            );
        }
    }

    /// Any stray word in a block reads as the name of a type. This tells what was probably meant,
    /// if it can.
    fn report_stray_words(&mut self, block: &Block<'_>) -> bool {
        let count = self.faults.len();
        for (index, node) in block.nodes.iter().enumerate() {
            self.faults.extend(self.mistake(node, block.nodes[..index].last()));
        }
        self.faults.len() > count
    }

    fn mistake(&self, node: &AstNode<'_>, before: Option<&AstNode<'_>>) -> Option<Fault> {
        let AstKind::Restriction(restriction) = &node.kind else { return None };
        if matches!(&*restriction.base.text, "sequence" | "choice" | "all") {
            let message = format!("`{}` is not a keyword", restriction.base.text);
            let help =
                "a sequence is written `(a, b)`, a choice `(a | b)`, and any order `(a & b)`";
            return Some(syntax_error(restriction.base.span, message).with_help(help));
        }
        misspelt(&restriction.base.text, restriction.base.span, member_keywords()).or_else(|| {
            let declaration = before?
                .statement()
                .filter(|it| it.block.is_none() && node.spacing == Spacing::Spaces)?;
            let braced = format!("{{ {} }}", &self.source.text[node.span.range()]);
            let fault = syntax_error(node.span, "a type goes in braces after the name");
            matches!(declaration.keyword.keyword, Keyword::Element | Keyword::Attribute)
                .then(|| fault.with_fix(format!("write {}", quoted(&braced)), node.span, braced))
        })
    }
}
