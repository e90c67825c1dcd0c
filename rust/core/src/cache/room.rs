//! How much each node can cache.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::CacheSettings;
use crate::{NodeId, Settings};

/// In items, or in bytes.
#[derive(Clone)]
pub(crate) struct Room {
    usual: u64,
    listed: Rc<BTreeMap<NodeId, u64>>,
    pub(super) in_bytes: bool,
}

impl Room {
    pub(crate) fn new(settings: &Settings) -> Self {
        let cache = CacheSettings::read(settings);
        let in_bytes = cache.capacity_bytes > 0;
        let usual = if in_bytes { cache.capacity_bytes } else { cache.capacity };
        Self { usual, listed: Rc::new(cache.capacities.into_iter().collect()), in_bytes }
    }

    pub(crate) fn at(&self, node: NodeId) -> u64 {
        self.listed.get(&node).copied().unwrap_or(self.usual)
    }

    /// Of each of the first `nodes` nodes.
    pub(crate) fn at_each(&self, nodes: usize) -> Vec<u64> {
        (0..nodes as NodeId).map(|node| self.at(node)).collect()
    }

    pub(crate) fn is_equal_everywhere(&self) -> bool {
        self.listed.values().all(|&capacity| capacity == self.usual)
    }

    /// What an item of this size takes.
    pub(crate) fn taken_by(&self, size: u32) -> u64 {
        if self.in_bytes { size.into() } else { 1 }
    }
}
