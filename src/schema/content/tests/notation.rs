//! Content models written as `(a{2,3}, (b | %)*)`, and the components for them.
//!
//! `&` makes an `all` group. `a` to `d` are elements in no namespace, and `s` is a substitute for
//! `d`. The wildcards are `%` (any name), `!` (any but `a`), `^` (any but siblings) and `@` (the
//! namespace of `x`).

use std::fmt;

use crate::diagnostic::Span;
use crate::model::{Compositor, Methods, OpenMode, Process};
use crate::names::{NamespaceId, XsdVersion};
use crate::schema::content::{ChildName, ContentModel};
use crate::schema::*;

pub const MANY: u64 = Particle::UNBOUNDED;
/// `x` and `z` are declared nowhere, and each has a namespace of its own.
pub const CHILDREN: &str = "abcdsxz";
const ELEMENTS: &str = "abcds";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Model {
    pub min: u64,
    pub max: u64,
    /// An element, a wildcard, or a group's separator.
    pub sign: char,
    pub members: Vec<Model>,
    /// Tells a leaf from others of its sign.
    pub number: usize,
}

impl Model {
    pub fn parse(text: &str) -> Model {
        read(&mut text.replace(' ', "").as_str()).numbered()
    }

    pub fn is_group(&self) -> bool {
        ",|&".contains(self.sign)
    }

    pub fn is_wildcard(&self) -> bool {
        "%!^@".contains(self.sign)
    }

    pub fn numbered(mut self) -> Model {
        let mut count = 0;
        self.visit(&mut |it| (it.number, count) = (count, count + 1));
        self
    }

    pub fn visit(&mut self, action: &mut impl FnMut(&mut Model)) {
        action(self);
        self.members.iter_mut().for_each(|member| member.visit(action));
    }
}

fn read(rest: &mut &str) -> Model {
    let mut model = Model { min: 1, max: 1, sign: next(rest), members: Vec::new(), number: 0 };
    if model.sign == '(' {
        model.sign = ',';
        while !rest.starts_with(')') {
            match rest.starts_with([',', '|', '&']) {
                true => model.sign = next(rest),
                false => model.members.push(read(rest)),
            }
        }
        next(rest);
    }
    if rest.starts_with(['?', '*', '+', '{']) {
        (model.min, model.max) = match next(rest) {
            '?' => (0, 1),
            '*' => (0, MANY),
            '+' => (1, MANY),
            _ => {
                let bounds;
                (bounds, *rest) = rest.split_once('}').unwrap();
                let (min, max) = bounds.split_once(',').unwrap_or((bounds, bounds));
                (min.parse().unwrap(), max.parse().unwrap_or(MANY))
            }
        };
    }
    model
}

fn next(rest: &mut &str) -> char {
    let sign = rest.chars().next().unwrap();
    *rest = &rest[1..];
    sign
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let members: Vec<String> = self.members.iter().map(Model::to_string).collect();
        match (self.is_group(), members.len()) {
            (false, _) => write!(f, "{}", self.sign)?,
            (true, 0 | 1) => write!(f, "({}{})", members.concat(), self.sign)?,
            (true, _) => write!(f, "({})", members.join(&self.sign.to_string()))?,
        }
        match (self.min, self.max) {
            (1, 1) => Ok(()),
            (min, MANY) => write!(f, "{{{min},}}"),
            (min, max) => write!(f, "{{{min},{max}}}"),
        }
    }
}

/// A model with its open content.
#[derive(Clone, Debug)]
pub struct Sketch {
    pub model: Model,
    pub open: Option<(OpenMode, char)>,
}

impl fmt::Display for Sketch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} open {:?}", self.model, self.open)
    }
}

pub struct Fixture {
    pub schema: Components,
}

impl Fixture {
    pub fn new(version: XsdVersion) -> Fixture {
        let mut schema = Components { version, ..Components::default() };
        schema.names.intern_namespace("urn:x");
        for local in ELEMENTS.chars() {
            let name = schema.names.intern(NamespaceId::NONE, &local.to_string());
            let element = schema.elements.push(ElementDeclaration {
                origin: Origin::default(),
                parent: Parent::Schema,
                name,
                ty: TypeId::ANY,
                alternatives: Vec::new(),
                value: None,
                nillable: false,
                is_abstract: false,
                block: Methods::NONE,
                final_: Methods::NONE,
                heads: Vec::new(),
                substitutes: if local == 'd' { vec![element('s')] } else { Vec::new() },
                constraints: Vec::new(),
            });
            schema.globals.elements.insert(name, element);
        }
        Fixture { schema }
    }

    pub fn child(&self, sign: char) -> ChildName {
        match sign {
            'x' => ChildName { namespace: self.schema.names.find_namespace("urn:x"), name: None },
            'z' => ChildName { namespace: None, name: None },
            _ => ChildName::of(&self.schema.names, self.schema[element(sign)].name),
        }
    }

    pub fn content(&mut self, sketch: &Sketch) -> ElementContent {
        let open =
            sketch.open.map(|(mode, sign)| OpenContent { mode, wildcard: self.wildcard(sign) });
        ElementContent { mixed: false, particle: self.particle(&sketch.model), open }
    }

    pub fn matcher(&mut self, sketch: &Sketch) -> ContentModel {
        let content = self.content(sketch);
        ContentModel::new(&self.schema, &content)
    }

    fn particle(&mut self, model: &Model) -> Particle {
        let term = if model.is_group() {
            let compositor = match model.sign {
                ',' => Compositor::Sequence,
                '|' => Compositor::Choice,
                _ => Compositor::All,
            };
            let particles = model.members.iter().map(|member| self.particle(member)).collect();
            let (origin, parent) = (Origin::default(), Parent::Schema);
            Term::Group(self.schema.model_groups.push(ModelGroup {
                origin,
                parent,
                compositor,
                particles,
            }))
        } else if model.is_wildcard() {
            Term::Wildcard(self.wildcard(model.sign))
        } else {
            Term::Element(element(model.sign))
        };
        Particle { min: model.min, max: model.max, term, span: Span::NONE }
    }

    fn wildcard(&mut self, sign: char) -> WildcardId {
        let mut allowed =
            NameSet { negated: sign != '@', not_siblings: sign == '^', ..NameSet::default() };
        allowed.not_names.extend(self.child('a').name.filter(|_| sign == '!'));
        allowed.namespaces.extend(self.child('x').namespace.filter(|_| sign == '@'));
        let (origin, parent) = (Origin::default(), Parent::Schema);
        self.schema.wildcards.push(Wildcard { origin, parent, process: Process::Lax, allowed })
    }
}

fn element(sign: char) -> ElementId {
    ElementId(ELEMENTS.find(sign).unwrap() as u32)
}

impl From<&str> for Sketch {
    fn from(text: &str) -> Sketch {
        Sketch { model: Model::parse(text), open: None }
    }
}
