//! Scratch space that outlives a query, so that the next need not allocate and clear it.

use std::ops::{Deref, DerefMut};
use std::sync::Mutex;

use crate::threads::lock;

#[derive(Default)]
pub(crate) struct Pool<T>(Mutex<Vec<T>>);

impl<T: Default> Pool<T> {
    /// The value is as its last user left it, and goes back when the loan is dropped.
    pub fn borrow(&self) -> Loan<'_, T> {
        Loan { value: lock(&self.0).pop().unwrap_or_default(), pool: self }
    }
}

pub(crate) struct Loan<'a, T: Default> {
    value: T,
    pool: &'a Pool<T>,
}

impl<T: Default> Deref for Loan<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Default> DerefMut for Loan<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl<T: Default> Drop for Loan<'_, T> {
    fn drop(&mut self) {
        lock(&self.pool.0).push(std::mem::take(&mut self.value));
    }
}
