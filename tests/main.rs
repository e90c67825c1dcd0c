//! End-to-end tests: the built command, through real ns-3.

mod browser;
mod command;
mod manual;
mod network;
mod schemes;
mod studies;
mod support;
