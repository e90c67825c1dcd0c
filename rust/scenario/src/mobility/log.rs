//! Positions of nodes at instants, in any order and from any number of files, made into tracks.

use manet_cache_core::{Point, Time};

use super::waypoints::{self, Waypoint};
use super::{MovementFile, Tracks};
use crate::input::Remarks;
use crate::input::clock::Clock;
use crate::input::names::{self, NODES, Names};

/// What becomes of a node after its last position.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Departure {
    /// It stays there, unless a row with no place takes it off the air.
    #[default]
    Never,
    /// It leaves, unless the whole log is nearly over.
    AtLastPosition,
    /// It is absent from any instant at which others have a position and it has none.
    AtMissedStep,
}

#[derive(Default)]
pub(crate) struct PositionLog {
    pub(crate) remarks: Remarks,
    /// Whether x and y are longitude and latitude.
    in_degrees: Option<bool>,
    /// Whether an id such as 7 is only a name, and does not make its node the eighth.
    pub(crate) has_names: bool,
    pub(crate) departure: Departure,
    /// In a folder, the name of the file that is being read.
    pub(crate) file_name: Option<String>,
    /// What was guessed from a folder's first file holds for the rest.
    pub(crate) guessed_columns: Option<String>,
    pub(crate) clock: Clock,
    names: Names,
    /// For each node, seconds by the file's clock, and places.
    positions: Vec<Vec<(f64, Option<Point>)>>,
    /// How many nodes the earlier files of a folder had.
    earlier_nodes: usize,
    has_node_in_two_files: bool,
}

impl PositionLog {
    pub(super) fn new(remarks: Remarks) -> Self {
        Self { remarks, ..Self::default() }
    }

    pub(super) fn begin_file_of_folder(&mut self, name: String) {
        (self.file_name, self.earlier_nodes) = (Some(name), self.positions.len());
        (self.has_names, self.departure) = (true, Departure::AtLastPosition);
    }

    pub(crate) fn set_degrees(&mut self, in_degrees: bool) -> Result<(), String> {
        match *self.in_degrees.get_or_insert(in_degrees) == in_degrees {
            true => Ok(()),
            false => Err("mixes metres and degrees with the files before it: use one".into()),
        }
    }

    /// `node` is `None` where the whole file is about one node. With no `place`, the node leaves.
    pub(crate) fn add(
        &mut self,
        line: usize,
        seconds: f64,
        node: Option<&str>,
        place: Option<Point>,
    ) -> Result<(), String> {
        self.clock.meet(seconds)?;
        let number = match node {
            Some(node) => self.names.node(node, line, NODES),
            None => self.names.number(self.file_name.as_deref().unwrap_or("0"), line, NODES),
        }? as usize;
        self.has_node_in_two_files |= number < self.earlier_nodes;
        self.positions.resize_with(self.positions.len().max(number + 1), Vec::new);
        self.positions[number].push((seconds, place));
        Ok(())
    }

    pub(super) fn finish(self, file: &mut MovementFile) -> Result<(), String> {
        let Self { clock, mut remarks, .. } = self;
        clock.explain(&mut remarks);
        let names = self.names.into_list();
        if let Some(name) = names::first_of_timestamps(&names) {
            remarks.doubt(format!(
                "the nodes look like times: the first is {name}. Name the columns with \
                 mobility.columns"
            ));
        }
        if self.has_node_in_two_files {
            remarks.doubt(
                "files of the folder share a node: its positions are joined. For a node from each \
                 file, put node=none in mobility.columns",
            );
        }
        let ids = names::as_node_ids(&names).filter(|_| !self.has_names).unwrap_or_else(|| {
            remarks.warnings.extend(names::slip(&names, self.has_names));
            file.names = names.iter().map(|(name, _)| name.clone()).collect();
            (0..names.len() as u32).collect()
        });
        let mut nodes = vec![Vec::new(); ids.iter().max().map_or(0, |&last| last as usize + 1)];
        for (id, positions) in ids.into_iter().zip(self.positions) {
            let waypoints = &mut nodes[id as usize];
            waypoints.extend(positions.iter().map(|&(at, to)| Waypoint::new(clock.in_run(at), to)));
            waypoints.sort_by_key(|waypoint| waypoint.at);
        }
        check_one_place_at_a_time(&nodes, &mut remarks);
        let end = nodes.iter().filter_map(|it| Some(it.last()?.at)).max().unwrap_or(Time::ZERO);
        depart(&mut nodes, self.departure, end, &mut remarks);
        (file.zero, file.end, file.remarks) = (clock.zero(), end, remarks);
        if self.in_degrees == Some(true) {
            file.project(&mut nodes)?;
        }
        file.tracks = Tracks::through(nodes);
        Ok(())
    }
}

/// Two places at one instant are a jump. Many of them are rather several nodes taken for one.
fn check_one_place_at_a_time(nodes: &[Vec<Waypoint>], remarks: &mut Remarks) {
    let steps = || nodes.iter().flat_map(|waypoints| waypoints.windows(2));
    let is_jump = |step: &&[Waypoint]| {
        let places = step[0].place().zip(step[1].place());
        step[0].at == step[1].at && places.is_some_and(|(from, to)| from != to)
    };
    let jumps = steps().filter(is_jump).count();
    if jumps >= 2 && 2 * jumps >= steps().count() {
        remarks.doubt(format!(
            "a node is often in two places at once: {jumps} times. Name the columns of the node \
             and the time with mobility.columns"
        ));
    }
}

fn depart(nodes: &mut [Vec<Waypoint>], departure: Departure, end: Time, remarks: &mut Remarks) {
    let ends_early = |waypoints: &&mut Vec<Waypoint>| match waypoints[..] {
        [_, .., last] => last.place().is_some() && last.at.secs() < 0.9 * end.secs(),
        _ => false,
    };
    match departure {
        // A log that falls silent may mean that the node left, or that it stopped.
        Departure::Never => match nodes.iter_mut().filter(ends_early).count() {
            0 => {}
            count => remarks.warnings.push(format!(
                "nodes stay on the air at their last place: the rows of {count} end early. A row \
                 with a time, a node and no place takes one off"
            )),
        },
        Departure::AtLastPosition => {
            for waypoints in nodes.iter_mut().filter(ends_early) {
                waypoints.push(Waypoint::new(waypoints[waypoints.len() - 1].at, None));
            }
        }
        Departure::AtMissedStep => {
            let steps = nodes.iter().flatten().map(|waypoint| waypoint.at).collect();
            waypoints::leave_at_missed_steps(nodes, steps);
        }
    }
}
