//! The rows of a component's tables: its children, attributes, values and rules.

use rustc_hash::FxHashSet;

use super::html::Html;
use super::links::Links;
use super::prose;
use crate::components::{
    Alternative, Documentation, Element, EnumerationValue, IdentityConstraint, Type,
};
use crate::explain::{
    DeclaredValue, Explanation, Member, MemberKind, Opening, Phrase, Subject, Word,
    compositor_words, enumeration, text_type,
};
use crate::names::NamespaceId;

/// The most names in a row, and the most values that are shown of another type's enumeration.
const NAMES_IN_ROW: usize = 8;
const BORROWED_VALUES: usize = 40;
/// Rows are indented no further.
const DEEPEST_LEVEL: usize = 8;

/// All that decides the row of a child or attribute that is written elsewhere.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct RowKey<'s> {
    subject: Subject<'s>,
    documentation: Option<Documentation<'s>>,
    value: Option<DeclaredValue<'s>>,
    folder: Option<NamespaceId>,
}

#[derive(Clone, Default)]
pub(super) struct Row {
    pub id: String,
    pub level: usize,
    /// Empty for a row with all its cells. Other rows have only a `name`, across the table.
    pub class: &'static str,
    pub name: Html,
    pub occurs: String,
    pub is_required: bool,
    pub ty: Html,
    pub about: Html,
}

pub(super) struct Rows<'a, 's> {
    links: Links<'a, 's>,
    explanation: &'a Explanation<'s>,
    /// A content model can have one name twice, and a page can't have one id twice.
    ids: FxHashSet<String>,
}

fn across(class: &'static str, level: usize, name: Html) -> Row {
    Row { class, level: level.min(DEEPEST_LEVEL), name, ..Row::default() }
}

impl<'a, 's> Rows<'a, 's> {
    pub fn new(explanation: &'a Explanation<'s>, links: Links<'a, 's>) -> Rows<'a, 's> {
        Rows { links, explanation, ids: FxHashSet::default() }
    }

    pub fn children(&mut self) -> Vec<Row> {
        let mut rows = Vec::new();
        let Some(content) = &self.explanation.children else { return rows };
        let is_documented = !content.documentation.is_empty();
        let members = if is_documented { std::slice::from_ref(content) } else { content.listed() };
        self.members(members.iter().collect(), None, 0, &mut rows);
        rows
    }

    /// The row that says where those after it come from.
    fn source(&self, source: Option<Subject<'s>>, level: usize) -> Row {
        let mut phrase = Phrase::default();
        match source {
            Some(base @ Subject::Type(_)) => phrase.text("Inherited from ").name(base),
            Some(group) => phrase.text(format!("From the {} ", group.noun())).name(group),
            None => phrase.text("Its own"),
        };
        across("origin", level, self.links.phrase(&phrase))
    }

    /// `source` is where the group around the members comes from.
    fn members(
        &mut self,
        members: Vec<&Member<'s>>,
        mut source: Option<Subject<'s>>,
        level: usize,
        rows: &mut Vec<Row>,
    ) {
        for member in members {
            if member.source != source {
                source = member.source;
                rows.push(self.source(source, level));
            }
            rows.push(Row { level: level.min(DEEPEST_LEVEL), ..self.member(member) });
            let inside = match member.kind {
                MemberKind::Group { definition: Some(group), .. }
                    if !matches!(source, Some(Subject::Type(_))) =>
                {
                    source.or(Some(group))
                }
                _ => source,
            };
            let names =
                member.wide_choice().filter(|it| self.are_undocumented(it)).unwrap_or_default();
            if !names.is_empty() {
                rows.push(across("names", level + 1, self.names(&names, usize::MAX)));
            }
            let others = member
                .members
                .iter()
                .filter(|it| names.is_empty() || it.plain_reference().is_none());
            self.members(others.collect(), inside, level + 1, rows);
        }
    }

