//! What a search or a placement scheme may see and do while its node handles one event.

use crate::assembly::{Assembly, Progress};
use crate::store::Store;
use crate::timers::{Timer, TimerId, Timers};
use crate::wire::{self, Data, Detour, Envelope, Writer};
use crate::{
    Catalogue, ItemId, Motion, NodeId, Output, Point, Random, Recipient, Report, Send, Time,
    Traffic, WholeNetwork, World,
};

/// How long an item that is passing by waits for its next chunk.
const PATIENCE: Time = Time::from_millis(10_000);

/// The state that a node's parts share.
pub(crate) struct Shared {
    pub(crate) id: NodeId,
    pub(crate) timers: Timers,
    pub(crate) motion: Motion,
    pub(crate) store: Store,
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

    /// Caches the item, evicting by the cache's policy. An origin needs no second copy.
    pub(crate) fn keep(&mut self, item: ItemId) {
        self.keep_after(item, |_| true);
    }

    /// The same, once `make_room` has evicted by the scheme's own rule and returned true.
    pub(crate) fn keep_after(&mut self, item: ItemId, make_room: impl FnOnce(&mut Self) -> bool) {
        let size = self.catalogue().size(item);
        if !self.is_origin(item) && self.own.store.admits(item, size) && make_room(self) {
            self.own.store.insert(item, size, &mut self.out.reports);
        }
    }

    /// Takes in a chunk meant for another node, and returns whether the item is now whole.
    pub(crate) fn completes(&mut self, data: &Data) -> bool {
        self.assemble(data.item, data.chunk) == Progress::Complete
    }

    pub(crate) fn evict(&mut self, item: ItemId) {
        self.own.store.remove(item, &mut self.out.reports);
    }

    pub(crate) fn assemble(&mut self, item: ItemId, chunk: u16) -> Progress {
        let chunks = self.catalogue().chunks(item);
        self.own.assembly.add(self.now..self.now + PATIENCE, item, chunk, chunks)
    }

    pub(crate) fn after(&mut self, delay: Time, timer: Timer) -> TimerId {
        self.own.timers.set(self.now + delay, timer)
    }

    /// A random wait, without which nodes that react to one broadcast would all collide.
    pub(crate) fn jitter(&mut self) -> Time {
        self.own.random.delay(self.world.search.jitter)
    }

    pub(crate) fn count(&mut self, counter: &'static str) {
        self.out.reports.push(Report::Counted(counter));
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
