//! The models, the book and the analyzer. They are expensive to load, so each is kept until a setting that it depends
//! on changes.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use super::notice::Notice;
use super::settings::Settings;
use crate::book::{Book, BookError, BookMove};
use crate::difficulty::{Analyzer, ErrorModel, PracticalModel, ResignModel};
use crate::eval::EvalModel;
use crate::eval::nnue::FvScale;
use crate::platform::{Buffer, Loaded, ModelFile, locate};
use crate::policy::MoveModel;
use crate::search::{Methods, ProbCut, ProbCutModel, Reduction, TranspositionTable};
use crate::shogi::Board;

/// A value, what it was made for, and what went wrong in making it.
struct Cached<K, V> {
    entry: Option<(K, V)>,
    notices: Vec<Notice>,
}

impl<K, V> Default for Cached<K, V> {
    fn default() -> Self {
        Self { entry: None, notices: Vec::new() }
    }
}

impl<K: PartialEq, V> Cached<K, V> {
    fn keep_only(&mut self, key: &K) {
        if self.entry.take_if(|(old, _)| old != key).is_some() {
            self.notices.clear();
        }
    }

    /// What is out of date is freed first, so that the two never take memory together.
    fn get(&mut self, key: K, make: impl FnOnce(&mut Vec<Notice>) -> V) -> &mut V {
        self.keep_only(&key);
        &mut self.entry.get_or_insert_with(|| (key, make(&mut self.notices))).1
    }
}

impl<T: ModelFile> Cached<ModelPath, Arc<T>> {
    /// The model that an option names, or else the embedded one.
    fn model(
        &mut self,
        option: &'static str,
        source: &ModelPath,
        embedded: impl FnOnce() -> Arc<T>,
    ) -> Arc<T> {
        let make = |notices: &mut _| {
            load((option, "model"), source.as_deref(), T::load, notices).map_or_else(embedded, Arc::new)
        };
        Arc::clone(self.get(source.clone(), make))
    }
}

/// None stands for the embedded file.
type ModelPath = Option<PathBuf>;
type WeightsKey = (ModelPath, Option<FvScale>);

/// What changes when a file is written or replaced.
#[derive(PartialEq)]
struct FileStamp {
    len: u64,
    modified: Option<SystemTime>,
    /// The inode and when it changed, since a copy may keep the time of modification.
    #[cfg(unix)]
    inode: (u64, i64, i64),
}

impl FileStamp {
    /// None for the embedded book, and for a file that is missing.
    fn of_book(settings: &Settings) -> Option<Self> {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;
        let metadata = locate(&settings.book.path()?).metadata().ok()?;
        Some(Self {
            len: metadata.len(),
            modified: metadata.modified().ok(),
            #[cfg(unix)]
            inode: (metadata.ino(), metadata.ctime(), metadata.ctime_nsec()),
        })
    }
}

#[derive(Default)]
pub(super) struct Resources {
    eval_model: Cached<WeightsKey, EvalModel>,
    /// Keyed by the weights, the hash size and the number of threads.
    analyzer: Cached<(WeightsKey, usize, usize), Analyzer>,
    move_model: Cached<ModelPath, Arc<MoveModel>>,
    resignation: Cached<ModelPath, Arc<ResignModel>>,
    error_model: Cached<ModelPath, Arc<ErrorModel>>,
    practical_model: Cached<ModelPath, Arc<PracticalModel>>,
    /// Keyed by the choice of methods, the `ProbCut` model and the move model.
    methods: Cached<((ProbCut, Reduction), ModelPath, ModelPath), Arc<Methods>>,
    /// Holds None if the book is broken.
    book: Cached<ModelPath, Option<Book>>,
    /// The book's file as it was just before it was read.
    book_stamp: Option<FileStamp>,
}

/// The table is allocated after everything else, and leaves this much memory for what a search needs as it runs.
const HEADROOM: usize = 32 << 20;

/// None if not even the smallest can be had.
fn allocate_tt(wanted: usize, notices: &mut Vec<Notice>) -> Option<TranspositionTable> {
    let headroom = Buffer::<u8>::try_zeroed(HEADROOM);
    // The largest table that fits would leave the machine nothing, and take long to clear.
    let sizes = std::iter::successors(Some(wanted), |&size| (size > 1).then_some((size / 2).min(1024)));
    let allocate = |size| Some((size, TranspositionTable::with_megabytes(size).ok()?));
    let (got, tt) = sizes.filter(|_| headroom.is_ok()).find_map(allocate).unzip();
    let got = got.unwrap_or(1);
    notices.extend((got < wanted).then_some(Notice::SmallerHash { wanted, got }));
    tt
}

fn analyzer_key(settings: &Settings) -> (WeightsKey, usize, usize) {
    ((settings.weights_path(), settings.fv_scale), settings.hash_megabytes, settings.threads)
}

/// Loads the file that an option names. None means that the embedded one is to be used, because no file is named or
/// because it failed to load, which the user is told.
fn load<T>(
    (option, what): (&'static str, &'static str),
    source: Option<&Path>,
    read: impl FnOnce(&Path) -> anyhow::Result<Loaded<T>>,
    notices: &mut Vec<Notice>,
) -> Option<T> {
    let path = source?.to_owned();
    match read(&locate(&path)) {
        Ok(Loaded { model, is_stale }) => {
            notices.extend(is_stale.then_some(Notice::Stale { option, path }));
            return Some(model);
        }
        Err(cause) => notices.push(Notice::NotLoaded { option, what, path, cause }),
    }
    None
}

