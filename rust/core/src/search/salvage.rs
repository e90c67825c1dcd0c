//! Getting a message past a broken link, by what the neighbours know.
//!
//! The node that the link has failed calls for help. Each neighbour with a way of its own to the
//! message's goal offers it, and the first to offer gets the message.

use crate::node::{NodeContext, Timer};
use crate::wire::{Axis, Data, Envelope, Message, Query, QueryId, Reader, Writer};
use crate::{NodeId, Recipient, Settings, Time, Traffic};

crate::settings! {
    pub(super) struct SalvageSettings {
        /// Whether a node that cannot reach the next hop of a query or an answer asks its
        /// neighbours for another way. Otherwise the message is lost, and the requester asks again
        salvage: bool = "search.salvage", default "false";
    }
}

const CALL: u8 = 8;
const OFFER: u8 = 9;

/// How long, beyond the jitter, a call stays open and its helper stays in use.
const PATIENCE: Time = Time::from_millis(100);
/// How long a node offers no way over a link that has failed.
const DISTRUST: Time = Time::from_millis(1_000);

/// Where a message is going.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Goal {
    pub(super) node: NodeId,
    /// Along a reverse path, the number of that node's query. By route it is 0.
    pub(super) sequence: u16,
}

/// The kind, the goal's node and sequence, and for a call the caller's hops from the goal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Help {
    Call(Goal, u8),
    Offer(Goal),
}

impl Message for Help {
    const AXIS: Axis = Axis::Search;

    fn write(&self, writer: &mut Writer) {
        match *self {
            Self::Call(goal, hops) => writer.u8(CALL).u32(goal.node).u16(goal.sequence).u8(hops),
            Self::Offer(goal) => writer.u8(OFFER).u32(goal.node).u16(goal.sequence),
        };
    }

    fn traffic(&self) -> Traffic {
        Traffic::Query
    }
}

impl Help {
    pub(super) fn read(mut body: Reader, nodes: u32) -> Option<Self> {
        let kind = body.u8()?;
        let goal = Goal { node: body.u32().filter(|&node| node < nodes)?, sequence: body.u16()? };
        match kind {
            CALL => Some(Self::Call(goal, body.u8()?)),
            OFFER => Some(Self::Offer(goal)),
            _ => None,
        }
    }
}

/// A message that the link gave up on.
#[allow(clippy::large_enum_variant, reason = "most are chunks")]
pub(super) enum Stranded {
    Query(Envelope, Query),
    Chunk(Option<Envelope>, Data),
}

/// A call that was heard, whose jitter is over.
pub(super) struct HeardCall {
    pub(super) goal: Goal,
    pub(super) caller: NodeId,
}

impl Timer for HeardCall {
    const AXIS: Axis = Axis::Search;
}

struct OpenCall {
    goal: Goal,
    until: Time,
    helper: Option<NodeId>,
    waiting: Vec<Stranded>,
    /// The queries and chunks that the helper got. One that comes back has gone in a circle.
    handed: Vec<(QueryId, Option<u16>)>,
}

