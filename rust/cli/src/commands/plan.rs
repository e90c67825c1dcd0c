//! `plan`: LACMA's layers, without simulating.

use manet_cache_core::planner::{Layer, STEPS};
use manet_cache_scenario::Experiment;
use serde_json::json;

use super::{ScenarioArguments, print, print_json};
use crate::error::Error;
use crate::report::table;

pub(crate) fn plan(arguments: &ScenarioArguments, json: bool) -> Result<(), Error> {
    let mut scenario = arguments.load()?;
    // Checking the scenario under LACMA would solve the plan a second time.
    scenario.set("scheme", "none")?;
    let experiment = Experiment::new(&scenario)?;
    let plan = experiment.plan()?;
    let share = |layer: &Layer| f64::from(layer.steps) / f64::from(STEPS);
    if json {
        let layer = |layer: &Layer| {
            json!({
                "first": layer.items.start + 1,
                "last": layer.items.end,
                "share": share(layer),
                "cells_per_side": layer.cells_per_side,
            })
        };
        let layers: Vec<_> = plan.layers.iter().map(layer).collect();
        return print_json(&json!({ "cost": plan.cost, "layers": layers }));
    }
    let [width, height] = experiment.resolved().area();
    let mut rows =
        vec![["items by rank", "share of cache", "grid", "cell, m"].map(String::from).to_vec()];
    for layer in &plan.layers {
        let k = f64::from(layer.cells_per_side);
        rows.push(vec![
            format!("{}-{}", layer.items.start + 1, layer.items.end),
            format!("{:.2}", share(layer)),
            format!("{k} × {k}"),
            format!("{:.0} × {:.0}", width / k, height / k),
        ]);
    }
    let cost =
        format!("Cost {:.4} m: the mean distance to a copy, plus K for each layer", plan.cost);
    print(&format!("{}\n\n{cost}", table::render(rows, 0)))
}
