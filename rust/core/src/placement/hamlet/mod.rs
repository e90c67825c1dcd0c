//! Hamlet, and its baseline with a fixed time: the requester caches each chunk until a drop time.

mod member;

use std::rc::Rc;

use super::{Needs, Placement, Provenance, Scheme, SchemeInfo};
use crate::presence::Filter;
use crate::{Key, Kind, Random, Time, search};

pub(super) const HAMLET: SchemeInfo = SchemeInfo {
    name: "hamlet",
    summary: "The requester caches for longer the less of the item it has noticed nearby",
    source: "Fiore, Mininni, Casetti and Chiasserini, To cache or not to cache?",
    provenance: Provenance::AsPublished,
    policy: "lru",
    keys: &[
        Key::new(
            "hamlet.min_time",
            Kind::Real(0.0, 1e8),
            "0",
            "m_C: the shortest drop time, in seconds",
        ),
        Key::new(
            "hamlet.max_time",
            Kind::Real(0.0, 1e8),
            "100",
            "M_C: the longest drop time, in seconds",
        ),
        Key::new(
            "hamlet.step",
            Kind::Real(0.01, 1e4),
            "1",
            "1 / f_e: seconds in an estimation step",
        ),
        Key::new(
            "hamlet.decay",
            Kind::Real(0.001, 0.999),
            "0.9",
            "α: what a term keeps at each step of its fall",
        ),
        Key::new(
            "hamlet.residue",
            Kind::Real(0.001, 1.0),
            "0.5",
            "W: what is left of a term after the drop time",
        ),
        Key::new(
            "hamlet.memory",
            Kind::Count(1, 1_000_000),
            "120",
            "τ: steps for which a term is remembered",
        ),
        Key::new(
            "hamlet.count_own",
            Kind::Flag,
            "false",
            "A requester counts the provider of its own answer, by Eq. 3",
        ),
    ],
    build: |settings, _| match search::is_routed(settings) {
        true => {
            Err("hamlet pairs answers with the flooded queries that it heard: set search.method \
                     to flood, mitigated or eureka"
                .into())
        }
        false => Ok(Box::new(DropTime::Estimated {
            filter: Filter::new(settings)?,
            count_own: settings.flag("hamlet.count_own"),
        })),
    },
};

pub(super) const FIXED_TIME: SchemeInfo = SchemeInfo {
    name: "fixed-time",
    summary: "The requester caches for a fixed time",
    source: "The deterministic caching of Hamlet's paper",
    keys: &[Key::new(
        "fixed-time.time",
        Kind::Real(0.0, 1e8),
        "40",
        "Seconds for which a chunk is cached",
    )],
    build: |settings, _| Ok(Box::new(DropTime::Fixed(settings.time("fixed-time.time")))),
    ..HAMLET
};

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
        Box::new(member::Member::new(self.clone()))
    }

    fn needs(&self) -> Needs {
        Needs { overhearing: true, ..Needs::default() }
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
