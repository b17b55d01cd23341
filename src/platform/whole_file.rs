//! Writing files atomically, so that a failure or an interruption loses nothing and leaves nothing behind.

use std::fs::File;
use std::io::{BufWriter, Seek, Write};
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::files::resolve;
use super::streams::{is_stream, open_stream};

/// A file that has no name until it is whole. If anything fails, or the process is killed, the old file stays as it
/// was, and the system discards the new one.
pub struct WholeFile {
    out: BufWriter<File>,
    /// The name that it will take. None for a stream, which is written to directly.
    path: Option<PathBuf>,
}

impl WholeFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        if is_stream(path) {
            return Ok(Self { out: BufWriter::new(open_stream(path)?), path: None });
        }
        // A link should go on pointing at the result.
        let path = resolve(path)?;
        let file = tempfile::tempfile_in(path.parent().unwrap_or(&path))?;
        Ok(Self { out: BufWriter::new(file), path: Some(path) })
    }

    pub fn out(&mut self) -> &mut dyn Write {
        &mut self.out
    }

    pub fn finish(self) -> io::Result<()> {
        let file = self.out.into_inner().map_err(io::IntoInnerError::into_error)?;
        let Some(path) = self.path else { return Ok(()) };
        let (folder, old) = (path.parent().unwrap_or(&path), fs::metadata(&path).ok());
        old.iter().try_for_each(|old| copy_access(old, &file))?;
        file.sync_all()?;
        // Only a rename replaces a file atomically, so the new one needs another name for a moment.
        let builder = tempfile::Builder::new();
        let named = builder.make_in(folder, |name| link(&file, name)).or_else(|_| {
            let copy = builder.make_in(folder, |name| File::create_new(name))?;
            fill_copy(&file, copy.as_file(), old.as_ref())?;
            io::Result::Ok(tempfile::NamedTempFile::from_parts((), copy.into_temp_path()))
        })?;
        Ok(named.into_temp_path().persist(path)?)
    }
}

/// Gives `file` the permissions of the one that it replaces, and as far as the system allows its owner and group.
fn copy_access(old: &fs::Metadata, file: &File) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
    }
    // Some file systems have no permissions to set, and give every file the same.
    let is_same = file.metadata()?.permissions() == old.permissions();
    if is_same { Ok(()) } else { file.set_permissions(old.permissions()) }
}

/// Gives a nameless file a name, which only Linux can do.
#[cfg(target_os = "linux")]
fn link(file: &File, name: &Path) -> io::Result<()> {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, linkat};
    Ok(linkat(CWD, format!("/proc/self/fd/{}", file.as_raw_fd()), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

fn fill_copy(mut from: &File, mut to: &File, old: Option<&fs::Metadata>) -> io::Result<()> {
    old.iter().try_for_each(|old| copy_access(old, to))?;
    from.rewind()?;
    io::copy(&mut from, &mut to)?;
    to.sync_all()
}

/// Creates or replaces a [`WholeFile`] with what `fill` writes.
pub fn write_whole(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut file = WholeFile::create(path)?;
    fill(file.out())?;
    file.finish()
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

    #[test]
    fn a_file_that_cannot_be_linked_is_copied() {
        let folder = tempfile::tempdir().unwrap();
        let (path, mut unlinked) =
            (folder.path().join("model"), tempfile::NamedTempFile::new().unwrap().into_file());
        unlinked.write_all(b"new").unwrap();
        assert!(link(&unlinked, &path).is_err());
        WholeFile { out: BufWriter::new(unlinked), path: Some(path.clone()) }.finish().unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"new");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
