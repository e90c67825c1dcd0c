//! ns-2 movement files, as setdest, BonnMotion and SUMO write them.

use std::path::Path;

use manet_cache_core::{Motion, Point, Time};

use super::{Leg, Tracks};
use crate::BadInput;
use crate::config::keys::{MAX_METRES, MAX_NODES, MAX_SECONDS};
use crate::error::quoted;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Order {
    SetX(f64),
    SetY(f64),
    Head { to: Point, speed: f64 },
    Switch { on: bool },
}

struct Command {
    /// `None` for what holds from the start.
    at: Option<Time>,
    order: Order,
    line: usize,
}

pub(super) fn parse(text: &str, path: &Path) -> Result<Tracks, BadInput> {
    let mut commands: Vec<Vec<Command>> = Vec::new();
    for (line, content) in (1..).zip(text.lines()) {
        let parsed =
            parse_line(content).map_err(|problem| BadInput::at_line(path, line, problem))?;
        if let Some((node, at, order)) = parsed {
            if commands.len() <= node {
                commands.resize_with(node + 1, Vec::new);
            }
            commands[node].push(Command { at, order, line });
        }
    }
    let track = |(node, commands)| {
        legs(commands).map_err(|line| {
            let problem =
                format!("node {node} has no position: give it both `set X_` and `set Y_`");
            BadInput::at_line(path, line, problem)
        })
    };
    let tracks: Vec<Vec<Leg>> =
        commands.into_iter().enumerate().map(track).collect::<Result<_, _>>()?;
    if !tracks.iter().flatten().any(|leg| leg.present) {
        return Err(BadInput::in_file(
            path,
            "places no node: expected `$node_(0) set X_ 1.0` and so on",
        ));
    }
    Ok(Tracks(tracks))
}

/// The node, the time and the order; `None` for a line that says nothing of movement.
fn parse_line(line: &str) -> Result<Option<(usize, Option<Time>, Order)>, String> {
    let code = line.split('#').next().unwrap_or_default();
    let is_gap = |c: char| c.is_whitespace() || matches!(c, '"' | ';' | '\\');
    let words: Vec<&str> = code.split(is_gap).filter(|word| !word.is_empty()).collect();
    let (at, words) = match words[..] {
        ["$ns_" | "$ns", "at", time, ref rest @ ..] if !rest.is_empty() => {
            (Some(Time::from_secs(number(time, "time", 0.0, MAX_SECONDS)?)), rest)
        }
        _ => (None, &words[..]),
    };
    let metres = |word| number(word, "coordinate", -MAX_METRES, MAX_METRES);
    let order = match words {
        [] | ["$god_", ..] | ["set", "god_", ..] | [_, "set", "Z_", _] => return Ok(None),
        [_, "set", "X_", x] => Order::SetX(metres(x)?),
        [_, "set", "Y_", y] => Order::SetY(metres(y)?),
        [_, "setdest", x, y, speed] => Order::Head {
            to: Point { x: metres(x)?, y: metres(y)? },
            speed: number(speed, "speed", 0.0, f64::MAX)?,
        },
        [_, "switch", "ON"] => Order::Switch { on: true },
        [_, "switch", "OFF"] => Order::Switch { on: false },
        _ => {
            return Err(format!(
                "{} is not ns-2 movement: expected `set X_`, `set Y_`, `setdest X Y SPEED` or \
                 `switch ON|OFF`. Mend the line, or start it with #",
                quoted(line.trim())
            ));
        }
    };
    Ok(Some((node_id(words[0])?, at, order)))
}

fn number(word: &str, what: &str, least: f64, most: f64) -> Result<f64, String> {
    word.parse().ok().filter(|value| (least..=most).contains(value)).ok_or_else(|| {
        format!("the {what} {} is not a number from {least:e} to {most:.0e}", quoted(word))
    })
}

fn node_id(word: &str) -> Result<usize, String> {
    let id = word.strip_prefix("$node_(").and_then(|rest| rest.strip_suffix(')')?.parse().ok());
    id.filter(|&id| id < MAX_NODES as usize).ok_or_else(|| {
        format!("{} is not a node: expected $node_(N), with N below {MAX_NODES}", quoted(word))
    })
}

/// Plays one node's commands. Fails with the line of one that needs a position it lacks.
fn legs(mut commands: Vec<Command>) -> Result<Vec<Leg>, usize> {
    // Stable, so that ties keep the file's order, as they do in ns-2.
    commands.sort_by_key(|command| command.at);
    let first_switch = commands.iter().find_map(|command| match command.order {
        Order::Switch { on } => Some(on),
        _ => None,
    });
    let mut walker = Walker { on: first_switch != Some(true), ..Walker::default() };
    for command in &commands {
        walker.advance(command.at.unwrap_or(Time::ZERO));
        walker.obey(command.order).ok_or(command.line)?;
    }
    walker.advance(Time::NEVER);
    match commands.last() {
        Some(command) if walker.legs.is_empty() => Err(command.line),
        _ => Ok(walker.legs),
    }
}

#[derive(Default)]
struct Walker {
    legs: Vec<Leg>,
    now: Time,
    x: Option<f64>,
    y: Option<f64>,
    velocity: Point,
    arrival: Option<(Time, Point)>,
    on: bool,
}

impl Walker {
    fn position(&self) -> Option<Point> {
        Some(Point { x: self.x?, y: self.y? })
    }

    fn advance(&mut self, to: Time) {
        if let Some((at, place)) = self.arrival.take_if(|(at, _)| *at <= to) {
            (self.now, self.x, self.y) = (at, Some(place.x), Some(place.y));
            self.velocity = Point::default();
            self.record();
        }
        let elapsed = (to - self.now).secs();
        self.x = self.x.map(|x| x + self.velocity.x * elapsed);
        self.y = self.y.map(|y| y + self.velocity.y * elapsed);
        self.now = to;
    }

    fn obey(&mut self, order: Order) -> Option<()> {
        if !matches!(order, Order::Switch { .. }) {
            (self.velocity, self.arrival) = (Point::default(), None);
        }
        match order {
            Order::SetX(x) => self.x = Some(x),
            Order::SetY(y) => self.y = Some(y),
            Order::Switch { on } => self.on = on,
            Order::Head { to, speed } if speed > 0.0 => {
                let from = self.position()?;
                // No slower than arrives within the longest run, so that every leg ends.
                let travel = Time::from_secs((from.distance(to) / speed).min(10.0 * MAX_SECONDS));
                if travel > Time::ZERO {
                    let pace = |delta: f64| delta / travel.secs();
                    self.velocity = Point { x: pace(to.x - from.x), y: pace(to.y - from.y) };
                }
                self.arrival = Some((self.now + travel, to));
            }
            Order::Head { .. } => {}
        }
        self.record();
        Some(())
    }

    /// Of the states at one instant, only the last counts.
    fn record(&mut self) {
        if let Some(start) = self.position() {
            self.legs.pop_if(|leg| leg.motion.since == self.now);
            let motion = Motion { since: self.now, start, velocity: self.velocity };
            self.legs.push(Leg { motion, present: self.on });
        }
    }
}
