//! Studies on Slurm. `make test-slurm` runs the ignored tests beside a real cluster.

use std::io::{BufRead, BufReader, Lines};
use std::process::{Child, ChildStderr, Command, Output, Stdio};
use std::time::Duration;
use std::{env, fs, thread};

use serde_json::Value;

use crate::support::Desk;
use crate::support::studies::{AWKWARD, GRID};

/// Only the throwaway cluster will do: these tests add accounts and limits to it.
fn test_cluster() -> String {
    let conf = env::var("SLURM_CONF").ok().filter(|path| path.ends_with("/near.conf"));
    conf.expect("run this test by `make test-slurm`")
}

fn on_slurm(desk: &Desk, options: &str) -> Command {
    on_cluster(desk, &format!("sweep study.toml {options}"))
}

fn on_cluster(desk: &Desk, arguments: &str) -> Command {
    let mut command = desk.command(&format!("{arguments} --slurm --json"));
    command.env("SLURM_CONF", test_cluster()).env("PATH", env::var_os("PATH").unwrap());
    command
}

/// A line for each task, whatever its state, that was submitted from this desk.
fn tasks(desk: &Desk, fields: &str) -> Vec<String> {
    tasks_on("near", desk, fields)
}

fn tasks_on(cluster: &str, desk: &Desk, fields: &str) -> Vec<String> {
    let mut squeue = Command::new("squeue");
    squeue.args(["--clusters", cluster]);
    squeue.args(["--noheader", "--array", "--states=all", &format!("--format={fields}|%Z")]);
    let listing = String::from_utf8(squeue.output().unwrap().stdout).unwrap();
    let own = listing.lines().filter(|line| line.contains(desk.path("").to_str().unwrap()));
    own.map(|line| line.split('|').next().unwrap().into()).collect()
}

/// Runs one of Slurm's own commands, and returns what it printed.
fn administer(line: &str) -> String {
    let output =
        Command::new("sh").env("SLURM_CONF", test_cluster()).args(["-c", line]).output().unwrap();
    assert!(output.status.success(), "{line}: {output:?}");
    String::from_utf8(output.stdout).unwrap().trim().into()
}

/// Starts the command, and returns once it has said these words. The lines must outlive it.
fn start_until(command: &mut Command, words: &str) -> (Child, Lines<BufReader<ChildStderr>>) {
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut lines, mut said) = (BufReader::new(child.stderr.take().unwrap()).lines(), Vec::new());
    // A waiting command prints its progress twice a minute, so this ends.
    let mut first_lines = lines.by_ref().take(6).flatten().inspect(|line| said.push(line.clone()));
    if !first_lines.any(|line| line.contains(words)) {
        child.kill().unwrap();
        panic!("no {words:?} in {said:?}");
    }
    (child, lines)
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

/// Two other jobs fill a limit of two, until the study has said that it waits.
fn assert_waits_for_room(name: &str, on_account: &str, on_qos: &str, refusal: &str) {
    administer(&format!(
        "sacctmgr -i add qos {name} {on_qos} && sacctmgr -i add account {name} {on_account} && \
         sacctmgr -i add user root account={name} qos={name} defaultqos={name}"
    ));
    // The controller learns of the account a moment later.
    let others = administer(&format!(
        "sleep 2; sbatch --parsable --hold --account={name} --array=0-1 --output=/dev/null --wrap=true"
    ));
    let desk = Desk::new();
    desk.study(5, "");
    let mut sweep = on_slurm(&desk, &format!("--out out --account {name}"));
    let (mut sweep, _lines) = start_until(&mut sweep, refusal);
    assert!(tasks(&desk, "%T").is_empty());
    administer(&format!("scancel {others}"));
    assert!(sweep.wait().unwrap().success());
    assert_eq!(tasks(&desk, "%T"), ["COMPLETED"; 5]);
    assert_same_as_here(&desk, "out");
}

#[test]
#[ignore = "needs Slurm"]
fn an_accounts_limit_on_queued_jobs_is_waited_out() {
    assert_waits_for_room("group", "GrpSubmitJobs=2", "", "AssocGrpSubmitJobsLimit");
}

