//! Edmonds's blossom algorithm, run on the sparse graph itself, as by Barahona and by Higgott and Gidney.
//!
//! Each odd node has a *region* whose radius is its dual variable, and which covers the nodes within that distance.
//! Two regions that touch are joined by a tight path, so no table of distances is needed. All alternating trees grow
//! at once: outer regions widen, inner ones narrow, and a queue holds the moments at which something happens.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::packing::{JoinEdge, Packing, RegionId};
use super::territory::{Cover, Territories, TerritoryId};
use super::trails::{Trail, Trails};
use crate::control::Control;
use crate::index::IndexVec;
use crate::postman::lists::Lists;

const OUTER: i64 = 1;
const MATCHED: i64 = 0;
const INNER: i64 = -1;

const NEVER: i64 = i64::MAX;
const EVENTS_BETWEEN_LOOKS: usize = 256;

/// A tight path between two odd nodes. It starts in the region that holds it.
#[derive(Clone, Copy)]
struct Link {
    from: usize,
    to: usize,
    trail: Trail,
}

impl Link {
    fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }
}

struct Region {
    /// The radius is this, plus the slope times the time.
    base: i64,
    slope: i64,
    blossom: Option<RegionId>,
    /// A blossom's children, each with the link to the next.
    cycle: Vec<(RegionId, Link)>,
    /// Its own, or a child's; and while it is in a blossom, how many nodes it covers.
    territory: TerritoryId,
    size: usize,
    mate: Option<Link>,
    /// From an inner region towards the root.
    up: Option<Link>,
    tree: Option<usize>,
}

impl Region {
    fn new(territory: TerritoryId, mate: Option<Link>) -> Self {
        Self {
            base: 0,
            slope: MATCHED,
            blossom: None,
            cycle: Vec::new(),
            territory,
            size: 0,
            mate,
            up: None,
            tree: None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    AtNode(u32),
    Narrowed(RegionId),
}

struct Growth<'a> {
    edges: &'a [JoinEdge],
    regions: IndexVec<RegionId, Region>,
    territories: Territories,
    trails: Trails,
    /// Each tree's regions, and some that have left it.
    trees: Vec<Vec<RegionId>>,
    tree_count: usize,
    now: i64,
    /// Events of one moment are taken in the order of their making, which keeps the trees shallow.
    queue: BinaryHeap<Reverse<(i64, u64, Event)>>,
    events_made: u64,
    due: Vec<i64>,
}

/// Which edges are in a minimum T-join, and the proof. Weights are even, and their sum is below 2⁶⁰. `None` if there is
/// no T-join, or if told to stop.
pub(crate) fn minimum_join(edges: &[JoinEdge], is_odd: &[bool], control: &Control) -> Option<(Vec<bool>, Packing)> {
    let mut growth = Growth::new(edges, is_odd);
    let mut events = 0_usize;
    while growth.tree_count > 0 {
        events += 1;
        if events.is_multiple_of(EVENTS_BETWEEN_LOOKS) && control.should_stop() {
            return None;
        }
        let Reverse((time, _, event)) = growth.queue.pop()?;
        growth.now = time;
        match event {
            Event::AtNode(node) => growth.look_at(node as usize),
            Event::Narrowed(region) => growth.narrow(region),
        }
    }
    Some((growth.join(), growth.packing()))
}

impl<'a> Growth<'a> {
    fn new(edges: &'a [JoinEdge], is_odd: &[bool]) -> Self {
        let mut growth = Self {
            edges,
            regions: IndexVec::new(),
            territories: Territories::new(
                is_odd.len(),
                Lists::of_edges(is_odd.len(), edges.iter().map(|edge| edge.ends)),
            ),
            trails: Trails::default(),
            trees: Vec::new(),
            tree_count: 0,
            now: 0,
            queue: BinaryHeap::new(),
            events_made: 0,
            due: vec![NEVER; is_odd.len()],
        };
        let odd_nodes = || (0..is_odd.len()).filter(|&node| is_odd[node]);
        for (tree, node) in odd_nodes().enumerate() {
            let territory = growth.territories.found(growth.regions.next_idx());
            let owner = growth.regions.push(Region::new(territory, None));
            growth.territories.cover(territory, node, Cover { owner, level: 0, source: node, trail: None });
            growth.trees.push(Vec::new());
            growth.set_role(owner, OUTER, Some(tree));
        }
        growth.tree_count = growth.trees.len();
        odd_nodes().for_each(|node| growth.schedule(node));
        growth
    }

