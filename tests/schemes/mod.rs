//! Caching schemes, searches and consistency methods.

mod consistency;
mod dcca;
mod hamlet;
mod lacma;
mod on_path;
