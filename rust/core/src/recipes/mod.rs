//! The worked examples of `docs/developing/extending.md`. Only tests have them in the registries.

pub(crate) mod ask_first;
pub(crate) mod spaced;
pub(crate) mod unique;
