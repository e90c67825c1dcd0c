//! CCCA: nodes report their neighbours and contention, and the server chooses the caches.

mod algorithm;
mod server;

use std::collections::{BTreeMap, BTreeSet};

use self::algorithm::Thresholds;
use self::server::{Report, Server, read_assignment};
use super::letters::{self, Post};
use super::publisher::{Publisher, Watch};
use super::sensor::Sensor;
use super::{Alarm, Common, SOURCE, contention_coefficient, count_caches};
use crate::assembly::Piece;
use crate::host::Host;
use crate::placement::central::Room;
use crate::placement::{Needs, Placement, Provenance, Scheme, SchemeInfo};
use crate::wire::{Data, Letter, Query, Reader};
use crate::{ItemId, Key, Kind, MacCounts, NodeId, Random, Recipient, Time, WholeNetwork};

/// Keeps the server's table of weights between all pairs within 200 MB.
const MAX_NODES: u32 = 5000;

pub(in crate::placement) const INFO: SchemeInfo = SchemeInfo {
    name: "ccca",
    summary: "The server picks caches of high hedging flow and low contention from nodes' reports",
    source: SOURCE,
    provenance: Provenance::AsPublished,
    policy: "lru",
    keys: &[
        Key::new(
            "ccca.theta1",
            Kind::Real(0.0, 1e15),
            "100",
            "Θ1: a candidate's hedging flow is above this, in bytes × milliseconds a second",
        ),
        Key::new(
            "ccca.theta2",
            Kind::Real(0.0, 1e9),
            "0.04",
            "Θ2: a cache's contention coefficient, in seconds × requests a second, is below this",
        ),
        Key::new(
            "ccca.relative",
            Kind::Flag,
            "false",
            "Θ2 is a share of the largest coefficient that was reported",
        ),
        Key::new(
            "ccca.weights",
            Kind::Choice(&["delay", "coefficient"]),
            "delay",
            "A hop weighs its sender's delay, as in section III; or its coefficient, renewed after each choice, as in Algorithm 1",
        ),
        Key::new(
            "ccca.listen",
            Kind::Real(0.0, 1e8),
            "20",
            "Seconds for which a node measures before it reports",
        ),
    ],
    build: |settings, deployment| {
        if deployment.nodes > MAX_NODES {
            return Err(format!("ccca plans for at most {MAX_NODES} nodes: lower network.nodes"));
        }
        Ok(Box::new(Parameters {
            common: Common::new(settings, deployment)?,
            thresholds: Thresholds {
                flow: settings.real("ccca.theta1"),
                contention: settings.real("ccca.theta2"),
                relative: settings.flag("ccca.relative"),
            },
            by_coefficient: settings.word("ccca.weights") == "coefficient",
            listen: settings.time("ccca.listen"),
            room: Room::new(settings),
        }))
    },
};

/// A node gives its nearest cache up after this many queries, and T_con, without an answer.
const MOST_MISSES: u32 = 3;

const REPORTS: &str = "ccca.reports";
const ASSIGNMENTS: &str = "ccca.assignments";
const UPDATES: &str = "ccca.updates";

#[derive(Clone, Copy)]
struct Parameters {
    common: Common,
    thresholds: Thresholds,
    by_coefficient: bool,
    listen: Time,
    room: Room,
}

impl Scheme for Parameters {
    fn placement(&self, _: &mut Random) -> Box<dyn Placement> {
        Box::new(Member {
            parameters: *self,
            sensor: Sensor::new(&self.common),
            neighbours: BTreeSet::new(),
            owes_hello: false,
            unanswered: BTreeSet::new(),
            nearest: BTreeMap::new(),
            misses: BTreeMap::new(),
            wanted: BTreeSet::new(),
            watch: Watch::default(),
            server: Server::default(),
            publisher: Publisher::new(self.common, UPDATES),
        })
    }

    fn needs(&self) -> Needs {
        Needs { contention: true, ..Needs::default() }
    }

