//! The mistakes that people typically make, each with the way to mend it.

mod facets;
mod keywords;
mod models;
mod punctuation;

pub(in crate::compact) use self::keywords::member_keywords;
pub(super) use self::models::NO_BRACKETS;
use super::Rule;
use super::explain::{Context, Site};
use super::extent::{Placed, enclosing, item_keywords};
use crate::compact::{Keyword, Token};
use crate::diagnostic::Fault;
use crate::names::split_qname;

const VALUE_NOTATION: &str =
    "a default value is written `<= \"value\"` and a fixed one `= \"value\"`";

impl<'a> Site<'_, 'a> {
    /// The first slip that fits, so the narrower ones come first.
    pub(super) fn slip(&self, found: Placed<'a>) -> Option<Fault> {
        let slips = [
            Site::foreign_comment,
            Site::unquoted_assertion,
            Site::misspelt_statement,
            Site::xsd_facet,
            Site::overrun_facet,
            Site::declaration_in_model,
            Site::xsd_attribute,
            Site::keyword_as_name,
            Site::misplaced_statement,
            Site::foreign_keyword,
            Site::misspelt_keyword,
            Site::invented_facet,
            Site::word_before_block,
            Site::type_without_braces,
            Site::model_without_brackets,
            Site::wrong_quoting,
            Site::wrong_occurrence,
            Site::wrong_separator,
            Site::wrong_notation,
        ];
        slips.into_iter().find_map(|slip| slip(self, &found))
    }

    /// The keyword of the statement whose braces are `outward` levels around the error, from 1.
    fn owner(&self, outward: usize) -> Option<Keyword> {
        let opener =
            (0..outward).try_fold(self.before.len(), |end, _| enclosing(&self.before[..end]))?;
        self.before[..opener].iter().rev().take(2).find_map(|token| token.keyword())
    }
}

fn is_name(token: &Token<'_>) -> bool {
    split_qname(token.text).is_some() && !Keyword::reserves(token.text)
}

/// Whether `word` starts a component, so that a name follows it.
fn declares(word: &str) -> bool {
    Keyword::from_text(word).is_some_and(Keyword::is_component)
}
