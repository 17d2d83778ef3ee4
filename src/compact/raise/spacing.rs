//! Where the converted text has blank lines.

use crate::compact::Keyword;
use crate::compact::ast::{AstKind, AstNode, Block, Decoration, DecorationKind, Spacing};

pub(super) fn set_apart(node: &mut AstNode<'_>) {
    *node.first_spacing_mut() = Spacing::BlankLine;
}

/// Options stand together, and so do plain includes and imports, and declarations that have no
/// more than a name and a type. All else stands apart.
pub(super) fn top_level(file: &mut Block<'_>) {
    let mut run = None;
    for node in &mut file.nodes {
        let is_option = node.keyword().is_some_and(Keyword::is_option);
        let joins = run_of(node);
        if joins.is_none() || joins != run || is_described(node) {
            set_apart(node);
        }
        run = joins;
        free_headings(node, is_option);
    }
    if let Some(first) = file.end.iter_mut().find(|decoration| !decoration.is_in_margin()) {
        first.spacing = Spacing::BlankLine;
    }
}

/// A keyword for all the items that the node may stand together with.
fn run_of(node: &AstNode<'_>) -> Option<Keyword> {
    let is_type_name = |it: &AstNode<'_>| {
        it.lead.is_empty() && matches!(&it.kind, AstKind::Restriction(it) if it.facets.is_none())
    };
    let has_only_a_type =
        || node.blocks().all(|it| it.nodes.len() <= 1 && it.nodes.iter().all(is_type_name));
    match node.keyword()? {
        keyword if keyword.is_option() => Some(Keyword::Namespace),
        keyword if keyword.is_inclusion() => {
            node.blocks().next().is_none().then_some(Keyword::Include)
        }
        keyword @ (Keyword::Element | Keyword::Attribute) => {
            (node.lead.is_empty() && has_only_a_type()).then_some(keyword)
        }
        _ => None,
    }
}

/// Puts a blank line after what speaks of more than the node: the schema's own comments, a long
/// remark, a banner, or a remark that documentation follows.
fn free_headings(node: &mut AstNode<'_>, is_option: bool) {
    let is_remark =
        |it: &Decoration<'_>| matches!(it.kind, DecorationKind::Remark(_)) && !it.is_in_margin();
    let is_attribute = |it: &Decoration<'_>| matches!(it.kind, DecorationKind::Attribute(_));
    for index in 0..node.lead.len() {
        let (this, next) = (&node.lead[index], node.lead.get(index + 1));
        let is_heading = match &this.kind {
            DecorationKind::Remark(line) if is_remark(this) && !next.is_some_and(is_remark) => {
                let is_long = this.spacing == Spacing::LineBreak
                    && node.lead[..index].last().is_some_and(is_remark);
                is_option
                    || is_long
                    || next.is_some()
                    || ["==", "**", "..", "##", "__"].iter().any(|rule| line.contains(rule))
            }
            _ => is_option && !is_remark(this) && !is_attribute(this),
        };
        if is_heading {
            *node.lead.get_mut(index + 1).map_or(&mut node.spacing, |next| &mut next.spacing) =
                Spacing::BlankLine;
        }
    }
}

/// In a block of structure, sets apart the members that have comments or a structure of their own.
pub(super) fn members(nodes: &mut [AstNode<'_>]) {
    around(nodes, |node| {
        is_described(node) || node.keyword() == Some(Keyword::Element) && has_structure(node)
    });
}

/// In a model group or among facets, sets apart the items whose notes take several lines.
pub(super) fn items(nodes: &mut [AstNode<'_>]) {
    around(nodes, |node| {
        let mut notes = node.lead.iter().filter_map(Decoration::note_body);
        notes.next().is_some_and(|first| !first.is_one_line() || notes.next().is_some())
    });
}

fn around(nodes: &mut [AstNode<'_>], stands_apart: impl Fn(&AstNode<'_>) -> bool) {
    let mut after_one = false;
    for (index, node) in nodes.iter_mut().enumerate() {
        let is_one = stands_apart(node);
        if index > 0 && (is_one || after_one) {
            set_apart(node);
        }
        after_one = is_one;
    }
}

fn is_described(node: &AstNode<'_>) -> bool {
    node.lead
        .iter()
        .any(|it| !it.is_in_margin() && !matches!(it.kind, DecorationKind::Attribute(_)))
}

fn has_structure(node: &AstNode<'_>) -> bool {
    node.blocks().any(|block| match &block.nodes[..] {
        [AstNode { kind: AstKind::Particle(_), .. }] => true,
        members => members.len() > 1,
    })
}
