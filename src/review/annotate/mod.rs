//! A review as comments in the game's record.

mod earlier;
mod lines;

pub use self::lines::is_figures;
use super::explanation::Explanation;
use super::findings::Review;
use super::overview::{Fact, game_facts, side_facts};
use super::phrases::Phrase;
use crate::language::{Language, Text};
use crate::record::Game;
use crate::record::game::Cursor;
use crate::shogi::Color;

fn facts(review: &Review) -> impl Iterator<Item = Fact> {
    let of_side = move |side| {
        side_facts(review, side).into_iter().map(move |fact| Fact {
            label: Text::joined(&[review.side_name(side), fact.label], "の", ", "),
            ..fact
        })
    };
    game_facts(review).into_iter().chain(Color::ALL.into_iter().flat_map(of_side))
}

pub fn without_review(game: &Game) -> Game {
    let mut game = game.clone();
    earlier::remove(&mut game);
    game
}

/// The game with its review under each move. That takes the place of an earlier review, in either language.
pub fn annotate(game: &Game, review: &Review, language: Language) -> Game {
    let mut annotated = without_review(game);
    let number = lines::free_number(&annotated);
    annotated.comments.push(lines::engine(number));
    let said = |text: Text| text.get(language).to_owned();
    annotated.comments.extend(facts(review).map(|fact| said(Phrase::FACT.with(&[fact.label, fact.value]))));
    let mut at = Cursor::new(&game.start);
    for (entry, ply) in annotated.main_line.iter_mut().zip(&review.plies) {
        let remarks = Explanation::of(review, ply, &at).lines(&at, usize::MAX);
        at.play(ply.mv);
        entry.comments.push(lines::analysis(number, &at, ply));
        entry.comments.extend(remarks.into_iter().map(said));
    }
    annotated
}
