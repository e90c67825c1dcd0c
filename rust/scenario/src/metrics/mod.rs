//! The one collector, so that every scheme is measured alike.

pub(crate) mod contention;
mod coverage;
mod snapshots;
mod updates;

use hdrhistogram::Histogram;
use manet_cache_core::{NodeId, Outcome, Report, Send, Settings, Time, Traffic, World};
use serde_json::{Map, Value, json};

use self::snapshots::Snapshots;
use self::updates::Updates;
use crate::config::Config;
use crate::topology::ground_truth::GroundTruth;

/// A figure with nothing to average is null.
fn ratio(sum: f64, count: f64) -> Value {
    if count > 0.0 { json!(sum / count) } else { Value::Null }
}

/// Of nanoseconds, to three digits, in memory that does not grow with the run.
fn histogram() -> Histogram<u64> {
    Histogram::new(3).expect("three digits are within its limits")
}

/// In seconds.
fn percentile(delays: &Histogram<u64>, percent: u32) -> Option<f64> {
    (!delays.is_empty()).then(|| Time(delays.value_at_percentile(percent.into()) as i64).secs())
}

#[derive(Clone, Copy, Default)]
struct Volume {
    messages: u64,
    bytes: u64,
}

pub(crate) struct Collector {
    warmup: Time,
    duration: Time,
    /// Indexed by [`Outcome`].
    outcomes: [u64; 5],
    routed: bool,
    /// Bytes × hops that solved requests would have cost from the origin, and how much less they did.
    origin_volume: f64,
    saved_volume: f64,
    stores: u64,
    ratios: &'static [[&'static str; 3]],
    stale: u64,
    hops: u64,
    delay: f64,
    delays: Histogram<u64>,
    /// Indexed by [`Traffic`].
    traffic: [Volume; Traffic::ALL.len()],
    routing_bytes: u64,
    link_drops: u64,
    counters: Vec<(&'static str, f64)>,
    pub(crate) snapshots: Snapshots,
    pub(crate) updates: Updates,
}

impl Collector {
    pub(crate) fn new(config: &Config, settings: &Settings, world: &World) -> Self {
        let (warmup, duration) = (config.general.warmup(), config.general.duration());
        Self {
            warmup,
            duration,
            outcomes: [0; 5],
            routed: settings.word("search.method") == "routed",
            origin_volume: 0.0,
            saved_volume: 0.0,
            stores: 0,
            ratios: world.scheme.ratios(),
            stale: 0,
            hops: 0,
            delay: 0.0,
            delays: histogram(),
            traffic: Default::default(),
            routing_bytes: 0,
            link_drops: 0,
            counters: world.counters().map(|name| (name, 0.0)).collect(),
            updates: Updates::new(config, settings),
            snapshots: Snapshots::new(config),
        }
    }

    pub(crate) fn report(&mut self, node: NodeId, report: &Report, truth: &GroundTruth) {
        let now = truth.now;
        match *report {
            Report::Resolved { item, issued, outcome, hops, version } if issued >= self.warmup => {
                self.outcomes[outcome as usize] += 1;
                if outcome != Outcome::Failed {
                    self.hops += u64::from(hops);
                    self.stale += u64::from(version < truth.versions[item as usize]);
                    self.delay += (now - issued).secs();
                    self.delays.record((now - issued).0 as u64).expect("it resizes itself");
                }
            }
            Report::Informed(item, version) => self.updates.informed(now, node, item, version),
            Report::Stored(_) if self.is_measuring(now) => self.stores += 1,
            Report::Counted(name, amount) if self.is_measuring(now) => {
                let counter = self.counters.iter_mut().find(|counter| counter.0 == name);
                counter.expect("the scheme declares its counters").1 += amount;
            }
            _ => {}
        }
    }

    /// Eq. 2 of HEN's paper, for a solved request.
    pub(crate) fn saved(&mut self, issued: Time, size: u32, origin_hops: u32, hops: u8) {
        if issued >= self.warmup {
            self.origin_volume += f64::from(size) * f64::from(origin_hops);
            self.saved_volume += f64::from(size) * (f64::from(origin_hops) - f64::from(hops));
        }
    }

