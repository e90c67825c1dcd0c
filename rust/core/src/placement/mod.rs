//! Placement schemes: who keeps a copy. Each is one file or folder, and one row in [`SCHEMES`].

mod central;
pub(crate) mod contention;
#[cfg(test)]
mod example;
mod hamlet;
mod hen;
mod hybrid_cache;
pub(crate) mod lacma;
mod none;
mod on_path;
mod requester;

use crate::chunks::ChunkSet;
use crate::host::Host;
use crate::wire::{Data, Letter, Query, Reader};
use crate::{
    Deployment, ItemId, Key, MacCounts, NodeId, Point, Random, Settings, Version, WholeNetwork,
};

pub const SCHEMES: &[SchemeInfo] = &[
    none::INFO,
    requester::INFO,
    on_path::LCE,
    on_path::LCD,
    on_path::MCD,
    on_path::PROB_CACHE,
    hen::AGGRESSIVE,
    hen::HEN,
    hybrid_cache::CACHE_DATA,
    hybrid_cache::CACHE_PATH,
    hybrid_cache::HYBRID_CACHE,
    hamlet::FIXED_TIME,
    hamlet::HAMLET,
    lacma::INFO,
    central::cga::INFO,
    central::poach::INFO,
    contention::ccca::INFO,
    contention::dcca::INFO,
    #[cfg(test)]
    example::INFO,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provenance {
    /// Too plain to have a paper.
    Baseline,
    AsPublished,
    /// The defining paper was not at hand: the rules come from other papers' summaries.
    Reconstruction,
}

impl Provenance {
    pub fn label(self) -> &'static str {
        match self {
            Self::Baseline => "baseline",
            Self::AsPublished => "as published",
            Self::Reconstruction => "reconstruction",
        }
    }
}

type Build = fn(&Settings, &Deployment) -> Result<Box<dyn Scheme>, String>;

/// A row of the registry. It feeds `list`, validation and the manual.
pub struct SchemeInfo {
    pub name: &'static str,
    pub summary: &'static str,
    pub source: &'static str,
    pub provenance: Provenance,
    /// What `cache.policy = "auto"` means under this scheme.
    pub policy: &'static str,
    pub keys: &'static [Key],
    pub(crate) build: Build,
}

pub(crate) fn find(name: &str) -> &'static SchemeInfo {
    SCHEMES.iter().find(|scheme| scheme.name == name).expect("a checked name")
}

/// What a scheme needs from the layers round it. Each costs time, so each is off by default.
#[derive(Clone, Copy, Debug, Default)]
pub struct Needs {
    pub overhearing: bool,
    /// The next hop of each packet in transit.
    pub routes: bool,
    /// What `search.adjacent = "auto"` means.
    pub adjacent_search: bool,
    /// What the MAC has measured.
    pub contention: bool,
}

/// The neighbours on either side of a relay, where it knows them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Passage {
    pub(crate) from: Option<NodeId>,
    pub(crate) to: Option<NodeId>,
}

/// A scheme's own structure, as the replay draws it over the map.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Overlay {
    pub caption: String,
    pub lines: Vec<[Point; 2]>,
}

/// A scheme, configured for one network.
#[allow(private_interfaces, reason = "only nodes make placements")]
pub trait Scheme {
    /// The part that runs on one node.
    fn placement(&self, random: &mut Random) -> Box<dyn Placement>;

    fn needs(&self) -> Needs {
        Needs::default()
    }

    /// A policy for these settings, in place of the one in its registry row.
    fn policy(&self) -> Option<&'static str> {
        None
    }

    /// What its nodes use whole-network knowledge for. Without this they get none.
    fn whole_network_use(&self) -> Option<String> {
        None
    }

    /// The names under which its nodes report what they did.
    fn counters(&self) -> &'static [&'static str] {
        &[]
    }

    /// Figures that divide one counter by another: the name, the numerator and the denominator.
    fn ratios(&self) -> &'static [[&'static str; 3]] {
        &[]
    }

    /// Figures of the whole network's present state, for the collector to average.
    fn survey(&self, _network: &dyn WholeNetwork) -> Vec<(&'static str, f64)> {
        Vec::new()
    }

    /// What to draw while this item is chosen. The replay asks again as the run goes on.
    fn overlay(&self, _item: ItemId, _network: &dyn WholeNetwork) -> Overlay {
        Overlay::default()
    }
}

