//! Pieces that many messages are made of.

use unicode_normalization::UnicodeNormalization;

/// How many characters of a value a message shows.
const SHOWN_CHARS: usize = 80;
/// How many choices a message lists.
const SHOWN_CHOICES: usize = 12;

/// Users' text in backticks, on one line, cut if long, with control characters spelt out.
pub(crate) fn quoted(text: &str) -> String {
    let mut shown = String::from("`");
    for (count, c) in text.chars().enumerate() {
        if count == SHOWN_CHARS {
            shown.push('…');
            break;
        } else if c.is_control() {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown + "`"
}

/// "a", "a or b", "a, b or c"; a long list ends in "or 5 more".
pub(crate) fn one_of(choices: impl IntoIterator<Item = String>) -> String {
    let mut choices: Vec<String> = choices.into_iter().collect();
    if choices.len() > SHOWN_CHOICES + 1 {
        let more = choices.drain(SHOWN_CHOICES..).len();
        choices.push(format!("{more} more"));
    }
    match choices.split_last() {
        None => "nothing".to_owned(),
        Some((only, [])) => only.clone(),
        Some((last, rest)) => format!("{} or {last}", rest.join(", ")),
    }
}

/// The candidate that `word` is most likely a misspelling of.
pub(crate) fn closest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    if word.len() > SHOWN_CHARS {
        return None;
    }
    let lower = word.to_lowercase();
    let reach = (word.chars().count() / 3).max(1);
    candidates
        .into_iter()
        .filter(|candidate| *candidate != word && candidate.len().abs_diff(word.len()) <= reach)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= reach && *distance < word.len())
        .min()
        .map(|(_, candidate)| candidate)
}

/// What a reader sees in `text`: accents joined to their letters, odd spaces as plain ones, and
/// nothing of the characters that have no width.
pub(crate) fn appearance(text: &str) -> String {
    let has_width =
        |c: &char| !matches!(c, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}');
    let plain = |c: char| if c.is_whitespace() && !c.is_ascii() { ' ' } else { c };
    text.chars().filter(has_width).map(plain).nfc().collect()
}

/// Help for a text that looks like the one `meant`, and is not.
pub(crate) fn looks_alike(found: &str, meant: &str) -> String {
    let spelt = |text: &str| {
        let spell =
            |c: char| if c.is_ascii() { c.to_string() } else { format!("<U+{:04X}>", c as u32) };
        quoted(&text.chars().map(spell).collect::<String>())
    };
    format!("it only looks right: it is {}, not {}", spelt(found), spelt(meant))
}
