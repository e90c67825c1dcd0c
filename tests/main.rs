//! End-to-end tests: the built command, through real ns-3.

mod bad_input;
mod channel;
mod command;
mod hamlet;
mod lacma;
mod manual;
mod on_path;
mod radio;
mod reproducibility;
mod support;
