//! One node's bid to become a cache: ContentionBroadcast, AckContention and CacheRequest.

use std::collections::BTreeSet;

use super::messages::{Bid, Call};
use super::table::Table;
use super::{BIDS, Parameters};
use crate::host::Host;
use crate::placement::contention::Alarm;
use crate::placement::contention::letters::Post;
use crate::timers::TimerId;
use crate::{ItemId, NodeId, Recipient, Time};

#[derive(Default)]
pub(super) struct Election {
    round: u8,
    /// This period's. It stands against others' even when it has been refused.
    bid: Option<Bid>,
    /// The timer T_cb and the neighbours yet to agree, until one refuses.
    canvass: Option<(TimerId, BTreeSet<NodeId>)>,
    /// The item asked of the server, and when T_cr ends.
    requested: Option<(ItemId, Time)>,
    /// Answers that wait out their jitter.
    acks: Vec<(NodeId, Call)>,
}

impl Election {
    /// Starts a period, with a bid of this item, coefficient and hedging flow, or with none.
    pub(super) fn begin(
        &mut self,
        host: &mut Host,
        parameters: &Parameters,
        table: &Table,
        offer: Option<(ItemId, f64, f64)>,
    ) {
        self.stop_canvassing(host);
        self.round = self.round.wrapping_add(1);
        // Rounded as on the air, so that two neighbours compare the same numbers.
        self.bid = offer.map(|(item, coefficient, flow)| Bid {
            item,
            round: self.round,
            coefficient,
            flow: f64::from(flow as f32),
        });
        if let Some(bid) = self.bid {
            host.count(BIDS);
            Call::Contention(bid).send(host, Recipient::Broadcast);
            let timer = host.after(parameters.broadcast_timeout, Alarm::Canvass.timer());
            self.canvass = Some((timer, table.neighbours().collect()));
        }
    }

    /// `flow` is what this node would bid for the item now. Periods are out of step, so without it
    /// the first to bid would win. A node that would not bid has nothing to set against the bid.
    pub(super) fn consider(
        &mut self,
        host: &mut Host,
        from: NodeId,
        theirs: Bid,
        flow: Option<f64>,
    ) {
        let own = self.bid.filter(|own| own.item == theirs.item).map(|own| own.flow).or(flow);
        let agreed = own.is_none_or(|own| (own, from) < (theirs.flow, host.own.id));
        if self.acks.is_empty() {
            let jitter = host.jitter();
            host.after(jitter, Alarm::Acks.timer());
        }
        self.acks.push((from, Call::Ack { round: theirs.round, agreed }));
    }

    pub(super) fn send_acks(&mut self, host: &mut Host) {
        self.acks.drain(..).for_each(|(to, ack)| ack.send(host, Recipient::Neighbour(to)));
    }

    pub(super) fn acked(
        &mut self,
        host: &mut Host,
        parameters: &Parameters,
        from: NodeId,
        (round, agreed): (u8, bool),
    ) {
        match (round == self.round, agreed) {
            (true, true) => self.excuse(host, parameters, from),
            (true, false) => self.stop_canvassing(host),
            (false, _) => {}
        }
    }

    /// The neighbour has agreed, or is gone.
    pub(super) fn excuse(&mut self, host: &mut Host, parameters: &Parameters, node: NodeId) {
        if let Some((_, awaited)) = &mut self.canvass
            && awaited.remove(&node)
            && awaited.is_empty()
        {
            self.request(host, parameters);
        }
    }

    /// T_cb has passed: asks each silent neighbour by unicast, which the link repeats or gives up.
    pub(super) fn remind(&mut self, host: &mut Host, parameters: &Parameters) {
        let (Some(bid), Some((timer, awaited))) = (self.bid, &mut self.canvass) else { return };
        if awaited.is_empty() {
            return self.request(host, parameters);
        }
        awaited.iter().for_each(|&to| Call::Contention(bid).send(host, Recipient::Neighbour(to)));
        *timer = host.after(parameters.broadcast_timeout, Alarm::Canvass.timer());
    }

    /// Whether a CacheReply for the item is in time.
    pub(super) fn awaits(&self, now: Time, item: ItemId) -> bool {
        self.requested.is_some_and(|(asked, until)| asked == item && now <= until)
    }

    /// A cache for the item has opened here or next door, which outdates the bid's flows.
    pub(super) fn withdraw(&mut self, host: &mut Host, item: ItemId) {
        if self.bid.take_if(|bid| bid.item == item).is_some() {
            self.stop_canvassing(host);
        }
    }

    fn request(&mut self, host: &mut Host, parameters: &Parameters) {
        self.stop_canvassing(host);
        if let Some(Bid { item, .. }) = self.bid {
            Post::Request(item).send(host, host.catalogue().origin(item));
            self.requested = Some((item, host.now + parameters.reply_timeout));
        }
    }

    fn stop_canvassing(&mut self, host: &mut Host) {
        if let Some((timer, _)) = self.canvass.take() {
            host.own.timers.cancel(timer);
        }
    }
}
