//! Going on after an error. Inside an item, the member at fault is blanked out and the item is
//! parsed again, which finds its next error and in the end gives the rest of its AST.

use super::broken_item::{BrokenItem, CodeToken, closer_of, code_tokens};
use super::build::AstBuilder;
use super::explain::{ErrorSite, Explanation};
use super::lines::indentation;

use super::{GrammarError, Rule, parse_item};
use crate::compact::ast::{AstKind, AstNode, Statement, Value, ValueKind, Word};
use crate::compact::{Keyword, Token, TokenKind, syntax_error};
use crate::diagnostic::{Fault, closest};
use crate::names::is_ncname;

/// How often one item is parsed again, which keeps the time linear.
const MAX_RETRIES: usize = 64;

impl<'a> AstBuilder<'a, '_> {
    /// Reports the errors of the item at `offset`, keeps what it can, and moves past it.
    pub(super) fn recover(&mut self, failure: GrammarError, nodes: &mut Vec<AstNode<'a>>) {
        let text = &self.source.text;
        let first = code_tokens(text, self.offset).next();
        let reference =
            nodes.last().map(|node| node.span.start as usize).or(first.map(|it| it.start));
        let margin = indentation(text, reference.unwrap_or(0));
        let mut item = BrokenItem::find(text, self.offset, failure.at, margin);

        // What no item starts with is most likely meant as a part of the item before.
        let is_stray = first.is_some_and(|it| {
            it.start == failure.at && (!it.starts_line || it.opens() || it.closes())
        });
        let continued = nodes.last_mut().filter(|_| is_stray).map(|node| {
            node.broken = true;
            node.span.start as usize
        });
        let Explanation { fault, covers_block } = match (item.unclosed, continued) {
            (Some((opener, last)), _) => {
                Explanation { fault: self.never_closed(opener, last), covers_block: false }
            }
            (None, Some(start)) => {
                let tokens: Vec<_> =
                    code_tokens(text, start).take_while(|it| it.start < failure.at).collect();
                ErrorSite::new(self.source, &tokens, &failure).explain()
            }
            (None, None) => ErrorSite::new(self.source, &item.tokens, &failure).explain(),
        };
        self.faults.push(fault);

        let count = nodes.len();
        if !(item.closed && !covers_block && self.retry(&mut item, failure, nodes)) {
            nodes.extend(self.stub(&item.tokens));
        }
        nodes[count..].iter_mut().for_each(|node| node.broken = true);
        self.position = item.tokens.last().map_or(item.end, |last| last.end()).max(self.position);
    }

    fn never_closed(&self, opener: Token<'_>, last: Token<'_>) -> Fault {
        let closer = closer_of(&opener);
        let place = self.source.span(last.end()..last.end());
        syntax_error(
            self.source.span(opener.start..opener.end()),
            format!("this `{}` is never closed", opener.text),
        )
        .with_related(place, format!("expected `{closer}` about here"))
        .with_fix(
            format!("add the `{closer}`"),
            place,
            if closer == "}" { " }" } else { closer },
        )
    }

    /// Whether the item could be parsed once the members at fault were left out.
    fn retry(
        &mut self,
        item: &mut BrokenItem<'a>,
        mut failure: GrammarError,
        nodes: &mut Vec<AstNode<'a>>,
    ) -> bool {
        let offset = self.offset;
        let mut text = self.source.text[offset..item.end].to_owned();
        let index_of = |item: &BrokenItem<'_>, at| item.tokens.partition_point(|it| it.end() <= at);
        let mut index = index_of(item, failure.at);
        for _ in 0..MAX_RETRIES {
            let closers = [Rule::close_brace, Rule::close_paren];
            let unfinished = !failure.expected.iter().any(|rule| closers.contains(rule));
            let Some((hole, opener)) = item.member(index, unfinished) else { return false };
            let after = item.tokens[hole.end].start;
            let blanked = item.tokens[hole.start].start - offset..after - offset;
            text.replace_range(blanked.clone(), &" ".repeat(blanked.len()));
            let starts_line = item.tokens[hole.start].starts_line;
            item.tokens[hole.end].starts_line |= starts_line;
            item.tokens.drain(hole);
            match parse_item(&text, offset) {
                Ok(pairs) => {
                    self.nodes(pairs, nodes);
                    return true;
                }
                // The gap itself is at fault, so more must go.
                Err(next) if next.at <= after && !starts_particle(item, &next) => {
                    (index, failure.expected) = (opener, closers.to_vec())
                }
                Err(next) => {
                    let explanation = ErrorSite::new(self.source, &item.tokens, &next).explain();
                    self.faults.push(explanation.fault);
                    if explanation.covers_block {
                        return false;
                    }
                    (index, failure) = (index_of(item, next.at), next);
                }
            }
        }
        false
    }

    /// The keyword and name of a component, so that references to it still resolve.
    fn stub(&self, tokens: &[CodeToken<'a>]) -> Option<AstNode<'a>> {
        let span = |token: &Token<'_>| self.source.span(token.start..token.end());
        let components = || Keyword::ALL.iter().filter(|it| it.is_component()).map(|it| it.text());
        let head = &tokens[..tokens.iter().position(|it| it.text == "{").unwrap_or(tokens.len())];
        let (keyword, name) = head.windows(2).find_map(|pair| {
            let keyword = pair[0]
                .keyword()
                .or_else(|| Keyword::from_text(closest(pair[0].text, components())?));
            let keyword = keyword.filter(|keyword| keyword.is_component())?;
            Some((Word { keyword, span: span(&pair[0]) }, pair[1]))
        })?;
        let text = Some(name.text.trim_start_matches('\\')).filter(|text| is_ncname(text))?;
        let name = Value {
            kind: ValueKind::Name,
            text: text.into(),
            span: self.source.span(name.end() - text.len()..name.end()),
        };
        let statement = Statement { name: Some(name), ..Statement::new(keyword) };
        let whole = keyword.span.to(span(tokens.last()?));
        Some(AstNode::new(whole, Vec::new(), AstKind::Statement(Box::new(statement))))
    }
}

/// Whether the grammar failed at a word after a compositor, which owes nothing to what came before.
fn starts_particle(item: &BrokenItem<'_>, failure: &GrammarError) -> bool {
    let found = item.tokens.binary_search_by_key(&failure.at, |token| token.start);
    failure.expected.contains(&Rule::particle)
        && found.is_ok_and(|index| item.tokens[index].kind == TokenKind::Word)
}