/// A scheme whose nodes all start from one value.
struct Uniform<P>(P);

impl<P: Placement + Clone + 'static> Scheme for Uniform<P> {
    fn placement(&self, _: &mut Random) -> Box<dyn Placement> {
        Box::new(self.0.clone())
    }
}

/// One node's part of a scheme. Every hook does nothing by default.
#[allow(unused_variables)]
pub(crate) trait Placement {
    fn arrived(&mut self, host: &mut Host) {}

    /// The node changed course or jumped.
    fn moved(&mut self, host: &mut Host) {}

    fn timer(&mut self, host: &mut Host, token: u32) {}

    /// The user wants an item, which the node may already have.
    fn requested(&mut self, host: &mut Host, item: ItemId) {}

    /// The node is the item's origin, and has just updated it.
    fn updated(&mut self, host: &mut Host, item: ItemId) {}

    /// What the MAC has measured since it last told.
    fn mac_sampled(&mut self, counts: &MacCounts) {}

    /// The node is about to send its own query. Returns whether the scheme confines this attempt,
    /// which it may do only to the `first`.
    fn asking(&mut self, host: &mut Host, query: &mut Query, first: bool) -> bool {
        false
    }

    /// Another node's query arrived for the first time. Returns whether a flood may spread from here.
    fn query_heard(&mut self, host: &mut Host, from: NodeId, query: &Query) -> bool {
        true
    }

    /// A node that a routed query should try instead of the origin.
    fn pointer(&mut self, query: &Query) -> Option<NodeId> {
        None
    }

    /// The node is about to send these chunks, for a query that came through the neighbour `via`.
    fn answering(
        &mut self,
        host: &mut Host,
        query: &Query,
        chunks: &ChunkSet,
        data: &mut Data,
        via: NodeId,
    ) {
    }

    /// A chunk passes through on its way to another node.
    fn relaying(&mut self, host: &mut Host, data: &mut Data, passage: Passage) {}

    /// A chunk passed between two other nodes.
    fn overheard(&mut self, host: &mut Host, data: &Data) {}

    /// Whether to discard a chunk, as of a version that the node knows to be outdated.
    fn knows_newer(&self, data: &Data) -> bool {
        false
    }

    /// A chunk was received or overheard, whoever it is for. If the node had heard its query and no
    /// earlier answer with this chunk, `pending` is how many hops away the requester is.
    fn chunk_seen(&mut self, host: &mut Host, data: &Data, pending: Option<u8>) {}

    /// A new chunk arrived of an item that the node asked for.
    fn chunk_fetched(&mut self, host: &mut Host, data: &Data) {}

    /// This chunk completed an item that the node asked for.
    fn fetched(&mut self, host: &mut Host, data: &Data) {}

    /// The consistency method has told the node of this version, and dealt with its copy.
    fn informed(&mut self, item: ItemId, version: Version) {}

    /// The node's copy has outlived its time, and is gone.
    fn expired(&mut self, item: ItemId) {}

    /// One of the scheme's own messages arrived.
    fn control(&mut self, host: &mut Host, from: NodeId, body: Reader) {}

    /// A letter of the scheme's own has come to the end of its way.
    fn letter(&mut self, host: &mut Host, letter: Letter) {}

    /// One of the scheme's own messages did not reach the neighbour.
    fn undelivered(&mut self, host: &mut Host, to: NodeId, body: Reader) {}
}

impl crate::Registered for SchemeInfo {
    fn all() -> &'static [Self] {
        SCHEMES
    }

    fn name(&self) -> &'static str {
        self.name
    }
}