    /// What counted requests and updates cause counts through the drain. Upkeep does not.
    pub(crate) fn sent(&mut self, now: Time, send: &Send) {
        let is_upkeep = matches!(send.traffic, Traffic::Control | Traffic::Cluster | Traffic::Ring);
        if self.is_measuring(now) || now >= self.warmup && !is_upkeep {
            let volume = &mut self.traffic[send.traffic as usize];
            volume.messages += 1;
            volume.bytes += send.size();
        }
    }

    pub(crate) fn routing_sent(&mut self, now: Time, bytes: u32) {
        if self.is_measuring(now) {
            self.routing_bytes += u64::from(bytes);
        }
    }

    pub(crate) fn link_dropped(&mut self, now: Time) {
        self.link_drops += u64::from(now >= self.warmup);
    }

    pub(crate) fn metrics(&self) -> Map<String, Value> {
        let [local, path, adjacent, origin, failed] = self.outcomes;
        let cache = path + adjacent;
        let solved = local + cache + origin;
        let requests = solved + failed;

        let mut metrics = Map::new();
        let mut put = |name: &str, value: Value| drop(metrics.insert(name.into(), value));
        put("requests", requests.into());
        put("local_hits", local.into());
        put("cache_hits", cache.into());
        put("origin_hits", origin.into());
        put("failed", failed.into());
        put("success_ratio", ratio(solved as f64, requests as f64));
        put("hit_ratio", ratio((local + cache) as f64, requests as f64));
        put("mean_hops", ratio(self.hops as f64, solved as f64));
        put("mean_delay", ratio(self.delay, solved as f64));
        put("p95_delay", percentile(&self.delays, 95).into());
        put("stale_ratio", ratio(self.stale as f64, solved as f64));
        if self.routed {
            put("path_hits", path.into());
            put("adjacent_hits", adjacent.into());
            put("channel_saving", ratio(self.saved_volume, self.origin_volume));
        }
        put("stores", self.stores.into());
        for (kind, volumes) in [("query", 0..1), ("data", 1..2), ("control", 2..self.traffic.len())]
        {
            let volumes = &self.traffic[volumes];
            put(
                &format!("{kind}_messages"),
                volumes.iter().map(|v| v.messages).sum::<u64>().into(),
            );
            put(&format!("{kind}_bytes"), volumes.iter().map(|v| v.bytes).sum::<u64>().into());
        }
        self.updates.metrics(|traffic| self.traffic[traffic as usize].bytes, &mut put);
        put("routing_bytes", self.routing_bytes.into());
        put("link_drops", self.link_drops.into());
        self.snapshots.metrics(&mut put);
        for &(name, count) in &self.counters {
            put(name, if count.fract() == 0.0 { (count as u64).into() } else { count.into() });
        }
        let counted = |name| self.counters.iter().find(|c| c.0 == name).map_or(0.0, |c| c.1);
        for &[name, numerator, denominator] in self.ratios {
            put(name, ratio(counted(numerator), counted(denominator)));
        }
        metrics
    }

    pub(crate) fn delay_percentiles(&self) -> Vec<f64> {
        (0..=100).filter_map(|percent| percentile(&self.delays, percent)).collect()
    }

    /// Reasons to distrust the figures.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        let requests: u64 = self.outcomes.iter().sum();
        if requests == 0 && !self.updates.are_measured() {
            warnings.push(
                "nothing was measured: no request fell between warmup and duration. Lower \
                 workload.interval or raise duration"
                    .into(),
            );
        }
        match self.snapshots.connectivity() {
            Some(share) if share < 0.5 => warnings.push(format!(
                "the network is mostly disconnected: {:.0}% of node pairs have a path. Raise \
                 network.range or network.nodes, or shrink the area",
                100.0 * share
            )),
            _ if 2 * self.outcomes[Outcome::Failed as usize] > requests => warnings.push(
                "most requests failed, so hops and delay describe only the rest. Check search.ttl, \
                 workload.timeout and the load"
                    .into(),
            ),
            _ => {}
        }
        warnings
    }

    fn is_measuring(&self, now: Time) -> bool {
        (self.warmup..self.duration).contains(&now)
    }
}
