//! The section `measure`: what a result holds beside its totals.

use manet_cache_core::settings;

settings! {
    pub(crate) struct MeasureSettings {
        /// The counted time is split into this many equal bins, and the result gives the main
        /// metrics of each. With 0 there are none
        pub(crate) bins: u32 = "measure.bins", default "0" in (0, 1000);
        /// Whether the result has a row for each node, with its requests, the hits that it served,
        /// its air time and its energy
        pub(crate) by_node: bool = "measure.by_node", default "false";
        /// Whether air time and energy are measured. Measuring changes nothing else in a run
        pub(crate) radio: bool = "measure.radio", default "true";
    }
}
