//! Andrade's three mixed-integer models.

pub(super) mod model;
pub(super) mod q;
pub(super) mod q2;
pub(super) mod q3;

use super::instance::Instance;
use crate::{Error, Method, Settings};
use model::Model;

pub(super) fn model_of(instance: &Instance, settings: &Settings, most_entries: usize) -> Result<Model, Error> {
    match settings.method {
        Method::Q2 => q2::model(instance, most_entries),
        Method::Q3 => q3::model(instance, settings.big_m, most_entries),
        method => q::model(instance, method, most_entries),
    }
}
