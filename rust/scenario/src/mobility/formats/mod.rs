//! The formats of movement files.

pub(super) mod bonnmotion;
pub(super) mod ns2;
pub(super) mod sumo_fcd;
pub(super) mod table;
