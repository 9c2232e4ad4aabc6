//! `sar406 board check`.

use sar406_golden::Signature;
use sar406_link::{Checked, Host, HostError, Port, PowerUpCheck, check_bursts};
use serde_json::{Value, json};

use super::console::Console;
use crate::common::Outcome;

pub fn run(host: &mut Host<impl Port>, json: bool, console: &Console) -> anyhow::Result<Outcome> {
    let health = host.health()?.ok_or(HostError::TooOld("a check"))?;
    let mut passed = health.power_up_check == PowerUpCheck::Passed;
    let mut rows = Vec::new();
    for burst in check_bursts() {
        let checked = host.check(&burst)?;
        passed &= checked.passed();
        if !json {
            console.print(format_args!("{:<38} {}", burst.name, line(&checked)))?;
        }
        rows.push(json!({
            "name": burst.name,
            "passed": checked.passed(),
            "expected": signature(checked.expected),
            "made": checked.made.map(signature),
        }));
    }
    if json {
        let report =
            json!({ "passed": passed, "power_up_check": health.power_up_check, "bursts": rows });
        console.print(format_args!("{report:#}"))?;
    }
    if passed {
        console.tell(
            "the board makes the model's samples. It is stopped; reset starts its built-in program",
        );
        return Ok(Outcome::Done);
    }
    match health.power_up_check {
        PowerUpCheck::Passed => console.tell(
            "the board does not make the model's samples, though it did at power-up: trust nothing \
             that it sends, check its supply, and flash it again",
        ),
        _ => console.tell(HostError::CheckFailed),
    }
    Ok(Outcome::CheckFailed)
}

fn line(checked: &Checked) -> String {
    let expected = checked.expected;
    match checked.made {
        Some(made) if made == expected => format!("pass  {made}"),
        Some(made) => format!("FAIL  {made}; the model has {expected}"),
        None => format!("FAIL  refused or never ended; the model has {expected}"),
    }
}

fn signature(signature: Signature) -> Value {
    json!({ "crc32": format!("{:08X}", signature.crc32), "sample_count": signature.sample_count })
}
