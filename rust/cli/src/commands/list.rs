//! `list`: what exists.

use manet_cache_core::{POLICIES, SCHEMES};
use manet_cache_scenario::{PRESETS, accepted, keys};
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
            "keys": scheme.keys.iter().map(|key| key.name).collect::<Vec<_>>(),
        })
    });
    let keys = keys().iter().map(|key| {
        json!({ "name": key.name, "default": key.default, "takes": accepted(key), "help": key.help })
    });
    let all = json!({
        "presets": Value::from_iter(presets),
        "schemes": Value::from_iter(schemes),
        "policies": Value::from_iter(policies),
        "keys": Value::from_iter(keys),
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
        "Presets\n{}\n\nSchemes\n{}\n\nCache policies\n{}\n\n`manet-cache show demo` explains every key.",
        section("presets", &["name", "summary"]),
        section("schemes", &["name", "provenance", "summary"]),
        section("policies", &["name", "summary"]),
    ))
}
