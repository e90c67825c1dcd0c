//! A node's cache, and the eviction policies.

mod lfu;
mod lru;

use std::collections::BTreeSet;
use std::ops::Range;

use crate::{ItemId, Key, Kind, Random, Report, Settings};

pub(crate) const KEYS: &[Key] = &[
    Key::new("cache.capacity", Kind::Count(0, 1_000_000), "10", "Items that one node can cache"),
    Key::new(
        "cache.policy",
        Kind::Registered(|| POLICIES.iter().map(|policy| policy.name).collect()),
        "auto",
        "Which item a full cache evicts; auto takes the scheme's own",
    ),
];

/// Decides which item leaves. The store tells it what happens.
pub(crate) trait Policy {
    fn inserted(&mut self, item: ItemId);

    fn removed(&mut self, item: ItemId);

    /// A cached item was served, or arrived again.
    fn used(&mut self, _item: ItemId) {}

    /// The node made or heard a request for the item, cached or not.
    fn requested(&mut self, _item: ItemId) {}

    /// The first eligible item to go.
    fn victim(&mut self, eligible: &dyn Fn(ItemId) -> bool) -> Option<ItemId>;
}

pub struct PolicyInfo {
    pub name: &'static str,
    pub summary: &'static str,
    build: fn(Random) -> Box<dyn Policy>,
}

pub const POLICIES: &[PolicyInfo] = &[
    PolicyInfo {
        name: "lru",
        summary: "Evicts the item unused for longest",
        build: |_| Box::<lru::Lru>::default(),
    },
    PolicyInfo {
        name: "lfu",
        summary: "Evicts the item with the fewest requests made or heard by the node",
        build: |_| Box::<lfu::Lfu>::default(),
    },
];

pub(crate) struct StoreConfig {
    pub(crate) capacity: usize,
    pub(crate) policy: &'static PolicyInfo,
}

impl StoreConfig {
    pub(crate) fn new(settings: &Settings, schemes_policy: &str) -> Self {
        let name = match settings.is_auto("cache.policy") {
            true => schemes_policy,
            false => settings.word("cache.policy"),
        };
        Self {
            capacity: settings.count("cache.capacity") as usize,
            policy: POLICIES.iter().find(|policy| policy.name == name).expect("a checked name"),
        }
    }
}

pub(crate) struct Store {
    items: BTreeSet<ItemId>,
    capacity: usize,
    policy: Box<dyn Policy>,
    config: &'static PolicyInfo,
    random: Box<Random>,
}

impl Store {
    pub(crate) fn new(config: &StoreConfig, random: Random) -> Self {
        Self {
            items: BTreeSet::new(),
            capacity: config.capacity,
            policy: (config.policy.build)(random.clone()),
            config: config.policy,
            random: Box::new(random),
        }
    }

    pub(crate) fn contains(&self, item: ItemId) -> bool {
        self.items.contains(&item)
    }

    /// The cached items among these, in order.
    pub(crate) fn within(&self, items: Range<ItemId>) -> impl Iterator<Item = ItemId> {
        self.items.range(items).copied()
    }

    /// Notes a request for the item, and returns whether the cache can answer it.
    pub(crate) fn look_up(&mut self, item: ItemId) -> bool {
        self.policy.requested(item);
        let hit = self.contains(item);
        if hit {
            self.policy.used(item);
        }
        hit
    }

    pub(crate) fn insert(&mut self, item: ItemId, reports: &mut Vec<Report>) {
        if self.contains(item) {
            return self.policy.used(item);
        }
        while self.items.len() >= self.capacity {
            let Some(victim) = self.victim(&|_| true) else { return };
            self.remove(victim, reports);
        }
        self.items.insert(item);
        self.policy.inserted(item);
        reports.push(Report::Stored(item));
    }

    pub(crate) fn remove(&mut self, item: ItemId, reports: &mut Vec<Report>) {
        if self.items.remove(&item) {
            self.policy.removed(item);
            reports.push(Report::Evicted(item));
        }
    }

    pub(crate) fn victim(&mut self, eligible: &dyn Fn(ItemId) -> bool) -> Option<ItemId> {
        self.policy.victim(eligible)
    }

    /// Empties the cache, and the policy's memory of requests.
    pub(crate) fn clear(&mut self, reports: &mut Vec<Report>) {
        reports.extend(std::mem::take(&mut self.items).into_iter().map(Report::Evicted));
        self.policy = (self.config.build)(Random::clone(&self.random));
    }
}

#[cfg(test)]
mod tests;
