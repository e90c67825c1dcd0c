//! Settings taken together: what `auto` stands for, and which combinations are refused.

use manet_cache_core::{MAX_CHUNK_BYTES, Settings, Value, pushes_updates};

const MAX_SLOTS: u64 = 100_000_000;
const MAX_REQUESTS: f64 = 1e10;
const MAX_UPDATES: f64 = 1e9;
const WIFI_RATES: [f64; 4] = [1e6, 2e6, 5.5e6, 11e6];

/// Whether any message travels by route.
pub(crate) fn uses_routes(settings: &Settings) -> bool {
    settings.word("search.method") == "routed" || pushes_updates(settings)
}

pub(crate) fn resolve_auto(settings: &mut Settings) {
    if settings.is_auto("warmup") {
        settings.set("warmup", Value::Real(settings.real("duration") / 4.0));
    }
    if settings.is_auto("network.routing") {
        let routing = if uses_routes(settings) { "aodv" } else { "none" };
        settings.set("network.routing", Value::Word(routing.into()));
    }
    if settings.is_auto("network.routing_interval") {
        let seconds = if settings.word("network.routing") == "dsdv" { 15.0 } else { 1.0 };
        settings.set("network.routing_interval", Value::Real(seconds));
    }
    let max_speed = settings.real("mobility.max_speed");
    if settings.is_auto("mobility.min_speed") {
        settings.set("mobility.min_speed", Value::Real((max_speed / 10.0).max(1e-6)));
    }
    if max_speed < 1e-6 && settings.word("mobility.model").starts_with("random") {
        settings.set("mobility.model", Value::Word("static".into()));
    }
}

pub(crate) fn check_together(settings: &Settings) -> Result<(), String> {
    let (duration, warmup) = (settings.real("duration"), settings.real("warmup"));
    if warmup >= duration {
        return Err(format!("warmup ({warmup}) leaves nothing of duration ({duration}): lower it"));
    }
    let (slow, fast) = (settings.real("mobility.min_speed"), settings.real("mobility.max_speed"));
    if !matches!(settings.word("mobility.model"), "static" | "trace" | "city") && slow > fast {
        return Err(format!(
            "mobility.min_speed ({slow}) is above mobility.max_speed ({fast}): lower it"
        ));
    }
    if uses_routes(settings) && settings.word("network.routing") == "none" {
        let key = if pushes_updates(settings) { "consistency.method" } else { "search.method" };
        return Err(format!(
            "{key} is {}: set network.routing to aodv, dsdv, olsr or oracle",
            settings.word(key)
        ));
    }
    check_fixed(settings)?;
    check_nodes(settings)?;
    check_chunks(settings)?;
    check_link(settings)
}

fn check_fixed(settings: &Settings) -> Result<(), String> {
    let fixed = settings.places("mobility.fixed");
    let (width, height) = (settings.real("network.width"), settings.real("network.height"));
    if !fixed.is_empty() && matches!(settings.word("mobility.model"), "trace" | "city") {
        return Err("a movement trace places every node: set mobility.fixed to []".into());
    }
    if fixed.len() as u64 > settings.count("network.nodes") {
        return Err("mobility.fixed has more places than network.nodes: remove some".into());
    }
    match fixed.iter().find(|p| !(0.0..=width).contains(&p.x) || !(0.0..=height).contains(&p.y)) {
        Some(p) => Err(format!(
            "mobility.fixed has [{}, {}], outside the area of {width} × {height} m: move it inside",
            p.x, p.y
        )),
        None => Ok(()),
    }
}

fn check_nodes(settings: &Settings) -> Result<(), String> {
    let nodes = settings.count("network.nodes");
    for key in
        ["content.origins", "workload.nodes", "churn.nodes", "churn.failures", "churn.arrivals"]
    {
        let listed = match settings.value(key) {
            Value::Moments(moments) => moments.iter().map(|moment| moment.0).collect(),
            _ => settings.nodes(key).unwrap_or_default().to_vec(),
        };
        if let Some(node) = listed.into_iter().find(|&node| u64::from(node) >= nodes) {
            return Err(format!("{key} names node {node}, but the nodes are 0 to {}", nodes - 1));
        }
    }
    if settings.nodes("content.origins") == Some(&[]) {
        return Err("content.origins is empty: name a node, or use \"random\"".into());
    }
    if nodes * settings.count("cache.capacity") > MAX_SLOTS {
        return Err(format!(
            "network.nodes × cache.capacity is over the limit of {MAX_SLOTS}: lower one"
        ));
    }
    let requesters = settings.nodes("workload.nodes").map_or(nodes as usize, <[_]>::len);
    let requests =
        requesters as f64 * settings.real("duration") / settings.real("workload.interval");
    let update_interval = settings.real("workload.update_interval");
    if update_interval > 0.0 && settings.real("duration") / update_interval > MAX_UPDATES {
        return Err(format!(
            "the run would make over {MAX_UPDATES:e} updates: raise workload.update_interval"
        ));
    }
    if requests > MAX_REQUESTS && settings.word("workload.file").is_empty() {
        return Err(format!(
            "the run would make {requests:.1e} requests, over the limit of {MAX_REQUESTS:e}: raise \
             workload.interval or lower duration"
        ));
    }
    Ok(())
}

fn check_chunks(settings: &Settings) -> Result<(), String> {
    let size = settings.count("content.item_size");
    let largest = settings.count("content.max_item_size");
    if (1..size).contains(&largest) {
        return Err(format!(
            "content.max_item_size ({largest}) is below content.item_size ({size}): raise it, or set it to 0"
        ));
    }
    let fewest = size.max(largest).div_ceil(MAX_CHUNK_BYTES.into());
    if settings.is_auto("content.chunks")
        || (fewest..=size).contains(&settings.count("content.chunks"))
    {
        return Ok(());
    }
    Err(format!(
        "content.chunks must split every item into 1 to {MAX_CHUNK_BYTES} bytes \
         each: set it from {fewest} to {size}, or to auto"
    ))
}

fn check_link(settings: &Settings) -> Result<(), String> {
    if settings.word("network.link") == "ideal" {
        return Ok(());
    }
    if settings.real("network.loss") > 0.0 {
        return Err("network.loss applies to the ideal link alone: set network.link to ideal, or \
                    network.propagation to nakagami for losses on wifi"
            .into());
    }
    let unknown = |key: &&str| !WIFI_RATES.contains(&settings.real(key));
    match ["network.data_rate", "network.broadcast_rate"].into_iter().find(unknown) {
        Some(key) => {
            Err(format!("{key} on wifi must be one of 802.11b's: 1e6, 2e6, 5.5e6 or 11e6"))
        }
        None => Ok(()),
    }
}
