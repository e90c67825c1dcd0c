//! One layer's grid. The outer cells reach outwards for ever, so every point has a cell.

use crate::{Motion, Point, Rect, Time};

pub(super) type Cell = u32;

/// A crossing is noticed this long after it happens, when rounding cannot hide it.
const PAST_THE_LINE: Time = Time::from_millis(1);

#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    corner: Point,
    cell_width: f64,
    cell_height: f64,
    per_side: u32,
}

impl Grid {
    pub(super) fn new(area: Rect, per_side: u32) -> Self {
        let k = f64::from(per_side);
        Self {
            corner: area.corner,
            cell_width: area.width / k,
            cell_height: area.height / k,
            per_side,
        }
    }

    pub(super) fn cells(&self) -> u32 {
        self.per_side * self.per_side
    }

    pub(super) fn cell_side(&self) -> f64 {
        (self.cell_width * self.cell_height).sqrt()
    }

    pub(super) fn cell_of(&self, point: Point) -> Cell {
        let column = self.stripe(point.x - self.corner.x, self.cell_width);
        self.stripe(point.y - self.corner.y, self.cell_height) * self.per_side + column
    }

    /// The lines between cells, within the area.
    pub(super) fn borders(&self) -> Vec<[Point; 2]> {
        let at = |column: u32, row: u32| Point {
            x: self.corner.x + f64::from(column) * self.cell_width,
            y: self.corner.y + f64::from(row) * self.cell_height,
        };
        let k = self.per_side;
        (1..k).flat_map(|line| [[at(line, 0), at(line, k)], [at(0, line), at(k, line)]]).collect()
    }

    /// When a node that keeps to this motion will have entered another cell.
    pub(super) fn next_crossing(&self, motion: &Motion, now: Time) -> Time {
        let here = motion.at(now);
        let x = self.time_to_line(here.x - self.corner.x, motion.velocity.x, self.cell_width);
        let y = self.time_to_line(here.y - self.corner.y, motion.velocity.y, self.cell_height);
        now + Time::from_secs(x.min(y).max(0.0)) + PAST_THE_LINE
    }

    fn stripe(&self, offset: f64, width: f64) -> u32 {
        ((offset / width) as u32).min(self.per_side - 1)
    }

    fn time_to_line(&self, offset: f64, velocity: f64, width: f64) -> f64 {
        let stripe = self.stripe(offset, width);
        let line = if velocity > 0.0 && stripe + 1 < self.per_side {
            stripe + 1
        } else if velocity < 0.0 && stripe > 0 {
            stripe
        } else {
            return f64::INFINITY;
        };
        (f64::from(line) * width - offset) / velocity
    }
}
