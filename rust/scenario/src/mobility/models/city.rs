//! The built-in city: SUMO's traffic on a street grid. `city/make-trace.py` makes the file.
//!
//! A line is one vehicle's trip: its node, then the first second, x and y, then the changes in those
//! three from each waypoint to the next.

use std::io::read_to_string;

use flate2::read::GzDecoder;
use manet_cache_core::{Motion, Point, Time};

use crate::config::Config;
use crate::mobility::{Leg, Tracks};

const TRIPS: &[u8] = include_bytes!("../../../city/trips.txt.gz");

impl Tracks {
    /// A duration that is still `auto` is not checked.
    pub(crate) fn city(config: &Config) -> Result<Self, String> {
        let mut tracks: Vec<Vec<Leg>> = Vec::new();
        for trip in read_to_string(GzDecoder::new(TRIPS)).expect("it is built in").lines() {
            let numbers: Vec<f64> = trip.split(' ').map(|n| n.parse().expect("built in")).collect();
            let node = numbers[0] as usize;
            tracks.resize_with(tracks.len().max(node + 1), Vec::new);
            let (mut since, mut start) =
                (Time::from_secs(numbers[1]), Point { x: numbers[2], y: numbers[3] });
            for &[seconds, x, y] in numbers[4..].as_chunks().0 {
                let velocity = Point { x: x / seconds, y: y / seconds };
                tracks[node].push(Leg { motion: Motion { since, start, velocity }, present: true });
                (since, start) =
                    (since + Time::from_secs(seconds), Point { x: start.x + x, y: start.y + y });
            }
            tracks[node].push(Leg { motion: Motion::resting(since, start), present: false });
        }
        // Node 0 is a gateway, which stays to the end.
        let length = tracks[0].last().expect("built in").motion.since.secs();
        if config.general.duration.or(0.0) + config.workload.timeout.secs() > length {
            return Err(format!(
                "the city's traffic lasts {length} s, for duration and workload.timeout together: lower duration"
            ));
        }
        Ok(Self(tracks))
    }
}
