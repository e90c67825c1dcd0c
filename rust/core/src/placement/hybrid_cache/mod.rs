//! Yin and Cao's CacheData, CachePath and HybridCache. In all three the requester stores.

use rustc_hash::{FxHashMap, FxHashSet};

use super::on_path::OnPath;
use super::{Passage, Placement, Provenance, Scheme, SchemeInfo, Uniform};
use crate::chunks::ChunkSet;
use crate::host::Host;
use crate::wire::{Data, Provider, Query};
use crate::{ItemId, Key, Kind, NodeId, Random, Settings, Time, search};

pub(super) const CACHE_DATA: SchemeInfo = SchemeInfo {
    name: "cache-data",
    summary: "A relay caches items that were asked for through two or more neighbours",
    source: "Yin and Cao, Supporting cooperative caching in ad hoc networks",
    provenance: Provenance::Reconstruction,
    policy: "sxo",
    keys: &[],
    build: |_, _| Ok(Box::new(Uniform(CacheData::default()))),
};

pub(super) const CACHE_PATH: SchemeInfo = SchemeInfo {
    name: "cache-path",
    summary: "A relay remembers a requester that is much nearer than the origin",
    keys: &[Key::new("cache-path.hop_threshold", Kind::Count(0, 255), "2", HOP_THRESHOLD)],
    build: |settings, _| match search::is_routed(settings) {
        true => Ok(Box::new(Uniform(CachePath::new(settings, "cache-path.hop_threshold", None)))),
        false => Err("cache-path redirects routed queries: set search.method to routed".into()),
    },
    ..CACHE_DATA
};

pub(super) const HYBRID_CACHE: SchemeInfo = SchemeInfo {
    name: "hybrid-cache",
    summary: "A relay caches small items and points to large ones; under flooding it caches all",
    keys: &[
        Key::new(
            "hybrid-cache.size_threshold",
            Kind::Count(0, u32::MAX as u64),
            "4400",
            "T_s: a relay caches an item of fewer bytes than this",
        ),
        Key::new("hybrid-cache.hop_threshold", Kind::Count(0, 255), "2", HOP_THRESHOLD),
        Key::new(
            "hybrid-cache.ttl_threshold",
            Kind::Real(0.0, 1e8),
            "10",
            "T_TTL: under the ttl method, a pointer is kept only to a copy with more seconds left",
        ),
    ],
    build: |settings, _| {
        let hybrid = Some(Hybrid {
            size_threshold: settings.count("hybrid-cache.size_threshold") as u32,
            ttl_threshold: settings.time("hybrid-cache.ttl_threshold"),
        });
        Ok(match search::is_routed(settings) {
            true => {
                Box::new(Uniform(CachePath::new(settings, "hybrid-cache.hop_threshold", hybrid)))
            }
            false => Box::new(Flooded),
        })
    },
    ..CACHE_DATA
};

const HOP_THRESHOLD: &str = "T_H: a pointer must save more hops than this against the origin";

/// HybridCache as Hamlet's paper ran it: relays always store, and the least requested item goes.
struct Flooded;

impl Scheme for Flooded {
    fn placement(&self, _: &mut Random) -> Box<dyn Placement> {
        Box::new(OnPath::Everywhere)
    }

    fn policy(&self) -> Option<&'static str> {
        Some("lfu")
    }
}

#[derive(Clone, Default)]
struct CacheData {
    /// The one neighbour that has asked for each item; `None` once there are several.
    sole_asker: FxHashMap<ItemId, Option<NodeId>>,
}

impl Placement for CacheData {
    fn query_heard(&mut self, _: &mut Host, from: NodeId, query: &Query) -> bool {
        self.sole_asker.entry(query.item).or_insert(Some(from)).take_if(|asker| *asker != from);
        true
    }

    fn relaying(&mut self, host: &mut Host, data: &mut Data, _: Passage) {
        if self.sole_asker.get(&data.item) == Some(&None) && host.completes(data.piece()) {
            host.keep(data);
        }
    }

    fn fetched(&mut self, host: &mut Host, data: &Data) {
        host.keep(data);
    }
}

/// T_s and T_TTL.
#[derive(Clone, Copy)]
struct Hybrid {
    size_threshold: u32,
    ttl_threshold: Time,
}

