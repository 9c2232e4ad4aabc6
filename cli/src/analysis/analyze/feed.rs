//! Reading a recording on a thread of its own, so that neither a busy analyzer holds up a radio, nor
//! a silent pipe holds up Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::Duration;

use anyhow::bail;
use num_complex::Complex32;
use sar406_signal::OutputFile;
use sar406_signal::input::{Capture, Input};

/// The exit status of a process that Ctrl-C has ended.
pub const INTERRUPTED_STATUS: i32 = 130;
/// This many blocks wait while a burst is being measured.
const QUEUED_BLOCKS: usize = 32;
const POLL: Duration = Duration::from_millis(50);
/// A pipe that brings nothing for this many polls has stalled.
const STALL_POLLS: u32 = 20;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub enum Event {
    Capture(Capture),
    Samples(Vec<Complex32>),
    /// Sent once for each pause in the samples.
    Stalled,
    Interrupted,
    /// With the reader's warnings.
    Ended(Vec<String>),
}

pub struct Feed {
    events: Receiver<Result<Event, sar406_signal::Error>>,
    idle_polls: u32,
}

impl Feed {
    /// From here on the first Ctrl-C is an event, and the second ends the process.
    pub fn start(mut input: Input) -> Self {
        // This declines where the signal is being ignored, as under nohup, and then it should.
        let _ = ctrlc::try_set_handler(|| {
            if INTERRUPTED.swap(true, Ordering::Relaxed) {
                OutputFile::abandon_all_and_exit(INTERRUPTED_STATUS);
            }
        });
        let (sender, events) = sync_channel(QUEUED_BLOCKS);
        std::thread::spawn(move || {
            let ending = read(&mut input, &sender).map(|()| Event::Ended(input.warnings().into()));
            let _ = sender.send(ending);
        });
        Self {
            events,
            idle_polls: 0,
        }
    }

    pub fn next(&mut self) -> anyhow::Result<Event> {
        loop {
            match self.events.recv_timeout(POLL) {
                Ok(event) => {
                    self.idle_polls = 0;
                    return Ok(event?);
                }
                Err(RecvTimeoutError::Disconnected) => bail!("the recording's reader has failed"),
                Err(_) if INTERRUPTED.load(Ordering::Relaxed) => return Ok(Event::Interrupted),
                Err(_) => {
                    self.idle_polls = self.idle_polls.saturating_add(1);
                    if self.idle_polls == STALL_POLLS {
                        return Ok(Event::Stalled);
                    }
                }
            }
        }
    }
}

fn read(
    input: &mut Input,
    events: &SyncSender<Result<Event, sar406_signal::Error>>,
) -> Result<(), sar406_signal::Error> {
    let send = |event| events.send(Ok(event)).is_ok();
    while let Some(block) = input.next_block()? {
        if block.starts_capture && block.capture.first_sample > 0 {
            send(Event::Capture(block.capture));
        }
        if INTERRUPTED.load(Ordering::Relaxed) {
            send(Event::Interrupted);
        }
        if !send(Event::Samples(block.samples.to_vec())) {
            break;
        }
    }
    Ok(())
}
