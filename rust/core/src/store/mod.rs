//! A node's cache, and the eviction policies.

mod fifo;
mod lfu;
mod lru;
mod random;
mod sieve;
mod sxo;

use std::collections::BTreeMap;
use std::ops::Range;

use crate::{ItemId, Key, Kind, Random, Report, Settings};

pub(crate) const KEYS: &[Key] = &[
    Key::new("cache.capacity", Kind::Count(0, 1_000_000), "10", "Items that one node can cache"),
    Key::new(
        "cache.capacity_bytes",
        Kind::Count(0, 1 << 50),
        "0",
        "Bytes that one node can cache, in place of cache.capacity; 0 counts items",
    ),
    Key::new(
        "cache.policy",
        Kind::Registered(|| POLICIES.iter().map(|policy| policy.name).collect()),
        "auto",
        "Which item a full cache evicts; auto takes the scheme's own",
    ),
];

/// Decides which items enter and leave. The store tells it what happens.
pub trait Policy {
    fn admits(&mut self, _item: ItemId, _size: u32) -> bool {
        true
    }

    fn inserted(&mut self, item: ItemId, size: u32);

    fn removed(&mut self, item: ItemId);

    /// A cached item was served, or arrived again.
    fn used(&mut self, _item: ItemId) {}

    /// The node made or heard a request for the item, cached or not.
    fn requested(&mut self, _item: ItemId) {}

    /// The node has left, and its cache is empty.
    fn forget(&mut self) {}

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
    PolicyInfo {
        name: "fifo",
        summary: "Evicts the item stored first",
        build: |_| Box::<fifo::Fifo>::default(),
    },
    PolicyInfo {
        name: "random",
        summary: "Evicts any item with equal chance",
        build: |random| Box::new(random::RandomEviction::new(random)),
    },
    PolicyInfo {
        name: "sxo",
        summary: "Evicts the largest size × rank by requests, the most requested being first",
        build: |_| Box::<sxo::Sxo>::default(),
    },
    PolicyInfo {
        name: "sieve",
        summary: "A hand sweeps from old to new, and evicts the first item unused since its last pass",
        build: |_| Box::<sieve::Sieve>::default(),
    },
];

pub(crate) struct StoreConfig {
    /// In items, or in bytes.
    capacity: u64,
    in_bytes: bool,
    pub(crate) policy: &'static PolicyInfo,
}

impl StoreConfig {
    pub(crate) fn new(settings: &Settings, schemes_policy: &str) -> Self {
        let name = match settings.is_auto("cache.policy") {
            true => schemes_policy,
            false => settings.word("cache.policy"),
        };
        let in_bytes = settings.count("cache.capacity_bytes") > 0;
        Self {
            capacity: settings.count(if in_bytes {
                "cache.capacity_bytes"
            } else {
                "cache.capacity"
            }),
            in_bytes,
            policy: POLICIES.iter().find(|policy| policy.name == name).expect("a checked name"),
        }
    }
}

pub(crate) struct Store {
    /// Each with the room that it takes.
    items: BTreeMap<ItemId, u32>,
    used: u64,
    capacity: u64,
    in_bytes: bool,
    policy: Box<dyn Policy>,
}

impl Store {
    pub(crate) fn new(config: &StoreConfig, random: Random) -> Self {
        let StoreConfig { capacity, in_bytes, policy } = *config;
        Self { items: BTreeMap::new(), used: 0, capacity, in_bytes, policy: (policy.build)(random) }
    }

    pub(crate) fn set_policy(&mut self, policy: Box<dyn Policy>) {
        self.policy = policy;
    }

    pub(crate) fn contains(&self, item: ItemId) -> bool {
        self.items.contains_key(&item)
    }

    /// The cached items among these, in order.
    pub(crate) fn within(&self, items: Range<ItemId>) -> impl Iterator<Item = ItemId> {
        self.items.range(items).map(|(&item, _)| item)
    }

    /// Notes a request for the item, and returns whether the cache can answer it.
    pub(crate) fn look_up(&mut self, item: ItemId) -> bool {
        self.policy.requested(item);
        self.refresh(item)
    }

    /// Whether an arriving item should be inserted. One that is cached already counts as used.
    pub(crate) fn admits(&mut self, item: ItemId, size: u32) -> bool {
        !self.refresh(item)
            && u64::from(self.room_for(size)) <= self.capacity
            && self.policy.admits(item, size)
    }

    /// Evicts until an admitted item fits.
    pub(crate) fn insert(&mut self, item: ItemId, size: u32, reports: &mut Vec<Report>) {
        let room = self.room_for(size);
        while self.used + u64::from(room) > self.capacity {
            let Some(victim) = self.victim(&|_| true) else { return };
            self.remove(victim, reports);
        }
        self.items.insert(item, room);
        self.used += u64::from(room);
        self.policy.inserted(item, size);
        reports.push(Report::Stored(item));
    }

    pub(crate) fn remove(&mut self, item: ItemId, reports: &mut Vec<Report>) {
        if let Some(room) = self.items.remove(&item) {
            self.used -= u64::from(room);
            self.policy.removed(item);
            reports.push(Report::Evicted(item));
        }
    }

    pub(crate) fn victim(&mut self, eligible: &dyn Fn(ItemId) -> bool) -> Option<ItemId> {
        self.policy.victim(eligible)
    }

    /// Empties the cache, and the policy's memory of requests.
    pub(crate) fn clear(&mut self, reports: &mut Vec<Report>) {
        while let Some((&item, _)) = self.items.first_key_value() {
            self.remove(item, reports);
        }
        self.policy.forget();
    }

    fn refresh(&mut self, item: ItemId) -> bool {
        let cached = self.contains(item);
        if cached {
            self.policy.used(item);
        }
        cached
    }

    fn room_for(&self, size: u32) -> u32 {
        if self.in_bytes { size } else { 1 }
    }
}

#[cfg(test)]
mod tests;
