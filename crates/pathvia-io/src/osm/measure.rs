//! Durations, sizes and weights, as tags write them.

const METRES_IN_AN_INCH: f64 = 0.0254;
const INCHES_IN_A_FOOT: f64 = 12.0;
const TONNES_IN_A_POUND: f64 = 0.000_453_592_37;
const POUNDS_IN_A_SHORT_TON: f64 = 2000.0;
const MINUTE: f64 = 60.0;
const HOUR: f64 = 60.0 * MINUTE;
const DAY: f64 = 24.0 * HOUR;

/// The number that a value starts with, and the rest.
fn number_and_unit(value: &str) -> Option<(f64, &str)> {
    let end = value.find(|letter: char| !letter.is_ascii_digit() && letter != '.').unwrap_or(value.len());
    Some((value[..end].parse().ok()?, value[end..].trim()))
}

/// `2.1`, `2.1 m` or `6'10"`.
pub(super) fn metres(value: &str) -> Option<f64> {
    match number_and_unit(value)? {
        (metres, "" | "m") => Some(metres),
        (feet, rest) => {
            let inches = rest.strip_prefix('\'')?.trim();
            let inches = if inches.is_empty() { 0.0 } else { number_and_unit(inches)?.0 };
            Some((INCHES_IN_A_FOOT * feet + inches) * METRES_IN_AN_INCH)
        }
    }
}

/// `3.5`, `3.5 t`, `3500 kg`, `4 st` or `8000 lbs`.
pub(super) fn tonnes(value: &str) -> Option<f64> {
    match number_and_unit(value)? {
        (tonnes, "" | "t") => Some(tonnes),
        (kilograms, "kg") => Some(kilograms / 1000.0),
        (pounds, "lbs") => Some(pounds * TONNES_IN_A_POUND),
        (short_tons, "st") => Some(short_tons * POUNDS_IN_A_SHORT_TON * TONNES_IN_A_POUND),
        _ => None,
    }
}

/// Minutes, `hh:mm`, `hh:mm:ss`, or ISO 8601 such as `PT1H30M`. No crossing takes no time, or a year.
pub(super) fn seconds(value: &str) -> Option<f64> {
    let seconds = match value.strip_prefix('P') {
        Some(period) => {
            let (date, time) = period.split_once('T').unwrap_or((period, ""));
            sum_of_parts(date, &[('D', DAY)])? + sum_of_parts(time, &[('H', HOUR), ('M', MINUTE), ('S', 1.0)])?
        }
        None => clock_seconds(value)?,
    };
    Some(seconds).filter(|&seconds| seconds > 0.0 && seconds < 365.0 * DAY)
}

fn clock_seconds(value: &str) -> Option<f64> {
    let parts: Vec<_> = value.split(':').map(|part| number_and_unit(part.trim())).collect::<Option<_>>()?;
    match parts[..] {
        [(minutes, "" | "min")] => Some(minutes * MINUTE),
        [(hours, ""), (minutes, "")] => Some(hours * HOUR + minutes * MINUTE),
        [(hours, ""), (minutes, ""), (seconds, "")] => Some(hours * HOUR + minutes * MINUTE + seconds),
        _ => None,
    }
}

/// Numbers that are each followed by the letter of one of the units, in their order.
fn sum_of_parts(mut text: &str, units: &[(char, f64)]) -> Option<f64> {
    let mut sum = 0.0;
    for &(letter, seconds) in units {
        if let Some((number, rest)) = text.split_once(letter) {
            sum += seconds * number.parse::<f64>().ok()?;
            text = rest;
        }
    }
    text.is_empty().then_some(sum)
}
