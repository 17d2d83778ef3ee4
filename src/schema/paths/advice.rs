//! Words for a step that selects nothing, and the edit that most likely mends it. An edit uses
//! only what XSD 1.0 has, and only what the kind of expression allows.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::contents::{ContentsCache, Declaration, Depth};
use super::follow::{Cause, DeadEnd, Undeclared};
use super::{Holders, place};
use crate::compact;
use crate::diagnostic::{Fault, Span, closest, one_of, quoted};
use crate::names::{NamespaceId, is_space, ns};
use crate::schema::{Components, ConstraintId, ElementId, StatedXPath, XPathRole};
use crate::xml::escape_attribute;

const UNMATCHED: &str = "unmatched-path";
const OUTSIDE: &str = "path-outside-element";
/// So many warnings get advice, which takes a search.
const ADVISED: usize = 100;
/// How many levels down a misplaced name is looked for.
const LEVELS_SEARCHED: usize = 4;

/// Among more names than this, a loose likeness means little, and takes long to find.
const FEW_NAMES: usize = 500;

/// A quick test that passes most slips of the finger, and few other names.
fn is_typo_of(name: &str, written: &str) -> bool {
    let initial = |text: &str| text.bytes().next().map(|it| it.to_ascii_lowercase());
    name.len().abs_diff(written.len()) <= 2 && initial(name) == initial(written)
}

pub(super) fn warn(
    cache: &mut ContentsCache<'_>,
    stated: &StatedXPath,
    dead_ends: Vec<DeadEnd>,
    warnings: &mut Vec<Fault>,
) {
    let mut adviser = Adviser { schema: cache.schema, cache, stated, new_prefixes: Vec::new() };
    let mut in_wrong_namespace = Vec::new();
    for DeadEnd { place, cause } in &dead_ends {
        let is_advised = warnings.len() < ADVISED;
        warnings.extend(match cause {
            Cause::NotDeclared(step)
                if step.has_wildcard && !(is_advised && adviser.is_declared_nowhere(step)) =>
            {
                None
            }
            Cause::NotDeclared(step) if let Some(namesake) = step.namesake => {
                in_wrong_namespace.push((place.clone(), step, namesake));
                None
            }
            Cause::NotDeclared(step) if is_advised => adviser.undeclared(place.clone(), step),
            Cause::NotDeclared(step) => Some(adviser.unmatched(place.clone(), step, "")),
            _ => Some(adviser.outside(place.clone(), cause)),
        });
    }
    warnings.extend(adviser.wrong_namespace(&in_wrong_namespace, warnings.len() < ADVISED));
}

struct Adviser<'a, 's> {
    schema: &'s Components,
    cache: &'a mut ContentsCache<'s>,
    stated: &'a StatedXPath,
    /// The prefixes that the fix in the making uses, and must declare.
    new_prefixes: Vec<(String, &'s str)>,
}

impl<'s> Adviser<'_, 's> {
    fn span(&self, place: Range<usize>) -> Span {
        place::in_source(self.schema, self.stated, place).unwrap_or(self.stated.text.span)
    }

    fn is_restricted(&self) -> bool {
        matches!(self.stated.role, XPathRole::Selector(_) | XPathRole::Field(_))
    }

    fn outside(&mut self, place: Range<usize>, cause: &Cause) -> Fault {
        let (span, step) = (self.span(place.clone()), &self.stated.text.value[place.clone()]);
        let (sight, remedy) = match self.stated.role {
            XPathRole::Alternative(_) => (
                "an alternative sees only its element's attributes",
                "to test an attribute of an ancestor, make that attribute `inheritable`",
            ),
            _ => (
                "an assertion sees only its own element and what is in it",
                "put the assertion on the type of an element that holds all that it needs",
            ),
        };
        let warning =
            |code, text: &str| Fault::warning(code, span, format!("{} {text}", quoted(step)));
        match cause {
            Cause::Root { from_subject } => {
                let fault = warning(
                    OUTSIDE,
                    &format!("starts at the document, but {sight}, so this always fails"),
                );
                let is_assertion = matches!(self.stated.role, XPathRole::Assertion(_));
                match step == "//" && *from_subject && is_assertion {
                    true => self.with_edits(
                        fault,
                        "to search this element, write `.//`".to_owned(),
                        [(place, ".//".to_owned())],
                    ),
                    false => fault.with_help(remedy),
                }
            }
            Cause::Outside => {
                warning(OUTSIDE, &format!("selects nothing: {sight}")).with_help(remedy)
            }
            Cause::ContentOfStartTag => warning(OUTSIDE, &format!("selects nothing: {sight}"))
                .with_help("test an attribute, as in `@kind = 'a'`, or use an assertion"),
            _ => warning(UNMATCHED, "selects nothing: the schema allows no such element there")
                .with_help(sight),
        }
    }

