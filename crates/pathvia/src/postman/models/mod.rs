//! The integer programmes, each with the tours that follow from its solutions.

mod interface;
mod one_way;
mod orientation;
mod two_way;

pub(super) use interface::Model;
pub(super) use one_way::OneWay;
pub(super) use two_way::TwoWay;
