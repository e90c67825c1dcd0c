//! The worker: one simulation in this process, since ns-3 keeps global state.
//!
//! It reads a scenario on standard input. It writes a line for each step of progress, then the
//! result as one line of JSON.

use std::io::{self, Write};

// Only C++ calls into this crate, so Rust would not otherwise link it.
use manet_cache_bridge as _;
use manet_cache_scenario::{BadInput, RunResult};

use crate::error::Error;

pub(crate) const STEPS: u64 = 200;

#[allow(unreachable_pub, reason = "cxx makes its items public")]
#[cxx::bridge(namespace = "ns3::manetcache")]
mod ffi {
    unsafe extern "C++" {
        include!("manet-cache/src/simulator.h");

        #[namespace = "ns3"]
        type ManetCacheSimulation;

        #[cxx_name = "BuildSimulation"]
        fn build_simulation(scenario: &str, run: u64) -> Result<UniquePtr<ManetCacheSimulation>>;

        #[cxx_name = "Run"]
        fn run(self: Pin<&mut ManetCacheSimulation>, share: f64);

        #[cxx_name = "GetResult"]
        fn result(simulation: &ManetCacheSimulation) -> String;
    }
}

pub(crate) fn work(run: u64) -> Result<(), Error> {
    let scenario = io::read_to_string(io::stdin())?;
    let mut simulation =
        ffi::build_simulation(&scenario, run).map_err(|error| BadInput(error.what().into()))?;
    let mut out = io::stdout().lock();
    for step in 1..=STEPS {
        simulation.pin_mut().run(step as f64 / STEPS as f64);
        // Fails, and so ends the run, once the parent has gone.
        writeln!(out)?;
    }
    let result: RunResult = serde_json::from_str(&ffi::result(&simulation))?;
    writeln!(out, "{}", serde_json::to_string(&result)?)?;
    // Taking thousands of nodes apart is slow, and the process is ending.
    std::mem::forget(simulation);
    Ok(())
}
