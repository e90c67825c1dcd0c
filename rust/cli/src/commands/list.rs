//! `list`: what exists.

use manet_cache_core::{
    CONSISTENCY_METHODS, Key, Metric, POLICIES, SCHEMES, SEARCHES, own_metrics,
};
use manet_cache_scenario::{PRESETS, accepted, general_metrics, keys, trace_formats};
use serde_json::{Value, json};

use super::{print, print_json};
use crate::error::Error;
use crate::report::table;

pub(crate) fn list(json: bool) -> Result<(), Error> {
    let presets = PRESETS.iter().map(|p| json!({ "name": p.name, "summary": p.summary() }));
    let policies = POLICIES.iter().map(|p| json!({ "name": p.name, "summary": p.summary }));
    let schemes = SCHEMES.iter().map(|scheme| {
        json!({
            "name": scheme.name,
            "summary": scheme.summary,
            "provenance": scheme.provenance.label(),
            "source": scheme.source,
            "policy": scheme.policy,
        "search": scheme.search.name(),
            "keys": names(scheme.keys),
        })
    });
    let searches = SEARCHES.iter().map(|search| {
        json!({
            "name": search.name,
            "summary": search.summary,
            "provenance": search.provenance.label(),
            "source": search.source,
            "keys": names(search.keys),
        })
    });
    let consistency_methods = CONSISTENCY_METHODS.iter().map(|method| {
        json!({
            "name": method.name,
            "summary": method.summary,
            "provenance": method.provenance.label(),
            "source": method.source,
            "keys": names(method.keys),
        })
    });
    let keys = keys().iter().map(|key| {
        json!({ "name": key.name, "default": key.default, "takes": accepted(key), "help": key.help })
    });
    let all = json!({
        "presets": Value::from_iter(presets),
        "schemes": Value::from_iter(schemes),
        "searches": Value::from_iter(searches),
        "policies": Value::from_iter(policies),
        "consistency_methods": Value::from_iter(consistency_methods),
        "formats": trace_formats(),
        "keys": Value::from_iter(keys),
        "metrics": Value::from_iter(general_metrics().map(described)),
        "own_metrics": distinct_own_metrics(),
    });
    if json {
        return print_json(&all);
    }
    let section = |name: &str, fields: &[&str]| {
        let row = |entry: &Value| {
            fields.iter().map(|&f| entry[f].as_str().unwrap_or("").into()).collect()
        };
        table::render(all[name].as_array().into_iter().flatten().map(row).collect(), usize::MAX)
    };
    print(&format!(
        "Presets\n{}\n\nSchemes\n{}\n\nSearches\n{}\n\nCache policies\n{}\n\n\
         Consistency methods\n{}\n\nTrace formats\n{}\n\n\
         `manet-cache show demo` explains every key.",
        section("presets", &["name", "summary"]),
        section("schemes", &["name", "provenance", "summary"]),
        section("searches", &["name", "provenance", "summary"]),
        section("policies", &["name", "summary"]),
        section("consistency_methods", &["name", "provenance", "summary"]),
        section("formats", &["name", "key", "summary"]),
    ))
}

fn described(metric: &Metric) -> Value {
    let Metric { name, label, unit, help } = metric;
    json!({ "name": name, "label": label, "unit": unit.stored, "help": help })
}

/// A metric that several algorithms share is listed once.
fn distinct_own_metrics() -> Value {
    let mut seen = std::collections::BTreeSet::new();
    own_metrics().filter(|metric| seen.insert(metric.name)).map(described).collect()
}

fn names(keys: &[Key]) -> Vec<&'static str> {
    keys.iter().map(|key| key.name).collect()
}
