//! Movement as a table of time, node and place.

use manet_cache_core::{Point, Time};

use crate::BadInput;
use crate::config::keys::MAX_METRES;
use crate::input::clock::Clock;
use crate::input::names::{self, Names};
use crate::input::table::Table;
use crate::input::table::columns::{MOVEMENT, Role};
use crate::input::text::Text;
use crate::mobility::waypoints::Waypoint;
use crate::mobility::{MovementFile, Tracks, geo};

pub(crate) fn read(
    text: &mut Text,
    columns: &str,
    file: &mut MovementFile,
) -> Result<(), BadInput> {
    let table = Table::find(text, &MOVEMENT, columns)?;
    let in_degrees = !(table.has(Role::X) && table.has(Role::Y))
        || table.is_chosen(Role::Lon) && table.has(Role::Lon);
    let [(east, widest), (north, highest)] = match in_degrees {
        true => [(Role::Lon, 180.0), (Role::Lat, 90.0)],
        false => [(Role::X, MAX_METRES), (Role::Y, MAX_METRES)],
    };
    let (mut clock, mut names) = (Clock::default(), Names::default());
    let mut rows: Vec<Vec<(f64, Option<Point>)>> = Vec::new();
    table.each_row(text, &mut file.remarks, |row, remarks| {
        let seconds = row.time(&mut clock)?;
        let place = match (row.text(Role::Node), row.text(east), row.text(north)) {
            ("", "", "") => {
                remarks.ignore(row.line, "a time with no node");
                return Ok(());
            }
            (_, "", "") => None,
            _ => Some(Point {
                x: row.number(east, -widest, widest)?,
                y: row.number(north, -highest, highest)?,
            }),
        };
        let node = names.node(row.text(Role::Node), row.line)? as usize;
        rows.resize_with(rows.len().max(node + 1), Vec::new);
        rows[node].push((seconds, place));
        Ok(())
    })?;
    clock.explain(&mut file.remarks);
    file.zero = clock.zero();

    let names = names.into_list();
    let ids = names::as_node_ids(&names).unwrap_or_else(|| {
        file.remarks.warnings.extend(names::doubt(&names));
        file.names = names.iter().map(|(name, _)| name.clone()).collect();
        (0..names.len() as u32).collect()
    });
    let mut nodes = vec![Vec::new(); ids.iter().max().map_or(0, |&last| last as usize + 1)];
    for (id, rows) in ids.into_iter().zip(rows) {
        let waypoints = &mut nodes[id as usize];
        waypoints.extend(rows.iter().map(|&(at, place)| Waypoint::new(clock.in_run(at), place)));
        waypoints.sort_by_key(|waypoint| waypoint.at);
    }
    file.end = nodes.iter().filter_map(|it| Some(it.last()?.at)).max().unwrap_or(Time::ZERO);
    file.remarks.warnings.extend(lingering(&nodes, file.end));
    if in_degrees {
        geo::project(&mut nodes).map_err(|problem| BadInput::in_file(text.path(), problem))?;
        file.remarks.notes.push(geo::NOTE.into());
    }
    file.tracks = Tracks::through(nodes);
    Ok(())
}

/// A log that falls silent may mean that the node left, or that it stopped.
fn lingering(nodes: &[Vec<Waypoint>], end: Time) -> Option<String> {
    let stops_early = |waypoints: &&Vec<Waypoint>| matches!(waypoints[..], [_, .., last] if last.place().is_some() && last.at.secs() < 0.9 * end.secs());
    let count = nodes.iter().filter(stops_early).count();
    (count > 0).then(|| {
        format!(
            "nodes stay on the air at their last place: the rows of {count} end early. A row with \
             a time, a node and no place takes one off"
        )
    })
}
