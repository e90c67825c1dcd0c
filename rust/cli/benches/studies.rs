//! How a study's time falls with cores, and a report's grows with results.

use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{env, fs, thread};

use serde_json::Value;

const SMALL: &str = "base = 'demo'\nruns = 1\n[set]\nnetwork.link = 'ideal'\nduration = 20\n\
    [vary]\nscheme = ['none', 'requester', 'hybrid-cache', 'lacma']\n\
    cache.capacity = [4, 6, 8, 10, 12]\nworkload.zipf = [0.4, 0.6, 0.8, 1.0, 1.2]";
const SMALL_POINTS: u64 = 100;

/// Seconds, and what it printed.
fn time(folder: &Path, arguments: &str) -> (f64, Value) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_manet-cache"));
    command.args(arguments.split(' ')).arg("--json").current_dir(folder);
    let start = Instant::now();
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    (start.elapsed().as_secs_f64(), serde_json::from_slice(&output.stdout).unwrap())
}

fn cores(folder: &Path) {
    if thread::available_parallelism().unwrap().get() < 2 {
        return println!("studies: this machine has one core");
    }
    let study = "base = 'demo'\nruns = 8\n[set]\nduration = 30\n[vary]\nscheme = ['lacma', 'none']";
    fs::write(folder.join("cores.toml"), study).unwrap();
    let [one, two] =
        [1, 2].map(|jobs| time(folder, &format!("sweep cores.toml --out {jobs} --jobs {jobs}")).0);
    println!(
        "studies: 16 runs over 802.11 take {one:.1} s on one core and {two:.1} s on two: {:.2} \
         times faster",
        one / two
    );
}

/// Real results, copied under further run numbers.
fn report(folder: &Path) {
    fs::write(folder.join("small.toml"), SMALL).unwrap();
    time(folder, "sweep small.toml --out large");
    let read = |path: &Path| serde_json::from_slice::<Value>(&fs::read(path).unwrap()).unwrap();
    let mut manifest = read(&folder.join("large/study.json"));
    let [small, large] = [10, 100].map(|runs: u64| {
        for point in manifest["points"].as_array().unwrap() {
            let key = point["key"].as_str().unwrap();
            let path = |run| folder.join(format!("large/runs/{key}-{run}.json"));
            let mut result = read(&path(1));
            for run in 2..=runs {
                result["run"] = run.into();
                fs::write(path(run), result.to_string()).unwrap();
            }
        }
        manifest["runs"] = runs.into();
        fs::write(folder.join("large/study.json"), manifest.to_string()).unwrap();
        let (seconds, report) = time(folder, "report large");
        assert_eq!(report["finished"], SMALL_POINTS * runs);
        seconds
    });
    println!(
        "studies: a report over 10,000 results takes {large:.1} s: {:.1} times as long as over 1,000",
        large / small
    );
}

fn main() {
    let filters: Vec<String> = env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    if filters.is_empty() || filters.iter().any(|word| word == "studies") {
        let folder = tempfile::tempdir().unwrap();
        cores(folder.path());
        report(folder.path());
    }
}
