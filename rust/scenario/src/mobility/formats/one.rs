//! The external movement of the ONE simulator: a line of bounds, then a time, a node, x and y on each
//! line. A z may follow.

use manet_cache_core::Point;

use super::{MovementFormat, Reader};
use crate::BadInput;
use crate::error::quoted;
use crate::input::cell::{self, metres};
use crate::input::format::{Fit, Head};
use crate::input::text::Text;
use crate::mobility::log::PositionLog;

pub(super) const FORMAT: MovementFormat = MovementFormat {
    name: "one",
    summary: "The ONE simulator's external movement, whose first line has the bounds",
    has_columns: false,
    fit,
    read: Reader::Positions(|text, _, log| read(text, log)),
};

fn fit(head: &Head) -> Fit {
    let mut lines = head.lines();
    let has_bounds = lines.next().and_then(first_time).is_some();
    let is_row = |line: &str| (4..=5).contains(&line.split_whitespace().count());
    // BonnMotion's 3D format has lines of four numbers too.
    let is_flat = !head.text.trim_start().starts_with("#3D");
    Fit::Certain.only_if(has_bounds && is_flat && lines.next().is_some_and(is_row))
}

/// From the line of bounds, which has the least and the greatest time, x, y and perhaps z.
fn first_time(line: &str) -> Option<f64> {
    let words = line.split_whitespace().take(9);
    let bounds: Vec<f64> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
    let is_bounds = [6, 8].contains(&bounds.len()) && bounds.chunks(2).all(|it| it[0] <= it[1]);
    is_bounds.then(|| bounds[0]).filter(|first| (0.0..1e12).contains(first))
}

fn read(text: &mut Text, log: &mut PositionLog) -> Result<(), BadInput> {
    let mut start = None;
    text.each_line(|line, content| {
        if content.starts_with('#') {
            log.remarks.ignore(line, "a comment");
            return Ok(());
        }
        let Some(start) = start else {
            let expected = "this is not the ONE's line of bounds: expected the least and the \
                            greatest time, x and y";
            let first = *start.insert(first_time(content).ok_or(expected)?);
            log.remarks.notes.push(format!("times count from the first of the bounds, {first} s"));
            return Ok(());
        };
        let words: Vec<&str> = content.split_whitespace().take(6).collect();
        let ([time, node, x, y] | [time, node, x, y, _]) = words[..] else {
            return Err(format!("{} is not a time, a node, x and y", quoted(content)));
        };
        let seconds = cell::number(time, "time", start, 1e12)? - start;
        log.remarks.count_record()?;
        log.add(line, seconds, Some(node), Some(Point { x: metres(x)?, y: metres(y)? }))
    })
}
