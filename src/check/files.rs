//! Reads scripts from disk.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::encoding;
use crate::diagnostic::Code;
use crate::limits::FILE_BYTES;

/// Why a file gives no text.
#[derive(Debug)]
pub struct Unreadable {
    pub code: Code,
    pub why: String,
}

impl From<std::io::Error> for Unreadable {
    fn from(error: std::io::Error) -> Self {
        let text = error.to_string();
        Unreadable { code: Code::Unreadable, why: text.split(" (os error").next().unwrap_or(&text).to_lowercase() }
    }
}

impl From<&str> for Unreadable {
    fn from(why: &str) -> Self {
        Unreadable { code: Code::Unreadable, why: why.into() }
    }
}

/// Gives the text of an imported file.
pub trait Loader: Send + Sync {
    fn load(&self, path: &Path) -> Result<String, Unreadable>;
}

pub struct Disk;

impl Loader for Disk {
    fn load(&self, path: &Path) -> Result<String, Unreadable> {
        read_regular(path, FILE_BYTES)
    }
}

pub fn read(path: &Path) -> Result<String, Unreadable> {
    Ok(encoding::decode(bytes(path, FILE_BYTES)?)?)
}

pub fn read_regular(path: &Path, most: u64) -> Result<String, Unreadable> {
    Ok(encoding::decode(regular_bytes(path, most)?)?)
}

/// Only of a regular file: reading a pipe or a device might never end.
pub fn regular_bytes(path: &Path, most: u64) -> Result<Vec<u8>, Unreadable> {
    if path.metadata()?.is_file() { bytes(path, most) } else { Err("it is not a regular file".into()) }
}

fn bytes(path: &Path, most: u64) -> Result<Vec<u8>, Unreadable> {
    let file = File::open(path)?;
    let mut bytes = Vec::with_capacity(file.metadata()?.len().min(most) as usize + 1);
    file.take(most + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > most {
        return Err(Unreadable {
            code: Code::Limit,
            why: format!("it is larger than the limit of {} MiB", most >> 20),
        });
    }
    Ok(bytes)
}

/// The `.pipa` files in a folder and below it, in a fixed order. Hidden files and folders are passed over.
pub fn scripts_in(folder: &Path) -> Result<Vec<PathBuf>, Unreadable> {
    let is_shown =
        |entry: &walkdir::DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
    let mut scripts = Vec::new();
    for entry in walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_shown) {
        let path = entry.map_err(std::io::Error::from)?.into_path();
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("pipa")) && path.is_file() {
            scripts.push(path);
        }
    }
    Ok(scripts)
}
