//! Ends the tests with a failure if one of them hangs. It measures nothing: the limit is far above any real need.

use std::io::Write;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

const PATIENCE: Duration = Duration::from_secs(300);

/// It watches until it is dropped.
pub struct Watchdog(Sender<String>);

impl Watchdog {
    pub fn new() -> Watchdog {
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || {
            let mut activity = "its start".to_owned();
            loop {
                match receiver.recv_timeout(PATIENCE) {
                    Ok(next) => activity = next,
                    Err(RecvTimeoutError::Disconnected) => return,
                    Err(RecvTimeoutError::Timeout) => break,
                }
            }
            // `eprintln!` would be captured, and lost with the process.
            writeln!(std::io::stderr(), "error: {test} has hung for {PATIENCE:?} since {activity}").ok();
            std::process::exit(1);
        });
        Watchdog(sender)
    }

    /// Starts the wait anew.
    pub fn restart(&self, activity: String) {
        self.0.send(activity).unwrap();
    }
}
