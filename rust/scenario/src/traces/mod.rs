//! A user's traces of both kinds, movement and requests.

mod inspect;

pub use self::inspect::inspect;
