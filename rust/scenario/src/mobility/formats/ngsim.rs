//! NGSIM's vehicle trajectories: a row for each vehicle in each frame of a film, in feet.

use super::{MovementFormat, Reader, table};
use crate::BadInput;
use crate::config::sections::MobilitySettings;
use crate::input::format::Fit;
use crate::input::table::Table;
use crate::input::table::columns::{FOOT, Role};
use crate::input::text::Text;
use crate::mobility::log::{Departure, PositionLog};

pub(super) const FORMAT: MovementFormat = MovementFormat {
    name: "ngsim",
    summary: "NGSIM's highway trajectories, in feet, as CSV or as 18 or 24 bare columns",
    has_columns: true,
    fit: |head| {
        let is_frame = |row: &Vec<String>| {
            [18, 24].contains(&row.len()) && row[3].len() == 13 && row[3].parse::<u64>().is_ok()
        };
        let is_bare = !head.rows().is_empty() && head.rows().iter().all(is_frame);
        let has_headings =
            head.text.to_lowercase().contains("global") && headed(head.text).is_some();
        Fit::Certain.only_if(has_headings || is_bare)
    },
    read: Reader::Positions(read),
};

/// Global coordinates are true to the map. Local ones run along the road and across it.
const HEADED: [&str; 2] = [
    "node=Vehicle_ID,time=Global_Time,x=Global_X,y=Global_Y",
    "node=Vehicle_ID,time=Global_Time,x=Local_X,y=Local_Y",
];
const BARE: &str = "node=1,time=4,x=7,y=8";

fn headed(head: &str) -> Option<&'static str> {
    HEADED.into_iter().find(|columns| Table::in_head(head, &table::SCHEMA, columns).is_ok())
}

fn read(
    text: &mut Text,
    settings: &MobilitySettings,
    log: &mut PositionLog,
) -> Result<(), BadInput> {
    let columns = format!("{},{}", headed(text.head()).unwrap_or(BARE), settings.columns);
    let mut table = Table::find(text, &table::SCHEMA, &columns)?;
    table.assume_scale(Role::X, FOOT);
    table.assume_scale(Role::Y, FOOT);
    log.remarks.notes.push("x and y are in feet, unless mobility.columns gives a unit".into());
    (log.has_names, log.departure) = (true, Departure::AtMissedStep);
    table::read(&table, text, log)
}
