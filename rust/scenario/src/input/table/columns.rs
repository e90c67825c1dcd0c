//! What a table's columns mean: from their headings, or from the user's key.

use crate::error::{quoted, suggestion};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Time,
    /// The day, where the time is a time of day.
    Date,
    Node,
    X,
    Y,
    Lon,
    Lat,
    Item,
    Size,
    Op,
}

impl Role {
    pub(super) const COUNT: usize = Self::Op as usize + 1;

    pub(super) fn name(self) -> &'static str {
        ["time", "date", "node", "x", "y", "lon", "lat", "item", "size", "op"][self as usize]
    }

    /// What a unit in a heading multiplies by.
    fn scale(self, unit: &str) -> Option<f64> {
        Some(match (self, unit) {
            (Self::Time, "s" | "sec" | "secs" | "seconds")
            | (Self::X | Self::Y, "m" | "metres" | "meters")
            | (Self::Lon | Self::Lat, "deg" | "degrees")
            | (Self::Size, "b" | "bytes") => 1.0,
            (Self::Time, "ms" | "msec" | "millis" | "milliseconds") => 1e-3,
            (Self::Time, "us" | "µs" | "μs" | "usec" | "microseconds") => 1e-6,
            (Self::Time, "ns" | "nanoseconds") => 1e-9,
            (Self::Time, "min" | "minutes") => 60.0,
            (Self::Time, "h" | "hours") => 3600.0,
            (Self::X | Self::Y, "km") | (Self::Size, "kb") => 1e3,
            (Self::Size, "kib") => 1024.0,
            (Self::Size, "mb") => 1e6,
            (Self::Size, "mib") => 1_048_576.0,
            _ => return None,
        })
    }
}

/// A kind of table.
pub(crate) struct Schema {
    /// The scenario key that names columns.
    pub(super) key: &'static str,
    /// Each role's familiar headings, the likeliest first.
    pub(super) headings: &'static [(Role, &'static str)],
    /// A table has all the roles of one of these.
    pub(super) needs: &'static [&'static [Role]],
    /// What a table without a header has, by its width.
    pub(super) bare: &'static [&'static [Role]],
    pub(super) expected: &'static str,
}

const TIME: &str = "time timestamp ts t datetime simtime requesttime unixtime epoch timestep timesteptime seconds date";

pub(crate) const MOVEMENT: Schema = Schema {
    key: "mobility.columns",
    headings: &[
        (Role::Time, TIME),
        (Role::Date, "date"),
        (Role::Node, "node nodeid vehicle vehicleid id user userid device deviceid name"),
        (Role::X, "x posx xpos positionx vehiclex easting"),
        (Role::Y, "y posy ypos positiony vehicley northing"),
        (Role::Lon, "lon longitude lng long"),
        (Role::Lat, "lat latitude"),
    ],
    needs: &[
        &[Role::Time, Role::Node, Role::X, Role::Y],
        &[Role::Time, Role::Node, Role::Lon, Role::Lat],
    ],
    bare: &[&[Role::Time, Role::Node, Role::X, Role::Y]],
    expected: "ns-2, BonnMotion or SUMO FCD movement, or a table of time, node, x and y. Name \
               unfamiliar columns with mobility.columns, as in \"node=taxi,x=3,y=4\"",
};

