//! What a search or a placement scheme may see and do while its node handles one event.

use rustc_hash::FxHashMap;

use crate::assembly::{Assembly, Piece, Progress};
use crate::chunks::ChunkSet;
use crate::consistency::Ledger;
use crate::store::Store;
use crate::timers::{Timer, TimerId, Timers};
use crate::wire::{self, Data, Detour, Envelope, HOP_LIMIT, Letter, Reader, Service, Writer};
use crate::{
    Catalogue, ItemId, Motion, NodeId, Output, Point, Random, Recipient, Report, Send, Time,
    Traffic, Version, WholeNetwork, World,
};

/// How long an item that is passing by waits for its next chunk.
const PATIENCE: Time = Time::from_millis(10_000);

/// The state that a node's parts share.
pub(crate) struct Shared {
    pub(crate) id: NodeId,
    pub(crate) timers: Timers,
    pub(crate) motion: Motion,
    pub(crate) store: Store,
    /// The versions of this node's own items, where it has updated them.
    pub(crate) published: FxHashMap<ItemId, Version>,
    pub(crate) ledger: Ledger,
    pub(crate) assembly: Assembly,
    pub(crate) random: Box<Random>,
    /// The destination last looked up in the routing table, and its next hop.
    pub(crate) route: Option<(NodeId, NodeId)>,
}

pub(crate) struct Host<'a> {
    pub(crate) now: Time,
    pub(crate) own: &'a mut Shared,
    pub(crate) world: &'a World,
    pub(crate) out: &'a mut Output,
    /// `None` unless the scheme declares that it uses it.
    pub(crate) whole_network: Option<&'a dyn WholeNetwork>,
}

