//! Caching at the requester alone.

use super::{Placement, Provenance, SchemeInfo, Uniform};
use crate::host::Host;
use crate::wire::Data;

pub(super) const INFO: SchemeInfo = SchemeInfo {
    name: "requester",
    summary: "A node caches what it asked for, and serves it to others",
    source: "",
    provenance: Provenance::Baseline,
    policy: "lru",
    keys: &[],
    build: |_, _| Ok(Box::new(Uniform(Requester))),
};

#[derive(Clone)]
struct Requester;

impl Placement for Requester {
    fn fetched(&mut self, host: &mut Host, data: &Data) {
        host.keep(data);
    }
}
