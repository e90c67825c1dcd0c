//! A scenario checked as a whole, with its input files read.

use std::path::Path;

use manet_cache_core::planner::{self, Plan};
use manet_cache_core::{
    Catalogue, Deployment, Motion, NodeId, Point, Rect, Seed, Settings, Time, Value, World,
};

use crate::config::checks::{check_together, resolve_auto, uses_routes};
use crate::config::keys::{MAX_METRES, MAX_SECONDS};
use crate::mobility::{Leg, MovementFile, Tracks, mean_speed_of_model};
use crate::topology::churn::Churn;
use crate::workload::{self, EventSchedule, groups};
use crate::workload::{RequestFile, Schedule};
use crate::{BadInput, Scenario};

/// A scenario that is ready to run. Nothing can go wrong after this.
pub struct Experiment {
    resolved: Scenario,
    area: Rect,
    tracks: Option<Tracks>,
    churn: Churn,
    schedule: Option<Schedule>,
    warnings: Vec<String>,
}

impl Experiment {
    /// For checking a scenario, whatever its run.
    pub fn new(scenario: &Scenario) -> Result<Self, BadInput> {
        Self::for_run(scenario, 1)
    }

    /// The run number matters only to movement that is drawn here and not by ns-3, and to warnings.
    pub fn for_run(scenario: &Scenario, run: u64) -> Result<Self, BadInput> {
        let mut resolved = scenario.clone();
        let settings = &mut resolved.settings;
        let movement = read_movement(settings)?;
        let requests = RequestFile::read(settings)?;
        let city = read_city(settings)?;
        let area = match movement.as_ref().map(|file| &file.tracks).or(city.as_ref()) {
            Some(tracks) => {
                settings.set("network.nodes", Value::Count(tracks.nodes().into()));
                tracks.bounds()
            }
            None => Rect::sized(settings.real("network.width"), settings.real("network.height")),
        };
        let schedule =
            requests.map(|file| Schedule::new(file, settings, movement.as_ref())).transpose()?;
        if settings.is_auto("duration") {
            settings.set("duration", Value::Real(length(schedule.as_ref(), movement.as_ref())?));
            // Only now can it be held against the length of the city's traffic.
            read_city(settings)?;
        }
        settings.set("network.width", Value::Real(area.width.min(MAX_METRES)));
        settings.set("network.height", Value::Real(area.height.min(MAX_METRES)));
        resolve_auto(settings);
        check_together(settings).map_err(BadInput)?;

        let seed = Seed { seed: settings.count("seed"), run, stream: 0 };
        let mut warnings = unused_keys(settings);
        warnings.extend(movement.iter().flat_map(|file| file.warnings(settings.time("duration"))));
        let tracks = match settings.word("mobility.model") {
            "mall" => Some(Tracks::mall(settings, seed).map_err(BadInput)?),
            _ => movement.map(|file| file.tracks).or(city),
        };
        warnings
            .extend(schedule.iter().flat_map(|it| it.warnings(settings, tracks.as_ref(), seed)));
        let churn = Churn::new(settings, seed).map_err(BadInput)?;
        warnings.extend(Churn::warnings(settings).into_iter().chain(groups::warnings(settings)));
        let mut experiment = Self { resolved, area, tracks, churn, schedule, warnings };
        experiment.check_presence()?;
        groups::check(experiment.settings(), experiment.appearing().len()).map_err(BadInput)?;
        let world = experiment.world(Seed::default())?;
        let settings = &mut experiment.resolved.settings;
        settings.set("cache.policy", Value::Word(world.policy().into()));
        settings.set("search.adjacent", Value::Flag(world.searches_adjacent()));
        if settings.word("network.routing") != "none" && !uses_routes(settings) {
            experiment
                .warnings
                .push("flooding does not use network.routing: set search.method to routed".into());
        }
        let is_deaf = !experiment.settings().flag("aodv.hello")
            && experiment.settings().word("network.routing") == "aodv"
            && experiment.settings().word("network.link") == "ideal";
        experiment.warnings.extend(is_deaf.then(|| {
            "on the ideal link AODV notices no broken link without HELLOs: set aodv.hello to \
             true, or network.routing to oracle"
                .into()
        }));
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

    /// Whether [`Self::leg_at`] gives the node's movement, rather than one of ns-3's models.
    pub fn is_scripted(&self, node: NodeId) -> bool {
        self.tracks.is_some() || (node as usize) < self.settings().places("mobility.fixed").len()
    }

    /// What the node is doing at `now`, and until when. Of a node that is not scripted it tells
    /// only whether it is present, and where it is parked if not.
    ///
    /// An absent node is parked far from the area and from all others. That takes it off the air
    /// on any link and under any routing protocol, which switching interfaces off does not.
    pub fn leg_at(&self, node: NodeId, now: Time) -> (Leg, Time) {
        let (is_up, next_change) = self.churn.at(node, now);
        let fixed = self.settings().places("mobility.fixed").get(node as usize).copied();
        let resting = fixed.or((!self.is_scripted(node)).then_some(self.area.corner));
        let legs = self.tracks.as_ref().map_or(&[][..], |tracks| tracks.legs(node));
        let next = legs.partition_point(|leg| leg.motion.since <= now);
        let (leg, until) = match resting {
            Some(place) => (Some(Leg { motion: Motion::resting(now, place), present: true }), None),
            None => (legs[..next].last().copied(), legs.get(next).map(|leg| leg.motion.since)),
        };
        let leg = leg.filter(|leg| leg.present && is_up).unwrap_or_else(|| {
            let spacing = 50.0 * self.settings().real("network.range");
            let x = self.area.corner.x - spacing * f64::from(1 + node % 256);
            let y = self.area.corner.y - spacing * f64::from(1 + node / 256);
            Leg { motion: Motion::resting(now, Point { x, y }), present: false }
        });
        (leg, until.unwrap_or(Time::NEVER).min(next_change))
    }

    /// LACMA's layers for this network, whatever its scheme.
    pub fn plan(&self) -> Result<Plan, BadInput> {
        planner::plan(self.settings(), &self.deployment(Seed::default())).map_err(BadInput)
    }

    /// What each node's user does.
    pub(crate) fn schedules(&self, catalogue: &Catalogue, seed: Seed) -> Vec<EventSchedule> {
        let (network, until) =
            ((self.nodes(), self.tracks.as_ref()), self.settings().time("duration"));
        let traced =
            self.schedule.as_ref().map(|it| it.events(network, &catalogue.origins, until, seed));
        workload::schedules(self.settings(), catalogue, traced, seed)
    }

    pub(crate) fn world(&self, seed: Seed) -> Result<World, BadInput> {
        World::new(self.settings(), self.deployment(seed)).map_err(BadInput)
    }

    fn deployment(&self, seed: Seed) -> Deployment {
        let settings = self.settings();
        let items = settings.count("content.items") as usize;
        let (groups, origins) = groups::with_origins(settings, &self.appearing(), seed);
        let schedule = self.schedule.as_ref();
        let zipf = || workload::zipf(items, settings.real("workload.zipf"));
        let catalogue = Catalogue {
            popularity: schedule.map_or_else(zipf, Schedule::popularity),
            sizes: schedule
                .and_then(Schedule::sizes)
                .unwrap_or_else(|| workload::sizes(settings, seed)),
            origins,
            fixed_chunks: (!settings.is_auto("content.chunks"))
                .then(|| settings.count("content.chunks") as u16),
        };
        let duration = settings.time("duration");
        let (present, mean_speed) = match &self.tracks {
            Some(tracks) => (tracks.mean_present(duration), tracks.mean_speed(duration)),
            None => (self.nodes().into(), mean_speed_of_model(settings)),
        };
        let usually_present = (present * self.churn.share_up(duration)).round().max(1.0) as u32;
        let (nodes, area) = (self.nodes(), self.area);
        Deployment { nodes, usually_present, area, mean_speed, catalogue, groups }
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
            let start = self.tracks.as_ref().map_or(Time::ZERO, Tracks::start).secs();
            let problem =
                format!("has no node present before {start} s: raise duration and warmup");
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
        let is_trace = self.resolved.settings.word("mobility.model") == "trace";
        if is_trace && missing > 0 {
            self.warnings.push(format!("{missing} of the nodes in {file} never appear in the run"));
        }
        Ok(())
    }
}

fn read_movement(settings: &Settings) -> Result<Option<MovementFile>, BadInput> {
    match (settings.word("mobility.model"), settings.word("mobility.file")) {
        ("trace", "") => Err(BadInput("mobility.model is trace: set mobility.file too".into())),
        ("trace", _) => MovementFile::read(settings).map(Some),
        _ => Ok(None),
    }
}

fn read_city(settings: &Settings) -> Result<Option<Tracks>, BadInput> {
    let mut settings = settings.clone();
    if settings.is_auto("duration") {
        settings.set("duration", Value::Real(0.0));
    }
    let is_city = settings.word("mobility.model") == "city";
    is_city.then(|| Tracks::city(&settings).map_err(BadInput)).transpose()
}

/// What `duration = "auto"` stands for.
fn length(schedule: Option<&Schedule>, movement: Option<&MovementFile>) -> Result<f64, BadInput> {
    let seconds = match (schedule, movement) {
        // Requests are issued before `duration`, and not at it.
        (Some(schedule), _) => schedule.end().secs().floor() + 1.0,
        (None, Some(movement)) if movement.end >= Time::from_millis(1) => movement.end.secs(),
        _ => {
            let problem = "duration is auto, but no trace gives a length: set it in seconds";
            return Err(BadInput(problem.into()));
        }
    };
    if seconds > MAX_SECONDS {
        return Err(BadInput(format!(
            "duration would be {seconds:.1e} s, over the limit of {MAX_SECONDS:e}: set it in \
             seconds, or lower workload.spacing or workload.interval"
        )));
    }
    Ok(seconds)
}

/// Warnings of keys that say how to read a file which is not read.
fn unused_keys(settings: &Settings) -> Vec<String> {
    let mut unused = Vec::new();
    let mut check = |keys: &[&str], reason| {
        let is_set = |key: &&&str| {
            ![Value::Word(String::new()), Value::Real(0.0)].contains(settings.value(key))
        };
        unused.extend(
            keys.iter().filter(is_set).map(|key| format!("{key} is not used, since {reason}")),
        );
    };
    if settings.word("mobility.model") != "trace" {
        check(
            &["mobility.file", "mobility.activity_file", "mobility.columns"],
            "mobility.model is not trace",
        );
    }
    if settings.word("workload.file").is_empty() {
        check(&["workload.columns", "workload.spacing"], "there is no workload.file");
    }
    unused
}
