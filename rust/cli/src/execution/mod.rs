//! Running simulations, each in a process of its own, since ns-3 keeps global state.

pub(crate) mod launch;
pub(crate) mod pool;
pub(crate) mod progress;
pub(crate) mod recordings;
pub(crate) mod worker;
