//! What the subcommands print and write.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Desk, SMALL, json, metric};

#[test]
fn plan_gives_the_known_layers() {
    let plan = json("plan lacma");
    assert!((plan["cost"].as_f64().unwrap() - 386.4251).abs() < 5e-5);
    assert_eq!(plan["layers"].as_array().unwrap().len(), 4);
    assert_eq!(
        plan["layers"][1],
        json!({ "first": 12, "last": 101, "share": 0.25, "cells_per_side": 5 })
    );
}

#[test]
fn a_shown_scenario_runs_as_the_original_does() {
    let desk = Desk::new();
    desk.write("mine.toml", desk.text(&format!("show {SMALL}")).0);
    let (shown, original) = (desk.json("run mine.toml"), desk.json(&format!("run {SMALL}")));
    assert_eq!(shown["digest"], original["digest"]);
    assert_eq!(shown["scenario"], original["scenario"]);
    assert_eq!(shown["scenario"]["warmup"], 5, "auto is resolved in a result");
}

#[test]
fn compare_summarises_the_runs_that_run_gives() {
    let comparison = json(&format!("compare {SMALL} --schemes none,lacma --runs 2"));
    let [a, b] = [1, 2].map(|run| metric(&json(&format!("run {SMALL} --run {run}")), "mean_hops"));
    let summary = &comparison["schemes"][1];
    assert_eq!(summary["scheme"], "lacma");
    let hops = &summary["metrics"]["mean_hops"];
    assert_eq!(hops["mean"], (a + b) / 2.0);
    // With two runs the half-width is t × half their difference.
    let half = hops["interval"][1].as_f64().unwrap() - (a + b) / 2.0;
    assert!((half / (a - b).abs() - 12.706 / 2.0).abs() < 1e-3);
}

#[test]
fn the_table_has_intervals_and_names_the_link_and_any_whole_network_use() {
    let arguments = "--schemes none,lacma --set network.link=ideal --set lacma.push=perfect";
    let (table, _) = Desk::new().text(&format!("compare {SMALL} {arguments}"));
    let hops = table.lines().find(|line| line.contains("mean hops")).unwrap();
    assert_eq!(hops.matches('±').count(), 2, "{table}");
    assert!(table.contains("over the ideal link"), "{table}");
    assert!(table.contains("lacma used whole-network knowledge"), "{table}");
    assert!(!table.contains("none used"), "{table}");
}

#[test]
fn out_keeps_the_result_and_never_replaces_another() {
    let desk = Desk::new();
    let printed = desk.json(&format!("run {SMALL} --out kept"));
    let kept = || {
        serde_json::from_slice::<Value>(&fs::read(desk.path("kept/result.json")).unwrap()).unwrap()
    };
    assert_eq!(kept(), printed);
    assert_eq!(desk.attempt(&format!("run {SMALL} --run 2 --out kept")).status.code(), Some(2));
    assert_eq!(kept(), printed);
}

#[test]
fn a_result_that_was_stored_before_a_key_existed_is_that_of_its_default() {
    let (desk, run) = (Desk::new(), "run demo --set duration=0.1 --out here");
    let mut earlier = desk.json(run);
    earlier["scenario"]["network"].as_object_mut().unwrap().remove("fast_forward").unwrap();
    earlier["scenario"].as_object_mut().unwrap().remove("energy").unwrap();
    desk.write("here/result.json", earlier.to_string());
    assert_eq!(
        desk.attempt(&format!("{run} --set network.fast_forward=0.01")).status.code(),
        Some(2)
    );
    assert!(desk.attempt(run).status.success());
}

#[test]
fn a_worker_tells_how_far_a_central_plan_has_got() {
    let desk = Desk::new();
    desk.write("cga.toml", "base = 'demo'\nscheme = 'cga'\nduration = 1\nnetwork.link = 'ideal'");
    let scenario = fs::File::open(desk.path("cga.toml")).unwrap();
    let printed = desk.command("worker 1").stdin(scenario).output().unwrap().stdout;
    let printed = String::from_utf8(printed).unwrap();
    let told = printed.lines().filter_map(|line| line.strip_prefix("planning "));
    let percents = Vec::from_iter(told.map(|percent| percent.parse::<u8>().unwrap()));
    assert!(percents.len() > 50 && percents.is_sorted(), "{percents:?}");
    assert_eq!(percents.last(), Some(&100));
}
