//! Texts by edge, without an allocation for each.

use std::ops::Deref;

#[derive(Clone, Debug, Default)]
pub(crate) struct PackedEdgeTexts {
    pub keys: PackedTexts,
    pub streets: PackedTexts,
}

/// A list of optional texts, many of them equal.
#[derive(Clone, Debug, Default)]
pub(crate) struct PackedTexts {
    joined: String,
    /// Where each text ends in `joined`.
    ends: Vec<usize>,
    /// For each item, its text's number from 1; 0 for none.
    pub numbers: Vec<u32>,
}

impl PackedTexts {
    /// Returns the text's number.
    pub fn add(&mut self, text: &str) -> u32 {
        self.joined.push_str(text);
        self.ends.push(self.joined.len());
        self.ends.len() as u32
    }

    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty()
    }

    fn text(&self, number: u32) -> Option<&str> {
        let index = (number as usize).checked_sub(1)?;
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        Some(&self.joined[start..self.ends[index]])
    }

    /// The item at this index. A plain list that is not empty takes the place of this one.
    pub fn get_unless_in<'a>(&'a self, plain: &'a [Option<impl Deref<Target = str>>], index: usize) -> Option<&'a str> {
        if plain.is_empty() { self.text(*self.numbers.get(index)?) } else { plain.get(index)?.as_deref() }
    }

    /// The first `most` items, as [`get_unless_in`](Self::get_unless_in) gives them.
    pub fn all_unless_in<'a>(
        &'a self,
        plain: &'a [Option<impl Deref<Target = str>>],
        most: usize,
    ) -> Vec<Option<&'a str>> {
        let count = if plain.is_empty() { self.numbers.len() } else { plain.len() };
        (0..count.min(most)).map(|index| self.get_unless_in(plain, index)).collect()
    }

    /// The plain list. Equal items are clones of one.
    pub fn unpack<T: Clone + for<'a> From<&'a str>>(self) -> Vec<Option<T>> {
        let texts: Vec<_> = (0..=self.ends.len() as u32).map(|number| self.text(number).map(T::from)).collect();
        self.numbers.iter().map(|&number| texts[number as usize].clone()).collect()
    }
}
