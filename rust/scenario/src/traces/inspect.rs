//! What was read from a trace, for a user to check.

use std::path::Path;

use manet_cache_core::{Point, Time};
use serde_json::{Value, json};

use crate::config::keys::MAX_SECONDS;
use crate::input::table::Table;
use crate::input::table::columns::MOVEMENT;
use crate::input::text::Text;
use crate::input::{self, Format, Remarks};
use crate::mobility::MovementFile;
use crate::workload::RequestFile;
use crate::{BadInput, Scenario};

/// Reads a trace of either kind, by the scenario's keys for columns and activity. With `at`, gives
/// every node's place at that second.
pub fn inspect(path: &Path, scenario: &Scenario, at: Option<f64>) -> Result<Value, BadInput> {
    if at.is_some_and(|at| !(0.0..=MAX_SECONDS).contains(&at)) {
        return Err(BadInput(format!("--at takes seconds from 0 to {MAX_SECONDS:e}")));
    }
    let (settings, text) = (scenario.settings(), input::open(path)?);
    let is_movement = at.is_some()
        || settings.word("workload.columns").is_empty()
            && (Format::of(text.head()) != Format::Table
                || !settings.word("mobility.columns").is_empty()
                || has_places(&text));
    let (mut found, Remarks { ignored, notes, warnings, .. }) = if is_movement {
        let file = MovementFile::parse(text, settings)?;
        (movement(&file, at.map(Time::from_secs)), file.remarks)
    } else {
        let file = RequestFile::parse(text, settings.word("workload.columns"))?;
        (requests(&file), file.remarks)
    };
    (found["ignored"], found["notes"]) = (json!(ignored), json!(notes));
    found["warnings"] = json!(warnings);
    Ok(found)
}

/// Headings for x and y are enough: movement with another amiss should be told so, and not be taken
/// for requests.
fn has_places(text: &Text) -> bool {
    Table::find(text, &MOVEMENT, "").is_ok()
        || Table::find(text, &MOVEMENT, "time=1,node=1").is_ok_and(|table| table.has_header())
}

fn movement(file: &MovementFile, at: Option<Time>) -> Value {
    let tracks = &file.tracks;
    let (start, end) = (tracks.start(), file.end);
    let (bounds, until) = (tracks.bounds(), end.max(start + Time(1)));
    let Point { x, y } = bounds.corner;
    let mut found = json!({
        "kind": "movement",
        "format": file.format.name(),
        "nodes": tracks.nodes(),
        "start": start.secs(),
        "end": end.secs(),
        "bounds": { "x": x, "y": y, "width": bounds.width, "height": bounds.height },
        "mean_present": tracks.mean_present(until) * until.secs() / (until - start).secs(),
        "mean_speed": tracks.mean_speed(until),
        "max_speed": tracks.max_speed(),
    });
    if !file.names.is_empty() {
        found["names"] = json!(file.names);
    }
    if let Some(at) = at {
        let place = |node| tracks.place(node, at).map(|Point { x, y }| [x, y]);
        found["positions"] = json!((0..tracks.nodes()).map(place).collect::<Vec<_>>());
    }
    found
}

fn requests(file: &RequestFile) -> Value {
    let span = file.span();
    let requests: u64 = file.counts.iter().sum();
    let top = file.top.iter().zip(&file.counts);
    json!({
        "kind": "requests",
        "format": Format::Table.name(),
        "nodes": (!file.nodes.is_empty()).then_some(file.nodes.len()),
        "start": span.map(|(start, _)| start.secs()),
        "end": span.map(|(_, end)| end.secs()),
        "requests": requests,
        "updates": file.entries.len() as u64 - requests,
        "items": file.counts.len(),
        "sizes": file.size_range().map(|(least, most)| [least, most]),
        "top": top.map(|(id, count)| json!({ "id": id, "requests": count })).collect::<Vec<_>>(),
    })
}