    fn counters(&self) -> &'static [&'static str] {
        &[REPORTS, ASSIGNMENTS, UPDATES]
    }

    fn survey(&self, network: &dyn WholeNetwork) -> Vec<(&'static str, f64)> {
        vec![("ccca.caches", count_caches(network, self.common.items))]
    }
}

struct Member {
    parameters: Parameters,
    sensor: Sensor,
    neighbours: BTreeSet<NodeId>,
    /// A newcomer has been heard, which has yet to hear this node.
    owes_hello: bool,
    /// The servers that have sent no assignment.
    unanswered: BTreeSet<NodeId>,
    /// NC, where that is not the server.
    nearest: BTreeMap<ItemId, NodeId>,
    /// The queries to NC since its last answer, and when the first was.
    misses: BTreeMap<ItemId, (u32, Time)>,
    /// The items that this node should cache, and lacks or may have an old version of.
    wanted: BTreeSet<ItemId>,
    watch: Watch,
    server: Server,
    publisher: Publisher,
}

impl Member {
    fn report(&self, host: &Host, server: NodeId) -> Report {
        let (sensor, weight) = (&self.sensor, self.sensor.weight());
        let figures = |item| {
            let coefficient = contention_coefficient(weight, sensor.flows(host.now, item));
            (item, (sensor.own.of(host.now, item), coefficient))
        };
        let items = sensor.items(host.now).into_iter();
        let items = items.filter(|&item| host.catalogue().origin(item) == server).map(figures);
        Report {
            weight,
            neighbours: self.neighbours.iter().copied().collect(),
            items: items.collect(),
        }
    }

    /// Sends again whatever has had no answer.
    fn chase(&mut self, host: &mut Host) {
        for &server in &self.unanswered {
            host.count(REPORTS);
            self.report(host, server).send(host, server);
        }
        for &item in &self.wanted {
            Post::Request(item).send(host, host.catalogue().origin(item));
        }
    }

    fn assigned(&mut self, host: &Host, server: NodeId, body: Reader) {
        let Some(assignment) = read_assignment(host, body) else { return };
        let is_theirs = |item: ItemId| host.catalogue().origin(item) == server;
        self.unanswered.remove(&server);
        self.nearest.retain(|&item, _| !is_theirs(item));
        for (item, cache) in assignment.into_iter().filter(|&(item, _)| is_theirs(item)) {
            if cache != host.own.id {
                self.nearest.insert(item, cache);
            } else if !host.holds(item) {
                self.wanted.insert(item);
            }
        }
    }

    fn chunk_came(&mut self, host: &mut Host, piece: Piece) {
        if host.completes(piece) {
            self.wanted.remove(&piece.item);
            match letters::store(host, piece) {
                true => self.watch.confirm(host, &self.parameters.common, piece.item),
                // Other servers have filled the cache.
                false => Post::Close(piece.item).send(host, host.catalogue().origin(piece.item)),
            }
        }
    }

    fn publish(&mut self, host: &mut Host, item: ItemId, changed: bool) {
        for lost in self.publisher.publish(host, item, changed) {
            self.server.withdraw(item, lost);
        }
    }
}

impl Placement for Member {
    fn arrived(&mut self, host: &mut Host) {
        let Parameters { common, listen, .. } = self.parameters;
        self.sensor.start(host.now);
        self.unanswered = host.catalogue().origins.iter().copied().collect();
        if self.unanswered.remove(&host.own.id) {
            // The first reports are spread over T_con, and the last needs time to arrive.
            let gathering = Time(common.contention_interval.0 * 5 / 4);
            host.after(listen + gathering, Alarm::Plan.timer());
        }
        self.owes_hello = true;
        let hello = host.own.random.delay(common.topology_interval);
        host.after(hello, Alarm::Topology.timer());
        let report = listen + host.own.random.delay(common.contention_interval);
        host.after(report, Alarm::Contention.timer());
    }

