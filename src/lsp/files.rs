//! Paths and their URIs, and the files that the server writes so that an editor can show them.

use std::io::Write;
use std::path::{Path, PathBuf};

use lsp_types::Url;

/// What makes two paths the same file, also one that is not saved yet.
pub fn identity(path: &Path) -> PathBuf {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.into())
}

/// Parsing it again takes out each `..`, and unlike the file system keeps the links that the editor knows.
pub fn file_uri(path: &Path) -> Option<Url> {
    Url::parse(Url::from_file_path(path).ok()?.as_str()).ok()
}

pub fn library_file(module: &str, text: &str) -> Option<Url> {
    cached_file(&format!("{module}.pipa"), text)
}

/// Writes a text to the user's cache, unless it is there.
pub fn cached_file(name: &str, text: &str) -> Option<Url> {
    let variable = |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let cache = variable("XDG_CACHE_HOME").or_else(|| variable("LOCALAPPDATA"));
    let cache = cache.or_else(|| Some(variable("HOME")?.join(".cache")))?;
    let folder = cache.join("pipa").join(env!("CARGO_PKG_VERSION"));
    let path = folder.join(name);
    if !std::fs::read(&path).is_ok_and(|bytes| bytes == text.as_bytes()) {
        std::fs::create_dir_all(&folder).ok()?;
        let mut file = tempfile::NamedTempFile::new_in(&folder).ok()?;
        file.write_all(text.as_bytes()).ok()?;
        file.persist(&path).ok()?;
    }
    file_uri(&path)
}
