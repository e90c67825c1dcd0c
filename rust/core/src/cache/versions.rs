//! What a node has been told about how fresh its items are.

use std::collections::BTreeMap;

use crate::{ItemId, Time, Version};

#[derive(Default)]
pub(crate) struct VersionTable {
    /// The newest version that a pushed update has told of.
    announced: BTreeMap<ItemId, Version>,
    /// The newest version seen in an answer, and the latest time to which any vouched for it.
    leases: BTreeMap<ItemId, (Version, Time)>,
}

impl VersionTable {
    pub(crate) fn announced(&self, item: ItemId) -> Version {
        self.announced.get(&item).copied().unwrap_or(0)
    }

    pub(crate) fn announce(&mut self, item: ItemId, version: Version) {
        self.announced.insert(item, version);
    }

    pub(crate) fn all_announced(&self) -> impl Iterator<Item = (ItemId, Version)> {
        self.announced.iter().map(|(&item, &version)| (item, version))
    }

    pub(crate) fn note_lease(&mut self, item: ItemId, version: Version, expires: Option<Time>) {
        if let Some(expires) = expires {
            let lease = self.leases.entry(item).or_insert((version, expires));
            *lease = (*lease).max((version, expires));
        }
    }

    /// Until when a copy of this version may be cached. One that came by no message gets `ttl`.
    pub(crate) fn good_until(
        &self,
        (item, version): (ItemId, Version),
        now: Time,
        ttl: Option<Time>,
    ) -> Time {
        match (ttl, self.leases.get(&item)) {
            _ if version < self.announced(item) => now,
            (None, _) => Time::NEVER,
            (_, Some(&(leased, _))) if leased > version => now,
            (_, Some(&(leased, expires))) if leased == version => expires,
            (Some(ttl), _) => now + ttl,
        }
    }
}
