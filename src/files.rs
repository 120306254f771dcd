//! Writing files whole or not at all, locks, and the folders that firbank keeps between runs.

use std::fs::{self, File, Permissions, TryLockError};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// Replaces `path` with `contents`, whole or not at all, making its folder if need be.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    replace(path, contents.as_ref()).map_err(|cause| Error::io("write", path, cause))
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    // Through a symbolic link, so that the link stays one.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let old = fs::metadata(&path).ok();
    match &old {
        // A rename would put a plain file in the place of a pipe or a device.
        Some(old) if !old.is_file() => return fs::write(&path, contents),
        Some(old) if old.len() == contents.len() as u64 && fs::read(&path)? == contents => {
            return Ok(());
        }
        _ => {}
    }
    let mut draft = draft_in(path.parent().unwrap_or(Path::new("")))?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file_mut().write_all(contents)?;
    draft.as_file().sync_data()?;
    draft
        .persist(&path)
        .map(drop)
        .map_err(|failure| failure.error)
}

fn draft_in(folder: &Path) -> io::Result<NamedTempFile> {
    let folder = if folder.as_os_str().is_empty() {
        Path::new(".")
    } else {
        folder
    };
    fs::create_dir_all(folder)?;
    // `make_in`, unlike `tempfile_in`, keeps the draft's random name out of the error.
    tempfile::Builder::new()
        .prefix(".firbank-")
        .make_in(folder, |path| File::create_new(path))
}

/// Makes `folder` and shows that it takes a file, so that a long run does not fail at its end.
pub fn ensure_writable(folder: &Path) -> Result<()> {
    draft_in(folder)
        .and_then(|mut draft| draft.as_file_mut().write_all(b"\n"))
        .map_err(|cause| Error::io("write in", folder, cause))
}

/// Writes a shell script that can be run.
pub fn write_script(path: &Path, text: &str) -> Result<()> {
    fs::write(path, text)
        .and_then(|()| fs::set_permissions(path, Permissions::from_mode(0o755)))
        .map_err(|cause| Error::io("write", path, cause))
}

/// Removes a folder with all that it holds, if it is there.
pub fn remove_folder(folder: &Path) -> Result<()> {
    match fs::remove_dir_all(folder) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
            Err(Error::io("remove", folder, cause))
        }
        _ => Ok(()),
    }
}

/// Locks `path` until the file is dropped or the process ends; `None` while another holds it.
pub fn try_lock(path: &Path) -> Result<Option<File>> {
    let file = File::options().create(true).append(true).open(path);
    let file = file.map_err(|cause| Error::io("write", path, cause))?;
    match file.try_lock() {
        Ok(()) => Ok(Some(file)),
        Err(TryLockError::WouldBlock) => Ok(None),
        Err(TryLockError::Error(cause)) => Err(Error::io("lock", path, cause)),
    }
}

/// The absolute folder that `variable` names, or else `name` in the user's cache folder.
pub fn kept_folder(variable: &str, name: &str) -> Result<PathBuf> {
    let set = |variable| {
        std::env::var_os(variable)
            .filter(|value| !value.is_empty())
            .map(PathBuf::from)
    };
    let caches = if cfg!(target_os = "macos") {
        "Library/Caches"
    } else {
        ".cache"
    };
    let user = || set("XDG_CACHE_HOME").or_else(|| Some(std::env::home_dir()?.join(caches)));
    let folder = set(variable)
        .or_else(|| Some(user()?.join("firbank").join(name)))
        .ok_or_else(|| {
            Error::failed("cannot find your home folder")
                .with_help(format!("set {variable} to a folder"))
        })?;
    std::path::absolute(&folder).map_err(|cause| Error::io("find", &folder, cause))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_keeps_links_and_modes_and_leaves_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("a.csv"), folder.path().join("link.csv"));
        write(&file, "old").unwrap();
        fs::set_permissions(&file, Permissions::from_mode(0o640)).unwrap();
        std::os::unix::fs::symlink(&file, &link).unwrap();
        write(&link, "new").unwrap();
        assert_eq!(fs::read_to_string(&file).unwrap(), "new");
        assert_eq!(
            fs::metadata(&file).unwrap().permissions().mode() & 0o777,
            0o640
        );
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
