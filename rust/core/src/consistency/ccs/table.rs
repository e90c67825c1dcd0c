//! What one header knows of the ring.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::space::{Id, Space};
use crate::NodeId;

/// A header's neighbours on the ring, as it tells them to others.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::consistency) struct Vicinity {
    pub(super) predecessor: Option<NodeId>,
    /// Nearest first.
    pub(super) successors: Vec<NodeId>,
}

impl Vicinity {
    /// The first header at or after `target`, if the vicinity of `owner` shows it.
    pub(super) fn successor_of(&self, space: Space, owner: NodeId, target: Id) -> Option<NodeId> {
        let offset = space.distance(space.id(owner), target);
        let beyond = |node: NodeId| space.between(owner, node) >= offset;
        let listed = self.successors.iter().copied().find(|&node| offset > 0 && beyond(node));
        let is_owners = offset == 0
            || self.successors.is_empty()
            || self.predecessor.is_some_and(|predecessor| !beyond(predecessor));
        listed.or(is_owners.then_some(owner))
    }
}

pub(super) struct Table {
    pub(super) me: NodeId,
    pub(super) space: Space,
    pub(super) vicinity: Vicinity,
    /// Finger i is the nearest header known from 2^i up to 2^(i+1) identifiers ahead.
    pub(super) fingers: BTreeMap<u32, NodeId>,
}

impl Table {
    pub(super) fn successor(&self) -> Option<NodeId> {
        self.vicinity.successors.first().copied()
    }

    pub(super) fn offset(&self, node: NodeId) -> u32 {
        self.space.between(self.me, node)
    }

    /// Whether the node would be a nearer successor than the present one.
    pub(super) fn improves(&self, node: NodeId) -> bool {
        self.offset(node) > 0
            && self.successor().is_none_or(|present| self.offset(node) < self.offset(present))
    }

    /// Takes `first` as the successor, and the rest of the list from its list.
    pub(super) fn follow(&mut self, first: NodeId, its: &[NodeId], length: usize) {
        let old = std::mem::replace(&mut self.vicinity.successors, vec![first]);
        // A header that has only just joined has no list yet.
        for &node in if its.is_empty() { &old[..] } else { its } {
            let last = self.vicinity.successors[self.vicinity.successors.len() - 1];
            if self.offset(node) > self.offset(last) && self.vicinity.successors.len() < length {
                self.vicinity.successors.push(node);
            }
        }
    }

    pub(super) fn add_finger(&mut self, node: NodeId) {
        let offset = self.offset(node);
        if let Some(index) = offset.checked_ilog2()
            && self.fingers.get(&index).is_none_or(|&finger| offset < self.offset(finger))
        {
            self.fingers.insert(index, node);
        }
    }

    pub(super) fn forget(&mut self, node: NodeId) {
        self.vicinity.successors.retain(|&successor| successor != node);
        self.vicinity.predecessor.take_if(|predecessor| *predecessor == node);
        self.fingers.retain(|_, finger| *finger != node);
    }

    /// Every header in the table, nearest first.
    pub(super) fn known(&self) -> Vec<NodeId> {
        let Vicinity { predecessor, successors } = &self.vicinity;
        let all = successors.iter().chain(self.fingers.values()).chain(predecessor);
        let mut known: Vec<NodeId> = all.copied().collect();
        known.sort_unstable_by_key(|&node| self.offset(node));
        known.dedup();
        known
    }
}
