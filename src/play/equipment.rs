//! What is expensive to load, kept for as long as the settings that it was loaded for.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Event, Settings};
use crate::eval::{Evaluator, Network, Weights, WeightsError};
use crate::platform::locate;
use crate::record::book::{Book, BookError, BookMove};
use crate::search::{Searcher, Table, WindowSearcher};
use crate::shogi::Board;

/// Something that did not go as the settings asked.
#[derive(Debug, thiserror::Error)]
pub enum Notice {
    #[error("EvalFile {} was not loaded: {cause}; using the embedded weights", path.display())]
    EvalFile { path: PathBuf, cause: WeightsError },
    #[error("BookFile {}: {cause}; playing without a book", path.display())]
    BookFile { path: PathBuf, cause: BookError },
    #[error("a hash of {wanted} MB cannot be allocated; using {got} MB")]
    SmallerHash { wanted: usize, got: usize },
}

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

pub(super) struct Tools {
    pub searcher: Searcher,
    pub windows: WindowSearcher,
    pub evaluator: Evaluator,
}

/// None for what is embedded.
type Source = Option<PathBuf>;

#[derive(Default)]
pub(super) struct Equipment {
    network: Cached<Source, Arc<Network>>,
    /// By weights, hash size and threads.
    tools: Cached<(Source, usize, usize), Tools>,
    /// None within if it is broken.
    book: Cached<Source, Option<Book>>,
}

fn allocate_table(wanted: usize, tell: &mut dyn FnMut(Event)) -> Table {
    if let Ok(table) = Table::with_megabytes(wanted) {
        return table;
    }
    // The largest table that fits would leave the machine nothing, and take long to clear.
    let halvings =
        std::iter::successors(Some((wanted / 2).min(1024)), |&size| (size > 1).then_some(size / 2));
    let mut tables = halvings.filter_map(|size| Some((size, Table::with_megabytes(size).ok()?)));
    let (got, table) = tables.next().unwrap_or_else(|| (1, Table::small(1)));
    tell(Event::Notice(Notice::SmallerHash { wanted, got }));
    table
}

fn tools_key(settings: &Settings) -> (Source, usize, usize) {
    (settings.eval_file.clone(), settings.hash_megabytes, settings.threads)
}

impl Equipment {
    pub fn network(&mut self, settings: &Settings, tell: &mut dyn FnMut(Event)) -> Arc<Network> {
        // The tools hold the old weights.
        self.tools.keep_only(&tools_key(settings));
        let load = || {
            let Some(path) = &settings.eval_file else { return Network::embedded() };
            Weights::load(&locate(path)).map_or_else(
                |cause| {
                    tell(Event::Notice(Notice::EvalFile { path: path.clone(), cause }));
                    Network::embedded()
                },
                |weights| Arc::new(Network::new(&weights)),
            )
        };
        Arc::clone(self.network.get(settings.eval_file.clone(), load))
    }

    pub fn tools(&mut self, settings: &Settings, tell: &mut dyn FnMut(Event)) -> &mut Tools {
        let network = self.network(settings, tell);
        self.tools.get(tools_key(settings), || Tools {
            searcher: Searcher::new(
                &network,
                allocate_table(settings.hash_megabytes, tell),
                settings.threads,
            ),
            windows: WindowSearcher::new(&network),
            evaluator: Evaluator::new(network),
        })
    }

    pub fn release_hash(&mut self) {
        self.tools = Cached::default();
    }

    pub fn book(&mut self, settings: &Settings, tell: &mut dyn FnMut(Event)) -> Option<&mut Option<Book>> {
        let open = || {
            let Some(path) = &settings.book_file else { return Some(Book::embedded()) };
            Book::open(&locate(path))
                .map_err(|cause| tell(Event::Notice(Notice::BookFile { path: path.clone(), cause })))
                .ok()
        };
        settings.own_book.then(|| self.book.get(settings.book_file.clone(), open))
    }

    /// A book that turns out to be broken is closed.
    pub fn book_moves(
        &mut self,
        board: &Board,
        settings: &Settings,
        tell: &mut dyn FnMut(Event),
    ) -> Vec<BookMove> {
        let Some(slot) = self.book(settings, tell) else { return Vec::new() };
        slot.as_mut().map_or(Ok(Vec::new()), |book| book.moves(board)).unwrap_or_else(|cause| {
            *slot = None;
            tell(Event::Notice(Notice::BookFile {
                path: settings.book_file.clone().unwrap_or_default(),
                cause,
            }));
            Vec::new()
        })
    }
}
