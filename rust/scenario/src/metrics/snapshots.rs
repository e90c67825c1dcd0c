//! Time averages of the network's state, from evenly spaced snapshots.

use manet_cache_core::{Time, World};
use serde_json::Value;

use super::ratio;
use crate::census::Census;
use crate::graph::Graph;

const MOST: i64 = 200;
const LEAST: i64 = 10;
/// Between those counts, snapshots are this far apart.
const SPACING: Time = Time::from_millis(2000);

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
    // Sums over the snapshots so far.
    nodes: f64,
    cached: f64,
    links: f64,
    pairs: f64,
    connected_pairs: f64,
    surveyed: Vec<Surveyed>,
}

impl Snapshots {
    pub(super) fn new(start: Time, end: Time, range: f64) -> Self {
        let planned = ((end - start).0 / SPACING.0).clamp(LEAST, MOST);
        Self { start, spacing: Time((end - start).0 / planned), planned, range, ..Self::default() }
    }

    /// Each is taken in the middle of the stretch that it stands for.
    pub(crate) fn next_due(&self) -> Time {
        match self.taken < self.planned {
            true => self.start + Time(self.spacing.0 * self.taken + self.spacing.0 / 2),
            false => Time::NEVER,
        }
    }

    pub(super) fn take(&mut self, census: &Census, world: &World) {
        let places: Vec<_> = census.places(census.now).collect();
        let graph = Graph::new(&places, self.range);
        let nodes = places.iter().flatten().count() as f64;
        self.taken += 1;
        self.nodes += nodes;
        self.cached += census.cached as f64;
        self.links += graph.links() as f64;
        self.pairs += nodes * (nodes - 1.0);
        self.connected_pairs += graph.connected_pairs() as f64;
        for (index, (name, value)) in world.scheme.survey(census).into_iter().enumerate() {
            if index == self.surveyed.len() {
                self.surveyed.push(Surveyed { name, sum: 0.0, last: 0.0 });
            }
            self.surveyed[index].sum += value;
            self.surveyed[index].last = value;
        }
    }

    pub(super) fn connectivity(&self) -> Option<f64> {
        ratio(self.connected_pairs, self.pairs).as_f64()
    }

    pub(super) fn metrics(&self, put: &mut impl FnMut(&str, Value)) {
        put("mean_occupancy", ratio(self.cached, self.nodes));
        put("mean_neighbours", ratio(self.links, self.nodes));
        put("connectivity", self.connectivity().into());
        for figure in &self.surveyed {
            put(figure.name, ratio(figure.sum, self.taken as f64));
            put(&format!("{}_at_end", figure.name), figure.last.into());
        }
    }
}
