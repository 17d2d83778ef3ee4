//! From the text of a regular expression to its tree (Datatypes, appendix G; Functions and
//! Operators, 7.6.1).

mod classes;
mod escapes;

use std::ops::Range;

use foldhash::HashMap;

use super::class::{CharClass, CharGroupPart};
use super::search::RegexFlags;
use super::syntax::{PatternNode, PatternNodeId, PatternTree, UNBOUNDED, is_counted};
use crate::diagnostic::{Fault, Span};
use crate::limits::{Limit, Limits, with_stack};
use crate::names::{XsdVersion, is_space};

/// The name in messages of the rule that a pattern be a regular expression.
const CODE: &str = "pattern-syntax";
/// One pattern gets at most this many faults that don't end the parse.
const MAX_REMARKS: usize = 8;
/// The cost of matching can be exponential in how deeply counted repeats are nested, so each
/// weighs as much as this many plain levels.
const LEVELS_PER_COUNTER: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialect {
    Xsd(XsdVersion),
    Xpath(RegexFlags),
}

/// The tree, unless there is a fault after which the meaning is unclear.
pub(super) fn parse(
    text: &str,
    span: Span,
    dialect: Dialect,
    limits: &Limits,
    faults: &mut Vec<Fault>,
) -> Option<PatternTree> {
    let mut parser = PatternParser {
        text,
        at: 0,
        span,
        dialect,
        limits,
        in_class: false,
        open_groups: Vec::new(),
        syntax: PatternTree::default(),
        counters: Vec::new(),
        class_numbers: HashMap::default(),
        remarks: Vec::new(),
    };
    match parser.whole() {
        Ok(()) => {
            faults.append(&mut parser.remarks);
            Some(parser.syntax)
        }
        Err(fault) => {
            faults.push(fault);
            None
        }
    }
}

struct PatternParser<'a> {
    text: &'a str,
    at: usize,
    span: Span,
    dialect: Dialect,
    limits: &'a Limits,
    in_class: bool,
    /// The numbers of the groups around `at`.
    open_groups: Vec<usize>,
    syntax: PatternTree,
    /// For each node, how many counted repeats are nested in it.
    counters: Vec<usize>,
    class_numbers: HashMap<CharClass, usize>,
    /// Warnings and forgivable faults.
    remarks: Vec<Fault>,
}

/// Reading characters and stating faults.
impl PatternParser<'_> {
    fn flags(&self) -> Option<RegexFlags> {
        match self.dialect {
            Dialect::Xsd(_) => None,
            Dialect::Xpath(flags) => Some(flags),
        }
    }

    fn is_xpath(&self) -> bool {
        self.flags().is_some()
    }

    fn version(&self) -> XsdVersion {
        match self.dialect {
            Dialect::Xsd(version) => version,
            Dialect::Xpath(_) => XsdVersion::V1_1,
        }
    }

    fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    fn peek(&mut self) -> Option<char> {
        if !self.in_class && self.flags().is_some_and(|flags| flags.ignore_space) {
            self.at = self.text.len() - self.rest().trim_start_matches(is_space).len();
        }
        self.rest().chars().next()
    }

    fn next_if(&mut self, wanted: impl FnOnce(char) -> bool) -> Option<char> {
        let c = self.peek().filter(|&c| wanted(c))?;
        self.at += c.len_utf8();
        Some(c)
    }

    fn next(&mut self) -> Option<char> {
        self.next_if(|_| true)
    }

    fn eat(&mut self, wanted: char) -> bool {
        self.next_if(|c| c == wanted).is_some()
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        std::iter::from_fn(|| self.next_if(&wanted)).collect()
    }

    /// A fault in the text from `start` to here.
    fn fault(&self, start: usize, message: impl Into<String>) -> Fault {
        self.fault_in(start..self.at, message)
    }

    fn fault_in(&self, range: Range<usize>, message: impl Into<String>) -> Fault {
        Fault::error(CODE, self.span.part(self.text, range), message)
    }

    /// A fault in the text from `start` to here, which writing `replacement` there mends.
    fn mendable(&self, start: usize, message: String, how: String, replacement: &str) -> Fault {
        let fault = self.fault(start, message);
        let span = fault.span;
        if self.span.is_verbatim(self.text) {
            fault.with_fix(how, span, replacement)
        } else {
            fault.with_help(how)
        }
    }

    /// The character just read should have had a backslash.
    fn unescaped(&self, c: char, problem: &str) -> Fault {
        let how = format!("to match the character itself, write `\\{c}`");
        self.mendable(self.at - 1, format!("`{c}` {problem}"), how, &format!("\\{c}"))
    }

    fn remark(&mut self, fault: Fault) {
        if self.remarks.len() < MAX_REMARKS {
            self.remarks.push(fault);
        }
    }

    /// Goes on after a fault that leaves the meaning clear. XPath forgives nothing.
    fn forgive(&mut self, fault: Fault) -> Result<(), Fault> {
        if self.is_xpath() {
            return Err(fault);
        }
        // Warnings must not crowd out the first error.
        if !self.remarks.iter().any(Fault::is_error) {
            self.remarks.truncate(MAX_REMARKS - 1);
        }
        self.remark(fault.forgivable());
        Ok(())
    }

    fn check_depth(&self, depth: usize) -> Result<(), Fault> {
        if depth > self.limits.get(Limit::PatternDepth) {
            let bracket = self.span.part(self.text, self.at - 1..self.at);
            return Err(self.limits.passed(Limit::PatternDepth, bracket));
        }
        Ok(())
    }
}

