//! HybridCache under flooding, as Hamlet's paper ran it: relays store the data, never the path.

use super::{Placement, Provenance, SchemeInfo, Uniform};
use crate::assembly::Progress;
use crate::host::Host;
use crate::wire::Data;

pub(super) const INFO: SchemeInfo = SchemeInfo {
    name: "hybrid-cache",
    summary: "The requester and every relay cache; the least requested item goes",
    source: "Yin and Cao, Supporting cooperative caching in ad hoc networks, 2004",
    provenance: Provenance::Reconstruction,
    policy: "lfu",
    keys: &[],
    build: |_, _| Ok(Box::new(Uniform(HybridCache))),
};

#[derive(Clone)]
struct HybridCache;

impl Placement for HybridCache {
    fn relaying(&mut self, host: &mut Host, data: &Data) {
        if host.assemble(data.item, data.chunk) == Progress::Complete {
            host.keep(data.item);
        }
    }

    fn fetched(&mut self, host: &mut Host, data: &Data) {
        host.keep(data.item);
    }
}
