//! The section `energy`: what a radio draws. The defaults are those of ns-3's
//! `WifiRadioEnergyModel` and `BasicEnergySource`.

use manet_cache_core::{Auto, settings};

const MAX_AMPERES: f64 = 100.0;

settings! {
    pub(crate) struct EnergySettings {
        /// The radio's supply, in volts
        pub(crate) voltage: f64 = "energy.voltage", default "3" in (1e-3, 1e3);
        /// Amperes that a radio draws while it is idle
        pub(crate) idle_current: f64 = "energy.idle_current", default "0.273" in (0, MAX_AMPERES);
        /// Amperes that a radio draws while it sends
        pub(crate) tx_current: f64 = "energy.tx_current", default "0.38" in (0, MAX_AMPERES);
        /// Amperes that a radio draws while it receives a frame, whoever the frame is for
        pub(crate) rx_current: f64 = "energy.rx_current", default "0.313" in (0, MAX_AMPERES);
        /// Amperes that a radio draws while it senses a busy channel but decodes no frame. With
        /// auto, it is the idle current
        pub(crate) busy_current: Auto<f64> = "energy.busy_current", default "auto" in (0, MAX_AMPERES);
    }
}

impl EnergySettings {
    pub(crate) fn resolve(&mut self) {
        self.busy_current.resolve(self.idle_current);
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        let idle = self.idle_current;
        let currents = [
            ("energy.tx_current", self.tx_current),
            ("energy.rx_current", self.rx_current),
            ("energy.busy_current", self.busy_current.get()),
        ];
        match currents.into_iter().find(|&(_, amperes)| amperes < idle) {
            Some((key, amperes)) => Err(format!(
                "{key} ({amperes}) is below energy.idle_current ({idle}): raise it, or lower that"
            )),
            None => Ok(()),
        }
    }
}
