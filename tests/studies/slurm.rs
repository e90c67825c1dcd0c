//! Studies on Slurm. `make test-slurm` runs the ignored tests beside a real cluster.

use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs, thread};

use serde_json::Value;

use crate::support::Desk;
use crate::support::studies::{AWKWARD, GRID};

fn on_slurm(desk: &Desk, options: &str) -> Command {
    on_cluster(desk, &format!("sweep study.toml {options}"))
}

fn on_cluster(desk: &Desk, arguments: &str) -> Command {
    let mut command = desk.command(&format!("{arguments} --slurm --json"));
    let conf = env::var_os("SLURM_CONF").expect("run this test by `make test-slurm`");
    command.env("SLURM_CONF", conf).env("PATH", env::var_os("PATH").unwrap());
    command
}

/// A line for each task, whatever its state, that was submitted from this desk.
fn tasks(desk: &Desk, fields: &str) -> Vec<String> {
    let mut squeue = Command::new("squeue");
    squeue.args(["--noheader", "--array", "--states=all", &format!("--format={fields}|%Z")]);
    let listing = String::from_utf8(squeue.output().unwrap().stdout).unwrap();
    let own = listing.lines().filter(|line| line.contains(desk.path("").to_str().unwrap()));
    own.map(|line| line.split('|').next().unwrap().into()).collect()
}

fn assert_same_as_here(desk: &Desk, folder: &str) {
    desk.text("sweep study.toml --out here");
    assert_eq!(desk.read(&format!("{folder}/results.csv")), desk.read("here/results.csv"));
}

#[test]
#[ignore = "needs Slurm"]
fn arrays_under_the_limit_give_the_results_of_one_machine() {
    let desk = Desk::new();
    desk.study(3, GRID);
    let options = "--account lab --partition other --time 7 --mem 300M --jobs 3";
    let output = on_slurm(&desk, options).args(["--out", AWKWARD]).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    assert_same_as_here(&desk, AWKWARD);
    assert_eq!(tasks(&desk, "%a %P %l %m %T"), ["lab other 7:00 300M COMPLETED"; 12]);
    // Three arrays, each with a list and a script, and a log for each task. Nothing else was made.
    assert_eq!(fs::read_dir(desk.path(AWKWARD).join("slurm")).unwrap().count(), 3 * 2 + 12);
}

#[test]
#[ignore = "needs Slurm"]
fn lost_and_failed_tasks_are_submitted_again_and_queued_ones_are_not() {
    let desk = Desk::new();
    desk.study(3, "");
    desk.faulty_simulator("case $run in 1) exec sleep 100 ;; 2) kill -KILL $$ ;; esac");
    let sweep = || {
        let mut sweep = on_slurm(&desk, "--out out --simulator sim");
        sweep.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    };
    let wait_for = |states: &[&str]| {
        let reached = (0..600).any(|_| {
            thread::sleep(Duration::from_millis(100));
            let mut now = tasks(&desk, "%T");
            now.sort();
            now == states
        });
        assert!(reached, "{:?}", tasks(&desk, "%T"));
    };
    let mut first = sweep();
    wait_for(&["COMPLETED", "FAILED", "RUNNING"]);
    first.kill().unwrap();
    first.wait().unwrap();

    let second = sweep();
    wait_for(&["COMPLETED", "FAILED", "FAILED", "RUNNING"]);
    let running = tasks(&desk, "%T %i");
    let job = running.iter().find_map(|task| task.strip_prefix("RUNNING ")).unwrap();
    assert!(Command::new("scancel").arg(job).status().unwrap().success());
    let output = second.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    let failures = &serde_json::from_slice::<Value>(&output.stdout).unwrap()["failures"];
    assert_eq!((&failures[0]["run"], &failures[1]["signal"]), (&1.into(), &9.into()));

    fs::remove_file(desk.path("faulty")).unwrap();
    assert!(sweep().wait_with_output().unwrap().status.success());
    assert_eq!(tasks(&desk, "%T").len(), 3 + 1 + 2);
    assert_same_as_here(&desk, "out");
}

#[test]
#[ignore = "needs Slurm"]
fn a_reproduction_has_the_summary_of_one_machine() {
    let desk = Desk::new();
    let reproduce = "reproduce ccs --studies members --runs 1 --out";
    let output = on_cluster(&desk, &format!("{reproduce} there")).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    assert_eq!(tasks(&desk, "%T"), ["COMPLETED"; 9]);
    desk.text(&format!("{reproduce} here"));
    assert_eq!(desk.read("there/summaries/ccs.csv"), desk.read("here/summaries/ccs.csv"));
}

#[test]
#[ignore = "needs Slurm"]
fn a_refusal_by_sbatch_is_bad_input() {
    let desk = Desk::new();
    desk.study(1, "");
    let output = on_slurm(&desk, "--out out --partition missing").output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains("invalid partition"));
}

/// Such limits need Slurm's accounting database, so scripts stand in for its commands.
#[test]
fn a_limit_on_queued_jobs_is_waited_out() {
    let desk = Desk::new();
    desk.study(5, "");
    desk.script("scontrol", "echo 'MaxArraySize = 1001'");
    desk.script("squeue", "rm -f out/slurm/full");
    desk.script(
        "sbatch",
        "for word; do case $word in --array=*) last=${word##*-} ;; esac; done\n\
         if [ $last -ge 3 ] || [ -e full ]; then echo QOSMaxSubmitJobPerUserLimit >&2; exit 1; fi\n\
         for task in $(seq 0 $last); do SLURM_ARRAY_TASK_ID=$task sh \"$word\"; done\n\
         touch full; echo 1",
    );
    let mut sweep = desk.command("sweep study.toml --out out --slurm");
    let output = sweep.env("PATH", format!("{}:/usr/bin:/bin", desk.path("").display())).output();
    assert!(output.as_ref().unwrap().status.success(), "{output:?}");
    assert_same_as_here(&desk, "out");
}
