//! Finding the time in a receiver's line.

use std::sync::LazyLock;

use regex_lite::Regex;

const DAY_S: f64 = 86_400.0;
/// No recording is as long as this, so more seconds count from 1970.
const EPOCH_S: f64 = 1e8;

/// When a receiver says that it heard a message.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stamp {
    pub seconds: f64,
    /// It is from a computer's clock, which need not keep the pace of the samples.
    pub is_wall_clock: bool,
}

/// The names under which JSON and `name=value` give seconds or a time of day.
const NAMES: &str = "t|time|timestamp|start|(?:t|time|start|at)_s";

/// The first that matches is used.
static PATTERNS: LazyLock<[Regex; 4]> = LazyLock::new(|| {
    let number = r"(?<s>-?\d+(?:\.\d+)?)";
    [
        // t=12.5, "start_s": 12.5
        format!(r#"(?i)\b(?:{NAMES})["']?\s*[=: ]\s*{number}\s*(?:s\b|sec|[^\w:. -]|\s|$)"#),
        // 12.5 s, but not 0.3 Hz/s
        format!(r"(?:^|[\s\[(=@+]){number} ?(?:s|sec|seconds)\b"),
        // 12:00:07.5, with or without a date
        r"(?:^|[^\d:])(?<h>\d\d?):(?<m>[0-5]\d):(?<s>[0-6]\d(?:\.\d+)?)(?:[^\d:]|: |$)".into(),
        // 12.5 or [12.5] at the start. A whole number there is as likely to count the lines.
        r"^[\s\[(]*(?<s>\d+\.\d+)(?:[\]),;:\s]\s*(?<unit>(?i)[km]?hz\b|db)?|$)".into(),
    ]
    .map(|pattern| Regex::new(&pattern).expect("the patterns are sound"))
});

impl Stamp {
    pub fn in_line(line: &str) -> Option<Self> {
        let found = PATTERNS.iter().find_map(|pattern| pattern.captures(line))?;
        let number = |name| found.name(name)?.as_str().parse::<f64>().ok();
        let minutes = number("h").zip(number("m")).map(|(h, m)| 60.0 * h + m);
        let seconds = 60.0 * minutes.unwrap_or(0.0) + number("s")?;
        (seconds.is_finite() && found.name("unit").is_none()).then_some(Self {
            seconds,
            is_wall_clock: minutes.is_some() || seconds > EPOCH_S,
        })
    }

    /// Moves a time of day past as many midnights as `previous` shows to have passed.
    pub fn following(self, previous: Self) -> Self {
        let days = ((previous.seconds - self.seconds) / DAY_S).round();
        let is_time_of_day = self.is_wall_clock && previous.seconds < EPOCH_S;
        Self {
            seconds: self.seconds
                + if is_time_of_day {
                    days.max(0.0) * DAY_S
                } else {
                    0.0
                },
            ..self
        }
    }

    /// From one member of a JSON object, if its name is that of a time.
    pub fn of_member(name: &str, value: &serde_json::Value) -> Option<Self> {
        static NAME: LazyLock<Regex> =
            LazyLock::new(|| Regex::new(&format!("(?i)^(?:{NAMES})$")).expect("it is sound"));
        match value {
            _ if !NAME.is_match(name) => None,
            serde_json::Value::String(text) => Self::in_line(&format!("t={text}")),
            _ => Self::in_line(&format!("t={}", value.as_f64()?)),
        }
    }
}
