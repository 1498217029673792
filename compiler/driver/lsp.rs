//! `spegion lsp`: the language server on standard input and output, in one thread, over the machine's files.

use super::disk::Disk;
use super::memory;
use super::outcome::{Failure, Outcome, failure};
use crate::analysis::Files;
use crate::base::source::SourceFile;
use crate::lsp::{Host, Server, Stamp, log_error};
use lsp_server::{Message, Notification};
use lsp_types::notification::{Exit, Notification as _};
use std::cell::OnceCell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};
use std::time::Duration;
use tempfile::TempDir;

/// Enough to hold all that a fast typist has sent during one check.
const INPUT_BYTES: usize = 1 << 20;
/// The coarsest clock of a file system. Within one tick a file can be written twice, and keep its time.
const CLOCK_TICK: Duration = Duration::from_secs(2);

#[derive(Default)]
struct Machine {
    /// The standard library as files. They last as long as the server.
    library: OnceCell<Option<TempDir>>,
}

fn send(message: impl Into<Message>) -> Outcome<()> {
    let written = message.into().write(&mut io::stdout().lock());
    written.map_err(|error| failure("cannot write to the editor".to_owned(), &error))
}

fn send_all(notifications: Vec<Notification>) -> Outcome<()> {
    for notification in notifications {
        send(notification)?;
    }
    Ok(())
}

pub fn serve() -> Outcome<u8> {
    memory::stay_within_machine();
    let machine = Machine::default();
    let mut server = Server::new(&machine);
    let mut input = BufReader::with_capacity(INPUT_BYTES, io::stdin());
    loop {
        // A text that is already outdated is not checked.
        if input.buffer().is_empty() {
            send_all(server.catch_up())?;
        }
        match Message::read(&mut input) {
            Ok(Some(Message::Request(request))) => {
                let (news, response) = server.answer(request);
                send_all(news)?;
                send(response)?;
            }
            Ok(Some(Message::Notification(note))) if note.method != Exit::METHOD => server.take_note(note),
            Ok(Some(Message::Response(_))) => {}
            Ok(Some(Message::Notification(_)) | None) => return Ok(u8::from(!server.is_shut_down())),
            // Its whole frame has been read, so the next message is in reach.
            Err(error) if error.to_string().starts_with("malformed LSP payload") => {
                send(log_error(format!("{error:.300}")))?;
            }
            Err(error) => return Err(Failure::Message(format!("this is not the Language Server Protocol: {error}"))),
        }
    }
}

impl Files for Machine {
    fn identity(&self, path: &Path) -> PathBuf {
        Disk.identity(path)
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, String> {
        Disk.read(path)
    }
}

impl Host for Machine {
    fn stamp(&self, path: &Path) -> Option<Stamp> {
        let metadata = path.metadata().ok()?;
        let modified = metadata.modified().ok()?;
        if modified.elapsed().ok()? < CLOCK_TICK {
            return None;
        }
        let mut hasher = DefaultHasher::new();
        (modified, metadata.len()).hash(&mut hasher);
        // These also tell of a copy that has been given an old time.
        #[cfg(unix)]
        {
            use std::os::unix::fs::MetadataExt;
            (metadata.ino(), metadata.ctime(), metadata.ctime_nsec()).hash(&mut hasher);
        }
        Some(Stamp(hasher.finish()))
    }

    fn modules_beside(&self, path: &Path) -> Vec<String> {
        let Some(entries) = path.parent().and_then(|folder| folder.read_dir().ok()) else { return Vec::new() };
        let others = entries.flatten().filter(|entry| Some(&*entry.file_name()) != path.file_name());
        let mut names: Vec<String> =
            others.filter_map(|entry| Some(entry.file_name().to_str()?.strip_suffix(".spg")?.to_owned())).collect();
        names.sort();
        names
    }

    fn library_copy(&self, file: &SourceFile) -> Option<PathBuf> {
        let folder = self.library.get_or_init(|| tempfile::Builder::new().prefix("spegion-").tempdir().ok());
        let path = folder.as_ref()?.path().join(&file.name);
        if !path.exists() {
            std::fs::create_dir_all(path.parent()?).ok()?;
            std::fs::write(&path, &file.text).ok()?;
            let mut permissions = path.metadata().ok()?.permissions();
            permissions.set_readonly(true);
            std::fs::set_permissions(&path, permissions).ok()?;
        }
        Some(path)
    }

    fn is_library_copy(&self, path: &Path) -> bool {
        self.library.get().and_then(Option::as_ref).is_some_and(|folder| path.starts_with(folder))
    }
}
