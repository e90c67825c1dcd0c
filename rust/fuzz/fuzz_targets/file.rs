//! Any bytes as a scenario, and as a trace from which a run is set up.
#![no_main]

use std::rc::Rc;
use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use manet_cache_core::Seed;
use manet_cache_scenario::{Experiment, Run, Scenario, inspect};

static DEFAULT: LazyLock<Scenario> = LazyLock::new(Scenario::default);

fuzz_target!(|bytes: &[u8]| {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    if let Ok(text) = std::str::from_utf8(bytes)
        && !text.contains("base")
    {
        // A base would name some other file.
        let _ = Scenario::from_toml(text);
    }
    let Ok(found) = inspect(file.path(), &DEFAULT, None) else { return };
    // Setting up a run costs many times what parsing does.
    if !bytes.len().is_multiple_of(16) || found["nodes"].as_u64() > Some(100) {
        return;
    }
    let mut scenario = DEFAULT.clone();
    let key = if found["kind"] == "movement" { "mobility.file" } else { "workload.file" };
    scenario.set(key, file.path().to_str().unwrap()).unwrap();
    scenario.set("duration", "auto").unwrap();
    if let Ok(experiment) = Experiment::new(&scenario) {
        // What a file decides must itself be a valid scenario.
        Scenario::from_toml(&experiment.resolved().to_toml()).unwrap();
        Run::new(Rc::new(experiment), Seed::default()).unwrap();
    }
});
