//! What a node's MAC measures of its contention for the channel. Times are seconds.

/// Sums over `span`. An access is one wait, from the head of the queue to the start of sending.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct MacCounts {
    pub span: f64,
    /// Sending, receiving or sensing a carrier.
    pub busy: f64,
    pub accesses: f64,
    pub waited: f64,
    /// The accesses that began with a back-off. The next three are sums over those.
    pub backoffs: f64,
    pub slots: f64,
    /// Others' exchanges that held the back-off up, and for how long.
    pub heard: f64,
    pub heard_for: f64,
    /// The MAC's constants.
    pub difs: f64,
    pub slot: f64,
}

fn mean(sum: f64, count: f64) -> Option<f64> {
    (count > 1e-200).then(|| sum / count)
}

impl MacCounts {
    /// Adds later counts, after scaling these by `kept`.
    pub fn add(&mut self, kept: f64, later: &Self) {
        *self = Self {
            span: self.span * kept + later.span,
            busy: self.busy * kept + later.busy,
            accesses: self.accesses * kept + later.accesses,
            waited: self.waited * kept + later.waited,
            backoffs: self.backoffs * kept + later.backoffs,
            slots: self.slots * kept + later.slots,
            heard: self.heard * kept + later.heard,
            heard_for: self.heard_for * kept + later.heard_for,
            ..*later
        };
    }

    /// The share of the time for which the channel was busy.
    pub fn busy_share(&self) -> Option<f64> {
        mean(self.busy, self.span).map(|share| share.min(1.0))
    }

    /// The mean number of slots in a back-off.
    pub fn backoff_slots(&self) -> Option<f64> {
        mean(self.slots, self.backoffs)
    }

    /// The mean number of others' exchanges that held a back-off up.
    pub fn frames_heard(&self) -> Option<f64> {
        mean(self.heard, self.backoffs)
    }

    pub fn head_of_queue_delay(&self) -> Option<f64> {
        mean(self.waited, self.accesses)
    }

    /// The mean wait for the channel that these counts predict: DIFS + R_b (w ε + m T_d), which is
    /// Eq. 4 of Fan, Cao and Wu. R_b is the busy share, w the slots in a back-off, ε the length of
    /// a slot, m the exchanges heard in a back-off, and T_d the length of one with the DIFS after
    /// it.
    pub fn eq4_delay(&self) -> Option<f64> {
        let exchange = mean(self.heard_for, self.heard).unwrap_or(0.0) + self.difs;
        let backoff = self.backoff_slots().unwrap_or(0.0) * self.slot
            + self.frames_heard().unwrap_or(0.0) * exchange;
        Some(self.difs + self.busy_share()? * backoff)
    }
}
