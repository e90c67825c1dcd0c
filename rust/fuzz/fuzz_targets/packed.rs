//! Any bytes as a file packed with gzip, zstd or xz. Its first bytes choose the decoder.
#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::{Corpus, fuzz_target};
use manet_cache_scenario::{Scenario, inspect_bytes};

/// With the format named, no time goes on guessing it.
static SCENARIO: LazyLock<Scenario> =
    LazyLock::new(|| Scenario::from_toml("workload.format = 'web-log'").unwrap());

fuzz_target!(|bytes: &[u8]| -> Corpus {
    if !matches!(
        bytes,
        [0x1f, 0x8b, ..] | [0x28, 0xb5, ..] | [_, 0x2a, 0x4d, ..] | [0xfd, b'7', ..]
    ) {
        return Corpus::Reject;
    }
    let _ = inspect_bytes(bytes, &SCENARIO);
    Corpus::Keep
});
