//! What the readers of movement and of requests share.

pub(crate) mod cell;
pub(crate) mod clock;
pub(crate) mod names;
pub(crate) mod table;
pub(crate) mod text;

use std::path::Path;

use crate::BadInput;
use crate::input::text::Text;

const MAX_FILE_BYTES: u64 = 16 << 30;
/// Places, movement commands or requests in one file.
const MAX_RECORDS: usize = 100_000_000;

pub(crate) fn open(path: &Path) -> Result<Text, BadInput> {
    Text::open(path, MAX_FILE_BYTES)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Ns2,
    BonnMotion,
    Fcd,
    Table,
}

impl Format {
    /// From a file's first lines.
    pub(crate) fn of(head: &str) -> Self {
        let lines = || head.lines().map(str::trim).filter(|line| !line.is_empty());
        let code = || lines().filter(|line| !line.starts_with('#'));
        let is_tcl = |line: &str| ["$node", "$ns", "$god_"].iter().any(|it| line.starts_with(it));
        let is_numbers = |line: &str| {
            line.contains([' ', '\t'])
                && line.chars().all(|c| c.is_whitespace() || "0123456789.,+-eE".contains(c))
                && !line.contains(", ")
        };
        let width = |line: &str| line.split_whitespace().count();
        // Three numbers a line are a table of requests, unless all are places at time 0.
        let is_at_rest = |line: &str| {
            width(line) == 3 && line.split_whitespace().next().map(str::parse) == Some(Ok(0.0))
        };
        if head.trim_start().starts_with('<') {
            Self::Fcd
        } else if code().any(is_tcl) {
            Self::Ns2
        } else if lines().next() == Some("#3D")
            || code().next().is_some_and(is_numbers)
                && (code().any(|line| width(line) >= 6) || code().all(is_at_rest))
        {
            Self::BonnMotion
        } else {
            Self::Table
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Ns2 => "ns-2",
            Self::BonnMotion => "bonnmotion",
            Self::Fcd => "sumo-fcd",
            Self::Table => "table",
        }
    }
}

#[derive(Debug, PartialEq, serde::Serialize)]
pub(crate) struct Ignored {
    why: &'static str,
    lines: usize,
    first: usize,
}

/// What a reader has to say about a file that it accepts.
#[derive(Debug, Default)]
pub(crate) struct Remarks {
    pub(crate) ignored: Vec<Ignored>,
    /// How the file was understood, for `inspect`.
    pub(crate) notes: Vec<String>,
    /// What may not be as the user meant. Runs repeat these.
    pub(crate) warnings: Vec<String>,
    records: usize,
}

impl Remarks {
    pub(crate) fn ignore(&mut self, line: usize, why: &'static str) {
        match self.ignored.iter_mut().find(|ignored| ignored.why == why) {
            Some(ignored) => ignored.lines += 1,
            None => self.ignored.push(Ignored { why, lines: 1, first: line }),
        }
    }

    /// Call for each thing that is kept in memory.
    pub(crate) fn count_record(&mut self) -> Result<(), String> {
        self.records += 1;
        match self.records > MAX_RECORDS {
            true => Err(format!("the file is over the limit of {MAX_RECORDS} records: cut it")),
            false => Ok(()),
        }
    }
}
