//! Writes under a temporary name and renames, so that a failure leaves the earlier file whole.

use std::collections::HashSet;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::{Error, Result};

const SUFFIX: &str = ".part";

/// A file being written. Dropping it without [`Output::commit`] leaves no trace.
#[derive(Debug)]
pub struct Output {
    writer: BufWriter<NamedTempFile>,
    path: PathBuf,
    /// The path as the caller gave it, before symbolic links were followed.
    named: PathBuf,
}

impl Output {
    /// Opens a temporary file in the folder of `path`. The file at `path` does not change until
    /// [`Output::commit`].
    pub fn create(path: &Path) -> Result<Self> {
        // Through a symbolic link, it is the link's target that is replaced.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let existing = target.metadata().ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Err(Error::new("this is not a file", "name a file to write to").in_file(path));
        }
        // A bare file name has an empty parent, which means the current folder.
        let folder = target.parent().filter(|p| !p.as_os_str().is_empty()).unwrap_or(".".as_ref());
        if !folder.is_dir() {
            let remedy = format!("create {} first", folder.display());
            return Err(Error::new("its folder does not exist", remedy).in_file(path));
        }
        let mut builder = tempfile::Builder::new();
        let prefix = prefix_of(&target);
        builder.prefix(&prefix).suffix(SUFFIX);
        // A file that is replaced passes on its permissions. A new one gets the usual permissions.
        #[cfg(unix)]
        builder.permissions(existing.map_or_else(
            || std::os::unix::fs::PermissionsExt::from_mode(0o666),
            |metadata| metadata.permissions(),
        ));
        let file = builder.tempfile_in(folder).map_err(|e| Error::writing(path, e))?;
        Ok(Self {
            writer: BufWriter::with_capacity(1 << 16, file),
            path: target,
            named: path.into(),
        })
    }

    /// Where the file is until it is finished, for libraries that write to a path.
    pub fn temporary_path(&self) -> &Path {
        self.writer.get_ref().path()
    }

    /// Renames the finished file to its path, and records it as an output of the current job. Fails
    /// if the job has been stopped.
    pub fn commit(self) -> Result<()> {
        crate::job::fail_if_stopped()?;
        let Self { writer, path, named } = self;
        let file = writer.into_inner().map_err(|e| Error::writing(&path, e.error()))?;
        file.as_file().sync_all().map_err(|e| Error::writing(&path, e))?;
        file.persist(&path).map_err(|e| Error::writing(&path, e.error))?;
        crate::job::note_output(&named);
        Ok(())
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Writes a whole file at once.
pub fn write_file(path: &Path, content: &[u8]) -> Result<()> {
    let mut output = Output::create(path)?;
    output.write_all(content).map_err(|e| Error::writing(path, e))?;
    output.commit()
}

/// Removes the temporary files that a killed process left when it wrote the named files.
/// No other process may be writing those files during the call.
pub fn remove_leftovers<'a>(folder: &Path, names: impl IntoIterator<Item = &'a str>) {
    let prefixes: HashSet<_> = names.into_iter().map(|name| prefix_of(name.as_ref())).collect();
    // A folder or an entry that cannot be read is skipped.
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        // A temporary name is the prefix, which ends in a dash, then random characters and the
        // suffix.
        let prefix = name.strip_suffix(SUFFIX).and_then(|stem| stem.get(..=stem.rfind('-')?));
        if prefix.is_some_and(|prefix| prefixes.contains(prefix)) {
            let _ = std::fs::remove_file(entry.path());
        }
    }
}

/// The start of the temporary file's name. It is short enough for any file system.
fn prefix_of(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    format!(".flaneur-{}-", String::from_iter(name.chars().take(50)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_abandoned_write_leaves_only_the_earlier_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.csv");
        write_file(&path, b"earlier").unwrap();
        let mut output = Output::create(&path).unwrap();
        output.write_all(b"half").unwrap();
        output.flush().unwrap();
        drop(output);
        assert_eq!(std::fs::read(&path).unwrap(), b"earlier");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }

    #[test]
    fn only_the_leftovers_of_the_named_files_are_removed() {
        let folder = tempfile::tempdir().unwrap();
        let [named, other] =
            ["a-1.csv", "a-1.csv-2"].map(|name| Output::create(&folder.path().join(name)).unwrap());
        remove_leftovers(folder.path(), ["a-1.csv"]);
        assert!(!named.temporary_path().exists() && other.temporary_path().exists());
    }

    #[test]
    fn a_folder_is_not_replaced() {
        let folder = tempfile::tempdir().unwrap();
        assert_eq!(Output::create(folder.path()).unwrap_err().cause(), "this is not a file");
    }
}
