//! How a metric is declared. The declaration feeds the command's table, the report and the manual.

/// One figure of a run's result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Metric {
    /// Its field in a result and its column in a CSV file. An algorithm's own has a dot in it.
    pub name: &'static str,
    /// A few words for a table or an axis.
    pub label: &'static str,
    pub unit: Unit,
    pub help: &'static str,
}

/// What a metric is measured in. Results hold the base unit; tables and plots may show another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    /// The unit of the figure in a result. A plain number has none.
    pub stored: &'static str,
    pub shown: &'static str,
    /// The shown figure ÷ the stored one.
    pub scale: f64,
}

impl Unit {
    pub const NUMBER: Self = Self::plain("");
    pub const SHARE: Self = Self { stored: "share of 1", shown: "%", scale: 100.0 };
    pub const SECONDS: Self = Self { stored: "seconds", shown: "s", scale: 1.0 };
    pub const SECONDS_AS_MS: Self = Self { shown: "ms", scale: 1e3, ..Self::SECONDS };
    /// For a metric whose label says "bytes" already.
    pub const BYTES: Self = Self { stored: "bytes", shown: "", scale: 1.0 };
    pub const BYTES_AS_KB: Self = Self { shown: "kB", scale: 1e-3, ..Self::BYTES };
    pub const JOULES: Self = Self { stored: "joules", shown: "J", scale: 1.0 };
    pub const JOULES_AS_MJ: Self = Self { shown: "mJ", scale: 1e3, ..Self::JOULES };

    pub const fn plain(unit: &'static str) -> Self {
        Self { stored: unit, shown: unit, scale: 1.0 }
    }
}

impl Metric {
    pub const fn new(
        name: &'static str,
        label: &'static str,
        unit: Unit,
        help: &'static str,
    ) -> Self {
        Self { name, label, unit, help }
    }

    /// A number of things or events.
    pub const fn count(name: &'static str, label: &'static str, help: &'static str) -> Self {
        Self::new(name, label, Unit::NUMBER, help)
    }

    /// The label with the unit that is shown, such as `Mean delay, ms`.
    pub fn heading(&self) -> String {
        match self.unit.shown {
            "" => self.label.into(),
            unit => format!("{}, {unit}", self.label),
        }
    }
}

/// A metric of one scheme, search or consistency method, as its registry row lists it.
#[derive(Clone, Copy, Debug)]
pub struct OwnMetric {
    pub metric: Metric,
    pub reading: Reading,
}

/// Where the collector gets an algorithm's own metric from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
    /// The mean over the snapshots of the figure that the algorithm surveys under this name.
    Surveyed,
    /// The last snapshot of the surveyed figure that is named here.
    AtEnd(&'static str),
    /// The sum of what nodes count under this name.
    Counter,
    /// The first of these counters ÷ the second.
    Ratio(&'static str, &'static str),
}

impl OwnMetric {
    pub(crate) const fn new(metric: Metric, reading: Reading) -> Self {
        Self { metric, reading }
    }

    pub(crate) const fn counter(
        name: &'static str,
        label: &'static str,
        help: &'static str,
    ) -> Self {
        Self::new(Metric::count(name, label, help), Reading::Counter)
    }

    pub(crate) const fn surveyed(
        name: &'static str,
        label: &'static str,
        help: &'static str,
    ) -> Self {
        Self::new(Metric::count(name, label, help), Reading::Surveyed)
    }

    /// The same figure at the last snapshot, under a name of its own.
    pub(crate) const fn at_end(self, name: &'static str, label: &'static str) -> Self {
        let metric = Metric { name, label, help: "The same at the last snapshot", ..self.metric };
        Self::new(metric, Reading::AtEnd(self.metric.name))
    }

    pub(crate) const fn in_unit(self, unit: Unit) -> Self {
        Self { metric: Metric { unit, ..self.metric }, ..self }
    }

    pub(crate) const fn name(&self) -> &'static str {
        self.metric.name
    }
}
