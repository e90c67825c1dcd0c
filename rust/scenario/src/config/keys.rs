//! The list of every scenario key, and the limits that several share.

use std::sync::LazyLock;

use manet_cache_core::{Key, MAX_CHUNK_BYTES, MAX_CHUNKS, SCHEMES, node_keys};

use super::sections::Config;

pub(crate) const MAX_NODES: u64 = 50_000;
/// Three years, which leaves room to count in nanoseconds.
pub(crate) const MAX_SECONDS: f64 = 1e8;
/// Twice round the Earth, so that projected coordinates fit.
pub(crate) const MAX_METRES: f64 = 1e8;
pub(crate) const MAX_ITEMS: u64 = 1_000_000;
pub(crate) const MAX_ITEM_BYTES: u64 = MAX_CHUNK_BYTES as u64 * MAX_CHUNKS as u64;

/// All keys, with each section's together.
pub fn keys() -> &'static [&'static Key] {
    static ALL: LazyLock<Vec<&Key>> = LazyLock::new(|| {
        let mut all: Vec<&Key> = Config::KEYS
            .iter()
            .copied()
            .flatten()
            .chain(node_keys())
            .chain(SCHEMES.iter().flat_map(|s| s.keys))
            .collect();
        let order: Vec<&str> = all.iter().map(|key| section(key).0).collect();
        all.sort_by_key(|key| order.iter().position(|&name| name == section(key).0));
        all
    });
    &ALL
}

/// The key's section, empty at the top level, and its name within it.
pub(crate) fn section(key: &Key) -> (&'static str, &'static str) {
    key.name.split_once('.').unwrap_or(("", key.name))
}
