//! A line with its boards, as seen by the side that profits from it.

use crate::eval::Score;
use crate::language::Text;
use crate::record::game::Cursor;
use crate::shogi::{Board, Color, Material, Move, Origin, Piece, PieceKind, Square};

/// A line is less sure the further it goes, so an idea must show within this many plies.
pub const HORIZON: usize = 8;

/// A move of a line, between its boards.
pub struct LineMove {
    /// Its place in the line, from 0.
    pub nth: usize,
    pub before: Board,
    pub mv: Move,
    pub after: Board,
    pub name: Text,
}

impl LineMove {
    pub fn side(&self) -> Color {
        self.before.side_to_move()
    }

    /// Before any promotion.
    pub fn piece(&self) -> PieceKind {
        self.before.moving_piece(self.mv).kind()
    }

    pub fn from(&self) -> Option<Square> {
        let Origin::Board(from) = self.mv.origin() else { return None };
        Some(from)
    }

    pub fn captured(&self) -> Option<PieceKind> {
        self.before.captured(self.mv).map(Piece::kind)
    }

    /// Whether it throws away a piece that was in no danger, as a search does to put off what it cannot stop.
    fn is_spite(&self, reply: &Self) -> bool {
        let was_attacked =
            self.from().is_some_and(|from| self.before.attacked_by(!self.side()).contains(from));
        reply.mv.to() == self.mv.to()
            && !was_attacked
            && !self.before.see_ge(self.mv, -Material::of_capture(PieceKind::Pawn))
    }
}

pub struct Course {
    /// Who profits: the opponent in a refutation, and in the better line the player who erred.
    pub side: Color,
    /// From the position before the error, and up to the other side's first spite move.
    pub steps: Vec<LineMove>,
    /// The deep search's score for `side`.
    pub score: Score,
}

impl Course {
    pub fn new(at: &Cursor, moves: &[Move], side: Color, score: Score) -> Self {
        let mut board = at.board.clone();
        let step = |(nth, (&mv, name)): (usize, (&Move, Text))| {
            let after = board.after(mv);
            LineMove { nth, before: std::mem::replace(&mut board, after.clone()), mv, after, name }
        };
        let mut steps: Vec<LineMove> = moves.iter().zip(at.names(moves)).enumerate().map(step).collect();
        let is_spite =
            |[step, reply]: &[LineMove; 2]| step.nth > 0 && step.side() != side && step.is_spite(reply);
        steps.truncate(steps.array_windows().position(is_spite).unwrap_or(moves.len()));
        Self { side, steps, score }
    }

    pub fn is_refutation(&self) -> bool {
        self.steps[0].side() != self.side
    }

    /// What is said of an idea that the error allowed, or of one that it missed.
    pub fn pick<T>(&self, allowed: T, missed: T) -> T {
        if self.is_refutation() { allowed } else { missed }
    }

    /// `side`'s moves within the horizon.
    pub fn moves_of(&self, side: Color) -> impl Iterator<Item = &LineMove> + Clone {
        self.steps.iter().take(HORIZON).filter(move |step| step.side() == side)
    }

    pub fn own(&self) -> impl Iterator<Item = &LineMove> + Clone {
        self.moves_of(self.side)
    }

    pub fn next(&self, step: &LineMove) -> Option<&LineMove> {
        self.steps.get(step.nth + 1)
    }

    /// Whether the piece that `step` moved is taken at once.
    pub fn is_taken(&self, step: &LineMove) -> bool {
        self.next(step).is_some_and(|reply| reply.mv.to() == step.mv.to())
    }

    /// The profiting side's moves from its first up to `step`.
    pub fn way_to(&self, step: &LineMove) -> Text {
        let names =
            self.steps[usize::from(self.is_refutation())..=step.nth].iter().map(|step| step.name.clone());
        Text::joined(&names.collect::<Vec<_>>(), "", " ")
    }
}

pub fn piece_name(kind: PieceKind) -> Text {
    const JAPANESE: [&str; PieceKind::COUNT] =
        ["歩", "香", "桂", "銀", "角", "飛車", "金", "玉", "と金", "成香", "成桂", "成銀", "馬", "龍"];
    let english = match kind {
        PieceKind::Dragon => "dragon".to_owned(),
        PieceKind::Horse => "horse".to_owned(),
        _ if !kind.is_promoted() => kind.name().to_owned(),
        _ if kind.unpromoted() == PieceKind::Pawn => "tokin".to_owned(),
        _ => format!("promoted {}", kind.name()),
    };
    Text::new(JAPANESE[kind.index()], english)
}
