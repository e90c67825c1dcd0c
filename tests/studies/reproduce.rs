//! `reproduce`, mostly on stored summaries, so that little is simulated.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::{env, fs};

use serde_json::Value;

use crate::support::Desk;
use crate::support::studies::with_summary;

const HEN: &str = "reproduce hen --edition 0.5.0 --scale manual --studies rates --out out";
const HEN_SUMMARY: &str = "out/summaries/hen.csv";
const HEN_RUNS: &str = include_str!("../fixtures/reproduction-0.5.0/summaries/hen.csv");
const LACMA_RUNS: &str = include_str!("../fixtures/summaries-0.5.0/lacma.csv");

type Row = HashMap<String, String>;

fn published() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/reproduction")
}

/// The text of the folder's files with this extension, by name.
fn texts(folder: &Path, extension: &str) -> BTreeMap<String, String> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let named = |path: PathBuf| {
        (path.file_name().unwrap().to_str().unwrap().into(), fs::read_to_string(path).unwrap())
    };
    paths.filter(|path| path.extension().is_some_and(|it| it == extension)).map(named).collect()
}

/// A desk whose `out` has the runs of HEN, as changed by `edit`.
fn with_hen(edit: impl Fn(String) -> String) -> Desk {
    with_summary("hen.csv", &edit(HEN_RUNS.into()))
}

/// Exchanges the runs of two points, which the summary names by their digests.
fn swapped(text: &str, points: [&str; 2]) -> String {
    let [a, b] = points.map(|point| {
        let line = text.lines().find(|line| line.contains(&format!(",{point},"))).unwrap();
        line.split(',').next().unwrap()
    });
    text.replace(a, "\0").replace(b, a).replace('\0', b)
}

