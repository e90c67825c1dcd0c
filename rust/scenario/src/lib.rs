//! What an experiment is: its settings, inputs, workload and measurements.
//!
//! Internal to manet-cache: items are `pub` only so that its other crates can reach them.
#![forbid(unsafe_code)]
#![doc(hidden)]

mod census;
mod checks;
mod churn;
mod config;
mod demand;
mod digest;
mod error;
mod experiment;
mod graph;
mod groups;
mod identity;
mod metrics;
mod movement;
mod paths;
mod recording;
mod requests;
mod result;
mod run;
mod station;
mod text;
mod trace;
mod workload;

pub use config::{PRESETS, Preset, Scenario, Study, StudyPoint, accepted, keys};
pub use error::BadInput;
pub use experiment::Experiment;
pub use identity::{FileDigests, Identity, file_digest, settings_digest};
pub use movement::Leg;
pub use recording::Recording;
pub use result::{RunResult, Simulator, Timing, Versions};
pub use run::Run;
pub use trace::inspect;

#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
