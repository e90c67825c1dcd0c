//! Sections taken together: what `auto` stands for, and which combinations are refused.

use manet_cache_core::{NodeId, Settings, pushes_updates};

use super::fast_forward;
use super::sections::{Config, Routing};

const MAX_SLOTS: u64 = 100_000_000;

/// Whether any message travels by route.
pub(crate) fn uses_routes(settings: &Settings) -> bool {
    settings.word("search.method") == "routed" || pushes_updates(settings)
}

pub(crate) fn resolve_auto(config: &mut Config, settings: &Settings) {
    config.general.resolve();
    config.network.resolve(uses_routes(settings));
    config.mobility.resolve();
    fast_forward::resolve(config);
}

pub(crate) fn check_together(config: &Config, settings: &Settings) -> Result<(), String> {
    let network = &config.network;
    config.general.check()?;
    fast_forward::check(config)?;
    config.mobility.check(network)?;
    if uses_routes(settings) && network.routing.get() == Routing::None {
        let key = if pushes_updates(settings) { "consistency.method" } else { "search.method" };
        return Err(format!(
            "{key} is {}: set network.routing to aodv, dsdv, olsr or oracle",
            settings.word(key)
        ));
    }
    check_listed_nodes(config)?;
    if u64::from(network.nodes) * settings.count("cache.capacity") > MAX_SLOTS {
        return Err(format!(
            "network.nodes × cache.capacity is over the limit of {MAX_SLOTS}: lower one"
        ));
    }
    config.workload.check(network.nodes, config.general.duration.get())?;
    config.content.check()?;
    network.check()
}

fn check_listed_nodes(config: &Config) -> Result<(), String> {
    let (nodes, churn) = (config.network.nodes, &config.churn);
    let named = |moments: &[(NodeId, f64)]| Vec::from_iter(moments.iter().map(|moment| moment.0));
    for (key, listed) in [
        ("content.origins", config.content.listed_origins()),
        ("workload.nodes", config.workload.nodes.listed().unwrap_or_default()),
        ("churn.nodes", churn.nodes.listed().unwrap_or_default()),
        ("churn.failures", &named(&churn.failures)),
        ("churn.arrivals", &named(&churn.arrivals)),
    ] {
        if let Some(node) = listed.iter().find(|&&node| node >= nodes) {
            return Err(format!("{key} names node {node}, but the nodes are 0 to {}", nodes - 1));
        }
    }
    Ok(())
}
