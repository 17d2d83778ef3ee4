//! The layout of a content model as a tree that grows to the right.
//!
//! Names are set in a fixed-width font, so their widths are known without a browser. A box is
//! dashed if it is optional, and stacked if it may repeat.

use askama::Template;
use unicode_width::UnicodeWidthStr;

use super::address::kind_word;
use super::links::Links;
use crate::datatype::wording::counted;
use crate::explain::{
    Explanation, Member, MemberKind, Occurs, Opening, Subject, compositor_words, is_any_type,
    shortened, text_type,
};

const ROW: usize = 30;
const BOX_HEIGHT: usize = 22;
const PADDING: usize = 8;
const MARGIN: usize = 4;
/// Between a box and those that branch from it.
const BRANCH: usize = 28;
/// A parent is centred on its branches, but stands no further than this below the first.
const LOWEST_PARENT: usize = 3 * ROW;
/// A long choice is set in columns that fill about this width.
const GRID_WIDTH: usize = 640;
const LONGEST_LABEL: usize = 48;
/// More attributes than this are left to their table.
const MOST_ATTRIBUTES: usize = 6;
const MOST_ATTRIBUTES_BESIDE_CHILDREN: usize = 3;

/// The width of a label at 13 pixels, and of a note at 12.
fn label_width(text: &str) -> usize {
    (text.width() * 79).div_ceil(10)
}

fn note_width(columns: usize) -> usize {
    (columns * 73).div_ceil(10)
}

#[derive(Default, Template)]
#[template(path = "diagram.html")]
pub(super) struct Diagram {
    pub width: usize,
    height: usize,
    /// The data of one SVG path.
    lines: String,
    shapes: Vec<Shape>,
}

#[derive(Default)]
struct Shape {
    x: usize,
    y: usize,
    width: usize,
    class: &'static str,
    label: String,
    /// To the right of the box, with `note` after it. Empty for exactly once.
    occurs: String,
    note: String,
    /// The characters that are kept for `occurs`, so that notes line up.
    occurs_width: usize,
    href: Option<String>,
    is_optional: bool,
    is_repeated: bool,
}

/// A shape that has no place yet, with those that branch from it.
#[derive(Default)]
struct Branch {
    shape: Shape,
    branches: Vec<Branch>,
    /// Shapes that are set in columns, as one more branch.
    grid: Vec<Shape>,
}

impl Shape {
    fn new(class: &'static str, label: &str, occurs: Occurs, href: Option<String>) -> Shape {
        let label = shortened(label, LONGEST_LABEL);
        let count = if occurs == Occurs::ONCE { String::new() } else { occurs.to_string() };
        Shape {
            width: label_width(&label) + 2 * PADDING,
            class,
            label,
            occurs_width: if count.is_empty() { 0 } else { count.len() + 1 },
            occurs: count,
            href,
            is_optional: occurs.min == 0,
            is_repeated: occurs.max != Some(1),
            ..Shape::default()
        }
    }

    fn occurs_x(&self) -> usize {
        self.x + self.width + PADDING
    }

    fn note_x(&self) -> usize {
        self.occurs_x() + note_width(self.occurs_width)
    }

    fn right(&self) -> usize {
        match (self.occurs.len(), self.note.width()) {
            (0, 0) => self.x + self.width,
            (count, 0) => self.occurs_x() + note_width(count) + MARGIN,
            (_, note) => self.note_x() + note_width(note),
        }
    }

    fn baseline(&self) -> usize {
        self.y + BOX_HEIGHT / 2 + 4
    }

    fn radius(&self) -> usize {
        if matches!(self.class, "compositor" | "group") { BOX_HEIGHT / 2 } else { 3 }
    }

    fn with_note(self, note: &str) -> Shape {
        Shape { note: shortened(note, LONGEST_LABEL), ..self }
    }
}

