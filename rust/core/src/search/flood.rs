//! Flooding, plain, mitigated or steered by Eureka, with answers along the reverse path.

use super::eureka::Density;
use super::trails::{Trail, Trails};
use super::{Method, answer};
use crate::host::Host;
use crate::placement::{Passage, Placement};
use crate::timers::Timer;
use crate::wire::{Data, Query, QueryId};
use crate::{NodeId, Recipient, Time, Traffic};

/// The least time that an unused trail is kept: far longer than a flood echoes.
const TRAIL_LIFE: Time = Time::from_millis(5_000);
/// In Hamlet's paper a query is this many bytes, and one more for each chunk that it asks for.
const PADDED_QUERY: usize = 20;

/// What a chunk tells a node that receives or overhears it.
pub(super) enum Sighting {
    /// The first for a query that the node heard from this many hops away.
    Pending(u8),
    /// A repeat, or an answer to a query that the node did not hear.
    Unmatched,
    /// The node's own transmission, passed on by the next hop.
    Echo,
}

#[derive(Default)]
pub(super) struct Flood {
    trails: Trails,
    /// Eureka's, made when first needed.
    density: Option<Box<Density>>,
}

impl Flood {
    pub(super) fn has_seen(&self, id: QueryId) -> bool {
        self.trails.contains(id)
    }

    pub(super) fn start(&mut self, host: &mut Host, mut query: Query) {
        self.remember(host, query.id, host.own.id, 0);
        if let Some(density) = self.density(host) {
            query.density = density.estimate(host, query.item);
        }
        broadcast(host, &query);
    }

    /// Handles a query not seen before: answers with what the node has, and asks on for the rest.
    pub(super) fn query(
        &mut self,
        host: &mut Host,
        placement: &mut dyn Placement,
        from: NodeId,
        mut query: Query,
    ) {
        self.remember(host, query.id, from, query.hops);
        let may_spread = placement.query_heard(host, from, &query);
        if let Some(density) = self.density(host) {
            density.query_heard(host.now, from, &query);
        }
        host.own.store.look_up(query.item);
        let offered = host.chunks_beyond(query.item, &query.held);
        if !offered.is_empty() {
            let jitter = host.jitter();
            host.after(jitter, Timer::Answer(query.clone(), from));
            query.held.add_all(&offered);
        }
        if may_spread && query.hops < query.ttl && missing(host, &query) > 0 {
            query.hops += 1;
            let wait = host.world.search.lag + host.jitter();
            host.after(wait, Timer::Broadcast(query));
        }
    }

    pub(super) fn answer(
        &mut self,
        host: &mut Host,
        placement: &mut dyn Placement,
        query: &Query,
        via: NodeId,
    ) {
        let sent = answer(host, placement, query, via, Recipient::Neighbour(via), false);
        if let Some((_, answers)) = self.trails.follow(query.id, host.version(query.item)) {
            answers.sent.add_all(&sent);
            answers.answered.add_all(&sent);
        }
        if let Some(density) = self.density(host) {
            density.provided(host, query, &sent);
        }
    }

    /// Rebroadcasts a query whose wait is over, unless mitigation or Eureka stops it.
    pub(super) fn forward(&mut self, host: &mut Host, mut query: Query) {
        if !matches!(host.world.search.method, Method::Flood)
            && let Some(answers) = self.trails.answers(query.id)
        {
            query.held.add_all(&answers.answered);
        }
        if let Some(density) = self.density(host) {
            let estimate = density.estimate(host, query.item);
            if estimate < std::mem::replace(&mut query.density, estimate) {
                return;
            }
        }
        if missing(host, &query) > 0 {
            broadcast(host, &query);
        }
    }

    /// Another neighbour's copy of a query still tells Eureka what that neighbour estimates.
    pub(super) fn duplicate(&mut self, host: &Host, from: NodeId, query: &Query) {
        if let Some(density) = self.density(host) {
            density.query_heard(host.now, from, query);
        }
    }

    pub(super) fn observe(&mut self, host: &Host, data: &Data, overheard: bool) -> Sighting {
        let mut pending = None;
        if let Some((trail, answers)) = self.trails.follow(data.query, data.version) {
            if overheard && answers.sent.contains(data.chunk) {
                return Sighting::Echo;
            }
            pending = (answers.answered.insert(data.chunk) && trail.hops > 0).then_some(trail.hops);
        }
        if let Some(density) = self.density(host) {
            density.chunk_seen(host, data, pending);
        }
        pending.map_or(Sighting::Unmatched, Sighting::Pending)
    }

    pub(super) fn relay(
        &mut self,
        host: &mut Host,
        placement: &mut dyn Placement,
        from: NodeId,
        mut data: Data,
    ) {
        if let Some((trail, answers)) = self.trails.follow(data.query, data.version)
            && answers.sent.insert(data.chunk)
        {
            placement.relaying(host, &mut data, Passage { from: Some(from), to: Some(trail.back) });
            data.hops = data.hops.saturating_add(1);
            host.send_data(Recipient::Neighbour(trail.back), &data);
        }
    }

    fn density(&mut self, host: &Host) -> Option<&mut Density> {
        let Method::Eureka(config) = &host.world.search.method else { return None };
        Some(self.density.get_or_insert_with(|| Box::new(Density::new(config))))
    }

    fn remember(&mut self, host: &Host, id: QueryId, back: NodeId, hops: u8) {
        // With long waits, the flood and its answer take up to this long.
        let search = &host.world.search;
        let slowest = Time((search.jitter + search.lag).0 * (i64::from(search.ttl) + 1));
        self.trails.insert(id, Trail { back, hops }, host.now, TRAIL_LIFE + slowest);
    }
}

fn missing(host: &Host, query: &Query) -> usize {
    usize::from(host.catalogue().chunks(query.item)).saturating_sub(query.held.len() as usize)
}

fn broadcast(host: &mut Host, query: &Query) {
    let padding = match host.world.search.pad_queries {
        true => (PADDED_QUERY + missing(host, query)).saturating_sub(query.size()),
        false => 0,
    };
    host.send(Recipient::Broadcast, Traffic::Query, padding as u32, |writer| query.write(writer));
}
