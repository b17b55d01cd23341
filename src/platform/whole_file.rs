//! Writing files atomically, so that a failure or an interruption loses nothing and leaves nothing behind.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;

use super::files::resolve;
use super::streams::{is_stream, open_stream};

/// A file that has no name until it is whole. If anything fails, or the process is killed, the old file stays as it
/// was, and the system discards the new one.
pub struct WholeFile {
    out: BufWriter<File>,
    path: PathBuf,
    /// Where the file will be. None for a stream, which is written to directly.
    target: Option<PathBuf>,
}

impl WholeFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        // A link should go on pointing at the result.
        let target = (!is_stream(path)).then(|| resolve(path)).transpose()?;
        // Outside Linux an atomic file has a name from the start, and an interrupted job would leave it behind.
        let file = match &target {
            Some(target) => tempfile::tempfile_in(target.parent().unwrap_or(target))?,
            None => open_stream(path)?,
        };
        Ok(Self { out: BufWriter::new(file), path: path.to_owned(), target })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn out(&mut self) -> &mut dyn Write {
        &mut self.out
    }

    /// Whether finishing would replace a file that has something in it.
    pub fn replaces(&self) -> bool {
        self.target.as_ref().is_some_and(|target| target.metadata().is_ok_and(|old| old.len() > 0))
    }

    pub fn finish(self) -> io::Result<()> {
        let mut written = self.out.into_inner().map_err(io::IntoInnerError::into_error)?;
        let Some(target) = self.target else { return Ok(()) };
        let mut file = AtomicWriteFile::open(target)?;
        written.rewind()?;
        io::copy(&mut written, file.as_file_mut())?;
        file.commit()
    }
}

/// Creates or replaces a [`WholeFile`] with what `fill` writes.
pub fn write_whole(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut file = WholeFile::create(path)?;
    fill(file.out())?;
    file.finish()
}

#[cfg(test)]
mod tests {
    use std::fs;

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