/// Gives the boxes that end a branch one width, so that they read as a column.
fn align(branches: &mut [Branch]) {
    let is_leaf = |branch: &&mut Branch| branch.branches.is_empty() && branch.grid.is_empty();
    let mut leaves: Vec<_> = branches.iter_mut().filter(is_leaf).map(|it| &mut it.shape).collect();
    let width = leaves.iter().map(|shape| shape.width).max().unwrap_or_default();
    let occurs_width = leaves.iter().map(|shape| shape.occurs_width).max().unwrap_or_default();
    leaves.iter_mut().for_each(|shape| (shape.width, shape.occurs_width) = (width, occurs_width));
}

impl From<Shape> for Branch {
    fn from(shape: Shape) -> Branch {
        Branch { shape, ..Branch::default() }
    }
}

impl Diagram {
    /// `None` if there is nothing inside the subject. `content` may be opened further than the
    /// explanation's own.
    pub fn new<'s>(
        explanation: &Explanation<'s>,
        content: Option<&Member<'s>>,
        links: Links<'_, 's>,
    ) -> Option<Diagram> {
        let (explainer, subject) = (links.explainer, explanation.subject);
        if !matches!(subject, Subject::Element(_))
            && explanation.ty.is_some_and(|ty| ty.is_simple())
        {
            return None;
        }
        let class = match subject {
            Subject::Element(_) => "subject element",
            Subject::Type(_) => "subject type",
            Subject::Group(_) => "subject group",
            _ => "subject attribute",
        };
        let mut root =
            Branch::from(Shape::new(class, &explainer.label(subject), Occurs::ONCE, None));
        let (shown, mut hidden) = (&explanation.attributes, explanation.omitted_attributes);
        let most =
            if content.is_some() { MOST_ATTRIBUTES_BESIDE_CHILDREN } else { MOST_ATTRIBUTES };
        let fits = shown.len() <= most;
        for attribute in shown {
            if !(fits || attribute.usage.is_required()) || root.branches.len() == MOST_ATTRIBUTES {
                hidden += 1;
                continue;
            }
            let (subject, ty) =
                (attribute.subject(), attribute.usage.declaration().type_definition());
            let (label, href) =
                (format!("@{}", explainer.label(subject)), format!("#{}", links.anchor(subject)));
            let mut shape = Shape::new("attribute", &label, Occurs::ONCE, Some(href));
            shape.is_optional = !attribute.usage.is_required();
            root.branches.push(shape.with_note(&explainer.spell(&explainer.type_name(ty))).into());
        }
        if hidden > 0 {
            let more = if root.branches.is_empty() { "" } else { "more " };
            let label = counted(hidden as u64, &format!("{more}attribute"));
            let shape =
                Shape::new("attribute", &label, Occurs::ONCE, Some("#attributes".to_owned()));
            root.branches.push(Shape { is_optional: true, ..shape }.into());
        }
        if let Some(ty) = explanation.ty {
            let text =
                |note: &str, href| Shape::new("text", "text", Occurs::ONCE, href).with_note(note);
            if let Some(simple) = text_type(ty) {
                let note = explainer.spell(&explainer.type_name(simple));
                root.branches.push(text(&note, Some("#values".to_owned())).into());
            } else if is_any_type(ty) {
                root.branches.push(Shape::new("wildcard", "anything", Occurs::ONCE, None).into());
            } else if explanation.is_mixed() {
                root.branches.push(Shape { is_optional: true, ..text("anywhere", None) }.into());
            }
            if ty.open_content().is_some() {
                let any = Shape::new("wildcard", "any", Occurs { min: 0, max: None }, None);
                root.branches.push(any.with_note("open content").into());
            }
        }
        root.branches.extend(content.map(|content| branch(content, true, links)));
        if root.branches.is_empty() {
            return None;
        }
        let mut diagram = Diagram { height: MARGIN, ..Diagram::default() };
        diagram.place(root, MARGIN);
        diagram.width += 2 * MARGIN;
        Some(diagram)
    }

    /// Puts a branch below all that is placed, and tells the height of its middle line.
    fn place(&mut self, Branch { mut shape, mut branches, grid }: Branch, x: usize) -> usize {
        // Its place in the list is kept, so that the keyboard meets a parent before its branches.
        let index = self.shapes.len();
        self.shapes.push(Shape::default());
        shape.x = x;
        align(&mut branches);
        let (right, next) = (shape.right(), shape.right() + BRANCH);
        let mut middles = Vec::from_iter((!grid.is_empty()).then(|| self.place_grid(grid, next)));
        middles.extend(branches.into_iter().map(|branch| self.place(branch, next)));
        let middle = match (middles.first(), middles.last()) {
            (Some(&first), Some(&last)) => {
                let (middle, spine) =
                    (first + LOWEST_PARENT.min((last - first) / 2), next - BRANCH / 2);
                self.lines += &format!("M{right} {middle}H{spine}M{spine} {first}V{last}");
                self.lines.extend(middles.iter().map(|y| format!("M{spine} {y}H{next}")));
                middle
            }
            _ => {
                self.height += ROW;
                self.height - ROW + BOX_HEIGHT / 2
            }
        };
        shape.y = middle - BOX_HEIGHT / 2;
        self.width = self.width.max(right);
        self.shapes[index] = shape;
        middle
    }

    /// Sets shapes like words in a paragraph, behind one upright line.
    fn place_grid(&mut self, shapes: Vec<Shape>, left: usize) -> usize {
        let (top, mut x) = (self.height, left + PADDING);
        let right = GRID_WIDTH.max(left + GRID_WIDTH / 2) + GRID_WIDTH / 4;
        for mut shape in shapes {
            if x > left + PADDING && x + shape.width > right {
                (x, self.height) = (left + PADDING, self.height + ROW);
            }
            (shape.x, shape.y) = (x, self.height);
            x += shape.width + PADDING;
            self.width = self.width.max(shape.right());
            self.shapes.push(shape);
        }
        self.lines += &format!("M{left} {top}V{}", self.height + BOX_HEIGHT);
        self.height += ROW;
        top + BOX_HEIGHT / 2
    }
}

