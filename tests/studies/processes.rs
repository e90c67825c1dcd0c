//! The command as a process: killed, or with nowhere to print.

use std::fs::{self, File};
use std::process::Stdio;
use std::time::Duration;
use std::{io, thread};

use crate::support::studies::GRID;
use crate::support::{Desk, SMALL};

/// The first value that `look` gives within a minute.
fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let found = (0..6000).find_map(|_| {
        thread::sleep(Duration::from_millis(10));
        look()
    });
    found.unwrap_or_else(|| panic!("waited in vain until {what}"))
}

fn partial_files(desk: &Desk, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(desk.path(folder)).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.filter(|name| name.ends_with(".part")).collect()
}

#[test]
fn a_silent_simulation_dies_with_its_study() {
    let desk = Desk::new();
    desk.study(1, "");
    desk.faulty_simulator("echo $$ >pid; exec sleep 100");
    let mut sweep = desk.command("sweep study.toml --out out --simulator sim").spawn().unwrap();
    let pid: u32 =
        eventually("it began", || fs::read_to_string(desk.path("pid")).ok()?.trim().parse().ok());
    sweep.kill().unwrap();
    sweep.wait().unwrap();
    // It stays a zombie until some process collects it.
    let is_alive =
        || fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|it| !it.contains(") Z "));
    eventually("it died", || (!is_alive()).then_some(()));
}

#[test]
fn a_closed_or_full_standard_error_changes_no_outcome() {
    let closed = || Stdio::from(io::pipe().unwrap().1);
    let full = || Stdio::from(File::create("/dev/full").unwrap());
    for sink in [closed as fn() -> Stdio, full] {
        let desk = Desk::new();
        let status = |arguments: &str| {
            desk.command(arguments).stdout(Stdio::null()).stderr(sink()).status().unwrap().code()
        };
        // The second begins by saying what is already done.
        for runs in [1, 2] {
            desk.study(runs, GRID);
            assert_eq!(status("sweep study.toml --out out"), Some(0));
        }
        assert_eq!(desk.stored("out").len(), 8);
        assert_eq!(
            status("run demo --set duration=0.01 --set network.link=ideal --events"),
            Some(0)
        );
        assert_eq!(status("run nothing"), Some(2));
        assert_eq!(status("run --nonsense"), Some(2));
    }
}

#[test]
fn what_a_killed_command_was_writing_is_cleared_by_the_next() {
    let desk = Desk::new();
    let mut run = desk.command("run demo --set duration=1e6 --events").spawn().unwrap();
    let name = eventually("it began", || partial_files(&desk, "").pop());
    let short = format!("run {SMALL} --set network.link=ideal --events");
    desk.text(&short);
    let beside_a_living_run = partial_files(&desk, "");
    run.kill().unwrap();
    run.wait().unwrap();
    assert_eq!(beside_a_living_run, [name.as_str()]);

    desk.study(1, "");
    desk.text("sweep study.toml --out out");
    let folders = ["out", "out/runs", "out/scenarios", "out/figures"];
    for folder in folders {
        fs::copy(desk.path(&name), desk.path(folder).join(&name)).unwrap();
    }
    desk.text(&short);
    desk.text("sweep study.toml --out out");
    assert!(folders.iter().chain(&[""]).all(|folder| partial_files(&desk, folder).is_empty()));
}
