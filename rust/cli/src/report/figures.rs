//! Which figures a panel gets, and what each says.

use std::collections::BTreeSet;

use super::findings::{Findings, Headline, Sample, bytes_per_request, traffic_metrics};
use super::layout::{Layout, Panel, Series};
use super::plot::{Curve, Plot, Row};
use super::statistics::Estimate;
use super::style::{Axis, Pen};
use super::table::{self, per_request};
use crate::execution::progress::count_of_runs;

pub(super) struct Drawing {
    pub(super) file: String,
    pub(super) caption: String,
    pub(super) svg: String,
}

/// A panel's figures under their headings.
pub(super) type Groups = Vec<(&'static str, Vec<Drawing>)>;

struct Artist<'a> {
    findings: &'a Findings,
    panel: &'a Panel,
    x_key: Option<&'a String>,
    /// Tells this panel's files from the others'.
    suffix: String,
    /// The link and any whole-network knowledge, so that no figure travels without them.
    conditions: String,
}

pub(super) fn draw(findings: &Findings, layout: &Layout, index: usize) -> Groups {
    let panel = &layout.panels[index];
    let samples = || panel.points().map(|point| &findings.samples[point]);
    let links: BTreeSet<_> = samples().flat_map(|s| s.results.first()).map(table::link).collect();
    let mut conditions = format!("Over {}.", Vec::from_iter(links).join(" and "));
    if !panel.title.is_empty() {
        conditions += &format!(" With {}.", panel.title);
    }
    if samples().any(|sample| !sample.whole_network().is_empty()) {
        conditions += " † used whole-network knowledge.";
    }
    let suffix = if layout.panels.len() > 1 { format!("-{}", index + 1) } else { String::new() };
    let artist = Artist { findings, panel, x_key: layout.x_key.as_ref(), suffix, conditions };

    let headlines = findings.headlines();
    // The lowest, middle and highest value on the axis.
    let places = BTreeSet::from([0, (panel.xs.len() - 1) / 2, panel.xs.len() - 1]);
    let mut groups: Groups = vec![
        ("Means", headlines.iter().filter_map(|h| artist.means(h)).collect()),
        ("Paired differences", headlines.iter().filter_map(|h| artist.differences(h)).collect()),
        ("Delay distributions", places.iter().filter_map(|&x| artist.delays(x)).collect()),
        ("Traffic by kind", places.iter().filter_map(|&x| artist.traffic(x)).collect()),
    ];
    groups.retain(|(_, drawings)| !drawings.is_empty());
    groups
}

/// Such as `10 runs`, or `8 to 10 runs`.
pub(crate) fn runs_held(counts: impl Iterator<Item = usize>) -> String {
    let counts: BTreeSet<usize> = counts.filter(|&count| count > 0).collect();
    let most = count_of_runs(counts.last().copied().unwrap_or(0));
    match counts.first() {
        Some(least) if counts.len() > 1 => format!("{least} to {most}"),
        _ => most,
    }
}

fn mean_of(counts: Vec<usize>) -> String {
    let intervals = if counts.iter().any(|&runs| runs > 1) { " with 95% intervals" } else { "" };
    format!("means of {}{intervals}", runs_held(counts.into_iter()))
}

