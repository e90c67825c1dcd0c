//! Caches a copy at every so many hops from the provider.

use super::{Passage, Placement, Provenance, SchemeInfo, Uniform};
use crate::host::Host;
use crate::wire::Data;
use crate::{Key, Kind};

pub(super) const INFO: SchemeInfo = SchemeInfo {
    name: "spaced",
    summary: "The requester caches, and so does every n-th relay",
    source: "",
    provenance: Provenance::Baseline,
    policy: "lru",
    keys: &[Key::new("spaced.hops", Kind::Count(1, 255), "2", "Hops between copies")],
    build: |settings, _| {
        Ok(Box::new(Uniform(Spaced { hops: settings.count("spaced.hops") as u8 })))
    },
};

#[derive(Clone)]
struct Spaced {
    hops: u8,
}

impl Placement for Spaced {
    fn relaying(&mut self, host: &mut Host, data: &mut Data, _: Passage) {
        if data.hops.is_multiple_of(self.hops) && host.completes(data.piece()) {
            host.keep(data);
        }
    }

    fn fetched(&mut self, host: &mut Host, data: &Data) {
        host.keep(data);
    }
}

#[test]
fn every_second_relay_caches() {
    use crate::harness::{Harness, line};

    // 0 - 1 - 2 - 3 - 4 - 5, with the origin at 0
    let mut net = Harness::new("scheme=spaced", &line(6), 1);
    net.fetch(5, 0);
    assert_eq!(net.cachers(0), [2, 4, 5]);
}
