//! The mistakes that people typically make, each with the way to mend it.

mod facets;
mod keywords;
mod models;
mod punctuation;

pub(in crate::compact) use self::keywords::member_keywords;

use super::Rule;
use super::broken_item::{CodeToken, enclosing, item_keywords};
use super::explain::{ErrorSite, Expecting};
use crate::compact::{Keyword, Token};
use crate::diagnostic::Fault;
use crate::names::split_qname;

const VALUE_NOTATION: &str =
    "a default value is written `<= \"value\"` and a fixed one `= \"value\"`";

impl<'a> ErrorSite<'_, 'a> {
    /// The first mistake that fits, so the narrower ones come first.
    pub(super) fn mistake(&self, found: CodeToken<'a>) -> Option<Fault> {
        let mistakes = [
            ErrorSite::foreign_comment,
            ErrorSite::unquoted_assertion,
            ErrorSite::misspelt_statement,
            ErrorSite::xsd_facet,
            ErrorSite::overrun_facet,
            ErrorSite::declaration_in_model,
            ErrorSite::xsd_attribute,
            ErrorSite::keyword_as_name,
            ErrorSite::misplaced_statement,
            ErrorSite::foreign_keyword,
            ErrorSite::misspelt_keyword,
            ErrorSite::invented_facet,
            ErrorSite::word_before_block,
            ErrorSite::type_without_braces,
            ErrorSite::attribute_without_keyword,
            ErrorSite::model_without_brackets,
            ErrorSite::wrong_quoting,
            ErrorSite::wrong_occurrence,
            ErrorSite::wrong_separator,
            ErrorSite::wrong_notation,
        ];
        mistakes.into_iter().find_map(|mistake| mistake(self, &found))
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
