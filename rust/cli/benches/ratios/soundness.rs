//! How far a fast-forwarded run is from the whole 802.11 run, over paired runs. Nothing is timed.

use std::thread;

use distrs::StudentsT;
use manet_cache_scenario::RunResult;

use crate::measure::Build;

const RUNS: u64 = 5;
const DEMO: &str = "demo duration=300";
const ROUTED: &str = "demo duration=240 scheme=lce search.method=routed network.nodes=30 \
    network.width=850 network.height=850";
/// A label, a scenario, its warm-up, and the seconds to settle that are tried.
const CASES: &[(&str, &[&str], u32, &[u32])] = &[
    ("lacma, flooded", &[DEMO], 180, &[0]),
    ("Hamlet's mall", &["hamlet-mall duration=260 workload.timeout=60"], 200, &[0, 60]),
    ("LCE over AODV", &[ROUTED, "network.routing=aodv"], 150, &[6]),
    ("LCE over DSDV", &[ROUTED, "network.routing=dsdv"], 150, &[0, 45]),
    ("heavy load", &["demo duration=30 scheme=requester workload.interval=0.5"], 20, &[5]),
];
const METRICS: [(&str, &[&str]); 5] = [
    ("hops", &["mean_hops"]),
    ("hit ratio", &["hit_ratio"]),
    ("success", &["success_ratio"]),
    ("delay", &["mean_delay"]),
    ("bytes", &["query_bytes", "data_bytes", "control_bytes", "routing_bytes"]),
];

pub(crate) fn soundness() {
    let build = Build::tuned().unwrap_or_else(Build::ordinary);
    for &(label, words, warmup, settling) in CASES {
        let runs = |fast_forward: u32| {
            let scenario = words.join(" ");
            let scenario =
                format!("{scenario} warmup={warmup} network.fast_forward={fast_forward}");
            let (build, scenario) = (&build, &scenario);
            thread::scope(|scope| {
                let start = |run| scope.spawn(move || build.run_number(scenario, run).result);
                let started = Vec::from_iter((1..=RUNS).map(start));
                Vec::from_iter(started.into_iter().map(|run| run.join().unwrap()))
            })
        };
        let whole = runs(0);
        for seconds in settling {
            println!("  {label}, {seconds} s to settle");
            let forwarded = runs(warmup - seconds);
            for (a, b) in whole.iter().zip(&forwarded) {
                assert_eq!(a.workload_digest, b.workload_digest, "the runs are not paired");
            }
            for (name, terms) in METRICS {
                print_difference(name, &values(&whole, terms), &values(&forwarded, terms));
            }
        }
    }
}

fn values(results: &[RunResult], terms: &[&str]) -> Vec<f64> {
    let sum =
        |result: &RunResult| terms.iter().map(|&it| result.metrics[it].as_f64().unwrap()).sum();
    results.iter().map(sum).collect()
}

fn print_difference(name: &str, whole: &[f64], forwarded: &[f64]) {
    let n = whole.len() as f64;
    let base = whole.iter().sum::<f64>() / n;
    let percents = Vec::from_iter(whole.iter().zip(forwarded).map(|(a, b)| 100.0 * (b - a) / base));
    let mean = percents.iter().sum::<f64>() / n;
    let variance = percents.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / (n - 1.0);
    let half = StudentsT::ppf(0.975, n - 1.0) * (variance / n).sqrt();
    let verdict = match mean.abs() {
        size if size <= 3.0 => "within 3%",
        size if size <= half => "within the interval",
        _ => "MISSED",
    };
    println!("    {name}: {base:.4}, {mean:+.1}% ± {half:.1} ({verdict})");
}