pub(crate) const REQUESTS: Schema = Schema {
    key: "workload.columns",
    headings: &[
        (Role::Time, TIME),
        (Role::Date, "date"),
        (
            Role::Node,
            "node nodeid requester client clientid user userid vehicle vehicleid clientip ip",
        ),
        (
            Role::Item,
            "item itemid object objectid objid obj content contentid key url uri lbn lba file fileid \
             filename path video videoid movieid page name id",
        ),
        (Role::Size, "size itemsize objectsize objsize contentsize filesize bytes length"),
        (Role::Op, "op operation update isupdate action method type event kind"),
    ],
    needs: &[&[Role::Item]],
    bare: &[&[Role::Item], &[Role::Time, Role::Item], &[Role::Time, Role::Node, Role::Item]],
    expected: "a list of ids, or a table with an item and perhaps time, node, size and op. Name \
               unfamiliar columns with workload.columns, as in \"item=block,time=2\"",
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Column {
    pub(super) index: usize,
    /// Of the unit in its heading.
    pub(super) scale: Option<f64>,
}

pub(super) type Columns = [Option<Column>; Role::COUNT];

enum Choice {
    Heading(String),
    Index(usize),
    Unused,
}

/// The roles that the user gave out.
pub(super) struct Choices(Vec<(Role, Choice)>);

impl Choices {
    pub(super) fn parse(typed: &str, schema: &Schema) -> Result<Self, String> {
        let names: Vec<&str> = schema.headings.iter().map(|(role, _)| role.name()).collect();
        let choice = |part: &str| {
            let (name, column) = part.split_once('=').unwrap_or((part, ""));
            let (name, column) = (name.trim().to_lowercase(), column.trim());
            let role = names.iter().position(|&known| known == name);
            let role = role.filter(|_| !column.is_empty() && column != "0").ok_or_else(|| {
                format!(
                    "{} cannot have {}: write ROLE=COLUMN, with a role of {} and a column's \
                     heading, its number from 1, or none.{}",
                    schema.key,
                    quoted(part.trim()),
                    names.join(", "),
                    suggestion(&name, &names)
                )
            })?;
            let choice = match column.parse::<usize>() {
                Ok(number) => Choice::Index(number.saturating_sub(1)),
                Err(_) if column == "none" => Choice::Unused,
                Err(_) => Choice::Heading(column.into()),
            };
            Ok((schema.headings[role].0, choice))
        };
        let parts = typed.split(',').filter(|part| !part.trim().is_empty());
        parts.map(choice).collect::<Result<_, _>>().map(Self)
    }

    pub(super) fn covers(&self, role: Role) -> bool {
        self.0.iter().any(|chosen| chosen.0 == role)
    }

    /// Whether any column is given by its number.
    pub(super) fn has_numbers(&self) -> bool {
        self.0.iter().any(|chosen| matches!(chosen.1, Choice::Index(_)))
    }

    /// The columns, and how many were found by their heading; `None` if a chosen one is missing.
    pub(super) fn assign(&self, headings: &[String], schema: &Schema) -> Option<(Columns, usize)> {
        let headings: Vec<Vec<String>> = headings.iter().map(|heading| words(heading)).collect();
        let (mut columns, mut recognised): (Columns, _) = ([None; Role::COUNT], 0);
        for (role, choice) in &self.0 {
            let index = match choice {
                Choice::Unused => continue,
                Choice::Index(index) => *index,
                Choice::Heading(name) => {
                    recognised += 1;
                    headings.iter().position(|heading| heading.concat() == words(name).concat())?
                }
            };
            let unit = headings.get(index)?.iter().skip(1).next_back();
            columns[*role as usize] =
                Some(Column { index, scale: unit.and_then(|u| role.scale(u)) });
        }
        for &(role, familiar) in schema.headings.iter().filter(|(role, _)| !self.covers(*role)) {
            let is_free = |index: &usize| columns.iter().flatten().all(|it| it.index != *index);
            let found = familiar.split(' ').find_map(|name| {
                (0..headings.len()).filter(is_free).find_map(|index| {
                    let unit = headings[index].concat().strip_prefix(name)?.to_owned();
                    let scale = if unit.is_empty() { None } else { Some(role.scale(&unit)?) };
                    // "times" and "tmin" have no unit.
                    (unit.is_empty()
                        || headings[index].last() == Some(&unit)
                        || unit == "ms" && name != "t")
                        .then_some(Column { index, scale })
                })
            });
            recognised += usize::from(found.is_some());
            columns[role as usize] = found;
        }
        Some((columns, recognised))
    }
}

/// "Time (ms)" and "time_ms" are alike.
fn words(heading: &str) -> Vec<String> {
    let words = heading.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}
