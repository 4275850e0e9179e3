//! Paths that share their beginnings, so that making a longer one takes constant time.

use crate::index::{IndexVec, index_type};

index_type! {
    /// A path of [`Trails`].
    Trail
}

#[derive(Default)]
pub(super) struct Trails {
    pieces: IndexVec<Trail, ([Option<Trail>; 2], Option<u32>)>,
}

impl Trails {
    /// Up to two paths, and an edge between them.
    pub fn join(&mut self, parts: [Option<Trail>; 2], edge: Option<u32>) -> Trail {
        self.pieces.push((parts, edge))
    }

    /// Flips the flag of each edge of the path.
    pub fn toggle(&self, trail: Trail, flags: &mut [bool]) {
        let mut waiting = vec![trail];
        while let Some(trail) = waiting.pop() {
            let (parts, edge) = self.pieces[trail];
            if let Some(edge) = edge {
                flags[edge as usize] ^= true;
            }
            waiting.extend(parts.into_iter().flatten());
        }
    }
}
