//! Flooding, with answers along the reverse path.

use rustc_hash::FxHashMap;

use crate::chunks::ChunkSet;
use crate::host::Host;
use crate::placement::{Passage, Placement};
use crate::timers::Timer;
use crate::wire::{Data, Query, QueryId};
use crate::{NodeId, Recipient, Time, Traffic};

/// The least time that an unused trail is kept: far longer than a flood echoes.
const TRAIL_LIFE: Time = Time::from_millis(5_000);

/// What a node remembers of a query.
struct Trail {
    /// The neighbour that first delivered it.
    back: NodeId,
    /// Many providers may answer one query; each chunk is passed back once.
    relayed: ChunkSet,
}

/// Trails are kept in two generations, so that expiry costs nothing per query.
#[derive(Default)]
pub(super) struct Flood {
    /// Nearly every duplicate is of the latest query, and this spares it the tables.
    latest: Option<QueryId>,
    young: FxHashMap<QueryId, Trail>,
    old: FxHashMap<QueryId, Trail>,
    next_ageing: Time,
}

impl Flood {
    pub(super) fn has_seen(&self, id: QueryId) -> bool {
        self.latest == Some(id) || self.young.contains_key(&id) || self.old.contains_key(&id)
    }

    pub(super) fn start(&mut self, host: &mut Host, query: &Query) {
        self.remember(host, query.id, host.own.id);
        broadcast(host, query);
    }

    /// Handles a query not seen before.
    pub(super) fn query(
        &mut self,
        host: &mut Host,
        placement: &mut dyn Placement,
        from: NodeId,
        mut query: Query,
    ) {
        self.remember(host, query.id, from);
        let may_spread = placement.query_heard(host, from, &query);
        let timer = if host.own.store.look_up(query.item) || host.is_origin(query.item) {
            Timer::Answer(query, from)
        } else if may_spread && query.hops < query.ttl {
            query.hops += 1;
            Timer::Broadcast(query)
        } else {
            return;
        };
        let jitter = host.jitter();
        host.after(jitter, timer);
    }

    pub(super) fn relay(
        &mut self,
        host: &mut Host,
        placement: &mut dyn Placement,
        from: NodeId,
        mut data: Data,
    ) {
        // A long answer keeps its trail young.
        if let Some(trail) = self.old.remove(&data.query) {
            self.young.insert(data.query, trail);
        }
        let Some(trail) = self.young.get_mut(&data.query) else { return };
        if trail.relayed.insert(data.chunk) {
            placement.relaying(host, &mut data, Passage { from: Some(from), to: Some(trail.back) });
            data.hops = data.hops.saturating_add(1);
            host.send_data(Recipient::Neighbour(trail.back), &data);
        }
    }

    fn remember(&mut self, host: &Host, id: QueryId, back: NodeId) {
        if host.now >= self.next_ageing {
            std::mem::swap(&mut self.young, &mut self.old);
            self.young.clear();
            // With a long jitter, the flood and its answer take up to this long.
            let search = &host.world.search;
            let slowest = Time(search.jitter.0 * (i64::from(search.ttl) + 1));
            self.next_ageing = host.now + TRAIL_LIFE + slowest;
        }
        self.latest = Some(id);
        self.young.insert(id, Trail { back, relayed: ChunkSet::default() });
    }
}

pub(super) fn broadcast(host: &mut Host, query: &Query) {
    host.send(Recipient::Broadcast, Traffic::Query, 0, |writer| query.write(writer));
}