    fn radius(&self, region: RegionId) -> i64 {
        self.regions[region].base + self.regions[region].slope * self.now
    }

    fn cover(&self, node: usize) -> Cover {
        self.territories.covers[node].expect("the node is covered")
    }

    fn top(&self, node: usize) -> RegionId {
        self.territories.top(node).expect("the node is covered").0
    }

    /// The region over a node, how far it reaches beyond, and how fast that grows.
    fn reach(&self, node: usize) -> (Option<RegionId>, i64, i64) {
        let reach = |(top, offset)| (Some(top), self.radius(top) + offset, self.regions[top].slope);
        self.territories.top(node).map_or((None, 0, 0), reach)
    }

    /// When the next of a node's edges becomes tight, the neighbour, and the edge. Regions that both widen have radii
    /// of one parity, so the time is whole.
    fn next_contact(&self, node: usize) -> Option<(i64, usize, u32)> {
        let (top, reach, slope) = self.reach(node);
        let contacts = self.territories.steps[node].iter().filter_map(|&(neighbour, edge)| {
            let (other_top, other_reach, other_slope) = self.reach(neighbour as usize);
            let rate = slope + other_slope;
            (rate > 0 && top != other_top).then(|| {
                let slack = self.edges[edge as usize].weight - reach - other_reach;
                (self.now + (slack >> (rate - 1)), neighbour as usize, edge)
            })
        });
        contacts.min_by_key(|&(time, _, _)| time)
    }

    fn enqueue(&mut self, time: i64, event: Event) {
        self.events_made += 1;
        self.queue.push(Reverse((time, self.events_made, event)));
    }

    fn schedule(&mut self, node: usize) {
        if let Some((time, _, _)) = self.next_contact(node).filter(|&(time, _, _)| time < self.due[node]) {
            self.due[node] = time;
            self.enqueue(time, Event::AtNode(node as u32));
        }
    }

    fn rim(&mut self, region: RegionId) -> Vec<usize> {
        self.territories.rim(self.regions[region].territory)
    }

    fn schedule_region(&mut self, region: RegionId) {
        self.rim(region).into_iter().for_each(|node| self.schedule(node));
    }

    /// The node that a narrowing region uncovers next. Odd nodes stay covered.
    fn outermost_node(&self, region: RegionId) -> Option<usize> {
        let last = self.territories.nodes(self.regions[region].territory).last().copied();
        last.filter(|&node| self.cover(node).owner == region && self.cover(node).source != node)
    }

    fn narrowing_time(&self, region: RegionId) -> i64 {
        self.now + self.radius(region) - self.outermost_node(region).map_or(0, |node| self.cover(node).level)
    }

    /// The caller schedules the nodes of a region whose slope rises.
    fn set_role(&mut self, region: RegionId, slope: i64, tree: Option<usize>) {
        self.regions[region].base = self.radius(region) - slope * self.now;
        self.regions[region].slope = slope;
        self.regions[region].tree = tree;
        if let Some(tree) = tree {
            self.trees[tree].push(region);
        }
        if slope == INNER {
            self.enqueue(self.narrowing_time(region), Event::Narrowed(region));
        }
    }

    fn look_at(&mut self, node: usize) {
        if self.due[node] != self.now {
            return;
        }
        self.due[node] = NEVER;
        if let Some((_, neighbour, edge)) = self.next_contact(node).filter(|&(time, _, _)| time == self.now) {
            let is_widening = self.reach(node).2 == OUTER;
            let (from, to) = if is_widening { (node, neighbour) } else { (neighbour, node) };
            self.cross(from, edge, to);
        }
        self.schedule(node);
    }

