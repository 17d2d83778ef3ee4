//! What stands between the nodes and decorations of a block: separators, line breaks, blank lines.

use pretty::DocAllocator;

use super::{Doc, INDENT, Printer};
use crate::compact::ast::{AstKind, AstNode, Decoration, DecorationKind, Spacing, Verbatim};
use crate::compact::compositor_mark;
use crate::diagnostic::Span;
use crate::limits::with_stack;
use crate::model::Compositor;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Brackets {
    File,
    Braces,
    /// Braces that are never on one line.
    SpreadBraces,
    Group(Compositor),
}

#[derive(Clone, Copy)]
pub(super) enum Piece<'n, 'a> {
    AstNode(&'n AstNode<'a>),
    Decoration(&'n Decoration<'a>),
}

impl Piece<'_, '_> {
    pub(super) fn span(self) -> Span {
        match self {
            Piece::AstNode(node) => node.span,
            Piece::Decoration(decoration) => decoration.span,
        }
    }

    fn spacing(self) -> Spacing {
        match self {
            Piece::AstNode(node) => node.spacing,
            Piece::Decoration(decoration) => decoration.spacing,
        }
    }

    fn is_attribute(self) -> bool {
        matches!(self, Piece::Decoration(Decoration { kind: DecorationKind::Attribute(_), .. }))
    }

    fn is_in_margin(self) -> bool {
        matches!(self, Piece::Decoration(decoration) if decoration.is_in_margin())
    }
}

impl<'d> Printer<'d> {
    pub(super) fn block(
        self,
        nodes: &[AstNode<'_>],
        end: &[Decoration<'_>],
        brackets: Brackets,
    ) -> Doc<'d> {
        let (opener, closer, mark, padding) = match brackets {
            Brackets::Group(compositor) => {
                ("(", ")", compositor_mark(compositor), self.arena.line_())
            }
            _ => ("{", "}", "", self.arena.line()),
        };
        // Without a second particle, a compositor that is not the default must still be shown.
        let lone_mark = if nodes.len() < 2 && mark != "," { mark } else { "" };
        let opener = self.text(opener) + if nodes.is_empty() { lone_mark.trim() } else { "" };
        if nodes.is_empty() && end.is_empty() {
            return opener + closer;
        }
        let is_short = end.iter().all(|it| Piece::Decoration(it).is_attribute())
            || nodes.is_empty()
                && matches!(end, [only] if only.note_body().is_some_and(Verbatim::is_one_line));
        let padding = if is_short && brackets != Brackets::SpreadBraces {
            padding
        } else {
            self.arena.hardline()
        };

        let inner = Printer { indent: self.indent + INDENT, ..self };
        let pieces = nodes
            .iter()
            .flat_map(|node| node.lead.iter().map(Piece::Decoration).chain([Piece::AstNode(node)]));
        let (mut body, mut previous, mut left) = (self.arena.nil(), None, nodes.len());
        with_stack(|| {
            for piece in pieces.chain(end.iter().map(Piece::Decoration)) {
                let gap = match previous {
                    Some(previous) => self.gap(previous, piece, brackets),
                    None if piece.is_in_margin() => self.unmeasured("  ".to_owned()),
                    None => padding.clone(),
                };
                body += gap + inner.piece(piece);
                if let Piece::AstNode(_) = piece {
                    left -= 1;
                    body += if left > 0 { mark } else { lone_mark };
                }
                previous = Some(piece);
            }
        });
        (opener + body.nest(INDENT as isize) + padding + closer).group()
    }

    pub(super) fn piece(self, piece: Piece<'_, '_>) -> Doc<'d> {
        match piece {
            Piece::AstNode(node) => self.node(node),
            Piece::Decoration(decoration) => self.decoration(decoration),
        }
    }

    pub(super) fn gap(
        self,
        previous: Piece<'_, '_>,
        next: Piece<'_, '_>,
        brackets: Brackets,
    ) -> Doc<'d> {
        let arena = self.arena;
        match (previous, next) {
            _ if next.is_in_margin() => self.unmeasured("  ".to_owned()),
            _ if next.spacing() == Spacing::BlankLine => self.blank_line(),
            _ if previous.is_attribute() && next.is_attribute() => arena.softline(),
            (_, Piece::AstNode(node)) if previous.is_attribute() && node.statement().is_none() => {
                self.text(" ")
            }
            (Piece::Decoration(_), _) => arena.hardline(),
            (Piece::AstNode(node), _) => match brackets {
                Brackets::File
                    if next.spacing() == Spacing::Spaces
                        && !node
                            .keyword()
                            .is_some_and(|it| it.is_option() || it.is_inclusion()) =>
                {
                    self.blank_line()
                }
                Brackets::File | Brackets::SpreadBraces => arena.hardline(),
                Brackets::Group(_) => arena.line(),
                Brackets::Braces if matches!(&node.kind, AstKind::Facet(facet) if facet.continued) => {
                    arena.line()
                }
                Brackets::Braces => arena.hardline().flat_alt("; "),
            },
        }
    }

    /// `pretty` would indent the empty line, so it is not told of that one.
    fn blank_line(self) -> Doc<'d> {
        self.unmeasured("\n".to_owned()) + self.arena.hardline()
    }

    /// Text that has no say in whether its line fits. A forced line break must follow.
    pub(super) fn unmeasured(self, text: String) -> Doc<'d> {
        let text = self.arena.alloc(pretty::Doc::OwnedText(text.into()));
        pretty::DocBuilder(self.arena, pretty::Doc::RenderLen(0, text).into())
    }
}
