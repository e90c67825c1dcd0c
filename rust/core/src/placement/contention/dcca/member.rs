//! One node under DCCA.

use std::collections::BTreeMap;

use super::election::Election;
use super::messages::{Call, Nearest, Standing, Topology, Travelled};
use super::table::Table;
use super::{CLOSED, OPENED, Parameters, UPDATES};
use crate::assembly::Piece;
use crate::chunks::ChunkSet;
use crate::host::Host;
use crate::placement::contention::letters::{self, MAX_ITEMS, Post};
use crate::placement::contention::publisher::{Publisher, Watch};
use crate::placement::contention::sensor::Sensor;
use crate::placement::contention::{Alarm, contention_coefficient};
use crate::placement::{Passage, Placement};
use crate::wire::{Data, Letter, Query, Reader};
use crate::{ItemId, MacCounts, NodeId, Recipient, Time, Version};

/// The share that each answer has in the weights that a node has learnt.
const SMOOTHING: f64 = 0.25;

pub(super) struct Member {
    parameters: Parameters,
    sensor: Sensor,
    table: Table,
    /// How far each item's answers have lately come.
    travelled: BTreeMap<ItemId, Travelled>,
    election: Election,
    watch: Watch,
    publisher: Publisher,
    /// Where the query that the node is about to send should go.
    target: Option<NodeId>,
}

impl Member {
    pub(super) fn new(parameters: Parameters) -> Self {
        let (table, travelled, election, watch, target) = Default::default();
        let sensor = Sensor::new(&parameters.common);
        let publisher = Publisher::new(parameters.common, UPDATES);
        Self { parameters, sensor, table, travelled, election, watch, publisher, target }
    }

    /// A neighbour is forgotten after two of its broadcasts in a row are missed.
    fn forget_silent(&mut self, now: Time) {
        self.table.forget_before(now - Time(self.parameters.common.topology_interval.0 * 5 / 2));
    }

    fn travelled(&self, item: ItemId) -> Travelled {
        self.travelled.get(&item).copied().unwrap_or_default()
    }

    /// NC[i]: the lightest copy within two hops, or else the server and whoever is on its way.
    fn nearest(&self, host: &Host, item: ItemId) -> Nearest {
        let (own, server) = (host.own.id, host.catalogue().origin(item));
        if host.holds(item) {
            return Nearest { node: own, hops: 0, weight: 0.0 };
        }
        let copies = self.table.copies((own, self.sensor.weight()), item, server);
        let weight = self.travelled(item).from_provider;
        copies
            .min_by(|a, b| {
                a.weight.total_cmp(&b.weight).then((b.node == server).cmp(&(a.node == server)))
            })
            .unwrap_or(Nearest { node: server, hops: Nearest::FAR, weight })
    }

    fn announce(&self, host: &mut Host) {
        let mut items: Vec<ItemId> = host.own.store.within(0..host.catalogue().items()).collect();
        items.extend(self.sensor.items(host.now).into_iter().filter(|&item| !host.holds(item)));
        let standing = |item| Standing {
            item,
            nearest: self.nearest(host, item),
            rate: self.sensor.own.of(host.now, item),
        };
        let topology = Topology {
            weight: self.sensor.weight(),
            neighbours: self.table.neighbours().collect(),
            standings: items.into_iter().take(MAX_ITEMS).map(standing).collect(),
        };
        Call::Topology(topology).send(host, Recipient::Broadcast);
    }

    /// Eq. 7 for the queries that pass through, and Algorithm 1's term for the other neighbours.
    fn hedging_flow(&self, host: &Host, item: ItemId) -> f64 {
        let (common, travelled, now) = (&self.parameters.common, self.travelled(item), host.now);
        let own = if common.own_flow { self.sensor.own.of(now, item) } else { 0.0 };
        let saved = (self.sensor.through.of(now, item) + own) * travelled.from_provider
            + self.table.saving(item, now - Time::from_secs(common.memory));
        common.hedging_flow(host.catalogue().size(item), saved, travelled.from_server)
    }