/// `has_row` tells whether the page has a row for the member, to link to if it leads nowhere else.
fn branch<'s>(member: &Member<'s>, has_row: bool, links: Links<'_, 's>) -> Branch {
    // Around a single member, a compositor says nothing.
    if let [only] = member.listed()
        && !std::ptr::eq(only, member)
    {
        return branch(only, has_row, links);
    }
    let (explainer, occurs) = (links.explainer, member.occurs);
    let element_shape = |element, occurs| {
        let subject = Subject::Element(element);
        let row = || {
            if has_row { Some(format!("#{}", links.anchor(subject))) } else { links.href(subject) }
        };
        let class = if element.is_abstract() { "element abstract" } else { kind_word(subject) };
        Shape::new(class, &explainer.label(subject), occurs, links.onward(subject).or_else(row))
    };
    let shape = match member.kind {
        MemberKind::Element(element) => {
            let (shape, ty) = (element_shape(element, occurs), element.type_definition());
            match element.substitutes().len() {
                _ if !member.members.is_empty() => shape,
                0 => shape.with_note(&explainer.spell(&explainer.type_name(ty))),
                count => shape.with_note(&counted(count as u64, "substitute")),
            }
        }
        MemberKind::Wildcard(_) => Shape::new("wildcard", "any", occurs, None),
        MemberKind::Group { definition: Some(group), .. } if member.opening == Opening::Closed => {
            Shape::new("group", &explainer.label(group), occurs, links.href(group))
                .with_note("group")
        }
        MemberKind::Group { compositor, definition } => {
            let href = definition.and_then(|group| links.href(group));
            Shape::new("compositor", compositor_words(compositor).0, occurs, href)
        }
        MemberKind::Omitted => {
            Shape::new("wildcard", "more…", occurs, member.source.and_then(|it| links.href(it)))
        }
    };
    let grid = member.wide_choice().unwrap_or_default();
    let has_row = has_row && !matches!(member.kind, MemberKind::Element(_));
    let others =
        member.members.iter().filter(|it| grid.is_empty() || it.plain_reference().is_none());
    Branch {
        shape,
        branches: others.map(|it| branch(it, has_row, links)).collect(),
        grid: grid.iter().map(|&element| element_shape(element, Occurs::ONCE)).collect(),
    }
}
