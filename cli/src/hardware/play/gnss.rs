//! A live GNSS receiver on a serial port, read by a thread of its own.
//!
//! Its failure must not stop a beacon (T.018 4.5.5.1), so once it is open, trouble is only told of.

use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anyhow::Context;
use sar406_beacon::Fix;
use sar406_beacon::nmea::{Reader, Report};
use sar406_beacon::schedule::Input;
use serialport::SerialPort;

/// How often the thread looks up from the port, or looks for one that has gone.
const PATIENCE: Duration = Duration::from_millis(200);

/// A receiver that gives nothing new for so long has no fix.
const LONGEST_SILENCE: Duration = Duration::from_secs(6);

pub enum News {
    /// With the time at which it came.
    Input(Instant, Input),
    /// A line for the user.
    Notice(String),
}

pub struct Gnss {
    pub news: Receiver<News>,
    is_wanted: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Gnss {
    pub fn open(path: &Path, baud: u32) -> anyhow::Result<Self> {
        let ((sender, news), is_wanted) = (channel(), Arc::new(AtomicBool::new(true)));
        let mut listener = Listener {
            path: path.to_string_lossy().into(),
            baud,
            sender,
            is_wanted: is_wanted.clone(),
            fix: None,
        };
        let port = listener
            .open()
            .with_context(|| format!("cannot open the GNSS receiver {}", path.display()))?;
        Ok(Self {
            news,
            is_wanted,
            thread: Some(thread::spawn(move || listener.run(port))),
        })
    }
}

impl Drop for Gnss {
    /// The port must be closed properly, or it may stay locked.
    fn drop(&mut self) {
        self.is_wanted.store(false, Ordering::Relaxed);
        self.thread.take().map(JoinHandle::join);
    }
}

struct Listener {
    path: String,
    baud: u32,
    sender: Sender<News>,
    is_wanted: Arc<AtomicBool>,
    /// The last that was passed on, unless it has been lost.
    fix: Option<Fix>,
}

impl Listener {
    fn open(&self) -> serialport::Result<Box<dyn SerialPort>> {
        serialport::new(&self.path, self.baud)
            .timeout(PATIENCE)
            .open()
    }

    fn run(&mut self, mut port: Box<dyn SerialPort>) {
        while let Err(error) = self.listen(port) {
            self.tell(format!(
                "warning: the GNSS receiver {} has gone: {error}. Until it is plugged in again, \
                 bursts carry its last fix, which ages",
                self.path
            ));
            self.fix = None;
            self.pass_on(Input::FixLost);
            port = loop {
                thread::sleep(PATIENCE);
                if !self.is_wanted.load(Ordering::Relaxed) {
                    return;
                }
                if let Ok(port) = self.open() {
                    break port;
                }
            };
            self.tell(format!("the GNSS receiver {} is back", self.path));
        }
    }

    /// Reads until the port fails, or is no longer wanted.
    fn listen(&mut self, mut port: Box<dyn SerialPort>) -> io::Result<()> {
        let (mut reader, mut bytes) = (Reader::default(), [0; 1024]);
        let (mut latest, mut changed) = (None, Instant::now());
        while self.is_wanted.load(Ordering::Relaxed) {
            match port.read(&mut bytes) {
                Ok(0) => return Err(ErrorKind::UnexpectedEof.into()),
                Ok(count) => reader.read(&bytes[..count], |report| {
                    if let Report::ReturnLink(_, message) = report {
                        self.pass_on(Input::ReturnLink(message));
                    }
                }),
                Err(error)
                    if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted) => {}
                Err(error) => return Err(error),
            }
            if reader.current_fix() != latest {
                (latest, changed) = (reader.current_fix(), Instant::now());
            }
            self.update(latest.filter(|_| changed.elapsed() < LONGEST_SILENCE));
        }
        Ok(())
    }

    fn update(&mut self, fix: Option<Fix>) {
        match (std::mem::replace(&mut self.fix, fix), fix) {
            (old, new) if old == new => return,
            (None, Some(fix)) => {
                self.tell(format!("the GNSS receiver has a fix: {}", fix.position))
            }
            (_, None) => self.tell(
                "warning: the GNSS receiver has lost its fix; bursts carry the last, which ages"
                    .into(),
            ),
            _ => {}
        }
        self.pass_on(fix.map_or(Input::FixLost, Input::Fix));
    }

    // The other end outlives this thread, so neither can fail.
    fn pass_on(&self, input: Input) {
        let _ = self.sender.send(News::Input(Instant::now(), input));
    }

    fn tell(&self, line: String) {
        let _ = self.sender.send(News::Notice(line));
    }
}
