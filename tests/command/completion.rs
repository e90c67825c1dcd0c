//! Completion, through the script and a real Bash.

use std::path::Path;
use std::process::Command;

use crate::support::Desk;

/// What Tab offers at the end of this line.
fn offered(desk: &Desk, line: &str) -> Vec<String> {
    let script = r#"source <(manet-cache completions bash)
        read -ra registered < <(complete -p manet-cache)
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMP_TYPE=9
        "${registered[-2]}" manet-cache "${COMP_WORDS[-1]}"
        printf '%s\n' "${COMPREPLY[@]}""#;
    let folder = Path::new(env!("CARGO_BIN_EXE_manet-cache")).parent().unwrap();
    let mut bash = Command::new("bash");
    bash.args(["-c", script, "bash", "manet-cache"]).args(line.split(' '));
    bash.current_dir(desk.path("")).env("PATH", format!("{}:/usr/bin:/bin", folder.display()));
    String::from_utf8(bash.output().unwrap().stdout).unwrap().lines().map(String::from).collect()
}

#[test]
fn commands_presets_files_schemes_and_keys_are_completed() {
    let desk = Desk::new();
    desk.write("denser.toml", "");
    for (line, expected) in [
        ("sw", &["sweep"][..]),
        ("run de", &["demo", "denser.toml"]),
        ("sweep de", &["denser.toml"]),
        ("run demo --scheme lac", &["lacma"]),
        ("compare demo --schemes none,hy", &["none,hybrid-cache"]),
        ("show demo --set cache.pol", &["cache.policy="]),
        ("compare demo --vary cache.policy=lru,fi", &["cache.policy=lru,fifo"]),
    ] {
        assert_eq!(offered(&desk, line), expected, "{line}");
    }
}
