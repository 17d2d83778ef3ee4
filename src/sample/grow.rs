//! Growing elements: choosing their types, attributes and children.

use std::collections::VecDeque;

use super::draft::{Draft, Node, NodeId, ROOT, Slot, Tag, uses};
use super::keys::{self, Demand};
use super::sizes::{IMPOSSIBLE, Part, Sizes};
use super::values::Values;
use crate::limits::with_stack;
use crate::model::{Compositor, Process};
use crate::schema::{Components, ElementId, ModelGroupId, Particle, Term, TypeId, WildcardId};

/// The elements beyond the fewest possible that a varied document may have.
const SPARE_FOR_VARIETY: u64 = 150;
/// The same for an element that is grown anew, to which each retry adds one.
const SPARE_FOR_RETRY: u64 = 2;
/// The same for what keys ask for, which may be recursive.
const SPARE_FOR_DEMANDS: u64 = 2_000;
const EMPTY_GROUPS: usize = 10_000;
/// About how many of the optional parts of one group or type a varied element has.
const OPTIONAL_PARTS: usize = 4;

pub(super) struct Grower<'a> {
    pub schema: &'a Components,
    pub draft: Draft,
    pub values: Values<'a>,
    sizes: &'a Sizes,
    root: ElementId,
    /// Growing goes level by level, so that what is spare is spread over the document.
    pending: VecDeque<(NodeId, Vec<Demand<'a>>)>,
    spare: u64,
    spare_for_demands: u64,
    /// How many more groups that can be empty are looked into.
    empty_groups: usize,
    /// Of the element whose regrowth this is.
    retries: u32,
}

/// An element whose content is being chosen.
struct Site<'a> {
    node: NodeId,
    demands: Vec<Demand<'a>>,
}

