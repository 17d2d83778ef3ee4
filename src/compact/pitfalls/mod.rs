//! Warnings for text that is legal, but does not mean what it seems to.

mod layout;
mod notation;
#[cfg(test)]
mod tests;

pub(super) use self::layout::{MisleadingLayout, in_layout};
pub(super) use self::notation::in_notation;
use super::ast::{AstNode, Block};

/// The file and each block in it, with the node that it belongs to. Items with a syntax error are
/// not looked into.
fn blocks<'n, 'a>(
    file: &'n Block<'a>,
) -> impl Iterator<Item = (Option<&'n AstNode<'a>>, &'n Block<'a>)> {
    let mut pending = vec![(None, file)];
    std::iter::from_fn(move || {
        let (owner, block) = pending.pop()?;
        for node in block.nodes.iter().rev().filter(|node| !node.broken) {
            pending.extend(node.blocks().map(|inner| (Some(node), inner)));
        }
        Some((owner, block))
    })
}
