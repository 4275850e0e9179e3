//! What the links chosen so far mean for those still to come, as in Knuth's Simpath.
//!
//! The chosen links form *fragments* of the path. A state says which frontier nodes end a fragment, and where its other
//! end, their *mate*, is. Choices with the same state have the same completions, so only the cheapest is kept.

use super::network::{NO_RANK, Rank};
use super::penalties::Penalty;
use super::plan::{COMPLETE, Flags, HUB, Occupant, SLOTS, Slot, Step, THROUGH_HUB};

/// The mate of a fragment's end, if its other end is the source or the target.
const TERMINAL: Slot = HUB + 1;

/// What a slot holds: one of the two constants, or an end.
struct Cell;

impl Cell {
    /// The slot is free, or its node takes no more links.
    const CLOSED: u8 = 0;
    const UNVISITED: u8 = 1;

    /// The last node of a fragment needs a link out, and the first a link in. Without directions, none is the last.
    fn end(mate: Slot, is_last: bool) -> u8 {
        2 * (mate + 1) + u8::from(is_last)
    }

    fn mate(cell: u8) -> Slot {
        cell / 2 - 1
    }

    fn is_last(cell: u8) -> bool {
        cell % 2 == 1
    }
}

/// `RANKS` is [`SLOTS`] if there is a sequence, and else zero.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct State<const RANKS: usize> {
    cells: [u8; SLOTS],
    flags: Flags,
    /// For an end, the rank of the nearest ranked node in its fragment. A fragment's ranks rise by one each time.
    ranks: [Rank; RANKS],
}

/// A state while a step changes it. Each method returns `None` if no solution is left.
#[derive(Clone, Copy)]
pub(super) struct Draft<const RANKS: usize> {
    pub state: State<RANKS>,
    pub penalty: Penalty,
}

impl<const RANKS: usize> State<RANKS> {
    pub const EMPTY: Self = Self { cells: [Cell::CLOSED; SLOTS], flags: 0, ranks: [NO_RANK; RANKS] };

    pub fn is_complete(&self) -> bool {
        self.flags & COMPLETE != 0
    }

    #[inline]
    fn rank(&self, slot: Slot) -> Rank {
        self.ranks.get(usize::from(slot)).copied().unwrap_or(NO_RANK)
    }

    #[inline]
    fn set_rank(&mut self, slot: Slot, rank: Rank) {
        if let Some(place) = self.ranks.get_mut(usize::from(slot)) {
            *place = rank;
        }
    }

    /// The hub and the terminal have no cell.
    #[inline]
    fn set_cell(&mut self, slot: Slot, cell: u8) {
        if let Some(place) = self.cells.get_mut(usize::from(slot)) {
            *place = cell;
        }
    }

    /// Whether the slot's node can take a link out, or else one in.
    #[inline]
    pub fn has_room(&self, slot: Slot, as_last: bool, is_directed: bool) -> bool {
        self.cells.get(usize::from(slot)).is_none_or(|&cell| {
            cell == Cell::UNVISITED || cell != Cell::CLOSED && (!is_directed || Cell::is_last(cell) == as_last)
        })
    }
}

impl<const RANKS: usize> Draft<RANKS> {
    #[inline]
    pub fn place(&mut self, step: &Step) -> Option<()> {
        self.state.set_cell(step.slot, Cell::UNVISITED);
        if self.state.is_complete() { self.pass_over(step, step.slot) } else { Some(()) }
    }

    /// A terminal is a fragment from the start.
    pub fn place_terminal(&mut self, step: &Step, is_last: bool) -> Option<()> {
        self.state.set_cell(step.slot, Cell::end(TERMINAL, is_last));
        self.visit(step, step.slot)
    }

    #[inline]
    fn visit(&mut self, step: &Step, slot: Slot) -> Option<()> {
        let Occupant { rank, visit, sets, excludes, .. } = step.occupants[usize::from(slot)];
        (self.state.flags & excludes == 0).then_some(())?;
        self.state.flags |= sets;
        self.state.set_rank(slot, rank);
        self.penalty = self.penalty.saturating_add(visit.taken);
        Some(())
    }

    #[inline]
    fn pass_over(&mut self, step: &Step, slot: Slot) -> Option<()> {
        let occupant = &step.occupants[usize::from(slot)];
        self.state.set_cell(slot, Cell::CLOSED);
        self.penalty = self.penalty.saturating_add(occupant.visit.left);
        (!occupant.is_required).then_some(())
    }

    /// Gives the slot's node a link. Returns the far end of its fragment, and the fragment's rank nearest the link.
    #[inline]
    fn attach(&mut self, step: &Step, slot: Slot) -> Option<(Slot, Rank)> {
        match self.state.cells.get(usize::from(slot)) {
            None => Some((HUB, NO_RANK)),
            Some(&Cell::UNVISITED) => self.visit(step, slot).map(|()| (slot, self.state.rank(slot))),
            Some(&cell) => {
                let rank = self.state.rank(slot);
                self.state.set_cell(slot, Cell::CLOSED);
                self.state.set_rank(slot, NO_RANK);
                Some((Cell::mate(cell), rank))
            }
        }
    }

    /// Takes a link, for which both ends have room.
    #[inline]
    pub fn join(&mut self, step: &Step, tail: Slot, head: Slot, is_directed: bool) -> Option<()> {
        let (first, rank_before) = self.attach(step, tail)?;
        let closes_cycle = first == head && head != HUB;
        (!closes_cycle).then_some(())?;
        let (last, rank_after) = self.attach(step, head)?;
        match (rank_before, rank_after) {
            (NO_RANK, _) => self.state.set_rank(first, rank_after),
            (_, NO_RANK) => self.state.set_rank(last, rank_before),
            _ => (rank_after - 1 == rank_before).then_some(())?,
        }
        self.state.set_cell(first, Cell::end(last, false));
        self.state.set_cell(last, Cell::end(first, is_directed));
        match (first, last) {
            (TERMINAL, TERMINAL) => return self.complete(step),
            (HUB | TERMINAL, HUB | TERMINAL) => self.state.flags |= THROUGH_HUB,
            _ => {}
        }
        Some(())
    }

    /// The path is whole, so there must be no other fragment.
    fn complete(&mut self, step: &Step) -> Option<()> {
        (self.state.flags & THROUGH_HUB == 0).then_some(())?;
        self.state.flags |= COMPLETE;
        (0..HUB).try_for_each(|slot| match self.state.cells[usize::from(slot)] {
            Cell::CLOSED => Some(()),
            Cell::UNVISITED => self.pass_over(step, slot),
            _ => None,
        })
    }

    /// Closes the nodes that can no longer be passed, and checks that later links can serve each end.
    #[inline]
    pub fn finish(&mut self, step: &Step) -> Option<()> {
        for &slot in &step.affected {
            let occupant = &step.occupants[usize::from(slot)];
            match self.state.cells[usize::from(slot)] {
                Cell::CLOSED => {}
                Cell::UNVISITED if occupant.can_be_passed => {}
                Cell::UNVISITED => self.pass_over(step, slot)?,
                cell if Cell::is_last(cell) => occupant.can_be_left.then_some(())?,
                _ => occupant.can_be_entered.then_some(())?,
            }
        }
        (self.state.flags & step.due == step.due).then_some(())?;
        self.state.flags &= !step.expiring;
        Some(())
    }
}
