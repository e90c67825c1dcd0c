//! What a node's MAC measures of its contention for the channel. Times are seconds.

/// 802.11b's DIFS: the delay of every hop on a link that cannot be probed.
const UNPROBED_DELAY: f64 = 50e-6;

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

    /// R_b.
    pub fn busy_share(&self) -> Option<f64> {
        mean(self.busy, self.span).map(|share| share.min(1.0))
    }

    /// w.
    pub fn backoff_slots(&self) -> Option<f64> {
        mean(self.slots, self.backoffs)
    }

    /// m.
    pub fn frames_heard(&self) -> Option<f64> {
        mean(self.heard, self.backoffs)
    }

    pub fn head_of_queue_delay(&self) -> Option<f64> {
        mean(self.waited, self.accesses)
    }

    /// Eq. 4 of DCCA's paper: DIFS + R_b (w ε + m T_d). T_d includes the DIFS after an exchange.
    pub fn eq4_delay(&self) -> Option<f64> {
        let exchange = mean(self.heard_for, self.heard).unwrap_or(0.0) + self.difs;
        let backoff = self.backoff_slots().unwrap_or(0.0) * self.slot
            + self.frames_heard().unwrap_or(0.0) * exchange;
        Some(self.difs + self.busy_share()? * backoff)
    }
}

/// One node's recent contention delay.
#[derive(Clone, Copy, Debug)]
pub struct Meter {
    counts: MacCounts,
    /// Seconds in which a sample's weight falls to 1/e.
    memory: f64,
    by_eq4: bool,
}

impl Meter {
    pub fn new(settings: &crate::Settings) -> Self {
        Self {
            counts: MacCounts::default(),
            memory: settings.real("dcca.memory"),
            by_eq4: settings.word("dcca.delay") == "eq4",
        }
    }

    pub fn add(&mut self, sample: &MacCounts) {
        self.counts.add((-sample.span / self.memory).exp(), sample);
    }

    /// d(i, c), in seconds.
    pub fn delay(&self) -> f64 {
        let measured = self.counts.head_of_queue_delay().filter(|_| !self.by_eq4);
        measured.or(self.counts.eq4_delay()).unwrap_or(UNPROBED_DELAY)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::settings;

    const BUSY: MacCounts = MacCounts {
        span: 2.0,
        busy: 1.0,
        accesses: 10.0,
        waited: 0.03,
        backoffs: 4.0,
        slots: 60.0,
        heard: 8.0,
        heard_for: 8.0 * 1950e-6,
        difs: 50e-6,
        slot: 20e-6,
    };

    #[test]
    fn the_delay_is_eq_4_or_the_measured_wait() {
        // R_b = 0.5, w = 15, m = 2 and T_d = 2 ms.
        for (choice, expected) in [("eq4", 50e-6 + 0.5 * (300e-6 + 4e-3)), ("measured", 3e-3)] {
            let mut meter = Meter::new(&settings(&format!("dcca.delay={choice}")));
            assert_eq!(meter.delay(), 50e-6);
            meter.add(&BUSY);
            assert!((meter.delay() - expected).abs() < 1e-12, "{choice}: {}", meter.delay());
        }
    }

    #[test]
    fn a_channel_that_falls_quiet_comes_to_read_difs() {
        let mut meter = Meter::new(&settings(""));
        meter.add(&BUSY);
        let quiet = MacCounts { span: 1.0, difs: 50e-6, slot: 20e-6, ..MacCounts::default() };
        (0..100).for_each(|_| meter.add(&quiet));
        assert!(meter.delay() < 51e-6, "{}", meter.delay());
    }
}
