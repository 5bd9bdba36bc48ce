//! The file in which the message survives a restart.

use std::io::{self, Write};
use std::path::{self, Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, anyhow, ensure};
use serde_json::{Value, json};
use tempfile::NamedTempFile;

use super::message::Message;

const VERSION: u64 = 1;

pub struct Store {
    path: PathBuf,
}

impl Store {
    pub fn new(path: Option<&Path>) -> Result<Self> {
        let path = match path {
            Some(path) => path::absolute(path)?,
            None => state_folder()
                .context("there is no home folder to keep the message in; give --state FILE")?
                .join("ledmux/message.json"),
        };
        // Saving replaces the file, which must not turn a symbolic link into a copy.
        Ok(Self {
            path: fs::canonicalize(&path).unwrap_or(path),
        })
    }

    /// The saved message, with `defaults` for what it leaves out; `None` if there is no file.
    pub fn load(&self, defaults: &Message) -> Result<Option<Message>> {
        let read = || {
            match fs::metadata(&self.path) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
                metadata => ensure!(metadata?.is_file(), "it is not a file"),
            }
            let text = fs::read_to_string(&self.path)?;
            let saved: Value = serde_json::from_str(text.trim_start_matches('\u{feff}'))?;
            let version = saved["version"].as_u64().context("it has no version")?;
            ensure!(
                version == VERSION,
                "it has version {version}, and this ledmux knows only {VERSION}"
            );
            let change = serde_json::from_value(saved["message"].clone())?;
            defaults
                .with(change)
                .map(Some)
                .map_err(|cause| anyhow!(cause))
        };
        read().map_err(|cause| {
            anyhow!(
                "cannot read the saved message in {}: {cause}; it is left as it is, so mend it, move it away, or give another --state",
                self.path.display()
            )
        })
    }

    /// Replaces the file in one step, and only if what it holds can be read.
    pub fn save(&self, message: &Message) -> Result<()> {
        self.load(message)?;
        let write = || -> io::Result<()> {
            let folder = self.path.parent().unwrap_or(&self.path);
            fs::create_dir_all(folder)?;
            let mut file = NamedTempFile::new_in(folder)?;
            let text = format!(
                "{:#}\n",
                json!({ "version": VERSION, "message": message.to_json() })
            );
            file.write_all(text.as_bytes())?;
            file.as_file().sync_all()?;
            file.persist(&self.path)?;
            // This makes the new name last through a power cut, on systems that can sync a folder.
            let _ = fs::File::open(folder).and_then(|folder| folder.sync_all());
            Ok(())
        };
        write().with_context(|| format!("cannot save the message in {}", self.path.display()))
    }
}

fn state_folder() -> Option<PathBuf> {
    let from = |variable| {
        env::var_os(variable)
            .map(PathBuf::from)
            .filter(|path| path.is_absolute())
    };
    (from("XDG_STATE_HOME").or_else(|| from("LOCALAPPDATA")))
        .or_else(|| Some(env::home_dir()?.join(".local/state")))
}
