//! Warnings for the user, such as that a model file could not be loaded.

use std::any::Any;
use std::path::PathBuf;

use crate::book::BookError;
use crate::platform::STALE;

/// Something that did not go as the settings asked.
#[derive(Debug, thiserror::Error)]
pub enum Notice {
    #[error("{option} {} was not loaded: {cause:#}; using the embedded {what}", path.display())]
    NotLoaded { option: &'static str, what: &'static str, path: PathBuf, cause: anyhow::Error },
    #[error("{option} {}: {STALE}", path.display())]
    Stale { option: &'static str, path: PathBuf },
    #[error("BookFile {}: {cause}; playing without a book", path.display())]
    BookFile { path: PathBuf, cause: BookError },
    #[error("BookFile {}: {cause}; bad lines are passed over", path.display())]
    BookLine { path: PathBuf, cause: BookError },
    #[error("Rating has no effect unless Style is Human")]
    IdleRating,
    #[error("a hash of {wanted} MB cannot be allocated; using {got} MB")]
    SmallerHash { wanted: usize, got: usize },
    #[error("the search failed, which is a bug in Shobute: {0}")]
    Panic(String),
}

impl Notice {
    pub fn of_panic(panic: &(dyn Any + Send)) -> Self {
        let text =
            panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
        Self::Panic(text.unwrap_or("a panic").to_owned())
    }
}
