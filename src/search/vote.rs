//! Thread voting: choosing the move from the best lines of all the threads.

use std::cmp::Reverse;

use super::{Line, params};

/// Each line votes for its first move, by its depth and by how far its score is above the lowest. The shortest mate
/// overrules the vote, and a move that any thread has seen to be mated is the last resort. Ties go to the earlier line.
pub(super) fn elect(lines: &[Line]) -> Option<&Line> {
    let lowest = lines.iter().map(|line| line.score.capped()).min()?;
    let weight = |line: &Line| {
        // A score above all those of deeper searches has probably been refuted.
        let deeper = lines.iter().filter(|other| other.depth > line.depth).map(|other| other.score).max();
        let score = deeper.map_or(line.score, |deeper| deeper.min(line.score));
        (score.capped() - lowest + params::vote_base()) * line.depth
    };
    let rank = |line: &&Line| {
        let allies = || lines.iter().filter(|other| other.moves[0] == line.moves[0]);
        let win = line.score.is_win().then_some(line.score);
        let loss = allies().map(|ally| ally.score).filter(|score| score.is_loss()).min();
        Reverse((
            win,
            loss.is_none(),
            loss,
            allies().map(weight).sum::<i32>(),
            line.score.is_loss(),
            line.depth,
        ))
    };
    lines.iter().filter(|line| line.depth > 0).min_by_key(rank).or(lines.first())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::Score;
    use crate::search::Depth;

    fn winner(votes: &[(&str, Score, Depth)]) -> usize {
        let line = |&(mv, score, depth): &(&str, Score, Depth)| Line {
            depth,
            ..Line::given(vec![mv.parse().unwrap()], score)
        };
        let lines: Vec<Line> = votes.iter().map(line).collect();
        lines.element_offset(elect(&lines).unwrap()).unwrap()
    }

    fn cp(points: i32) -> Score {
        Score::estimate(points)
    }

    #[test]
    fn depth_score_and_numbers_win_votes() {
        assert_eq!(winner(&[("7g7f", cp(50), 10), ("2g2f", cp(50), 10)]), 0);
        assert_eq!(winner(&[("7g7f", cp(50), 10), ("2g2f", cp(50), 11)]), 1);
        assert_eq!(winner(&[("7g7f", cp(50), 10), ("2g2f", cp(90), 10)]), 1);
        assert_eq!(winner(&[("7g7f", cp(900), 10), ("2g2f", cp(50), 11)]), 1);
        assert_eq!(winner(&[("7g7f", cp(55), 11), ("2g2f", cp(50), 10), ("2g2f", cp(50), 11)]), 2);
        assert_eq!(winner(&[("7g7f", cp(-900), 1), ("2g2f", cp(50), 0)]), 0);
        assert_eq!(winner(&[("7g7f", cp(0), 0), ("2g2f", cp(50), 0)]), 0);
    }

    #[test]
    fn mates_overrule_the_vote() {
        let (fast, slow) = (Score::mate_in(5), Score::mate_in(9));
        assert_eq!(winner(&[("7g7f", slow, 20), ("7g7f", cp(3000), 20), ("2g2f", fast, 3)]), 2);
        assert_eq!(winner(&[("7g7f", -slow, 5), ("7g7f", cp(900), 20), ("2g2f", cp(-2000), 3)]), 2);
        assert_eq!(winner(&[("7g7f", -fast, 20), ("2g2f", -slow, 5)]), 1);
        assert_eq!(winner(&[("7g7f", cp(900), 20), ("7g7f", -slow, 5)]), 1);
    }
}
