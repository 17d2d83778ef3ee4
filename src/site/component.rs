//! The page of one component.

use askama::Template;

use super::diagram::Diagram;
use super::example::Sample;
use super::html::Html;
use super::links::Links;
use super::rows::{Row, Rows};
use super::source::{Listing, highlight_xml, without_declaration};
use super::{Frame, Generator, prose};
use crate::components::{Documentation, Element};
use crate::explain::{Detail, Explainer, Explanation, Phrase, Subject, Word, is_any_type};

const DETAIL: Detail = Detail { depth: 1, borrowed: 120, widest_choice: 24 };
/// The most names in a list that other components' pages repeat.
const BORROWED_NAMES: usize = 60;
/// The most components around a local one that its page names.
const DEEPEST_TRAIL: usize = 8;
/// A diagram opens its children, and theirs, while it stays this small.
const DEEPEST_DIAGRAM: usize = 3;
const MOST_OPENED_SHAPES: usize = 22;
const WIDEST_OPENED_DIAGRAM: usize = 900;
/// The most bytes of a type's source that the page of its only element repeats.
const LONGEST_REPEATED_SOURCE: usize = 6 << 10;

#[derive(Template)]
#[template(path = "component.html")]
pub(super) struct ComponentPage {
    frame: Frame,
    noun: &'static str,
    kind: &'static str,
    name: Html,
    qualifiers: Vec<&'static str>,
    documentation: Html,
    facts: Vec<(&'static str, Html)>,
    diagram: Option<Diagram>,
    /// What there is to say of the content besides its rows.
    content: Html,
    children: Vec<Row>,
    values: Html,
    enumeration: Vec<Row>,
    attributes: Vec<Row>,
    rules: Vec<Section<Row>>,
    example: Option<Example>,
    related: Vec<Section<Html>>,
    listings: Vec<Listing>,
}

struct Section<T> {
    id: &'static str,
    title: &'static str,
    items: Vec<T>,
}

struct Example {
    caption: Html,
    text: Html,
}

fn sections<T, const N: usize>(all: [(&'static str, &'static str, Vec<T>); N]) -> Vec<Section<T>> {
    let filled = all.into_iter().filter(|(_, _, items)| !items.is_empty());
    filled.map(|(id, title, items)| Section { id, title, items }).collect()
}

impl ComponentPage {
    pub fn new<'s>(
        site: &Generator<'s>,
        subject: Subject<'s>,
        links: Links<'_, 's>,
    ) -> ComponentPage {
        let explainer = &site.explainer;
        let explanation = &explainer.explain(subject, DETAIL);
        let mut rows = Rows::new(explanation, links);
        let mut name = Html::default();
        name.name(&explainer.label(subject));
        let values = explanation.text_type().map(|ty| links.phrase(&explainer.values(ty)));
        let mut page = ComponentPage {
            frame: site.frame(format!("{} ({})", explainer.path(subject), subject.noun()), links),
            noun: subject.noun(),
            kind: super::address::kind_word(subject),
            name,
            qualifiers: subject.qualifiers(),
            documentation: prose::documentation(&documentation(explanation)),
            facts: facts(site, explanation, links),
            diagram: diagram(explanation, links),
            content: links.phrase(&content(explanation, explainer)),
            children: rows.children(),
            values: values.unwrap_or_default(),
            enumeration: rows.enumeration(),
            attributes: rows.attributes(),
            rules: sections([
                ("alternatives", "Type alternatives", rows.alternatives()),
                ("assertions", "Assertions", rows.assertions(DETAIL.borrowed)),
                ("keys", "Keys", rows.constraints()),
            ]),
            example: example(site, subject, links),
            related: related(explanation, links),
            listings: listings(site, explanation, links),
        };
        page.frame.description = explainer.summary(&[], Some(subject));
        let nesting = explainer.nesting(subject);
        page.frame.trail.extend(
            nesting[..nesting.len() - 1].iter().rev().take(DEEPEST_TRAIL).rev().map(|&outer| {
                let mut html = Html::default();
                links.write(
                    outer,
                    &explainer.label(outer),
                    links.href(outer).as_deref(),
                    &mut html,
                );
                html
            }),
        );
        page.frame.sections = page.contents();
        page
    }

