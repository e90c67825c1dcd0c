//! A user's movement file, or folder of files, in whichever format.

use std::path::{Path, PathBuf};

use manet_cache_core::Time;

use super::Tracks;
use super::formats::{MovementFormat, Reader};
use super::geo::Projection;
use super::log::PositionLog;
use super::waypoints::Waypoint;
use crate::BadInput;
use crate::config::sections::MobilitySettings;
use crate::error::quoted;
use crate::input::format::{Choice, Fit};
use crate::input::text::Text;
use crate::input::{self, Remarks, contacts, folder};

/// The speed of sound, in metres a second. No vehicle on the ground is faster.
const IMPLAUSIBLE_SPEED: f64 = 340.0;
/// ns-2 has no jump, so traces write one as travel at this speed or more.
const JUMP_SPEED: f64 = 1e8;

#[derive(Debug)]
pub(crate) struct MovementFile {
    pub(crate) format: &'static MovementFormat,
    pub(crate) tracks: Tracks,
    /// What the file calls each node; empty if it uses the nodes' own numbers.
    pub(crate) names: Vec<String>,
    /// The file's time at which the run starts, in seconds.
    pub(crate) zero: f64,
    /// When the last node stops or leaves, or the last position or command comes.
    pub(crate) end: Time,
    /// In a file of commands, when the last is given. Nodes may be under way for long after.
    pub(super) last_command: Option<Time>,
    /// How longitude and latitude became metres, if the file has them.
    pub(super) projection: Option<Projection>,
    pub(crate) remarks: Remarks,
}

impl MovementFile {
    pub(crate) fn parse(mut text: Text, settings: &MobilitySettings) -> Result<Self, BadInput> {
        let choice = Self::accept(&text, settings)?;
        let mut file = Self::new(choice.format);
        match choice.format.read {
            Reader::Tracks(read) => {
                file.remarks = choice.remarks();
                read(&mut text, settings, &mut file)
            }
            Reader::Positions(read) => {
                let mut log = PositionLog::new(choice.remarks());
                read(&mut text, settings, &mut log).and_then(|()| {
                    log.finish(&mut file).map_err(|why| BadInput::in_file(text.path(), why))
                })
            }
        }
        .map_err(|error| choice.explain(error))?;
        file.checked(text.path())
    }

    /// A fleet: each file is one node's log, unless it has a column of nodes. All have one format.
    pub(crate) fn read_folder(path: &Path, settings: &MobilitySettings) -> Result<Self, BadInput> {
        let fault = |problem: String| BadInput::in_file(path, problem);
        let entries = folder::entries(path).map_err(|it| fault(format!("cannot be read: {it}")))?;
        let (logs, mut skipped): (Vec<PathBuf>, _) =
            entries.into_iter().partition(|entry| folder::is_log(entry));
        let mut reading = None;
        for path in logs {
            let mut text = input::open(&path)?;
            if text.head().trim().is_empty() {
                skipped.push(path);
                continue;
            }
            let (choice, log) = match &mut reading {
                Some(reading) => reading,
                None => {
                    let choice = Self::accept(&text, settings)?;
                    let log = PositionLog::new(choice.remarks());
                    reading.insert((choice, log))
                }
            };
            let Reader::Positions(read) = choice.format.read else {
                let problem = format!(
                    "is {} movement, which comes as one file: set mobility.file to it, and not to \
                     its folder",
                    choice.format.name
                );
                return Err(BadInput::in_file(&path, problem));
            };
            log.begin_file_of_folder(folder::stem(&path));
            read(&mut text, settings, log).map_err(|error| choice.explain(error))?;
        }
        let (choice, mut log) = reading.ok_or_else(|| {
            fault("is a folder with no log in it: give one that has a file for each node".into())
        })?;
        if let Some(first) = skipped.first() {
            let (count, first) = (skipped.len(), quoted(&folder::name(first)));
            log.remarks.doubt(format!(
                "not all of the folder is read: {count} of its entries, such as {first}, are \
                 empty, folders or descriptions"
            ));
        }
        let mut file = Self::new(choice.format);
        log.finish(&mut file).map_err(fault)?;
        file.remarks.remove_repeats();
        file.checked(path)
    }

