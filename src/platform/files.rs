//! Finding and reading files, and writing them atomically so that a failure loses nothing.

use std::io::{BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::{fs, io};

use tempfile::TempPath;

/// A file that takes its name only once it is whole. If anything fails, or the process is killed, the old file
/// stays as it was.
pub struct WholeFile {
    out: BufWriter<fs::File>,
    /// The temporary name and the final one. None for a device or a pipe, which cannot be replaced.
    names: Option<(TempPath, PathBuf)>,
}

impl WholeFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
            return Ok(Self { out: BufWriter::new(fs::File::create(path)?), names: None });
        }
        // A link should go on pointing at the result.
        let path = resolve(path)?;
        let temporary = tempfile::Builder::new()
            .make_in(path.parent().unwrap_or(&path), |path| fs::File::create_new(path))?;
        let (file, temporary) = temporary.into_parts();
        Ok(Self { out: BufWriter::new(file), names: Some((temporary, path)) })
    }

    pub fn out(&mut self) -> &mut dyn Write {
        &mut self.out
    }

    pub fn finish(self) -> io::Result<()> {
        let file = self.out.into_inner().map_err(io::IntoInnerError::into_error)?;
        if let Some((temporary, path)) = self.names {
            file.sync_all()?;
            drop(file);
            temporary.persist(path)?;
        }
        Ok(())
    }
}

/// Creates or replaces a [`WholeFile`] with what `fill` writes.
pub fn write_whole(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut file = WholeFile::create(path)?;
    fill(file.out())?;
    file.finish()
}

/// Reads as much of a file as any model could take, since another engine's evaluation file can run to gigabytes.
pub fn read_model(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    fs::File::open(path)?.take(64 << 20).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The one full name of a file, which need not exist yet.
pub fn resolve(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path).or_else(|_| std::path::absolute(path))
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

/// Whether two paths name one file, which need not exist yet.
pub fn same_file(one: &Path, other: &Path) -> bool {
    resolve(one).is_ok_and(|one| resolve(other).is_ok_and(|other| one == other))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("model");
        write_whole(&path, |out| out.write_all(b"old")).unwrap();
        let failed = write_whole(&path, |out| out.write_all(b"new").and(Err(io::Error::other("disk full"))));
        assert!(failed.is_err());
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
