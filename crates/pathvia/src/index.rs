//! Typed indices, so that an index into one list cannot be used on another.
//!
//! The crates for this implement traits on `usize` and `Box`, which breaks type inference in programs that use ours.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut, Range};

pub(crate) trait Idx: Copy {
    fn from_usize(index: usize) -> Self;
    fn index(self) -> usize;
}

/// Defines a 32-bit index type. The limits on the input and on memory keep every count far below 2³².
macro_rules! index_type {
    ($(#[$attribute:meta])* $name:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        // Not every type needs every conversion.
        #[allow(dead_code)]
        impl $name {
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub const fn from_raw(raw: u32) -> Self {
                Self(raw)
            }

            pub const fn index(self) -> usize {
                self.0 as usize
            }

            pub const fn raw(self) -> u32 {
                self.0
            }
        }

        impl $crate::index::Idx for $name {
            #[inline]
            fn from_usize(index: usize) -> Self {
                Self::new(index)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl std::ops::Add<usize> for $name {
            type Output = Self;

            #[inline]
            fn add(self, offset: usize) -> Self {
                Self::new(self.index() + offset)
            }
        }

        impl std::ops::AddAssign<usize> for $name {
            #[inline]
            fn add_assign(&mut self, offset: usize) {
                *self = *self + offset;
            }
        }
    };
}
pub(crate) use index_type;

/// Like `vec!`.
macro_rules! index_vec {
    ($($contents:tt)*) => {
        $crate::index::IndexVec::from(vec![$($contents)*])
    };
}
pub(crate) use index_vec;

/// A vector that only `I` can index. What needs no index comes from `Vec`.
#[derive(Clone, Debug, Hash)]
pub(crate) struct IndexVec<I, T>(Vec<T>, PhantomData<fn(I)>);

impl<I: Idx, T> IndexVec<I, T> {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn with_capacity(capacity: usize) -> Self {
        Vec::with_capacity(capacity).into()
    }

    #[inline]
    pub fn get(&self, index: I) -> Option<&T> {
        self.0.get(index.index())
    }

    /// The index that the next item will get.
    pub fn next_idx(&self) -> I {
        I::from_usize(self.0.len())
    }

    #[inline]
    pub fn push(&mut self, item: T) -> I {
        let index = self.next_idx();
        self.0.push(item);
        index
    }

    pub fn swap(&mut self, one: I, other: I) {
        self.0.swap(one.index(), other.index());
    }

    pub fn indices(&self) -> impl Indices<I> + use<I, T> {
        first(self.0.len())
    }

    pub fn iter_enumerated(&self) -> impl Iterator<Item = (I, &T)> {
        self.indices().zip(&self.0)
    }

    pub fn iter_mut_enumerated(&mut self) -> impl Iterator<Item = (I, &mut T)> {
        self.indices().zip(&mut self.0)
    }
}

impl<I, T> Default for IndexVec<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T> From<Vec<T>> for IndexVec<I, T> {
    fn from(items: Vec<T>) -> Self {
        Self(items, PhantomData)
    }
}

impl<I, T> FromIterator<T> for IndexVec<I, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<I, T> IntoIterator for IndexVec<I, T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<I, T> Deref for IndexVec<I, T> {
    type Target = Vec<T>;

    #[inline]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<I, T> DerefMut for IndexVec<I, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<I: Idx, T> Index<I> for IndexVec<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, index: I) -> &T {
        &self.0[index.index()]
    }
}

impl<I: Idx, T> IndexMut<I> for IndexVec<I, T> {
    #[inline]
    fn index_mut(&mut self, index: I) -> &mut T {
        &mut self.0[index.index()]
    }
}

impl<I: Idx, T> Index<Range<I>> for IndexVec<I, T> {
    type Output = [T];

    #[inline]
    fn index(&self, range: Range<I>) -> &[T] {
        &self.0[range.start.index()..range.end.index()]
    }
}

impl<I: Idx, T> IndexMut<Range<I>> for IndexVec<I, T> {
    #[inline]
    fn index_mut(&mut self, range: Range<I>) -> &mut [T] {
        &mut self.0[range.start.index()..range.end.index()]
    }
}

/// Consecutive indices.
pub(crate) fn span<I: Idx>(start: I, end: I) -> impl Indices<I> + use<I> {
    (start.index()..end.index()).map(I::from_usize)
}

/// The first `count` indices.
pub(crate) fn first<I: Idx>(count: usize) -> impl Indices<I> + use<I> {
    (0..count).map(I::from_usize)
}

pub(crate) trait Indices<I>: ExactSizeIterator<Item = I> + DoubleEndedIterator + Clone {}

impl<I, T: ExactSizeIterator<Item = I> + DoubleEndedIterator + Clone> Indices<I> for T {}
