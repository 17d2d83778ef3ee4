//! What can come next, told from the tokens before it. The text need not parse.

use std::ops::Range;

use crate::compact::{self, Keyword, Token, TokenKind};
use crate::model::SymbolSpace;

/// What is inside a pair of brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    /// The file itself, or the block of a `redefine` or `override`.
    Top,
    /// The block of the statement that has this keyword.
    Block(Keyword),
    /// A content model.
    Model,
    /// An `element` or `any` in braces, in a model.
    Inline,
    Facets,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Wanted {
    Nothing,
    /// The name of a file.
    Location,
    Components(SymbolSpace),
    Words(&'static [&'static str]),
    /// The start of an item.
    Item(Place),
}

#[derive(Debug)]
pub(super) struct Context<'t> {
    pub wanted: Wanted,
    /// What has been typed of it.
    pub typed: Range<usize>,
    /// In a model, the elements that its block declares.
    pub locals: Vec<&'t str>,
}

struct Frame {
    place: Place,
    /// Just after its opening bracket.
    start: usize,
    /// The keyword of the statement that is being read in it.
    statement: Option<Keyword>,
}

struct Scanner<'t> {
    text: &'t str,
    /// Never empty.
    frames: Vec<Frame>,
    /// The last two tokens, the latest first.
    recent: [Option<Token<'t>>; 2],
}

pub(super) fn at(text: &str, offset: usize) -> Context<'_> {
    let top = Frame { place: Place::Top, start: 0, statement: None };
    let mut scanner = Scanner { text, frames: vec![top], recent: [None; 2] };
    let mut start = offset;
    for token in compact::tokens(&text[..offset], 0) {
        let is_unfinished = token.unclosed
            || matches!(token.kind, TokenKind::Word | TokenKind::HashWord | TokenKind::Remark);
        if token.end() < offset || !is_unfinished {
            scanner.take(token);
        } else if matches!(token.kind, TokenKind::Word | TokenKind::HashWord) || token.text == "##"
        {
            start = token.start;
        } else {
            let is_location = token.kind == TokenKind::String
                && scanner.keyword(0).is_some_and(Keyword::is_inclusion);
            let wanted = if is_location { Wanted::Location } else { Wanted::Nothing };
            return Context { wanted, typed: token.start + 1..offset, locals: Vec::new() };
        }
    }
    let wanted = scanner.wanted(start);
    let locals = if wanted == Wanted::Item(Place::Model) { scanner.locals() } else { Vec::new() };
    Context { wanted, typed: start..offset, locals }
}

/// An unindented component or qualifier starts afresh, whatever brackets are still open.
fn starts_component(text: &str, token: &Token<'_>) -> bool {
    let is_unindented = text[..token.start].ends_with(['\n', '\r']);
    is_unindented && token.keyword().is_some_and(|it| it.is_component() || it.is_qualifier())
}

impl<'t> Scanner<'t> {
    fn frame(&self) -> &Frame {
        &self.frames[self.frames.len() - 1]
    }

