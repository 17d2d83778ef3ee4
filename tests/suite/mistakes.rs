//! One mistake in a valid document gives one error, at the mistake.

use std::fmt::Write;
use std::fs;

use fastrand::Rng;
use quick_xml::events::Event;
use xscs::{DiagnosticKind, Sampler, Schema};

use crate::support::repository;

#[derive(Clone, Default)]
struct Element {
    name: String,
    /// As written.
    attributes: Vec<(String, String)>,
    /// What stands before each child, and after the last.
    texts: Vec<String>,
    children: Vec<Element>,
    /// An error may be at it: it is the mistake, or lacks something because of the mistake.
    is_to_blame: bool,
}

fn parse(document: &str) -> Option<Element> {
    let mut reader = quick_xml::Reader::from_str(document);
    reader.config_mut().expand_empty_elements = true;
    let mut open = vec![Element { texts: vec![String::new()], ..Element::default() }];
    loop {
        let start = reader.buffer_position() as usize;
        match reader.read_event().ok()? {
            Event::Start(tag) => {
                let attributes = tag.attributes().flatten();
                let written = |value: &str| value.replace(['\n', '\r'], " ").replace('"', "&quot;");
                let attributes =
                    attributes.map(|it| (it.key.0.to_owned(), written(&it.value))).collect();
                let (name, texts) = (tag.name().0.to_owned(), vec![String::new()]);
                open.push(Element { name, attributes, texts, ..Element::default() });
            }
            Event::End(_) => {
                let (child, parent) = (open.pop()?, open.last_mut()?);
                parent.children.push(child);
                parent.texts.push(String::new());
            }
            Event::Text(_) | Event::CData(_) | Event::GeneralRef(_) => {
                let text = document.get(start..reader.buffer_position() as usize)?;
                open.last_mut()?.texts.last_mut()?.push_str(text);
            }
            Event::Eof => return open.pop()?.children.pop(),
            _ => {}
        }
    }
}

impl Element {
    /// Writes each child on a line of its own, and lists the lines that an error may be on.
    fn write(&self, out: &mut String, lines: &mut Vec<u64>) {
        let line = |out: &str| out.matches('\n').count() as u64 + 1;
        lines.extend(self.is_to_blame.then(|| line(out)));
        write!(out, "<{}", self.name).unwrap();
        self.attributes
            .iter()
            .for_each(|(name, value)| write!(out, " {name}=\"{value}\"").unwrap());
        out.push('>');
        for (text, child) in self.texts.iter().zip(&self.children) {
            writeln!(out, "{}", text.trim()).unwrap();
            child.write(out, lines);
        }
        let last = &self.texts[self.children.len()];
        match self.children.is_empty() {
            true => *out += last,
            false => writeln!(out, "{}", last.trim()).unwrap(),
        }
        lines.extend(self.is_to_blame.then(|| line(out)));
        write!(out, "</{}>", self.name).unwrap();
    }

    /// The way to each element below it, by the indices of children.
    fn paths(&self) -> Vec<Vec<usize>> {
        let below = |(at, child): (usize, &Element)| {
            let paths = [Vec::new()].into_iter().chain(child.paths());
            paths.map(|path| [vec![at], path].concat()).collect::<Vec<_>>()
        };
        self.children.iter().enumerate().flat_map(below).collect()
    }

    fn at(&mut self, path: &[usize]) -> &mut Element {
        path.iter().fold(self, |element, &at| &mut element.children[at])
    }

    fn remove(&mut self, at: usize) -> Element {
        self.texts.remove(at);
        self.children.remove(at)
    }

    fn insert(&mut self, at: usize, child: Element) {
        self.texts.insert(at, String::new());
        self.children.insert(at, Element { is_to_blame: true, ..child });
    }
}

const KINDS: [&str; 6] = ["delete", "swap", "move", "rename", "namespace", "value"];