    /// Only then is a name that a wildcard allows likely to be a mistake.
    fn is_declared_nowhere(&mut self, step: &Undeclared) -> bool {
        let schema = self.schema;
        let namespace = step.namespace.as_deref().and_then(|it| schema.names.find_namespace(it));
        let name = namespace
            .zip(step.local.as_deref())
            .and_then(|(it, local)| schema.names.find(it, local));
        let is_affordable =
            self.cache.spend(schema.elements.len() + schema.attributes.len()).is_some();
        is_affordable
            && name.is_none_or(|name| match step.is_attribute {
                true => schema.attributes.iter().all(|(_, it)| it.name != name),
                false => schema.elements.iter().all(|(_, it)| it.name != name),
            })
    }

    fn unmatched(&self, place: Range<usize>, step: &Undeclared, namespace: &str) -> Fault {
        let name = place::name_in_step(&self.stated.text.value, place);
        let noun = if step.is_attribute { "attribute" } else { "element" };
        let verdict = if step.has_wildcard { "none is declared" } else { "the schema allows none" };
        let shown = quoted(&self.stated.text.value[name.clone()]);
        let message =
            format!("this path looks for an {noun} {shown}{namespace}, but {verdict} there");
        Fault::warning(UNMATCHED, self.span(name), message)
    }

    /// One warning for all the steps of an expression that have the right local name.
    fn wrong_namespace(
        &mut self,
        steps: &[(Range<usize>, &Undeclared, Declaration)],
        is_advised: bool,
    ) -> Option<Fault> {
        let (place, step, namesake) = steps.first()?;
        let names = &self.schema.names;
        let sought = match step.namespace.as_deref()? {
            "" => " in no namespace".to_owned(),
            uri => format!(" in the namespace {}", quoted(uri)),
        };
        let meant = names.show_namespace(names.namespace(namesake.name(self.schema)));
        let fault = self.unmatched(place.clone(), step, &sought);
        let mut fault = fault
            .with_related(namesake.origin(self.schema).head, format!("this one is in {meant}"));
        if !is_advised {
            return Some(fault);
        } else if step.namespace.as_deref() == Some("") && !step.is_attribute {
            fault =
                fault.with_help("a path ignores the target namespace and the default namespace");
        }
        self.new_prefixes.clear();
        let edit = |(place, _, namesake): &(Range<usize>, _, Declaration)| {
            Some((
                place::name_in_step(&self.stated.text.value, place.clone()),
                self.spell(*namesake)?,
            ))
        };
        Some(match steps.iter().map(edit).collect::<Option<Vec<_>>>() {
            Some(edits) => {
                let more = if edits.len() > 1 { ", and likewise for the other names" } else { "" };
                self.with_edits(fault, format!("write {}{more}", quoted(&edits[0].1)), edits)
            }
            None => fault.with_help(
                "a path can name that only without `xpathDefaultNamespace`: remove it, and give the other names a prefix",
            ),
        })
    }

