//! The models, the book and the searchers. They are expensive to load, so each is kept until a setting that it depends
//! on changes.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use super::messages::Event;
use super::notice::Notice;
use super::settings::Settings;
use crate::book::{Book, BookMove};
use crate::difficulty::{ErrorModel, PracticalModel, ResignModel, Searchers};
use crate::eval::EvalModel;
use crate::platform::{Loaded, ModelFile, locate};
use crate::policy::MoveModel;
use crate::search::{Methods, ProbCut, ProbCutModel, Reduction, TranspositionTable};
use crate::shogi::Board;

/// A value, and what it was made for.
struct Cached<K, V>(Option<(K, V)>);

impl<K, V> Default for Cached<K, V> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: PartialEq, V> Cached<K, V> {
    fn keep_only(&mut self, key: &K) {
        self.0.take_if(|(old, _)| old != key);
    }

    /// What is out of date is freed first, so that the two never take memory together.
    fn get(&mut self, key: K, make: impl FnOnce() -> V) -> &mut V {
        self.keep_only(&key);
        &mut self.0.get_or_insert_with(|| (key, make())).1
    }
}

/// None stands for the embedded file.
type ModelPath = Option<PathBuf>;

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
    eval_model: Cached<ModelPath, EvalModel>,
    /// Keyed by the weights, the hash size and the number of threads.
    searchers: Cached<(ModelPath, usize, usize), Searchers>,
    move_model: Cached<ModelPath, Arc<MoveModel>>,
    resignation: Cached<ModelPath, ResignModel>,
    error_model: Cached<ModelPath, Arc<ErrorModel>>,
    practical_model: Cached<ModelPath, Arc<PracticalModel>>,
    /// Keyed by the choice of methods, the `ProbCut` model and the move model.
    methods: Cached<((ProbCut, Reduction), ModelPath, ModelPath), Arc<Methods>>,
    /// Holds None if the book is broken.
    book: Cached<ModelPath, Option<Book>>,
    /// The book's file as it was just before it was read.
    book_stamp: Option<FileStamp>,
}

fn allocate_tt(wanted: usize, notify: &mut dyn FnMut(Event)) -> TranspositionTable {
    if let Ok(tt) = TranspositionTable::with_megabytes(wanted) {
        return tt;
    }
    // The largest table that fits would leave the machine nothing, and take long to clear.
    let halvings =
        std::iter::successors(Some((wanted / 2).min(1024)), |&size| (size > 1).then_some(size / 2));
    let mut allocated =
        halvings.filter_map(|size| Some((size, TranspositionTable::with_megabytes(size).ok()?)));
    let (got, tt) = allocated.next().unwrap_or_else(|| (1, TranspositionTable::small(1)));
    notify(Event::Notice(Notice::SmallerHash { wanted, got }));
    tt
}

fn searchers_key(settings: &Settings) -> (ModelPath, usize, usize) {
    (settings.weights.path(), settings.hash_megabytes, settings.threads)
}

/// Loads the file that an option names. None means that the embedded one is to be used, because no file is named or
/// because it failed to load, which the user is told.
fn load<T>(
    (option, what): (&'static str, &'static str),
    source: Option<&Path>,
    read: impl FnOnce(&Path) -> anyhow::Result<Loaded<T>>,
    notify: &mut dyn FnMut(Event),
) -> Option<T> {
    let path = source?.to_owned();
    match read(&locate(&path)) {
        Ok(Loaded { model, is_stale }) => {
            is_stale.then(|| notify(Event::Notice(Notice::Stale { option, path })));
            return Some(model);
        }
        Err(cause) => notify(Event::Notice(Notice::NotLoaded { option, what, path, cause })),
    }
    None
}

fn tell_of_bad_line(book: Option<&mut Book>, settings: &Settings, notify: &mut dyn FnMut(Event)) {
    if let Some(cause) = book.and_then(Book::take_bad_line) {
        notify(Event::Notice(Notice::BookLine { path: settings.book.path().unwrap_or_default(), cause }));
    }
}

impl Resources {
    pub fn eval_model(&mut self, settings: &Settings, notify: &mut dyn FnMut(Event)) -> EvalModel {
        // The searchers hold the old weights, so they are freed first.
        self.searchers.keep_only(&searchers_key(settings));
        let source = &settings.weights.path();
        let make = || {
            load(("EvalFile", "weights"), source.as_deref(), EvalModel::load, notify)
                .unwrap_or_else(EvalModel::embedded)
        };
        self.eval_model.get(source.clone(), make).clone()
    }

    pub fn searchers(&mut self, settings: &Settings, notify: &mut dyn FnMut(Event)) -> &mut Searchers {
        let model = self.eval_model(settings, notify);
        let make = || Searchers::new(&model, allocate_tt(settings.hash_megabytes, notify), settings.threads);
        self.searchers.get(searchers_key(settings), make)
    }

