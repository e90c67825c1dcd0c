//! What all nodes are configured with before they start.

use crate::placement::{self, Scheme};
use crate::search::SearchConfig;
use crate::store::StoreConfig;
use crate::{Catalogue, Rect, Settings};

/// The network as its operator knows it in advance.
#[derive(Clone, Debug)]
pub struct Deployment {
    pub nodes: u32,
    pub area: Rect,
    /// Averaged over nodes and time, pauses included.
    pub mean_speed: f64,
    pub catalogue: Catalogue,
}

/// Shared by all nodes, and never changed.
pub struct World {
    pub deployment: Deployment,
    pub scheme: Box<dyn Scheme>,
    pub(crate) search: SearchConfig,
    pub(crate) store: StoreConfig,
}

impl World {
    /// Fails, naming the keys at fault, if the settings do not make sense together.
    pub fn new(settings: &Settings, deployment: Deployment) -> Result<Self, String> {
        let info = placement::find(settings.word("scheme"));
        Ok(Self {
            scheme: (info.build)(settings, &deployment)?,
            search: SearchConfig::new(settings)?,
            store: StoreConfig::new(settings, info.policy),
            deployment,
        })
    }

    /// The eviction policy in force.
    pub fn policy(&self) -> &'static str {
        self.store.policy.name
    }
}