    /// Of these items, the one of highest hedging flow that passes θ3 and θ4, with its coefficient
    /// and that flow.
    fn offer(&self, host: &Host, items: Vec<ItemId>) -> Option<(ItemId, f64, f64)> {
        let coefficient =
            |item| contention_coefficient(self.sensor.weight(), self.sensor.flows(host.now, item));
        items
            .into_iter()
            .filter(|&item| !host.holds(item) && !self.election.awaits(host.now, item))
            .filter(|&item| host.own.store.has_room_for(host.catalogue().size(item)))
            .filter(|&item| coefficient(item) > self.parameters.least_contention)
            .map(|item| (item, coefficient(item), self.hedging_flow(host, item)))
            .filter(|offer| offer.2 > self.parameters.least_flow)
            .max_by(|a, b| a.2.total_cmp(&b.2))
    }

    fn replied(&mut self, host: &mut Host, piece: Piece) {
        let item = piece.item;
        if host.holds(item) || !host.completes(piece) {
            return;
        }
        if self.election.awaits(host.now, item) && letters::store(host, piece) {
            host.count(OPENED);
            self.watch.confirm(host, &self.parameters.common, item);
            self.election.withdraw(host, item);
            Call::Open(item).send(host, Recipient::Broadcast);
        } else {
            self.close(host, item);
        }
    }

    /// A CacheUpdate has come, which follows on from the version `after`. Returns whether the copy
    /// is open and has missed nothing.
    fn follows(&mut self, host: &mut Host, item: ItemId, after: Version) -> bool {
        let follows = host.holds(item) && host.version(item) >= after;
        // One that has overtaken the CacheReply is no reason to decline that.
        if !follows && (host.holds(item) || !self.election.awaits(host.now, item)) {
            self.close(host, item);
        }
        follows
    }

    /// Also tells a server that wrongly lists this node, as after a lost reply or a lost close.
    fn close(&mut self, host: &mut Host, item: ItemId) {
        Post::Close(item).send(host, host.catalogue().origin(item));
        self.watch.end(host, item);
        if host.holds(item) {
            host.count(CLOSED);
            host.evict(item);
            Call::Close(item).send(host, Recipient::Broadcast);
        }
    }

    fn learn(&mut self, data: &Data) -> Option<Travelled> {
        let seen = Travelled::read(&data.note)?;
        let known = self.travelled.entry(data.item).or_insert(seen);
        known.from_provider += SMOOTHING * (seen.from_provider - known.from_provider);
        known.from_server += SMOOTHING * (seen.from_server - known.from_server);
        Some(seen)
    }
}

impl Placement for Member {
    fn arrived(&mut self, host: &mut Host) {
        let common = self.parameters.common;
        self.sensor.start(host.now);
        let hello = host.own.random.delay(common.topology_interval);
        host.after(hello, Alarm::Topology.timer());
        // Not before every neighbour has had its turn to be heard.
        let first = common.topology_interval + host.own.random.delay(common.contention_interval);
        host.after(first, Alarm::Contention.timer());
    }

    fn timer(&mut self, host: &mut Host, token: u32) {
        let common = self.parameters.common;
        self.forget_silent(host.now);
        match Alarm::read(token) {
            (Alarm::Topology, _) => {
                self.announce(host);
                let period = host.own.random.period(common.topology_interval);
                host.after(period, Alarm::Topology.timer());
            }
            (Alarm::Contention, _) => {
                let offer = self.offer(host, self.sensor.items(host.now));
                self.election.begin(host, &self.parameters, &self.table, offer);
                let period = host.own.random.period(common.contention_interval);
                host.after(period, Alarm::Contention.timer());
            }
            (Alarm::Acks, _) => self.election.send_acks(host),
            (Alarm::Canvass, _) => self.election.remind(host, &self.parameters),
            (Alarm::Quiet, item) => drop(self.publisher.publish(host, item, false)),
            (Alarm::Silence, item) => self.close(host, item),
            (Alarm::Plan, _) => {}
        }
    }

