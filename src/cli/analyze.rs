//! `shobute analyze`.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use super::copies::Copies;
use super::game_writer::GameWriter;
use crate::console::bar::Bar;
use crate::console::common::{
    LanguageFlag, Threads, check_not_an_input, check_output, deliver, is_broken_pipe, load_model, name_of,
    parse_rating, print_json, print_text,
};
use crate::console::eval_flags::EvalFlags;
use crate::console::games::{GameFiles, GameSource, Inputs};
use crate::console::player_name::{find_player, fits};
use crate::difficulty::{ErrorModel, ResignModel};
use crate::language::Language;
use crate::platform::{WholeFile, resolve, same_file};
use crate::policy::Rating;
use crate::record::{Format, Game, ScoreSheet};
use crate::review::masterpiece::Masterpiece;
use crate::review::rating::RatingModel;
use crate::review::{
    Page, PlayerReport, Players, Ranking, Review, ReviewModels, Reviewer, Roster, annotate, player_summary,
    summary,
};

#[derive(clap::Args)]
pub struct AnalyzeArgs {
    #[command(flatten)]
    files: GameFiles,
    /// The players' level, from 0 to 3000 on Shogi Club 24's scale [default: estimated from each player's games]
    #[arg(long, value_name = "R", value_parser = parse_rating)]
    rating: Option<Rating>,
    /// Review only this player's games, and sum them up [default: sum up whoever played most of them]
    #[arg(long, value_name = "NAME")]
    player: Option<String>,
    /// The effort for each position; errors are confirmed with ten times as much
    #[arg(long, value_name = "N", default_value_t = Reviewer::USUAL_NODES, value_parser = clap::value_parser!(u64).range(1..))]
    nodes: u64,
    /// Print one JSON object for each game
    #[arg(long)]
    json: bool,
    /// Write a web page to step through the games on, and to try the mistakes again
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,
    /// Write the games with comments that GUIs graph, to a file or a folder
    #[arg(long, value_name = "OUT")]
    kif: Option<PathBuf>,
    /// Review only every N-th game, to sample a large collection
    #[arg(long, value_name = "N", default_value = "1")]
    every: NonZeroUsize,
    /// A file from "train masterpiece", to rank against other games than the professional ones
    #[arg(long, value_name = "FILE")]
    masterpiece_model: Option<PathBuf>,
    /// A file from "train resign", to mark where that player would have resigned
    #[arg(long, value_name = "FILE")]
    resign_model: Option<PathBuf>,
    /// A file from "train rating", for ratings on another scale than Shogi Club 24's
    #[arg(long, value_name = "FILE")]
    rating_model: Option<PathBuf>,
    /// A file from "train errors", for what other people would have played
    #[arg(long, value_name = "FILE")]
    error_model: Option<PathBuf>,
    #[command(flatten)]
    eval: EvalFlags,
    #[command(flatten)]
    language: LanguageFlag,
    #[command(flatten)]
    threads: Threads,
}

#[derive(Serialize)]
struct GameJson<'a> {
    file: String,
    game: usize,
    #[serde(flatten)]
    review: &'a Review,
}

impl AnalyzeArgs {
    /// The files come in name order, but those in the output's folder last, so that a game is taken from its original.
    fn inputs(&self) -> Result<Inputs> {
        let mut inputs = self.files.expand()?;
        if let Some(folder) = self.kif.as_deref().filter(|kif| kif.is_dir()).map(resolve).transpose()? {
            inputs
                .0
                .sort_by_cached_key(|path| resolve(path).is_ok_and(|path| path.parent() == Some(&folder)));
        }
        Ok(inputs)
    }

    /// A reader who has seen enough, as with `| head`, must not cost the files that were asked for.
    fn despite_closed_pipe(&self, printed: Result<()>) -> Result<()> {
        let has_files = self.html.is_some() || self.kif.is_some();
        printed.or_else(|error| if has_files && is_broken_pipe(&error) { Ok(()) } else { Err(error) })
    }

    fn models(&self) -> Result<ReviewModels> {
        let weights = self.eval.path();
        let paths =
            [&weights, &self.masterpiece_model, &self.resign_model, &self.rating_model, &self.error_model];
        for output in self.html.iter().chain(&self.kif) {
            check_not_an_input(output, &paths.map(Option::as_slice).concat())?;
        }
        Ok(ReviewModels {
            weights: self.eval.load()?,
            masterpiece: load_model(self.masterpiece_model.as_deref(), Masterpiece::EMBEDDED)?,
            resignation: load_model(self.resign_model.as_deref(), ResignModel::EMBEDDED)?,
            rating: load_model(self.rating_model.as_deref(), RatingModel::EMBEDDED)?,
            errors: load_model(self.error_model.as_deref(), ErrorModel::EMBEDDED)?,
        })
    }
}

/// Everything that the reviews go to.
struct ReviewOutputs<'a> {
    arguments: &'a AnalyzeArgs,
    page: Option<(Page, &'a Path)>,
    kif: Option<GameWriter>,
    ranking: Ranking,
    last_summary: String,
}

