//! Tells from its name whether a column or an attribute measures how long an edge is.
//!
//! Every word of the name must be known. `distance_m` and `TotalKm` are lengths; `max_length` and `km_h` are not.

use std::cmp::Reverse;
use std::sync::LazyLock;

/// What a name measures, by preference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Measure {
    Weight,
    Cost,
    Length,
    Distance,
    /// Only a unit, such as `km`.
    LengthUnit,
    Time,
    /// Only a unit, such as `minutes`.
    TimeUnit,
}

#[derive(Clone, Copy, PartialEq)]
enum Word {
    Noun(Measure),
    Unit(Measure),
    /// A unit that says nothing by itself.
    Symbol,
    Filler,
}

const VOCABULARY: [(Word, &str); 9] = [
    (Word::Noun(Measure::Weight), "weight weights wt wgt"),
    (Word::Noun(Measure::Cost), "cost costs impedance kosten costo coste coût"),
    (Word::Noun(Measure::Length), "length lengths leng len länge laenge longueur lengte lunghezza"),
    (
        Word::Noun(Measure::Distance),
        "distance distances dist mileage distanz entfernung distancia distância distanza afstand 距離 距离",
    ),
    (Word::Noun(Measure::Time), "time times duration durations latency dauer fahrzeit durée duración tiempo"),
    (
        Word::Unit(Measure::LengthUnit),
        "m km kms mi nm nmi ft yd cm mm meter meters metre metres kilometer kilometers kilometre kilometres \
         mile miles feet yards",
    ),
    (Word::Unit(Measure::TimeUnit), "min mins minute minutes minuten sec secs seconds hrs hours ms milliseconds"),
    (Word::Symbol, "s h hr hour second days usd eur gbp chf dollars euros"),
    (
        Word::Filler,
        "in of total sum agg avg average mean median est estimated approx 2d 3d \
         edge link arc segment seg section leg route path road street track trail line way rel relationship \
         shape geom geo st geodesic haversine euclidean great circle straight nautical statute \
         travel trip journey drive driving walk walking bike cycling ride run running car foot rail air sea flight \
         transit cable fiber fibre pipe properties attributes data value \
         float double int integer long real number numeric float32 float64 int32 int64",
    ),
];

/// The vocabulary word by word, the longest first.
static WORDS: LazyLock<Vec<(&str, Word)>> = LazyLock::new(|| {
    let mut words: Vec<_> =
        VOCABULARY.iter().flat_map(|&(word, texts)| texts.split(' ').map(move |text| (text, word))).collect();
    words.sort_by_key(|(text, _)| Reverse(text.len()));
    words
});

/// No name of a length is longer, and a longer one would take long to split.
const LONGEST_NAME: usize = 64;

pub(super) fn of(name: &str) -> Option<Measure> {
    if name.len() > LONGEST_NAME {
        return None;
    }
    // The textbook's `u v w`.
    if name.eq_ignore_ascii_case("w") {
        return Some(Measure::Weight);
    }
    // Cypher and SQL put a variable's letter first: `r.distance`.
    let name = name.split_once('.').filter(|(variable, _)| variable.len() == 1).map_or(name, |(_, name)| name);
    // Brackets may hold any remark, or the unit of `Driving (km)`.
    let before_remark = name.split(['(', '[']).next().unwrap_or(name);
    classify(before_remark).or_else(|| classify(name))
}

fn classify(name: &str) -> Option<Measure> {
    let name = name.to_lowercase();
    let mut known = Vec::new();
    for token in name.split(|letter: char| !letter.is_alphanumeric()) {
        known.extend(split(token, true)?);
    }
    let count = |is_kind: fn(&Word) -> bool| known.iter().filter(|word| is_kind(word)).count();
    // Two units make a rate, such as `km/h`. So does a cost or a time over a length.
    let is_per_length = name.contains('/') && known.contains(&Word::Unit(Measure::LengthUnit));
    let is_other = |word: &Word| matches!(word, Word::Noun(Measure::Weight | Measure::Cost | Measure::Time));
    if count(|word| matches!(word, Word::Unit(_) | Word::Symbol)) > 1 || is_per_length && count(is_other) > 0 {
        return None;
    }
    // Before a noun, `min` is a limit and no unit.
    let is_limit = name.starts_with("min") && count(|word| matches!(word, Word::Noun(_))) > 0;
    if is_limit && !name.starts_with("minute") {
        return None;
    }
    let measures = known.iter().filter_map(|word| match *word {
        Word::Noun(measure) | Word::Unit(measure) => Some(measure),
        Word::Symbol | Word::Filler => None,
    });
    measures.min()
}

/// The known words that make up a token such as `traveltimes`. A single letter can only end it, after a noun.
fn split(token: &str, allows_letter: bool) -> Option<Vec<Word>> {
    if token.is_empty() {
        return Some(Vec::new());
    }
    let starts = WORDS.iter().filter(|(text, _)| token.starts_with(text));
    starts.filter(|&&(text, _)| text.len() > 1 || allows_letter && text == token).find_map(|&(text, word)| {
        let allows_letter = matches!(word, Word::Noun(_)) || text == "in";
        Some([vec![word], split(&token[text.len()..], allows_letter)?].concat())
    })
}

/// A name's words in lower case, parted at punctuation, at a capital, and where digits start.
pub(super) fn words(name: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut previous = ' ';
    for letter in name.chars() {
        let is_boundary =
            previous.is_lowercase() && letter.is_uppercase() || previous.is_numeric() != letter.is_numeric();
        if is_boundary || !letter.is_alphanumeric() {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| letter.is_alphanumeric()) {
            word.extend(letter.to_lowercase());
        }
        previous = letter;
    }
    words.retain(|word| !word.is_empty());
    words
}