    fn undeclared(&mut self, place: Range<usize>, step: &Undeclared) -> Option<Fault> {
        let (schema, fault) = (self.schema, self.unmatched(place.clone(), step, ""));
        let text = &self.stated.text.value;
        let Some(local) = step.local.as_deref() else { return Some(fault) };
        self.cache.spend(step.contents.declarations.len())?;
        let local_of = |it: &Declaration| schema.names.local(it.name(schema));
        let all = || step.contents.declarations.iter().copied();
        let alike =
            || all().filter(|it| it.is_attribute() == step.is_attribute && !it.is_abstract(schema));

        if let Some(Declaration::Element(head)) =
            all().find(|it| it.is_abstract(schema) && local_of(it) == local && !step.is_attribute)
        {
            let substitutes =
                schema[head].substitutes.iter().filter(|&&it| !schema[it].is_abstract);
            let names = one_of(substitutes.map(|&it| quoted(schema.names.local(schema[it].name))));
            return Some(fault.with_help(format!(
                "it is abstract, and a path sees the names that stand for it: {names}"
            )));
        }
        // These replace the whole step, so it must be a plain one.
        let is_plain = !text[place.clone()].contains("::") && !text[place.clone()].contains('(');
        let may_be_attribute = !matches!(self.stated.role, XPathRole::Selector(_))
            && !text[place.end..].trim_start_matches(is_space).starts_with('/');
        let is_named = |it: &Declaration| {
            local_of(it) == local
                && !it.is_abstract(schema)
                && (may_be_attribute || !it.is_attribute())
        };
        let is_few = step.contents.declarations.len() <= FEW_NAMES;
        let advice = if let Some(other) = all().find(is_named).filter(|_| is_plain) {
            let noun = if other.is_attribute() { "an attribute" } else { "an element" };
            Some((format!("it is {noun}: write"), vec![other], ""))
        } else if let Some(meant) = closest(
            local,
            alike().map(|it| local_of(&it)).filter(|it| is_few || is_typo_of(it, local)),
        )
        // Any short name is close to another, and the wildcard may well be meant.
        .filter(|_| is_plain && (!step.has_wildcard || local.len() > 3))
        {
            // A branch of a union may be left over from a declaration that is gone.
            let mut branches = text
                .split('|')
                .filter_map(|it| it.trim_matches(is_space).rsplit(['/', ':', '@']).next());
            if self.is_restricted() && branches.any(|it| it == meant) {
                return Some(fault.with_help(format!(
                    "another branch names {}, so this one can go",
                    quoted(meant)
                )));
            }
            Some((
                "did you mean".to_owned(),
                Vec::from_iter(alike().find(|it| local_of(it) == meant)),
                "?",
            ))
        } else if is_plain && !step.has_wildcard && step.depth == Depth::Children {
            let is_meant =
                |it: &Declaration| is_named(it) && it.is_attribute() == step.is_attribute;
            self.path_down(all(), is_meant)
                .map(|path| ("there is one further down: write".to_owned(), path, ""))
        } else {
            None
        };
        self.new_prefixes.clear();
        if let Some((lead, path, end)) = advice
            && let Some(path) = self.spell_path(&path)
        {
            return Some(self.with_edits(
                fault,
                format!("{lead} {}{end}", quoted(&path)),
                [(place, path)],
            ));
        }
        let mut seen = FxHashSet::default();
        let present: Vec<_> =
            alike().map(|it| local_of(&it)).filter(|it| seen.insert(*it)).map(quoted).collect();
        (!step.has_wildcard).then(|| match (present.is_empty(), step.is_attribute) {
            (true, true) => fault.with_help("no attribute is allowed there"),
            (true, false) => fault.with_help("no element is allowed there"),
            (false, _) => fault.with_help(format!("there can be {}", one_of(present))),
        })
    }

    /// The shortest way through one of `children` to a declaration that `is_meant`.
    fn path_down(
        &mut self,
        children: impl Iterator<Item = Declaration>,
        is_meant: impl Fn(&Declaration) -> bool,
    ) -> Option<Vec<Declaration>> {
        let mut paths: VecDeque<_> = children.map(|it| vec![it]).collect();
        let mut seen = FxHashSet::default();
        while let Some(path) = paths.pop_front().filter(|path| path.len() < LEVELS_SEARCHED) {
            let Some(&Declaration::Element(last)) = path.last() else { continue };
            if self.schema[last].is_abstract || !seen.insert(self.schema[last].ty) {
                continue;
            }
            let contents =
                self.cache.contents(self.cache.types_of(last).collect(), Depth::Children)?;
            self.cache.spend(contents.declarations.len())?;
            let longer = |next: &Declaration| [&path[..], &[*next]].concat();
            if let Some(meant) = contents.declarations.iter().find(|it| is_meant(it)) {
                return Some(longer(meant));
            }
            paths.extend(contents.declarations.iter().map(longer));
        }
        None
    }

    fn spell_path(&mut self, path: &[Declaration]) -> Option<String> {
        let step = |&it: &Declaration| {
            Some(format!("{}{}", if it.is_attribute() { "@" } else { "" }, self.spell(it)?))
        };
        Some(path.iter().map(step).collect::<Option<Vec<_>>>()?.join("/"))
    }