impl<'a> Grower<'a> {
    /// With a first draft.
    pub fn new(
        schema: &'a Components,
        sizes: &'a Sizes,
        values: Values<'a>,
        root: ElementId,
    ) -> Grower<'a> {
        let (draft, pending, spare, spare_for_demands, empty_groups, retries) = Default::default();
        let mut grower = Grower {
            schema,
            draft,
            values,
            sizes,
            root,
            pending,
            spare,
            spare_for_demands,
            empty_groups,
            retries,
        };
        grower.draft.add(Node::new(Tag::Declared(root), None, 0));
        grower.grow(ROOT);
        grower
    }

    /// Grows an element anew, or the nearest around it with which there is still patience.
    pub fn regrow(&mut self, culprit: NodeId, patience: u32) {
        let node = self.draft.ancestry(culprit).find(|&it| self.draft[it].retries < patience);
        let node = node.unwrap_or(ROOT);
        self.draft[node].retries += 1;
        self.grow(node);
    }

    fn grow(&mut self, top: NodeId) {
        self.retries = self.draft[top].retries;
        self.spare_for_demands = SPARE_FOR_DEMANDS;
        self.empty_groups = EMPTY_GROUPS;
        self.spare = match self.retries {
            0 | 1 if top == ROOT && self.values.is_varied => SPARE_FOR_VARIETY,
            // The first retry adds only what keys ask for, and so does one now and then.
            retries if retries == 0 || retries % 3 == 1 => 0,
            retries => SPARE_FOR_RETRY + u64::from(retries).min(SPARE_FOR_VARIETY),
        };
        self.values.begin(self.retries);
        if top == ROOT && self.schema[self.root].is_abstract {
            let substitute = self.choose_element(Part::Slot(self.root), &[]);
            self.draft[ROOT].tag = Tag::Declared(substitute.unwrap_or(self.root));
        }
        self.pending.push_back((top, Vec::new()));
        while let Some((node, demands)) = self.pending.pop_front() {
            self.fill(Site { node, demands });
        }
    }

    fn fill(&mut self, mut site: Site<'a>) {
        let (schema, id) = (self.schema, site.node);
        let Some(element) = self.draft[id].declaration() else { return };
        let Node { tag, parent, depth, retries, .. } = self.draft[id];
        self.draft[id] = Node { retries, ..Node::new(tag, parent, depth) };
        site.demands.extend(keys::demands(schema, &self.draft, id, self.retries > 0));
        let ty = self.choose_type(id, element);
        if self.retries > 0 {
            self.values.take_hints(element, ty);
        }
        self.add_attributes(&site, ty);
        match schema[ty].element_content() {
            _ if self.draft[id].is_nil => {}
            None => self.add_value(Slot { node: id, attribute: None }),
            Some(content) => {
                if content.mixed && schema[element].value.is_none() && self.values.one_in(2) {
                    self.draft[id].text = self.values.word();
                }
                self.add_particle(&site, &content.particle, 1);
            }
        }
    }

    fn choose_type(&mut self, id: NodeId, element: ElementId) -> TypeId {
        let (declaration, sizes) = (&self.schema[element], self.sizes);
        let types = sizes.options(Part::Element(element)).filter_map(|option| match option {
            Part::Type(ty) => Some((ty, sizes.of(option))),
            _ => None,
        });
        let types: Vec<_> = types.collect();
        // If the element is smaller than any of its types allows, that is by being nil.
        let is_nil = types.iter().all(|&(_, size)| size >= sizes.of(Part::Element(element)));
        let ty = if is_nil { types.first().map(|it| it.0) } else { self.choose(&types) };
        let ty = ty.unwrap_or(declaration.ty);
        let is_nil = is_nil || (declaration.nillable && self.retries > 1 && self.values.one_in(4));
        let node = &mut self.draft[id];
        node.states_type =
            ty != declaration.ty && declaration.alternatives.iter().all(|it| it.ty != ty);
        (node.ty, node.is_nil) = (ty, is_nil);
        ty
    }

    /// The first of the smallest options, or if there is room for variety, any that fits.
    fn choose<T: Copy>(&mut self, options: &[(T, u64)]) -> Option<T> {
        let (smallest, least) = *options.iter().min_by_key(|option| option.1)?;
        if least == IMPOSSIBLE {
            return None;
        } else if self.spare == 0 {
            return Some(smallest);
        }
        let fitting: Vec<_> = options.iter().filter(|it| it.1 - least <= self.spare).collect();
        let &(chosen, size) = self.values.random.choice(fitting)?;
        self.spare -= size - least;
        Some(chosen)
    }

    fn choose_element(&mut self, part: Part, demands: &[Demand<'a>]) -> Option<ElementId> {
        let elements = self.sizes.options(part).filter_map(|option| match option {
            Part::Element(element) => Some((element, self.sizes.of(option))),
            _ => None,
        });
        let options = self.narrowed(elements.collect(), |it| {
            demands.iter().any(|d| d.wants(self.schema, Term::Element(it)))
        });
        self.choose(&options)
    }

    /// Only the options that are demanded, if there are any and room for them.
    fn narrowed<T: Copy>(
        &self,
        options: Vec<(T, u64)>,
        is_demanded: impl Fn(T) -> bool,
    ) -> Vec<(T, u64)> {
        let fits =
            |&(option, size): &(T, u64)| size < self.spare_for_demands && is_demanded(option);
        let demanded: Vec<_> = options.iter().copied().filter(fits).collect();
        if demanded.is_empty() { options } else { demanded }
    }

    /// Whether to have one of `rivals` optional parts. The deeper, the less likely.
    fn fancies(&mut self, site: &Site<'a>, rivals: usize) -> bool {
        let depth = if self.retries > 0 { 0 } else { self.draft[site.node].depth };
        let odds = (rivals * (depth + 2) / (2 * OPTIONAL_PARTS)).max(2);
        self.values.one_in(odds)
    }

    fn add_attributes(&mut self, site: &Site<'a>, ty: TypeId) {
        let (schema, all) = (self.schema, uses(self.schema, ty));
        for &id in all {
            let is_demanded = site.demands.iter().any(|it| it.wants_attribute(schema, id));
            if schema[id].required || is_demanded || self.fancies(site, all.len()) {
                self.add_value(Slot { node: site.node, attribute: Some(id) });
            }
        }
    }

    /// A value that can't be found is left for the validator to miss.
    fn add_value(&mut self, slot: Slot) {
        let Some(datatype) = self.draft.datatype(self.schema, slot) else { return };
        let constraint = self.draft.value_constraint(self.schema, slot);
        if let Some(text) = self.values.for_slot(datatype, constraint) {
            self.draft.set_text(slot, text);
        }
    }

    fn is_demanded(&self, site: &Site<'a>, term: Term) -> bool {
        site.demands.iter().any(|demand| demand.wants(self.schema, term))
    }

    fn add_particle(&mut self, site: &Site<'a>, particle: &Particle, rivals: usize) {
        let size = self.sizes.of(particle.term.into());
        // Rounds that can be empty need not all be gone through.
        let mut count = if size == 0 { particle.min.min(1) } else { particle.min };
        let price = size.max(1);
        if price < self.spare_for_demands && self.is_demanded(site, particle.term) {
            self.spare_for_demands -= price;
            count = count.max(1);
        }
        // What a wildcard lets in says little about the schema.
        let is_dull = matches!(particle.term, Term::Wildcard(_)) && self.retries == 0;
        // A group that can be empty leaves the choice to its own parts.
        if count == 0 && size == 0 && self.spare > 0 && rivals == 1 {
            count = 1;
        }
        while count < particle.max && price <= self.spare && !is_dull && self.fancies(site, rivals)
        {
            self.spare -= price;
            count += 1;
        }
        for _ in 0..count {
            match particle.term {
                Term::Group(group) => with_stack(|| self.add_group(site, group)),
                Term::Wildcard(wildcard) => self.add_wildcard(site, wildcard),
                Term::Element(element) => {
                    let chosen = self.choose_element(Part::Slot(element), &site.demands);
                    self.add_child(site, Tag::Declared(chosen.unwrap_or(element)));
                }
            }
        }
    }

    fn add_group(&mut self, site: &Site<'a>, id: ModelGroupId) {
        let group = &self.schema[id];
        // Shared groups that can be empty may nest to an exponential size.
        if self.sizes.of(Part::Group(id)) == 0 {
            let Some(left) = self.empty_groups.checked_sub(1) else { return };
            self.empty_groups = left;
        }
        if group.compositor != Compositor::Choice {
            let rivals = group.particles.len();
            return group.particles.iter().for_each(|it| self.add_particle(site, it, rivals));
        }
        let options = group.particles.iter().map(|it| (it, self.sizes.of_particle(it))).collect();
        let options = self.narrowed(options, |it: &Particle| self.is_demanded(site, it.term));
        if let Some(particle) = self.choose(&options) {
            self.add_particle(site, particle, 1);
        }
    }

    fn add_wildcard(&mut self, site: &Site<'a>, id: WildcardId) {
        let (wildcard, part) = (&self.schema[id], Part::Wildcard(id));
        let is_declared =
            self.sizes.options(part).any(|it| self.sizes.of(it) == self.sizes.of(part));
        if is_declared && let Some(element) = self.choose_element(part, &site.demands) {
            return self.add_child(site, Tag::Declared(element));
        }
        let listed = wildcard.allowed.namespaces.last().filter(|_| !wildcard.allowed.negated);
        self.add_child(site, Tag::Invented(listed.copied()));
        if let Some(&child) = self.draft[site.node].children.last() {
            self.draft[child].states_type = wildcard.process == Process::Strict;
        }
    }

    fn add_child(&mut self, site: &Site<'a>, tag: Tag) {
        let child =
            self.draft.add(Node::new(tag, Some(site.node), self.draft[site.node].depth + 1));
        self.draft[site.node].children.push(child);
        let name = self.draft[child].name(self.schema);
        let demands = site.demands.iter().filter_map(|it| it.inside(self.schema, name?));
        let demands: Vec<_> = demands.collect();
        self.spare_for_demands = self.spare_for_demands.saturating_sub(demands.len() as u64);
        self.pending.push_back((child, demands));
    }
}
