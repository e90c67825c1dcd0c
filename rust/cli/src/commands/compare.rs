//! `compare`: several schemes on the same movement and requests.

use std::num::NonZero;
use std::path::PathBuf;

use manet_cache_scenario::{BadInput, Experiment, RunResult, Scenario};
use serde_json::{Map, Value, json};

use super::{ScenarioArguments, print, print_json, warn};
use crate::error::Error;
use crate::pool::{self, Job};
use crate::statistics::Estimate;
use crate::{files, table};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    scenario: ScenarioArguments,
    /// The schemes [default: none, requester, hybrid-cache and the scenario's own]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    schemes: Vec<String>,
    /// Runs of each scheme, numbered from 1
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u64).range(1..=100_000))]
    runs: u64,
    /// Runs at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// Write each run's result under DIR/runs as it finishes
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(crate) fn compare(arguments: &Arguments, json: bool) -> Result<(), Error> {
    let scenarios = scenarios(arguments)?;
    let folder = arguments.out.as_ref().map(|out| out.join("runs"));
    folder.as_deref().map(files::prepare_folder).transpose()?;

    // Run by run, so that an interrupted comparison has all schemes equally often.
    let jobs: Vec<Job> = (1..=arguments.runs)
        .flat_map(|run| scenarios.iter().map(move |scenario| Job { scenario, run }))
        .collect();
    let results = pool::run_all(&jobs, arguments.jobs, |result| match &folder {
        Some(folder) => {
            let name = format!("{}-{}-{}.json", table::scheme(result), result.run, result.key());
            files::write_atomically(&folder.join(name), &serde_json::to_string_pretty(result)?)
        }
        None => Ok(()),
    })?;

    warn(&results);
    let columns: Vec<Vec<&RunResult>> = (0..scenarios.len())
        .map(|scheme| results.iter().skip(scheme).step_by(scenarios.len()).collect())
        .collect();
    if !json {
        return print(&table::results(&columns));
    }
    let schemes: Vec<Value> = columns.iter().map(|runs| summary(runs)).collect();
    print_json(&json!({ "format": 1, "schemes": schemes, "results": results }))
}

/// One checked scenario for each scheme.
fn scenarios(arguments: &Arguments) -> Result<Vec<Scenario>, BadInput> {
    let base = arguments.scenario.load()?;
    let mut schemes: Vec<&str> = arguments.schemes.iter().map(String::as_str).collect();
    if schemes.is_empty() {
        schemes = vec!["none", "requester", "hybrid-cache", base.settings().word("scheme")];
    }
    let mut scenarios = Vec::new();
    for scheme in schemes {
        let mut scenario = base.clone();
        scenario.set("scheme", scheme)?;
        if !scenarios.contains(&scenario) {
            Experiment::new(&scenario)?;
            scenarios.push(scenario);
        }
    }
    Ok(scenarios)
}

fn summary(runs: &[&RunResult]) -> Value {
    let estimate = |name: &String| {
        let values: Vec<f64> = runs.iter().filter_map(|run| run.metrics[name].as_f64()).collect();
        (name.clone(), json!(Estimate::of(&values)))
    };
    let metrics: Map<String, Value> = runs[0].metrics.keys().map(estimate).collect();
    json!({ "scheme": table::scheme(runs[0]), "metrics": metrics })
}