    /// An outer region has come to the far end of an edge.
    fn cross(&mut self, from: usize, edge: u32, to: usize) {
        let (owner, Cover { source, trail, .. }, met) = (self.top(from), self.cover(from), self.territories.covers[to]);
        let trail = self.trails.join([trail, met.and_then(|cover| cover.trail)], Some(edge));
        let Some(met) = met else {
            let cover = Cover { owner, level: self.radius(owner), source, trail: Some(trail) };
            self.territories.cover(self.regions[owner].territory, to, cover);
            return self.schedule(to);
        };
        let link = Link { from: source, to: met.source, trail };
        let tree = self.regions[owner].tree.expect("an outer region is in a tree");
        match self.regions[self.top(to)].tree {
            None => self.extend_tree(tree, link),
            Some(other) if other == tree => self.form_blossom(link),
            Some(other) => {
                self.augment(link);
                self.augment(link.reversed());
                self.dissolve(tree);
                self.dissolve(other);
            }
        }
    }

    fn mate(&self, region: RegionId) -> Link {
        self.regions[region].mate.expect("only a root has no mate")
    }

    fn extend_tree(&mut self, tree: usize, link: Link) {
        let inner = self.top(link.to);
        let outer = self.top(self.mate(inner).to);
        self.regions[inner].up = Some(link.reversed());
        self.set_role(inner, INNER, Some(tree));
        self.set_role(outer, OUTER, Some(tree));
        self.schedule_region(outer);
    }

    /// `None` at the root.
    fn link_up(&self, region: RegionId) -> Option<Link> {
        let region = &self.regions[region];
        if region.slope == INNER { region.up } else { region.mate }
    }

    /// The links from an odd node's region to the root.
    fn links_to_root(&self, node: usize) -> Vec<Link> {
        std::iter::successors(self.link_up(self.top(node)), |link| self.link_up(self.top(link.to))).collect()
    }

    fn augment(&mut self, link: Link) {
        for up in self.links_to_root(link.from).into_iter().skip(1).step_by(2) {
            self.pair(up);
        }
        let region = self.top(link.from);
        self.regions[region].mate = Some(link);
    }

    fn pair(&mut self, link: Link) {
        for link in [link, link.reversed()] {
            let region = self.top(link.from);
            self.regions[region].mate = Some(link);
        }
    }

    fn dissolve(&mut self, tree: usize) {
        self.tree_count -= 1;
        let mut were_inner = Vec::new();
        for region in std::mem::take(&mut self.trees[tree]) {
            if self.regions[region].tree == Some(tree) {
                were_inner.extend((self.regions[region].slope == INNER).then_some(region));
                self.set_role(region, MATCHED, None);
            }
        }
        were_inner.into_iter().for_each(|region| self.schedule_region(region));
    }

    /// The link joins two outer regions of one tree.
    fn form_blossom(&mut self, link: Link) {
        let (mut down, mut up) = (self.links_to_root(link.from), self.links_to_root(link.to));
        while down.last().zip(up.last()).is_some_and(|(one, other)| one.from == other.from) {
            down.pop();
            up.pop();
        }
        let links = down.into_iter().rev().map(Link::reversed).chain([link]).chain(up);
        let cycle: Vec<(RegionId, Link)> = links.map(|link| (self.top(link.from), link)).collect();
        let Region { mate, tree, .. } = self.regions[cycle[0].0];
        let mut sped_up = Vec::new();
        for &(child, _) in &cycle {
            self.regions[child].size = self.territories.nodes(self.regions[child].territory).len();
            if self.regions[child].slope == INNER {
                sped_up.extend(self.rim(child));
            }
        }
        let largest = cycle.iter().map(|&(child, _)| &self.regions[child]).max_by_key(|child| child.size);
        let joint = largest.expect("a cycle has children").territory;
        let blossom = self.regions.push(Region::new(joint, mate));
        self.set_role(blossom, OUTER, tree);
        for &(child, _) in &cycle {
            self.territories.hand_over(self.regions[child].territory, blossom, self.radius(child));
        }
        for &(child, _) in &cycle {
            let Region { territory, size, .. } = self.regions[child];
            if territory != joint {
                self.territories.transfer(territory, joint, size);
            }
            self.set_role(child, MATCHED, None);
            self.regions[child].blossom = Some(blossom);
        }
        self.regions[blossom].cycle = cycle;
        sped_up.into_iter().for_each(|node| self.schedule(node));
    }

