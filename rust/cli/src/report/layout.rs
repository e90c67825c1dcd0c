//! Which varied key goes along the x axis, which tells lines apart, and which make sections.

use std::collections::{HashMap, HashSet};

use crate::study::{Manifest, describe, shown};

/// More lines than this cannot be told apart, so only schemes may exceed it.
const MAX_LINES: usize = 8;

pub(super) struct Layout {
    pub(super) x_key: Option<String>,
    pub(super) series_key: Option<String>,
    pub(super) panels: Vec<Panel>,
}

/// The points that agree in every key but the two that are plotted.
pub(super) struct Panel {
    /// Empty if it is the only one.
    pub(super) title: String,
    /// Rising. A lone 0 if no key goes along the axis.
    pub(super) xs: Vec<f64>,
    /// The first is the one that the others are compared with.
    pub(super) series: Vec<Series>,
}

pub(super) struct Series {
    pub(super) label: String,
    /// A point's index for each of the panel's `xs`.
    pub(super) points: Vec<usize>,
}

impl Panel {
    pub(super) fn points(&self) -> impl Iterator<Item = usize> {
        self.series.iter().flat_map(|series| series.points.iter().copied())
    }
}

impl Layout {
    pub(super) fn of(manifest: &Manifest) -> Self {
        let Manifest { varied, points, .. } = manifest;
        let column = |key: usize| points.iter().map(move |point| &point.values[key]);
        let count = |key: usize| column(key).collect::<HashSet<_>>().len();
        let mut keys: Vec<usize> = (0..varied.len()).filter(|&key| count(key) > 1).collect();
        let mut take = |fits: &dyn Fn(usize) -> bool| keys.extract_if(.., |key| fits(*key)).next();
        let x = take(&|key| column(key).all(|value| value.is_number()));
        let series = take(&|key| varied[key] == "scheme")
            .or_else(|| take(&|key| x.is_none() || count(key) <= MAX_LINES));

        let x_of = |index: usize| x.and_then(|x| points[index].values[x].as_f64()).unwrap_or(0.0);
        let (mut panels, mut places) = (Vec::new(), HashMap::new());
        for (index, point) in points.iter().enumerate() {
            let title = describe(keys.iter().map(|&key| (&varied[key], &point.values[key])));
            let place = *places.entry(title.clone()).or_insert(panels.len());
            if place == panels.len() {
                panels.push(Panel { title, xs: Vec::new(), series: Vec::new() });
            }
            let label = match series.map(|key| (&varied[key], &point.values[key])) {
                None => point.scheme.clone(),
                Some((_, word)) if word.is_string() => shown(word),
                Some(pair) => describe([pair]),
            };
            let all = &mut panels[place].series;
            match all.iter_mut().find(|series| series.label == label) {
                Some(series) => series.points.push(index),
                None => all.push(Series { label, points: vec![index] }),
            }
        }
        for panel in &mut panels {
            for series in &mut panel.series {
                series.points.sort_by(|&a, &b| x_of(a).total_cmp(&x_of(b)));
            }
            panel.xs = panel.series[0].points.iter().map(|&index| x_of(index)).collect();
            // Only an edited study.json is other than a full cross product.
            let length = panel.xs.len();
            panel.series.retain(|series| series.points.len() == length);
        }
        let name = |key: Option<usize>| key.map(|key| varied[key].clone());
        Self { x_key: name(x), series_key: name(series), panels }
    }
}
