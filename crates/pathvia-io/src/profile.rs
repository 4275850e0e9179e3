//! The means of travel on a street map.

use std::fmt;
use std::str::FromStr;

use crate::error::{ReadError, quoted};

/// The means of travel on an OpenStreetMap extract.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Profile {
    /// A private car.
    #[default]
    Car,
    /// A bicycle.
    Bike,
    /// Walking.
    Foot,
}

impl Profile {
    /// Every profile.
    pub const ALL: &[Self] = &[Self::Car, Self::Bike, Self::Foot];

    /// The name that `Display` writes and `FromStr` reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Car => "car",
            Self::Bike => "bike",
            Self::Foot => "foot",
        }
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

impl FromStr for Profile {
    type Err = ReadError;

    /// Reads a profile's name, or OSMnx's `drive` and `walk`.
    fn from_str(name: &str) -> Result<Self, ReadError> {
        match name.to_lowercase().as_str() {
            "car" | "drive" => Ok(Self::Car),
            "bike" | "bicycle" => Ok(Self::Bike),
            "foot" | "walk" => Ok(Self::Foot),
            _ => Err(ReadError::new(format!("{} is not a profile; choose from car, bike, foot", quoted(name)))),
        }
    }
}
