//! A user's trace of requests and updates, in whichever format.

use std::cmp::Reverse;
use std::path::PathBuf;

use manet_cache_core::Time;

use super::formats::RequestFormat;
use super::log::{Askers, Entry, RequestLog};
use crate::BadInput;
use crate::config::sections::WorkloadSettings;
use crate::error::quoted;
use crate::input::clock::Clock;
use crate::input::format::{Choice, Fit};
use crate::input::text::Text;
use crate::input::{Remarks, contacts, names};

/// How many items `inspect` names.
const TOP: usize = 5;

/// Items are numbered by falling popularity, and then by first appearance.
#[derive(Debug)]
pub(crate) struct RequestFile {
    pub(crate) format: &'static RequestFormat,
    pub(super) path: PathBuf,
    /// In order of time. Ties keep the file's order.
    pub(crate) entries: Vec<Entry>,
    /// `None` if the file has no times, or if `workload.spacing` replaces them.
    pub(super) clock: Option<Clock>,
    /// Each node's name, and its first line.
    pub(crate) nodes: Vec<(String, usize)>,
    pub(super) askers: Askers,
    /// Requests for each item.
    pub(crate) counts: Vec<u64>,
    /// Each item's bytes; empty if the file has none.
    pub(super) sizes: Vec<u32>,
    /// The file's ids for the first few items.
    pub(crate) top: Vec<String>,
    pub(crate) remarks: Remarks,
}

impl RequestFile {
    pub(crate) fn parse(mut text: Text, settings: &WorkloadSettings) -> Result<Self, BadInput> {
        let head = text.head_with(&settings.columns);
        let choice = Choice::new("workload", settings.format.0, &head);
        let mut log = RequestLog::new(settings, choice.remarks())?;
        if choice.fit < Fit::Likely && !head.has_named_columns() {
            let contacts = contacts::fit(&head);
            if contacts > choice.fit {
                let problem = format!(
                    "{}. If it is requests after all, set workload.format",
                    contacts::REFUSAL
                );
                return Err(BadInput::in_file(text.path(), problem));
            } else if contacts > Fit::No {
                log.remarks.doubt(
                    "workload.file may be a contact trace, which has no positions or requests: its \
                     ids come in pairs. It is read as requests",
                );
            }
        }
        (choice.format.read)(&mut text, &mut log).map_err(|error| choice.explain(error))?;
        if log.entries.iter().all(|entry| entry.is_update) {
            let problem = "has no request: add rows below its header";
            return Err(BadInput::in_file(text.path(), problem));
        }
        Ok(Self::from_log(log, choice.format, text.path().into()))
    }

    fn from_log(log: RequestLog, format: &'static RequestFormat, path: PathBuf) -> Self {
        let RequestLog { askers, mut remarks, clock, mut entries, sizes, .. } = log;
        clock.iter().for_each(|clock| clock.explain(&mut remarks));
        match log.unreadable_time {
            None => entries.sort_by(|a, b| a.seconds.total_cmp(&b.seconds)),
            Some(line) => remarks.warnings.push(format!(
                "the requests keep the file's order: the time on line {line} cannot be read. Put \
                 time=none in workload.columns if that is right"
            )),
        }
        let (nodes, mut items) = (log.nodes.into_list(), log.items.into_list());
        remarks.warnings.extend(names::slip(&nodes, askers == Askers::Users));
        check_plausible(&nodes, &items, entries.len(), &mut remarks);
        let (order, counts) = rank(&mut entries, sizes.len());
        Self {
            format,
            path,
            entries,
            clock,
            nodes,
            askers,
            counts,
            sizes: fill_gaps(order.iter().map(|&item| sizes[item]).collect(), &mut remarks),
            top: order.iter().take(TOP).map(|&item| std::mem::take(&mut items[item].0)).collect(),
            remarks,
        }
    }

    /// The first and last times, if the file has any.
    pub(crate) fn span(&self) -> Option<(Time, Time)> {
        let (clock, first, last) = (self.clock?, self.entries.first()?, self.entries.last()?);
        Some((clock.in_run(first.seconds), clock.in_run(last.seconds)))
    }

    pub(crate) fn size_range(&self) -> Option<(u32, u32)> {
        Some((*self.sizes.iter().min()?, *self.sizes.iter().max()?))
    }
}

/// Warns of what suggests that a column, or a whole line, was taken for something else.
fn check_plausible(
    nodes: &[(String, usize)],
    items: &[(String, usize)],
    rows: usize,
    remarks: &mut Remarks,
) {
    const ADVICE: &str = "Name the columns with workload.columns";
    for (what, ids) in [("nodes", nodes), ("items", items)] {
        if let Some(first) = names::first_of_timestamps(ids) {
            remarks.doubt(format!(
                "the requests' {what} look like times: the first is {first}. {ADVICE}"
            ));
        }
    }
    if rows >= 3 && items.len() == rows {
        let first = quoted(&items[0].0);
        remarks.doubt(format!(
            "every line is a new item, so no cache can hit: the first is {first}. {ADVICE}"
        ));
    }
}

/// Renumbers the items. Returns the old number and the requests of each.
fn rank(entries: &mut [Entry], items: usize) -> (Vec<usize>, Vec<u64>) {
    let mut counts = vec![0; items];
    entries.iter().for_each(|entry| counts[entry.item as usize] += u64::from(!entry.is_update));
    let mut order: Vec<usize> = (0..items).collect();
    order.sort_by_key(|&item| Reverse(counts[item]));
    let mut ranks = vec![0; items];
    (0..).zip(&order).for_each(|(rank, &item)| ranks[item] = rank);
    entries.iter_mut().for_each(|entry| entry.item = ranks[entry.item as usize]);
    let counts = order.iter().map(|&item| counts[item]).collect();
    (order, counts)
}

fn fill_gaps(mut sizes: Vec<u32>, remarks: &mut Remarks) -> Vec<u32> {
    let mut known: Vec<u32> = sizes.iter().copied().filter(|&size| size > 0).collect();
    known.sort_unstable();
    let Some(&median) = known.get(known.len() / 2) else { return known };
    if known.len() < sizes.len() {
        let gaps = sizes.len() - known.len();
        remarks.notes.push(format!("{gaps} items with no size take the median, {median} bytes"));
    }
    sizes.iter_mut().filter(|size| **size == 0).for_each(|size| *size = median);
    sizes
}
