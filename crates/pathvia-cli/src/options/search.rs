//! The method, and when to stop.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use pathvia::{Indexing, Method, Settings};

use crate::failure::Failure;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Search")]
pub(crate) struct SearchOptions {
    /// Stop after this long, with the best path and bound so far
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Stop once the path is proved to be within this fraction of the cheapest, such as 0.01
    #[arg(long, value_name = "FRACTION", default_value_t = 0.0, allow_negative_numbers = true)]
    gap: f64,
    /// Stop with the best path and bound once the search holds about this much, such as 500M or 8G [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, allow_hyphen_values = true)]
    memory_limit: Option<usize>,
    /// The most threads to use; 0 is one for each core
    #[arg(long, value_name = "N", default_value_t = 0)]
    threads: usize,
    /// Seeds the heuristics; with one thread, a seed repeats its result
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// When to build the shortest-path index that speeds up --revisit; auto is when it pays
    #[arg(long, value_name = "WHEN", default_value = "auto", ignore_case = true)]
    pub index: IndexChoice,
    /// The algorithm; all but auto are from the literature, for comparison
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = method_parser())]
    method: Method,
    /// With q2 or q3: solve only the LP relaxation
    #[arg(long)]
    relax: bool,
    /// With q3: the constant M [default: a safe one for the graph]
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    big_m: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum IndexChoice {
    Auto,
    Always,
    Never,
}

fn method_parser() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.iter().map(|method| method.name()))
        .try_map(|name| name.to_lowercase().parse::<Method>())
}

pub(crate) fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    // A century is as good as no limit, and can still be added to the clock.
    const LONGEST: f64 = 3.2e9;
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => Ok(Duration::from_secs_f64(seconds.abs().min(LONGEST))),
        _ => Err("expected a number of seconds, such as 30 or 0.5"),
    }
}

/// A unit is required, since other solvers take a bare number as bytes, megabytes or gigabytes.
pub(crate) fn parse_size(text: &str) -> Result<usize, &'static str> {
    let text = text.trim().to_ascii_uppercase();
    let text = text.strip_suffix("IB").or(text.strip_suffix('B')).unwrap_or(&text);
    let in_unit = |(unit, power)| Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * 1024_f64.powi(power));
    match ['K', 'M', 'G', 'T'].into_iter().zip(1..).find_map(in_unit) {
        Some(bytes) if bytes >= 1.0 => Ok(bytes as usize),
        _ => Err("expected a size with its unit, such as 500M or 1.5G"),
    }
}

impl SearchOptions {
    pub fn settings(&self) -> Result<Settings, Failure> {
        let mut settings = Settings::default();
        settings.method = self.method;
        settings.time_limit = self.time_limit;
        settings.gap = self.gap;
        settings.memory_limit = self.memory_limit;
        settings.threads = self.threads;
        settings.seed = self.seed;
        settings.relax = self.relax;
        settings.big_m = self.big_m;
        if self.index == IndexChoice::Never {
            settings.indexing = Indexing::Never;
        }
        settings.validate()?;
        Ok(settings)
    }
}

#[cfg(test)]
mod tests {
    use super::parse_size;

    #[test]
    fn a_size_needs_a_unit() {
        assert_eq!(["2k", "500M", "1.5 GiB", "1gb"].map(parse_size), [2 << 10, 500 << 20, 3 << 29, 1 << 30].map(Ok));
        assert!(["500", "500B", "0G", "-1G", "G", "nanG", "1,5G"].iter().all(|text| parse_size(text).is_err()));
    }
}
