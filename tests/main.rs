//! End-to-end tests: the built command, through real ns-3.

mod bad_input;
mod browser;
mod channel;
mod churn;
mod command;
mod consistency;
mod dcca;
mod hamlet;
mod lacma;
mod manual;
mod on_path;
mod radio;
mod replay;
mod report;
mod reproduce;
mod reproducibility;
mod slurm;
mod studies;
mod study_faults;
mod study_support;
mod support;
mod traces;
