//! Who cooperates on which items.

use super::GroupId;
use crate::{ItemId, NodeId, Random};

/// The members of each group, in order. Every member is told them beforehand.
#[derive(Clone, Debug)]
pub struct Groups(Vec<Vec<NodeId>>);

impl Groups {
    /// One group for each list of nodes that must be in it, filled up to `size` from `nodes`.
    pub fn draw(
        required: Vec<Vec<NodeId>>,
        nodes: &[NodeId],
        size: usize,
        random: &mut Random,
    ) -> Self {
        let fill = |mut members: Vec<NodeId>| {
            members.sort_unstable();
            members.dedup();
            let mut others = nodes.to_vec();
            others.retain(|node| members.binary_search(node).is_err());
            while members.len() < size && !others.is_empty() {
                members.push(others.swap_remove(random.below(others.len() as u32) as usize));
            }
            members.sort_unstable();
            members
        };
        Self(required.into_iter().map(fill).collect())
    }

    /// Groups take the items in turn.
    pub(crate) fn of_item(&self, item: ItemId) -> GroupId {
        (item as usize % self.0.len()) as GroupId
    }

    /// The nodes that keep the item consistent.
    pub fn sharing(&self, item: ItemId) -> &[NodeId] {
        self.members(self.of_item(item))
    }

    pub(super) fn members(&self, group: GroupId) -> &[NodeId] {
        &self.0[usize::from(group)]
    }

    pub(super) fn of_node(&self, node: NodeId) -> impl Iterator<Item = GroupId> {
        let has = move |&group: &GroupId| self.members(group).binary_search(&node).is_ok();
        (0..self.0.len() as GroupId).filter(has)
    }
}
