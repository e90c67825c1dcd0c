//! A study gives what single runs give, however it is interrupted or grown.

use std::process::Stdio;
use std::time::Duration;
use std::{fs, thread};

use crate::support::studies::{GRID, number};
use crate::support::{Desk, SMALL, chain, metric};

const SWEEP: &str = "sweep study.toml --out";

#[test]
fn results_csv_has_the_varied_keys_the_run_and_what_run_gives() {
    let desk = Desk::new();
    desk.study(2, GRID);
    let (text, _) = desk.text(&format!("{SWEEP} out"));
    assert!(text.trim_end().ends_with("out/report.html"), "{text}");
    assert!(desk.read("out/results.csv").starts_with("scheme,cache.capacity,run,requests,"));
    let rows = desk.rows("out/results.csv");
    assert_eq!(rows.len(), 8);
    for row in [&rows[1], &rows[6]] {
        let alone = desk.json(&format!(
            "run {SMALL} --set network.link=ideal --set duration=30 --scheme {} \
             --set cache.capacity={} --run {}",
            row["scheme"], row["cache.capacity"], row["run"]
        ));
        for (name, value) in alone["metrics"].as_object().unwrap() {
            assert_eq!(row[name].parse().ok(), value.as_f64(), "{name}");
        }
    }
    assert_eq!(rows[0]["lacma.pushes"], "", "another scheme's metric is empty, not 0");
}

#[test]
fn a_study_killed_at_random_moments_ends_as_an_undisturbed_one() {
    let desk = Desk::new();
    desk.study(8, GRID);
    desk.text(&format!("{SWEEP} calm --jobs 1"));
    let (mut random, mut killed_midway, mut kept) = (1u64, 0, desk.stored("out"));
    for attempt in 1.. {
        let mut sweep = desk.command(&format!("{SWEEP} out --jobs 2"));
        let mut child = sweep.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        // Ever later, so that a slow machine gets to the end too.
        random = random * 48_271 % 2_147_483_647;
        thread::sleep(Duration::from_micros(random % (attempt * 8_000)));
        child.kill().unwrap();
        let status = child.wait().unwrap();
        let now = desk.stored("out");
        assert!(kept.iter().all(|(path, bytes)| now[path] == *bytes), "a run was repeated");
        kept = now;
        if status.success() {
            break;
        }
        assert_eq!(status.code(), None, "it ended by the signal");
        killed_midway += u32::from(!kept.is_empty());
    }
    assert!(killed_midway > 0);
    for name in ["results.csv", "summary.csv", "differences.csv", "delays.csv", "report.html"] {
        let [out, calm] = ["out", "calm"].map(|folder| desk.read(&format!("{folder}/{name}")));
        assert!(out == calm, "{name} differs");
    }
}

#[test]
fn a_study_grows_and_shrinks_without_repeating_or_losing_a_run() {
    let desk = Desk::new();
    desk.study(1, "scheme = ['lacma']\n'cache.capacity' = [4]");
    desk.text(&format!("{SWEEP} out"));
    let first = desk.stored("out");
    desk.study(2, GRID);
    let (_, said) = desk.text(&format!("{SWEEP} out"));
    assert!(said.contains("1 run already done, 7 to do"), "{said}");
    let grown = desk.stored("out");
    assert!(grown.len() == 8 && first.iter().all(|(path, bytes)| grown[path] == *bytes));

    desk.write("out/figures/mine.svg", "");
    assert!(desk.path("out/figures/mean_hops-difference.svg").exists());
    desk.study(2, "'cache.capacity' = [4]");
    desk.text(&format!("{SWEEP} out"));
    assert_eq!((desk.rows("out/results.csv").len(), desk.stored("out")), (2, grown));
    assert!(!desk.path("out/figures/mean_hops-difference.svg").exists());
    assert!(desk.path("out/figures/mine.svg").exists());
}

#[test]
fn results_follow_an_input_files_contents_and_not_its_name() {
    let desk = Desk::new();
    let neighbours = |file: &str| {
        desk.study(1, &format!("scheme = ['none']\nmobility.file = ['{file}']"));
        desk.text(&format!("{SWEEP} out"));
        (number(&desk.rows("out/results.csv")[0], "mean_neighbours"), desk.stored("out").len())
    };
    desk.place(&chain(4, 200.0));
    assert_eq!(neighbours("places.ns2"), (1.5, 1));
    fs::copy(desk.path("places.ns2"), desk.path("copy.ns2")).unwrap();
    assert_eq!(neighbours("copy.ns2"), (1.5, 1));
    // The same nodes and area, so that only the contents tell the two apart.
    desk.place(&[(0.0, 0.0), (10.0, 0.0), (590.0, 0.0), (600.0, 0.0)]);
    assert_eq!(neighbours("places.ns2"), (1.0, 2));
}

#[test]
fn a_damaged_result_is_made_again() {
    let desk = Desk::new();
    desk.study(2, "");
    desk.text(&format!("{SWEEP} out"));
    let whole = desk.read("out/results.csv");
    let (path, bytes) = desk.stored("out").into_iter().next().unwrap();
    fs::write(path, &bytes[..bytes.len() / 2]).unwrap();
    assert_eq!(desk.json("report out")["finished"], 1);
    assert!(desk.read("out/report.html").contains("1 run still to do"));
    desk.text(&format!("{SWEEP} out"));
    assert_eq!(desk.read("out/results.csv"), whole);
}

#[test]
fn compare_writes_a_studys_folder_and_resumes_it() {
    let desk = Desk::new();
    let compare = format!("compare {SMALL} --set network.link=ideal --schemes none,lacma --runs 2");
    let (plain, kept) = (desk.json(&compare), desk.json(&format!("{compare} --out out")));
    assert_eq!(plain["schemes"], kept["schemes"]);
    assert_eq!(kept, desk.json(&format!("{compare} --out out")), "even timing is the same");
    assert_eq!(desk.json("report out")["report"], kept["report"]);
    let last = desk.rows("out/results.csv").pop().unwrap();
    assert_eq!(number(&last, "mean_hops"), metric(&plain["results"][3], "mean_hops"));
}

#[test]
fn runs_go_side_by_side() {
    let desk = Desk::new();
    desk.study(2, "");
    // Each waits until the other has begun.
    desk.faulty_simulator("touch $run; until [ -e 1 ] && [ -e 2 ]; do sleep 0.01; done");
    let report = desk.json(&format!("{SWEEP} out --simulator sim --jobs 2 --stall-limit 30"));
    assert_eq!(report["finished"], 2);
}
