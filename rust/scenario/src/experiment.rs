//! A scenario checked as a whole, with its input files read.

use std::path::Path;

use manet_cache_core::planner::{self, Plan};
use manet_cache_core::{
    Catalogue, Deployment, MAX_CHUNK_BYTES, Motion, NodeId, Point, Purpose, Random, Rect, Seed,
    Settings, Time, Value, World,
};

use crate::config::keys::MAX_METRES;
use crate::movement::{Leg, Tracks, mean_speed_of_model};
use crate::{BadInput, Scenario, workload};

const MAX_SLOTS: u64 = 100_000_000;
const MAX_REQUESTS: f64 = 1e10;
const WIFI_RATES: [f64; 4] = [1e6, 2e6, 5.5e6, 11e6];

/// Everything that the runs of a scenario have in common. Nothing can go wrong after this.
pub struct Experiment {
    resolved: Scenario,
    area: Rect,
    tracks: Option<Tracks>,
    warnings: Vec<String>,
}

impl Experiment {
    pub fn new(scenario: &Scenario) -> Result<Self, BadInput> {
        let mut resolved = scenario.clone();
        let settings = &mut resolved.settings;
        let tracks = read_tracks(settings)?;
        let area = match &tracks {
            Some(tracks) => {
                settings.set("network.nodes", Value::Count(tracks.nodes().into()));
                tracks.bounds()
            }
            None => Rect::sized(settings.real("network.width"), settings.real("network.height")),
        };
        settings.set("network.width", Value::Real(area.width.min(MAX_METRES)));
        settings.set("network.height", Value::Real(area.height.min(MAX_METRES)));
        resolve_auto(settings);
        check_together(settings).map_err(BadInput)?;

        let mut experiment = Self { resolved, area, tracks, warnings: Vec::new() };
        experiment.check_presence()?;
        let policy = experiment.world(Seed::default())?.policy();
        experiment.resolved.settings.set("cache.policy", Value::Word(policy.into()));
        Ok(experiment)
    }

    /// The scenario with what was left to `auto`, or to a trace, filled in.
    pub fn resolved(&self) -> &Scenario {
        &self.resolved
    }

    pub fn settings(&self) -> &Settings {
        &self.resolved.settings
    }

    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub fn nodes(&self) -> u32 {
        self.settings().count("network.nodes") as u32
    }

    /// When the last request has had its time.
    pub fn end(&self) -> Time {
        self.settings().time("duration") + self.settings().time("workload.timeout")
    }

    /// What the movement trace has the node doing at `now`, and until when.
    ///
    /// An absent node is parked far from the area and from all others. That takes it off the air
    /// on any link and under any routing protocol, which switching interfaces off does not.
    pub fn leg_at(&self, node: NodeId, now: Time) -> (Leg, Time) {
        let legs = self.tracks.as_ref().map_or(&[][..], |tracks| tracks.legs(node));
        let next = legs.partition_point(|leg| leg.motion.since <= now);
        let leg = legs[..next].last().copied().filter(|leg| leg.present).unwrap_or_else(|| {
            let spacing = 50.0 * self.settings().real("network.range");
            let x = self.area.corner.x - spacing * f64::from(1 + node % 256);
            let y = self.area.corner.y - spacing * f64::from(1 + node / 256);
            Leg { motion: Motion::resting(now, Point { x, y }), present: false }
        });
        (leg, legs.get(next).map_or(Time::NEVER, |leg| leg.motion.since))
    }

    /// LACMA's layers for this network, whatever its scheme.
    pub fn plan(&self) -> Result<Plan, BadInput> {
        planner::plan(self.settings(), &self.deployment(Seed::default())).map_err(BadInput)
    }

    pub(crate) fn world(&self, seed: Seed) -> Result<World, BadInput> {
        World::new(self.settings(), self.deployment(seed)).map_err(BadInput)
    }

    fn deployment(&self, seed: Seed) -> Deployment {
        let settings = self.settings();
        let items = settings.count("content.items") as usize;
        let origins = match settings.nodes("content.origins") {
            Some(listed) => listed.iter().copied().cycle().take(items).collect(),
            None => {
                let (nodes, mut random) =
                    (self.appearing(), Random::new(seed, Purpose::Origins, 0));
                (0..items).map(|_| nodes[random.below(nodes.len() as u32) as usize]).collect()
            }
        };
        let catalogue = Catalogue {
            popularity: workload::zipf(items, settings.real("workload.zipf")),
            sizes: vec![settings.count("content.item_size") as u32; items],
            origins,
            fixed_chunks: (!settings.is_auto("content.chunks"))
                .then(|| settings.count("content.chunks") as u16),
        };
        let mean_speed = match &self.tracks {
            Some(tracks) => tracks.mean_speed(settings.time("duration")),
            None => mean_speed_of_model(settings),
        };
        Deployment { nodes: self.nodes(), area: self.area, mean_speed, catalogue }
    }

    /// The nodes that are present at some time while requests are issued.
    fn appearing(&self) -> Vec<NodeId> {
        let end = self.settings().time("duration");
        let appears =
            |&node: &NodeId| self.tracks.as_ref().is_none_or(|t| t.appears_before(node, end));
        (0..self.nodes()).filter(appears).collect()
    }