fn rows(path: &Path, point: &str) -> Vec<Row> {
    let mut sheet = csv::Reader::from_path(path).unwrap();
    sheet.deserialize().map(Result::unwrap).filter(|row: &Row| row["point"] == point).collect()
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

fn claim(result: &Value, start: &str) -> Value {
    let mut claims = result["claims"].as_array().unwrap().iter();
    claims.find(|claim| claim["claim"].as_str().unwrap().starts_with(start)).unwrap().clone()
}

/// The papers whose published runs are those of an old edition. The others follow the current one.
///
/// To publish a paper anew, run `reproduce PAPER --scale manual --out DIR` in a new folder, copy
/// `DIR/summaries/PAPER.csv` over the one in `docs/reproduction/summaries`, take the paper off this
/// list, and run this test with `UPDATE_MANUAL=1`. Runs of a paper that is not yet complete are kept
/// in `rust/cli/papers/summaries`: copy that folder into `DIR` first, and give `--edition current`.
const OLD_EDITIONS: &[&str] = &["hamlet=0.5.0", "ccs=0.5.0"];

#[test]
fn the_manual_follows_from_its_summaries() {
    let (desk, manual) = (Desk::new(), published());
    fs::create_dir_all(desk.path("out/summaries")).unwrap();
    for (name, text) in texts(&manual.join("summaries"), "csv") {
        desk.write(&format!("out/summaries/{name}"), text);
    }
    let old = String::from_iter(OLD_EDITIONS.iter().map(|it| format!(" --edition-of {it}")));
    let command = format!("--edition current --scale manual --no-run --out out{old}");
    desk.text(&format!("reproduce all head-to-head {command}"));
    let is_old = |paper: &str| OLD_EDITIONS.iter().any(|it| it.starts_with(paper));
    for paper in ["lacma", "hamlet", "hen", "dcca", "ccs", "head-to-head"]
        .into_iter()
        .filter(|it| !is_old(it))
    {
        let missing = &desk.json(&format!("reproduce {paper} {command}"))["missing_runs"];
        assert_eq!(missing, 0, "the studies of {paper} call for runs that the manual lacks");
    }
    for (folder, extension) in [("", "md"), ("figures", "svg")] {
        let (made, folder) =
            (texts(&desk.path("out").join(folder), extension), manual.join(folder));
        if env::var_os("UPDATE_MANUAL").is_some() {
            for name in texts(&folder, extension).keys().filter(|it| !made.contains_key(*it)) {
                fs::remove_file(folder.join(name)).unwrap();
            }
            made.iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
        }
        let kept = texts(&folder, extension);
        assert!(made.keys().eq(kept.keys()), "{} has other files", folder.display());
        for (name, text) in made {
            assert!(text == kept[&name], "{name} is stale: run UPDATE_MANUAL=1 make test");
        }
    }
}

#[test]
fn the_manuals_scorecard_is_short_and_opens_with_a_sentence_for_each_paper() {
    let page = fs::read_to_string(published().join("scorecard.md")).unwrap();
    assert!(page.split_whitespace().count() < 3000);
    assert_eq!(
        page.split("\n\n").nth(1).unwrap().lines().filter(|it| it.starts_with("- **")).count(),
        5
    );
}

#[test]
fn a_verdict_is_that_of_the_paired_runs_in_the_summary() {
    let desk = with_hen(|text| text);
    let [slow, fast] = ["6", "12"].map(|rate| {
        let [hen, lce] = ["HEN 2", "LCE"]
            .map(|series| rows(&desk.path(HEN_SUMMARY), &format!("rates: {rate} {series}")));
        let lead = |(hen, lce)| 100.0 * (number(hen, "hit_ratio") - number(lce, "hit_ratio"));
        Vec::from_iter(hen.iter().zip(&lce).map(lead))
    });
    let gaps = Vec::from_iter(slow.iter().zip(&fast).map(|(slow, fast)| slow - fast));
    let mean = gaps.iter().sum::<f64>() / 5.0;
    // Student's t is 2.776 for five runs.
    let half = 2.776 * (gaps.iter().map(|gap| (gap - mean).powi(2)).sum::<f64>() / 20.0).sqrt();

    let lead = claim(&desk.json(&format!("{HEN} --no-run")), "Its lead over LCE");
    assert_eq!(lead["runs"], 5);
    assert!((lead["measured"].as_f64().unwrap() - mean).abs() < 1e-9);
    assert!((lead["interval"][1].as_f64().unwrap() - mean - half).abs() < 1e-3 * half);
}

#[test]
fn swapping_two_schemes_at_one_point_reverses_the_verdict_and_the_scorecard_says_how_far() {
    let verdict = |desk: &Desk| {
        claim(&desk.json(&format!("{HEN} --no-run")), "A higher hit ratio")["verdict"].clone()
    };
    assert_eq!(verdict(&with_hen(|text| text)), "reproduced");
    let desk = with_hen(|text| swapped(&text, ["rates: 9 HEN 2", "rates: 9 LCE"]));
    assert_eq!(verdict(&desk), "not reproduced");
    let words = "(LCE).** Not reproduced, though it holds in 2 of 3 settings.";
    assert!(desk.read("out/hen.md").contains(words));
    assert!(
        desk.read("out/scorecard.md").contains("| Partly (2 reproduced, 1 not reproduced): from")
    );
}

#[test]
fn a_twin_decides_only_until_the_real_runs_are_done_and_a_verdict_that_differs_is_listed() {
    let judge = |text: String| {
        let desk = with_summary("lacma.csv", &text);
        let result = desk.json("reproduce lacma --edition 0.5.0 --scale manual --out out --no-run");
        let page = desk.read("out/lacma.md");
        let misled = page.split("Chance or the number of runs").next().unwrap();
        let is_listed =
            misled.contains("\n| Less query traffic than Hamlet | network.nodes = 400 |");
        (claim(&result, "Less query traffic than Hamlet")["study"].clone(), is_listed)
    };
    let whole = LACMA_RUNS;
    let reversed = swapped(whole, ["nodes-ideal: lacma 400", "nodes-ideal: hamlet 400"]);
    assert_eq!(judge(reversed.clone()), ("nodes".into(), true));
    let kept = reversed.lines().filter(|line| !line.contains(",5,nodes: lacma 400,"));
    assert_eq!(judge(Vec::from_iter(kept).join("\n")), ("nodes-ideal".into(), false));
    let kept = reversed.lines().filter(|line| !line.contains(",5,nodes: hybrid-cache 400,"));
    let without_a_run_of_no_concern = judge(Vec::from_iter(kept).join("\n"));
    assert_eq!(without_a_run_of_no_concern, ("nodes".into(), true));
}

#[test]
fn a_verdict_that_one_wild_run_changes_is_not_blamed_on_the_ideal_link() {
    let mut sheet = csv::Writer::from_writer(Vec::new());
    let whole = LACMA_RUNS;
    let mut reader = csv::Reader::from_reader(whole.as_bytes());
    let header = reader.headers().unwrap().clone();
    sheet.write_record(&header).unwrap();
    for row in reader.records().map(Result::unwrap) {
        let is_wild = &row[1] == "3" && &row[2] == "nodes-ideal: lacma 400";
        let cell = |(name, cell): (&str, _)| {
            if is_wild && name.starts_with("query_") { "1e9" } else { cell }
        };
        sheet.write_record(header.iter().zip(&row).map(cell)).unwrap();
    }
    let desk = with_summary("lacma.csv", &String::from_utf8(sheet.into_inner().unwrap()).unwrap());
    desk.text("reproduce lacma --edition 0.5.0 --scale manual --out out --no-run");
    let page = desk.read("out/lacma.md");
    let (misled, by_chance) = page.split_once("Chance or the number of runs").unwrap();
    let row = "\n| Less query traffic than Hamlet | network";
    assert!(by_chance.contains(row) && !misled.contains(row), "{page}");
}

#[test]
fn the_head_to_head_is_ranked_by_air_time_and_counts_real_routing() {
    let page = fs::read_to_string(published().join("head-to-head.md")).unwrap();
    let tables =
        page.split("\n## ").filter(|part| part.lines().next().unwrap().ends_with("in full"));
    assert_eq!(tables.clone().count(), 4);
    for table in tables {
        let rows = Vec::from_iter(table.lines().filter(|line| line.contains(" + ")));
        let cell = |row: &str, at| -> f64 {
            row.split('|').nth(at).unwrap().split_whitespace().next().unwrap().parse().unwrap()
        };
        assert!(rows.iter().is_sorted_by_key(|row| cell(row, 2)) && !table.contains("oracle"));
        assert!(rows.iter().all(|row| row.contains("+ routed") == (cell(row, 4) > 0.0)));
    }
}

#[test]
fn only_the_missing_run_is_simulated_and_it_gives_the_published_row() {
    let point = "rates: 6 LCE";
    let desk = with_hen(|text| {
        let kept = text.lines().filter(|line| !line.contains(&format!(",2,{point},")));
        Vec::from_iter(kept).join("\n")
    });
    let before = desk.json(&format!("{HEN} --no-run"));
    assert_eq!(before["missing_runs"], 1);
    assert_eq!(claim(&before, "A higher hit ratio")["runs"], 4);

    let (printed, said) = desk.text(HEN);
    assert!(said.starts_with("1 run to do, for "), "{said}");
    assert!(printed.contains("A higher hit ratio than LCE"), "{printed}");
    assert_eq!(fs::read_dir(desk.path("out/simulations/runs")).unwrap().count(), 1);
    desk.write("old.csv", HEN_RUNS);
    let [anew, old] = [HEN_SUMMARY, "old.csv"].map(|it| rows(&desk.path(it), point).remove(1));
    // Another ns-3 may draw other movement.
    let tolerance = if anew["build"] == old["build"] { 0.0 } else { 0.1 };
    for column in ["requests", "hit_ratio", "data_bytes"] {
        assert!(
            (number(&anew, column) / number(&old, column) - 1.0).abs() <= tolerance,
            "{column}"
        );
    }
    assert_eq!(desk.json(HEN)["missing_runs"], 0);
}

#[test]
fn every_point_of_every_scale_is_valid_and_no_claim_passes_without_runs() {
    for scale in ["quick", "manual", "paper"] {
        let desk = Desk::new();
        // With a folder of simulations to look in, each point is resolved.
        for folder in ["summaries", "simulations"] {
            fs::create_dir_all(desk.path("reproduction").join(folder)).unwrap();
        }
        let result = desk.json(&format!("reproduce all head-to-head --scale {scale} --no-run"));
        let claims = result["claims"].as_array().unwrap();
        assert!(claims.len() > 30 && result["missing_core_seconds"].as_f64().unwrap() > 60.0);
        for claim in claims {
            assert!(claim["measured"].is_null() && claim["runs"] == 0, "{claim}");
            let title = claim["claim"].as_str().unwrap();
            let is_untestable = title.contains("Eureka") || title.contains("POACH");
            let verdict = if is_untestable { "not testable here" } else { "inconclusive" };
            assert_eq!(claim["verdict"], verdict, "{title}");
        }
        let scorecard = desk.read("reproduction/scorecard.md");
        assert!(scorecard.contains("| Not run | Not run |"), "{scorecard}");
        for (name, study) in texts(&desk.path("reproduction/studies"), "toml") {
            // That would draw a warning.
            let is_ideal = study.contains("network.link = \"ideal\"");
            assert!(!is_ideal || !study.contains("rts_threshold = 0"), "{name}");
        }
        let study = desk.read("reproduction/studies/lacma-cache.toml");
        assert_eq!(study.contains("network.link = \"ideal\""), scale == "quick");
    }
}

#[test]
fn the_studies_give_baselines_the_papers_settings_and_then_their_best() {
    let desk = Desk::new();
    desk.text("reproduce all head-to-head --scale manual --no-run");
    let study = |name: &str| {
        let text = fs::read_to_string(desk.path(&format!("reproduction/studies/{name}.toml")));
        text.unwrap().parse::<toml::Table>().unwrap()["set"].clone()
    };
    // Hamlet can fill 30 slots only if it keeps a copy for 30 requests, which come every 30 s.
    let lacma = study("lacma-cache-best");
    assert!(lacma["hamlet"]["min_time"].as_integer().unwrap() >= 30 * 30);
    assert_eq!(study("lacma-cache").get("hamlet"), None);
    // Section V of DCCA's paper.
    let workload = &study("dcca-speed")["workload"];
    assert_eq!(workload["timeout"].as_integer(), Some(20));
    assert_eq!(workload["share_answers"].as_bool(), Some(false));
    for city in [study("hamlet-city"), study("head-to-head-vehicular")] {
        assert_eq!(city["mobility"]["city_start"].as_str(), Some("auto"));
        assert_eq!(city["warmup"].as_integer(), Some(900));
    }
    assert_eq!(study("dcca-speed")["poach"]["updates"].as_str(), Some("paths"));
}

#[test]
fn bad_input_is_refused_and_nothing_is_overwritten() {
    let desk = with_hen(|text| text.replacen(",150,", ",long,", 1));
    let summary = fs::read_to_string(desk.path(HEN_SUMMARY)).unwrap();
    desk.write("hen.md", "my notes");
    for (arguments, problem) in [
        ("reproduce lacmaa", "lacma"),
        ("reproduce hen --scale huge", "quick"),
        ("reproduce hen --studies rate", "Choose from access-point, rates"),
        ("reproduce hen --out .", "holds hen.md"),
        (HEN, "hen.csv: line 2 has no valid duration"),
    ] {
        let output = desk.attempt(arguments);
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && said.contains(problem), "{arguments}: {said}");
    }
    assert_eq!(fs::read_to_string(desk.path("hen.md")).unwrap(), "my notes");
    assert_eq!(fs::read_to_string(desk.path(HEN_SUMMARY)).unwrap(), summary);
    assert!(!desk.path("reproduction").exists());
}
