//! The methods of Andrade's paper and its predecessors. Numbers in brackets are the paper's equation numbers.

// Without HiGHS the models are only exported, which leaves the parts that serve the methods unused.
#![cfg_attr(not(feature = "highs"), allow(dead_code))]

mod export;
mod instance;
#[cfg(feature = "highs")]
mod methods;
mod models;
mod refusal;

pub use export::PaperModel;
#[cfg(feature = "highs")]
pub(crate) use methods::solve;
#[cfg(not(feature = "highs"))]
pub(crate) use refusal::without_highs as solve;
