//! The measures that claims and figures name, from `papers/measures.toml`, and the runs behind them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use manet_cache_core::Metric;
use manet_cache_scenario::find_metric;
use serde::Deserialize;

use super::Reproduction;
use super::paper_study::{PaperStudy, Point};
use super::summary::Row;
use crate::report::statistics::Estimate;

/// A figure in each run that has it, by the run's number.
pub(super) type Values = BTreeMap<u64, f64>;

/// A row of `measures.toml`.
#[derive(Deserialize)]
#[serde(untagged)]
enum Written {
    /// The name of a metric, whose declaration gives the label and the unit.
    Metric(String),
    Derived(Measure),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Measure {
    label: String,
    #[serde(default)]
    pub(super) unit: String,
    /// Metrics with their weights.
    sum: BTreeMap<String, f64>,
    /// A metric to divide by, or `second`.
    per: Option<String>,
}

static MEASURES: LazyLock<BTreeMap<String, Measure>> = LazyLock::new(|| {
    let written: BTreeMap<String, Written> =
        toml::from_str(include_str!("../../papers/measures.toml")).expect("it is built in");
    let measure = |written| match written {
        Written::Derived(measure) => measure,
        Written::Metric(name) => {
            let Metric { label, unit, .. } =
                *find_metric(&name).unwrap_or_else(|| panic!("there is no metric {name}"));
            let sum = [(name, unit.scale)].into();
            Measure { label: label.into(), unit: unit.shown.into(), sum, per: None }
        }
    };
    written.into_iter().map(|(name, written)| (name, measure(written))).collect()
});

/// Every metric that some measure needs.
pub(super) fn metrics() -> impl Iterator<Item = &'static str> {
    MEASURES.values().flat_map(|m| m.sum.keys().chain(&m.per)).map(String::as_str)
}

pub(super) fn estimate(values: &Values) -> Estimate {
    Estimate::of(&Vec::from_iter(values.values().copied()))
}

impl Measure {
    pub(super) fn named(name: &str) -> &'static Self {
        MEASURES.get(name).unwrap_or_else(|| panic!("there is no measure {name}"))
    }

    pub(super) fn heading(&self) -> String {
        if self.unit.is_empty() {
            self.label.clone()
        } else {
            format!("{}, {}", self.label, self.unit)
        }
    }

    /// Of a sum's terms, a scheme may lack some but not all.
    fn of(&self, row: &Row) -> Option<f64> {
        let terms = self.sum.iter().filter_map(|(name, weight)| Some(weight * row.number(name)?));
        let divisor = match self.per.as_deref() {
            None => 1.0,
            Some("second") => row.number("duration")? - row.number("warmup")?,
            Some(name) => row.number(name)?,
        };
        Some(terms.reduce(|a, b| a + b)? / divisor).filter(|value| value.is_finite())
    }
}

/// Reads a study's runs, and remembers under what conditions those were made.
pub(super) struct Evidence<'a> {
    reproduction: &'a Reproduction,
    pub(super) study: &'a PaperStudy,
    links: BTreeSet<&'a str>,
    routes: BTreeSet<String>,
    /// Warm-up and duration, in whole seconds.
    windows: BTreeSet<(u64, u64)>,
    pub(super) used_whole_network: bool,
    pub(super) lacks_runs: bool,
}

impl<'a> Evidence<'a> {
    pub(super) fn of(reproduction: &'a Reproduction, study: &'a PaperStudy) -> Self {
        let (links, routes, windows) = Default::default();
        Self {
            reproduction,
            study,
            links,
            routes,
            windows,
            used_whole_network: false,
            lacks_runs: false,
        }
    }

    pub(super) fn rows(&mut self, point: &'a Point) -> Vec<(u64, &'a Row)> {
        self.links.insert(
            match (point.scenario.is_on_wifi(), point.scenario.is_fast_forwarded()) {
                (false, _) => "ideal",
                (true, false) => "802.11",
                (true, true) => "802.11, fast-forwarded",
            },
        );
        self.routes.extend(point.scenario.named_routing());
        let summary = &self.reproduction.summary;
        let rows = (1..=self.study.runs).filter_map(|run| Some((run, summary.row(point, run)?)));
        let rows = Vec::from_iter(rows);
        self.lacks_runs |= (rows.len() as u64) < self.study.runs;
        for (_, row) in &rows {
            let seconds = |key| row.number(key).unwrap_or_default() as u64;
            self.windows.insert((seconds("warmup"), seconds("duration")));
            self.used_whole_network |= knows_whole_network(row);
        }
        rows
    }

    pub(super) fn values(&mut self, point: &'a Point, measure: &Measure) -> Values {
        self.rows(point)
            .into_iter()
            .filter_map(|(run, row)| Some((run, measure.of(row)?)))
            .collect()
    }

    pub(super) fn link(&self) -> String {
        Vec::from_iter(self.links.iter().copied()).join(" and ")
    }

    /// Such as `AODV` or `oracle`; empty if nothing is routed.
    pub(super) fn routes(&self) -> String {
        let name = |it: &String| if it == "oracle" { it.clone() } else { it.to_uppercase() };
        Vec::from_iter(self.routes.iter().map(name)).join(" and ")
    }

    /// The stretches of simulated time that were counted, such as `900–1200 s`.
    pub(super) fn window(&self) -> String {
        let windows = self.windows.iter().map(|(from, to)| format!("{from}–{to} s"));
        Vec::from_iter(windows).join(", ")
    }
}

/// Such as `802.11, fast-forwarded, with AODV routes`.
pub(super) fn stack(link: &str, routes: &str) -> String {
    if routes.is_empty() { link.into() } else { format!("{link}, with {routes} routes") }
}

pub(super) fn knows_whole_network(row: &Row) -> bool {
    !row.text("whole_network").is_empty()
}

#[test]
fn measures_name_only_declared_metrics() {
    let from_summaries = ["second", super::coverage::MEAN, super::versions::DISPLACEMENT];
    for name in metrics().filter(|name| !from_summaries.contains(name)) {
        assert!(find_metric(name).is_some(), "measures.toml names {name}, which is no metric");
    }
}
