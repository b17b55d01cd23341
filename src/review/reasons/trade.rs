//! The pieces that change hands in a line.

use super::course::{Course, LineMove, piece_name};
use crate::language::Text;
use crate::shogi::{Board, Color, Material, PieceKind, Setup};

/// The pieces other than pawns that a side takes and loses, leaving out like for like.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Trade {
    pub taken: Vec<PieceKind>,
    pub lost: Vec<PieceKind>,
}

impl Trade {
    pub fn of(side: Color, steps: &[LineMove]) -> Self {
        let mut trade = Self::default();
        for step in steps {
            let Some(kind) = step.captured().filter(|kind| kind.unpromoted() != PieceKind::Pawn) else {
                continue;
            };
            let Self { taken, lost } = &mut trade;
            let (own, other) = if step.side() == side { (taken, lost) } else { (lost, taken) };
            match other.iter().position(|known| known.unpromoted() == kind.unpromoted()) {
                Some(nth) => _ = other.remove(nth),
                None => own.push(kind),
            }
        }
        trade
    }

    pub fn balance(&self) -> Material {
        let sum = |kinds: &[PieceKind]| {
            kinds.iter().fold(Material::ZERO, |sum, kind| sum + Material::of_capture(kind.unpromoted()))
        };
        sum(&self.taken) - sum(&self.lost)
    }

    /// `board` with the pieces handed back, if they are still in hand.
    pub fn undone(&self, side: Color, board: &Board) -> Option<Board> {
        let mut setup = Setup::from(board);
        for (holder, kinds) in [(side, &self.taken), (!side, &self.lost)] {
            for kind in kinds.iter().map(|kind| kind.unpromoted()) {
                setup.hands[holder] = Some(setup.hands[holder]).filter(|hand| hand.has(kind))?.without(kind);
                setup.give(!holder, kind, 1);
            }
        }
        setup.build().ok()
    }
}

/// The first `plies` of a line, and the checks and captures that follow straight on.
pub fn until_quiet(course: &Course, plies: usize) -> &[LineMove] {
    let is_forcing = |step: &&LineMove| step.captured().is_some() || step.before.in_check();
    let plies = plies.min(course.steps.len());
    &course.steps[..plies + course.steps[plies..].iter().take_while(is_forcing).count()]
}

pub fn listed(kinds: &[PieceKind]) -> Text {
    match kinds.iter().copied().map(piece_name).collect::<Vec<_>>().as_slice() {
        [first, second] if first == second => {
            Text::new(format!("{}二枚", first.ja), format!("two {}s", first.en))
        }
        names => {
            let names: Vec<_> =
                names.iter().map(|name| Text::new(&name.ja, format!("a {}", name.en))).collect();
            Text::joined(&names, "と", " and ")
        }
    }
}
