//! Element declarations, which are checked for form and then play no part.

use crate::xml::cursor::Cursor;
use crate::xml::error::Result;

const NAME: &str = "the name of an element";

/// `elementdecl`, after its keyword and before its `>`.
pub(super) fn check_declaration(cursor: &mut Cursor<'_>) -> Result<()> {
    cursor.qualified_name(NAME)?;
    cursor.expect_space()?;
    if cursor.eat("EMPTY") || cursor.eat("ANY") {
        return Ok(());
    }
    if !cursor.eat("(") {
        return Err(cursor.expected("`EMPTY`, `ANY` or `(`"));
    }
    cursor.skip_space();
    if cursor.eat("#PCDATA") { mixed(cursor) } else { children(cursor) }
}

fn mixed(cursor: &mut Cursor<'_>) -> Result<()> {
    let mut has_names = false;
    cursor.skip_space();
    while cursor.eat("|") {
        cursor.skip_space();
        cursor.qualified_name(NAME)?;
        cursor.skip_space();
        has_names = true;
    }
    if cursor.eat(")*") { Ok(()) } else { cursor.expect(if has_names { ")*" } else { ")" }) }
}

fn children(cursor: &mut Cursor<'_>) -> Result<()> {
    let skip_occurrence = |cursor: &mut Cursor<'_>| ["?", "*", "+"].iter().any(|s| cursor.eat(s));
    // The separator of each open group, once it has had one.
    let mut groups: Vec<Option<char>> = vec![None];
    loop {
        cursor.skip_space();
        if cursor.eat("(") {
            groups.push(None);
            continue;
        }
        cursor.qualified_name(NAME)?;
        skip_occurrence(cursor);
        loop {
            let Some(separator) = groups.last_mut() else {
                return Ok(());
            };
            cursor.skip_space();
            match cursor.peek() {
                Some(')') => {
                    cursor.take(1);
                    skip_occurrence(cursor);
                    groups.pop();
                }
                Some(c @ (',' | '|')) if *separator.get_or_insert(c) == c => {
                    cursor.take(1);
                    break;
                }
                _ => {
                    let wanted = separator.map_or("`,`, `|`".to_owned(), |c| format!("`{c}`"));
                    return Err(cursor.expected(&format!("{wanted} or `)`")));
                }
            }
        }
    }
}