/// Makes one mistake of a kind in `root`, if the place that `rng` picks allows it.
fn make_mistake(root: &mut Element, kind: &str, rng: &mut Rng) -> Option<()> {
    let path = rng.choice(root.paths())?;
    let (&at, to_parent) = path.split_last()?;
    let parent = root.at(to_parent);
    match kind {
        "delete" => {
            parent.remove(at);
            parent.is_to_blame = true;
            // The next sibling is now on the line where it was.
            parent.children.get_mut(at).into_iter().for_each(|next| next.is_to_blame = true);
        }
        "swap" => {
            let first = parent.children.get(at + 1).map(|_| at)?;
            parent.children.swap(first, first + 1);
            parent.children[first..first + 2].iter_mut().for_each(|it| it.is_to_blame = true);
        }
        "move" if rng.u8(..3) > 0 => {
            let (child, to) = (parent.remove(at), rng.usize(..=parent.children.len()));
            // Moving past one sibling is a swap.
            if to.abs_diff(at) == 1 {
                parent.children[to.min(at)].is_to_blame = true;
            }
            parent.insert(to, child);
        }
        "move" => {
            let child = parent.remove(at);
            parent.is_to_blame = true;
            parent.children.get_mut(at).into_iter().for_each(|next| next.is_to_blame = true);
            let to = rng.choice(root.paths())?;
            root.at(&to[..to.len() - 1]).insert(to[to.len() - 1], child);
        }
        "rename" => {
            let child = &mut parent.children[at];
            let local = child.name.rfind(':').map_or(0, |colon| colon + 1);
            match rng.u8(..3) {
                0 => child.name.replace_range(local.., "somethingElse"),
                1 if child.name.len() > local + 2 => _ = child.name.pop(),
                _ => child.name.push('s'),
            }
            child.is_to_blame = true;
        }
        "namespace" if rng.bool() => {
            let child = &mut parent.children[at];
            let declared =
                child.name.split_once(':').map_or("xmlns".into(), |it| format!("xmlns:{}", it.0));
            child.attributes.retain(|(name, _)| *name != declared);
            child.attributes.push((declared, "urn:example:wrong".into()));
            child.is_to_blame = true;
        }
        "namespace" => {
            let declarations = root.attributes.iter_mut().filter(|it| it.0.starts_with("xmlns"));
            rng.choice(declarations.collect::<Vec<_>>())?.1.push('x');
            root.is_to_blame = true;
        }
        _ => {
            let child = &mut parent.children[at];
            let text = child.children.is_empty().then_some(&mut child.texts[0]);
            let attributes = child.attributes.iter_mut().filter(|it| !it.0.starts_with("xmlns"));
            let values: Vec<_> = attributes.map(|it| &mut it.1).chain(text).collect();
            *rng.choice(values)? = (*rng.choice(&["not: valid?", "-1.5", ""])?).to_owned();
            child.is_to_blame = true;
        }
    }
    Some(())
}

/// Makes `count` mistakes that leave a document well-formed and invalid. Gives how many of them
/// have exactly one error, in the right place.
pub fn count_well_placed(documents: &[(Schema, String)], count: usize) -> usize {
    let parsed = documents.iter().filter_map(|(schema, text)| Some((schema, parse(text)?)));
    let still_valid = |(schema, root): &(&Schema, Element)| {
        let mut text = String::new();
        root.write(&mut text, &mut Vec::new());
        schema.validate(&text).is_ok()
    };
    let originals: Vec<_> = parsed.filter(still_valid).collect();
    let (mut rng, mut made, mut well_placed) = (Rng::with_seed(1), 0, 0);
    while made < count {
        let (schema, root) = rng.choice(&originals).unwrap();
        let (mut root, kind) = (root.clone(), KINDS[made % KINDS.len()]);
        let (mut text, mut lines) = (String::new(), Vec::new());
        if make_mistake(&mut root, kind, &mut rng).is_none() {
            continue;
        }
        root.write(&mut text, &mut lines);
        let Err(error) = schema.validate(&text) else { continue };
        if error.diagnostics().iter().any(|it| it.code() == "not-well-formed") {
            continue;
        }
        assert_eq!(error.kind(), DiagnosticKind::Document);
        made += 1;
        match error.diagnostics() {
            [only] if lines.contains(&only.location().unwrap().line()) => well_placed += 1,
            errors => {
                println!("{kind} at {lines:?} in `{}`: {} errors", root.name, errors.len());
                errors.iter().take(3).for_each(|it| println!("    {it:.200}"));
            }
        }
    }
    well_placed
}

#[test]
fn one_mistake_in_an_example_is_one_error_at_the_mistake() {
    let mut documents = Vec::new();
    let order = Schema::from_file(repository("examples/order.xscs")).unwrap();
    documents.push((order, fs::read_to_string(repository("examples/order.xml")).unwrap()));
    for name in
        ["examples/order", "benches/compare/schemas/statement", "benches/compare/schemas/track"]
    {
        let schema = Schema::from_file(repository(format!("{name}.xscs"))).unwrap();
        for seed in 1..5 {
            documents.push((schema.clone(), Sampler::new(&schema).seed(seed).sample().unwrap()));
        }
    }
    let well_placed = count_well_placed(&documents, 500);
    assert!(well_placed >= 475, "{well_placed} of 500");
}
