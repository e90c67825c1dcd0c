//! Time averages of the network's state, from evenly spaced snapshots.

use std::collections::BTreeMap;

use manet_cache_core::{Node, Time, Version, World};
use serde_json::{Value, json};

use super::coverage::Coverage;
use super::ratio;
use crate::config::Config;
use crate::topology::graph::Graph;
use crate::topology::ground_truth::GroundTruth;

const MOST: i64 = 200;
const LEAST: i64 = 10;
/// Between those counts, snapshots are this far apart.
const SPACING: Time = Time::from_millis(2000);

/// Links are looked at again this soon, to see how fast they break.
const FOLLOW_UP: Time = Time::from_millis(500);

/// One of the scheme's own figures.
struct Surveyed {
    name: &'static str,
    sum: f64,
    last: f64,
}

#[derive(Default)]
pub(crate) struct Snapshots {
    start: Time,
    spacing: Time,
    planned: i64,
    taken: i64,
    range: f64,
    /// The last snapshot, until its follow-up.
    earlier: Option<(Time, Graph)>,
    copies: Vec<(Time, BTreeMap<Version, f64>)>,
    coverage: Coverage,
    // Sums over the snapshots so far.
    nodes: f64,
    cached: f64,
    links: f64,
    link_seconds: f64,
    links_broken: f64,
    clusters: f64,
    pairs: f64,
    connected_pairs: f64,
    surveyed: Vec<Surveyed>,
}

impl Snapshots {
    pub(super) fn new(config: &Config) -> Self {
        let (start, end) = (config.general.warmup(), config.general.duration());
        let planned = ((end - start).0 / SPACING.0).clamp(LEAST, MOST);
        Self {
            start,
            spacing: Time((end - start).0 / planned),
            planned,
            range: config.network.range,
            coverage: Coverage::new(config.general.coverage_cells),
            ..Self::default()
        }
    }

    /// Each is taken in the middle of the stretch that it stands for.
    pub(crate) fn next_due(&self) -> Time {
        if let Some((at, _)) = self.earlier {
            return at + FOLLOW_UP.min(Time(self.spacing.0 / 4));
        }
        match self.taken < self.planned {
            true => self.start + Time(self.spacing.0 * self.taken + self.spacing.0 / 2),
            false => Time::NEVER,
        }
    }

    pub(crate) fn take<'a>(
        &mut self,
        truth: &GroundTruth,
        nodes: impl Iterator<Item = &'a Node> + Clone,
        world: &World,
    ) {
        let places: Vec<_> = truth.places(truth.now).collect();
        if let Some((at, graph)) = self.earlier.take() {
            self.link_seconds += graph.links() as f64 * (truth.now - at).secs();
            self.links_broken += graph.links_broken(&places, self.range) as f64;
            return;
        }
        self.coverage.take(truth.now, nodes.clone().zip(places.iter().copied()), &world.deployment);
        let mut copies = BTreeMap::new();
        for (_, version, share) in nodes.clone().flat_map(Node::cached) {
            *copies.entry(version).or_default() += share;
        }
        let graph = Graph::new(&places, self.range);
        let present = places.iter().flatten().count() as f64;
        self.taken += 1;
        self.nodes += present;
        self.cached += copies.values().fold(0.0, |sum, copies| sum + copies);
        self.copies.push((truth.now, copies));
        self.links += graph.links() as f64;
        self.pairs += present * (present - 1.0);
        let components = graph.components();
        self.clusters += components.len() as f64 - (places.len() as f64 - present);
        self.connected_pairs += components.iter().map(|size| size * (size - 1)).sum::<u64>() as f64;
        self.earlier = Some((truth.now, graph));
        let headers = || ("ccs.headers", nodes.map(Node::rings).sum::<usize>() as f64);
        let figures = world.scheme.survey(truth).into_iter().chain(world.has_ring().then(headers));
        for (index, (name, value)) in figures.enumerate() {
            if index == self.surveyed.len() {
                self.surveyed.push(Surveyed { name, sum: 0.0, last: 0.0 });
            }
            self.surveyed[index].sum += value;
            self.surveyed[index].last = value;
        }
    }

    pub(crate) fn copies_by_version(&self, truth: &GroundTruth) -> Vec<Value> {
        let updated = truth.versions.iter().any(|&version| version > 0);
        let row = |(at, copies): &(Time, _)| json!({ "time": at.secs(), "copies": copies });
        self.copies.iter().filter(|_| updated).map(row).collect()
    }

    pub(crate) fn coverage(&self) -> Vec<Value> {
        self.coverage.maps.clone()
    }

    pub(super) fn connectivity(&self) -> Option<f64> {
        ratio(self.connected_pairs, self.pairs).as_f64()
    }

    pub(super) fn metrics(&self, put: &mut impl FnMut(&str, Value)) {
        put("mean_occupancy", ratio(self.cached, self.nodes));
        put("mean_neighbours", ratio(self.links, self.nodes));
        // Little's law: links alive ÷ the rate at which they end.
        put("mean_link_duration", ratio(self.link_seconds, self.links_broken));
        put("mean_nodes", ratio(self.nodes, self.taken as f64));
        put("mean_clusters", ratio(self.clusters, self.taken as f64));
        put("connectivity", self.connectivity().into());
        for figure in &self.surveyed {
            put(figure.name, ratio(figure.sum, self.taken as f64));
            put(&format!("{}_at_end", figure.name), figure.last.into());
        }
    }
}
