//! Telling when a path names a stream that is already open, such as `/dev/stdout`.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// As many symbolic links as Linux follows.
const MOST_LINKS: usize = 40;

/// A copy of the handle of standard output or standard error, if `path` is the file that it writes to. A copy shares
/// the stream's position, so neither writes over the other.
#[cfg(unix)]
fn standard_stream(path: &Path) -> Option<File> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;

    let identity = |metadata: fs::Metadata| (metadata.dev(), metadata.ino());
    let wanted = identity(fs::metadata(path).ok()?);
    let streams = [io::stdout().as_fd().try_clone_to_owned(), io::stderr().as_fd().try_clone_to_owned()];
    streams
        .into_iter()
        .flatten()
        .map(File::from)
        .find(|file| file.metadata().ok().map(identity) == Some(wanted))
}

#[cfg(not(unix))]
fn standard_stream(_: &Path) -> Option<File> {
    None
}

/// Whether `path`, or a link that it leads through, is in a folder of file descriptors.
fn names_descriptor(path: &Path) -> bool {
    let follow = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    let links = std::iter::successors(std::path::absolute(path).ok(), follow).take(MOST_LINKS);
    links.filter_map(|link| fs::canonicalize(link.parent()?).ok()).any(|folder| {
        folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
    })
}

/// Whether `path` names a stream, a device or a pipe, none of which may be replaced or cut short.
pub fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|existing| !existing.is_file() && !existing.is_dir())
        || standard_stream(path).is_some()
        || names_descriptor(path)
}

/// Opens a stream so that what is written comes after what it already holds.
pub(super) fn open_stream(path: &Path) -> io::Result<File> {
    standard_stream(path).map_or_else(|| File::options().append(true).open(path), Ok)
}
