//! Character classes as they are written. Parsing one looks at no Unicode table.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use smallvec::SmallVec;

use super::charset::CharSet;
use super::unicode::{Property, class_of};

/// A group, less the class that the groups after it make: `[a-z-[aeiou-[u]]]` has three.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Class(pub SmallVec<[Group; 1]>);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Group {
    pub negated: bool,
    pub parts: SmallVec<[Part; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Range(char, char),
    Property { property: Property, negated: bool },
}

impl Part {
    pub fn single(c: char) -> Part {
        Part::Range(c, c)
    }
}

impl Class {
    pub fn of(negated: bool, parts: &[Part]) -> Class {
        Class([Group { negated, parts: parts.into() }].into())
    }

    /// With `ignore_case`, characters and ranges take in their case variants. Properties don't.
    pub fn to_set(&self, ignore_case: bool) -> CharSet {
        let subtract = |inner: ClassUnicode, group: &Group| {
            let mut outer = group.characters(ignore_case);
            outer.difference(&inner);
            outer
        };
        CharSet::new(&self.0.iter().rev().fold(ClassUnicode::empty(), subtract))
    }
}

impl Group {
    fn characters(&self, ignore_case: bool) -> ClassUnicode {
        let mut all = class_of(self.parts.iter().filter_map(|part| match *part {
            Part::Range(first, last) => Some((first, last)),
            Part::Property { .. } => None,
        }));
        if ignore_case {
            all.case_fold_simple();
        }
        for part in &self.parts {
            if let Part::Property { property, negated } = *part {
                all.union(&negated_if(negated, property.characters()));
            }
        }
        negated_if(self.negated, all)
    }
}

fn negated_if(negated: bool, mut class: ClassUnicode) -> ClassUnicode {
    if negated {
        class.negate();
    }
    class
}

/// Whether two characters differ at most in case.
pub(super) fn is_case_variant(a: char, b: char) -> bool {
    let mut variants = ClassUnicode::new([ClassUnicodeRange::new(a, a)]);
    variants.case_fold_simple();
    variants.iter().any(|range| (range.start()..=range.end()).contains(&b))
}
