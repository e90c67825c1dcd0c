//! No consistency.

use crate::node::{ConsistencyInfo, ConsistencyMethod, Freshness, Provenance};

pub(super) const INFO: ConsistencyInfo = ConsistencyInfo {
    name: "none",
    summary: "A stale copy stays until it is evicted, or a newer version passes",
    source: "",
    provenance: Provenance::Baseline,
    freshness: Freshness::Ignored,
    keys: &[],
    metrics: &[],
    build: |_, _| Ok(ConsistencyMethod::new(|| ())),
};
