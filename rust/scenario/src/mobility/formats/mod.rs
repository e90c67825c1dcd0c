//! The formats of movement files. A new one is a file here, and a row in [`MOVEMENT_FORMATS`].

mod bonnmotion;
mod disaster_area;
mod gps;
mod gpx;
mod ngsim;
mod ns2;
mod one;
mod sumo;
mod table;

use manet_cache_core::Registered;

use super::MovementFile;
use super::log::PositionLog;
use crate::BadInput;
use crate::config::sections::MobilitySettings;
use crate::input::format::Format;
use crate::input::text::Text;

/// Of formats that fit a file equally well, the earlier reads it.
pub(crate) static MOVEMENT_FORMATS: &[MovementFormat] = &[
    table::FORMAT,
    ns2::FORMAT,
    sumo::xml::FORMAT,
    sumo::csv::FORMAT,
    bonnmotion::FORMAT,
    disaster_area::FORMAT,
    one::FORMAT,
    gps::FORMAT,
    gpx::FORMAT,
    ngsim::FORMAT,
];

pub(crate) type MovementFormat = Format<Reader>;

#[derive(Debug)]
pub(crate) enum Reader {
    /// Adds each position that it finds to a log. Such files may come as a folder.
    Positions(fn(&mut Text, &MobilitySettings, &mut PositionLog) -> Result<(), BadInput>),
    /// Makes the nodes' tracks itself.
    Tracks(fn(&mut Text, &MobilitySettings, &mut MovementFile) -> Result<(), BadInput>),
}

impl Registered for MovementFormat {
    fn all() -> &'static [Self] {
        MOVEMENT_FORMATS
    }

    fn name(&self) -> &'static str {
        self.name
    }
}

impl MovementFormat {
    pub(super) fn has_activity_file(&self) -> bool {
        self.name == ns2::FORMAT.name
    }
}

#[cfg(test)]
mod tests;
