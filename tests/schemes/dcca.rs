//! CCCA, DCCA and the central baselines, through the command.

use crate::support::{SMALL, json, metric};

/// The presets on a strip of 20 nodes, still with DSDV over two-ray 802.11.
const STRIP: &str = "--set network.nodes=20 --set network.width=1000 --set network.height=150 \
    --set network.routing_interval=5 --set ccca.listen=10 --set warmup=20 --set duration=30 \
    --set workload.interval=0.7 --set workload.timeout=2";

#[test]
fn each_scheme_shortens_the_way_and_is_costed_alike() {
    for (preset, schemes) in
        [("ccca", ["none", "poach", "ccca"]), ("dcca", ["none", "poach", "dcca"])]
    {
        let results =
            schemes.map(|scheme| json(&format!("run {preset} {STRIP} --scheme {scheme}")));
        let none = &results[0];
        assert_eq!(metric(none, "dcca.cost_of_updates"), 0.0);
        for (scheme, result) in schemes.iter().zip(&results).skip(1) {
            assert!(metric(result, &format!("{scheme}.caches")) >= 1.0, "{scheme}");
            assert!(metric(result, "dcca.cost_of_updates") > 0.0, "{scheme}");
            assert!(metric(result, "mean_hops") < metric(none, "mean_hops"), "{scheme}");
            assert_eq!(result["whole_network"] != serde_json::json!([]), *scheme == "poach");
        }
    }
}

#[test]
fn probing_changes_nothing_and_is_off_unless_asked_for() {
    let [plain, probed] =
        [false, true].map(|on| json(&format!("run {SMALL} --set dcca.probe={on}")));
    assert_eq!(plain["digest"], probed["digest"]);
    assert!(plain["metrics"].get("dcca.cost").is_none());
    assert!(metric(&probed, "dcca.contention_delay") > 50e-6);
}

#[test]
fn the_ideal_link_is_warned_of() {
    for scheme in ["ccca", "dcca"] {
        let result = json(&format!("run {scheme} {STRIP} --set network.link=ideal"));
        assert!(result["warnings"].to_string().contains("contention is constant"));
    }
}

#[test]
fn cga_fills_the_caches_of_lacmas_network_without_traffic() {
    let result = json(
        "run lacma --scheme cga --set network.link=ideal --set duration=20 --set workload.timeout=2",
    );
    assert_eq!((metric(&result, "mean_occupancy"), metric(&result, "control_bytes")), (30.0, 0.0));
    assert!(result["whole_network"][0].as_str().unwrap().contains("CGA"));
}
