//! The ring's identifiers, and Fig. 2's partition of them.

use super::GroupContext;
use super::config::Identifiers;
use crate::NodeId;

pub(super) type Id = u32;

#[derive(Clone, Copy, Debug)]
pub(super) struct Space {
    /// The largest identifier, which is all ones.
    pub(super) mask: Id,
    /// Gives each group an order of its own; `None` if identifiers are the node ids.
    pub(super) salt: Option<u32>,
}

/// The identifiers from `first` clockwise to `last`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Region {
    pub(super) first: Id,
    pub(super) last: Id,
}

impl Space {
    pub(super) fn new(group: &GroupContext) -> Self {
        match group.config().keys.identifiers {
            Identifiers::Hashed => Self { mask: Id::MAX, salt: Some(u32::from(group.id) << 16) },
            Identifiers::Node => {
                let nodes = group.ctx.deployment().nodes;
                Self { mask: nodes.next_power_of_two().max(2) - 1, salt: None }
            }
        }
    }

    /// Multiplying by an odd number and folding down are both one to one, so no two nodes collide.
    pub(super) fn id(self, node: NodeId) -> Id {
        let Some(salt) = self.salt else { return node & self.mask };
        let stir = |word: u32, _| (word ^ word >> 15).wrapping_mul(0x9E37_79B1);
        (0..3).fold(node.wrapping_add(salt).wrapping_add(1), stir)
    }

    pub(super) fn step(self, from: Id, by: u32) -> Id {
        from.wrapping_add(by) & self.mask
    }

    /// Clockwise.
    pub(super) fn distance(self, from: Id, to: Id) -> u32 {
        to.wrapping_sub(from) & self.mask
    }

    pub(super) fn between(self, from: NodeId, to: NodeId) -> u32 {
        self.distance(self.id(from), self.id(to))
    }

    /// The identifier just before a node's, where the region of a tree's root ends.
    pub(super) fn before(self, node: NodeId) -> Id {
        self.step(self.id(node), self.mask)
    }

    /// What follows `id` up to `last`, if anything does.
    pub(super) fn after(self, id: Id, last: Id) -> Option<Region> {
        (self.distance(id, last) > 0).then(|| Region { first: self.step(id, 1), last })
    }

    pub(super) fn contains(self, region: Region, node: NodeId) -> bool {
        self.distance(region.first, self.id(node)) <= self.distance(region.first, region.last)
    }

    /// Fig. 2, lines 1 to 6: the two parts of a node's region. The first gets an odd identifier.
    pub(super) fn halves(self, node: NodeId, last: Id) -> impl Iterator<Item = Region> {
        let id = self.id(node);
        let middle = self.step(id, self.distance(id, last).div_ceil(2));
        self.after(id, middle).into_iter().chain(self.after(middle, last))
    }
}
