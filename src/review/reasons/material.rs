//! Pieces that are won, and how: left hanging (タダ), forked (両取り), trapped, or exchanged for less.

use super::course::{Course, HORIZON, LineMove, piece_name};
use super::trade::{Trade, listed, until_quiet};
use super::{ErrorReason, ReasonKind, Trial};
use crate::language::Text;
use crate::review::phrases::Phrase;
use crate::shogi::{Material, Origin, PieceKind, Square, geometry};

/// A smaller balance is not worth naming, and a longer list of pieces explains nothing.
const LEAST_BALANCE: Material = Material(250);
const MOST_PIECES: usize = 2;
/// A gain must last this many plies, or it was only the first half of an exchange.
const LASTING: usize = 4;

/// Whether the loser of a piece chose to give it for another, rather than having it taken.
fn is_offered(course: &Course, capture: &LineMove) -> bool {
    let takes_here = |back: usize| {
        let step = capture.nth.checked_sub(back).map(|nth| &course.steps[nth]);
        step.is_some_and(|step| step.mv.to() == capture.mv.to() && step.captured().is_some())
    };
    capture.nth > 1 && takes_here(1) && !takes_here(2)
}

/// The shortest start of a line that wins material for good.
fn winning_steps(course: &Course) -> Option<&[LineMove]> {
    let wins = |steps: &&[LineMove]| {
        let trade = Trade::of(course.side, steps);
        let is_kept = |more| {
            let later = Trade::of(course.side, until_quiet(course, steps.len() + more)).balance();
            later >= LEAST_BALANCE && trade.balance() - later < LEAST_BALANCE
        };
        let is_settled = steps.last().is_some_and(|last| match course.next(last) {
            Some(next) => next.side() == course.side || next.captured().is_none(),
            None => !last.after.attacked_by(!last.side()).contains(last.mv.to()),
        });
        is_settled
            && trade.balance() >= LEAST_BALANCE
            && trade.taken.len().max(trade.lost.len()) <= MOST_PIECES
            && [0, LASTING].into_iter().all(is_kept)
    };
    (1..=HORIZON.min(course.steps.len())).map(|plies| &course.steps[..plies]).find(wins)
}

/// The pieces, pawns aside, that the piece which `step` moved could take with profit, the dearest first.
pub(super) fn targets(step: &LineMove) -> Vec<(Square, PieceKind)> {
    let (board, piece) = (&step.after, step.before.landing_piece(step.mv));
    let attacked = geometry::attacks(piece, step.mv.to(), board.occupied()) & board.side(!step.side());
    let mut targets: Vec<_> =
        attacked.into_iter().filter_map(|square| Some((square, board.piece_on(square)?.kind()))).collect();
    targets.retain(|&(square, kind)| {
        let is_dearer = Material::of_capture(kind) > Material::of_capture(piece.kind());
        kind.unpromoted() != PieceKind::Pawn
            && (is_dearer || !board.attacked_by(!step.side()).contains(square))
    });
    targets.sort_by_key(|&(_, kind)| -Material::of_capture(kind));
    targets
}

/// The two pieces that `step` forks, if it goes on to take one of them by `capture`.
fn forked(step: &LineMove, capture: &LineMove) -> Option<[PieceKind; 2]> {
    let targets = targets(step);
    let taken = targets.iter().position(|target| target.0 == capture.mv.to())?;
    let other = usize::from(taken == 0);
    (capture.from() == Some(step.mv.to()))
        .then_some([targets.get(taken.min(other))?.1, targets.get(taken.max(other))?.1])
}

/// Whether `step` attacks a `kind` that has no safe square.
fn traps(step: &LineMove, kind: PieceKind) -> bool {
    let board = &step.after;
    let is_caught = |square| {
        let mut moves = board.legal_moves().into_iter().filter(|mv| mv.origin() == Origin::Board(square));
        moves.all(|mv| !board.see_ge(mv, -LEAST_BALANCE))
    };
    // A piece that only steps forward has nowhere to go at the best of times.
    let is_mobile = !matches!(kind, PieceKind::Lance | PieceKind::Knight);
    is_mobile
        && !board.in_check()
        && targets(step).into_iter().any(|target| target.1 == kind && is_caught(target.0))
}

fn told(course: &Course, steps: &[LineMove], trade: &Trade) -> Option<ErrorReason> {
    let reason =
        |phrase, values: &[Text]| Some(ErrorReason::new(ReasonKind::Material, phrase, values.to_vec()));
    let is_prize = |step: &&LineMove| {
        step.side() == course.side && step.captured().is_some_and(|kind| trade.taken.contains(&kind))
    };
    let capture = steps.iter().find(is_prize).filter(|capture| !is_offered(course, capture))?;
    let (prize, attack) = (capture.captured()?, capture.nth.checked_sub(2).map(|nth| &steps[nth]));
    let is_alone =
        steps.iter().filter_map(LineMove::captured).filter(|&kind| kind != PieceKind::Pawn).count() == 1;
    if attack.is_none() && is_alone && !course.is_taken(capture) {
        return reason(
            course.pick(Phrase::HANGS, Phrase::MISSES_HANGING),
            &[capture.name.clone(), piece_name(prize)],
        );
    }
    if let Some((attack, kinds)) = attack.and_then(|attack| Some((attack, forked(attack, capture)?))) {
        let [first, second] = kinds.map(piece_name);
        return match kinds {
            [PieceKind::King, _] => reason(
                course.pick(Phrase::ALLOWS_CHECKING_FORK, Phrase::MISSES_CHECKING_FORK),
                &[course.way_to(attack), second],
            ),
            _ => reason(
                course.pick(Phrase::ALLOWS_FORK, Phrase::MISSES_FORK),
                &[course.way_to(attack), first, second],
            ),
        };
    }
    if let Some(attack) = attack.filter(|attack| traps(attack, prize)) {
        return reason(
            course.pick(Phrase::ALLOWS_TRAP, Phrase::MISSES_TRAP),
            &[course.way_to(attack), piece_name(prize)],
        );
    }
    let phrase = match trade.lost[..] {
        [] => course.pick(Phrase::LOSES, Phrase::MISSES_CAPTURE),
        _ => course.pick(Phrase::LOSES_FOR, Phrase::MISSES_EXCHANGE),
    };
    reason(phrase, &[listed(&trade.taken), listed(&trade.lost)])
}

pub(super) fn won(trial: &mut Trial, course: &Course, other: &Course) -> Option<ErrorReason> {
    let steps = winning_steps(course)?;
    let (trade, end) = (Trade::of(course.side, steps), &steps.last()?.after);
    let is_avoidable = [0, LASTING].into_iter().all(|more| {
        let anyway = Trade::of(course.side, until_quiet(other, steps.len() + more));
        trade.balance() - anyway.balance() >= LEAST_BALANCE
            && !trade.taken.iter().all(|kind| anyway.taken.contains(kind))
    });
    let reason = told(course, steps, &trade).filter(|_| is_avoidable)?;
    let matters = match trade.undone(course.side, end) {
        Some(undone) => trial.prefers(course.side, end, &undone),
        None => trial.needs(course, |_, _| false),
    };
    matters.then_some(reason)
}
