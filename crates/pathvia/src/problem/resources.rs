//! What a walk may use only once.
//!
//! Entering a node uses its resource. Usually each node is a resource of its own. The copies of a junction that turn
//! rules have split share one; a node in the middle of an edge puts a capacity on that edge; and a node with no
//! resource may be entered any number of times.

use rustc_hash::FxHashMap;

use crate::digraph::Node;
use crate::index::{IndexVec, index_type};

index_type! {
    /// A resource has the number of one of the nodes that use it, so there are no more resources than nodes.
    Resource
}

const NONE: Resource = Resource::from_raw(u32::MAX);

/// The default gives each node a resource of its own.
#[derive(Clone, Debug, Default)]
pub(crate) struct Resources {
    /// Empty in the default, which spares most problems the look-up.
    of_node: IndexVec<Node, Resource>,
    /// The nodes that use one resource form a ring.
    next_user: IndexVec<Node, Node>,
    is_shared: bool,
}

impl Resources {
    /// Takes each node's resource under any naming.
    pub fn from_names<Name: Eq + std::hash::Hash>(names: impl Iterator<Item = Use<Name>>) -> Self {
        let mut resources = Self::default();
        let mut first_users: FxHashMap<Name, Node> = FxHashMap::default();
        for name in names {
            let node = resources.next_user.push(resources.next_user.next_idx());
            let first_user = match name {
                Use::Nothing => None,
                Use::Own => Some(node),
                Use::Shared(name) => Some(*first_users.entry(name).or_insert(node)),
            };
            resources.of_node.push(first_user.map_or(NONE, |user| Resource::new(user.index())));
            if let Some(first_user) = first_user.filter(|&user| user != node) {
                resources.next_user.swap(first_user, node);
                resources.is_shared = true;
            }
        }
        let is_default = !resources.is_shared && !resources.of_node.contains(&NONE);
        if is_default { Self::default() } else { resources }
    }

    /// The resources of a graph whose nodes are these, in this order.
    pub fn restricted_to(&self, nodes: impl Iterator<Item = Node>) -> Self {
        if self.of_node.is_empty() {
            return Self::default();
        }
        Self::from_names(nodes.map(|node| self.use_by(node)))
    }

    pub fn use_by(&self, node: Node) -> Use<Resource> {
        match self.of(node) {
            None => Use::Nothing,
            Some(_) if self.is_sole_user(node) => Use::Own,
            Some(resource) => Use::Shared(resource),
        }
    }

    #[inline]
    pub fn of(&self, node: Node) -> Option<Resource> {
        match self.of_node.get(node) {
            None => Some(Resource::new(node.index())),
            Some(&NONE) => None,
            Some(&resource) => Some(resource),
        }
    }

    /// The resources that these nodes use, in order.
    pub fn along<'a>(&'a self, nodes: &'a [Node]) -> impl Iterator<Item = Resource> + 'a {
        nodes.iter().filter_map(|&node| self.of(node))
    }

    pub fn users(&self, resource: Resource) -> impl Iterator<Item = Node> + Clone + '_ {
        self.copies(Node::new(resource.index()))
    }

    /// The node, and then the others that use its resource.
    pub fn copies(&self, node: Node) -> impl Iterator<Item = Node> + Clone + '_ {
        let next = move |&user: &Node| self.next_user.get(user).copied().filter(|&next| next != node);
        std::iter::successors(Some(node), next)
    }

    /// Whether the node has a resource that no other uses.
    pub fn is_sole_user(&self, node: Node) -> bool {
        self.of(node).is_some() && self.copies(node).nth(1).is_none()
    }

    /// Whether some resource has several users. If not, a walk that repeats no node overuses nothing.
    pub fn is_shared(&self) -> bool {
        self.is_shared
    }
}

/// What entering a node uses.
pub(crate) enum Use<Name> {
    Nothing,
    Own,
    Shared(Name),
}
