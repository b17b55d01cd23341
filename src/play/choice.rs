//! Deciding on a move, or on resigning, from what has been measured. Nothing here searches.

use super::game_trend::GameTrend;
use super::messages::{Decision, Event, Reason};
use super::prospect::Prospect;
use super::settings::Resign;
use crate::difficulty::PracticalScale;
use crate::eval::Score;
use crate::search::{Line, Report};

/// All that the choice of a move goes by. What was not called for, or could not be afforded, is missing.
pub(super) struct Measures {
    /// The objectively best line.
    pub best: Line,
    /// Whether its move was barred from the candidates, as a spite move in a lost game.
    pub is_spiteful: bool,
    /// The line to play in place of a spite move, if there are no candidates.
    pub natural: Option<Line>,
    /// The probability that a master would resign, if it is high and no rule forbids it.
    pub resignation: Option<f64>,
    pub katachizukuri: Option<Line>,
    /// None if the opponent is not expected to err.
    pub scale: Option<PracticalScale>,
    /// Whether its errors are a reason to play on.
    pub hopes: bool,
    /// The prospect of the best line's move.
    pub plain: Option<Prospect>,
    /// The moves that are best in practice. The steered search's own comes first.
    pub candidates: Vec<Prospect>,
}

#[derive(Debug, PartialEq)]
pub(super) enum Choice {
    Play(Line, Option<Reason>),
    /// With the probability that a master would, if the engine goes by that.
    Resign(Option<f64>),
}

impl Choice {
    /// Announces it and notes it in `trend`. `over` is the move that it replaces, and `report` that move's search.
    pub fn carry_out(
        self,
        mut report: Report,
        over: &Line,
        trend: &mut GameTrend,
        ponders: bool,
        notify: &mut dyn FnMut(Event),
    ) -> Decision {
        match self {
            Self::Resign(probability) => {
                probability.inspect(|&probability| notify(Event::Resigning { probability }));
                Decision::Resign(Some(report))
            }
            Self::Play(mut line, reason) => {
                trend.play(&line, reason);
                reason.inspect(|&reason| notify(Event::Choice { chosen: &line, over, reason }));
                // The rest of the line is the answer to the trap.
                if matches!(reason, Some(Reason::Gambit(_))) && !ponders {
                    line.moves.truncate(1);
                }
                report.lines[0] = line;
                Decision::Play(report)
            }
        }
    }
}

impl Measures {
    pub fn of(best: Line) -> Self {
        Self {
            best,
            is_spiteful: false,
            natural: None,
            resignation: None,
            katachizukuri: None,
            scale: None,
            hopes: false,
            plain: None,
            candidates: Vec::new(),
        }
    }

    /// The best line's move, from the same kind of search as the candidates' if it has had one.
    pub fn plain_line(&self) -> &Line {
        self.plain.as_ref().map_or(&self.best, |plain| &plain.line)
    }

    /// Whether this opponent may yet let the win slip. Where that is not known, it is taken that it may.
    fn has_hope(&self, mode: Resign) -> bool {
        self.scale.filter(|_| self.hopes).is_some_and(|scale| {
            let chances =
                self.plain.iter().chain(&self.candidates).filter_map(|prospect| prospect.chance(scale));
            chances.reduce(f64::max).is_none_or(|chance| chance >= mode.least_hope())
        })
    }

    /// The probability that a master would resign, if the engine should.
    pub fn resigning(&self, mode: Resign) -> Option<f64> {
        self.resignation.filter(|_| !self.has_hope(mode))
    }

    /// The steered search's move, unless the opponent is likelier to go wrong after one that is nearly as good.
    fn best_in_practice(&self, scale: PracticalScale) -> Option<&Prospect> {
        let plain = self.plain_line().score;
        let mut sound = self.candidates.iter().filter(|prospect| match prospect.line.score {
            // Nobody overlooks a mate in one.
            score if plain.is_loss() => score > Score::mated_in(2) || score >= plain,
            score => !score.is_loss(),
        });
        let first = sound.next()?;
        let rivals = sound.filter_map(|rival| Some((rival.edge_over(first, scale)?, rival)));
        Some(rivals.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(first, |(_, rival)| rival))
    }

    fn practical_choice(&self) -> Option<Choice> {
        let scale = self.scale?;
        let chosen =
            self.best_in_practice(scale).filter(|chosen| chosen.line.moves[0] != self.best.moves[0])?;
        // A prospect's short search may not see the mate that a longer one has.
        if let Some(score) = [chosen.line.score, self.best.score].into_iter().find(|score| score.is_loss()) {
            return Some(Choice::Play(Line { score, ..chosen.line.clone() }, Some(Reason::Resistance)));
        }
        // To escape a mate is no gambit.
        let plain = self.plain.as_ref().filter(|plain| !plain.line.score.is_loss());
        let trap = plain.and_then(|plain| chosen.gambit_over(plain, scale));
        let reason = trap.map(Reason::Gambit).or(self.is_spiteful.then_some(Reason::Natural));
        Some(Choice::Play(chosen.line.clone(), reason))
    }

