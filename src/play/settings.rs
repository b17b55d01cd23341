//! The engine's settings, which the USI options set.

use std::path::PathBuf;
use std::time::Duration;

use super::opening::OpeningPlan;
use super::pace::Pace;
use crate::eval::nnue::FvScale;
use crate::eval::{EvalModel, Score};
use crate::language::Language;
use crate::platform::Encoding;
use crate::policy::{Rank, Rating};
use crate::search::{Depth, Limits, Methods, NetworkDelays, ProbCut, Reduction, Rules};
use crate::shogi::{ByColor, Color, EnteringKingRule, Promotions};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resign {
    /// Resign only games that are beyond saving.
    Cautious,
    /// Resign when a professional would.
    Master,
    Never,
}

impl Resign {
    pub const ALL: [Self; 3] = [Self::Cautious, Self::Master, Self::Never];
    pub const NAMES: [&str; 3] = ["Cautious", "Master", "Never"];

    /// The engine plays on while its practical win rate is at least this.
    pub(super) fn least_hope(self) -> f64 {
        if self == Self::Master { 0.05 } else { 0.005 }
    }

    /// Against a person it also plays on above this score. The practical win rate is too low that far down, since the
    /// handicap givers that it was fitted to seldom played such games out.
    pub(super) fn beyond_errors(self) -> Score {
        Score::estimate(if self == Self::Master { -5000 } else { -8000 })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Strongest,
    Human,
    Entertain,
}

impl Style {
    pub const ALL: [Self; 3] = [Self::Strongest, Self::Human, Self::Entertain];
    pub const NAMES: [&str; 3] = ["Strongest", "Human", "Entertain"];
}

/// What gambits go by. This is no USI option, and only studies leave a part out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GambitParts {
    pub bonus: bool,
    pub opponent_model: bool,
    /// The comparison of near equals, by the error model and its counters.
    pub comparison: bool,
}

impl GambitParts {
    pub const ALL: Self = Self { bonus: true, opponent_model: true, comparison: true };
}

/// A file that two options name, as match runners expect of weights and books.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FileInFolder {
    pub folder: Option<PathBuf>,
    pub file: Option<PathBuf>,
}

impl FileInFolder {
    /// None if no file is named, so that the embedded one is used.
    pub fn path(&self) -> Option<PathBuf> {
        Some(self.folder.clone().unwrap_or_default().join(self.file.as_ref()?))
    }
}

