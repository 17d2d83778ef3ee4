//! Facets (section 2.4.2).

use super::Lowerer;
use super::meta::implied_meta;
use super::role::{Role, members};
use crate::compact::Keyword;
use crate::compact::ast::{self, AstKind, AstNode, Block, FacetValue, Range, Value, ValueKind};
use crate::compact::literal::unescape_pattern;
use crate::model::{Count, Facet, Meta, SimpleContent, Text};
use crate::names::FacetKind::{self, *};
use crate::names::Scope;

impl Lowerer<'_> {
    /// The facets in a block, and the `simpleType` that may stand among them.
    pub(super) fn facets(&mut self, owner: &mut Meta, block: Option<&Block<'_>>) -> SimpleContent {
        let nodes = block.map_or(&[][..], |block| &block.nodes);
        let mut content =
            SimpleContent { inline: Vec::new(), facets: Vec::with_capacity(nodes.len()) };
        for node in nodes {
            match &node.kind {
                AstKind::Facet(facet) => self.facet(node, facet, &owner.scope, &mut content.facets),
                AstKind::Statement(statement) if statement.keyword.keyword == Keyword::Assert => {
                    let (meta, xpath) = (self.meta(node, &owner.scope), self.xpath(statement));
                    let xpath_default_namespace = xpath.default_namespace;
                    content.facets.push(Facet {
                        meta,
                        kind: Assertion,
                        value: xpath.text,
                        fixed: false,
                        xpath_default_namespace,
                    });
                }
                _ => content.inline.push(self.anonymous_simple_type(node, &owner.scope)),
            }
        }
        self.at_most_one(members(block, &[Role::SimpleType]), "`simpleType`");
        self.close(owner, block);
        content
    }

    /// A range gives two facets, of which the first takes the decorations.
    fn facet(
        &mut self,
        node: &AstNode<'_>,
        facet: &ast::Facet<'_>,
        scope: &Scope,
        facets: &mut Vec<Facet>,
    ) {
        let stated = match &facet.value {
            FacetValue::Range(range) => bounds(range, facet.name.is_some()),
            FacetValue::Single(value) => {
                let named = facet.name.and_then(|name| FacetKind::from_name(name.keyword.text()));
                let unnamed = if value.kind == ValueKind::Pattern { Pattern } else { Enumeration };
                [Some((named.unwrap_or(unnamed), value)), None]
            }
        };
        for word in &facet.fixed {
            if !stated.iter().flatten().any(|(kind, _)| fixes(word.keyword, *kind)) {
                let help = "`fixed` suits all but patterns and enumerations; the others need a range with that bound";
                self.refuse(word.span, format!("this facet cannot be `{}`", word.keyword), help);
            }
        }
        let mut meta = Some(self.meta(node, scope));
        let scope = meta.as_ref().map_or(scope, |meta| &meta.scope).clone();
        for (kind, value) in stated.into_iter().flatten() {
            facets.push(Facet {
                meta: meta.take().unwrap_or_else(|| implied_meta(node.span, node.span, &scope)),
                kind,
                value: self.facet_value(kind, value),
                fixed: facet.fixed.iter().any(|word| fixes(word.keyword, kind)),
                xpath_default_namespace: None,
            });
        }
    }

    fn facet_value(&mut self, kind: FacetKind, value: &Value<'_>) -> Text {
        if kind == TotalDigits && Count::parse(&value.text) == Some(Count::ZERO) {
            self.refuse(
                value.span,
                "`totalDigits` must be at least 1",
                "to allow only zero, write the range `[0]`",
            );
        }
        match value.kind {
            ValueKind::String => {
                let known = self.faults.len();
                let text = self.string(value);
                if let Some(fault) = self.faults.get_mut(known).filter(|_| kind == Enumeration) {
                    fault.help.push("a string is one value; a pattern goes between slashes".into());
                }
                text
            }
            ValueKind::Pattern => {
                self.check_characters(&value.text, value.span);
                Text { value: unescape_pattern(&value.text), span: value.span }
            }
            _ => Text { value: value.text.to_string(), span: value.span },
        }
    }
}

fn bounds<'n, 'a>(
    range: &'n Range<'a>,
    of_length: bool,
) -> [Option<(FacetKind, &'n Value<'a>)>; 2] {
    let min = if range.min.exclusive { MinExclusive } else { MinInclusive };
    let max = if range.max.exclusive { MaxExclusive } else { MaxInclusive };
    let (min, max) = if of_length { (MinLength, MaxLength) } else { (min, max) };
    let upper = if range.comma { &range.max.value } else { &range.min.value };
    [range.min.value.as_ref().map(|value| (min, value)), upper.as_ref().map(|value| (max, value))]
}

fn fixes(word: Keyword, kind: FacetKind) -> bool {
    match word {
        Keyword::FixedMinimum => matches!(kind, MinLength | MinInclusive | MinExclusive),
        Keyword::FixedMaximum => matches!(kind, MaxLength | MaxInclusive | MaxExclusive),
        _ => !matches!(kind, Pattern | Enumeration),
    }
}
