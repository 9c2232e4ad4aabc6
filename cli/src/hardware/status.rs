//! `sar406 board status`.

use sar406_link::{Command, FrontEnd, Host, Port, PowerUpCheck, Profile, Status, VERSION};
use serde_json::json;

use super::console::Console;
use crate::common::Outcome;

pub fn run(host: &mut Host<impl Port>, json: bool, console: &Console) -> anyhow::Result<Outcome> {
    let health = host.health()?;
    let profile = host.profile()?;
    let mut status = host.command(Command::Status)?;
    let check = health.map(|health| health.power_up_check);
    // Asked again, so that it is no older than the count beside it.
    if let Some(health) = host.health()? {
        status.last_withheld = health.last_withheld;
    }
    if json {
        let radio = (profile.front_end == FrontEnd::Sx1255).then_some(profile.output);
        let mut report = serde_json::to_value(status)?;
        for (key, value) in [
            ("link_version", json!(VERSION)),
            ("power_up_check", json!(check)),
            ("front_end", json!(profile.front_end.name())),
            ("sample_rate_hz", json!(profile.sample_rate_hz)),
            (
                "frequency_hz",
                json!(radio.map(|output| output.frequency_hz())),
            ),
            ("gain_db", json!(radio.map(|output| output.gain_db()))),
            ("calibrated", json!(is_calibrated(&profile))),
        ] {
            report[key] = value;
        }
        console.print(format_args!("{report:#}"))?;
    } else {
        for (name, value) in rows(&status, check, &profile) {
            console.print(format_args!("{name:<16} {value}"))?;
        }
    }
    Ok(match check {
        Some(PowerUpCheck::Failed) => Outcome::CheckFailed,
        _ => Outcome::Done,
    })
}

fn is_calibrated(profile: &Profile) -> bool {
    profile.output.calibration != Default::default()
}

fn rows(
    status: &Status,
    check: Option<PowerUpCheck>,
    profile: &Profile,
) -> [(&'static str, String); 9] {
    let check = match check {
        Some(PowerUpCheck::Passed) => "passed",
        Some(_) => "FAILED: nothing will be transmitted. Build the bitstream again, and flash it",
        None => "none: the bitstream is too old to check itself",
    };
    let mut front_end = format!("{} at {} S/s", profile.front_end, profile.sample_rate_hz);
    if profile.front_end == FrontEnd::Sx1255 {
        let frequency_mhz = f64::from(profile.output.frequency_hz()) / 1e6;
        front_end += &format!(
            ", {frequency_mhz} MHz, gain {} dB",
            profile.output.gain_db()
        );
    }
    if is_calibrated(profile) {
        front_end += ", calibrated";
    }
    let jumper = if status.armed {
        "in: ARMED, any message can leave"
    } else {
        "out: unarmed, only harmless messages can leave"
    };
    let whose = if status.built_in {
        "built-in"
    } else {
        "the host's"
    };
    let program = match (status.running, status.awaiting_trigger) {
        (false, _) => "stopped".to_owned(),
        (true, false) => format!("{whose}, before step {}", status.step),
        (true, true) => format!("{whose}, waiting for the trigger at step {}", status.step),
    };
    let transmitter = match status {
        Status {
            transmitting: true, ..
        } => "on",
        Status {
            locked_out: true, ..
        } => "off, locked out by the watchdog",
        Status { rested: false, .. } => "off, pausing after a burst",
        _ => "off",
    };
    let reason = status
        .last_withheld
        .map(|reason| format!(", the last because {reason}"));
    [
        ("Link version", VERSION.to_string()),
        ("Power-up check", check.to_owned()),
        ("Front end", front_end),
        ("Arm jumper", jumper.to_owned()),
        ("Program", program),
        ("Transmitter", transmitter.to_owned()),
        ("Bursts sent", status.bursts_sent.to_string()),
        (
            "Bursts withheld",
            format!("{}{}", status.bursts_withheld, reason.unwrap_or_default()),
        ),
        ("Damaged frames", status.damaged_frames.to_string()),
    ]
}