impl OpenCall {
    fn hand_over(&mut self, ctx: &mut NodeContext, message: Stranded) {
        let Some(to) = self.helper.map(Recipient::Neighbour) else {
            return self.waiting.push(message);
        };
        let name = match &message {
            Stranded::Query(_, query) => (query.id, None),
            Stranded::Chunk(_, data) => (data.query, Some(data.chunk)),
        };
        if !self.handed.contains(&name) {
            self.handed.push(name);
            match message {
                Stranded::Query(envelope, query) => ctx.route_query(to, envelope, &query),
                Stranded::Chunk(envelope, data) => ctx.send_data_in(to, envelope, &data),
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Salvage {
    calls: Vec<OpenCall>,
    /// Neighbours that could not be reached, and until when that is remembered.
    unreachable: Vec<(NodeId, Time)>,
}

impl Salvage {
    pub(super) fn is_wanted(settings: &Settings) -> bool {
        SalvageSettings::read(settings).salvage
    }

    /// `hops` is this node's distance from the goal, if it knows that, or else 0.
    pub(super) fn rescue(
        &mut self,
        ctx: &mut NodeContext,
        lost: NodeId,
        (goal, hops): (Goal, u8),
        message: Stranded,
    ) {
        let now = ctx.now();
        self.unreachable.retain(|&(neighbour, until)| until > now && neighbour != lost);
        self.unreachable.push((lost, now + DISTRUST));
        self.calls.retain(|call| call.until > now && call.helper != Some(lost));
        match self.calls.iter_mut().find(|call| call.goal == goal) {
            Some(call) => call.hand_over(ctx, message),
            None => {
                ctx.send(Recipient::Broadcast, &Help::Call(goal, hops));
                let until = now + ctx.longest_jitter() + PATIENCE;
                let (waiting, handed) = (vec![message], Vec::new());
                self.calls.push(OpenCall { goal, until, helper: None, waiting, handed });
            }
        }
    }

    /// Offers this node's way, whose next hop is given, unless it leads back or is broken too.
    pub(super) fn offer(&self, ctx: &mut NodeContext, call: HeardCall, next_hop: NodeId) {
        let is_broken =
            |&(neighbour, until): &(_, Time)| neighbour == next_hop && until > ctx.now();
        if next_hop != call.caller && !self.unreachable.iter().any(is_broken) {
            ctx.send(Recipient::Neighbour(call.caller), &Help::Offer(call.goal));
        }
    }

    pub(super) fn on_offer(&mut self, ctx: &mut NodeContext, helper: NodeId, goal: Goal) {
        let now = ctx.now();
        let wants = |call: &&mut OpenCall| call.goal == goal && call.helper.is_none();
        if let Some(call) = self.calls.iter_mut().find(wants).filter(|call| call.until > now) {
            call.helper = Some(helper);
            for message in std::mem::take(&mut call.waiting) {
                call.hand_over(ctx, message);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::harness::{Harness, deployment};
    use crate::{Event, Outcome, Recipient, Report, Time, Traffic};

    ///     1
    ///   / | \
    /// 0 - 2 - 3
    const DIAMOND: [(f64, f64); 4] = [(0.0, 0.0), (70.0, 40.0), (70.0, -40.0), (140.0, 0.0)];

    /// The seconds that node 3 waits for an item of three chunks.
    fn wait(net: &mut Harness) -> f64 {
        assert_eq!(net.fetch(3, 0).0, Outcome::Origin);
        let solved = net.reports.iter().find(|it| matches!(it.2, Report::Resolved { .. }));
        solved.unwrap().0.secs()
    }

    fn diamond(changes: &str) -> Harness {
        Harness::with(&format!("scheme=none {changes}"), &DIAMOND, deployment(4, 1, 4000), 1)
    }

    #[test]
    fn a_flooded_answer_goes_round_a_link_that_has_broken() {
        for method in ["flood", "mitigated", "eureka"] {
            let waits = [false, true].map(|salvage| {
                let mut net = diamond(&format!("search.method={method} search.salvage={salvage}"));
                let mut first_relay = None;
                // The link from the origin to the first relay that it answers is down for a while.
                net.lose = Box::new(move |frame| {
                    if frame.traffic == Traffic::Data {
                        first_relay.get_or_insert(frame.to);
                    }
                    let ends = [frame.to, Recipient::Neighbour(frame.from)];
                    frame.at < Time::from_millis(900)
                        && ends.contains(&Recipient::Neighbour(0))
                        && first_relay.is_some_and(|relay| ends.contains(&relay))
                });
                wait(&mut net)
            });
            assert!(waits[0] > 1.0 && waits[1] < 0.15, "{method}: {waits:?}");
        }
    }

    #[test]
    fn a_routed_query_and_its_answer_go_round_stale_routes() {
        for adjacent in [false, true] {
            let changes = format!("search.method=routed search.adjacent={adjacent}");
            let stale = |salvage: bool| {
                let mut net = diamond(&format!("{changes} search.salvage={salvage}"));
                net.detours = vec![[3, 1, 0], [0, 1, 3]];
                net.crash(1);
                net
            };
            assert_eq!(stale(false).fetch(3, 0).0, Outcome::Failed);
            let mut net = stale(true);
            assert!(wait(&mut net) < 0.1);
            assert_eq!(net.outcomes(), [(Outcome::Origin, 2)]);
            let calls = net.frames.iter().filter(|frame| frame.bytes[0] == super::CALL);
            assert_eq!(calls.count(), 2, "one for the query, and one for all three chunks");
        }
    }

    #[test]
    fn a_message_that_no_neighbour_can_deliver_does_not_circle() {
        let mut net = diamond("search.method=routed search.salvage=true search.retries=0");
        net.detours = vec![[3, 1, 0], [1, 0, 0], [2, 0, 0]];
        net.crash(0);
        net.handle(3, Event::Request(0));
        net.run(20.0);
        assert_eq!(net.outcomes(), [(Outcome::Failed, 0)]);
        assert!(net.frames.len() < 20, "{}", net.frames.len());
    }
}
