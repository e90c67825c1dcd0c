//! Bad studies are refused before any run, and bad runs spoil nothing else.

use std::fs;
use std::process::{Command, Output};

use serde_json::{Map, Value, json};

use crate::support::studies::{GRID, number};
use crate::support::{Desk, chain};

const SWEEP: &str = "sweep study.toml --out out --simulator sim";

fn assert_refused(output: Output, expected: &str) {
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(2), "{expected}: {message}");
    assert!(message.contains(expected) && message.lines().count() == 1, "{expected}: {message}");
}

/// The failures of a sweep that must have some.
fn failures(desk: &Desk, options: &str) -> Vec<Value> {
    let output = desk.attempt(&format!("{SWEEP} --json {options}"));
    assert_eq!(output.status.code(), Some(1));
    let document: Value = serde_json::from_slice(&output.stdout).unwrap();
    document["failures"].as_array().unwrap().clone()
}

#[test]
fn a_bad_study_is_refused_before_anything_is_written() {
    let desk = Desk::new();
    let many = format!("{:?}", Vec::from_iter(1..=400));
    for (study, expected) in [
        ("", "s.toml: is empty"),
        ("base = 'dmeo'", "Did you mean \"demo\"?"),
        ("runs = 0", "s.toml:1: runs cannot be 0"),
        ("run = 3", "Did you mean \"runs\"?"),
        ("title = 3", "title takes text"),
        ("duration = 3", "put it under [set] or [vary]"),
        ("[varry]\nseed = [1]", "Did you mean \"vary\"?"),
        ("[vary]\ncache.capacty = [1]", "s.toml:2: unknown key"),
        ("[vary]\nscheme = ['none', 'lamca']", "Did you mean \"lacma\"?"),
        ("[vary]\nseed = 1", "takes a list"),
        ("[vary]\nseed = []", "takes a list"),
        ("[vary]\nseed = [1, 1.0]", "lists 1 twice"),
        ("[set]\nseed = 1\n[vary]\nseed = [2]", "also under [set], on line 2"),
        ("[vary]\nmobility.file = ['gone.ns2']", "gone.ns2: cannot be read"),
        ("[vary]\nwarmup = [1, 300]", "with warmup = 300: warmup (300) leaves nothing"),
        (&format!("[vary]\nseed = {many}\nduration = {many}"), "over the limit"),
    ] {
        desk.write("s.toml", study);
        assert_refused(desk.attempt("sweep s.toml --out out"), expected);
    }
    desk.study(1, "");
    assert_refused(desk.attempt(SWEEP), "sim cannot be run");
    desk.script("sim", "echo hello");
    assert_refused(desk.attempt(SWEEP), "does not answer --versions");
    desk.script("sim", r#"echo '{"manet_cache": "0.0.0", "ns3": "3.40"}'"#);
    assert_refused(desk.attempt(SWEEP), "Build both from one version");
    let mut slurm = desk.command("sweep study.toml --out out --slurm");
    assert_refused(slurm.env("PATH", desk.path("")).output().unwrap(), "cannot run scontrol");
    let mut slurm = desk.command("sweep study.toml --out a\\b --slurm");
    assert_refused(slurm.env("PATH", desk.path("")).output().unwrap(), "with a backslash");
    assert_refused(desk.attempt("report out"), "holds no study");
    assert!(!desk.path("out").exists());
}

#[test]
fn a_folder_that_is_foreign_newer_or_busy_is_left_alone() {
    let desk = Desk::new();
    desk.study(1, "");
    for (name, text, expected) in [
        ("results.csv", "mine", "holds results.csv, but no study"),
        ("study.json", "mine", "another program's"),
        ("study.json", r#"{"format": 2}"#, "needs a later manet-cache"),
    ] {
        desk.write(name, text);
        assert_refused(desk.attempt("sweep study.toml --out ."), expected);
        assert_eq!(desk.read(name), text);
    }
    fs::create_dir(desk.path("out")).unwrap();
    let lock = fs::File::create(desk.path("out/.lock")).unwrap();
    lock.lock().unwrap();
    assert_refused(desk.attempt("sweep study.toml --out out"), "in use by a running study");
}

#[test]
fn a_crash_is_recorded_left_out_of_the_means_and_tried_again() {
    let desk = Desk::new();
    desk.study(3, "scheme = ['none']");
    desk.faulty_simulator("[ $run != 2 ] || { echo 'last <words>' >&2; kill -KILL $$; }");
    let [failure] = &failures(&desk, "")[..] else { panic!("one run fails") };
    assert_eq!((&failure["run"], &failure["signal"]), (&2.into(), &9.into()));
    assert_eq!(failure["point"]["scheme"], "none");
    assert!(desk.read("out/report.html").contains("last &lt;words&gt;"));
    assert_eq!(desk.rows("out/summary.csv")[0]["runs"], "2");

    fs::remove_file(desk.path("faulty")).unwrap();
    let repeated = Command::new("sh").args(["-c", failure["command"].as_str().unwrap()]).output();
    let repeated: Value = serde_json::from_slice(&repeated.unwrap().stdout).unwrap();
    assert_eq!(desk.json(SWEEP)["failures"], Value::Array(Vec::new()));
    let row = &desk.rows("out/results.csv")[1];
    assert_eq!(repeated["metrics"]["mean_delay"], number(row, "mean_delay"));
}

#[test]
fn a_hung_run_is_killed_though_it_keeps_talking() {
    let desk = Desk::new();
    desk.study(1, "");
    desk.faulty_simulator("while echo busy >&2; do sleep 0.1; done");
    let failure = &failures(&desk, "--stall-limit 1")[0];
    assert_eq!(failure["reason"], "made no progress for 1 s and was killed");
    assert_eq!(failure["signal"], 9);
}

#[test]
fn a_result_of_other_inputs_or_another_run_is_discarded() {
    for (fault, expected) in
        [("echo >>places.ns2", "places.ns2 changed"), ("run=7", "as run 7"), ("exit", "no result")]
    {
        let desk = Desk::new();
        desk.place(&chain(4, 200.0));
        desk.study(1, "scheme = ['none']\nmobility.file = ['places.ns2']");
        desk.faulty_simulator(fault);
        let reason = failures(&desk, "")[0]["reason"].to_string();
        assert!(reason.contains(expected) && desk.stored("out").is_empty(), "{reason}");
    }
}

#[test]
fn another_version_shares_no_results_and_another_build_is_warned_of() {
    let desk = Desk::new();
    desk.study(1, "");
    desk.text("sweep study.toml --out out");
    desk.faulty_simulator("exit 1");
    assert!(desk.text(SWEEP).1.contains("another build"));
    desk.write("sim", desk.read("sim").replace("\"ns3\":\"", "\"ns3\":\"9"));
    assert_eq!(failures(&desk, "").len(), 1);
    assert!(desk.rows("out/results.csv").is_empty());
}

#[test]
fn a_study_that_cannot_store_a_result_stops_and_later_resumes() {
    let desk = Desk::new();
    desk.study(2, GRID);
    desk.faulty_simulator("[ $run != 2 ] || { mv out/runs away; touch out/runs; }");
    let output = desk.attempt(&format!("{SWEEP} --jobs 1"));
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(message.contains("cannot write") && output.status.code() == Some(1), "{message}");
    for name in ["faulty", "out/runs"] {
        fs::remove_file(desk.path(name)).unwrap();
    }
    fs::rename(desk.path("away"), desk.path("out/runs")).unwrap();
    assert!(desk.text(SWEEP).1.contains("4 runs already done, 4 to do"));
}

/// Edits the metrics of the stored run 1, in a study of one point.
fn edit_metrics(desk: &Desk, edit: impl Fn(&mut Map<String, Value>)) {
    let mut stored = desk.stored("out").into_iter();
    let (path, bytes) =
        stored.find(|(path, _)| path.to_str().unwrap().ends_with("-1.json")).unwrap();
    let mut result: Value = serde_json::from_slice(&bytes).unwrap();
    edit(result["metrics"].as_object_mut().unwrap());
    fs::write(path, result.to_string()).unwrap();
}

#[test]
fn a_stored_run_with_a_bad_metric_is_named_left_out_and_done_again() {
    let desk = Desk::new();
    desk.study(2, "scheme = ['lacma']");
    desk.text("sweep study.toml --out out");
    let whole = desk.read("out/results.csv");
    for value in [None, Some(json!("3")), Some(json!([1])), Some(json!(true))] {
        edit_metrics(&desk, |metrics| match &value {
            Some(value) => metrics["mean_hops"] = value.clone(),
            None => drop(metrics.remove("mean_hops")),
        });
        let warning = desk.text("report out").1;
        assert!(warning.contains("-1.json") && warning.contains("metric mean_hops"), "{warning}");
        assert_eq!(desk.rows("out/results.csv").len(), 1);
        desk.text("sweep study.toml --out out");
        assert_eq!(desk.read("out/results.csv"), whole);
    }
    edit_metrics(&desk, |metrics| metrics.retain(|name, _| !name.starts_with("lacma.")));
    assert!(desk.text("report out").1.contains("-1.json lacks lacma."));
}

#[test]
fn a_report_draws_numbers_of_any_size() {
    let desk = Desk::new();
    desk.study(2, "size = [{ label = -1e308 }, { label = 5e-324 }, { label = 1e308 }]");
    desk.text("sweep study.toml --out out");
    for value in [1e308, -1e308, 5e-324] {
        edit_metrics(&desk, |metrics| metrics.values_mut().for_each(|it| *it = json!(value)));
        desk.text("report out");
        assert!(desk.read("out/figures/mean_hops.svg").len() < 100_000);
    }
}

#[test]
fn no_escape_character_of_a_label_or_a_failure_reaches_the_terminal() {
    let desk = Desk::new();
    desk.study(2, r#""a\u001b[2J" = [{ label = "b\u001b]0;\u0007\r\u009b\u202e" }]"#);
    desk.faulty_simulator(r"[ $run != 2 ] || { printf 'c\033[2J' >&2; exit 1; }");
    let Output { stdout, stderr, .. } = desk.attempt(SWEEP);
    let json = desk.attempt("report out --json").stdout;
    for printed in [stdout, stderr, json.clone()].map(|bytes| String::from_utf8(bytes).unwrap()) {
        assert!(printed.contains(r"b\u001b]0;"), "{printed}");
        assert!(!printed.contains(['\u{1b}', '\u{7}', '\r', '\u{9b}', '\u{202e}']), "{printed:?}");
    }
    let point = &serde_json::from_slice::<Value>(&json).unwrap()["failures"][0]["point"];
    assert_eq!(point["a\u{1b}[2J"], "b\u{1b}]0;\u{7}\r\u{9b}\u{202e}");
}
