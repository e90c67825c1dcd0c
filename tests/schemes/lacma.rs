//! LACMA's maintenance under real movement.

use crate::support::{json, metric};

/// 80 nodes that cross the area twice or so, in 2 × 2 cells with room to spare. Nobody asks for
/// anything, so only pushes can keep the cells bound.
fn moving(push: &str, link: &str) -> serde_json::Value {
    json(&format!(
        "run demo --set network.nodes=80 --set network.width=1000 --set network.height=1000 \
         --set mobility.min_speed=5 --set mobility.max_speed=10 --set mobility.pause=0 \
         --set content.items=60 --set cache.capacity=6 --set workload.zipf=0 \
         --set workload.nodes=[] --set duration=300 --set warmup=150 --set lacma.prefill=true \
         --set lacma.layer_penalty=1e6 --set lacma.push={push} --set network.link={link}"
    ))
}

#[test]
fn binding_stays_high_with_push_and_decays_without() {
    let (on, off) = (moving("probabilistic", "wifi"), moving("off", "wifi"));
    assert!(metric(&on, "lacma.binding") > 0.9, "{}", on["metrics"]);
    // Four copies that mix freely over four cells cover 1 − (3/4)^4 = 0.68 of them.
    assert!((metric(&off, "lacma.binding") - 0.68).abs() < 0.08, "{}", off["metrics"]);
    assert_eq!(metric(&off, "lacma.pushes"), 0.0);
}

#[test]
fn blind_push_costs_most_and_perfect_sync_least() {
    let [blind, probabilistic, perfect] = ["blind", "probabilistic", "perfect"]
        .map(|push| metric(&moving(push, "ideal"), "lacma.pushes"));
    assert!(blind > probabilistic && probabilistic > perfect && perfect > 0.0);
}
