//! Character classes as they are written. Parsing one looks at no Unicode table.

use smallvec::SmallVec;

use super::charset::CharSet;
use super::unicode::{Property, with_case_variants};

/// A group, less the class that the groups after it make: `[a-z-[aeiou-[u]]]` has three.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct CharClass(pub SmallVec<[CharGroup; 1]>);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct CharGroup {
    pub negated: bool,
    pub parts: SmallVec<[CharGroupPart; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum CharGroupPart {
    Range(char, char),
    Property { property: Property, negated: bool },
}

impl CharGroupPart {
    pub fn single(c: char) -> CharGroupPart {
        CharGroupPart::Range(c, c)
    }
}

impl CharClass {
    pub fn of(negated: bool, parts: &[CharGroupPart]) -> CharClass {
        CharClass([CharGroup { negated, parts: parts.into() }].into())
    }

    /// With `ignore_case`, characters and ranges take in their case variants. Properties don't.
    pub fn to_set(&self, ignore_case: bool) -> CharSet {
        let innermost_first = self.0.iter().rev().map(|group| group.characters(ignore_case));
        let set = innermost_first.reduce(|inner, outer| outer.without(&inner));
        set.unwrap_or_else(|| CharSet::new([]))
    }
}

impl CharGroup {
    fn characters(&self, ignore_case: bool) -> CharSet {
        let mut all = CharSet::new(self.parts.iter().filter_map(|part| match *part {
            CharGroupPart::Range(first, last) => Some((first, last)),
            CharGroupPart::Property { .. } => None,
        }));
        if ignore_case {
            all = with_case_variants(&all);
        }
        for part in &self.parts {
            if let CharGroupPart::Property { property, negated } = *part {
                all = all.union(&negated_if(negated, property.characters()));
            }
        }
        negated_if(self.negated, all)
    }
}

fn negated_if(negated: bool, set: CharSet) -> CharSet {
    if negated { set.complement() } else { set }
}