    pub fn release_hash(&mut self) {
        self.searchers = Cached::default();
    }

    pub fn move_model(&mut self, settings: &Settings, notify: &mut dyn FnMut(Event)) -> Arc<MoveModel> {
        let source = &settings.move_model;
        let make = || {
            let own = load(("MoveModel", "model"), source.as_deref(), MoveModel::load, notify);
            own.map_or_else(|| Arc::clone(MoveModel::embedded()), Arc::new)
        };
        Arc::clone(self.move_model.get(source.clone(), make))
    }

    pub fn methods(&mut self, settings: &Settings, notify: &mut dyn FnMut(Event)) -> Arc<Methods> {
        let (moves, choice) = (self.move_model(settings, notify), (settings.probcut, settings.reduction));
        let probcut_model = || {
            let source = settings.probcut_model.as_deref();
            let own = load(("ProbCutModel", "model"), source, ProbCutModel::load, notify);
            Arc::new(own.unwrap_or_else(|| ProbCutModel::from_embedded(ProbCutModel::EMBEDDED)))
        };
        let key = (choice, settings.probcut_model.clone(), settings.move_model.clone());
        Arc::clone(self.methods.get(key, || Arc::new(Methods::new(choice, probcut_model, || moves))))
    }

    pub fn resignation(&mut self, settings: &Settings, notify: &mut dyn FnMut(Event)) -> ResignModel {
        let source = &settings.resign_model;
        let make = || {
            let own = load(("ResignModel", "model"), source.as_deref(), ResignModel::load, notify);
            own.unwrap_or_else(|| ResignModel::from_embedded(ResignModel::EMBEDDED))
        };
        self.resignation.get(source.clone(), make).clone()
    }

    /// The models of people's errors. None unless gambits are on or the opponent has a rating.
    pub fn people(
        &mut self,
        settings: &Settings,
        notify: &mut dyn FnMut(Event),
    ) -> Option<(Arc<ErrorModel>, Arc<PracticalModel>)> {
        if !settings.gambit && settings.opponent_rating.is_none() {
            return None;
        }
        let source = &settings.error_model;
        let errors = self.error_model.get(source.clone(), || {
            let own = load(("ErrorModel", "model"), source.as_deref(), ErrorModel::load, notify);
            Arc::new(own.unwrap_or_else(|| ErrorModel::from_embedded(ErrorModel::EMBEDDED)))
        });
        let source = &settings.practical_model;
        let practical = self.practical_model.get(source.clone(), || {
            let own = load(("PracticalModel", "model"), source.as_deref(), PracticalModel::load, notify);
            Arc::new(own.unwrap_or_else(|| PracticalModel::from_embedded(PracticalModel::EMBEDDED)))
        });
        Some((Arc::clone(errors), Arc::clone(practical)))
    }

    /// Opens the book, and does so again if its file has changed.
    pub fn book(&mut self, settings: &Settings, notify: &mut dyn FnMut(Event)) {
        if FileStamp::of_book(settings) != self.book_stamp {
            self.book = Cached::default();
        }
        self.book_slot(settings, notify);
    }

    fn book_slot(&mut self, settings: &Settings, notify: &mut dyn FnMut(Event)) -> Option<&mut Option<Book>> {
        let open = || {
            self.book_stamp = FileStamp::of_book(settings);
            let Some(path) = settings.book.path() else { return Some(Book::embedded()) };
            Book::open(&locate(&path))
                .map_err(|cause| notify(Event::Notice(Notice::BookFile { path, cause })))
                .ok()
        };
        let slot = settings.uses_book().then(|| self.book.get(settings.book.path(), open))?;
        tell_of_bad_line(slot.as_mut(), settings, notify);
        Some(slot)
    }

    pub fn is_book_checked(&mut self, settings: &Settings, notify: &mut dyn FnMut(Event)) -> bool {
        self.book_slot(settings, notify).is_some_and(|slot| slot.as_ref().is_some_and(Book::is_checked))
    }

    /// A book that turns out to be broken is closed.
    pub fn book_moves(
        &mut self,
        board: &Board,
        settings: &Settings,
        notify: &mut dyn FnMut(Event),
    ) -> Vec<BookMove> {
        let Some(slot) = self.book_slot(settings, notify) else { return Vec::new() };
        let moves = slot.as_mut().map_or(Ok(Vec::new()), |book| book.moves(board));
        tell_of_bad_line(slot.as_mut(), settings, notify);
        moves.unwrap_or_else(|cause| {
            *slot = None;
            notify(Event::Notice(Notice::BookFile { path: settings.book.path().unwrap_or_default(), cause }));
            Vec::new()
        })
    }
}