/// The grammar.
impl PatternParser<'_> {
    fn add(&mut self, node: PatternNode) -> PatternNodeId {
        self.counters.push(match node {
            PatternNode::Sequence(ref parts) | PatternNode::Choice(ref parts) => {
                parts.iter().map(|&part| self.counters[part]).max().unwrap_or(0)
            }
            PatternNode::Repeat { body, min, max, .. } => {
                self.counters[body] + usize::from(is_counted(min, max))
            }
            _ => 0,
        });
        self.syntax.nodes.push(node);
        self.syntax.root()
    }

    fn add_class(&mut self, class: CharClass) -> PatternNodeId {
        let classes = &mut self.syntax.classes;
        let number = *self.class_numbers.entry(class).or_insert_with_key(|class| {
            classes.push(class.clone());
            classes.len() - 1
        });
        self.add(PatternNode::Set(number))
    }

    fn whole(&mut self) -> Result<(), Fault> {
        let root = self.choice()?;
        self.syntax.counted_depth = self.counters[root];
        if self.eat(')') {
            return Err(self.unescaped(')', "closes no group in this pattern"));
        }
        if let Some(warning) = anchors_warning(self.text, self.span).filter(|_| !self.is_xpath()) {
            self.remark(warning);
        }
        Ok(())
    }

    fn choice(&mut self) -> Result<PatternNodeId, Fault> {
        let first = self.branch()?;
        if self.peek() != Some('|') {
            return Ok(first);
        }
        let mut branches = vec![first];
        while self.eat('|') {
            branches.push(self.branch()?);
        }
        Ok(self.add(PatternNode::Choice(branches)))
    }

    fn branch(&mut self) -> Result<PatternNodeId, Fault> {
        let mut pieces = Vec::new();
        while let Some(c) = self.next_if(|c| c != '|' && c != ')') {
            let atom = self.atom(c)?;
            pieces.push(self.quantified(atom)?);
        }
        Ok(if let [only] = pieces[..] { only } else { self.add(PatternNode::Sequence(pieces)) })
    }

    /// The atom that starts with `c`, which was just read.
    fn atom(&mut self, c: char) -> Result<PatternNodeId, Fault> {
        let start = self.at - c.len_utf8();
        let class = match c {
            '(' => return with_stack(|| self.group(start)),
            '^' if self.is_xpath() => return Ok(self.add(PatternNode::Start)),
            '$' if self.is_xpath() => return Ok(self.add(PatternNode::End)),
            '\\' if self.is_xpath() && matches!(self.peek(), Some('1'..='9')) => {
                return self.back_reference(start);
            }
            '?' | '*' | '+' => return Err(self.unescaped(c, "has nothing before it to repeat")),
            '{' => {
                self.forgive(self.unescaped(c, "has nothing before it to repeat"))?;
                CharClass::of(false, &[CharGroupPart::single(c)])
            }
            ']' | '}' => {
                self.forgive(self.unescaped(c, "closes nothing in this pattern"))?;
                CharClass::of(false, &[CharGroupPart::single(c)])
            }
            '[' => self.class(start)?,
            '\\' => CharClass::of(false, &[self.escape(start)?]),
            '.' => match self.flags() {
                None => {
                    CharClass::of(true, &[CharGroupPart::single('\n'), CharGroupPart::single('\r')])
                }
                Some(flags) if flags.dot_all => CharClass::of(true, &[]),
                Some(_) => CharClass::of(true, &[CharGroupPart::single('\n')]),
            },
            _ => CharClass::of(false, &[CharGroupPart::single(c)]),
        };
        Ok(self.add_class(class))
    }

    fn group(&mut self, start: usize) -> Result<PatternNodeId, Fault> {
        self.syntax.groups += 1;
        let group = self.syntax.groups;
        self.open_groups.push(group);
        self.check_depth(self.open_groups.len())?;
        if self.eat('?') {
            self.foreign_group(start)?;
        }
        let body = self.choice()?;
        if !self.eat(')') {
            let fault = self.fault_in(start..start + 1, "this `(` in the pattern is never closed");
            return Err(fault.with_help("add a `)`, or write `\\(` to match the character itself"));
        }
        self.open_groups.pop();
        Ok(if self.is_xpath() { self.add(PatternNode::Capture { group, body }) } else { body })
    }

    /// After `(?`, which begins many things in other languages and nothing here.
    fn foreign_group(&mut self, start: usize) -> Result<(), Fault> {
        if self.eat(':') {
            let message = "patterns have no `(?:` groups".to_owned();
            return self.forgive(self.mendable(start, message, "write a plain `(`".into(), "("));
        }
        if self.eat('#') {
            self.take_while(|c| c != ')');
            return self.forgive(self.fault(start, "patterns have no comments"));
        }
        let (what, help) = match self.rest().as_bytes() {
            [b'=' | b'!', ..] | [b'<', b'=' | b'!', ..] => (
                "look-ahead or look-behind",
                "to demand two patterns at once, restrict the type in two steps",
            ),
            [b'<' | b'P' | b'\'', ..] => ("named groups", "write a plain `(`"),
            [b'i', ..] => ("flags", "to ignore case, give both, as in `[Aa][Bb]`"),
            _ => ("`(?` constructs", "to match a question mark, write `\\?`"),
        };
        Err(self.fault(start, format!("patterns have no {what}")).with_help(help))
    }

    fn back_reference(&mut self, start: usize) -> Result<PatternNodeId, Fault> {
        let groups = self.syntax.groups;
        let mut group = 0;
        while let Some(digit) = self.peek().and_then(|c| c.to_digit(10)) {
            let longer = group * 10 + digit as usize;
            if group > 0 && longer > groups {
                break;
            }
            group = longer;
            self.at += 1;
        }
        if group > groups || self.open_groups.contains(&group) {
            return Err(self.fault(start, format!("no group {group} ends before `\\{group}`")));
        }
        Ok(self.add(PatternNode::BackReference(group)))
    }

    fn quantified(&mut self, body: PatternNodeId) -> Result<PatternNodeId, Fault> {
        let is_quantifier = |c| matches!(c, '?' | '*' | '+' | '{');
        let (min, max) = match self.next_if(is_quantifier) {
            None => return Ok(body),
            Some('?') => (0, 1),
            Some('*') => (0, UNBOUNDED),
            Some('+') => (1, UNBOUNDED),
            Some(_) => self.quantity(self.at - 1)?,
        };
        let greedy = !self.eat('?');
        if !greedy && !self.is_xpath() {
            let message = "patterns have no lazy quantifiers".to_owned();
            let how = "a pattern matches the whole value anyway, so remove this `?`".to_owned();
            self.forgive(self.mendable(self.at - 1, message, how, ""))?;
        }
        // A `{` here is read as an atom.
        if let Some(c) = self.next_if(|c| is_quantifier(c) && c != '{') {
            let fault = self.unescaped(c, "follows another quantifier in this pattern");
            return Err(fault.with_help("to repeat a repetition, put it in brackets: `(a{2})*`"));
        }
        if min > max {
            return Ok(self.add_class(CharClass::of(false, &[])));
        }
        let repeat = self.add(PatternNode::Repeat { body, min, max, greedy });
        if !self.is_xpath() && self.counters[repeat] > 1 {
            let label = format!("each counted repeat counts as {LEVELS_PER_COUNTER} levels");
            let depth = self.counters[repeat] * LEVELS_PER_COUNTER;
            self.check_depth(depth).map_err(|fault| fault.with_label(label))?;
        }
        Ok(repeat)
    }

    /// After the `{` at `start`.
    fn quantity(&mut self, start: usize) -> Result<(u64, u64), Fault> {
        let min = self.take_while(|c| c.is_ascii_digit());
        let max = if self.eat(',') { self.take_while(|c| c.is_ascii_digit()) } else { min.clone() };
        if !self.eat('}') || (min.is_empty() && max.is_empty()) {
            let message =
                "expected a count in this pattern: `{2}`, `{2,}` or `{2,5}`, without spaces";
            return Err(self.fault(start, message).with_help("to match a brace, write `\\{`"));
        }
        let reworded = |message: &str, count: String| {
            self.mendable(start, message.to_owned(), format!("write `{count}`"), &count)
        };
        if min.is_empty() {
            return Err(reworded("this count has no minimum", format!("{{0,{max}}}")));
        }
        let (least, most) = (min.trim_start_matches('0'), max.trim_start_matches('0'));
        if !max.is_empty() && (least.len(), least) > (most.len(), most) {
            let message = "the minimum of this count is above its maximum";
            let fault = reworded(message, format!("{{{max},{min}}}"));
            self.forgive(fault)?;
        }
        Ok((min.parse().unwrap_or(UNBOUNDED), max.parse().unwrap_or(UNBOUNDED)))
    }
}

/// Warns of a pattern that is written as if it had to be anchored.
pub(crate) fn anchors_warning(text: &str, span: Span) -> Option<Fault> {
    let rest = text.strip_prefix('^');
    // A `$` alone may well be a currency, unless it follows a repeat or a bracket.
    let is_anchor = |body: &&str| rest.is_some() || body.ends_with(['+', '*', '?', '}', ')', ']']);
    let body = rest.unwrap_or(text).strip_suffix('$').filter(is_anchor).or(rest)?;
    let message = "`^` and `$` are ordinary characters in a pattern, not anchors";
    let help = "a pattern always matches the whole value, so leave them out";
    let warning = Fault::warning("pattern-anchors", span, message);
    Some(match span.is_verbatim(text) && !body.is_empty() {
        true => warning.with_fix(help, span, body),
        false => warning.with_help(help),
    })
}