impl Artist<'_> {
    fn sample(&self, series: &Series, x: usize) -> &Sample {
        &self.findings.samples[series.points[x]]
    }

    fn label(&self, series: &Series) -> String {
        let knows = |x| !self.sample(series, x).whole_network().is_empty();
        format!("{}{}", series.label, if (0..series.points.len()).any(knows) { " †" } else { "" })
    }

    fn means(&self, headline: &Headline) -> Option<Drawing> {
        let estimate = |series: &Series, x| self.sample(series, x).estimate(&headline.figure);
        let (plot, counts) = self.by_series(false, headline.label, &estimate);
        let caption = format!("{}: {}.", headline.label, mean_of(counts));
        self.finish(headline.name, &caption, &plot, false)
    }

    fn differences(&self, headline: &Headline) -> Option<Drawing> {
        let first = &self.panel.series[0];
        let estimate = |series: &Series, x| {
            self.sample(series, x).difference(self.sample(first, x), &headline.figure)
        };
        let label = format!("Δ {}", headline.label.replace('%', "% points"));
        let (plot, counts) = self.by_series(true, &label, &estimate);
        let caption = format!(
            "{}, as differences between runs of the same number: {}.",
            headline.label,
            mean_of(counts)
        );
        self.finish(&format!("{}-difference", headline.name), &caption, &plot, true)
    }

    /// A plot of the series or their differences from the first, and the runs in each point.
    fn by_series(
        &self,
        are_differences: bool,
        label: &str,
        estimate: &dyn Fn(&Series, usize) -> Estimate,
    ) -> (Plot, Vec<usize>) {
        let xs = &self.panel.xs;
        let mut curves = self.curves(|series| {
            xs.iter().enumerate().map(|(index, &x)| (x, estimate(series, index))).collect()
        });
        if are_differences {
            let first = curves.remove(0).label;
            curves.iter_mut().for_each(|curve| curve.label += &format!(" − {first}"));
        }
        let counts = curves.iter().flat_map(|c| &c.points).map(|point| point.1.runs).collect();
        let row = |Curve { label, pen, points }| Row {
            label,
            pen,
            estimate: points[0].1,
            parts: Vec::new(),
        };
        let plot = match self.x_key.cloned() {
            Some(x_label) => {
                Plot::Curves { x: Axis::of_key(xs), x_label, y_label: label.into(), curves }
            }
            None => {
                let rows = curves.into_iter().map(row).collect();
                Plot::Rows { label: label.into(), part_names: Vec::new(), rows }
            }
        };
        (plot, counts)
    }

    fn curves(&self, points: impl Fn(&Series) -> Vec<(f64, Estimate)>) -> Vec<Curve> {
        let curve = |(index, series)| Curve {
            label: self.label(series),
            pen: Pen(index),
            points: points(series),
        };
        self.panel.series.iter().enumerate().map(curve).collect()
    }

    fn delays(&self, x: usize) -> Option<Drawing> {
        let curves = self.curves(|series| {
            let delays = self.sample(series, x).delays();
            // Of the instant answers, only their share is drawn: at the left edge.
            let instant = delays.partition_point(|&delay| delay <= 0.0).saturating_sub(1);
            let point = |(percent, delay)| (1e3 * delay, Estimate::of(&[percent as f64]));
            // The slowest request alone would squeeze the rest into a corner.
            delays.into_iter().enumerate().take(100).skip(instant).map(point).collect()
        });
        let plot = Plot::Curves {
            x: Axis::log(curves.iter().flat_map(|curve| &curve.points).map(|point| point.0)),
            x_label: "Delay, ms".into(),
            y_label: "Solved requests within it, %".into(),
            curves,
        };
        let (name, place) = self.at(x);
        let caption = format!(
            "Delay of the solved requests of {}{place}, from those answered at once to the \
             99th percentile.",
            runs_held(self.panel.series.iter().map(|s| self.sample(s, x).results.len()))
        );
        self.finish(&format!("delays{name}"), &caption, &plot, true)
    }

    fn traffic(&self, x: usize) -> Option<Drawing> {
        let mean = |series: &Series, kind: &str| {
            self.sample(series, x).estimate(&|result| per_request(result, kind)).mean.unwrap_or(0.0)
        };
        let kinds: Vec<&String> = traffic_metrics(&self.findings.metrics)
            .filter(|kind| self.panel.series.iter().any(|series| mean(series, kind) > 0.0))
            .collect();
        let row = |series: &Series| Row {
            label: self.label(series),
            pen: Pen(0),
            estimate: self.sample(series, x).estimate(&bytes_per_request),
            parts: kinds.iter().map(|kind| mean(series, kind)).collect(),
        };
        let rows: Vec<Row> = self.panel.series.iter().map(row).collect();
        let (name, place) = self.at(x);
        let counts = rows.iter().map(|row| row.estimate.runs).collect();
        let caption = format!("Bytes sent per request, over all hops{place}: {}.", mean_of(counts));
        let part_names = kinds.iter().map(|kind| kind.trim_end_matches("_bytes").into()).collect();
        let plot = Plot::Rows { label: "Bytes per request".into(), part_names, rows };
        self.finish(&format!("traffic{name}"), &caption, &plot, false)
    }

    /// A value on the axis, for a file's name and for a caption.
    fn at(&self, x: usize) -> (String, String) {
        let value = self.panel.xs[x];
        // Some numbers, written out, are longer than a file's name may be.
        let value = if !(1e-9..1e16).contains(&value.abs()) && value != 0.0 {
            format!("{value:e}")
        } else {
            value.to_string()
        };
        let both = |key| (format!("-at-{value}"), format!(", at {key} = {value}"));
        self.x_key.map(both).unwrap_or_default()
    }

    fn finish(&self, name: &str, caption: &str, plot: &Plot, marks_zero: bool) -> Option<Drawing> {
        let caption = format!("{caption} {}", self.conditions);
        (!plot.is_empty()).then(|| Drawing {
            file: format!("{name}{}.svg", self.suffix),
            svg: plot.svg(&caption, marks_zero),
            caption,
        })
    }
}
