//! Finds what an AST uses beyond the grammar of the 2003 report.

use super::Keyword;
use super::ast::*;
use crate::diagnostic::{Fault, Remedy, Span};
use crate::limits::with_stack;

/// An error for each extension in `file`.
pub(super) fn refusals(file: &Block<'_>) -> Vec<Fault> {
    let mut found = Extensions::default();
    found.block(file);
    found.0.sort();
    found.0.dedup_by_key(|(span, _)| *span);
    let refusal = |(span, what)| {
        Fault::error("strict", span, format!("XSCS 1.0 has no {what}"))
            .with_remedy(Remedy::NotStrict)
    };
    found.0.into_iter().map(refusal).collect()
}

#[derive(Default)]
struct Extensions(Vec<(Span, String)>);

impl Extensions {
    fn add(&mut self, span: Span, what: &str) {
        self.0.push((span, what.to_owned()));
    }

    fn block(&mut self, block: &Block<'_>) {
        for node in &block.nodes {
            self.node(node);
            with_stack(|| node.blocks().for_each(|inner| self.block(inner)));
        }
        self.decorations(&block.end);
    }

    fn node(&mut self, node: &AstNode<'_>) {
        self.decorations(&node.lead);
        match &node.kind {
            AstKind::Statement(statement) => self.statement(statement),
            AstKind::Restriction(_) => {}
            AstKind::Particle(particle) => match &particle.term {
                Term::Braced(statement) => self.statement(statement),
                Term::InPlace(any) if any.keyword.keyword == Keyword::Any => {
                    self.add(any.keyword.span, "wildcard without braces");
                }
                Term::InPlace(element) if !element.is_name_and_type() => {
                    let what = "short declaration with more than the name of a type";
                    self.add(element.keyword.span, what);
                }
                _ => {}
            },
            AstKind::Facet(facet) => {
                self.words(&facet.name);
                match &facet.value {
                    FacetValue::Single(value) => self.value(value),
                    FacetValue::Range(range) => {
                        let bounds = [&range.min.value, &range.max.value].into_iter().flatten();
                        bounds
                            .filter(|it| it.kind == ValueKind::String)
                            .for_each(|it| self.add(it.span, "bound in quotes"));
                    }
                }
            }
        }
    }

    fn statement(&mut self, statement: &Statement<'_>) {
        let Statement { qualifiers, keyword, arguments, clauses, value, .. } = statement;
        self.words(qualifiers.iter().chain([keyword]).chain(clauses.iter().map(|it| &it.word)));
        let values = arguments.iter().chain(clauses.iter().flat_map(|it| &it.values));
        values.chain(value.iter().map(|it| &it.string)).for_each(|value| self.value(value));

        let has = |keyword| statement.clause(keyword).is_some();
        let heads = clauses.iter().filter(|it| it.word.keyword == Keyword::Substitutes);
        let what = match keyword.keyword {
            Keyword::Import if arguments.is_empty() || clauses.is_empty() => {
                "import without both a location and a namespace"
            }
            Keyword::Notation if clauses.len() < 2 => "notation with one identifier",
            Keyword::Mixed => "`mixed` without a content model",
            Keyword::ComplexType if statement.name.is_none() => "anonymous `complexType`",
            Keyword::SimpleType if statement.name.is_none() && statement.facets.is_none() => {
                "anonymous `simpleType` without facets after it"
            }
            Keyword::AttributeGroup
                if statement.block.is_some() && statement.members().is_empty() =>
            {
                "attribute group with empty braces"
            }
            Keyword::Key | Keyword::Keyref | Keyword::Unique if !has(Keyword::Field) => {
                "identity constraint without `field … in …`"
            }
            _ if has(Keyword::TargetNamespace) => "target namespace on a local declaration",
            _ if heads.flat_map(|it| &it.values).count() > 1 => {
                "element with several substitution heads"
            }
            _ => return,
        };
        self.add(keyword.span, what);
    }

    fn words<'w>(&mut self, words: impl IntoIterator<Item = &'w Word>) {
        if let Some(word) = words.into_iter().find(|word| !word.keyword.is_reserved()) {
            self.add(word.span, &format!("`{}`", word.keyword));
        }
    }

    fn value(&mut self, value: &Value<'_>) {
        match value.kind {
            ValueKind::String if value.text.replace("\\\\", "").contains("\\u{") => {
                self.add(value.span, "escape `\\u{…}`")
            }
            ValueKind::Fence => self.add(value.span, "XPath in backticks"),
            ValueKind::Bare if matches!(&*value.text, "##any" | "final-none" | "block-none") => {
                self.add(value.span, &format!("`{}`", value.text))
            }
            _ => {}
        }
    }

    fn decorations(&mut self, decorations: &[Decoration<'_>]) {
        for decoration in decorations {
            let what = match &decoration.kind {
                DecorationKind::Comment(_) => continue,
                DecorationKind::Remark(_) => "remarks".to_owned(),
                DecorationKind::Note(_) => "`@doc` or `@appinfo`".to_owned(),
                DecorationKind::Attribute(attribute) => {
                    format!("way to say `{}` here", attribute.name.text)
                }
                DecorationKind::Part(part, _) => format!("`@{}`", part.name()),
                DecorationKind::Instruction(..) => "processing instructions".to_owned(),
                DecorationKind::Markup(_) => "literal XML".to_owned(),
            };
            self.add(decoration.span, &what);
        }
    }
}
