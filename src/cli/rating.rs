//! `shobute rating`.

use std::path::PathBuf;

use anyhow::Result;
use serde::Serialize;

use super::copies::Copies;
use crate::console::bar::Bar;
use crate::console::common::{LanguageFlag, Threads, load_model, print_json, print_text};
use crate::console::games::GameFiles;
use crate::console::player_name::{find_player, fits};
use crate::difficulty::AnalyzerPool;
use crate::language::Language;
use crate::platform::ProgressSink;
use crate::review::rating::loss::Filters;
use crate::review::rating::{Estimate, RatingModel, loss};
use crate::stats::mean;

#[derive(Clone, Copy, Debug, clap::ValueEnum, Serialize)]
#[serde(rename_all = "lowercase")]
enum Method {
    /// Shobute's own: how likely and how good the moves are, beside those of rated people
    Model,
    /// The mean loss of score in level positions, as in the paper by Baba and Ito
    Loss,
}

#[derive(clap::Args)]
pub struct RatingArgs {
    #[command(flatten)]
    files: GameFiles,
    /// Whose rating to estimate. A part of the name will do, if it fits only one player
    #[arg(long, value_name = "NAME")]
    player: String,
    /// How to estimate it
    #[arg(long, value_name = "M", default_value = "model")]
    method: Method,
    /// A file from "train rating" [default: the embedded one, on the scale of Shogi Club 24]
    #[arg(long, value_name = "FILE")]
    rating_model: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    language: LanguageFlag,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    filters: Filters,
    /// The effort for each position
    #[arg(long, value_name = "N", default_value_t = loss::USUAL_NODES, value_parser = clap::value_parser!(u64).range(1..))]
    nodes: u64,
}

#[derive(Serialize)]
struct PlayerRating<'a> {
    player: &'a str,
    method: Method,
    games: usize,
    #[serde(flatten)]
    estimate: Estimate,
    /// Only by the loss method.
    mean_loss: Option<f64>,
}

impl PlayerRating<'_> {
    fn in_japanese(&self) -> String {
        let Self { player, games, estimate: estimate @ Estimate { scale, positions, enough, .. }, .. } = self;
        let loss = self.mean_loss.map_or(String::new(), |loss| format!("平均損失は{loss:.0}点です。"));
        let warning = if *enough {
            ""
        } else {
            "まだ局面が少なく、確かではありません。棋譜を増やしてください。\n"
        };
        let words = estimate.in_words().ja;
        format!(
            "{player}：{words}\n尺度：{scale}\n{games}局の{positions}局面から推定しました。{loss}\n{warning}"
        )
    }

    fn in_english(&self) -> String {
        let Self { player, games, estimate: estimate @ Estimate { scale, positions, enough, .. }, .. } = self;
        let loss =
            self.mean_loss.map_or(String::new(), |loss| format!(", with a mean loss of {loss:.0} points"));
        let warning = if *enough { "" } else { "That is too few to trust. Give more games.\n" };
        let (words, plural) = (estimate.in_words().en, if *games == 1 { "" } else { "s" });
        format!(
            "{player}: {words}\nScale: {scale}\nFrom {positions} positions in {games} game{plural}{loss}.\n{warning}"
        )
    }
}

pub fn run(arguments: &RatingArgs) -> Result<()> {
    arguments.threads.install()?;
    let model: RatingModel = load_model(arguments.rating_model.as_deref(), RatingModel::EMBEDDED)?;
    let (query, mut games, mut names) = (arguments.player.as_str(), Vec::new(), Vec::new());
    let mut copies = Copies::default();
    let failures = arguments.files.expand()?.for_each(|game| {
        names.extend(game.names.0.iter().flatten().cloned());
        if game.names.0.iter().flatten().any(|name| fits(query, name)) && copies.is_first(&game) {
            games.push(game);
        }
    })?;
    copies.report();
    let player = find_player(query, &names)?;
    let games: Vec<_> = games.iter().filter_map(|game| Some((game, game.side_of(player)?))).collect();

    let (analyzers, bar) = (AnalyzerPool::embedded(), Bar::new());
    bar.begin(games.len(), "games");
    let (estimate, mean_loss) = match arguments.method {
        Method::Model => {
            let indicators = games
                .iter()
                .flat_map(|(game, side)| model.indicators(&analyzers, &(*game).into(), [*side]))
                .inspect(|_| bar.advance());
            (model.estimate(&indicators.collect::<Vec<_>>()), None)
        }
        Method::Loss => {
            let by_game = games
                .iter()
                .map(|(game, side)| arguments.filters.losses(&analyzers, arguments.nodes, game, *side));
            let losses: Vec<f64> = by_game.inspect(|_| bar.advance()).flatten().collect();
            (loss::estimate(&model, &losses), mean(&losses))
        }
    };
    drop(bar);
    let rating = PlayerRating { player, method: arguments.method, games: games.len(), estimate, mean_loss };
    if arguments.json {
        print_json(&rating)?;
    } else {
        print_text(arguments.language.or(Language::En).pick(rating.in_japanese(), rating.in_english()))?;
    }
    failures.finish()
}
