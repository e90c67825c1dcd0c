//! Where the nodes truly are, which of them are up, and who can reach whom.

pub(crate) mod churn;
pub(crate) mod graph;
pub(crate) mod ground_truth;
pub(crate) mod paths;
pub(crate) mod planning;
