//! The sets of characters that have names: categories, blocks, and those of escapes like `\w`.

use std::sync::{LazyLock, OnceLock};

use regex_syntax::hir::{self, HirKind};

use super::charset::CharSet;
use crate::names::{XsdVersion, is_name_char, is_name_start};

pub(super) const CATEGORIES: [&str; 36] = [
    "L", "Lu", "Ll", "Lt", "Lm", "Lo", "M", "Mn", "Mc", "Me", "N", "Nd", "Nl", "No", "P", "Pc",
    "Pd", "Ps", "Pe", "Pi", "Pf", "Po", "Z", "Zs", "Zl", "Zp", "S", "Sm", "Sc", "Sk", "So", "C",
    "Cc", "Cf", "Co", "Cn",
];

const BLOCKS: &str = include_str!("blocks.txt");

/// Where the table in XSD 1.0 differs from today's Unicode.
const BLOCKS_OF_1_0: &str = "\
CJKUnifiedIdeographsExtensionA 3400 4DB5
HangulSyllables AC00 D7A3
ArabicPresentationForms-B FE70 FEFE
Specials FEFF FEFF FFF0 FFFD";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Property {
    /// An index into [`CATEGORIES`].
    Category(usize),
    /// The ranges in its line of the table.
    Block(&'static str),
    Space,
    Word,
    NameStart,
    NameChar,
    /// What a block that we don't know stands for.
    Any,
}

/// The name and ranges of each block. Of two with one name, the first holds.
pub(super) fn blocks(version: XsdVersion) -> impl Iterator<Item = (&'static str, &'static str)> {
    let older = if version == XsdVersion::V1_0 { BLOCKS_OF_1_0 } else { "" };
    let lines = older.lines().chain(BLOCKS.lines());
    lines.filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(' '))
}

impl Property {
    pub fn category(name: &str) -> Option<Property> {
        CATEGORIES.iter().position(|&known| known == name).map(Property::Category)
    }

    pub fn block(name: &str, version: XsdVersion) -> Option<Property> {
        blocks(version).find(|&(known, _)| known == name).map(|(_, ranges)| Property::Block(ranges))
    }

    /// What a lower-case letter stands for after a backslash.
    pub fn of_escape(letter: char) -> Option<Property> {
        match letter {
            's' => Some(Property::Space),
            'w' => Some(Property::Word),
            'i' => Some(Property::NameStart),
            'c' => Some(Property::NameChar),
            'd' => Property::category("Nd"),
            _ => None,
        }
    }

    pub fn characters(self) -> CharSet {
        static CATEGORY: [OnceLock<CharSet>; CATEGORIES.len()] =
            [const { OnceLock::new() }; CATEGORIES.len()];
        static WORD: LazyLock<CharSet> = LazyLock::new(|| look_up(r"[\pP\pZ\pC]").complement());
        static NAME_START: LazyLock<CharSet> = LazyLock::new(|| name_class(is_name_start));
        static NAME_CHAR: LazyLock<CharSet> = LazyLock::new(|| name_class(is_name_char));
        match self {
            Property::Category(index) => CATEGORY[index]
                .get_or_init(|| look_up(&format!(r"\p{{gc={}}}", CATEGORIES[index])))
                .clone(),
            Property::Block(ranges) => block_class(ranges),
            Property::Space => CharSet::new([('\t', '\n'), ('\r', '\r'), (' ', ' ')]),
            Property::Word => WORD.clone(),
            Property::NameStart => NAME_START.clone(),
            Property::NameChar => NAME_CHAR.clone(),
            Property::Any => CharSet::new([('\0', char::MAX)]),
        }
    }
}

/// As the flag `i` defines it (Functions and Operators, 7.6.1.1), which is not case folding.
pub(super) fn is_case_variant(a: char, b: char) -> bool {
    a.to_lowercase().eq(b.to_lowercase()) || a.to_uppercase().eq(b.to_uppercase())
}

pub(super) fn with_case_variants(set: &CharSet) -> CharSet {
    /// Each character with each of its variants, in order.
    static VARIANTS: LazyLock<Vec<(char, char)>> = LazyLock::new(|| {
        let cased = look_up(r"\p{Changes_When_Casemapped}");
        let mut by_mapping = Vec::new();
        for c in cased.ranges().iter().flat_map(|&(first, last)| first..=last) {
            by_mapping.push((("lower", c.to_lowercase().to_string()), c));
            by_mapping.push((("upper", c.to_uppercase().to_string()), c));
        }
        by_mapping.sort_unstable();
        let mut pairs = Vec::new();
        for alike in by_mapping.chunk_by(|a, b| a.0 == b.0) {
            pairs.extend(alike.iter().flat_map(|a| alike.iter().map(|b| (a.1, b.1))));
        }
        pairs.retain(|(a, b)| a != b);
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    });
    let variants = set.ranges().iter().flat_map(|&(first, last)| {
        let from_first = &VARIANTS[VARIANTS.partition_point(|pair| pair.0 < first)..];
        from_first.iter().take_while(move |pair| pair.0 <= last).map(|pair| (pair.1, pair.1))
    });
    set.union(&CharSet::new(variants))
}

/// Reads a class out of the tables of `regex-syntax`, which only its parser can reach. The class
/// must not be negated: that crate lets in the two characters next to the surrogates.
fn look_up(class: &str) -> CharSet {
    match regex_syntax::parse(class).map(hir::Hir::into_kind) {
        Ok(HirKind::Class(hir::Class::Unicode(class))) => {
            CharSet::new(class.iter().map(|range| (range.start(), range.end())))
        }
        Ok(HirKind::Literal(only)) => {
            CharSet::new(String::from_utf8_lossy(&only.0).chars().map(|c| (c, c)))
        }
        _ => unreachable!("`{class}` is a class"),
    }
}

/// The blocks of surrogates hold no characters.
fn block_class(ranges: &str) -> CharSet {
    let character = |hex| char::from_u32(u32::from_str_radix(hex, 16).ok()?);
    let mut bounds = ranges.split(' ').map(character);
    CharSet::new(std::iter::from_fn(|| bounds.next()?.zip(bounds.next()?)))
}

/// Beyond the basic plane, all characters that may be in names are one range.
fn name_class(is_member: impl Fn(char) -> bool) -> CharSet {
    let mut ranges = vec![('\u{10000}', '\u{EFFFF}')];
    for c in ('\0'..='\u{FFFF}').filter(|&c| is_member(c)) {
        match ranges.last_mut() {
            Some((_, last)) if *last as u32 + 1 == c as u32 => *last = c,
            _ => ranges.push((c, c)),
        }
    }
    CharSet::new(ranges)
}
