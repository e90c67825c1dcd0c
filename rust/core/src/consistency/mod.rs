//! Consistency methods: how copies are kept up to date. Each is one file or folder, and one row in
//! [`CONSISTENCY_METHODS`]. Those that push updates to a group build on `push`.

mod ccs;
mod gossip;
mod none;
mod push;
mod ttl;

pub(crate) use self::push::PushSettings;
use crate::{ConsistencyInfo, Registered};

pub const CONSISTENCY_METHODS: &[ConsistencyInfo] =
    &[none::INFO, ttl::INFO, gossip::INFO, ccs::DTCS, ccs::CCS];

impl Registered for ConsistencyInfo {
    fn all() -> &'static [Self] {
        CONSISTENCY_METHODS
    }

    fn name(&self) -> &'static str {
        self.name
    }
}

#[cfg(test)]
mod test_support;
#[cfg(test)]
mod tests;
