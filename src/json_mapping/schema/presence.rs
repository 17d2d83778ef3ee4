//! Which keys of an object a content model requires, and which exclude each other.

use super::tree::{Json, any_of, array, object};
use crate::json_mapping::key::CONTENT;
use crate::json_mapping::shape::{Place, Shape, concrete_elements};
use crate::limits::with_stack;
use crate::model::Compositor;
use crate::schema::{Components, Particle, Term};

/// Groups nested deeper than this have no conditions, as each level repeats the keys below it.
const DEEPEST: usize = 8;

/// What is true of an object's keys, if a particle's place in the model is reached.
#[derive(Default)]
pub(super) struct Presence<'s> {
    pub required: Vec<&'s str>,
    pub conditions: Vec<Json>,
    /// The keys that only this particle can give.
    keys: Vec<&'s str>,
    /// Whether it can be satisfied with none of those.
    may_show_none: bool,
}

pub(super) fn requires(keys: &[&str]) -> Json {
    object([("required", array(keys.iter().copied()))])
}

fn has_any(keys: &[&str]) -> Json {
    let options: Vec<_> = keys.iter().map(|key| requires(&[key])).collect();
    if options.len() == 1 { any_of(options) } else { object([("anyOf", array(options))]) }
}

impl<'s> Presence<'s> {
    pub fn of(schema: &Components, shape: &'s Shape, particle: &Particle) -> Presence<'s> {
        let mut presence = Presence::of_particle(schema, shape, particle, 0);
        let mut has_content = false;
        presence
            .required
            .retain(|&key| key != CONTENT || !std::mem::replace(&mut has_content, true));
        presence
    }

    fn of_particle(
        schema: &Components,
        shape: &'s Shape,
        particle: &Particle,
        depth: usize,
    ) -> Self {
        let in_content = || Presence { required: vec![CONTENT], ..Presence::unseen() };
        let presence = match particle.term {
            Term::Wildcard(id) if shape.wildcards.contains(&(id, Place::Content)) => in_content(),
            Term::Wildcard(_) => Presence::unseen(),
            Term::Element(head) => {
                let children = concrete_elements(schema, head);
                let children =
                    children.filter_map(|it| shape.children.named(Some(schema[it].name)));
                let branches = children.map(|child| match child.item.place {
                    Place::Content => in_content(),
                    Place::Key { .. } => {
                        let keys = vec![&*child.key.text];
                        Presence { required: keys.clone(), keys, ..Presence::default() }
                    }
                });
                Presence::choice(branches.collect())
            }
            Term::Group(group) => {
                let part = |it| with_stack(|| Presence::of_particle(schema, shape, it, depth + 1));
                let parts = schema[group].particles.iter().map(part).collect();
                match schema[group].compositor {
                    Compositor::Choice => Presence::choice(parts),
                    Compositor::Sequence | Compositor::All => Presence::all(parts),
                }
            }
        };
        let mut presence = if particle.min == 0 { presence.optional() } else { presence };
        if depth > DEEPEST {
            presence.conditions.clear();
        }
        presence
    }

    fn unseen() -> Self {
        Presence { may_show_none: true, ..Presence::default() }
    }

    fn all(parts: Vec<Self>) -> Self {
        let mut all = Presence::unseen();
        for part in parts {
            all.required.extend(part.required);
            all.conditions.extend(part.conditions);
            all.keys.extend(part.keys);
            all.may_show_none &= part.may_show_none;
        }
        all
    }

    fn choice(mut branches: Vec<Self>) -> Self {
        if branches.len() == 1 {
            return branches.swap_remove(0);
        }
        let may_show_none = branches.iter().any(|it| it.may_show_none);
        let needs_content =
            !branches.is_empty() && branches.iter().all(|it| it.required.contains(&CONTENT));
        let shown = branches.iter().filter(|it| !it.keys.is_empty());
        let mut options: Vec<_> = shown.map(|it| has_any(&it.keys)).collect();
        let mut choice = Presence::all(branches.into_iter().map(Presence::optional).collect());
        if options.len() > usize::from(may_show_none) {
            options.extend(may_show_none.then(|| object([("not", has_any(&choice.keys))])));
            choice.conditions.push(object([("oneOf", array(options))]));
        }
        choice.required.extend(needs_content.then_some(CONTENT));
        Presence { may_show_none, ..choice }
    }

    /// What holds only if one of its keys is there.
    fn optional(mut self) -> Self {
        self.required.sort_unstable();
        self.required.dedup();
        let says_nothing = self.conditions.is_empty()
            && (self.required.is_empty() || (self.keys.len() == 1 && self.required == self.keys));
        let condition = (!says_nothing && !self.keys.is_empty()).then(|| {
            let then = (object([]).with("required", array(self.required).non_empty()))
                .with("allOf", array(self.conditions).non_empty());
            object([("if", has_any(&self.keys)), ("then", then)])
        });
        Presence { conditions: Vec::from_iter(condition), keys: self.keys, ..Presence::unseen() }
    }
}
