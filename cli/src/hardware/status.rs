//! `sar406 board status`.

use std::io::{self, Write};

use sar406_bsp::link::{Status, VERSION};

pub fn print(status: &Status, json: bool) -> anyhow::Result<()> {
    let mut out = io::stdout().lock();
    if json {
        let mut report = serde_json::to_value(status)?;
        report["link_version"] = VERSION.into();
        return Ok(writeln!(out, "{report:#}")?);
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
    for (name, value) in [
        ("Link version", VERSION.to_string()),
        ("Arm jumper", jumper.to_owned()),
        ("Program", program),
        ("Transmitter", transmitter.to_owned()),
        ("Bursts sent", status.bursts_sent.to_string()),
        (
            "Bursts withheld",
            format!("{}{}", status.bursts_withheld, reason.unwrap_or_default()),
        ),
        ("Damaged frames", status.damaged_frames.to_string()),
    ] {
        writeln!(out, "{name:<16} {value}")?;
    }
    Ok(())
}
