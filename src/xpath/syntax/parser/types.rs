//! Sequence types and kind tests. Only built-in components are in scope (`xpath-valid`).

use super::primaries::unquoted;
use super::{Result, Wanted, XPathParser, local_range};
use crate::diagnostic::quoted;
use crate::names::{is_ncname, is_space, ns};
use crate::xpath::syntax::lexer::TokenKind;
use crate::xpath::tree::NodeKind;
use crate::xpath::types::{ItemType, NameTest, NodeTest, Occurrence, SequenceType, Type};

const KIND_TESTS: [&str; 9] = [
    "node",
    "text",
    "element",
    "attribute",
    "comment",
    "processing-instruction",
    "document-node",
    "schema-element",
    "schema-attribute",
];

const XSI_ATTRIBUTES: [&str; 4] = ["type", "nil", "schemaLocation", "noNamespaceSchemaLocation"];

impl XPathParser<'_> {
    /// The target of a cast, and whether a `?` follows it.
    pub(super) fn single_type(&mut self) -> Result<(Type, bool)> {
        let (token, ty) = (self.peek(), self.atomic_type()?);
        if !ty.is_concrete() {
            return Err(self.fault(
                "XPST0080",
                token.range(),
                format!("nothing can be cast to `{ty}`"),
            ));
        }
        Ok((ty, self.eat("?")))
    }

    pub(super) fn sequence_type(&mut self) -> Result<SequenceType> {
        let item = match self.peek().text {
            keyword @ ("item" | "empty-sequence") if self.sees(&[keyword, "(", ")"]) => {
                self.at += 3;
                if keyword == "empty-sequence" {
                    return Ok(SequenceType { item: ItemType::Any, occurrence: Occurrence::Zero });
                }
                ItemType::Any
            }
            _ if self.sees_kind_test() => ItemType::Node(self.kind_test()?),
            _ => ItemType::Atomic(self.atomic_type()?),
        };
        let signs =
            [("?", Occurrence::Optional), ("*", Occurrence::Any), ("+", Occurrence::OneOrMore)];
        let sign = signs.into_iter().find(|(sign, _)| self.eat(sign));
        Ok(SequenceType { item, occurrence: sign.map_or(Occurrence::One, |sign| sign.1) })
    }

    fn atomic_type(&mut self) -> Result<Type> {
        let (token, ty) = (self.peek(), self.type_name("XPST0051")?);
        if !ty.is_atomic() {
            return Err(self.fault(
                "XPST0051",
                token.range(),
                format!("`{ty}` is not an atomic type"),
            ));
        }
        Ok(ty)
    }

    fn type_name(&mut self, code: &str) -> Result<Type> {
        let token = self.name("the name of a type")?;
        let (namespace, local) = self.resolve(token, self.context.default_namespace)?;
        let message = || format!("{} is not a built-in type", quoted(token.text));
        let fault = || self.fault(code, token.range(), message());
        Err(match (Type::all().find(|ty| ty.name() == local), namespace) {
            (Some(ty), ns::XS) => return Ok(ty),
            (Some(_), _) => self.suggest(fault(), token.range(), &self.with_xs_prefix(local)),
            (None, ns::XS) => {
                self.suggest_closest(fault(), local_range(token), Type::all().map(Type::name))
            }
            (None, _) => fault().with_help("XPath in a schema can't name the schema's own types"),
        })
    }

    pub(super) fn with_xs_prefix(&self, local: &str) -> String {
        let prefix = self.context.scope.prefix_for(ns::XS).filter(|prefix| !prefix.is_empty());
        format!("{}:{local}", prefix.unwrap_or("xs"))
    }

    pub(super) fn sees_kind_test(&self) -> bool {
        KIND_TESTS.contains(&self.peek().text) && self.ahead(1).text == "("
    }

    pub(super) fn kind_test(&mut self) -> Result<NodeTest> {
        let keyword = self.next().text;
        self.expect("(")?;
        let test = match keyword {
            "node" => NodeTest::Any,
            "text" => NodeTest::Kind(NodeKind::Text, NameTest::default()),
            "element" => self.named_test(NodeKind::Element)?,
            "attribute" => self.named_test(NodeKind::Attribute)?,
            "schema-element" => self.declared_test(NodeKind::Element)?,
            "schema-attribute" => self.declared_test(NodeKind::Attribute)?,
            "processing-instruction" => self.instruction_test()?,
            "document-node" if matches!(self.peek().text, "element" | "schema-element") => {
                self.kind_test().map(|_| NodeTest::Nothing)?
            }
            _ => NodeTest::Nothing,
        };
        self.expect(")")?;
        Ok(test)
    }

    fn named_test(&mut self, kind: NodeKind) -> Result<NodeTest> {
        let name = if self.sees(&[")"]) { NameTest::default() } else { self.name_or_star(kind)? };
        if !self.eat(",") {
            return Ok(NodeTest::Kind(kind, name));
        }
        let ty = self.type_name("XPST0008")?;
        Ok(NodeTest::Annotated {
            kind,
            name,
            ty,
            nillable: kind == NodeKind::Element && self.eat("?"),
        })
    }

    fn declared_test(&mut self, kind: NodeKind) -> Result<NodeTest> {
        let (token, name) = (self.peek(), self.name_or_star(kind)?);
        let is_built_in = kind == NodeKind::Attribute
            && name.namespace.as_deref() == Some(ns::XSI)
            && name.local.as_deref().is_some_and(|local| XSI_ATTRIBUTES.contains(&local));
        if is_built_in {
            return Ok(NodeTest::Kind(kind, name));
        }
        let message = "XPath in a schema can't refer to the schema's own declarations";
        Err(self.fault("XPST0008", token.range(), message).with_help("select it by its name"))
    }

    fn instruction_test(&mut self) -> Result<NodeTest> {
        let token = self.peek();
        let target = match token.kind {
            TokenKind::String => unquoted(token.text),
            TokenKind::Name => token.text.to_owned(),
            _ => return Ok(NodeTest::Nothing),
        };
        if !is_ncname(target.trim_matches(is_space)) {
            return Err(self.unexpected(Wanted::Described("a name without a colon")));
        }
        self.next();
        Ok(NodeTest::Nothing)
    }
}
