//! Any bytes as a trace of requests, in every format of the registry.
#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use manet_cache_fuzz::Formats;

static FORMATS: LazyLock<Formats> = LazyLock::new(|| Formats::of("workload.format"));

fuzz_target!(|bytes: &[u8]| FORMATS.read("requests", bytes));
