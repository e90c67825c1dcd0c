//! The CSV files. Nothing in them depends on when, where or in what order the runs were made.

use manet_cache_scenario::RunResult;
use manet_cache_scenario::later_metrics;
use serde_json::{Value, json};

use super::breakdown::Breakdown;
use super::findings::Findings;
use super::layout::Layout;
use super::statistics::Estimate;
use super::table::metric;
use crate::error::Error;
use crate::study::{Point, shown};

/// Beyond this many series, each is compared with the first alone.
const MAX_FOR_ALL_PAIRS: usize = 20;
const ESTIMATE: [&str; 5] = ["metric", "mean", "low", "high", "runs"];

/// Every row begins with a point's varied keys.
struct Sheet(csv::Writer<Vec<u8>>);

impl Sheet {
    fn new<'a>(findings: &'a Findings, columns: impl IntoIterator<Item = &'a str>) -> Self {
        let mut sheet = Self(csv::Writer::from_writer(Vec::new()));
        let names = findings.manifest.varied.iter().map(String::as_str).chain(columns);
        sheet.write(&[], names.map(Value::from));
        sheet
    }

    fn row(&mut self, point: &Point, cells: impl IntoIterator<Item = Value>) {
        self.write(&point.values, cells);
    }

    fn write(&mut self, first: &[Value], rest: impl IntoIterator<Item = Value>) {
        let cells = first.iter().map(cell).chain(rest.into_iter().map(|value| cell(&value)));
        self.0.write_record(cells).expect("rows are of one length, and go to memory");
    }

    fn text(self) -> Result<String, Error> {
        let bytes = self.0.into_inner().map_err(csv::IntoInnerError::into_error)?;
        Ok(String::from_utf8(bytes).expect("cells are text"))
    }
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        // A spreadsheet would run this as a formula.
        Value::String(text) if text.starts_with(['=', '+', '-', '@', '\t', '\r']) => {
            format!("'{text}")
        }
        _ => shown(value),
    }
}

fn cells(name: &str, Estimate { mean, interval, runs }: Estimate) -> [Value; 5] {
    let [low, high] = [0, 1].map(|end| json!(interval.map(|interval| interval[end])));
    [name.into(), json!(mean), low, high, runs.into()]
}

pub(super) fn results(findings: &Findings) -> Result<String, Error> {
    let mut names = Vec::from_iter(findings.metrics.iter().map(String::as_str));
    // An older folder gets the newer columns too, so that one script can read both.
    if later_metrics().all(|it| !names.contains(&it.name)) {
        names.extend(later_metrics().map(|it| it.name));
    }
    let mut sheet = Sheet::new(findings, ["run"].into_iter().chain(names.iter().copied()));
    for (point, sample) in findings.points() {
        for result in &sample.results {
            let metrics = names.iter().map(|&n| result.metrics.get(n).cloned().unwrap_or_default());
            sheet.row(point, [result.run.into()].into_iter().chain(metrics));
        }
    }
    sheet.text()
}

pub(super) fn summary(findings: &Findings) -> Result<String, Error> {
    let columns =
        ESTIMATE.into_iter().chain(["link", "whole_network", "provenance", "fast_forward"]);
    let mut sheet = Sheet::new(findings, columns);
    for (point, sample) in findings.points() {
        let Some(first) = sample.results.first() else { continue };
        let provenance = &findings.manifest.schemes[&point.scheme].provenance;
        let origin = [
            json!(first.link),
            json!(!first.whole_network.is_empty()),
            json!(provenance),
            json!(first.fast_forward),
        ];
        for name in findings.metrics.iter().filter(|&name| first.metrics.contains_key(name)) {
            let estimate = sample.estimate(&|result| metric(result, name));
            sheet.row(point, cells(name, estimate).into_iter().chain(origin.clone()));
        }
    }
    sheet.text()
}

pub(super) fn differences(findings: &Findings, layout: &Layout) -> Result<String, Error> {
    let Findings { manifest, samples, metrics } = findings;
    let mut sheet = Sheet::new(findings, ["minus"].into_iter().chain(ESTIMATE));
    let key = manifest.varied.iter().position(|key| Some(key) == layout.series_key.as_ref());
    let Some(key) = key else { return sheet.text() };
    for all in layout.panels.iter().map(|panel| &panel.series) {
        let earlier = |index: usize| if all.len() <= MAX_FOR_ALL_PAIRS { index } else { 1 };
        let pairs = (1..all.len()).flat_map(|a| (0..earlier(a)).map(move |b| (&all[a], &all[b])));
        for (&own, &other) in pairs.flat_map(|(a, b)| a.points.iter().zip(&b.points)) {
            for name in metrics {
                let estimate = samples[own].difference(&samples[other], &|r| metric(r, name));
                if estimate.runs > 0 {
                    let minus = [manifest.points[other].values[key].clone()];
                    sheet
                        .row(&manifest.points[own], minus.into_iter().chain(cells(name, estimate)));
                }
            }
        }
    }
    sheet.text()
}

pub(super) fn delays(findings: &Findings) -> Result<String, Error> {
    let mut sheet = Sheet::new(findings, ["percentile", "delay"]);
    for (point, sample) in findings.points() {
        for (percent, delay) in sample.delays().into_iter().enumerate() {
            sheet.row(point, [percent.into(), delay.into()]);
        }
    }
    sheet.text()
}

pub(super) fn breakdown(findings: &Findings, breakdown: Breakdown) -> Result<String, Error> {
    let names = breakdown.columns(findings.results());
    let mut sheet = Sheet::new(findings, ["run"].into_iter().chain(names.iter().copied()));
    for (point, sample) in findings.points() {
        for result in &sample.results {
            for cells in breakdown.cells(result, &names) {
                sheet.row(point, [result.run.into()].into_iter().chain(cells));
            }
        }
    }
    sheet.text()
}

/// The rows of a run that is in no study.
pub(super) fn breakdown_of_run(result: &RunResult, breakdown: Breakdown) -> Result<String, Error> {
    let names = breakdown.columns([result].into_iter());
    let mut sheet = Sheet(csv::Writer::from_writer(Vec::new()));
    sheet.write(&[], names.iter().copied().map(Value::from));
    breakdown.cells(result, &names).for_each(|cells| sheet.write(&[], cells));
    sheet.text()
}
