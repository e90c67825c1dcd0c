//! Runs the command as a user would.

pub(crate) mod studies;

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// A few mobile nodes, for half a second of 802.11.
pub(crate) const SMALL: &str = "demo --set network.nodes=20 --set network.width=700 \
    --set network.height=700 --set content.items=20 --set cache.capacity=4 --set duration=20 \
    --set workload.interval=4 --set workload.timeout=3";

/// An empty working folder.
pub(crate) struct Desk(TempDir);

impl Desk {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::write(self.path(name), text).unwrap();
    }

    /// Writes `places.ns2`, with nodes that never move.
    pub(crate) fn place(&self, places: &[(f64, f64)]) {
        self.write("places.ns2", placed(places));
    }

    /// The command with these arguments, split at spaces, and no variables set.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_manet-cache"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).env_clear();
        command
    }

    pub(crate) fn attempt(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap()
    }

    /// Standard output and standard error of a command that must succeed.
    pub(crate) fn text(&self, arguments: &str) -> (String, String) {
        let Output { status, stdout, stderr } = self.attempt(arguments);
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(status.success(), "{arguments}: {status}\n{stderr}");
        (stdout, stderr)
    }

    /// What a replay page holds.
    pub(crate) fn replay_data(&self, name: &str) -> Value {
        let page = fs::read_to_string(self.path(name)).unwrap();
        let (_, rest) = page.split_once("application/json\">").unwrap();
        serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
    }

    pub(crate) fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{arguments} --json")).0).unwrap()
    }
}

pub(crate) fn json(arguments: &str) -> Value {
    Desk::new().json(arguments)
}

pub(crate) fn placed(places: &[(f64, f64)]) -> String {
    let node = |(id, (x, y))| format!("$node_({id}) set X_ {x}\n$node_({id}) set Y_ {y}\n");
    places.iter().copied().enumerate().map(node).collect()
}

/// Nodes along the x axis.
pub(crate) fn chain(nodes: u32, spacing: f64) -> Vec<(f64, f64)> {
    (0..nodes).map(|node| (f64::from(node) * spacing, 0.0)).collect()
}

pub(crate) fn metric(result: &Value, name: &str) -> f64 {
    result["metrics"][name].as_f64().unwrap_or_else(|| panic!("no {name} in {}", result["metrics"]))
}
