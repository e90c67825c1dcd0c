//! The MAC's readings and Eq. 2 of DCCA's paper, measured alike under every scheme.

use std::ops::Range;

use super::cost::Cost;
use super::meter::Meter;
use super::settings::ContentionSettings;
use crate::{MacCounts, Metric, NodeId, Settings, Time, Unit, WholeNetwork, World};

const COST: Unit = Unit::plain("bytes × ms a second");

type Row = (Metric, fn(&ContentionGauge) -> Option<f64>);

#[rustfmt::skip]
pub(crate) const METRICS: &[Row] = &[
    (
        Metric::new("dcca.cost", "Cost", COST, "Eq. 2 of DCCA's paper, averaged over the snapshots: what updates and queries cost, with each hop weighted by its contention delay"),
        |it| it.mean(it.cost.updates + it.cost.queries + it.cost.delay),
    ),
    (
        Metric::new("dcca.cost_of_updates", "Cost of updates", COST, "The first term of that cost, with one path for each cache"),
        |it| it.mean(it.cost.updates),
    ),
    (
        Metric::new("dcca.cost_with_answers", "Cost with answers", COST, "That cost with the answers added, which Eq. 2 leaves out"),
        |it| it.mean(it.cost.updates + it.cost.queries + it.cost.delay + it.cost.answers),
    ),
    (
        Metric::new("dcca.contention_delay", "Contention delay", Unit::SECONDS_AS_MS, "The mean time that a frame waited at the head of its queue for the channel"),
        |it| it.pooled.head_of_queue_delay(),
    ),
    (
        Metric::new("dcca.eq4_delay", "Delay by Eq. 4", Unit::SECONDS_AS_MS, "That wait as Eq. 4 of DCCA's paper estimates it from the next three"),
        |it| it.pooled.eq4_delay(),
    ),
    (
        Metric::new("dcca.busy_share", "Channel busy", Unit::SHARE, "The share of time that a radio sends, receives or senses a carrier"),
        |it| it.pooled.busy_share(),
    ),
    (
        Metric::count("dcca.backoff_slots", "Back-off slots", "The mean number of slots in a back-off, over the frames that began with one"),
        |it| it.pooled.backoff_slots(),
    ),
    (
        Metric::count("dcca.frames_heard", "Frames heard", "The mean number of others' frames that held up such a back-off. A frame and its ACK count as one"),
        |it| it.pooled.frames_heard(),
    ),
];

/// It belongs to the collector, and no node reads it.
pub struct ContentionGauge {
    measured: Range<Time>,
    meters: Vec<Meter>,
    /// Of all nodes, while measuring.
    pooled: MacCounts,
    was_sampled: bool,
    /// Summed over the snapshots.
    cost: Cost,
    snapshots: f64,
}

impl ContentionGauge {
    /// The time over which a node's reading is averaged. `None` unless an algorithm or the user
    /// wants the MAC probed.
    pub fn memory(settings: &Settings, world: &World) -> Option<Time> {
        let ContentionSettings { probe, memory, .. } = ContentionSettings::read(settings);
        (probe || world.needs().contention).then(|| Time::from_secs(memory))
    }

    /// `None` unless the MAC is probed.
    pub fn new(settings: &Settings, world: &World, measured: Range<Time>) -> Option<Self> {
        Self::memory(settings, world).map(|_| Self {
            measured,
            meters: vec![Meter::new(settings); world.deployment.nodes as usize],
            pooled: MacCounts::default(),
            was_sampled: false,
            cost: Cost::default(),
            snapshots: 0.0,
        })
    }

    pub fn sampled(&mut self, node: NodeId, now: Time, counts: &MacCounts) {
        self.was_sampled = true;
        self.meters[node as usize].add(counts);
        if self.measured.contains(&(now - Time::from_secs(counts.span))) {
            self.pooled.add(1.0, counts);
        }
    }

    pub fn take_snapshot(&mut self, network: &dyn WholeNetwork, world: &World) {
        self.cost.add(network, &world.deployment.catalogue, &self.meters);
        self.snapshots += 1.0;
    }

    pub fn metrics(&self) -> impl Iterator<Item = (&'static str, Option<f64>)> {
        METRICS.iter().map(|(metric, value)| (metric.name, value(self)))
    }

    pub fn warning(&self, is_ideal_link: bool) -> Option<String> {
        // A script may install any device, whatever network.link says.
        (is_ideal_link || self.snapshots > 0.0 && !self.was_sampled).then(|| {
            "contention is constant, since this link has no 802.11 MAC to probe: every hop weighs \
             0.05 ms, so ccca and dcca may open few caches or none. Set network.link to wifi"
                .into()
        })
    }

    fn mean(&self, sum: f64) -> Option<f64> {
        (self.snapshots > 0.0).then(|| sum / self.snapshots)
    }
}
