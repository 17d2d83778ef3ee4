//! Character classes in square brackets.

use super::PatternParser;
use crate::datatype::pattern::class::{CharClass, CharGroup, CharGroupPart};
use crate::diagnostic::{Fault, quoted};
use crate::names::XsdVersion;

impl PatternParser<'_> {
    /// After the `[` at `start`.
    pub(super) fn class(&mut self, start: usize) -> Result<CharClass, Fault> {
        self.in_class = true;
        let mut class = CharClass::default();
        loop {
            class.0.push(self.class_group(start)?);
            if !self.rest().starts_with("-[") {
                break;
            }
            self.at += 2;
            self.check_depth(self.open_groups.len() + class.0.len())?;
        }
        for _ in &class.0 {
            let at = self.at;
            match self.next() {
                Some(']') => {}
                Some(_) => {
                    let fault = self.fault(at, "a subtraction must be the last part of its class");
                    return Err(fault.with_help("move this before it, as in `[a-z0-9-[aeiou]]`"));
                }
                None => return Err(self.unclosed_class(start)),
            }
        }
        self.in_class = false;
        Ok(class)
    }

    fn unclosed_class(&self, start: usize) -> Fault {
        self.fault_in(start..start + 1, "this `[` in the pattern is never closed")
            .with_help("add a `]`, or write `\\[` to match the character itself")
    }

    fn at_group_end(&self) -> bool {
        self.rest().starts_with(']') || self.rest().starts_with("-[")
    }

    fn class_group(&mut self, class_start: usize) -> Result<CharGroup, Fault> {
        let start = self.at - 1;
        let mut group = CharGroup { negated: self.eat('^'), ..CharGroup::default() };
        while !self.at_group_end() {
            let part = self.class_part(class_start, group.parts.is_empty())?;
            group.parts.push(part);
        }
        if group.parts.is_empty() {
            let fault = self.fault_in(start..self.at + 1, "this character class is empty");
            let fault = fault.with_help("in a class, write `\\]`, `\\-` or `\\^` for those signs");
            // With a later `]` or a `^`, other languages read it differently.
            if group.negated
                || self.rest().matches(']').count() > self.rest().matches('[').count() + 1
            {
                return Err(fault);
            }
            self.forgive(fault)?;
        }
        Ok(group)
    }

    /// A character, a range or an escape.
    fn class_part(&mut self, class_start: usize, is_first: bool) -> Result<CharGroupPart, Fault> {
        let start = self.at;
        let part = self.class_atom(class_start)?;
        let is_hyphen = &self.text[start..self.at] == "-";
        let continues = self.rest().starts_with('-')
            && !["-[", "-]", "--["].iter().any(|end| self.rest().starts_with(end));
        match part {
            _ if is_hyphen && continues => {
                self.forgive(self.unescaped('-', "can't start a range"))?;
                self.range(class_start, start, '-')
            }
            CharGroupPart::Range(first, _) if continues => self.range(class_start, start, first),
            _ => {
                let is_inside = !is_first && !self.at_group_end() && !self.rest().is_empty();
                if is_hyphen && is_inside && self.version() == XsdVersion::V1_0 {
                    let problem = "must be first or last in its class, under XSD 1.0";
                    self.forgive(self.unescaped('-', problem))?;
                }
                Ok(part)
            }
        }
    }

    /// At the hyphen of a range that began at `start`.
    fn range(
        &mut self,
        class_start: usize,
        start: usize,
        first: char,
    ) -> Result<CharGroupPart, Fault> {
        self.at += 1;
        let end = match self.eat('-') {
            true => self
                .forgive(self.unescaped('-', "can't end a range"))
                .map(|()| CharGroupPart::single('-'))?,
            false => self.class_atom(class_start)?,
        };
        let problem = match end {
            CharGroupPart::Range(last, _) if first <= last => {
                return Ok(CharGroupPart::Range(first, last));
            }
            CharGroupPart::Range(..) => "runs backwards",
            CharGroupPart::Property { .. } => "doesn't end in a single character",
        };
        let message = format!("the range {} {problem}", quoted(&self.text[start..self.at]));
        Err(self.fault(start, message).with_help("to match a hyphen, write `\\-`"))
    }

    fn class_atom(&mut self, class_start: usize) -> Result<CharGroupPart, Fault> {
        let start = self.at;
        match self.next() {
            None => Err(self.unclosed_class(class_start)),
            Some('\\') => self.escape(start),
            Some('[') if self.rest().starts_with(':') => Err(self
                .fault(start, "patterns have no POSIX classes like `[:alpha:]`")
                .with_help("use `\\p{L}` for letters, `\\d` for digits or `\\s` for white space")),
            Some('[') => Err(self.unescaped('[', "can't stand inside a character class")),
            Some(c) => Ok(CharGroupPart::single(c)),
        }
    }
}