impl<'a> Host<'a> {
    pub(crate) fn catalogue(&self) -> &'a Catalogue {
        &self.world.deployment.catalogue
    }

    pub(crate) fn position(&self) -> Point {
        self.own.motion.at(self.now)
    }

    pub(crate) fn is_origin(&self, item: ItemId) -> bool {
        self.catalogue().origin(item) == self.own.id
    }

    /// Whether this node could answer for the item.
    pub(crate) fn holds(&self, item: ItemId) -> bool {
        self.is_origin(item) || self.own.store.contains(item)
    }

    /// The version that this node would serve.
    pub(crate) fn version(&self, item: ItemId) -> Version {
        match self.is_origin(item) {
            true => self.own.published.get(&item).copied().unwrap_or(0),
            false => self.own.store.get(item).map_or(0, |entry| entry.version),
        }
    }

    /// When a copy that this node hands out now expires, if copies do.
    pub(crate) fn expiry(&self, item: ItemId) -> Option<Time> {
        let ttl = self.world.consistency.ttl?;
        Some(self.own.store.get(item).map_or(self.now + ttl, |entry| entry.expires))
    }

    /// The item's chunks that this node has, other than those given.
    pub(crate) fn chunks_beyond(&self, item: ItemId, others: &ChunkSet) -> ChunkSet {
        let mut chunks = match self.is_origin(item) {
            true => ChunkSet::full(self.catalogue().chunks(item)),
            false => self.own.store.get(item).map(|entry| entry.chunks.clone()).unwrap_or_default(),
        };
        chunks.remove_all(others);
        chunks
    }

    /// Caches the whole item that this chunk is of, evicting by the cache's policy.
    pub(crate) fn keep(&mut self, data: &Data) {
        let all = ChunkSet::full(self.catalogue().chunks(data.item));
        self.keep_chunks(data.item, data.version, &all, |_| true);
    }

    /// Caches these chunks. For an item new to the cache, `make_room` may first evict by the
    /// scheme's own rule, or return false to refuse it. An origin needs no second copy, and a
    /// version known to be outdated or expired is not kept.
    pub(crate) fn keep_chunks(
        &mut self,
        item: ItemId,
        version: Version,
        chunks: &ChunkSet,
        make_room: impl FnOnce(&mut Self) -> bool,
    ) {
        let until =
            self.own.ledger.good_until((item, version), self.now, self.world.consistency.ttl);
        if until <= self.now {
            return;
        }
        let (size, of) = (self.catalogue().size(item), self.catalogue().chunks(item));
        if !self.is_origin(item) && self.own.store.admits(item, size) && make_room(self) {
            self.own.store.insert(item, size, &mut self.out.reports);
        }
        self.own.store.fill(item, version, chunks, of, &mut self.out.reports);
        if until != Time::NEVER && self.own.store.renew(item, version, until) {
            self.own.timers.set(until, Timer::Expiry(item));
        }
    }

    /// Drops the copy if its time is up, and returns whether it was.
    pub(crate) fn expire(&mut self, item: ItemId) -> bool {
        let Some(expires) = self.own.store.get(item).map(|entry| entry.expires) else {
            return false;
        };
        match expires <= self.now {
            true => self.evict(item),
            false => drop(self.own.timers.set(expires, Timer::Expiry(item))),
        }
        expires <= self.now
    }

    pub(crate) fn evict(&mut self, item: ItemId) {
        self.own.store.remove(item, &mut self.out.reports);
    }

    pub(crate) fn evict_chunks(&mut self, item: ItemId, chunks: &ChunkSet) {
        self.own.store.remove_chunks(item, chunks, &mut self.out.reports);
    }

    /// Takes in a chunk that the node did not ask for, and returns whether the item is now whole.
    pub(crate) fn completes(&mut self, piece: Piece) -> bool {
        let chunks = self.catalogue().chunks(piece.item);
        self.own.assembly.add(self.now..self.now + PATIENCE, piece, chunks) == Progress::Complete
    }

    pub(crate) fn after(&mut self, delay: Time, timer: Timer) -> TimerId {
        self.own.timers.set(self.now + delay, timer)
    }

    /// A random wait, without which nodes that react to one broadcast would all collide.
    pub(crate) fn jitter(&mut self) -> Time {
        self.own.random.delay(self.world.search.jitter)
    }

    pub(crate) fn count(&mut self, counter: &'static str) {
        self.add(counter, 1.0);
    }

    pub(crate) fn add(&mut self, counter: &'static str, amount: f64) {
        self.out.reports.push(Report::Counted(counter, amount));
    }

    pub(crate) fn send_data(&mut self, to: Recipient, data: &Data) {
        let payload = self.catalogue().chunk_bytes(data.item, data.chunk);
        let sender = self.own.id;
        self.send(to, Traffic::Data, payload, |writer| {
            if let Recipient::Route(destination) | Recipient::Onward(destination) = to {
                Envelope { destination, sender, detour: Detour::Spent }.write(writer);
            }
            data.write(writer);
        });
    }

    /// Sends a message of the scheme's own.
    pub(crate) fn send_control(
        &mut self,
        to: Recipient,
        payload: u32,
        body: impl FnOnce(&mut Writer),
    ) {
        self.send(to, Traffic::Control, payload, |writer| wire::write_control(writer, body));
    }

    /// Sends a letter, which unlike a control message may travel by route.
    pub(crate) fn post(
        &mut self,
        (service, traffic): (Service, Traffic),
        to: Recipient,
        payload: u32,
        write: impl FnOnce(&mut Writer),
    ) {
        let mut body = Vec::new();
        write(&mut Writer(&mut body));
        let (source, body) = (self.own.id, Reader(&body));
        let payload = u16::try_from(payload).expect("a payload is at most one chunk");
        self.send_letter(to, Letter { service, traffic, source, hops: 1, payload, body });
    }

    /// Passes on a letter that is for another node, and returns whether it was.
    pub(crate) fn forward(&mut self, envelope: Option<Envelope>, letter: Letter) -> bool {
        let Some(envelope) = envelope.filter(|envelope| envelope.destination != self.own.id) else {
            return false;
        };
        if letter.hops < HOP_LIMIT {
            let onward = Letter { hops: letter.hops + 1, ..letter };
            self.send_letter(Recipient::Onward(envelope.destination), onward);
        }
        true
    }

    fn send_letter(&mut self, to: Recipient, letter: Letter) {
        let route = match to {
            Recipient::Route(end) | Recipient::Onward(end) => Some((end, self.own.id)),
            Recipient::Broadcast | Recipient::Neighbour(_) => None,
        };
        self.send(to, letter.traffic, letter.payload.into(), |writer| letter.write(writer, route));
    }

    pub(crate) fn send(
        &mut self,
        to: Recipient,
        traffic: Traffic,
        payload: u32,
        write: impl FnOnce(&mut Writer),
    ) {
        let start = self.out.bytes.len();
        write(&mut Writer(&mut self.out.bytes));
        self.out.sends.push(Send { to, traffic, header: start..self.out.bytes.len(), payload });
    }
}
