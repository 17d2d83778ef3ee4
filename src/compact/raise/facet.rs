//! Facets. A lower and an upper bound make one range if neither has decorations.

use super::decorations::Decorations;
use super::syntax::{bare, statement, string, string_at, xpath};
use super::{Raiser, spacing};
use crate::compact::ast::{
    self, AstKind, AstNode, Bound, FacetValue, Range, Value, ValueKind, Word,
};
use crate::compact::literal::{escape_pattern, is_number};
use crate::compact::{Keyword, PrintOptions};
use crate::limits::with_stack;
use crate::model::{Count, Facet, SimpleType};
use crate::names::FacetKind::{self, *};
use crate::names::is_space;

impl<'a> Raiser<'a> {
    /// The members of the braces after a base type.
    pub(super) fn facets(
        &mut self,
        inline: &'a [SimpleType],
        facets: &'a [Facet],
    ) -> Vec<AstNode<'a>> {
        let mut nodes: Vec<_> =
            inline.iter().map(|ty| with_stack(|| self.simple_type(ty))).collect();
        nodes.reserve(facets.len());
        let mut decorated: Vec<_> =
            facets.iter().map(|facet| Some((facet, self.decorations(&facet.meta)))).collect();
        for index in 0..facets.len() {
            let Some((facet, decorations)) = decorated[index].take() else { continue };
            let is_partner = |(other, its): &mut (&Facet, Decorations<'_>)| {
                its.is_empty() && decorations.own.is_empty() && are_two_ends(facet.kind, other.kind)
            };
            let partner = decorated
                .get_mut(index + 1)
                .and_then(|next| next.take_if(is_partner))
                .map(|it| it.0);
            let continued = facet.kind == Enumeration
                && facets.get(index + 1).is_some_and(|it| it.kind == Enumeration);
            let mut node =
                decorations.on(&facet.meta, node_kind(facet, partner, continued, self.options));
            node.span = node.span.to(partner.unwrap_or(facet).meta.span);
            nodes.push(node);
        }
        spacing::items(&mut nodes);
        nodes
    }
}

fn is_lower(kind: FacetKind) -> bool {
    matches!(kind, MinLength | MinInclusive | MinExclusive)
}

fn are_two_ends(a: FacetKind, b: FacetKind) -> bool {
    let (lower, upper) = if is_lower(a) { (a, b) } else { (b, a) };
    matches!(
        (lower, upper),
        (MinLength, MaxLength) | (MinInclusive | MinExclusive, MaxInclusive | MaxExclusive)
    )
}

fn node_kind<'a>(
    facet: &'a Facet,
    partner: Option<&'a Facet>,
    continued: bool,
    options: PrintOptions,
) -> AstKind<'a> {
    let word = |keyword| Word { keyword, span: facet.meta.head };
    let own_name = || Keyword::from_text(facet.kind.name());
    let mut fixed = facet.fixed.then_some(Keyword::Fixed);
    let (name, value) = match facet.kind {
        Assertion => {
            let assert = statement(Keyword::Assert, &facet.meta);
            return assert
                .with_xpath(
                    Some(xpath(&facet.value, options)),
                    facet.xpath_default_namespace.as_ref(),
                )
                .into();
        }
        Enumeration => (None, FacetValue::Single(string(&facet.value))),
        // `//` looks like the start of a remark.
        Pattern => {
            match escape_pattern(&facet.value.value).filter(|it| options.strict || !it.is_empty()) {
                Some(text) => (
                    None,
                    FacetValue::Single(Value {
                        kind: ValueKind::Pattern,
                        text,
                        span: facet.value.span,
                    }),
                ),
                None => (own_name(), FacetValue::Single(string(&facet.value))),
            }
        }
        Length | TotalDigits | FractionDigits | WhiteSpace | ExplicitTimezone => {
            (own_name(), FacetValue::Single(value(facet)))
        }
        MinLength | MaxLength | MinInclusive | MinExclusive | MaxInclusive | MaxExclusive => {
            let (lower, upper) =
                if is_lower(facet.kind) { (Some(facet), partner) } else { (partner, Some(facet)) };
            if partner.is_some_and(|partner| partner.fixed != facet.fixed) {
                fixed = Some(if lower.is_some_and(|it| it.fixed) {
                    Keyword::FixedMinimum
                } else {
                    Keyword::FixedMaximum
                });
            }
            let range =
                Range { span: facet.meta.span, min: bound(lower), comma: true, max: bound(upper) };
            (
                matches!(facet.kind, MinLength | MaxLength).then_some(Keyword::Length),
                FacetValue::Range(Box::new(range)),
            )
        }
    };
    ast::Facet {
        fixed: fixed.into_iter().map(word).collect(),
        name: name.map(word),
        value,
        continued,
    }
    .into()
}

fn bound(facet: Option<&Facet>) -> Bound<'_> {
    Bound {
        exclusive: facet.is_some_and(|it| matches!(it.kind, MinExclusive | MaxExclusive)),
        value: facet.map(value),
    }
}

/// The value of a facet to which the white space around it means nothing.
fn value(facet: &Facet) -> Value<'_> {
    let (text, span) = (facet.value.value.trim_matches(is_space), facet.value.span);
    match facet.kind {
        MinInclusive | MinExclusive | MaxInclusive | MaxExclusive if !is_number(text) => {
            string_at(text, span)
        }
        Length | MinLength | MaxLength | TotalDigits | FractionDigits => Count::parse(text)
            .map_or_else(|| bare(text, span), |count| bare(count.to_string(), span)),
        _ => bare(text, span),
    }
}
