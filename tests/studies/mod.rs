//! Studies: running them, resuming them, and reporting on them.

mod faults;
mod processes;
mod report;
mod reproduce;
mod slurm;
mod sweep;