    /// Values with nothing said of them are set side by side.
    fn has_bare_enumeration(&self) -> bool {
        !self.enumeration.is_empty() && self.enumeration.iter().all(|row| row.about.is_empty())
    }

    /// The id and title of each section that the page has.
    fn contents(&self) -> Vec<(&'static str, &'static str)> {
        let has_children = !(self.children.is_empty() && self.content.is_empty());
        let present = |(is_present, id, title): (bool, _, _)| is_present.then_some((id, title));
        let first = [
            (self.diagram.is_some(), "diagram", "Diagram"),
            (has_children, "children", "Children"),
            (!self.values.is_empty(), "values", "Values"),
            (!self.attributes.is_empty(), "attributes", "Attributes"),
        ];
        (first.into_iter().filter_map(present))
            .chain(self.rules.iter().map(|it| (it.id, it.title)))
            .chain(present((self.example.is_some(), "example", "Example")))
            .chain(self.related.iter().map(|it| (it.id, it.title)))
            .chain(present((!self.listings.is_empty(), "source", "Source")))
            .collect()
    }
}

/// A shared type's documentation is repeated only if it is short, and the element has none.
fn documentation<'s>(explanation: &Explanation<'s>) -> Vec<Documentation<'s>> {
    const SHORT: usize = 2000;
    let own = explanation.subject.documentation();
    let is_short = || {
        explanation
            .documentation
            .iter()
            .map(|it| it.markup().map_or_else(|| it.text().len(), str::len))
            .sum::<usize>()
            <= SHORT
    };
    if explanation.owns_type || (own.is_empty() && is_short()) {
        explanation.documentation.clone()
    } else {
        own
    }
}

fn facts<'s>(
    site: &Generator<'s>,
    explanation: &Explanation<'s>,
    links: Links<'_, 's>,
) -> Vec<(&'static str, Html)> {
    let (explainer, subject) = (links.explainer, explanation.subject);
    let phrase = |write: &dyn Fn(&mut Phrase<'s>)| {
        let mut phrase = Phrase::default();
        write(&mut phrase);
        links.phrase(&phrase)
    };
    let component = subject.component();
    let span = explainer.origin(subject).head;
    let heads: Vec<_> =
        explanation.element().into_iter().flat_map(Element::substitution_heads).collect();
    let mut facts = vec![
        (
            if matches!(subject, Subject::Type(_)) { "Derivation" } else { "Type" },
            links.phrase(&explanation.lineage()),
        ),
        (
            "Value",
            phrase(&|it| {
                subject
                    .value()
                    .iter()
                    .for_each(|value| _ = it.text(format!("{} ", value.kind)).literal(value.text))
            }),
        ),
        (
            "Substitutes for",
            phrase(&|it| {
                _ = it.list(
                    heads.iter().map(|&head| Word::Name(Subject::Element(head))),
                    ", ",
                    usize::MAX,
                )
            }),
        ),
        (
            "Declared in",
            explainer.holder(subject).map(|holder| links.link(holder)).unwrap_or_default(),
        ),
        ("Namespace", phrase(&|it| _ = it.text(component.namespace().unwrap_or_default()))),
        (
            "Defined in",
            phrase(&|it| {
                component.location().iter().for_each(|at| {
                    _ = it.text(format!("{}, line {}", site.files.name(span.source), at.line()))
                })
            }),
        ),
    ];
    facts.retain(|(_, value)| !value.is_empty());
    facts
}

fn content<'s>(explanation: &Explanation<'s>, explainer: &Explainer<'s>) -> Phrase<'s> {
    let mut phrase = Phrase::default();
    let Some(ty) = explanation.ty.filter(|_| explanation.text_type().is_none()) else {
        return phrase;
    };
    let open_content = explainer.open_content(ty);
    match (&explanation.children, explanation.is_mixed()) {
        _ if is_any_type(ty) => phrase.text("Any text and any elements. "),
        (Some(_), true) => phrase.text("Text may stand between the children. "),
        (Some(_), false) => &mut phrase,
        (None, true) => phrase.text("Any text. "),
        (None, false) if open_content.is_some() => phrase.text("None by name. "),
        (None, false) => phrase.text("None: it is empty. "),
    };
    if let Some(open_content) = open_content {
        phrase.0.extend(open_content.0);
        phrase.text(".");
    }
    phrase
}

