//! Consistency: how copies are kept up to date.

use std::any::Any;

use super::{Provenance, Scheme, Setup};
use crate::node::{DueTimer, NodeContext};
use crate::wire::RoutedControl;
use crate::{ItemId, Key, NodeId, OwnMetric, Time, Version};

type Build = fn(&Setup, &dyn Scheme) -> Result<ConsistencyMethod, String>;

/// A row of the registry. It feeds `list`, validation and the manual.
pub struct ConsistencyInfo {
    pub name: &'static str,
    pub summary: &'static str,
    pub source: &'static str,
    pub provenance: Provenance,
    pub freshness: Freshness,
    pub keys: &'static [Key],
    /// Figures of its own, which each run's result then has.
    pub metrics: &'static [OwnMetric],
    pub(crate) build: Build,
}

/// What a method does about copies that an update has outdated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Freshness {
    Ignored,
    /// Each cache looks after its own copies.
    Local,
    /// Updates travel to a group of nodes by route, so the network runs a routing protocol.
    Pushed,
}

/// A consistency method, configured for one network.
pub(crate) struct ConsistencyMethod {
    pub(crate) make: Box<dyn Fn() -> Box<dyn Consistency>>,
    /// How long a copy lives after the origin sent it; `None` for ever.
    pub(crate) copy_lifetime: Option<Time>,
    /// What the replay calls the lines to [`Consistency::overlay_links`], if there are any.
    pub(crate) overlay_caption: Option<&'static str>,
}

impl ConsistencyMethod {
    /// `make` gives the part that runs on a node, each time that one joins the network.
    pub(crate) fn new<C: Consistency>(make: impl Fn() -> C + 'static) -> Self {
        Self {
            make: Box::new(move || Box::new(make())),
            copy_lifetime: None,
            overlay_caption: None,
        }
    }
}

/// One node's part of a consistency method. Every hook does nothing by default.
#[allow(unused_variables)]
pub(crate) trait Consistency: Any {
    /// The node has joined the network, with an empty cache.
    fn on_arrival(&mut self, ctx: &mut NodeContext) {}

    /// The node is the item's origin, and has just updated it.
    fn on_update(&mut self, ctx: &mut NodeContext, item: ItemId, version: Version) {}

    /// One of the method's own messages ends here, or was in transit and has just been passed on.
    fn on_control(&mut self, ctx: &mut NodeContext, control: RoutedControl, in_transit: bool) {}

    /// One of the method's own timers is due.
    fn on_timer(&mut self, ctx: &mut NodeContext, timer: DueTimer) {}

    /// For measurement: this node's part of a surveyed metric of the method's row.
    fn gauge(&self, name: &str) -> usize {
        0
    }

    /// For drawing: the nodes on which this one depends for the item's updates.
    fn overlay_links(&self, item: ItemId) -> Vec<NodeId> {
        Vec::new()
    }
}

/// For a method that sends nothing.
impl Consistency for () {}
