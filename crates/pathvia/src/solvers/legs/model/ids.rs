//! The numbers of terminals and of clusters.

use crate::index::index_type;

index_type!(TerminalId);
index_type!(ClusterId);

impl TerminalId {
    pub const DEPOT: Self = Self::from_raw(0);
}

impl ClusterId {
    pub const DEPOT: Self = Self::from_raw(0);
}
