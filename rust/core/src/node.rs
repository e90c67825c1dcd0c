//! The state machine that is a node.

use std::rc::Rc;

use crate::assembly::Assembly;
use crate::consistency::Consistency;
use crate::host::{Host, Shared};
use crate::placement::Placement;
use crate::search::Search;
use crate::store::{Policy, Store};
use crate::timers::{Timer, Timers};
use crate::wire::{self, Message, Service};
use crate::{
    ItemId, MacCounts, Motion, NodeId, Output, Purpose, Random, Report, Seed, Time, Version,
    WholeNetwork, World,
};

#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    /// The node joins the network, with an empty cache.
    Arrived(Motion),
    /// The node leaves. It forgets everything, and its open requests fail.
    Left,
    Moved(Motion),
    /// The user wants an item.
    Request(ItemId),
    /// This node is the origin of an item, which now has this version.
    Updated(ItemId, Version),
    /// A broadcast, a frame addressed to this node, or a routed packet that ends here or is in
    /// transit. One in transit stops unless the node sends it onward, and names its own sender.
    Received {
        from: NodeId,
        bytes: &'a [u8],
    },
    /// A frame between two other nodes. Only for a scheme that overhears.
    Overheard(&'a [u8]),
    /// What the routing table says. It comes when the node asks, and before each packet in transit
    /// if the scheme reads routes.
    Route {
        destination: NodeId,
        next_hop: Option<NodeId>,
    },
    /// The link gave up on a frame that this node sent to a neighbour.
    LinkFailed {
        to: NodeId,
        bytes: &'a [u8],
    },
    /// What the MAC has measured since the last of these. Only while it is probed.
    Sampled(&'a MacCounts),
    /// The deadline may have come.
    Wake,
}

pub struct Node {
    world: Rc<World>,
    uses_whole_network: bool,
    own: Shared,
    search: Search,
    consistency: Consistency,
    /// `None` while the node is absent.
    placement: Option<Box<dyn Placement>>,
}

impl Node {
    /// The node is absent until [`Event::Arrived`].
    pub fn new(id: NodeId, world: Rc<World>, seed: Seed) -> Self {
        let own = Shared {
            id,
            timers: Timers::default(),
            motion: Motion::default(),
            store: Store::new(&world.store, Random::new(seed, Purpose::Eviction, id)),
            published: Default::default(),
            ledger: Default::default(),
            assembly: Assembly::default(),
            random: Box::new(Random::new(seed, Purpose::Protocol, id)),
            route: None,
        };
        let uses_whole_network = world.scheme.whole_network_use().is_some();
        let (search, consistency, placement) = Default::default();
        Self { world, uses_whole_network, own, search, consistency, placement }
    }

    /// Replaces the eviction policy, before the node first arrives.
    pub fn set_policy(&mut self, policy: Box<dyn Policy>) {
        self.own.store.set_policy(policy);
    }

    pub fn is_present(&self) -> bool {
        self.placement.is_some()
    }

    /// Whether the node has the item, or is fetching it.
    pub fn has_or_awaits(&self, item: ItemId) -> bool {
        let is_origin = self.world.deployment.catalogue.origin(item) == self.own.id;
        is_origin || self.own.store.contains(item) || self.search.awaits(item)
    }

    /// For measurement: each cached item, its version, and the share of its chunks held.
    pub fn cached(&self) -> impl Iterator<Item = (ItemId, Version, f64)> {
        let catalogue = &self.world.deployment.catalogue;
        self.own.store.entries().map(|(item, entry)| {
            (item, entry.version, f64::from(entry.chunks.len()) / f64::from(catalogue.chunks(item)))
        })
    }

    /// For measurement: the item's chunks that the node could answer with.
    pub fn chunks_held(&self, item: ItemId) -> Vec<u16> {
        let catalogue = &self.world.deployment.catalogue;
        match catalogue.origin(item) == self.own.id {
            true => (0..catalogue.chunks(item)).collect(),
            false => self.own.store.get(item).iter().flat_map(|it| it.chunks.iter()).collect(),
        }
    }

    /// For drawing: the neighbour that leads to the node's cluster header, and its parent in the
    /// item's latest updating tree.
    pub fn ties(&self, item: ItemId) -> Vec<NodeId> {
        self.consistency.ties(self.world.deployment.groups.of_item(item), item)
    }

    /// For measurement: in how many groups the node is on the ring.
    pub fn rings(&self) -> usize {
        self.consistency.rings()
    }

    #[cfg(test)]
    pub(crate) fn consistency(&self) -> &Consistency {
        &self.consistency
    }

    /// When the node next needs [`Event::Wake`].
    pub fn deadline(&self) -> Time {
        self.own.timers.deadline()
    }

    pub fn handle(
        &mut self,
        now: Time,
        event: Event,
        whole_network: &dyn WholeNetwork,
        out: &mut Output,
    ) {
        if let Event::Arrived(_) = event {
            self.placement.get_or_insert_with(|| self.world.scheme.placement(&mut self.own.random));
        }
        let Some(placement) = self.placement.as_deref_mut() else { return };
        let (search, consistency) = (&mut self.search, &mut self.consistency);
        let whole_network = self.uses_whole_network.then_some(whole_network);
        let host = &mut Host { now, own: &mut self.own, world: &self.world, out, whole_network };
        let earlier_reports = host.out.reports.len();
        let deployment = &self.world.deployment;
        let read = |bytes| wire::read(bytes, &deployment.catalogue, deployment.nodes);
        match event {
            Event::Arrived(motion) => {
                host.own.motion = motion;
                placement.arrived(host);
                consistency.arrived(host);
            }
            Event::Left => {
                search.abandon(host);
                host.own.store.clear(&mut host.out.reports);
                host.own.assembly.clear();
                (host.own.timers, host.own.ledger, *consistency) = Default::default();
                self.placement = None;
            }
            Event::Moved(motion) => {
                host.own.motion = motion;
                placement.moved(host);
            }
            Event::Request(item) => {
                placement.requested(host, item);
                search.request(host, placement, item);
            }
            Event::Sampled(counts) => placement.mac_sampled(counts),
            Event::Updated(item, version) => {
                host.own.published.insert(item, version);
                placement.updated(host, item);
                consistency.updated(host, item, version);
            }
            // Most of a flood is duplicates: drop them before decoding.
            Event::Received { bytes, .. } if search.is_duplicate(&self.world.search, bytes) => {}
            Event::Received { bytes, .. } | Event::Overheard(bytes) => {
                let Some(message) = read(bytes) else { return };
                let source = Search::source(&message);
                match (event, message) {
                    (Event::Received { .. }, Message::Letter(envelope, letter))
                        if letter.service == Service::Consistency =>
                    {
                        let in_transit = host.forward(envelope, letter);
                        consistency.letter(host, letter, in_transit);
                        for report in &host.out.reports[earlier_reports..] {
                            if let Report::Informed(item, version) = *report {
                                placement.informed(item, version);
                            }
                        }
                    }
                    (Event::Received { from, .. }, message) => {
                        search.receive(host, placement, from, message)
                    }
                    (_, Message::Data(_, data)) => search.overhear(host, placement, &data),
                    _ => {}
                }
                search.serve_from_new_copies(host, earlier_reports, source);
            }
            Event::Route { destination, next_hop } => {
                host.own.route = next_hop.map(|next_hop| (destination, next_hop));
                search.learn_route(destination, next_hop);
            }
            Event::LinkFailed { to, bytes } => {
                if let Some(Message::Control(body)) = read(bytes) {
                    placement.undelivered(host, to, body);
                }
            }
            Event::Wake => {
                while let Some(timer) = host.own.timers.pop_due(now) {
                    match timer {
                        Timer::Consistency(group) => consistency.timer(host, group),
                        timer => search.timer(host, placement, timer),
                    }
                }
            }
        }
    }
}
