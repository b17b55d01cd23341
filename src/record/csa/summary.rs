//! shogi-server's `'summary:REASON:NAME lose:NAME win`.
//!
//! It is the server's own verdict. A `%` line is missing for some endings, and for others it is only what a player
//! claimed (`%KACHI`), or stands for a disconnection of either side (`%TORYO`).

use crate::platform::LineError;
use crate::record::Ending;
use crate::record::builder::GameBuilder;
use crate::shogi::Color;

/// The reasons that are fouls, besides those that every format has a word for.
const FOULS: [&str; 3] = ["illegal kachi", "oute_sennichite", "outori"];

/// The reason, and the loser if there is one. None if `comment` is not a summary.
fn parse(builder: &GameBuilder, comment: &str) -> Option<(String, Option<Color>)> {
    let (label, summary) = comment.split_once(':')?;
    let summary = label.eq_ignore_ascii_case("summary").then(|| summary.to_ascii_lowercase())?;
    let (reason, players) = summary.split_once(':')?;
    let (first, last_result) = players.rsplit_once(' ')?;
    let (loser, separator) = match last_result {
        "win" => (Some(Color::Black), " lose:"),
        "lose" => (Some(Color::White), " win:"),
        "draw" => (None, " draw:"),
        _ => return None,
    };
    let (first, second) = first.split_once(separator)?;
    // Sente comes first, unless the names show otherwise.
    let has_name =
        |side, name: &str| builder.name(side).is_some_and(|known| known.eq_ignore_ascii_case(name));
    let is_swapped = first != second && has_name(Color::White, first) && has_name(Color::Black, second);
    Some((reason.to_owned(), loser.map(|loser| if is_swapped { !loser } else { loser })))
}

/// Ends the game as `comment` says, if it is a summary.
pub fn apply(builder: &mut GameBuilder, comment: &str) -> Result<(), LineError> {
    let Some((reason, loser)) = parse(builder, comment) else { return Ok(()) };
    let mover = builder.board().side_to_move();
    let stated = Ending::from_word(&reason, mover);
    let is_foul = stated.is_some_and(Ending::is_foul) || FOULS.contains(&reason.as_str());
    let agrees = |ending: &Ending| ending.winner(mover) == loser.map(|loser| !loser);
    let ending = match loser {
        Some(loser) if is_foul => Ending::foul_by(loser, mover),
        _ => (stated.filter(agrees).or(builder.ending().filter(agrees)))
            .unwrap_or(loser.map_or(Ending::Draw, |loser| Ending::default_by(loser, mover))),
    };
    builder.overrule(ending, "the summary")
}