    fn new(format: &'static MovementFormat) -> Self {
        Self {
            format,
            tracks: Tracks(Vec::new()),
            names: Vec::new(),
            zero: 0.0,
            end: Time::ZERO,
            last_command: None,
            projection: None,
            remarks: Remarks::default(),
        }
    }

    /// Chooses the format, and refuses what is no movement or does not go with the other keys.
    fn accept(text: &Text, settings: &MobilitySettings) -> Result<Choice<Reader>, BadInput> {
        let head = text.head_with(&settings.columns);
        let choice = Choice::new("mobility", settings.format.0, &head);
        let has_only_numbers = !choice.format.has_columns || choice.fit < Fit::Likely;
        if choice.fit < Fit::Certain && has_only_numbers && contacts::fit(&head) > Fit::No {
            let problem =
                format!("{}. If it is movement after all, set mobility.format", contacts::REFUSAL);
            return Err(BadInput::in_file(text.path(), problem));
        }
        if settings.activity_file.is_some() && !choice.format.has_activity_file() {
            let problem = "is not ns-2 movement, so set mobility.activity_file to \"\"";
            return Err(BadInput::in_file(text.path(), problem));
        }
        Ok(choice)
    }

    /// Turns these longitudes and latitudes into metres.
    pub(super) fn project(&mut self, nodes: &mut [Vec<Waypoint>]) -> Result<(), String> {
        self.projection = Some(Projection::apply(nodes)?);
        let note = "longitude and latitude are projected to metres east and north";
        self.remarks.notes.push(note.into());
        Ok(())
    }

    /// Refuses a file without nodes, and warns of movement that suggests a misreading.
    fn checked(mut self, path: &Path) -> Result<Self, BadInput> {
        if self.tracks.start() == Time::NEVER {
            let problem = "places no node: check that it is the movement file, and is complete";
            return Err(BadInput::in_file(path, problem));
        }
        let bounds = self.tracks.bounds();
        if bounds.width.max(bounds.height) <= 1.0 && self.tracks.max_speed() > 0.0 {
            let warning = "all movement is within a metre: coordinates are taken as metres, and as \
                           degrees only under the headings lon and lat, or from SUMO";
            self.remarks.warnings.push(warning.into());
        }
        let speeds = || self.tracks.speeds().filter(|&speed| speed > 0.0 && speed < JUMP_SPEED);
        let (fast, all) = (speeds().filter(|&it| it > IMPLAUSIBLE_SPEED).count(), speeds().count());
        // Real logs have the odd glitch, and SUMO teleports vehicles out of jams.
        if 100 * fast > all {
            let fastest = speeds().fold(0.0, f64::max);
            let key = if self.format.has_columns { "columns" } else { "format" };
            self.remarks.doubt(format!(
                "nodes move implausibly fast: {fast} of {all} legs are over {IMPLAUSIBLE_SPEED} \
                 m/s, up to {fastest:.0} m/s. Check the units and mobility.{key}"
            ));
        }
        Ok(self)
    }

    /// Warnings for a run of this length, which `is_auto` if it was taken from a trace.
    pub(crate) fn warnings(&self, duration: Time, is_auto: bool) -> Vec<String> {
        let is_early = |at: Time| at.secs() < 0.9 * duration.secs();
        let (first_move, last_presence) = (self.tracks.first_move(), self.tracks.last_presence());
        let advice =
            if is_auto { "Set duration in seconds" } else { "Lower duration, or set it to auto" };
        let warning = if first_move != Time::NEVER && first_move >= duration {
            let seconds = first_move.secs();
            Some(format!("nothing moves in the run: the movement starts at {seconds} s"))
        } else if is_early(last_presence) {
            let seconds = last_presence.secs();
            Some(format!(
                "the run outlasts the movement: all its nodes have left by {seconds:.1} s. {advice}"
            ))
        } else if first_move != Time::NEVER && is_early(self.end) {
            let seconds = self.end.secs();
            Some(format!(
                "the run outlasts the movement: nodes stand still from {seconds:.1} s. {advice}"
            ))
        } else {
            self.last_command.filter(|&at| is_auto && is_early(at)).map(|at| {
                format!(
                    "the run outlasts the movement's commands: the last is at {:.1} s, and from \
                     then on nodes only finish their legs. {advice}",
                    at.secs()
                )
            })
        };
        self.remarks.warnings.iter().cloned().chain(warning).collect()
    }
}
