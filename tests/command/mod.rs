//! The subcommands that run or describe one scenario.

mod bad_input;
mod output;
mod replay;
mod reproducibility;
mod traces;
