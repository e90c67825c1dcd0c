//! `compare`: several schemes on the same movement and requests.

use std::num::NonZero;
use std::path::{Path, PathBuf};

use manet_cache_scenario::{BadInput, Experiment, RunResult, Scenario, Study, StudyPoint};
use serde_json::{Map, Value, json};

use super::report::refuse_incomplete;
use super::{ScenarioArguments, print, print_json, warn};
use crate::error::Error;
use crate::execution::pool::{self, Job};
use crate::report::statistics::Estimate;
use crate::report::table;
use crate::report::{self, Findings};
use crate::study::{self, DEFAULT_STALL_SECONDS, Folder, Runner};
use crate::terminal::note;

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
    /// Keep the runs in a study's folder, with a report; resumes
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub(crate) fn compare(arguments: &Arguments, json: bool) -> Result<(), Error> {
    let scenarios = scenarios(arguments)?;
    let Some(out) = &arguments.out else {
        let jobs: Vec<Job> = (1..=arguments.runs)
            .flat_map(|run| {
                scenarios.iter().map(move |scenario| Job { scenario, run, drafts: &[] })
            })
            .collect();
        return show(&scenarios, &pool::run_all(&jobs, arguments.jobs)?, None, json);
    };

    let point = |scenario: &Scenario| StudyPoint {
        values: vec![scenario.settings().word("scheme").into()],
        scenario: scenario.clone(),
    };
    let study = Study {
        title: format!("Schemes compared on {}", arguments.scenario.scenario),
        runs: arguments.runs,
        varied: vec!["scheme".into()],
        points: scenarios.iter().map(point).collect(),
    };
    let (folder, runner) = (Folder::at(out)?, Runner::new(None, DEFAULT_STALL_SECONDS)?);
    let manifest = study::conduct(&study, &folder, &runner, arguments.jobs, None)?;
    let results: Vec<RunResult> = (1..=arguments.runs)
        .flat_map(|run| manifest.points.iter().map(move |point| (point, run)))
        .filter_map(|(point, run)| folder.result(&point.key, run))
        .collect();
    let findings = Findings::read(&folder, manifest);
    show(&scenarios, &results, Some(&report::write(&folder, &findings)?), json)?;
    refuse_incomplete(&findings)
}

fn show(
    scenarios: &[Scenario],
    results: &[RunResult],
    report: Option<&Path>,
    json: bool,
) -> Result<(), Error> {
    warn(results);
    let adjacent = |result: &RunResult| result.scenario["search"]["adjacent"].as_bool();
    if results.iter().any(|result| adjacent(result) != adjacent(&results[0])) {
        note!(
            "warning: only some of these schemes ask their neighbours. To compare placement alone, set search.adjacent to true or false"
        );
    }
    let runs_of = |scenario: &Scenario| -> Vec<&RunResult> {
        let scheme = scenario.settings().word("scheme");
        results.iter().filter(|result| table::scheme(result) == scheme).collect()
    };
    let columns: Vec<_> = scenarios.iter().map(runs_of).filter(|runs| !runs.is_empty()).collect();
    if json {
        let schemes: Vec<Value> = columns.iter().map(|runs| summary(runs)).collect();
        let document =
            json!({ "format": 1, "schemes": schemes, "results": results, "report": report });
        return print_json(&document);
    }
    let mut parts = Vec::from_iter((!columns.is_empty()).then(|| table::results(&columns)));
    parts.extend(report.map(|page| format!("Report: {}", page.display())));
    print(&parts.join("\n\n"))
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
        let values: Vec<f64> = runs.iter().filter_map(|run| table::metric(run, name)).collect();
        (name.clone(), json!(Estimate::of(&values)))
    };
    let metrics: Map<String, Value> = runs[0].metrics.keys().map(estimate).collect();
    json!({ "scheme": table::scheme(runs[0]), "metrics": metrics })
}