    fn timer(&mut self, host: &mut Host, token: u32) {
        let common = self.parameters.common;
        match Alarm::read(token) {
            (Alarm::Topology, _) => {
                if std::mem::take(&mut self.owes_hello) || !self.unanswered.is_empty() {
                    host.send_control(Recipient::Broadcast, 0, |_| {});
                }
                let period = host.own.random.period(common.topology_interval);
                host.after(period, Alarm::Topology.timer());
            }
            (Alarm::Contention, _) => {
                self.chase(host);
                // Longer than the server takes to answer.
                let period = host.own.random.period(Time(common.contention_interval.0 * 3 / 2));
                host.after(period, Alarm::Contention.timer());
            }
            (Alarm::Plan, _) => {
                let own = self.report(host, host.own.id);
                self.server.plan(host, &self.parameters, own, &mut self.publisher);
                host.after(common.contention_interval, Alarm::Plan.timer());
            }
            (Alarm::Quiet, item) => self.publish(host, item, false),
            (Alarm::Silence, item) => drop(self.wanted.insert(item)),
            (Alarm::Acks | Alarm::Canvass, _) => {}
        }
    }

    fn mac_sampled(&mut self, counts: &MacCounts) {
        self.sensor.meter.add(counts);
    }

    fn requested(&mut self, host: &mut Host, item: ItemId) {
        self.sensor.own.note(host.now, item);
    }

    fn query_heard(&mut self, host: &mut Host, _: NodeId, query: &Query) -> bool {
        self.sensor.through.note(host.now, query.item);
        true
    }

    fn updated(&mut self, host: &mut Host, item: ItemId) {
        self.publish(host, item, true);
    }

    /// Without its cache the node asks the server, and reports again for a new assignment.
    fn asking(&mut self, host: &mut Host, query: &mut Query, _: bool) -> bool {
        if self.nearest.contains_key(&query.item) {
            let (misses, since) = self.misses.entry(query.item).or_insert((0, host.now));
            *misses += 1;
            if *misses > MOST_MISSES
                && host.now - *since > self.parameters.common.contention_interval
            {
                self.misses.remove(&query.item);
                self.nearest.remove(&query.item);
                self.unanswered.insert(host.catalogue().origin(query.item));
            }
        }
        false
    }

    fn fetched(&mut self, _: &mut Host, data: &Data) {
        self.misses.remove(&data.item);
    }

    fn pointer(&mut self, query: &Query) -> Option<NodeId> {
        self.nearest.get(&query.item).copied().filter(|_| query.hops == 1)
    }

    fn control(&mut self, host: &mut Host, from: NodeId, _: Reader) {
        self.owes_hello |= from < host.world.deployment.nodes && self.neighbours.insert(from);
    }

    fn letter(&mut self, host: &mut Host, letter: Letter) {
        let from = letter.source;
        match Post::read(host, letter) {
            Some(Post::Report(body)) => {
                Report::read(host, body).into_iter().for_each(|it| self.server.reported(from, it));
            }
            Some(Post::Assignment(body)) => self.assigned(host, from, body),
            Some(Post::Request(item)) => {
                self.server.reinstate(item, from);
                self.publisher.supply(host, item, from);
            }
            Some(Post::Renew(item)) => {
                self.server.reinstate(item, from);
                self.publisher.enrol(host, item, from);
            }
            Some(Post::Close(item)) => {
                self.server.withdraw(item, from);
                self.publisher.remove(item, from);
            }
            Some(Post::Reply(piece) | Post::Update(piece)) => self.chunk_came(host, piece),
            Some(Post::Unchanged(item, version)) => {
                if host.holds(item) && host.version(item) >= version {
                    self.wanted.remove(&item);
                    self.watch.confirm(host, &self.parameters.common, item);
                } else {
                    self.wanted.insert(item);
                }
            }
            None => {}
        }
    }
}

#[cfg(test)]
mod tests;
