//! What `sar406 board` does over the host link, whether the board is real or simulated.

use sar406_link::{Command, Host, HostError, Port};

use super::console::Console;
use super::design::Choice;
use super::play::Playlist;
use super::{check, status};
use crate::common::Outcome;

/// An action whose input has been checked before any port is opened.
pub enum Job {
    Status { json: bool },
    Check { json: bool },
    Play(Box<Playlist>),
    Stop,
}

impl Job {
    pub fn run(
        self,
        host: &mut Host<impl Port>,
        choice: &Choice,
        console: &Console,
    ) -> anyhow::Result<Outcome> {
        match self {
            Self::Status { json } => status::run(host, json, console),
            Self::Check { json } => check::run(host, json, console),
            Self::Play(playlist) => {
                let own = host.profile()?;
                let profile = host.fit(choice.output(own.front_end, own.output)?)?;
                match playlist.play(host, &profile, |line| console.tell(line)) {
                    Err(error) if error.downcast_ref().is_some_and(HostError::is_failed_check) => {
                        console.tell(format_args!("error: {error}"));
                        Ok(Outcome::CheckFailed)
                    }
                    result => result.map(|()| Outcome::Done),
                }
            }
            Self::Stop => {
                host.command(Command::Stop)?;
                console.tell("the board is stopped");
                Ok(Outcome::Done)
            }
        }
    }
}
