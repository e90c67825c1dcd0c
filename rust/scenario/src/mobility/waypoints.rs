//! Places at instants, joined by straight legs.

use manet_cache_core::{Motion, Point, Time};

use super::{Leg, Tracks};

#[derive(Clone, Copy, Debug)]
pub(super) struct Waypoint {
    pub(super) at: Time,
    /// Not a number where the node leaves. That keeps waypoints small, and there are many.
    place: Point,
}

impl Waypoint {
    pub(super) fn new(at: Time, place: Option<Point>) -> Self {
        Self { at, place: place.unwrap_or(Point { x: f64::NAN, y: f64::NAN }) }
    }

    pub(super) fn place(&self) -> Option<Point> {
        (!self.place.x.is_nan()).then_some(self.place)
    }
}

impl Tracks {
    /// Each node's waypoints are in order of time. Two at one instant are a jump.
    pub(super) fn through(nodes: Vec<Vec<Waypoint>>) -> Self {
        Self(nodes.into_iter().map(|waypoints| legs(&waypoints)).collect())
    }
}

/// Takes each node off the air at any of the `steps` that lacks it, until it is seen again.
pub(super) fn leave_at_missed_steps(nodes: &mut [Vec<Waypoint>], mut steps: Vec<Time>) {
    steps.sort_unstable();
    steps.dedup();
    for waypoints in nodes {
        let mut with_leaves = Vec::with_capacity(waypoints.len() + 1);
        for (index, &waypoint) in waypoints.iter().enumerate() {
            with_leaves.push(waypoint);
            let next_step = steps.get(steps.partition_point(|&step| step <= waypoint.at));
            let is_missed = |&&step: &&Time| waypoints.get(index + 1).is_none_or(|it| it.at > step);
            with_leaves.extend(next_step.filter(is_missed).map(|&step| Waypoint::new(step, None)));
        }
        *waypoints = with_leaves;
    }
}

fn legs(waypoints: &[Waypoint]) -> Vec<Leg> {
    let mut legs: Vec<Leg> = Vec::with_capacity(waypoints.len());
    for (index, from) in waypoints.iter().enumerate() {
        let next = waypoints.get(index + 1);
        if next.is_some_and(|next| next.at == from.at) {
            continue;
        }
        let mut motion = Motion::resting(from.at, from.place().unwrap_or_default());
        if let Some(next) = next
            && let (Some(start), Some(end)) = (from.place(), next.place())
        {
            let seconds = (next.at - from.at).secs();
            motion.velocity =
                Point { x: (end.x - start.x) / seconds, y: (end.y - start.y) / seconds };
        }
        let leg = Leg { motion, present: from.place().is_some() };
        let rests_on = |last: &Leg| {
            motion.speed() == 0.0
                && *last == Leg { motion: Motion { since: last.motion.since, ..motion }, ..leg }
        };
        if !legs.last().is_some_and(rests_on) {
            legs.push(leg);
        }
    }
    legs.shrink_to_fit();
    legs
}