#[test]
#[ignore = "needs Slurm"]
fn a_quality_of_services_limit_on_queued_jobs_is_waited_out() {
    assert_waits_for_room("service", "", "GrpSubmitJobs=2", "QOSGrpSubmitJobsLimit");
}

#[test]
#[ignore = "needs Slurm"]
fn a_users_own_limit_that_other_jobs_fill_is_waited_out() {
    assert_waits_for_room("own", "", "MaxSubmitJobsPerUser=2", "QOSMaxSubmitJobPerUserLimit");
}

#[test]
#[ignore = "needs Slurm"]
fn the_reason_why_a_job_cannot_start_is_shown() {
    let desk = Desk::new();
    desk.study(2, "");
    let mut sweep = on_slurm(&desk, "--out out --partition brief --time 5");
    let (mut sweep, _lines) = start_until(&mut sweep, "the reason PartitionTimeLimit");
    administer(&format!("scancel --name={}", tasks(&desk, "%j")[0]));
    assert_eq!(sweep.wait().unwrap().code(), Some(1));
}

#[test]
#[ignore = "needs Slurm"]
fn jobs_on_another_cluster_are_followed_there_even_from_another_shell() {
    let desk = Desk::new();
    desk.study(7, "");
    desk.faulty_simulator("while [ -e faulty ]; do sleep 0.1; done");
    let sweep = || on_slurm(&desk, "--out out --simulator sim --jobs 2");
    let (mut first, _lines) = start_until(sweep().env("SBATCH_CLUSTERS", "far"), "Submitting 7");
    for _ in (0..600).take_while(|_| tasks_on("far", &desk, "%T").len() < 7) {
        thread::sleep(Duration::from_millis(100));
    }
    first.kill().unwrap();
    first.wait().unwrap();

    let (mut second, _lines) = start_until(&mut sweep(), "7 already in the queue");
    fs::remove_file(desk.path("faulty")).unwrap();
    assert!(second.wait().unwrap().success());
    for (runs, variable) in [(8, "SBATCH_CLUSTERS"), (9, "SLURM_CLUSTERS")] {
        desk.study(runs, "");
        assert!(sweep().env(variable, "far").output().unwrap().status.success());
    }
    assert_eq!(tasks_on("far", &desk, "%T"), ["COMPLETED"; 9]);
    assert!(tasks(&desk, "%T").is_empty());
    assert_same_as_here(&desk, "out");
}

/// A sweep with scripts for Slurm's commands. Its queue is empty whenever it is looked at, and its
/// `sbatch` does the tasks at once, unless `is_refused` holds.
fn with_scripted_slurm(desk: &Desk, is_refused: &str) -> Output {
    desk.script("scontrol", "echo 'MaxArraySize = 1001'");
    desk.script("squeue", "rm -f out/slurm/full");
    let sbatch = format!(
        "for word; do case $word in --array=*) last=${{word##*-}} ;; esac; done\n\
         if {is_refused}; then echo QOSMaxSubmitJobPerUserLimit >&2; exit 1; fi\n\
         for task in $(seq 0 $last); do SLURM_ARRAY_TASK_ID=$task sh \"$word\"; done\n\
         touch full; echo 1"
    );
    desk.script("sbatch", &sbatch);
    let mut sweep = desk.command("sweep study.toml --out out --slurm");
    sweep.env("PATH", format!("{}:/usr/bin:/bin", desk.path("").display())).output().unwrap()
}

#[test]
fn a_limit_on_queued_jobs_is_waited_out() {
    let desk = Desk::new();
    desk.study(5, "");
    let output = with_scripted_slurm(&desk, "[ $last -ge 3 ] || [ -e full ]");
    assert!(output.status.success(), "{output:?}");
    assert_same_as_here(&desk, "out");
}

#[test]
fn a_limit_that_leaves_no_room_in_an_empty_queue_is_bad_input() {
    let desk = Desk::new();
    desk.study(1, "");
    let Output { status, stderr, .. } = with_scripted_slurm(&desk, "true");
    assert_eq!(status.code(), Some(2));
    assert!(String::from_utf8(stderr).unwrap().contains("you may submit no job"));
}
