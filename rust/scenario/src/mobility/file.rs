//! A user's movement file, in whichever format.

use std::path::Path;

use manet_cache_core::{Settings, Time};

use super::Tracks;
use super::formats::{bonnmotion, ns2, sumo_fcd, table};
use crate::BadInput;
use crate::input::text::Text;
use crate::input::{self, Format, Remarks};

#[derive(Debug)]
pub(crate) struct MovementFile {
    pub(crate) format: Format,
    pub(crate) tracks: Tracks,
    /// What the file calls each node; empty if it uses the nodes' own numbers.
    pub(crate) names: Vec<String>,
    /// The file's time at which the run starts, in seconds.
    pub(crate) zero: f64,
    /// The last instant that it speaks of.
    pub(crate) end: Time,
    pub(crate) remarks: Remarks,
}

impl MovementFile {
    pub(crate) fn read(settings: &Settings) -> Result<Self, BadInput> {
        Self::parse(input::open(Path::new(settings.word("mobility.file")))?, settings)
    }

    pub(crate) fn parse(mut text: Text, settings: &Settings) -> Result<Self, BadInput> {
        let columns = settings.word("mobility.columns");
        let format = match Format::of(text.head()) {
            Format::BonnMotion if !columns.is_empty() => Format::Table,
            format => format,
        };
        let activity = match (settings.word("mobility.activity_file"), format) {
            ("", _) => None,
            (path, Format::Ns2) => Some(input::open(Path::new(path))?),
            _ => {
                let problem = "is not ns-2 movement, so set mobility.activity_file to \"\"";
                return Err(BadInput::in_file(text.path(), problem));
            }
        };
        let mut file = Self {
            format,
            tracks: Tracks(Vec::new()),
            names: Vec::new(),
            zero: 0.0,
            end: Time::ZERO,
            remarks: Remarks::default(),
        };
        match format {
            Format::Ns2 => ns2::read(&mut text, activity, &mut file),
            Format::BonnMotion => bonnmotion::read(&mut text, &mut file),
            Format::Fcd => sumo_fcd::read(&mut text, &mut file),
            Format::Table => table::read(&mut text, columns, &mut file),
        }?;
        if file.tracks.start() == Time::NEVER {
            let problem = "places no node: check that it is the movement file, and is complete";
            return Err(BadInput::in_file(text.path(), problem));
        }
        let bounds = file.tracks.bounds();
        if bounds.width.max(bounds.height) <= 1.0 && file.tracks.max_speed() > 0.0 {
            let warning = "all movement is within a metre: coordinates are taken as metres, and as \
                           degrees only under the headings lon and lat, or from SUMO";
            file.remarks.warnings.push(warning.into());
        }
        Ok(file)
    }

    /// Warnings for a run of this length.
    pub(crate) fn warnings(&self, duration: Time) -> Vec<String> {
        let mut warnings = self.remarks.warnings.clone();
        let first_move = self.tracks.first_move();
        if first_move != Time::NEVER && first_move >= duration {
            let seconds = first_move.secs();
            warnings.push(format!("nothing moves in the run: the movement starts at {seconds} s"));
        } else if first_move != Time::NEVER && self.end.secs() < 0.9 * duration.secs() {
            warnings.push(format!(
                "the run outlasts the movement: nodes stand still from {:.1} s. Lower duration, or \
                 set it to auto",
                self.end.secs()
            ));
        }
        warnings
    }
}
