//! The formats of request files.

#[cfg(test)]
mod tests;
