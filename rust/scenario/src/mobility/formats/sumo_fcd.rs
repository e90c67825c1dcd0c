//! SUMO's floating car data: at each time step, the vehicles and persons that are in the network.

use manet_cache_core::{Point, Time};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::BadInput;
use crate::config::keys::{MAX_NODES, MAX_SECONDS};
use crate::error::quoted;
use crate::input::cell::{metres, number};
use crate::input::names::Names;
use crate::input::text::Text;
use crate::input::{Remarks, clock};
use crate::mobility::waypoints::Waypoint;
use crate::mobility::{MovementFile, Tracks, geo};

const MAX_DEPTH: usize = 32;

pub(crate) fn read(text: &mut Text, file: &mut MovementFile) -> Result<(), BadInput> {
    let mut reader = Reader::from_reader(&mut *text);
    let (mut traffic, mut buffer, mut depth) = (Traffic::default(), Vec::new(), 0);
    loop {
        buffer.clear();
        let line = reader.get_mut().begin_piece();
        let taken = match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(_)) if depth == MAX_DEPTH => Err("tags nest too deeply for FCD".into()),
            Ok(Event::Start(tag)) => {
                depth += 1;
                traffic.take(&tag, depth - 1, line, &mut file.remarks)
            }
            Ok(Event::Empty(tag)) => traffic.take(&tag, depth, line, &mut file.remarks),
            Ok(Event::End(_)) => {
                depth = depth.saturating_sub(1);
                Ok(())
            }
            // SUMO puts its options in a comment at the top.
            Ok(Event::Comment(comment)) => {
                traffic.says_degrees |= comment.contains("<fcd-output.geo value=\"true\"");
                Ok(())
            }
            Ok(Event::Eof) if depth == 0 => break,
            Ok(Event::Eof) => Err("the file ends before </fcd-export>: let SUMO finish".into()),
            Ok(_) => Ok(()),
            Err(quick_xml::Error::Io(error)) => Err(error.to_string()),
            Err(error) => Err(format!("this is not complete XML: {}", quoted(&error.to_string()))),
        };
        taken.map_err(|problem| reader.get_ref().fault(line, problem))?;
    }
    traffic.finish(file).map_err(|problem| BadInput::in_file(text.path(), problem))
}

#[derive(Default)]
struct Traffic {
    /// Each starts with `v` or `p`, since a vehicle and a person may have the same id.
    names: Names,
    nodes: Vec<Vec<Waypoint>>,
    now: Option<Time>,
    seen_now: Vec<u32>,
    seen_before: Vec<u32>,
    says_degrees: bool,
    /// Summed over all steps: by the `speed` attribute, and by the coordinates.
    metres_claimed: f64,
    units_moved: f64,
}

impl Traffic {
    fn take(
        &mut self,
        tag: &BytesStart,
        depth: usize,
        line: usize,
        remarks: &mut Remarks,
    ) -> Result<(), String> {
        match (depth, tag.name().0) {
            (0, "fcd-export") => Ok(()),
            (0, other) => Err(format!(
                "this XML is {}, not \"fcd-export\": make the file with sumo --fcd-output",
                quoted(other)
            )),
            (1, "timestep") => self.step(tag),
            (1, "vehicle" | "person") => Err("this stands outside any <timestep>".into()),
            (_, kind @ ("vehicle" | "person")) => {
                remarks.count_record()?;
                self.sighting(tag, &kind[..1], line)
            }
            _ => {
                remarks.ignore(line, "neither a vehicle nor a person");
                Ok(())
            }
        }
    }

    fn step(&mut self, tag: &BytesStart) -> Result<(), String> {
        let time = tag.try_get_attribute("time").ok().flatten();
        let word = time.ok_or("this <timestep> has no time")?.value;
        let seconds = clock::from_time_of_day(&word).filter(|&seconds| seconds <= MAX_SECONDS);
        let at = seconds.map_or_else(|| number(&word, "time", 0.0, MAX_SECONDS), Ok)?;
        let at = Time::from_secs(at);
        if self.now.is_some_and(|now| at <= now) {
            return Err(format!("the time {} is not after the step before it", quoted(&word)));
        }
        self.close_step();
        self.now = Some(at);
        Ok(())
    }

    /// A node leaves at the first step that lacks it, as in SUMO's own export of activity.
    fn close_step(&mut self) {
        let Some(now) = self.now else { return };
        for node in self.seen_before.drain(..) {
            let waypoints = &mut self.nodes[node as usize];
            if waypoints.last().is_some_and(|last| last.at < now) {
                waypoints.push(Waypoint::new(now, None));
            }
        }
        std::mem::swap(&mut self.seen_before, &mut self.seen_now);
    }

    fn sighting(&mut self, tag: &BytesStart, kind: &str, line: usize) -> Result<(), String> {
        let now = self.now.ok_or("this stands outside any <timestep>")?;
        let (mut id, mut x, mut y, mut speed) = (None, None, None, 0.0);
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| format!("this is not valid XML: {error}"))?;
            match attribute.key.0 {
                "id" => id = attribute.normalized_value(XmlVersion::Implicit1_0).ok(),
                "x" => x = Some(metres(&attribute.value)?),
                "y" => y = Some(metres(&attribute.value)?),
                "speed" => speed = attribute.value.parse().unwrap_or(0.0),
                _ => {}
            }
        }
        let (Some(id), Some(x), Some(y)) = (id, x, y) else {
            return Err("this needs id, x and y: keep x and y in --fcd-output.attributes".into());
        };
        let node = self.names.number(&[kind, id.trim()].concat(), line, ("nodes", MAX_NODES))?;
        self.nodes.resize_with(self.nodes.len().max(node as usize + 1), Vec::new);
        let (waypoints, place) = (&mut self.nodes[node as usize], Point { x, y });
        match waypoints.last().and_then(|last| Some((last.at, last.place()?))) {
            Some((at, _)) if at == now => {
                return Err(format!("{} is in this time step twice: keep one", quoted(&id)));
            }
            Some((at, before)) => {
                self.metres_claimed += speed * (now - at).secs();
                self.units_moved += before.distance(place);
            }
            None => {}
        }
        waypoints.push(Waypoint::new(now, Some(place)));
        self.seen_now.push(node);
        Ok(())
    }

    /// Speeds tell best: SUMO writes metres despite its option if the network has no projection.
    fn is_in_degrees(&self) -> bool {
        let has_moved = self.metres_claimed > 0.0 && self.units_moved > 0.0;
        let seems_so = match has_moved {
            true => self.metres_claimed > 1000.0 * self.units_moved,
            false => self.says_degrees,
        };
        seems_so && self.nodes.iter().flatten().filter_map(Waypoint::place).all(geo::is_degrees)
    }

    fn finish(mut self, file: &mut MovementFile) -> Result<(), String> {
        self.close_step();
        file.end = self.now.unwrap_or_default();
        if self.is_in_degrees() {
            geo::project(&mut self.nodes)?;
            file.remarks.notes.push(geo::NOTE.into());
        }
        // Vehicles first, so that they have the numbers of SUMO's ns-2 export, which has no persons.
        let mut named: Vec<_> = self.names.into_list().into_iter().zip(self.nodes).collect();
        named.sort_by_key(|((name, _), _)| name.starts_with('p'));
        let unmarked = |((name, _), waypoints): ((String, _), _)| (name[1..].to_owned(), waypoints);
        let nodes;
        (file.names, nodes) = named.into_iter().map(unmarked).unzip();
        file.tracks = Tracks::through(nodes);
        Ok(())
    }
}
