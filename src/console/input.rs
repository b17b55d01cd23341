//! From the names that a command is given to the files that it reads: through folders, and into zip archives.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use same_file::Handle;
use walkdir::{DirEntry, WalkDir};

use super::common::{FailureCount, name_of};
use crate::platform::{Archive, has_extension, identity, is_printed_to};

/// Tells by a file's name whether a command reads it, if it is found in a folder or an archive.
pub type NameFilter<'a> = &'a dyn Fn(&Path) -> bool;

pub fn has_archive_name(path: &Path) -> bool {
    has_extension(path, &["zip"])
}

/// Opening a pipe could wait for ever, and reading the command's own output would never end.
fn is_readable(path: &Path) -> bool {
    let is_special = path.exists() && !path.is_file();
    if is_special {
        log::warn!("{}: passed over, since it is not an ordinary file", name_of(path));
    }
    !is_special && !identity(path).is_some_and(|file| is_printed_to(&file))
}

/// `paths`, with each folder replaced by the files below it that `wanted` accepts, in name order.
pub fn expand_folders(paths: &[PathBuf], wanted: NameFilter) -> Result<Vec<PathBuf>> {
    let is_shown = |entry: &DirEntry| !entry.file_name().as_encoded_bytes().starts_with(b".");
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let (before, name) = (files.len(), name_of(path));
        for entry in WalkDir::new(path).min_depth(1).sort_by_file_name().into_iter().filter_entry(is_shown) {
            let entry = entry.with_context(|| name.clone())?;
            if !entry.file_type().is_dir() && wanted(entry.path()) && is_readable(entry.path()) {
                files.push(entry.into_path());
            }
        }
        ensure!(files.len() > before, "{name}: the folder has no file of the kind that this command reads");
    }
    Ok(files)
}

/// The same, with the archives in the folders too, unless they are known to hold nothing that is wanted.
pub fn expand_with_archives(paths: &[PathBuf], wanted: NameFilter) -> Result<Vec<PathBuf>> {
    let is_unrelated = |path: &Path| {
        let entries = File::open(path).and_then(Archive::new).and_then(|archive| archive.entries(wanted));
        entries.is_ok_and(|entries| entries.is_empty())
    };
    expand_folders(paths, &|path| {
        wanted(path) || (has_archive_name(path) && path.is_file() && !is_unrelated(path))
    })
}

/// A file, or for `-` standard input.
pub fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    log::info!("reading {}", name_of(path));
    let is_stdin = path == Path::new("-");
    let handle = if is_stdin { Handle::stdin().ok() } else { identity(path) };
    if handle.is_some_and(|file| is_printed_to(&file)) {
        return Err(io::Error::other("the command's own output goes to it"));
    }
    if is_stdin {
        return Ok(Box::new(io::stdin()));
    }
    // The output may be on its way into this file through a pipe, so what is added from now on is not read.
    let file = File::open(path)?;
    let length = Some(file.metadata()?).filter(Metadata::is_file).map_or(u64::MAX, |metadata| metadata.len());
    Ok(Box::new(file.take(length)))
}

enum OpenedInput {
    Text(Box<dyn Read>),
    Archive(Archive),
}

fn contents(path: &Path) -> io::Result<OpenedInput> {
    let (mut input, mut start) = (open(path)?, Vec::new());
    input.by_ref().take(4).read_to_end(&mut start)?;
    let is_archive = Archive::SIGNATURES.contains(&&start[..]);
    let input = io::Cursor::new(start).chain(input);
    if !is_archive {
        return Ok(OpenedInput::Text(Box::new(input)));
    }
    let is_file = path != Path::new("-") && path.is_file();
    Archive::new(if is_file { File::open(path)? } else { spooled(input)? }).map(OpenedInput::Archive)
}

/// An archive is read from its end, which a pipe does not allow.
fn spooled(input: impl Read) -> io::Result<File> {
    let mut file = tempfile::tempfile()?;
    if io::copy(&mut input.take(Archive::LARGEST + 1), &mut file)? > Archive::LARGEST {
        return Err(Archive::too_large());
    }
    file.rewind().map(|()| file)
}

/// Passes a file to `take`, or if it is an archive, each file in it that is wanted. What cannot be opened is reported.
pub fn read_file(
    path: &Path,
    wanted: NameFilter,
    failures: &mut FailureCount,
    mut take: impl FnMut(&Path, &mut dyn Read, &mut FailureCount) -> Result<()>,
) -> Result<()> {
    let mut archive = match failures.check(path, contents(path)) {
        Some(OpenedInput::Archive(archive)) => archive,
        Some(OpenedInput::Text(mut input)) => return take(path, &mut input, failures),
        None => return Ok(()),
    };
    let entries = archive.entries(&|name| wanted(name) || has_archive_name(name));
    let Some(entries) = failures.check(path, entries) else { return Ok(()) };
    if entries.is_empty() {
        failures.check::<()>(path, Err("the archive has no file of the kind that this command reads"));
    }
    for entry in entries {
        let path = path.join(&entry.path);
        if has_archive_name(&path) {
            failures.check::<()>(&path, Err("an archive within an archive is not read; unpack it first"));
        } else if let Some(mut input) = failures.check(&path, archive.open(&entry)) {
            take(&path, &mut input, failures)?;
        }
    }
    Ok(())
}
