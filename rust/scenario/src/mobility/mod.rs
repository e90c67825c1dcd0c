//! Movement: traces and built-in scenes as straight legs, and the mean speed of ns-3's random models.

mod file;
mod formats;
mod geo;
mod log;
mod models;
mod roadside;
mod waypoints;

use manet_cache_core::{Motion, NodeId, Point, Rect, Time};

pub(crate) use self::file::MovementFile;
pub(crate) use self::formats::{MOVEMENT_FORMATS, MovementFormat, Reader};
pub(crate) use self::models::speed::mean_speed_of_model;

/// Traces stand in for a jump with an absurd speed, which is not travel.
const FASTEST_TRAVEL: f64 = 1e4;

/// What a node does from `motion.since` until its next leg.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Leg {
    pub motion: Motion,
    /// An absent node is off the air.
    pub present: bool,
}

/// Each node's legs, in order of time. A node is absent before its first, and rests on its last.
#[derive(Debug, PartialEq)]
pub(crate) struct Tracks(Vec<Vec<Leg>>);

impl Tracks {
    pub(crate) fn nodes(&self) -> u32 {
        self.0.len() as u32
    }

    pub(crate) fn legs(&self, node: NodeId) -> &[Leg] {
        &self.0[node as usize]
    }

    pub(crate) fn appears_before(&self, node: NodeId, end: Time) -> bool {
        self.legs(node).iter().any(|leg| leg.present && leg.motion.since < end)
    }

    /// `None` while the node is absent.
    pub(crate) fn place(&self, node: NodeId, at: Time) -> Option<Point> {
        let legs = self.legs(node);
        let leg = legs[..legs.partition_point(|leg| leg.motion.since <= at)].last()?;
        leg.present.then(|| leg.motion.at(at))
    }

    /// When the first node appears, if any ever does.
    pub(crate) fn start(&self) -> Time {
        self.stretches(Time::NEVER).map(|(motion, _)| motion.since).min().unwrap_or(Time::NEVER)
    }

    pub(crate) fn first_move(&self) -> Time {
        let moves = self.stretches(Time::NEVER).filter(|(motion, _)| motion.speed() > 0.0);
        moves.map(|(motion, _)| motion.since).min().unwrap_or(Time::NEVER)
    }

    /// When the last node leaves for good, if all do.
    fn last_presence(&self) -> Time {
        self.stretches(Time::NEVER).map(|(_, end)| end).max().unwrap_or_default()
    }

    /// Of every leg that is spent present.
    fn speeds(&self) -> impl Iterator<Item = f64> {
        self.stretches(Time::NEVER).map(|(motion, _)| motion.speed())
    }

    pub(crate) fn max_speed(&self) -> f64 {
        self.speeds().filter(|&speed| speed < FASTEST_TRAVEL).fold(0.0, f64::max)
    }

    /// The box round every place where a node is present, at least a metre each way.
    pub(crate) fn bounds(&self) -> Rect {
        let (mut low, mut high) = ([f64::MAX; 2], [f64::MIN; 2]);
        for (motion, end) in self.stretches(Time::NEVER) {
            for Point { x, y } in [motion.start, motion.at(end)] {
                low = [low[0].min(x), low[1].min(y)];
                high = [high[0].max(x), high[1].max(y)];
            }
        }
        // To the millimetre, which hides the rounding of arrival times.
        let span = |axis: usize| (((high[axis] - low[axis]) * 1e3).round() / 1e3).max(1.0);
        Rect { corner: Point { x: low[0], y: low[1] }, width: span(0), height: span(1) }
    }

    /// Nodes present, on average up to `until`.
    pub(crate) fn mean_present(&self, until: Time) -> f64 {
        self.stretches(until).map(|(motion, end)| (end - motion.since).secs()).sum::<f64>()
            / until.secs()
    }

    /// Distance over time present, up to `until`.
    pub(crate) fn mean_speed(&self, until: Time) -> f64 {
        let (mut metres, mut seconds) = (0.0, 0.0);
        for (motion, end) in self.stretches(until) {
            let lasting = (end - motion.since).secs();
            seconds += lasting;
            if motion.speed() < FASTEST_TRAVEL {
                metres += motion.speed() * lasting;
            }
        }
        if seconds > 0.0 { metres / seconds } else { 0.0 }
    }

    /// Every leg that is spent present before `until`, with its end.
    fn stretches(&self, until: Time) -> impl Iterator<Item = (Motion, Time)> {
        self.0.iter().flat_map(move |legs| {
            let ends = legs.iter().skip(1).map(|leg| leg.motion.since).chain([Time::NEVER]);
            legs.iter()
                .zip(ends)
                .filter(move |(leg, _)| leg.present && leg.motion.since < until)
                .map(move |(leg, end)| (leg.motion, end.min(until)))
        })
    }
}