fn embedded<T: ModelFile>(bytes: &[u8]) -> Arc<T> {
    Arc::new(T::from_embedded(bytes))
}

impl Resources {
    /// What is wrong with the resources that have been loaded.
    pub fn notices(&self) -> impl Iterator<Item = &Notice> {
        let models = [&self.move_model.notices, &self.methods.notices, &self.resignation.notices];
        let people = [&self.error_model.notices, &self.practical_model.notices];
        [&self.eval_model.notices, &self.analyzer.notices, &self.book.notices]
            .into_iter()
            .chain(models)
            .chain(people)
            .flatten()
    }

    pub fn eval_model(&mut self, settings: &Settings) -> EvalModel {
        // The analyzer holds the old weights, so it is freed first.
        self.analyzer.keep_only(&analyzer_key(settings));
        let (source, scale) = (settings.weights_path(), settings.fv_scale);
        let make = |notices: &mut _| {
            let read = |path: &Path| Ok(Loaded { model: EvalModel::load(path, scale)?, is_stale: false });
            load(("EvalFile", "weights"), source.as_deref(), read, notices)
                .unwrap_or_else(EvalModel::embedded)
        };
        self.eval_model.get((source.clone(), scale), make).clone()
    }

    pub fn analyzer(&mut self, settings: &Settings) -> &mut Analyzer {
        let model = self.eval_model(settings);
        self.analyzer.get(analyzer_key(settings), |notices| {
            // More threads than cores would only starve the one that watches the clock.
            let cores = std::thread::available_parallelism().map_or(usize::MAX, Into::into);
            let mut analyzer = Analyzer::new(&model, settings.threads.min(cores));
            if let Some(tt) = allocate_tt(settings.hash_megabytes, notices) {
                analyzer.main.set_table(tt);
            }
            analyzer
        })
    }

    pub fn release_hash(&mut self) {
        self.analyzer = Cached::default();
    }

    pub fn move_model(&mut self, settings: &Settings) -> Arc<MoveModel> {
        self.move_model.model("MoveModel", &settings.move_model, || Arc::clone(MoveModel::embedded()))
    }

    pub fn methods(&mut self, settings: &Settings) -> Arc<Methods> {
        let (moves, choice) = (self.move_model(settings), (settings.probcut, settings.reduction));
        let key = (choice, settings.probcut_model.clone(), settings.move_model.clone());
        Arc::clone(self.methods.get(key, |notices| {
            let probcut_model = || {
                let own = load(
                    ("ProbCutModel", "model"),
                    settings.probcut_model.as_deref(),
                    ProbCutModel::load,
                    notices,
                );
                Arc::new(own.unwrap_or_else(|| ProbCutModel::from_embedded(ProbCutModel::EMBEDDED)))
            };
            Arc::new(Methods::new(choice, probcut_model, || moves))
        }))
    }

    pub fn resignation(&mut self, settings: &Settings) -> Arc<ResignModel> {
        self.resignation.model("ResignModel", &settings.resign_model, || embedded(ResignModel::EMBEDDED))
    }

    pub fn errors(&mut self, settings: &Settings) -> Arc<ErrorModel> {
        self.error_model.model("ErrorModel", &settings.error_model, || embedded(ErrorModel::EMBEDDED))
    }

    /// None unless gambits are on or the opponent has a rating.
    pub fn practical(&mut self, settings: &Settings) -> Option<Arc<PracticalModel>> {
        if !settings.gambit && settings.opponent_rating.is_none() {
            self.practical_model = Cached::default();
            return None;
        }
        let embedded = || embedded(PracticalModel::EMBEDDED);
        Some(self.practical_model.model("PracticalModel", &settings.practical_model, embedded))
    }

    /// Opens the book, and does so again if its file has changed.
    pub fn open_book(&mut self, settings: &Settings) {
        if FileStamp::of_book(settings) != self.book_stamp {
            self.book = Cached::default();
        }
        self.with_book(settings, |_| Ok(()));
    }

    /// None if there is no book. One that turns out to be broken is closed.
    fn with_book<T>(
        &mut self,
        settings: &Settings,
        work: impl FnOnce(&mut Book) -> Result<T, BookError>,
    ) -> Option<T> {
        if !settings.uses_book() {
            self.book = Cached::default();
            return None;
        }
        let path = || settings.book.path().unwrap_or_default();
        let slot = self.book.get(settings.book.path(), |notices| {
            self.book_stamp = FileStamp::of_book(settings);
            let opened =
                settings.book.path().map_or_else(|| Ok(Book::embedded()), |path| Book::open(&locate(&path)));
            opened.map_err(|cause| notices.push(Notice::BookFile { path: path(), cause })).ok()
        });
        let book = slot.as_mut()?;
        let (result, bad_line) = (work(book), book.take_bad_line());
        slot.take_if(|_| result.is_err());
        self.book.notices.extend(bad_line.map(|cause| Notice::BookLine { path: path(), cause }));
        result.map_err(|cause| self.book.notices.push(Notice::BookFile { path: path(), cause })).ok()
    }

    pub fn is_book_checked(&mut self, settings: &Settings) -> bool {
        self.with_book(settings, |book| Ok(book.is_checked())).unwrap_or_default()
    }

    pub fn book_moves(&mut self, board: &Board, settings: &Settings) -> Vec<BookMove> {
        self.with_book(settings, |book| book.moves(board)).unwrap_or_default()
    }
}
