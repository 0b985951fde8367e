//! A script on disk that is to be written back as it was saved.

use std::fs::File;
use std::io::{Error, Read, Result, Write};
use std::path::{Path, PathBuf};

use encoding_rs::WINDOWS_1252;

use crate::limits::FILE_BYTES;

pub struct Saved {
    /// With links resolved, so that a link stays one.
    path: PathBuf,
    encoding: Encoding,
    /// With its byte-order mark, if it has one.
    pub text: String,
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16Little,
    Utf16Big,
    Windows1252,
}

impl Saved {
    pub fn read(path: &Path) -> Result<Self> {
        let path = path.canonicalize()?;
        let bytes = read_bytes(&path)?;
        let encoding = Encoding::of(&bytes);
        let text = encoding.decode(&bytes).ok_or_else(|| Error::other("its encoding is damaged or mixed"))?;
        Ok(Saved { path, encoding, text })
    }

    /// Replaces the file in one step: a reader sees all of the old text or all of the new.
    pub fn replace(&self, text: &str) -> Result<()> {
        let permissions = self.path.metadata()?.permissions();
        if permissions.readonly() {
            return Err(Error::other("it is read-only"));
        }
        let mut file = tempfile::NamedTempFile::new_in(self.path.parent().unwrap_or(&self.path))?;
        file.write_all(&self.encoding.encode(text))?;
        file.as_file().set_permissions(permissions)?;
        file.as_file().sync_all()?;
        file.persist(&self.path)?;
        Ok(())
    }
}

fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    if !path.is_file() {
        return Err(Error::other("it is not a regular file"));
    }
    let mut bytes = Vec::new();
    if File::open(path)?.take(FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > FILE_BYTES {
        return Err(Error::other(format!("it is larger than the limit of {FILE_BYTES} bytes")));
    }
    Ok(bytes)
}

impl Encoding {
    fn of(bytes: &[u8]) -> Self {
        match bytes {
            [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => Encoding::Utf16Little,
            [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Encoding::Utf16Big,
            // One stray byte must not turn the rest of a UTF-8 file into other letters.
            _ if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) => Encoding::Utf8,
            _ if bytes.is_ascii() => Encoding::Utf8,
            _ => Encoding::Windows1252,
        }
    }

    fn decode(self, bytes: &[u8]) -> Option<String> {
        let encoding = match self {
            Encoding::Utf8 => encoding_rs::UTF_8,
            Encoding::Utf16Little => encoding_rs::UTF_16LE,
            Encoding::Utf16Big => encoding_rs::UTF_16BE,
            Encoding::Windows1252 => WINDOWS_1252,
        };
        encoding.decode_without_bom_handling_and_without_replacement(bytes).map(String::from)
    }

    /// `text` has only characters that were decoded from this encoding, and ASCII.
    fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Encoding::Utf8 => text.into(),
            Encoding::Utf16Little => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Big => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Encoding::Windows1252 => WINDOWS_1252.encode(text).0.into(),
        }
    }
}
