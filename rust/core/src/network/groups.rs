//! Who cooperates on which items.

use crate::{Auto, ItemId, NodeId, Random};

pub(crate) type GroupId = u16;

crate::settings! {
    #[derive(Clone, Copy, Debug)]
    pub struct GroupSettings {
        /// The number of groups of nodes that receive pushed updates. The items are dealt out to
        /// the groups in turn
        pub groups: usize = "consistency.groups", default "1" in (1, 100);
        /// The number of nodes in each group. They are drawn at random, but always include the
        /// origins of the group's items. auto is all nodes
        pub members: Auto<usize> = "consistency.members", default "auto" in (1, 50_000);
    }
}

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

    pub(crate) fn members(&self, group: GroupId) -> &[NodeId] {
        &self.0[usize::from(group)]
    }

    pub(crate) fn of_node(&self, node: NodeId) -> impl Iterator<Item = GroupId> {
        let has = move |&group: &GroupId| self.members(group).binary_search(&node).is_ok();
        (0..self.0.len() as GroupId).filter(has)
    }
}