    fn are_undocumented(&self, elements: &[Element<'s>]) -> bool {
        let summary =
            |&it: &Element<'s>| self.links.explainer.summary(&[], Some(Subject::Element(it)));
        2 * elements.iter().filter(|it| summary(it).is_empty()).count() > elements.len()
    }

    fn names(&self, elements: &[Element<'s>], most: usize) -> Html {
        let names = elements.iter().map(|&element| Word::Name(Subject::Element(element)));
        self.links.phrase(Phrase::default().list(names, ", ", most))
    }

    fn member(&mut self, member: &Member<'s>) -> Row {
        let (links, explainer) = (self.links, self.links.explainer);
        let mut row = match member.kind {
            MemberKind::Element(element) => {
                let subject = Subject::Element(element);
                let mut row = self.declaration(
                    subject,
                    &member.documentation,
                    subject.value(),
                    member.is_own,
                );
                let substitutes: Vec<_> =
                    element.substitutes().filter(|it| !it.is_abstract()).collect();
                if !substitutes.is_empty() {
                    remark(
                        Html::default()
                            .text("Substitutes: ")
                            .append(&self.names(&substitutes, NAMES_IN_ROW)),
                        &mut row.about,
                    );
                }
                row
            }
            MemberKind::Wildcard(wildcard) => {
                let mut row = Row {
                    about: self.about(&member.documentation, None, member.is_own),
                    ..Row::default()
                };
                row.name.element("i", "", "any element");
                remark(&links.phrase(&explainer.wildcard(wildcard)), &mut row.about);
                row
            }
            MemberKind::Group { compositor, definition } => {
                let (keyword, meaning) = compositor_words(compositor);
                let mut row = Row {
                    about: self.about(&member.documentation, definition, member.is_own),
                    ..Row::default()
                };
                row.name
                    .open("span", &[("class", "compositor"), ("title", meaning)])
                    .text(keyword)
                    .close("span");
                row.ty = definition.map(|group| links.link(group)).unwrap_or_default();
                if member.opening == Opening::Closed {
                    remark(
                        Html::default().text("The group’s page has its members."),
                        &mut row.about,
                    );
                }
                row
            }
            MemberKind::Omitted => return self.more("More", member.source),
        };
        (row.occurs, row.is_required) = (member.occurs.to_string(), member.occurs.min > 0);
        row
    }

    /// The row for what is left out, with the way to it.
    fn more(&self, what: &str, source: Option<Subject<'s>>) -> Row {
        let mut phrase = Phrase::default();
        match source
            .or(self.explanation.ty.map(Subject::Type))
            .filter(|&it| it != self.explanation.subject && it.is_global())
        {
            Some(source) => phrase.text(format!("{what}: see ")).name(source),
            None => phrase.text(format!("{what}: see its bases and groups")),
        };
        across("origin", 0, self.links.phrase(&phrase))
    }

    /// The row of a child or attribute.
    fn declaration(
        &mut self,
        subject: Subject<'s>,
        in_place: &[Documentation<'s>],
        value: Option<DeclaredValue<'s>>,
        is_own: bool,
    ) -> Row {
        let make = || self.new_declaration(subject, in_place, value, is_own);
        let (documentation, folder) = (in_place.first().copied(), self.links.folder);
        let key = RowKey { subject, documentation, value, folder };
        let mut row = if is_own { make() } else { self.links.shared.rows.get(key, make) };
        if !self.ids.insert(row.id.clone()) {
            row.id.clear();
        }
        row
    }

    fn new_declaration(
        &self,
        subject: Subject<'s>,
        in_place: &[Documentation<'s>],
        value: Option<DeclaredValue<'s>>,
        is_own: bool,
    ) -> Row {
        let (links, explainer) = (self.links, self.links.explainer);
        let has_page = links.addresses.page(subject).is_some();
        let mut row = Row { id: links.anchor(subject), ..Row::default() };
        links.write(
            subject,
            &explainer.label(subject),
            links.onward(subject).as_deref(),
            &mut row.name,
        );
        for qualifier in subject.qualifiers() {
            row.name.text(" ").element("span", "qualifier", qualifier);
        }
        row.about =
            self.about(in_place, Some(subject), is_own && (subject.is_global() || !has_page));
        let Some(ty) = subject.type_definition() else { return row };
        let is_told_here = is_own && !has_page;
        let (type_name, mut values) = explainer.type_and_values(ty, is_told_here);
        row.ty = links.phrase(&type_name);
        if let Some(value) = value {
            values.clause().text(format!("{} ", value.kind)).literal(value.text);
        }
        remark(&links.phrase(&values), &mut row.about);
        if is_told_here && ty.name().is_none() {
            row.about.append(&meanings(ty));
        }
        row
    }

    /// A line of documentation. If there is more, and no other page has it, that unfolds below.
    fn about(
        &self,
        in_place: &[Documentation<'s>],
        subject: Option<Subject<'s>>,
        is_own: bool,
    ) -> Html {
        let (mut html, summary) =
            (Html::default(), self.links.explainer.summary(in_place, subject));
        let has_more = || match in_place {
            [] => false,
            // Markup is long, so an element's page leaves it to the page of its type.
            [only] if only.markup().is_some() => self.explanation.ty.is_none_or(|ty| {
                ty.name().is_none() || Subject::Type(ty) == self.explanation.subject
            }),
            [only] => !only.text().split_whitespace().eq(summary.split_whitespace()),
            _ => true,
        };
        if summary.is_empty() {
            return html;
        } else if !(is_own && has_more()) {
            html.text(&summary);
            return html;
        }
        unfolding(&summary, &prose::documentation(in_place))
    }

    pub fn attributes(&mut self) -> Vec<Row> {
        let (mut rows, mut source) = (Vec::new(), None);
        for attribute in &self.explanation.attributes {
            if attribute.source != source {
                source = attribute.source;
                rows.push(self.source(source, 0));
            }
            let mut row = self.declaration(
                attribute.subject(),
                &attribute.documentation(),
                attribute.value(),
                attribute.is_own,
            );
            row.is_required = attribute.usage.is_required();
            row.occurs = if row.is_required { "required" } else { "optional" }.to_owned();
            rows.push(row);
        }
        if self.explanation.omitted_attributes > 0 {
            rows.push(self.more(&format!("{} more", self.explanation.omitted_attributes), None));
        }
        if let Some(wildcard) = self.explanation.attribute_wildcard {
            let mut row = Row { occurs: "optional".to_owned(), ..Row::default() };
            row.name.element("i", "", "any attribute");
            remark(&self.links.phrase(&self.links.explainer.wildcard(wildcard)), &mut row.about);
            rows.push(row);
        }
        rows
    }

    pub fn enumeration(&self) -> Vec<Row> {
        let explanation = self.explanation;
        let Some((values, stated_by)) = explanation.text_type().and_then(enumeration) else {
            return Vec::new();
        };
        let is_own =
            explanation.owns_type && self.links.explainer.is_written_in(stated_by, explanation.ty);
        let shown = if is_own { values.len() } else { values.len().min(BORROWED_VALUES) };
        let row = |value: &EnumerationValue<'s>| Row {
            name: self.links.phrase(Phrase::default().literal(value.value())),
            about: self.about(&value.documentation().collect::<Vec<_>>(), None, is_own),
            ..Row::default()
        };
        let mut rows: Vec<_> = values[..shown].iter().map(row).collect();
        if shown < values.len() {
            rows.push(
                self.more(
                    &format!("{} more", values.len() - shown),
                    Some(Subject::Type(stated_by)),
                ),
            );
        }
        rows
    }

    pub fn alternatives(&self) -> Vec<Row> {
        let alternatives = self.explanation.element().into_iter().flat_map(Element::alternatives);
        let row = |alternative: Alternative<'s>| {
            let mut phrase = Phrase::default();
            match alternative.test() {
                Some(test) => phrase.text("If ").literal(test.trim()),
                None => phrase.text("Otherwise"),
            };
            let ty = Subject::Type(alternative.type_definition());
            match self.links.addresses.page(ty).is_some() || ty.is_global() {
                true => phrase.text(": ").name(ty),
                false => phrase.text(": the type described here"),
            };
            self.rule(&phrase, alternative.documentation(), true)
        };
        alternatives.map(row).collect()
    }

    pub fn assertions(&self, most_borrowed: usize) -> Vec<Row> {
        let (explanation, all) = (self.explanation, self.explanation.assertions());
        let schema = self.links.explainer.schema;
        let (mut rows, mut borrowed) = (Vec::new(), 0);
        for assertion in all {
            let owner = Type::new(schema, schema.components().assertions[assertion.into()].owner);
            let is_own =
                explanation.owns_type && self.links.explainer.is_written_in(owner, explanation.ty);
            borrowed += usize::from(!is_own);
            if is_own || borrowed <= most_borrowed {
                rows.push(self.rule(
                    Phrase::default().literal(assertion.test().trim()),
                    assertion.documentation(),
                    is_own,
                ));
            }
        }
        rows.extend(
            (borrowed > most_borrowed)
                .then(|| self.more(&format!("{} more", borrowed - most_borrowed), None)),
        );
        rows
    }

    pub fn constraints(&self) -> Vec<Row> {
        let constraints =
            self.explanation.element().into_iter().flat_map(Element::identity_constraints);
        let row = |constraint: IdentityConstraint<'s>| {
            let (keyword, demand) = self.links.explainer.constraint(constraint);
            let mut phrase = Phrase::default();
            phrase
                .text(format!("{keyword} "))
                .literal(constraint.name())
                .text(": ")
                .0
                .extend(demand.0);
            self.rule(&phrase, constraint.documentation(), true)
        };
        constraints.map(row).collect()
    }

    fn rule(
        &self,
        phrase: &Phrase<'s>,
        notes: impl Iterator<Item = Documentation<'s>>,
        is_own: bool,
    ) -> Row {
        let about = self.about(&notes.collect::<Vec<_>>(), None, is_own);
        Row { name: self.links.phrase(phrase), about, ..Row::default() }
    }
}

fn remark(words: &Html, html: &mut Html) {
    if !words.is_empty() {
        html.open("div", &[("class", "remark")]).append(words).close("div");
    }
}

fn unfolding(summary: &str, content: &Html) -> Html {
    let mut html = Html::default();
    html.open("details", &[]).element("summary", "", summary);
    html.open("div", &[("class", "prose")]).append(content).close("div").close("details");
    html
}

/// The documentation of the values that an anonymous type enumerates.
fn meanings(ty: Type) -> Html {
    let own =
        text_type(ty).and_then(enumeration).filter(|(_, stated_by)| stated_by.name().is_none());
    let mut entries = Html::default();
    for value in own.into_iter().flat_map(|(values, _)| values) {
        let meaning = prose::documentation(&value.documentation().collect::<Vec<_>>());
        if !meaning.is_empty() {
            entries.open("dt", &[]).element("code", "", value.value()).close("dt");
            entries.open("dd", &[]).append(&meaning).close("dd");
        }
    }
    if entries.is_empty() {
        return entries;
    }
    unfolding(
        "What the values mean",
        Html::default().open("dl", &[("class", "fields")]).append(&entries).close("dl"),
    )
}