    fn mac_sampled(&mut self, counts: &MacCounts) {
        self.sensor.meter.add(counts);
    }

    fn requested(&mut self, host: &mut Host, item: ItemId) {
        self.sensor.own.note(host.now, item);
    }

    fn updated(&mut self, host: &mut Host, item: ItemId) {
        self.publisher.publish(host, item, true);
    }

    fn asking(&mut self, host: &mut Host, query: &mut Query, _: bool) -> bool {
        self.forget_silent(host.now);
        let ends = [host.own.id, host.catalogue().origin(query.item)];
        self.target = Some(self.nearest(host, query.item).node).filter(|node| !ends.contains(node));
        false
    }

    fn pointer(&mut self, query: &Query) -> Option<NodeId> {
        self.target.filter(|_| query.hops == 1)
    }

    fn query_heard(&mut self, host: &mut Host, _: NodeId, query: &Query) -> bool {
        self.sensor.through.note(host.now, query.item);
        self.table.passed(host.now, query.id.requester, query.item);
        true
    }

    fn answering(&mut self, host: &mut Host, _: &Query, _: &ChunkSet, data: &mut Data, _: NodeId) {
        // The server too may have relayed a cache's answer, and learnt a way to itself from it.
        let start = match host.is_origin(data.item) {
            true => Travelled::default(),
            false => Travelled { from_provider: 0.0, ..self.travelled(data.item) },
        };
        data.note = start.note(self.sensor.weight());
    }

    fn relaying(&mut self, _: &mut Host, data: &mut Data, _: Passage) {
        if let Some(seen) = self.learn(data) {
            data.note = seen.note(self.sensor.weight());
        }
    }

    fn fetched(&mut self, _: &mut Host, data: &Data) {
        self.learn(data);
    }

    fn control(&mut self, host: &mut Host, from: NodeId, body: Reader) {
        match Call::read(host, body).filter(|_| from < host.world.deployment.nodes) {
            Some(Call::Topology(said)) => self.table.heard(host.now, from, said),
            Some(Call::Contention(bid)) => {
                let flow = self.offer(host, vec![bid.item]).map(|(_, _, flow)| flow);
                self.election.consider(host, from, bid, flow);
            }
            Some(Call::Ack { round, agreed }) => {
                self.election.acked(host, &self.parameters, from, (round, agreed));
            }
            Some(Call::Open(item)) => {
                self.table.opened(host.now, from, item);
                self.election.withdraw(host, item);
            }
            Some(Call::Close(item)) => self.table.closed(from, item),
            None => {}
        }
    }

    fn undelivered(&mut self, host: &mut Host, to: NodeId, _: Reader) {
        self.table.forget(to);
        self.election.excuse(host, &self.parameters, to);
    }

    fn letter(&mut self, host: &mut Host, letter: Letter) {
        match Post::read(host, letter) {
            Some(Post::Request(item)) => self.publisher.supply(host, item, letter.source),
            Some(Post::Renew(item)) => self.publisher.enrol(host, item, letter.source),
            Some(Post::Close(item)) => self.publisher.remove(item, letter.source),
            Some(Post::Reply(piece)) => self.replied(host, piece),
            Some(Post::Update(piece)) => {
                if host.completes(piece)
                    && self.follows(host, piece.item, piece.version.saturating_sub(1))
                {
                    letters::store(host, piece);
                    self.watch.confirm(host, &self.parameters.common, piece.item);
                }
            }
            Some(Post::Unchanged(item, version)) => {
                if self.follows(host, item, version) {
                    self.watch.confirm(host, &self.parameters.common, item);
                }
            }
            Some(Post::Report(_) | Post::Assignment(_)) | None => {}
        }
    }
}
