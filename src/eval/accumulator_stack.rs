//! The accumulators of the search's line, one for each ply.

/// An accumulator is updated by comparing two boards, so any earlier one is a correct starting point. [`Self::push`]
/// and [`Self::pop`] only help to find a near one.
pub(super) struct AccumulatorStack<T> {
    /// One for each ply of the line, after a first that is never written.
    entries: Vec<T>,
    /// For each ply of the line, the entry of the nearest ply at or above it that is up to date.
    nearest: Vec<usize>,
    /// Where a ply that is updated again keeps its earlier sums meanwhile.
    spare: T,
}

impl<T: Clone> AccumulatorStack<T> {
    pub fn new(empty: T) -> Self {
        Self { entries: vec![empty.clone(); 2], nearest: vec![0], spare: empty }
    }

    /// Notes that a move has been made.
    #[inline(always)]
    pub fn push(&mut self) {
        self.nearest.push(self.nearest[self.nearest.len() - 1]);
        if self.entries.len() == self.nearest.len() {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        self.entries.push(self.spare.clone());
    }

    /// Notes that the move has been taken back.
    #[inline(always)]
    pub fn pop(&mut self) {
        debug_assert!(self.nearest.len() > 1, "an accumulator is popped that was never pushed");
        self.nearest.pop();
    }

    /// Notes that every move has been taken back.
    pub fn reset(&mut self) {
        self.nearest.truncate(1);
    }

    /// The nearest accumulator that has been written, which is this ply's own after [`Self::advance`].
    #[inline(always)]
    pub fn nearest(&self) -> &T {
        &self.entries[self.nearest[self.nearest.len() - 1]]
    }

    /// The nearest accumulator, and this ply's, all of which the caller must write.
    #[inline(always)]
    pub fn advance(&mut self) -> (&T, &mut T) {
        let slot = self.nearest.len();
        let base = std::mem::replace(&mut self.nearest[slot - 1], slot);
        let (above, here) = self.entries.split_at_mut(slot);
        if base < slot {
            return (&above[base], &mut here[0]);
        }
        std::mem::swap(&mut self.spare, &mut here[0]);
        (&self.spare, &mut here[0])
    }
}
