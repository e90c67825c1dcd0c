//! No caching.

use super::{Placement, Provenance, SchemeInfo, Uniform};

pub(super) const INFO: SchemeInfo = SchemeInfo {
    name: "none",
    summary: "Nobody caches: every answer comes from the origin",
    source: "",
    provenance: Provenance::Baseline,
    policy: "lru",
    keys: &[],
    build: |_, _| Ok(Box::new(Uniform(NoCache))),
};

#[derive(Clone)]
struct NoCache;

impl Placement for NoCache {}
