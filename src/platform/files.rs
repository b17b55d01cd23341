//! Writing files so that nothing is lost.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// Creates or replaces a file with what `fill` writes. If anything fails, or the process is killed, the old
/// file stays as it was.
pub fn write_whole<E: From<io::Error>>(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<(), E> {
    // A device or a pipe cannot be replaced, and a link should go on pointing at the result.
    if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
        let mut out = BufWriter::new(fs::File::create(path)?);
        fill(&mut out)?;
        return Ok(out.flush()?);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let create = |path: &Path| fs::File::create_new(path);
    let mut out = BufWriter::new(tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), create)?);
    fill(&mut out)?;
    let file = out.into_inner().map_err(io::IntoInnerError::into_error)?;
    file.as_file().sync_all()?;
    file.persist(path).map_err(io::Error::from)?;
    Ok(())
}

/// Finds a file that a user named. Clients start an engine in different folders, so a relative path that is not
/// in the working folder is looked for beside the program.
pub fn locate(path: &Path) -> PathBuf {
    let beside_program =
        || Some(std::env::current_exe().ok()?.parent()?.join(path)).filter(|path| path.exists());
    if path.exists() { None } else { beside_program() }.unwrap_or_else(|| path.to_owned())
}

/// Whether two paths name one file, which need not exist yet.
pub fn same_file(one: &Path, other: &Path) -> bool {
    let resolve = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
    resolve(one).is_some_and(|one| Some(one) == resolve(other))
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