/// CachePath; with `hybrid`, HybridCache.
#[derive(Clone)]
struct CachePath {
    hop_threshold: u8,
    hybrid: Option<Hybrid>,
    /// Who has a copy, and when that expires.
    pointers: FxHashMap<ItemId, (NodeId, Time)>,
    /// Items whose copy here expired, which marks them as worth having.
    expired: FxHashSet<ItemId>,
    /// From the last answer that each origin itself sent through here.
    origin_hops: FxHashMap<NodeId, u8>,
    /// From the last query of each requester.
    requester_hops: FxHashMap<NodeId, u8>,
}

impl CachePath {
    fn new(settings: &Settings, hop_threshold: &str, hybrid: Option<Hybrid>) -> Self {
        let hop_threshold = settings.count(hop_threshold) as u8;
        let (pointers, expired, origin_hops, requester_hops) = Default::default();
        Self { hop_threshold, hybrid, pointers, expired, origin_hops, requester_hops }
    }

    fn drop_expired_pointer(&mut self, host: &Host, item: ItemId) {
        if self.pointers.get(&item).is_some_and(|&(_, expires)| expires <= host.now) {
            self.pointers.remove(&item);
        }
    }

    /// Until the origin itself is heard from, it is taken to be as far as the provider.
    fn hops_to_origin(&mut self, host: &Host, data: &Data) -> u8 {
        let origin = host.catalogue().origin(data.item);
        if data.provider == Provider::Origin {
            self.origin_hops.insert(origin, data.hops);
        }
        self.origin_hops.get(&origin).copied().unwrap_or(data.hops)
    }
}

impl Placement for CachePath {
    fn asking(&mut self, host: &mut Host, query: &mut Query, _: bool) -> bool {
        self.drop_expired_pointer(host, query.item);
        false
    }

    fn query_heard(&mut self, host: &mut Host, _: NodeId, query: &Query) -> bool {
        self.drop_expired_pointer(host, query.item);
        self.requester_hops.insert(query.id.requester, query.hops);
        true
    }

    fn expired(&mut self, item: ItemId) {
        self.expired.insert(item);
    }

    fn pointer(&mut self, query: &Query) -> Option<NodeId> {
        // A node that asks has lost its copy.
        let (holder, _) = *self.pointers.get(&query.item)?;
        if holder == query.id.requester {
            self.pointers.remove(&query.item);
        }
        self.pointers.contains_key(&query.item).then_some(holder)
    }

    /// The note is the length of the query's way, for relays that the query did not pass.
    fn answering(&mut self, _: &mut Host, query: &Query, _: &ChunkSet, data: &mut Data, _: NodeId) {
        data.note.push(query.hops);
    }

    fn relaying(&mut self, host: &mut Host, data: &mut Data, _: Passage) {
        if !host.completes(data.piece()) {
            return;
        }
        let (item, requester) = (data.item, data.query.requester);
        let to_origin = self.hops_to_origin(host, data);
        let rest_of_way =
            data.note.first().map_or(u8::MAX, |way| way.saturating_sub(data.hops).max(1));
        let to_requester = self.requester_hops.remove(&requester).unwrap_or(rest_of_way);
        let expires = data.expires.unwrap_or(Time::NEVER);
        let is_known = self.expired.remove(&item) || self.pointers.contains_key(&item);
        let is_small = |hybrid: Hybrid| host.catalogue().size(item) < hybrid.size_threshold;
        let lives_long = self.hybrid.is_none_or(|hybrid| expires - host.now > hybrid.ttl_threshold);
        if self.hybrid.is_some_and(|hybrid| is_small(hybrid) || is_known) {
            self.pointers.remove(&item);
            host.keep(data);
        } else if to_origin.saturating_sub(to_requester) > self.hop_threshold && lives_long {
            self.pointers.insert(item, (requester, expires));
        } else if data.provider == Provider::Origin {
            // Had the pointer worked, the origin would not have been asked.
            self.pointers.remove(&item);
        }
    }

    fn fetched(&mut self, host: &mut Host, data: &Data) {
        self.hops_to_origin(host, data);
        self.pointers.remove(&data.item);
        self.expired.remove(&data.item);
        host.keep(data);
    }
}

#[cfg(test)]
mod tests;
