//! GPX, the XML that GPS receivers and phones save. Each track is a node.

use manet_cache_core::Point;
use quick_xml::events::BytesStart;

use super::{MovementFormat, Reader};
use crate::BadInput;
use crate::error::quoted;
use crate::input::format::Fit;
use crate::input::table::bad_time;
use crate::input::text::Text;
use crate::input::xml::{self, Piece};
use crate::input::{cell, clock};
use crate::mobility::log::{Departure, PositionLog};

pub(super) const FORMAT: MovementFormat = MovementFormat {
    name: "gpx",
    summary: "GPX tracks with times. Each track is a node",
    has_columns: false,
    fit: |head| Fit::Certain.only_if(xml::root(head.text).is_some_and(|root| root == "gpx")),
    read: Reader::Positions(|text, _, log| read(text, log)),
};

fn read(text: &mut Text, log: &mut PositionLog) -> Result<(), BadInput> {
    (log.has_names, log.departure) = (true, Departure::AtLastPosition);
    log.set_degrees(true).map_err(|problem| BadInput::in_file(text.path(), problem))?;
    let mut tracks = TrackReader::default();
    xml::each_piece(text, "the file ends before </gpx>: copy it again", |line, piece| {
        tracks.take(line, piece, log)
    })
}

/// The elements that matter are `gpx > trk > name` and `gpx > trk > trkseg > trkpt > time`.
#[derive(Default)]
struct TrackReader {
    tracks: usize,
    is_in_track: bool,
    name: String,
    point: Option<Point>,
    time: String,
    /// The element whose text is being read.
    within: Option<Field>,
}

#[derive(Clone, Copy)]
enum Field {
    Name,
    Time,
}

impl TrackReader {
    fn take(&mut self, line: usize, piece: Piece, log: &mut PositionLog) -> Result<(), String> {
        match piece {
            Piece::Open { tag, depth } => self.open(line, tag, depth, log)?,
            Piece::Text(text) => match self.within {
                Some(Field::Name) => self.name.push_str(text),
                Some(Field::Time) => self.time.push_str(text),
                None => {}
            },
            Piece::Close { depth } => {
                self.within = None;
                self.is_in_track &= depth > 1;
                if let Some(place) = self.point.take_if(|_| depth == 3) {
                    self.add(line, place, log)?;
                }
            }
            Piece::Comment(_) => {}
        }
        Ok(())
    }

    fn open(
        &mut self,
        line: usize,
        tag: &BytesStart,
        depth: usize,
        log: &mut PositionLog,
    ) -> Result<(), String> {
        match (depth, xml::local_name(tag)) {
            (0, "gpx") => {}
            (0, other) => return Err(format!("this XML is {}, not \"gpx\"", quoted(other))),
            (1, "trk") => {
                *self = Self { tracks: self.tracks + 1, is_in_track: true, ..Self::default() };
            }
            (1, "wpt" | "rte") => {
                log.remarks.ignore(line, "a waypoint or route, which is no track")
            }
            (2, "name") if self.is_in_track => self.within = Some(Field::Name),
            (3, "trkpt") if self.is_in_track => {
                let degrees = |name, most: f64| match tag.try_get_attribute(name) {
                    Ok(Some(attribute)) => cell::number(&attribute.value, name, -most, most),
                    _ => Err(format!("this <trkpt> has no {name}")),
                };
                self.point = Some(Point { x: degrees("lon", 180.0)?, y: degrees("lat", 90.0)? });
                self.time.clear();
            }
            (_, "trkpt") => return Err("this <trkpt> is not in a <trkseg> of a <trk>".into()),
            (4, "time") if self.point.is_some() => self.within = Some(Field::Time),
            _ => {}
        }
        Ok(())
    }

    fn add(&self, line: usize, place: Point, log: &mut PositionLog) -> Result<(), String> {
        let seconds = match self.time.trim() {
            "" => Err("this <trkpt> has no <time>: save the track with its times".into()),
            // SUMO writes seconds.
            word => (word.parse().ok().and_then(clock::from_count))
                .or_else(|| clock::from_date(word))
                .ok_or_else(|| bad_time(word)),
        }?;
        log.remarks.count_record()?;
        // In a folder, a file is one node, however many tracks it has.
        let name = match self.name.trim() {
            _ if log.file_name.is_some() => return log.add(line, seconds, None, Some(place)),
            "" => &format!("track {}", self.tracks),
            name => name,
        };
        log.add(line, seconds, Some(name), Some(place))
    }
}