    fn check_presence(&mut self) -> Result<(), BadInput> {
        let appearing = self.appearing();
        let file = self.resolved.settings.word("mobility.file");
        if appearing.is_empty() {
            let problem = "has no node present before the run ends: raise duration";
            return Err(BadInput::in_file(Path::new(file), problem));
        }
        let origins = self.settings().nodes("content.origins").unwrap_or_default();
        if let Some(origin) = origins.iter().find(|node| appearing.binary_search(node).is_err()) {
            return Err(BadInput(format!(
                "content.origins names node {origin}, which {file} never shows during the run: \
                 choose another"
            )));
        }
        let missing = self.nodes() as usize - appearing.len();
        if missing > 0 {
            self.warnings.push(format!("{missing} of the nodes in {file} never appear in the run"));
        }
        if self.tracks.is_none() && !file.is_empty() {
            self.warnings
                .push("mobility.file is not used, since mobility.model is not trace".into());
        }
        Ok(())
    }
}

fn read_tracks(settings: &Settings) -> Result<Option<Tracks>, BadInput> {
    match (settings.word("mobility.model"), settings.word("mobility.file")) {
        ("trace", "") => Err(BadInput("mobility.model is trace: set mobility.file too".into())),
        ("trace", file) => Tracks::read(Path::new(file)).map(Some),
        _ => Ok(None),
    }
}

fn resolve_auto(settings: &mut Settings) {
    if settings.is_auto("warmup") {
        settings.set("warmup", Value::Real(settings.real("duration") / 4.0));
    }
    let max_speed = settings.real("mobility.max_speed");
    if settings.is_auto("mobility.min_speed") {
        settings.set("mobility.min_speed", Value::Real((max_speed / 10.0).max(1e-6)));
    }
    if max_speed < 1e-6 && settings.word("mobility.model") != "trace" {
        settings.set("mobility.model", Value::Word("static".into()));
    }
}

fn check_together(settings: &Settings) -> Result<(), String> {
    let (duration, warmup) = (settings.real("duration"), settings.real("warmup"));
    if warmup >= duration {
        return Err(format!("warmup ({warmup}) leaves nothing of duration ({duration}): lower it"));
    }
    let (slow, fast) = (settings.real("mobility.min_speed"), settings.real("mobility.max_speed"));
    if settings.word("mobility.model").starts_with("random") && slow > fast {
        return Err(format!(
            "mobility.min_speed ({slow}) is above mobility.max_speed ({fast}): lower it"
        ));
    }
    check_nodes(settings)?;
    check_chunks(settings)?;
    check_link(settings)
}

fn check_nodes(settings: &Settings) -> Result<(), String> {
    let nodes = settings.count("network.nodes");
    for key in ["content.origins", "workload.nodes"] {
        let mut listed = settings.nodes(key).unwrap_or_default().iter();
        if let Some(node) = listed.find(|&&node| u64::from(node) >= nodes) {
            return Err(format!("{key} names node {node}, but the nodes are 0 to {}", nodes - 1));
        }
    }
    if settings.nodes("content.origins") == Some(&[]) {
        return Err("content.origins is empty: name a node, or use \"random\"".into());
    }
    if nodes * settings.count("cache.capacity") > MAX_SLOTS {
        return Err(format!(
            "network.nodes × cache.capacity is over the limit of {MAX_SLOTS}: lower one"
        ));
    }
    let requesters = settings.nodes("workload.nodes").map_or(nodes as usize, <[_]>::len);
    let requests =
        requesters as f64 * settings.real("duration") / settings.real("workload.interval");
    if requests > MAX_REQUESTS {
        return Err(format!(
            "the run would make {requests:.1e} requests, over the limit of {MAX_REQUESTS:e}: raise \
             workload.interval or lower duration"
        ));
    }
    Ok(())
}

fn check_chunks(settings: &Settings) -> Result<(), String> {
    let size = settings.count("content.item_size");
    let fewest = size.div_ceil(MAX_CHUNK_BYTES.into());
    if settings.is_auto("content.chunks")
        || (fewest..=size).contains(&settings.count("content.chunks"))
    {
        return Ok(());
    }
    Err(format!(
        "content.chunks must split content.item_size ({size}) into 1 to {MAX_CHUNK_BYTES} bytes \
         each: set it from {fewest} to {size}, or to auto"
    ))
}

fn check_link(settings: &Settings) -> Result<(), String> {
    if settings.word("network.link") == "ideal" {
        return match settings.word("network.propagation") {
            "disc" => Ok(()),
            other => Err(format!(
                "network.propagation is {other}, but the ideal link is a disc: set it to disc, or \
                 network.link to wifi"
            )),
        };
    }
    if settings.real("network.loss") > 0.0 {
        return Err("network.loss applies to the ideal link alone: set network.link to ideal, or \
                    network.propagation to nakagami for losses on wifi"
            .into());
    }
    let unknown = |key: &&str| !WIFI_RATES.contains(&settings.real(key));
    match ["network.data_rate", "network.broadcast_rate"].into_iter().find(unknown) {
        Some(key) => {
            Err(format!("{key} on wifi must be one of 802.11b's: 1e6, 2e6, 5.5e6 or 11e6"))
        }
        None => Ok(()),
    }
}
