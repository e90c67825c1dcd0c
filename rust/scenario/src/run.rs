//! One run: the nodes, their users, and the collector. The simulator supplies time and frames.

use std::rc::Rc;

use manet_cache_core::{
    Event, ItemId, Needs, Node, NodeId, Outcome, Output, Policy, Recipient, Report, Seed, Time,
    World, routed_destination,
};

use crate::census::Census;
use crate::digest::Digest;
use crate::metrics::Collector;
use crate::paths::Paths;
use crate::result::{FORMAT, RunResult, Simulator, Versions};
use crate::workload::Requests;
use crate::{BadInput, Experiment};

/// A node with its user.
struct Station {
    next_request: (Time, ItemId),
    node: Node,
    requests: Option<Box<Requests>>,
    /// Its movement and requests. Kept by node, since ties between nodes may fall either way.
    workload: Digest,
}

impl Station {
    fn draw_request(&mut self) {
        self.next_request =
            self.requests.as_mut().and_then(|r| r.next()).unwrap_or((Time::NEVER, 0));
    }
}

pub struct Run {
    experiment: Rc<Experiment>,
    seed: Seed,
    world: Rc<World>,
    stations: Vec<Station>,
    needs: Needs,
    census: Census,
    /// Only while queries are routed.
    paths: Option<Paths>,
    oracle: bool,
    collector: Collector,
    digest: Digest,
    out: Output,
}

impl Run {
    pub fn new(experiment: Rc<Experiment>, seed: Seed) -> Result<Self, BadInput> {
        let world = Rc::new(experiment.world(seed)?);
        let (settings, catalogue) = (experiment.settings(), &world.deployment.catalogue);
        let station = |(id, requests): (NodeId, Option<Requests>)| {
            let mut station = Station {
                next_request: (Time::NEVER, 0),
                node: Node::new(id, world.clone(), seed),
                requests: requests.map(Box::new),
                workload: Digest::default(),
            };
            station.draw_request();
            station
        };
        let requests = Requests::for_all(settings, &catalogue.popularity, seed);
        let routed = settings.word("search.method") == "routed";
        let oracle = routed && settings.word("network.routing") == "oracle";
        let period =
            if oracle { settings.time("network.routing_interval") } else { Time::from_secs(1.0) };
        Ok(Self {
            needs: world.scheme.needs(),
            paths: routed
                .then(|| Paths::new(experiment.nodes(), period, settings.real("network.range"))),
            oracle,
            stations: (0..).zip(requests).map(station).collect(),
            census: Census::new(experiment.nodes(), &catalogue.origins),
            collector: Collector::new(settings, &world),
            digest: Digest::default(),
            out: Output::default(),
            experiment,
            seed,
            world,
        })
    }

    /// Replaces a node's eviction policy, before it first arrives.
    pub fn set_policy(&mut self, id: NodeId, policy: Box<dyn Policy>) {
        self.stations[id as usize].node.set_policy(policy);
    }

    pub fn needs(&self) -> Needs {
        self.needs
    }

    /// Gives the node an event, and returns when it next needs [`Event::Wake`].
    pub fn handle(&mut self, id: NodeId, now: Time, event: Event) -> Time {
        self.out.clear();
        if let Some(paths) = &mut self.paths {
            paths.catch_up(now, &self.census);
        }
        self.census.now = now;
        self.observe(id, now, event);
        if self.oracle
            && self.needs.routes
            && let Event::Received { bytes, .. } = event
        {
            self.out.routes_wanted.extend(routed_destination(bytes));
            self.route_by_oracle(id, now);
        }
        let station = &mut self.stations[id as usize];
        station.node.handle(now, event, &self.census, &mut self.out);
        while matches!(event, Event::Wake)
            && station.node.is_present()
            && station.next_request.0 <= now
        {
            let request = Event::Request(station.next_request.1);
            station.node.handle(now, request, &self.census, &mut self.out);
            station.draw_request();
        }
        let deadline = match station.node.is_present() {
            true => station.node.deadline().min(station.next_request.0),
            false => Time::NEVER,
        };
        if self.oracle {
            self.route_by_oracle(id, now);
        }
        self.collect(id, now);
        deadline
    }

    /// What the last event gave rise to.
    pub fn output(&self) -> &Output {
        &self.out
    }

    pub fn items(&self) -> u32 {
        self.world.deployment.catalogue.items()
    }

    /// Takes a snapshot if one is due, and returns when the next is.
    pub fn snapshot(&mut self, now: Time) -> Time {
        while self.collector.snapshots.next_due() <= now {
            self.census.now = now;
            self.collector.snapshot(&self.census, &self.world);
        }
        self.collector.snapshots.next_due()
    }

