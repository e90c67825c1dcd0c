//! The tutorial's commands work as they are printed.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::root;
use crate::support::Desk;

#[test]
fn the_tutorial_leads_to_a_figure() {
    let text = fs::read_to_string(root().join("docs/tutorial.md")).unwrap();
    // The steps before and after these build the command.
    let steps = &text[text.find("\n## 2.").unwrap()..text.find("\n## 6.").unwrap()];
    let blocks = steps.split("```sh\n").skip(1).map(|block| block.split_once("```").unwrap().0);
    let (desk, command) = (Desk::new(), Path::new(env!("CARGO_BIN_EXE_manet-cache")));
    let mut shell = Command::new("sh");
    shell.args(["-ec", &String::from_iter(blocks)]).current_dir(desk.path(""));
    shell.env("PATH", format!("{}:/usr/bin:/bin", command.parent().unwrap().display()));
    let output = shell.output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !said.contains("warning"), "{said}");
    assert!(desk.read("size/figures/mean_hops.svg").contains("lcd"));
    assert_eq!(desk.rows("size/results.csv").len(), 2 * 4 * 5);
}