    pub fn decide(&self, mode: Resign) -> Choice {
        let play = |line: &Option<Line>, reason| line.clone().map(|line| Choice::Play(line, Some(reason)));
        if let Some(probability) = self.resigning(mode) {
            return play(&self.katachizukuri, Reason::Katachizukuri)
                .unwrap_or(Choice::Resign(Some(probability)));
        }
        let other = self.practical_choice().or_else(|| play(&self.natural, Reason::Natural));
        other.unwrap_or_else(|| Choice::Play(self.best.clone(), None))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::play::prospect::{Replies, Trap};
    use crate::shogi::testing::mv;

    fn prospect(name: &str, score: Score, shortfall: i32, gift: f64) -> Prospect {
        let trap = (gift > 0.1).then_some(Trap { reply: mv("3c3d"), score: Score::ZERO, right: mv("8c8d") });
        Prospect {
            line: Line::given(vec![mv(name)], score),
            shortfall,
            replies: Some(Replies { gift, trap }),
        }
    }

    fn measures(plain: Prospect, candidates: Vec<Prospect>) -> Measures {
        let (best, scale) = (plain.line.clone(), Some(PracticalScale::OBJECTIVE));
        Measures { plain: Some(plain), candidates, scale, hopes: true, ..Measures::of(best) }
    }

    /// The move, and whether a reason is given for it.
    fn played(plain: Score, candidates: &[(&str, Score, i32, f64)]) -> (String, bool) {
        let candidates =
            candidates.iter().map(|&(name, score, short, gift)| prospect(name, score, short, gift));
        match measures(prospect("7g7f", plain, 0, 0.02), candidates.collect()).decide(Resign::Never) {
            Choice::Play(line, reason) => (line.moves[0].to_string(), reason.is_some()),
            Choice::Resign(_) => panic!("it resigned"),
        }
    }

    fn cp(points: i32) -> Score {
        Score::estimate(points)
    }

    #[test]
    fn the_steered_move_is_played_unless_it_is_mated() {
        let choose = |score| played(cp(-800), &[("2g2f", score, 0, 0.02)]);
        assert_eq!(choose(cp(-1600)), ("2g2f".into(), false));
        assert_eq!(choose(Score::mated_in(20)).0, "7g7f");
    }

    #[test]
    fn a_trap_is_weighed_against_its_cost_in_either_search_and_is_announced() {
        let choose = |points, shortfall, gift| {
            played(cp(-800), &[("2g2f", cp(-850), 0, 0.02), ("5g5f", cp(points), shortfall, gift)])
        };
        assert_eq!(choose(-900, 50, 0.15), ("5g5f".into(), true));
        assert_eq!(
            [choose(-1400, 50, 0.15).0, choose(-700, 550, 0.15).0, choose(-900, 50, 0.03).0],
            ["2g2f"; 3]
        );
    }

    #[test]
    fn the_harder_mate_is_preferred_even_if_it_is_shorter_but_never_a_mate_in_one() {
        let longest = Score::mated_in(10);
        let choose = |plies, gift| {
            played(longest, &[("7g7f", longest, 0, 0.02), ("2g2f", Score::mated_in(plies), 0, gift)])
        };
        assert_eq!(choose(6, 0.05), ("2g2f".into(), true));
        assert_eq!([choose(6, 0.02).0, choose(2, 0.05).0], ["7g7f"; 2]);
    }

    #[test]
    fn a_mate_that_a_prospect_has_missed_is_still_shown() {
        let mated = prospect("7g7f", Score::mated_in(10), 0, 0.02);
        let candidates = vec![mated.clone(), prospect("2g2f", cp(-1700), 0, 0.2)];
        let line = Line::given(vec![mv("2g2f")], mated.line.score);
        assert_eq!(
            measures(mated, candidates).decide(Resign::Never),
            Choice::Play(line, Some(Reason::Resistance))
        );
    }

    #[test]
    fn a_game_is_resigned_only_when_the_opponent_is_known_not_to_let_it_slip() {
        let resigns = |mode, gift: Option<f64>, scale| {
            let replies = gift.map(|gift| Replies { gift, trap: None });
            let plain = Prospect { replies, ..prospect("7g7f", Score::mated_in(8), 0, 0.0) };
            Measures { resignation: Some(0.9), scale, ..measures(plain, Vec::new()) }.decide(mode)
                == Choice::Resign(Some(0.9))
        };
        let person = Some(PracticalScale::OBJECTIVE);
        let by_gift = |mode| [Some(0.0), Some(0.02), Some(0.2), None].map(|gift| resigns(mode, gift, person));
        assert_eq!(by_gift(Resign::Cautious), [true, false, false, false]);
        assert_eq!(by_gift(Resign::Master), [true, true, false, false]);
        assert!(resigns(Resign::Cautious, None, None));
    }
}