    /// The name as this expression has to write it, if it can.
    fn spell(&mut self, declaration: Declaration) -> Option<String> {
        let (names, scope) = (&self.schema.names, &self.stated.scope);
        let name = declaration.name(self.schema);
        let (uri, local) = names.expand(name);
        let unprefixed = if declaration.is_attribute() {
            NamespaceId::NONE
        } else {
            self.stated.default_namespace
        };
        if names.namespace(name) == unprefixed {
            return Some(local.to_owned());
        } else if uri.is_empty() {
            return (!self.is_restricted()).then(|| format!("*:{local}"));
        }
        let mut declared =
            scope.declarations().map(|it| &*it.prefix).chain((uri == ns::XML).then_some("xml"));
        let known = declared.find(|it| !it.is_empty() && scope.resolve(it) == Some(uri));
        let known = known.or_else(|| Some(&self.new_prefixes.iter().find(|it| it.1 == uri)?.0));
        if let Some(prefix) = known {
            return Some(format!("{prefix}:{local}"));
        }
        let is_free = |prefix: &String| {
            scope.resolve(prefix).is_none() && self.new_prefixes.iter().all(|it| it.0 != *prefix)
        };
        let prefix =
            ["p".to_owned()].into_iter().chain((2..).map(|n| format!("p{n}"))).find(is_free)?;
        self.new_prefixes.push((prefix.clone(), uri));
        Some(format!("{prefix}:{local}"))
    }

    /// Adds a fix that makes `edits` in the expression and declares the new prefixes, or only its
    /// title if their places in the file are not known.
    fn with_edits(
        &mut self,
        fault: Fault,
        mut title: String,
        edits: impl IntoIterator<Item = (Range<usize>, String)>,
    ) -> Fault {
        let place =
            |(range, text)| Some((place::in_source(self.schema, self.stated, range)?, text));
        let mut edits: Vec<_> = edits.into_iter().map(place).collect();
        if !self.new_prefixes.is_empty() {
            let (advice, edit) = self.declare_new_prefixes();
            title =
                format!("{title}{} {advice}", if title.ends_with('?') { " Also" } else { ", and" });
            edits.push(edit);
        }
        match edits.into_iter().collect::<Option<Vec<_>>>().as_deref() {
            Some([(span, text), others @ ..]) => {
                let fault = fault.with_fix(title, *span, text);
                others.iter().fold(fault, |fault, (span, text)| fault.and_edit(*span, text))
            }
            _ => fault.with_help(title),
        }
    }

    fn declare_new_prefixes(&mut self) -> (String, Option<(Span, String)>) {
        let (prefixes, id) = (std::mem::take(&mut self.new_prefixes), self.stated.text.span.source);
        if let Some(source) = self.schema.sources.get(id).filter(|_| self.stated.is_compact) {
            let added = compact::options_for_prefixes(source, &prefixes, &self.schema.limits);
            let shown: Vec<_> = added.options.iter().map(|it| format!("`{it}`")).collect();
            let noun = if shown.len() > 1 { "options" } else { "option" };
            return (
                format!("add the {noun} {}", shown.join(" and ")),
                Some((added.place, added.text)),
            );
        }
        let attribute = |(prefix, uri): &(String, &str)| {
            format!(" xmlns:{prefix}=\"{}\"", escape_attribute(uri))
        };
        let attributes: String = prefixes.iter().map(attribute).collect();
        let root =
            self.schema.documents.iter().find(|it| it.source == id).map(|it| it.model.meta.head);
        let advice = format!("add `{}` to the schema element", attributes.trim_start());
        (advice, root.map(|name| (Span { start: name.end, ..name }, attributes)))
    }
}

/// A `keyref` sees only the keys of its own element and of those inside it (`cvc-identity-constraint`).
pub(super) fn key_out_of_reach(
    cache: &mut ContentsCache<'_>,
    keyref: ConstraintId,
    holders: &Holders,
) -> Option<Fault> {
    let schema = cache.schema;
    let key = schema[keyref].refer?;
    let (ours, theirs) = (holders.get(&keyref)?, holders.get(&key)?);
    if ours.iter().any(|it| theirs.contains(it)) {
        return None;
    }
    let types = ours.iter().flat_map(|&it| cache.types_of(it)).collect();
    let inside = cache.contents(types, Depth::Descendants)?;
    let is_inside =
        |&it: &ElementId| inside.named(schema[it].name).contains(&Declaration::Element(it));
    (inside.element_wildcards.is_empty() && !theirs.iter().any(is_inside)).then(|| {
        let (name, owner) = (schema.show(schema[key].name), schema.show(schema[schema[key].owner].name));
        let message = format!("{} belongs to an element outside this one, so no reference to it can be valid", quoted(&name));
        Fault::warning(OUTSIDE, schema[keyref].origin.head, message)
            .with_related(schema[key].origin.head, format!("it is a constraint of {}", quoted(&owner)))
            .with_help("put the `keyref` and its key on an element that holds both, and start their selectors there")
    })
}
