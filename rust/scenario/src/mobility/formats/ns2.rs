//! ns-2 movement files, as setdest, BonnMotion and SUMO write them.

use manet_cache_core::{Motion, Point, Time};

use crate::BadInput;
use crate::config::keys::{MAX_NODES, MAX_SECONDS};
use crate::error::quoted;
use crate::input::Remarks;
use crate::input::cell::{metres, number};
use crate::input::text::Text;
use crate::mobility::{Leg, MovementFile, Tracks};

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

enum Line {
    Command(usize, Option<Time>, Order),
    Ignored(&'static str),
}

/// `activity` is SUMO's separate file of starts and stops.
pub(crate) fn read(
    text: &mut Text,
    activity: Option<Text>,
    file: &mut MovementFile,
) -> Result<(), BadInput> {
    let mut nodes: Vec<Vec<Command>> = Vec::new();
    each_command(text, &mut file.remarks, |node, command| {
        nodes.resize_with(nodes.len().max(node + 1), Vec::new);
        nodes[node].push(command);
        Ok(())
    })?;
    if let Some(activity) = activity {
        add_activity(activity, &mut nodes)?;
    }
    let is_switch = |command: &Command| matches!(command.order, Order::Switch { .. });
    if !nodes.iter().flatten().any(is_switch)
        && 2 * nodes.iter().filter(|it| enters_late(it)).count() > nodes.len()
    {
        let warning = "vehicles are on the air before they set out and after they arrive: if SUMO \
                       made the movement, set mobility.activity_file";
        file.remarks.warnings.push(warning.into());
    }
    let last_command = nodes.iter().flatten().filter_map(|command| command.at).max();
    let track = |(node, commands)| {
        legs(commands).map_err(|line| {
            let problem = format!(
                "node {node} has no position: give it both `set X_` and `set Y_`. A file of starts \
                 and stops alone goes in mobility.activity_file"
            );
            text.fault(line, problem)
        })
    };
    file.tracks = Tracks(nodes.into_iter().enumerate().map(track).collect::<Result<_, _>>()?);
    let last_legs = file.tracks.0.iter().filter_map(|legs| legs.last().filter(|leg| leg.present));
    file.end = last_legs.map(|leg| leg.motion.since).chain(last_command).max().unwrap_or_default();
    Ok(())
}

fn each_command(
    text: &mut Text,
    remarks: &mut Remarks,
    mut take: impl FnMut(usize, Command) -> Result<(), String>,
) -> Result<(), BadInput> {
    text.each_line(|line, content| match parse_line(content)? {
        Line::Command(node, at, order) => {
            remarks.count_record().and_then(|()| take(node, Command { at, order, line }))
        }
        Line::Ignored(why) => {
            remarks.ignore(line, why);
            Ok(())
        }
    })
}

fn add_activity(mut activity: Text, nodes: &mut [Vec<Command>]) -> Result<(), BadInput> {
    const EXPECTED: &str = "expected `$ns_ at 2.0 \"$g(0) start\"` and so on";
    let mut is_empty = true;
    each_command(&mut activity, &mut Remarks::default(), |node, command| {
        if !matches!(command.order, Order::Switch { .. }) {
            return Err(format!("this is movement, not activity: {EXPECTED}"));
        }
        let known = nodes.get_mut(node).filter(|commands| !commands.is_empty());
        let commands = known.ok_or_else(|| {
            format!("node {node} is not in the movement file: export both from one run")
        })?;
        // Any fault found later is reported against the movement file.
        commands.push(Command { line: commands[0].line, ..command });
        is_empty = false;
        Ok(())
    })?;
    match is_empty {
        true => Err(BadInput::in_file(activity.path(), format!("has no activity: {EXPECTED}"))),
        false => Ok(()),
    }
}

/// SUMO's mark of a vehicle that sets out: it is sent to where it already is.
fn enters_late(commands: &[Command]) -> bool {
    let orders: Vec<Order> = commands.iter().take(3).map(|command| command.order).collect();
    matches!(orders[..], [Order::SetX(x), Order::SetY(y), Order::Head { to, .. }]
        if to == Point { x, y } && commands[2].at > Some(Time::ZERO))
}

fn parse_line(line: &str) -> Result<Line, String> {
    let code = line.split('#').next().unwrap_or_default();
    let is_gap = |c: char| c.is_whitespace() || matches!(c, '"' | ';' | '\\' | '{' | '}');
    let words: Vec<&str> = code.split(is_gap).filter(|word| !word.is_empty()).collect();
    let (at, words) = match words[..] {
        ["$ns_" | "$ns", "at", time, ref rest @ ..] if !rest.is_empty() => {
            (Some(Time::from_secs(number(time, "time", 0.0, MAX_SECONDS)?)), rest)
        }
        _ => (None, &words[..]),
    };
    let order = match *words {
        [] => return Ok(Line::Ignored("a comment")),
        ["$god_", ..] | ["set", "god_", ..] => {
            return Ok(Line::Ignored("hop counts for ns-2's god_"));
        }
        [_, "set", "Z_", _] => return Ok(Line::Ignored("a height")),
        [_, "random-motion", "0"] => return Ok(Line::Ignored("ns-2's own motion, switched off")),
        [_, "set", "X_", x] => Order::SetX(metres(x)?),
        [_, "set", "Y_", y] => Order::SetY(metres(y)?),
        [_, "setdest", x, y, speed] => Order::Head {
            to: Point { x: metres(x)?, y: metres(y)? },
            speed: number(speed, "speed", 0.0, f64::MAX)?,
        },
        [_, "switch", "ON" | "on"] | [_, "on"] => Order::Switch { on: true },
        [_, "switch", "OFF" | "off"] | [_, "off"] => Order::Switch { on: false },
        [node, verb @ ("start" | "stop")] if node.starts_with("$g(") => {
            Order::Switch { on: verb == "start" }
        }
        _ => {
            return Err(format!(
                "{} is not ns-2 movement: expected `set X_`, `set Y_`, `setdest X Y SPEED` or \
                 `switch ON|OFF`. Mend the line, or start it with #",
                quoted(line)
            ));
        }
    };
    Ok(Line::Command(node_id(words[0])?, at, order))
}

fn node_id(word: &str) -> Result<usize, String> {
    let rest = ["$node_(", "$node(", "$g("].iter().find_map(|start| word.strip_prefix(start));
    let id = rest.and_then(|rest| rest.strip_suffix(')')?.parse().ok());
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
