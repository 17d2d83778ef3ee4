//! Random text made of what one syntax or the other gives a meaning to.

use fastrand::Rng;

const PIECES: [&str; 44] = [
    "*/",
    "/*",
    "*",
    "/",
    "//",
    "\\",
    "\\/",
    "\\n",
    "--",
    "-",
    "]]>",
    "]]",
    "?>",
    "\"",
    "'",
    "`",
    "``",
    "```",
    "#",
    "##",
    "##other",
    "@",
    "@doc",
    "{",
    "}",
    "(",
    ",",
    ";",
    "<",
    ">",
    "&",
    "&amp;",
    " ",
    "  ",
    "\n",
    "\n\n",
    "\n   ",
    "\t",
    "word",
    "element",
    "1",
    "é",
    "日本",
    "\u{1F600}",
];
/// What XML keeps only as a reference, or what looks like white space and is not.
const RARE_PIECES: [&str; 5] = ["\r", "\r\n", "\u{85}", "\u{2028}", "\u{A0}"];

pub fn awkward(rng: &mut Rng) -> String {
    let piece = |_| match rng.u8(..20) {
        0 => RARE_PIECES[rng.usize(..RARE_PIECES.len())],
        _ => PIECES[rng.usize(..PIECES.len())],
    };
    let mut pieces: Vec<_> = (0..6).map(piece).collect();
    pieces.truncate(rng.usize(..=pieces.len()));
    pieces.concat()
}

/// As `awkward`, for a comment, an instruction or a CDATA section, which `end` would close.
pub fn literal(rng: &mut Rng, end: &str) -> String {
    let mut texts = std::iter::repeat_with(|| awkward(rng));
    texts.find(|text| !text.contains(end) && !text.ends_with(&end[..1])).unwrap()
}

/// `text` as an attribute's value.
pub fn escaped(text: &str) -> String {
    let escape = |c| match c {
        '<' | '>' | '&' | '"' | '\t' | '\n' | '\r' => format!("&#{};", u32::from(c)),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}

/// `text` as an element's content.
pub fn content(text: &str) -> String {
    escaped(text).replace("&#10;", "\n")
}
