//! The radio, the channel, and nodes that come and go.

mod channel;
mod churn;
mod measures;
mod radio;
