//! Queries in the user's node names: their files, and how their names become nodes.

mod file;
mod finder;
mod input;
mod list;
mod name;
mod named;
mod path;
mod places;
mod points;
mod resolve;
mod resolved;
mod stops;
mod titles;
mod unreachable;

pub use name::NodeName;
pub use named::NamedQuery;
pub use path::{StatedPath, read_path};
pub use resolved::{QueryError, ResolvedQuery};
pub use stops::read_stops;
pub use titles::Titles;
