//! Results as a table for the terminal.

use comfy_table::{CellAlignment, Table, presets};
use manet_cache_scenario::RunResult;

use super::statistics::Estimate;
use crate::terminal::escaped;

/// A label, and how to get its figure from one run.
type Row = (&'static str, fn(&RunResult) -> Option<f64>);

const ROWS: &[Row] = &[
    ("requests", |r| metric(r, "requests")),
    ("solved, %", |r| Some(100.0 * metric(r, "success_ratio")?)),
    ("from a cache, %", |r| Some(100.0 * metric(r, "hit_ratio")?)),
    ("mean hops", |r| metric(r, "mean_hops")),
    ("mean delay, ms", |r| Some(1e3 * metric(r, "mean_delay")?)),
    ("p95 delay, ms", |r| Some(1e3 * metric(r, "p95_delay")?)),
    ("query bytes/request", |r| per_request(r, "query_bytes")),
    ("data bytes/request", |r| per_request(r, "data_bytes")),
    ("control bytes/request", |r| per_request(r, "control_bytes")),
    ("items cached/node", |r| metric(r, "mean_occupancy")),
    ("neighbours", |r| metric(r, "mean_neighbours")),
];

/// Each is shown only where there are updates, and it has a figure.
const UPDATE_ROWS: &[Row] = &[
    ("updates", |r| metric(r, "updates")),
    ("stale answers, %", |r| Some(100.0 * metric(r, "stale_ratio")?)),
    ("members updated, %", |r| Some(100.0 * metric(r, "update_success_ratio")?)),
    ("update time, s", |r| metric(r, "update_time")),
    ("median update delay, s", |r| metric(r, "update_median_delay")),
    ("update workload, kB", |r| Some(metric(r, "update_workload")? / 1e3)),
    ("update overhead, kB", |r| Some(metric(r, "update_overhead")? / 1e3)),
];

pub(crate) fn metric(result: &RunResult, name: &str) -> Option<f64> {
    result.metrics.get(name)?.as_f64()
}

pub(crate) fn per_request(result: &RunResult, name: &str) -> Option<f64> {
    Some(metric(result, name)? / metric(result, "requests").filter(|&requests| requests > 0.0)?)
}

/// Columns without rules. Those from `first_number` on are set to the right.
pub(crate) fn render(rows: Vec<Vec<String>>, first_number: usize) -> String {
    let mut table = Table::new();
    // Escaped here already, so that the columns' widths are those of what is shown.
    let shown = |row: Vec<String>| Vec::from_iter(row.iter().map(|it| escaped(it).into_owned()));
    table.load_preset(presets::NOTHING).add_rows(rows.into_iter().map(shown));
    for column in table.column_iter_mut().skip(first_number) {
        column.set_cell_alignment(CellAlignment::Right);
    }
    table.trim_fmt()
}

/// What was simulated, then a column for each scheme's runs.
pub(crate) fn results(columns: &[Vec<&RunResult>]) -> String {
    let most = columns.iter().max_by_key(|runs| runs.len()).expect("there is a column");
    let row = |label: &str, figure: &dyn Fn(&RunResult) -> Option<f64>| {
        let cell = |runs: &Vec<&RunResult>| {
            let values: Vec<f64> = runs.iter().filter_map(|run| figure(run)).collect();
            cell(Estimate::of(&values), most.len())
        };
        std::iter::once(label.to_owned()).chain(columns.iter().map(cell)).collect()
    };
    let mut rows = vec![
        [""].into_iter()
            .chain(columns.iter().map(|runs| scheme(runs[0])))
            .map(String::from)
            .collect(),
    ];
    let updated = columns.iter().flatten().filter(|run| metric(run, "updates") > Some(0.0));
    let applies = |(_, figure): &&Row| updated.clone().any(|run| figure(run).is_some());
    let shown = ROWS.iter().chain(UPDATE_ROWS.iter().filter(applies));
    rows.extend(shown.map(|(label, figure)| row(label, figure)));
    let mut own: Vec<&String> = Vec::new();
    for name in columns.iter().flat_map(|runs| runs[0].metrics.keys()) {
        if name.contains('.') && !own.contains(&name) {
            own.push(name);
            rows.push(row(name, &|result| metric(result, name)));
        }
    }
    let mut text = format!("{}\n\n{}", heading(most), render(rows, 1));
    for result in columns.iter().map(|runs| runs[0]) {
        for purpose in &result.whole_network {
            text += &format!("\n{} used whole-network knowledge: {purpose}", scheme(result));
        }
    }
    text
}

pub(crate) fn scheme(result: &RunResult) -> &str {
    result.scenario["scheme"].as_str().unwrap_or_default()
}

pub(crate) fn link(result: &RunResult) -> String {
    let link = match result.link.as_str() {
        "wifi" => "802.11b",
        "ideal" => "the ideal link",
        other => other,
    };
    match result.fast_forward {
        0.0 => link.into(),
        until => format!("{link} (fast-forwarded to {until} s)"),
    }
}

fn heading(runs: &[&RunResult]) -> String {
    let (result, scenario) = (runs[0], &runs[0].scenario);
    let link = link(result);
    let runs = match runs.len() {
        1 => format!("Run {}", result.run),
        many => format!("Means of {many} runs ± 95% confidence"),
    };
    format!(
        "{} nodes and {} items over {link} in {}, counted from {} s to {} s\n{runs}",
        scenario["network"]["nodes"],
        scenario["content"]["items"],
        result.versions.simulator(),
        scenario["warmup"],
        scenario["duration"],
    )
}

/// How many show three digits or so.
pub(crate) fn decimals(value: f64) -> usize {
    match value.abs() {
        size if size >= 100.0 || size == 0.0 => 0,
        size if size >= 10.0 => 1,
        size if size >= 1.0 => 2,
        size if size >= 0.01 => 3,
        _ => 5,
    }
}

/// Three digits or so, and the number of runs if some had no value.
pub(crate) fn cell(estimate: Estimate, runs: usize) -> String {
    let Some(mean) = estimate.mean else { return "-".into() };
    if mean.abs() >= 1e15 {
        return format!("{mean:.2e}");
    }
    let decimals = if mean.fract() == 0.0 && runs == 1 { 0 } else { decimals(mean) };
    let mut text = format!("{mean:.decimals$}");
    if let Some([_, high]) = estimate.interval {
        text += &format!(" ± {:.decimals$}", high - mean);
    }
    if estimate.runs < runs {
        text += &format!(" (n={})", estimate.runs);
    }
    text
}
