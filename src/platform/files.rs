//! Finding and reading files.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::{fs, io};

use same_file::Handle;

/// Reads as much of a file as any model could take, since another engine's evaluation file can run to gigabytes.
pub fn read_model(file: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.take(64 << 20).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The one full name of a file, which need not exist yet.
pub fn resolve(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    let in_real_folder = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    Ok(fs::canonicalize(&path).ok().or_else(in_real_folder).unwrap_or(path))
}

/// Finds a file that a user named. Clients start an engine in different folders, so a relative path that is not
/// in the working folder is looked for beside the program.
pub fn locate(path: &Path) -> PathBuf {
    let beside_program =
        || Some(std::env::current_exe().ok()?.parent()?.join(path)).filter(|path| path.exists());
    if path.exists() { None } else { beside_program() }.unwrap_or_else(|| path.to_owned())
}

/// Whether a file's name ends in one of these extensions, in any letter case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|known| found.eq_ignore_ascii_case(known)))
}

/// What an ordinary file is, under any of its names. A pipe has none, since opening it could wait for ever.
pub fn identity(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok()).flatten()
}

/// Whether two paths name one file, which need not exist yet.
pub fn same_file(one: &Path, other: &Path) -> bool {
    resolve(one).is_ok_and(|one| resolve(other).is_ok_and(|other| one == other))
        || identity(one).is_some_and(|one| identity(other) == Some(one))
}