fn diagram<'s>(explanation: &Explanation<'s>, links: Links<'_, 's>) -> Option<Diagram> {
    let mut diagram = Diagram::new(explanation, explanation.children.as_ref(), links)?;
    let mut size = explanation.children.as_ref().map_or(usize::MAX, |it| it.size());
    for depth in 2..=DEEPEST_DIAGRAM {
        if size >= MOST_OPENED_SHAPES {
            break;
        }
        let detail = Detail { depth, borrowed: 2 * MOST_OPENED_SHAPES, ..DETAIL };
        let content = links.explainer.outline(explanation.subject, detail);
        let Some(content) = content
            .filter(|it| (size + 1..=MOST_OPENED_SHAPES).contains(&it.size()) && it.is_whole())
        else {
            break;
        };
        match Diagram::new(explanation, Some(&content), links) {
            Some(opened) if opened.width <= WIDEST_OPENED_DIAGRAM => {
                (diagram, size) = (opened, content.size())
            }
            _ => break,
        }
    }
    Some(diagram)
}

fn example<'s>(
    site: &Generator<'s>,
    subject: Subject<'s>,
    links: Links<'_, 's>,
) -> Option<Example> {
    let (mut caption, mut text) = (Phrase::default(), Html::default());
    match site.example(subject)? {
        Sample::Value(value) => _ = text.text(&value),
        Sample::Instance(xml) => {
            caption.text("No element is declared with this type, so one has to name it:");
            text = highlight_xml(without_declaration(&xml));
        }
        Sample::Element(element, xml) => {
            if Subject::Element(element) != subject {
                caption.text("In the element ").name(Subject::Element(element)).text(":");
            }
            text = highlight_xml(without_declaration(&xml));
        }
    }
    Some(Example { caption: links.phrase(&caption), text })
}

fn related<'s>(explanation: &Explanation<'s>, links: Links<'_, 's>) -> Vec<Section<Html>> {
    let (explainer, subject) = (links.explainer, explanation.subject);
    // Those that name the subject are all listed. Those further off are on other pages too.
    let list = |subjects: Vec<Subject<'s>>, is_direct: &dyn Fn(Subject<'s>) -> bool| {
        let (count, mut borrowed) = (subjects.len(), 0);
        let shown = subjects.into_iter().filter(|&it| {
            borrowed += usize::from(!is_direct(it));
            borrowed <= BORROWED_NAMES || is_direct(it)
        });
        let mut shown: Vec<_> = shown.collect();
        shown.sort_by_cached_key(|&it| explainer.path(it).to_lowercase());
        let mut items: Vec<_> = shown.into_iter().map(|it| links.link(it)).collect();
        if items.len() < count {
            items.push(
                links.phrase(Phrase::default().text(format!("and {} more", count - items.len()))),
            );
        }
        items
    };
    let substitutes = explanation.element().into_iter().flat_map(Element::substitutes);
    let names_subject = |it| matches!(it, Subject::Element(it) if it.substitution_heads().any(|head| Subject::Element(head) == subject));
    let derived = explanation.derived_types().into_iter().map(Subject::Type);
    sections([
        (
            "substitutes",
            "Substitutes",
            list(substitutes.map(Subject::Element).collect(), &names_subject),
        ),
        ("derived", "Derived types", list(derived.collect(), &|_| explanation.owns_type)),
        ("uses", "Used in", list(explainer.uses(subject).to_vec(), &|_| true)),
    ])
}

/// The source of a global component, and that of a named type which serves only it.
fn listings<'s>(
    site: &Generator<'s>,
    explanation: &Explanation<'s>,
    links: Links<'_, 's>,
) -> Vec<Listing> {
    let subject = explanation.subject;
    let span = |subject| links.explainer.origin(subject).span;
    let ty = explanation.ty.map(Subject::Type).filter(|&ty| {
        ty != subject
            && explanation.children.is_some()
            && explanation.owns_type
            && span(ty).range().len() <= LONGEST_REPEATED_SOURCE
    });
    let listing = |subject| {
        site.files.listing(span(subject), links.addresses.page(subject)?.namespace, links)
    };
    [subject].into_iter().chain(ty).filter(|it| it.is_global()).filter_map(listing).collect()
}
