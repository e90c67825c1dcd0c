//! What all nodes are configured with before they start.

use crate::consistency;
use crate::placement::{self, Needs, Scheme};
use crate::search::SearchConfig;
use crate::store::StoreConfig;
use crate::{Catalogue, Groups, Rect, Settings};

/// The network as its operator knows it in advance.
#[derive(Clone, Debug)]
pub struct Deployment {
    pub nodes: u32,
    /// How many are present, on average over time; at least 1.
    pub usually_present: u32,
    pub area: Rect,
    /// Averaged over nodes and time, pauses included.
    pub mean_speed: f64,
    pub catalogue: Catalogue,
    pub groups: Groups,
}

/// Shared by all nodes, and never changed.
pub struct World {
    pub deployment: Deployment,
    pub scheme: Box<dyn Scheme>,
    pub(crate) search: SearchConfig,
    pub(crate) store: StoreConfig,
    pub(crate) consistency: consistency::Config,
}

impl World {
    /// Fails, naming the keys at fault, if the settings do not make sense together.
    pub fn new(settings: &Settings, deployment: Deployment) -> Result<Self, String> {
        let info = placement::find(settings.word("scheme"));
        let scheme = (info.build)(settings, &deployment)?;
        Ok(Self {
            search: SearchConfig::new(settings, scheme.needs().adjacent_search)?,
            store: StoreConfig::new(settings, scheme.policy().unwrap_or(info.policy)),
            consistency: consistency::Config::new(settings)?,
            scheme,
            deployment,
        })
    }

    /// What the scheme and the search need together.
    pub fn needs(&self) -> Needs {
        let needs = self.scheme.needs();
        Needs { overhearing: needs.overhearing || self.search.overhears(), ..needs }
    }

    /// The names under which nodes report what they did.
    pub fn counters(&self) -> impl Iterator<Item = &'static str> {
        self.scheme.counters().iter().chain(self.consistency.counters()).copied()
    }

    /// Whether the consistency method keeps a ring.
    pub fn has_ring(&self) -> bool {
        self.consistency.has_ring()
    }

    /// Whether nodes on a routed query's way ask their neighbours.
    pub fn searches_adjacent(&self) -> bool {
        self.search.adjacent
    }

    /// The eviction policy in force.
    pub fn policy(&self) -> &'static str {
        self.store.policy.name
    }
}