    /// Gives each child its territory back, and returns the cycle.
    fn release_children(&mut self, blossom: RegionId) -> Vec<(RegionId, Link)> {
        let (cycle, joint) = (std::mem::take(&mut self.regions[blossom].cycle), self.regions[blossom].territory);
        for &(child, _) in cycle.iter().rev() {
            let Region { territory, size, .. } = self.regions[child];
            if territory != joint {
                self.territories.transfer(joint, territory, size);
            }
        }
        for &(child, _) in &cycle {
            self.territories.hand_over(self.regions[child].territory, child, -self.radius(child));
            self.regions[child].blossom = None;
        }
        cycle
    }

    fn narrow(&mut self, region: RegionId) {
        if self.regions[region].slope != INNER || self.narrowing_time(region) != self.now {
            return;
        }
        let (up, mate) = (self.regions[region].up.expect("an inner region has a parent"), self.mate(region));
        if let Some(node) = self.outermost_node(region) {
            self.territories.uncover(self.regions[region].territory);
            self.schedule(node);
            self.enqueue(self.narrowing_time(region), Event::Narrowed(region));
        } else if self.regions[region].cycle.is_empty() {
            // Its parent and its child now touch, through its odd node.
            let trail = self.trails.join([Some(up.trail), Some(mate.trail)], None);
            self.form_blossom(Link { from: up.to, to: mate.to, trail });
        } else {
            self.expand(region, up, mate);
        }
    }

    /// The even way round an inner blossom stays in the tree, and the other children are matched in pairs.
    fn expand(&mut self, blossom: RegionId, up: Link, mate: Link) {
        let tree = self.regions[blossom].tree;
        self.set_role(blossom, MATCHED, None);
        self.regions[blossom].mate = None;
        let cycle = self.release_children(blossom);
        let place_of = |node| cycle.iter().position(|&(child, _)| child == self.top(node)).expect("it is in a child");
        let first = place_of(up.from);
        let mut length = (place_of(mate.from) + cycle.len() - first) % cycle.len();
        let mut links: Vec<Link> = cycle.iter().map(|&(_, link)| link).collect();
        links.rotate_left(first);
        if length % 2 == 1 {
            links = links.into_iter().rev().map(Link::reversed).collect();
            length = links.len() - length;
        }
        let ups = std::iter::once(up).chain(links[..length].iter().skip(1).step_by(2).map(|link| link.reversed()));
        for up in ups {
            let inner = self.top(up.from);
            self.regions[inner].up = Some(up);
            self.set_role(inner, INNER, tree);
        }
        for &link in links[..length].iter().step_by(2) {
            self.pair(link);
            self.set_role(self.top(link.to), OUTER, tree);
        }
        self.pair(mate);
        links[length..].iter().skip(1).step_by(2).for_each(|&link| self.pair(link));
        for (child, _) in cycle {
            if self.regions[child].slope != INNER {
                self.schedule_region(child);
            }
        }
    }

    fn join(&self) -> Vec<bool> {
        let mut is_taken = vec![false; self.edges.len()];
        let mates = self.regions.iter().filter(|region| region.blossom.is_none()).filter_map(|region| region.mate);
        // Each link is matched, and leaves from a child of this blossom, or from a top.
        let mut waiting: Vec<(Link, Option<RegionId>)> = mates.map(|link| (link, None)).collect();
        while let Some((link, within)) = waiting.pop() {
            if link.from < link.to {
                self.trails.toggle(link.trail, &mut is_taken);
            }
            let mut child = self.cover(link.from).owner;
            while let Some(blossom) = self.regions[child].blossom.filter(|&blossom| Some(blossom) != within) {
                let cycle = &self.regions[blossom].cycle;
                let place = cycle.iter().position(|&(member, _)| member == child).expect("a child is on the cycle");
                for offset in (1..cycle.len()).step_by(2) {
                    let (_, inside) = cycle[(place + offset) % cycle.len()];
                    waiting.extend([(inside, Some(blossom)), (inside.reversed(), Some(blossom))]);
                }
                child = blossom;
            }
        }
        is_taken
    }

    fn packing(&self) -> Packing {
        Packing {
            parents: self.regions.iter().map(|region| region.blossom).collect(),
            radii: self.regions.indices().map(|region| self.radius(region)).collect(),
            points: self.territories.covers.iter().map(|cover| cover.map(|cover| (cover.owner, cover.level))).collect(),
        }
    }
}
