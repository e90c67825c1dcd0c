//! A user's trace of requests and updates.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use manet_cache_core::{ItemId, Settings, Time};

use crate::BadInput;
use crate::config::keys::{MAX_ITEM_BYTES, MAX_ITEMS};
use crate::error::quoted;
use crate::input::clock::Clock;
use crate::input::names::{self, Names};
use crate::input::table::columns::{REQUESTS, Role};
use crate::input::table::{Row, Table};
use crate::input::text::Text;
use crate::input::{self, Format, Remarks, cell};

/// How many items `inspect` names.
const TOP: usize = 5;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    /// By the file's clock; 0 if it has none.
    pub(super) seconds: f64,
    /// Its place in [`RequestFile::nodes`].
    pub(super) node: Option<u32>,
    pub(super) item: ItemId,
    pub(super) is_update: bool,
}

/// Items are numbered by falling popularity, and then by first appearance.
#[derive(Debug)]
pub(crate) struct RequestFile {
    pub(super) path: PathBuf,
    /// In order of time. Ties keep the file's order.
    pub(crate) entries: Vec<Entry>,
    /// `None` if the file has no times.
    pub(super) clock: Option<Clock>,
    /// Each node's name, and its first line.
    pub(crate) nodes: Vec<(String, usize)>,
    /// Requests for each item.
    pub(crate) counts: Vec<u64>,
    /// Each item's bytes; empty if the file has none.
    pub(super) sizes: Vec<u32>,
    /// The file's ids for the first few items.
    pub(crate) top: Vec<String>,
    pub(crate) remarks: Remarks,
}

impl RequestFile {
    pub(crate) fn read(settings: &Settings) -> Result<Option<Self>, BadInput> {
        match settings.word("workload.file") {
            "" => Ok(None),
            path => Self::parse(input::open(Path::new(path))?, settings.word("workload.columns"))
                .map(Some),
        }
    }

    pub(crate) fn parse(mut text: Text, columns: &str) -> Result<Self, BadInput> {
        if matches!(Format::of(text.head()), Format::Ns2 | Format::Fcd) {
            let problem = "is not a table of requests. Movement goes in mobility.file";
            return Err(BadInput::in_file(text.path(), problem));
        }
        let table = Table::find(&text, &REQUESTS, columns)?;
        let mut remarks = Remarks::default();
        let (mut clock, mut nodes, mut items) =
            (Clock::default(), Names::default(), Names::default());
        let (mut entries, mut sizes, mut ops) = (Vec::new(), Vec::new(), Ops::new(&table));
        table.each_row(&mut text, &mut remarks, |row, remarks| {
            let seconds = if table.has(Role::Time) { row.time(&mut clock)? } else { 0.0 };
            let id = cell::name(row.text(Role::Item), "item")?;
            let item = items.number(id, row.line, ("items", MAX_ITEMS))?;
            let is_update = ops.is_update(row.text(Role::Op), remarks)?;
            // An update happens at the item's origin, whoever made it.
            let node = match row.text(Role::Node) {
                word if word.is_empty() || is_update => None,
                word => Some(nodes.node(word, row.line)?),
            };
            sizes.resize(sizes.len().max(item as usize + 1), 0);
            sizes[item as usize] = size(row)?.max(sizes[item as usize]);
            entries.push(Entry { seconds, node, item, is_update });
            Ok(())
        })?;
        if entries.iter().all(|entry| entry.is_update) {
            return Err(BadInput::in_file(
                text.path(),
                "has no request: add rows below its header",
            ));
        }
        clock.explain(&mut remarks);
        let nodes = nodes.into_list();
        remarks.warnings.extend([doubt(&table), names::doubt(&nodes)].into_iter().flatten());
        entries.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));

        let (order, counts) = rank(&mut entries, sizes.len());
        let mut ids = items.into_list();
        Ok(Self {
            path: text.path().into(),
            entries,
            clock: table.has(Role::Time).then_some(clock),
            nodes,
            counts,
            sizes: fill_gaps(order.iter().map(|&item| sizes[item]).collect(), &mut remarks),
            top: order.iter().take(TOP).map(|&item| std::mem::take(&mut ids[item].0)).collect(),
            remarks,
        })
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

/// 0 if the row gives none, as web logs do for a reply without a body.
fn size(row: &Row) -> Result<u32, String> {
    if matches!(row.text(Role::Size), "" | "-") {
        return Ok(0);
    }
    let bytes = row.number(Role::Size, 0.0, MAX_ITEM_BYTES as f64).map(|it| it.round() as u32);
    bytes.map_err(|problem| format!("{problem}: mend it, or put size=none in workload.columns"))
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

/// Says so if a column may have been taken for what it is not, or have been missed.
fn doubt(table: &Table) -> Option<String> {
    let is_missing = |role| !table.has(role) && !table.is_chosen(role);
    let missing = match (is_missing(Role::Time), is_missing(Role::Node)) {
        (false, true) if !table.has_header() && !table.is_chosen(Role::Item) => {
            return Some("two columns without a header are read as time and item".into());
        }
        (true, true) => "time=none,node=none",
        (true, false) => "time=none",
        (false, true) => "node=none",
        (false, false) => return None,
    };
    (!table.unused().is_empty()).then(|| {
        format!(
            "the requests' {} are drawn at random: if one of {} has them, name it in \
             workload.columns, or else put {missing} there",
            missing.replace("=none", "s").replace(',', " and "),
            table.unused().join(", ")
        )
    })
}

/// Reads the column that tells updates from requests.
struct Ops {
    /// Whether 1 and true mean an update, which under "type" they need not.
    is_flag: bool,
    /// Whether any value has been an operation. If none is, the column is about something else.
    has_known: bool,
    first_unknown: Option<String>,
}

impl Ops {
    const READS: &str = "request read get gets head options query fetch req r";
    const WRITES: &str = "update write set put post patch delete add replace modify w u";

    fn new(table: &Table) -> Self {
        let heading = table.heading(Role::Op).unwrap_or_default().to_lowercase();
        let is_flag = heading.contains("update") || table.is_chosen(Role::Op);
        Self { is_flag, has_known: is_flag, first_unknown: None }
    }

    fn is_update(&mut self, word: &str, remarks: &mut Remarks) -> Result<bool, String> {
        if word.is_empty() {
            return Ok(false);
        }
        let among = |known: &str| known.split(' ').any(|it| it.eq_ignore_ascii_case(word));
        let is_update = among(Self::WRITES) || self.is_flag && among("1 1.0 true yes");
        let is_known = is_update || among(Self::READS) || self.is_flag && among("0 0.0 false no");
        self.has_known |= is_known;
        if !is_known && self.first_unknown.is_none() {
            self.first_unknown = Some(quoted(word));
            remarks.warnings.push(format!(
                "every row is taken as a request: the op {} is not read, write or the like. Put \
                 op=none in workload.columns if that is right",
                quoted(word)
            ));
        }
        if let (true, Some(unknown)) = (self.has_known, &self.first_unknown) {
            return Err(format!(
                "the op {unknown}, here or above, is neither request nor update: write one of those \
                 words, or put op=none in workload.columns"
            ));
        }
        Ok(is_update)
    }
}