impl<'a> ReviewOutputs<'a> {
    fn open(arguments: &'a AnalyzeArgs, inputs: &Inputs) -> Result<Self> {
        let create = |path: &'a Path| {
            check_output(path, &inputs.0)?;
            let is_kif = arguments.kif.as_ref().is_some_and(|kif| same_file(path, kif));
            ensure!(!is_kif, "--html and --kif must name different files");
            Ok((Page::create(path, arguments.language.lang).with_context(|| name_of(path))?, path))
        };
        let page = arguments.html.as_deref().map(create).transpose()?;
        let kif = arguments
            .kif
            .as_deref()
            .map(|path| GameWriter::new(Format::Kif, Some(path), inputs))
            .transpose()?;
        Ok(Self { arguments, page, kif, ranking: Ranking::default(), last_summary: String::new() })
    }

    fn add(&mut self, source: GameSource, game: &Game, review: &Review) -> Result<()> {
        let language = &self.arguments.language;
        if self.arguments.json {
            let is_stdin = source.path == Path::new("-");
            let file = if is_stdin { name_of(source.path) } else { source.path.display().to_string() };
            self.arguments.despite_closed_pipe(print_json(&GameJson {
                file,
                game: source.number,
                review,
            }))?;
        }
        if let Some(kif) = &mut self.kif {
            kif.write(source, &annotate(game, review, language.or(Language::Ja)))?;
        }
        if let Some((page, path)) = &mut self.page {
            page.add(game, review).with_context(|| name_of(path))?;
        }
        self.last_summary = summary(game, review, language.or(Language::En));
        self.ranking.add(&source.to_string(), review);
        Ok(())
    }

    /// Prints the summary, and returns the files that are still to be put in place.
    fn finish(self, player: Option<&PlayerReport>) -> Result<Vec<WholeFile>> {
        let kif = self.kif.map(GameWriter::finish).transpose()?;
        let page =
            self.page.map(|(page, path)| page.finish(player).with_context(|| name_of(path))).transpose()?;
        let language = self.arguments.language.or(Language::En);
        let games = if self.ranking.games() > 1 { self.ranking.table(language) } else { self.last_summary };
        let player = player.map(|report| player_summary(report, language)).unwrap_or_default();
        if !self.arguments.json {
            self.arguments.despite_closed_pipe(print_text(games + &player))?;
        }
        Ok([kif, page].into_iter().flatten().flatten().collect())
    }
}

/// Games wait here until their players have been rated, from all of them together.
struct ReviewQueue<'a> {
    games: Vec<(PathBuf, usize, Game)>,
    roster: Roster,
    reviewer: Reviewer,
    outputs: ReviewOutputs<'a>,
    players: Players,
}

impl ReviewQueue<'_> {
    /// More games than these would not change a rank, and would keep the first review waiting.
    const MOST: usize = 200;

    fn add(&mut self, source: GameSource, game: Game) -> Result<()> {
        let has_no_one_to_wait_for = self.games.is_empty() && game.names.0.iter().all(Option::is_none);
        self.games.push((source.path.to_owned(), source.number, game));
        if has_no_one_to_wait_for || self.games.len() == Self::MOST { self.review() } else { Ok(()) }
    }

    fn review(&mut self) -> Result<()> {
        let sheets: Vec<ScoreSheet> = self.games.iter().map(|(.., game)| game.into()).collect();
        let participants = self.roster.enter(&sheets, &Bar::new());
        for ((path, number, game), participants) in self.games.drain(..).zip(participants) {
            let source = GameSource { path: &path, number };
            let review = self.reviewer.review(&game, participants, &Bar::about(source));
            self.players.add(&review);
            self.outputs.add(source, &game, &review)?;
        }
        Ok(())
    }
}

pub fn run(arguments: &AnalyzeArgs) -> Result<()> {
    arguments.threads.install()?;
    let (inputs, models) = (arguments.inputs()?, arguments.models()?);
    let mut queue = ReviewQueue {
        games: Vec::new(),
        roster: Roster::new(models.rating.clone(), arguments.rating),
        reviewer: Reviewer::new(arguments.nodes, models),
        outputs: ReviewOutputs::open(arguments, &inputs)?,
        players: Players::default(),
    };
    let (mut turns, mut names) = ((0..arguments.every.get()).cycle(), BTreeSet::new());
    let mut copies = Copies::default();
    let failures = inputs.read(|source, game| {
        let named = game.names.0.iter().flatten();
        names.extend(named.clone().filter(|_| arguments.player.is_some()).cloned());
        let is_theirs =
            arguments.player.as_ref().is_none_or(|query| named.clone().any(|name| fits(query, name)));
        if !is_theirs || !copies.is_first(&game) || turns.next() != Some(0) {
            return Ok(());
        }
        queue.add(source, game)
    })?;
    queue.review()?;
    copies.report();
    // A name that fits several players does not lose the reviews.
    let ReviewQueue { reviewer, outputs, players, .. } = queue;
    let asked = arguments.player.as_deref().map(|query| find_player(query, &names));
    let name = asked.as_ref().map_or(players.regular(), |found| found.as_ref().ok().copied());
    let files =
        outputs.finish(name.and_then(|name| players.report(name, &reviewer.models.rating)).as_ref())?;
    deliver(files, asked.transpose().and(failures.finish()))
}
