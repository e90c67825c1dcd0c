//! LACMA's keys.

use crate::{Auto, Time};

crate::choice! {
    pub(super) enum PushKind {
        Probabilistic = "probabilistic",
        Blind = "blind",
        Perfect = "perfect",
        Off = "off",
    }

    pub(super) enum PushTo {
        One = "one",
        All = "all",
    }

    pub(super) enum BlindRule {
        Layer = "layer",
        Cache = "cache",
    }

    pub(super) enum PerfectRule {
        LastCopy = "last-copy",
        Share = "share",
    }
}

crate::settings! {
    pub(super) struct LacmaSettings {
        /// The metres that each layer of grids adds to the cost of a plan. A larger value gives
        /// fewer layers (K in the paper)
        pub(super) layer_penalty: f64 = "lacma.layer_penalty", default "10" in (0, 1e9);
        /// Which items a node hands back to a cell when it leaves. probabilistic hands back an item
        /// by chance, less often the more copies it knows of. blind hands back all. perfect reads
        /// the cell's true copies, which is whole-network knowledge. off hands back none
        pub(super) push: PushKind = "lacma.push", default "probabilistic";
        /// Whether an item that is handed back goes to one neighbour in the cell, or to all of them
        /// by broadcast
        pub(super) push_to: PushTo = "lacma.push_to", default "one";
        /// Under the blind push, whether a node hands back the items of the layer whose cell it
        /// leaves, or its whole cache
        pub(super) blind_rule: BlindRule = "lacma.blind_rule", default "layer";
        /// Under the perfect push, whether a node hands back only the cell's last copy, or does so
        /// by the chance of Eq. 9 with the true number of copies
        pub(super) perfect_rule: PerfectRule = "lacma.perfect_rule", default "last-copy";
        /// Seconds for which a node believes news of a neighbour's copy (T_v in the paper). auto is
        /// 0.47 × the side of a cell ÷ the mean speed
        pub(super) validity: Auto<f64> = "lacma.validity", default "auto" in (0, 1e9);
        /// Seconds between a node's broadcasts of the list of items that it holds
        pub(super) list_interval: Time = "lacma.list_interval", default "5" in (0.1, 1e6);
        /// Whether a requester first searches its own cell alone. With false it searches as under
        /// other schemes
        pub(super) cell_first: bool = "lacma.cell_first", default "true";
        /// Whether the run starts with each cell holding as many of its items as its nodes have
        /// room for. This uses whole-network knowledge
        pub(super) prefill: bool = "lacma.prefill", default "false";
    }
}