    /// A frame that a queue or the link gave up.
    pub fn link_dropped(&mut self, now: Time) {
        self.collector.link_dropped(now);
    }

    pub fn routing_sent(&mut self, now: Time, bytes: u32) {
        self.collector.routing_sent(now, bytes);
    }

    pub fn metrics(&self) -> serde_json::Map<String, serde_json::Value> {
        self.collector.metrics()
    }

    pub fn result(&self, simulator: Simulator) -> RunResult {
        let mut workload = Digest::default();
        let catalogue = &self.world.deployment.catalogue;
        workload.add(catalogue.origins.iter().chain(&catalogue.sizes).map(|&word| word.into()));
        workload.add(self.stations.iter().map(|station| station.workload.0));
        let oracle = self.oracle.then(|| "oracle routing follows true shortest paths".into());
        let warnings =
            [self.experiment.warnings(), &simulator.warnings, &self.collector.warnings()];
        RunResult {
            format: FORMAT,
            scenario: self.experiment.resolved().to_json(),
            run: self.seed.run,
            versions: Versions {
                manet_cache: env!("CARGO_PKG_VERSION").into(),
                ns3: simulator.version,
            },
            link: self.experiment.settings().word("network.link").into(),
            whole_network: [self.world.scheme.whole_network_use(), oracle]
                .into_iter()
                .flatten()
                .collect(),
            warnings: warnings.concat(),
            digest: self.digest.hex(),
            workload_digest: workload.hex(),
            timing: simulator.timing,
            metrics: self.metrics(),
            delay_percentiles: self.collector.delay_percentiles(),
        }
    }

    /// Answers the node's look-ups, and turns what it sends by route into frames for the next hop.
    fn route_by_oracle(&mut self, id: NodeId, now: Time) {
        let Some(paths) = &mut self.paths else { return };
        let mut next_hop = |destination| paths.way(id, destination).map(|way| way.next_hop);
        while let Some(destination) = self.out.routes_wanted.pop() {
            let route = Event::Route { destination, next_hop: next_hop(destination) };
            self.stations[id as usize].node.handle(now, route, &self.census, &mut self.out);
        }
        self.out.sends.retain_mut(|send| {
            let (Recipient::Route(destination) | Recipient::Onward(destination)) = send.to else {
                return true;
            };
            let next_hop = next_hop(destination);
            match next_hop {
                Some(neighbour) => send.to = Recipient::Neighbour(neighbour),
                None => self.collector.link_dropped(now),
            }
            next_hop.is_some()
        });
    }

    /// Records what the event says about the world outside the node.
    fn observe(&mut self, id: NodeId, now: Time, event: Event) {
        let station = &mut self.stations[id as usize];
        match event {
            Event::Received { from, bytes } => {
                self.digest.add([now.0 as u64, u64::from(id) << 32 | u64::from(from)]);
                self.digest.add_bytes(bytes);
            }
            Event::Moved(_) if !station.node.is_present() => {}
            Event::Arrived(motion) | Event::Moved(motion) => {
                self.census.motions[id as usize] = Some(motion);
                let numbers =
                    [motion.start.x, motion.start.y, motion.velocity.x, motion.velocity.y];
                station.workload.add(numbers.map(f64::to_bits).into_iter().chain([now.0 as u64]));
                // Requests that fell while the node was absent were never made.
                while station.next_request.0 < now {
                    station.draw_request();
                }
            }
            Event::Left => {
                self.census.motions[id as usize] = None;
                station.workload.add([now.0 as u64]);
            }
            _ => {}
        }
    }

    fn collect(&mut self, id: NodeId, now: Time) {
        for send in &self.out.sends {
            self.collector.sent(now, send);
        }
        for report in &self.out.reports {
            self.census.note(id, report);
            self.collector.report(now, report);
            match *report {
                Report::Requested(item) => {
                    self.stations[id as usize].workload.add([now.0 as u64, item.into()]);
                }
                Report::Resolved { item, issued, outcome, hops } => {
                    let catalogue = &self.world.deployment.catalogue;
                    if outcome != Outcome::Failed
                        && let Some(way) =
                            self.paths.as_mut().and_then(|p| p.way(id, catalogue.origin(item)))
                    {
                        self.collector.saved(issued, catalogue.size(item), way.hops, hops);
                    }
                    self.digest.add([
                        now.0 as u64,
                        id.into(),
                        item.into(),
                        outcome as u64,
                        hops.into(),
                    ]);
                }
                _ => {}
            }
        }
    }
}
