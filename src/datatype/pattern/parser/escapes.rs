//! What follows a backslash.

use super::{Dialect, PatternParser};
use crate::datatype::pattern::class::CharGroupPart;
use crate::datatype::pattern::unicode::{CATEGORIES, Property, blocks};
use crate::diagnostic::{Fault, Severity, closest, quoted};
use crate::names::XsdVersion;

impl PatternParser<'_> {
    /// After the backslash at `start`. A range is of one character.
    pub(super) fn escape(&mut self, start: usize) -> Result<CharGroupPart, Fault> {
        let Some(c) = self.next() else {
            return Err(self.unescaped_backslash(start));
        };
        if let Some(property) = Property::of_escape(c.to_ascii_lowercase()) {
            return Ok(CharGroupPart::Property { property, negated: c.is_ascii_uppercase() });
        }
        Ok(CharGroupPart::single(match c {
            'p' | 'P' => return self.property(start, c == 'P'),
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            '$' if self.is_xpath() => c,
            _ if r"\|.?*+(){}-[]^".contains(c) => c,
            _ if c.is_ascii_alphanumeric() => return Err(self.foreign_escape(start, c)),
            _ => {
                let plain = c.to_string();
                let message = format!("{} takes no backslash in a pattern", quoted(&plain));
                self.forgive(self.mendable(start, message, "remove the backslash".into(), &plain))?;
                c
            }
        }))
    }

    fn unescaped_backslash(&self, start: usize) -> Fault {
        let how = r"to match a backslash, write `\\`".to_owned();
        self.mendable(start, "the pattern ends in a backslash".into(), how, r"\\")
    }

    /// An escape that other languages may have.
    fn foreign_escape(&self, start: usize, c: char) -> Fault {
        let help = match c {
            'b' | 'B' => r"there are no word boundaries; match the separator itself, as in `\s`",
            'A' | 'Z' | 'z' | 'G' => "a pattern always matches the whole value, so leave it out",
            'u' | 'U' | 'x' | '0' | 'f' | 'v' | 'e' | 'a' => {
                "write the character itself, or in XSD a reference such as `&#xE9;`"
            }
            '1'..='9' | 'k' => "there are no back-references here; an assertion can compare parts",
            'Q' | 'E' => "put a backslash before each special character instead",
            'h' => r"for a space or a tab, write `[ \t]`",
            _ => r"the escapes are `\n \r \t \d \s \w \i \c \p{…}`; for a backslash, write `\\`",
        };
        self.fault(start, format!("patterns have no escape `\\{c}`")).with_help(help)
    }

    /// After the `\p` or `\P` at `start`.
    fn property(&mut self, start: usize, negated: bool) -> Result<CharGroupPart, Fault> {
        let opened = self.eat('{');
        let name = if opened { self.take_while(|c| c != '}') } else { String::new() };
        if !opened || !self.eat('}') {
            let message = r"expected a name in braces, as in `\p{Lu}` or `\p{IsBasicLatin}`";
            return Err(self.fault(start, message));
        }
        let is_block_name = |name: &&str| {
            !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
        };
        let property = match name.strip_prefix("Is").filter(is_block_name) {
            Some(block) => match Property::block(block, self.version()) {
                Some(property) => property,
                None => return self.unknown_block(start, block),
            },
            None => match Property::category(&name) {
                Some(property) => property,
                // No text has surrogates, and no block lacks a name.
                None if matches!(&*name, "Cs" | "Is") => {
                    self.forgive(self.unknown_category(start, &name))?;
                    return Ok(CharGroupPart::Property {
                        property: Property::Any,
                        negated: !negated,
                    });
                }
                None => return Err(self.unknown_category(start, &name)),
            },
        };
        Ok(CharGroupPart::Property { property, negated })
    }

    /// XSD 1.1 lets it pass, as matching any character. Where 1.0 is lenient, it matches none.
    fn unknown_block(&mut self, start: usize, name: &str) -> Result<CharGroupPart, Fault> {
        let mut fault = self.fault(start, format!("Unicode has no block {}", quoted(name)));
        if let Some(block) = closest(name, blocks(self.version()).map(|(name, _)| name)) {
            fault = fault.with_help(format!("did you mean `Is{block}`?"));
        }
        if self.dialect != Dialect::Xsd(XsdVersion::V1_1) {
            self.forgive(fault)?;
            return Ok(CharGroupPart::Property { property: Property::Any, negated: true });
        }
        fault.severity = Severity::Warning;
        self.remark(fault.with_label("this matches any character"));
        Ok(CharGroupPart::Property { property: Property::Any, negated: false })
    }

    fn unknown_category(&self, start: usize, name: &str) -> Fault {
        let help = if Property::block(name, self.version()).is_some() {
            format!("for the block, write `Is{name}`")
        } else if let Some(category) = closest(name, CATEGORIES) {
            format!("did you mean `{category}`?")
        } else {
            "use a category such as `L`, `Lu` or `Nd`, or a block such as `IsBasicLatin`".to_owned()
        };
        self.fault(start, format!("Unicode has no category {}", quoted(name))).with_help(help)
    }
}