    fn text(&self, back: usize) -> &'t str {
        self.recent[back].map_or("", |token| token.text)
    }

    fn keyword(&self, back: usize) -> Option<Keyword> {
        self.recent[back]?.keyword()
    }

    fn is_after_name(&self) -> bool {
        self.recent[0].is_some_and(|it| it.kind == TokenKind::Word && !Keyword::reserves(it.text))
    }

    fn take(&mut self, token: Token<'t>) {
        if token.is_comment() {
            return;
        } else if starts_component(self.text, &token) {
            self.frames.truncate(1);
        }
        let place = self.frame().place;
        let opened = match token.text {
            "{" => Some(self.place_of_block()),
            "(" if place != Place::Facets => Some(Place::Model),
            _ => None,
        };
        let last = self.frames.len() - 1;
        if let Some(place) = opened {
            self.frames[last].statement = None;
            self.frames.push(Frame { place, start: token.end(), statement: None });
        } else if token.text == "}" {
            let block = self.frames.iter().rposition(|frame| frame.place != Place::Model);
            self.frames.truncate(block.unwrap_or(0).max(1));
        } else if token.text == ")" && place == Place::Model {
            self.frames.pop();
        } else if token.text == ";" || token.keyword().is_some_and(starts_statement) {
            self.frames[last].statement = token.keyword();
        }
        self.recent = [Some(token), self.recent[0]];
    }

    /// What a `{` opens here.
    fn place_of_block(&self) -> Place {
        let &Frame { place, statement, .. } = self.frame();
        let is_in_statement = self.keyword(1).is_some_and(takes_name) || self.text(1) == ",";
        let is_contextual_keyword = statement.is_some() && self.keyword(0) == statement;
        let is_after_type = self.is_after_name() && !is_in_statement && !is_contextual_keyword;
        match (place, statement) {
            (Place::Model, _)
                if self.is_after_name() || self.keyword(1) == Some(Keyword::TargetNamespace) =>
            {
                Place::Block(Keyword::Element)
            }
            (Place::Model, _) => Place::Inline,
            (_, Some(Keyword::Redefine | Keyword::Override)) => Place::Top,
            (_, Some(keyword @ Keyword::OpenContent)) => Place::Block(keyword),
            (Place::Block(_), _) if is_after_type || self.text(0) == "}" => Place::Facets,
            (_, keyword) => Place::Block(keyword.unwrap_or(Keyword::Annotation)),
        }
    }

    fn wanted(&self, start: usize) -> Wanted {
        use Keyword::*;
        let &Frame { place, statement, .. } = self.frame();
        let is_top = place == Place::Top;
        let is_same_line =
            self.recent[0].is_some_and(|it| !self.text[it.end()..start].contains(['\n', '\r']));
        match (self.keyword(1), self.keyword(0), self.text(0)) {
            (_, Some(Extends | Restricts), _) => Wanted::Components(SymbolSpace::Type),
            (_, Some(Substitutes), _) => Wanted::Components(SymbolSpace::Element),
            (_, Some(Refers), _) => Wanted::Components(SymbolSpace::IdentityConstraint),
            (_, Some(Attribute), _) if !is_top => Wanted::Components(SymbolSpace::Attribute),
            (_, Some(AttributeGroup), _) if !is_top => {
                Wanted::Components(SymbolSpace::AttributeGroup)
            }
            (_, Some(DefaultAttributes), _) if is_top => {
                Wanted::Components(SymbolSpace::AttributeGroup)
            }
            (_, Some(DefaultAttributes), _) => Wanted::Words(&["none"]),
            (_, _, "@") if !is_top => Wanted::Components(SymbolSpace::Group),
            (_, Some(ElementDefault | AttributeDefault), _) => {
                Wanted::Words(&["qualified", "unqualified"])
            }
            (Some(WhiteSpace), _, "=") => Wanted::Words(&["preserve", "replace", "collapse"]),
            (Some(ExplicitTimezone), _, "=") => {
                Wanted::Words(&["required", "optional", "prohibited"])
            }
            (_, Some(Namespace | NotNamespace), _) if !is_top => {
                Wanted::Words(&["##other", "##targetNS", "##local"])
            }
            (_, Some(NotQName), _) => Wanted::Words(&["##defined", "##definedSibling"]),
            (_, Some(OpenContent), _) => Wanted::Words(&["interleave", "suffix", "none"]),
            (_, Some(Any | AnyAttribute), _) if is_same_line => {
                Wanted::Words(&["namespace", "notNamespace", "notQName"])
            }
            (Some(Element), _, _) if is_same_line && self.is_after_name() => {
                Wanted::Words(&["extends", "restricts", "substitutes"])
            }
            (Some(ComplexType), _, _) if is_same_line && self.is_after_name() => {
                Wanted::Words(&["extends", "restricts"])
            }
            _ if is_same_line
                && matches!(statement, Some(Key | Keyref | Unique))
                && self.keyword(0) != statement =>
            {
                Wanted::Words(&["refers", "field", "in"])
            }
            (_, Some(keyword), _) if takes_name(keyword) || keyword.is_inclusion() => {
                Wanted::Nothing
            }
            (_, _, "=" | "<=" | "[" | "@") => Wanted::Nothing,
            _ => Wanted::Item(place),
        }
    }

    /// The names after `element` directly in the block around the current model.
    fn locals(&self) -> Vec<&'t str> {
        let block = self.frames.iter().rfind(|frame| frame.place != Place::Model);
        let tokens = compact::tokens(self.text, block.map_or(0, |frame| frame.start));
        let (mut depth, mut is_declared, mut names) = (0_usize, false, Vec::new());
        for token in
            tokens.filter(|it| !it.is_comment()).take_while(|it| !starts_component(self.text, it))
        {
            match token.text {
                "}" if depth == 0 => break,
                "}" => depth -= 1,
                "{" => depth += 1,
                name if is_declared && token.kind == TokenKind::Word => names.push(name),
                _ => {}
            }
            is_declared = depth == 0 && token.keyword() == Some(Keyword::Element);
        }
        names
    }
}

fn starts_statement(keyword: Keyword) -> bool {
    use Keyword::*;
    keyword.is_component()
        || keyword.is_inclusion()
        || matches!(keyword, Union | List | Key | Keyref | Unique | Alternative)
        || matches!(keyword, OpenContent | DefaultOpenContent)
}

fn takes_name(keyword: Keyword) -> bool {
    use Keyword::*;
    keyword.is_component()
        || matches!(keyword, Extends | Restricts | Substitutes | Key | Keyref | Unique | Refers)
}
