//! The subcommands that run or describe one scenario.

mod bad_input;
mod compare;
mod completion;
mod output;
mod replay;
mod reproducibility;
mod traces;
mod workload;
