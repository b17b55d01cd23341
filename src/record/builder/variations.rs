//! Finding where a variation (変化) belongs, and leaving out one that is broken.

use super::GameBuilder;
use crate::platform::LineError;
use crate::record::game::{GameEntry, ending_of, moves_of};
use crate::shogi::Move;

/// What is needed to name a variation and to take it back.
pub(super) struct OpenVariation {
    /// The line of the file that starts it.
    line: usize,
    /// The number of its first move.
    number: usize,
    /// The plies before it. None until it has been given a place.
    plies: Option<usize>,
}

impl GameBuilder {
    /// Starts a variation whose first move has `number`. The line before it must have been closed or dropped.
    pub fn branch(&mut self, number: usize) -> Result<(), LineError> {
        self.branch_within(number, usize::MAX)
    }

    /// The same, whatever variations have come since the main line.
    pub fn branch_from_main_line(&mut self, number: usize) -> Result<(), LineError> {
        self.branch_within(number, 0)
    }

    pub fn is_in_variation(&self) -> bool {
        self.variation.is_some()
    }

    fn branch_within(&mut self, number: usize, deepest: usize) -> Result<(), LineError> {
        self.remove_empty_variation();
        self.name_variation(number);
        let place = number
            .checked_sub(self.first_number)
            .and_then(|plies| Some((plies, self.depth_for(plies, deepest)?)));
        let Some((plies, depth)) = place else {
            return Err(self.fault("no line before it reaches that move"));
        };
        self.rewind(self.branches.get(depth).map_or(plies, |&before| before.min(plies)));
        self.branches.truncate(depth);
        let (first, reached) = (self.first_ply(), self.plies());
        let onward: Vec<Move> = moves_of(&self.current()[reached - first..]).take(plies - reached).collect();
        self.entries += onward.len();
        for mv in onward {
            self.position.make(mv);
        }
        // With no entry to replace, the variation simply goes on with the line.
        if let Some(entry) = self.current().get_mut(plies - first) {
            entry.forks.push(Vec::new());
            self.branches.push(plies);
        }
        self.variation = Some(OpenVariation { line: self.line, number, plies: Some(plies) });
        self.refuse_excess()
    }

    /// Leaves out the variation being read, which has `fault`, with a warning. A fault of the main line is passed
    /// on, and so is going beyond a limit.
    pub fn drop_variation(&mut self, fault: LineError) -> Result<(), LineError> {
        self.refuse_excess()?;
        let Some(variation) = &mut self.variation else { return Err(fault) };
        let (line, number) = (variation.line, variation.number);
        if let Some(plies) = variation.plies.take() {
            let first = self.first_ply();
            self.current().truncate(plies - first);
            self.rewind(plies);
        }
        self.foul = None;
        let is_same_line = fault == LineError::new(line, &fault.cause);
        let cause = if is_same_line { fault.cause } else { fault.to_string() };
        self.warn_at(line, format!("the variation from move {number} is left out: {cause}"));
        Ok(())
    }

    /// Leaves out a variation without reading it.
    pub fn skip_variation(&mut self, number: usize, cause: &str) -> Result<(), LineError> {
        self.name_variation(number);
        self.drop_variation(self.fault(cause))
    }

    fn name_variation(&mut self, number: usize) {
        self.entries += 1;
        self.variation = Some(OpenVariation { line: self.line, number, plies: None });
    }

    /// How many variations deep the line is that a variation after `plies` moves leaves. It is the innermost that
    /// reaches so far, since some programs list variations from the first move on and others from the last back.
    fn depth_for(&self, plies: usize, deepest: usize) -> Option<usize> {
        let reach = |line: &[GameEntry]| line.len() - usize::from(ending_of(line).is_some());
        let (mut line, mut first) = (&self.game.main_line, 0);
        let mut found = (plies <= reach(line)).then_some(0);
        for (&before, depth) in self.branches.iter().take_while(|&&before| before < plies).zip(1..=deepest) {
            (line, first) = (line[before - first].forks.last()?, before);
            if plies <= first + reach(line) {
                found = Some(depth);
            }
        }
        found
    }

    /// The plies before the line being read.
    fn first_ply(&self) -> usize {
        self.branches.last().copied().unwrap_or(0)
    }

    fn rewind(&mut self, plies: usize) {
        while self.plies() > plies {
            self.position.undo();
        }
    }

    pub(super) fn remove_empty_variation(&mut self) {
        if self.current().is_empty()
            && let Some(plies) = self.branches.pop()
        {
            let first = self.first_ply();
            self.current()[plies - first].forks.pop();
        }
    }
}
