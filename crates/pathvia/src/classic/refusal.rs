//! Why a method is not run.

use crate::{Error, Method};

pub(super) fn refusal(method: Method, cause: impl std::fmt::Display) -> Error {
    Error::Unsupported(format!("the method {method} {cause}; use the method auto"))
}

#[cfg(not(feature = "highs"))]
pub(crate) fn without_highs(
    _: &crate::Graph,
    _: &crate::Query,
    settings: &crate::Settings,
    _: &crate::control::Control,
) -> Result<crate::finding::Finding, Error> {
    Err(Error::InvalidSettings(format!(
        "the method {} is left out of this build, which has no HiGHS; use the method auto, or build with the cargo \
         feature `highs`, as `cargo install --locked --path crates/pathvia-cli` and `pip install .` do",
        settings.method
    )))
}
