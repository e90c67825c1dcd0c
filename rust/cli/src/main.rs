//! The `manet-cache` command.

mod commands;
mod error;
mod files;
mod pool;
mod progress;
mod simulator;
mod statistics;
mod table;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::commands::{compare, list, plan, run, show};

const VERSION: &str =
    concat!(env!("CARGO_PKG_VERSION"), " (ns-", env!("MANET_CACHE_NS3_VERSION"), ")");

/// Cooperative caching for mobile ad hoc networks, on ns-3
#[derive(Parser)]
#[command(version = VERSION, after_help = "Start with: manet-cache compare demo")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON document, and nothing else, on standard output
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Run one simulation
    Run(run::Arguments),
    /// Run several schemes on the same movement and requests
    Compare(compare::Arguments),
    /// Print LACMA's layers without simulating
    Plan(commands::ScenarioArguments),
    /// List the presets, schemes and cache policies
    List,
    /// Print every key of a scenario as commented TOML, ready to edit
    Show(commands::ScenarioArguments),
    #[command(hide = true)]
    Worker { run: u64 },
}

fn main() -> ExitCode {
    let Arguments { command, json } = Arguments::parse();
    let done = match command {
        Command::Run(arguments) => run::run(&arguments, json),
        Command::Compare(arguments) => compare::compare(&arguments, json),
        Command::Plan(arguments) => plan::plan(&arguments, json),
        Command::List => list::list(json),
        Command::Show(arguments) => show::show(&arguments, json),
        Command::Worker { run } => simulator::work(run),
    };
    done.map_or_else(error::Error::exit, |()| ExitCode::SUCCESS)
}
