//! No consistency.

use crate::node::{ConsistencyInfo, ConsistencyMethod, Freshness, Provenance};

pub(super) const INFO: ConsistencyInfo = ConsistencyInfo {
    name: "none",
    summary: "A copy stays until it is evicted, however stale it is",
    source: "",
    provenance: Provenance::Baseline,
    freshness: Freshness::Ignored,
    keys: &[],
    build: |_, _| Ok(ConsistencyMethod::new(|| ())),
};
