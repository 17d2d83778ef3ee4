//! The one compositor of a model group. The grammar takes any mixture, so that we can say how to
//! mend it.

use crate::compact::ast::Block;
use crate::compact::{compositor_mark, syntax_error};
use crate::diagnostic::{Fault, Source, Span};
use crate::model::Compositor;

/// `marks` are the compositors in `group`, each after the node with the same index.
pub(super) fn compositor_of(
    source: &Source,
    group: &Block<'_>,
    marks: &[Span],
    faults: &mut Vec<Fault>,
) -> Compositor {
    let text = |span: Span| &source.text[span.range()];
    let Some(&first) = marks.first() else { return Compositor::Sequence };
    if let Some(odd) = marks.iter().position(|&mark| text(mark) != text(first)) {
        let (own, other) = (text(first), text(marks[odd]));
        let fault =
            syntax_error(marks[odd], format!("`{own}` and `{other}` are mixed in one group"))
                .with_label(format!("expected `{own}` or `)`"))
                .with_related(first, format!("the group starts with `{own}`"));
        let run = marks[odd..].iter().take_while(|&&mark| text(mark) == other).count();
        faults.push(match group.nodes.get(odd + run) {
            Some(last) => {
                let inner = group.nodes[odd].span.to(last.span);
                let title = format!(
                    "put brackets around what `{other}` joins, as in `(a{} (b{} c))`",
                    spaced(own),
                    spaced(other)
                );
                fault.with_fix(title, inner, format!("({})", text(inner)))
            }
            None => fault.with_fix(format!("remove the last `{other}`"), marks[odd + run - 1], ""),
        });
    }
    let compositors = [Compositor::Choice, Compositor::All];
    compositors
        .into_iter()
        .find(|&it| compositor_mark(it).trim() == text(first))
        .unwrap_or(Compositor::Sequence)
}

fn spaced(mark: &str) -> String {
    if mark == "," { mark.to_owned() } else { format!(" {mark}") }
}
