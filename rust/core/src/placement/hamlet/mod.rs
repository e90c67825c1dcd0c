//! Hamlet, and its baseline with a fixed time: the requester caches each chunk until a drop time.

mod node;

use std::rc::Rc;

use crate::node::{Ability, Needs, Placement, Provenance, Requirement, Scheme, SchemeInfo};
use crate::presence::{Filter, PresenceSettings};
use crate::{Random, Time};

pub(super) const HAMLET: SchemeInfo = SchemeInfo {
    name: "hamlet",
    summary: "The requester caches for longer the less of the item it has noticed nearby",
    source: "Fiore, Mininni, Casetti and Chiasserini, To cache or not to cache?",
    provenance: Provenance::AsPublished,
    policy: "lru",
    keys: PresenceSettings::KEYS,
    build: |setup| {
        let count_own = PresenceSettings::read(setup.settings).count_own;
        Ok(Box::new(DropTime::Estimated { filter: Filter::new(setup.settings)?, count_own }))
    },
};

pub(super) const FIXED_TIME: SchemeInfo = SchemeInfo {
    name: "fixed-time",
    summary: "The requester caches for a fixed time",
    source: "The deterministic caching of Hamlet's paper",
    keys: FixedTimeSettings::KEYS,
    build: |setup| Ok(Box::new(DropTime::Fixed(FixedTimeSettings::read(setup.settings).time))),
    ..HAMLET
};

crate::settings! {
    struct FixedTimeSettings {
        /// Seconds for which a requester caches a chunk
        time: Time = "fixed-time.time", default "40" in (0, 1e8);
    }
}

/// The mean drop time per chunk, then the two sums that it comes from.
const HAMLET_FIGURES: [&str; 3] = ["hamlet.caching_time", "hamlet.chunk_seconds", "hamlet.chunks"];
/// The same, over the chunks whose drop time is not 0.
const KEPT_FIGURES: [&str; 3] = ["hamlet.kept_time", HAMLET_FIGURES[1], "hamlet.kept_chunks"];
const FIXED_FIGURES: [&str; 3] =
    ["fixed-time.caching_time", "fixed-time.chunk_seconds", "fixed-time.chunks"];

#[derive(Clone)]
enum DropTime {
    Fixed(Time),
    Estimated { filter: Rc<Filter>, count_own: bool },
}

impl Scheme for DropTime {
    fn placement(&self, _: &mut Random) -> Box<dyn Placement> {
        Box::new(node::HamletNode::new(self.clone()))
    }

    fn needs(&self) -> Needs {
        Needs { overhearing: true, ..Needs::default() }
    }

    fn requirement(&self) -> Option<Requirement> {
        let because = "hamlet pairs answers with the flooded queries that it heard";
        matches!(self, Self::Estimated { .. }).then(|| Requirement::new(Ability::Flooding, because))
    }

    fn counters(&self) -> &'static [&'static str] {
        match self {
            Self::Fixed(_) => &FIXED_FIGURES[1..],
            Self::Estimated { .. } => &[HAMLET_FIGURES[1], HAMLET_FIGURES[2], KEPT_FIGURES[2]],
        }
    }

    fn ratios(&self) -> &'static [[&'static str; 3]] {
        match self {
            Self::Fixed(_) => &[FIXED_FIGURES],
            Self::Estimated { .. } => &[HAMLET_FIGURES, KEPT_FIGURES],
        }
    }
}

#[cfg(test)]
mod tests;
