//! Searches for a curve that passes some stops in order, on a sphere that has been cut open into a polygon.
//!
//! The polygon's sides are the stops' corners and the two *banks* of each segment of the cut. The curve is a series of
//! chords that do not cross: one that ends on a bank goes on from the same point of the other bank. Every path of the
//! graph gives such a curve, so if there is none, there is no path.
//!
//! No chord need end on the bank on which it began. Take the innermost that does and push it across the segment: the
//! curve stays simple, and crosses that segment twice less.

use crate::control::Control;
use crate::index::{IndexVec, index_type, index_vec};

/// The stops that can be reached are the bits of a word.
pub(super) const MOST_STOPS: usize = u32::BITS as usize;

/// In units of an arc scanned by a search.
const WORK_PER_PIECE: u64 = 1;
const WORK_PER_CHORD: u64 = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    /// A corner of the stop with this place in the order.
    Stop(usize),
    Bank {
        segment: usize,
        is_first: bool,
    },
}

pub(super) struct Polygon {
    pub stop_count: usize,
    /// In their order round it.
    pub sides: Vec<Side>,
    /// How often each segment may be crossed.
    pub capacities: Vec<usize>,
}

index_type!(PieceId);

/// The part of a side between the ends of two chords.
#[derive(Clone, Copy)]
struct Piece {
    side: Side,
    /// Round the region that the chords have left to it.
    next: PieceId,
    /// On a bank, the piece that lies across the segment.
    twin: PieceId,
}

/// The polygon with some chords drawn. The curve's tip is always named by the piece at whose end it lies.
#[derive(Clone)]
struct Regions {
    pieces: IndexVec<PieceId, Piece>,
    /// How often each segment may still be crossed.
    room: Vec<usize>,
}

impl Regions {
    fn new(polygon: &Polygon) -> Self {
        let sides = &polygon.sides;
        let piece = |(place, &side): (usize, &Side)| {
            let opposite = match side {
                Side::Stop(_) => side,
                Side::Bank { segment, is_first } => Side::Bank { segment, is_first: !is_first },
            };
            let twin = sides.iter().position(|&other| other == opposite).expect("a segment has two banks");
            Piece { side, next: PieceId::new((place + 1) % sides.len()), twin: PieceId::new(twin) }
        };
        Self { pieces: sides.iter().enumerate().map(piece).collect(), room: polygon.capacities.clone() }
    }

    fn corners_of(&self, stop: usize) -> impl Iterator<Item = PieceId> {
        self.pieces.indices().filter(move |&piece| self.pieces[piece].side == Side::Stop(stop))
    }

    fn region_of(&self, first: PieceId) -> impl Iterator<Item = PieceId> {
        std::iter::successors(Some(first), move |&piece| Some(self.pieces[piece].next).filter(|&next| next != first))
    }

    /// The piece keeps its first part. Returns the second, and moves the tip if that lay at its end.
    fn split(&mut self, piece: PieceId, tip: &mut PieceId) -> PieceId {
        let second = self.pieces.push(self.pieces[piece]);
        self.pieces[piece].next = second;
        if *tip == piece {
            *tip = second;
        }
        second
    }

    /// Draws a chord from the tip into a piece of its region. If that is on a bank, returns the tip on the other.
    fn draw_chord(&mut self, mut tip: PieceId, piece: PieceId) -> PieceId {
        let Piece { side, twin, .. } = self.pieces[piece];
        let second = self.split(piece, &mut tip);
        if let Side::Bank { segment, .. } = side {
            self.room[segment] -= 1;
            // The two banks run in opposite directions.
            let second_twin = self.split(twin, &mut tip);
            self.pieces[piece].twin = second_twin;
            self.pieces[twin].twin = second;
        }
        self.pieces[piece].next = std::mem::replace(&mut self.pieces[tip].next, second);
        twin
    }

    /// Whether the stops from `goal` on could each be reached, if the curve were not in its own way.
    fn connect(&self, tip: PieceId, goal: usize, stop_count: usize) -> bool {
        let mut is_seen: IndexVec<PieceId, bool> = index_vec![false; self.pieces.len()];
        let mut reached = 0u32;
        let mut waiting = vec![tip];
        while let Some(mut piece) = waiting.pop() {
            while !std::mem::replace(&mut is_seen[piece], true) {
                match self.pieces[piece].side {
                    Side::Stop(stop) if stop >= goal && reached >> stop & 1 == 0 => {
                        reached |= 1 << stop;
                        waiting.extend(self.corners_of(stop));
                    }
                    Side::Bank { segment, .. } if self.room[segment] > 0 => waiting.push(self.pieces[piece].twin),
                    _ => {}
                }
                piece = self.pieces[piece].next;
            }
        }
        reached.count_ones() as usize == stop_count - goal
    }
}

pub(super) struct CurveSearch<'a> {
    control: &'a Control,
    most_work: u64,
    chord_count: usize,
    pub work: u64,
}

impl<'a> CurveSearch<'a> {
    pub fn new(most_work: u64, control: &'a Control) -> Self {
        Self { control, most_work, chord_count: 0, work: 0 }
    }

    /// `None` if the work ran out, or the control said to stop.
    pub fn finds_curve(&mut self, polygon: &Polygon) -> Option<bool> {
        self.goes_on_from_stop(&Regions::new(polygon), 0, polygon.stop_count)
    }

    /// The curve may leave by any corner, and on either side of the chord by which it came.
    fn goes_on_from_stop(&mut self, regions: &Regions, stop: usize, stop_count: usize) -> Option<bool> {
        for corner in regions.corners_of(stop) {
            if stop + 1 == stop_count || self.goes_on(regions, corner, stop + 1, stop_count)? {
                return Some(true);
            }
        }
        Some(false)
    }

    fn goes_on(&mut self, regions: &Regions, tip: PieceId, goal: usize, stop_count: usize) -> Option<bool> {
        self.chord_count += 1;
        self.work += WORK_PER_CHORD + WORK_PER_PIECE * regions.pieces.len() as u64;
        if self.work > self.most_work || self.control.should_stop_at(self.chord_count) {
            return None;
        }
        if !regions.connect(tip, goal, stop_count) {
            return Some(false);
        }
        let side_of = |piece: PieceId| regions.pieces[piece].side;
        for corner in regions.region_of(tip).filter(|&piece| side_of(piece) == Side::Stop(goal)) {
            let mut drawn = regions.clone();
            drawn.draw_chord(tip, corner);
            if self.goes_on_from_stop(&drawn, goal, stop_count)? {
                return Some(true);
            }
        }
        let has_room = |side: Side| matches!(side, Side::Bank { segment, .. } if regions.room[segment] > 0);
        for bank in regions.region_of(tip).filter(|&piece| has_room(side_of(piece)) && side_of(piece) != side_of(tip)) {
            let mut drawn = regions.clone();
            let beyond = drawn.draw_chord(tip, bank);
            if self.goes_on(&drawn, beyond, goal, stop_count)? {
                return Some(true);
            }
        }
        Some(false)
    }
}