#[derive(Clone, Debug, PartialEq)]
#[expect(clippy::struct_excessive_bools, reason = "each is an option of its own")]
pub struct Settings {
    pub hash_megabytes: usize,
    pub threads: usize,
    pub weights: FileInFolder,
    /// With None, a standard net has the scale that the file beside it gives, or else the usual one.
    pub fv_scale: Option<FvScale>,
    pub probcut: ProbCut,
    pub reduction: Reduction,
    /// None for the embedded models.
    pub probcut_model: Option<PathBuf>,
    pub move_model: Option<PathBuf>,
    pub resign_model: Option<PathBuf>,
    pub error_model: Option<PathBuf>,
    pub practical_model: Option<PathBuf>,
    pub resign: Resign,
    /// The engine resigns when its search scores this many points behind, or more.
    pub resign_value: i32,
    pub gambit: bool,
    /// With None, the opponent is judged by its moves.
    pub opponent_rating: Option<Rating>,
    pub gambit_parts: GambitParts,
    /// Whether a lost game is played with natural moves.
    pub manners: bool,
    /// It overrides the style and the rating. A GUI sends every option, so they cannot just be set from it.
    pub rank: Option<Rank>,
    pub style: Style,
    pub rating: Rating,
    pub pace: Pace,
    /// With None, the engine opens as it likes.
    pub opening: Option<OpeningPlan>,
    /// Of sentences for people.
    pub language: (Language, Encoding),
    /// Seeds each game's random choices. With None, the system gives a seed.
    pub seed: Option<u64>,
    pub own_book: bool,
    pub book: FileInFolder,
    /// The number of the last move that may come from the book.
    pub last_book_move: u32,
    /// How many points below its position's best a book move may score.
    pub book_margin: i32,
    /// The fewest points that a book move may score when the engine has that side.
    pub book_score_limit: ByColor<i32>,
    /// The least depth that a book position's best move may have.
    pub book_depth_limit: u32,
    pub show_difficulty: bool,
    /// Whether to name a reply to ponder.
    pub ponder: bool,
    pub lines: usize,
    pub analyse: bool,
    pub network_delays: NetworkDelays,
    pub nodes_limit: Option<u64>,
    pub depth_limit: Option<Depth>,
    pub last_move_number: Option<u32>,
    pub entering_king: EnteringKingRule,
    /// A draw's score when the engine has that side.
    pub draw: ByColor<Score>,
    pub promotions: Promotions,
    pub log_file: Option<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            hash_megabytes: 256,
            threads: std::thread::available_parallelism().map_or(1, |cores| cores.get().min(4)),
            weights: FileInFolder::default(),
            fv_scale: None,
            probcut: Methods::USUAL.0,
            reduction: Methods::USUAL.1,
            probcut_model: None,
            move_model: None,
            resign_model: None,
            error_model: None,
            practical_model: None,
            resign: Resign::Cautious,
            resign_value: 99_999,
            gambit: true,
            opponent_rating: None,
            gambit_parts: GambitParts::ALL,
            manners: true,
            rank: None,
            style: Style::Strongest,
            rating: Self::USUAL_RATING,
            pace: Pace::Natural,
            opening: None,
            language: (Language::En, Encoding::Utf8),
            seed: None,
            own_book: true,
            book: FileInFolder::default(),
            last_book_move: 10_000,
            book_margin: 100,
            book_score_limit: ByColor([Self::USUAL_BOOK_SCORE_LIMIT; 2]),
            book_depth_limit: 0,
            show_difficulty: true,
            ponder: false,
            lines: 1,
            analyse: false,
            network_delays: NetworkDelays { usual: Duration::from_millis(120), before_flag: None },
            nodes_limit: None,
            depth_limit: None,
            last_move_number: None,
            entering_king: EnteringKingRule::default(),
            draw: ByColor([Score::estimate(-2); 2]),
            promotions: Promotions::Sensible,
            log_file: None,
        }
    }
}

impl Settings {
    pub const USUAL_RATING: Rating = Rating(1000.0);
    /// A win rate of a fifth, which no sound opening comes near.
    pub(super) const USUAL_BOOK_SCORE_LIMIT: i32 = -800;

    /// None for the embedded weights. A folder alone stands for the standard net in it, as it does for other engines.
    pub(super) fn weights_path(&self) -> Option<PathBuf> {
        self.weights.path().or_else(|| Some(self.weights.folder.as_ref()?.join(EvalModel::USUAL_FILE)))
    }

    /// `YaneuraOu`'s users turn the book off by naming the file `no_book`.
    pub(super) fn uses_book(&self) -> bool {
        self.own_book && !self.book.file.as_ref().is_some_and(|file| file.ends_with("no_book"))
    }

    /// The style and the rating to play with.
    pub(super) fn style_and_rating(&self) -> (Style, Rating) {
        self.rank.map_or((self.style, self.rating), |rank| (Style::Human, rank.rating()))
    }

    pub(super) fn rules(&self, us: Color, is_analysis: bool) -> Rules {
        let Self { entering_king, last_move_number, promotions, .. } = *self;
        Rules {
            entering_king,
            last_move_number,
            promotions,
            checking_non_promotions: is_analysis,
            draw: self.draw[us],
        }
    }

    /// `limits`, tightened by the caps that apply to every search.
    pub(super) fn cap(&self, limits: Limits) -> Limits {
        limits.within(self.depth_limit, self.nodes_limit)
    }
}
