//! Telling when a path names a stream that is already open, such as `/dev/stdout`.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::{fs, io};

use same_file::Handle;

use super::files::identity;

/// As many symbolic links as Linux follows.
const MOST_LINKS: usize = 40;

/// Standard output or standard error, if `path` names it or is the file that it writes to.
fn standard_stream(path: &Path) -> Option<Handle> {
    let file = identity(path);
    let streams =
        [(Handle::stdout(), ["/dev/stdout", "/dev/fd/1"]), (Handle::stderr(), ["/dev/stderr", "/dev/fd/2"])];
    streams.into_iter().find_map(|(stream, names)| {
        stream.ok().filter(|stream| file.as_ref() == Some(stream) || names.map(Path::new).contains(&path))
    })
}

/// Whether `file` is an ordinary file that standard output or standard error goes to.
pub fn is_printed_to(file: &Handle) -> bool {
    file.as_file().metadata().is_ok_and(|metadata| metadata.is_file())
        && [Handle::stdout(), Handle::stderr()].iter().flatten().any(|stream| stream == file)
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

/// Opens a stream so that what is written comes after what it already holds. A copy of a standard stream's handle
/// shares its position, so neither writes over the other.
pub(super) fn open_stream(path: &Path) -> io::Result<File> {
    standard_stream(path)
        .map_or_else(|| File::options().append(true).open(path), |stream| stream.as_file().try_clone())
}
