//! PortaPack's captures: raw samples, and beside them a `.TXT` of `key=value` lines.

use std::fs::File;
use std::io::Read;

use crate::Error;
use crate::files::input::claims::{Claims, Hertz, Place};
use crate::files::input::opened::Opened;
use crate::files::input::plain::Span;
use crate::files::input::source::Source;
use crate::files::paths::file_name;

/// It has a handful of short lines.
const MOST_TEXT_BYTES: u64 = 1 << 16;

pub fn open(source: Source) -> Result<Opened, Error> {
    let names = ["TXT", "txt"].map(|extension| source.path.with_extension(extension));
    let mut opened = Opened::of_iq(Span::rest(source), None);
    let Some(path) = names.iter().find(|path| path.is_file()) else {
        opened.why_no_rate = Some(format!("there is no {} beside it", file_name(&names[0])));
        return Ok(opened);
    };
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MOST_TEXT_BYTES).read_to_end(&mut bytes))
        .map_err(Error::reading(path))?;
    // An editor may have added a byte order mark, or saved it as UTF-16.
    bytes.retain(|byte| (1..0x80).contains(byte));
    let text = String::from_utf8_lossy(&bytes);

    let name = file_name(path);
    let mut hertz = |wanted: &str| {
        let mut pairs = text
            .split(['\r', '\n'])
            .filter_map(|line| line.split_once('='));
        let (_, value) = pairs.find(|(key, _)| key.trim() == wanted)?;
        let number = value.trim().parse().ok().filter(|hz: &f64| hz.is_finite());
        if number.is_none() {
            let warning = format!("{name} gives {wanted} as {value:?}, which is not a number");
            opened.warnings.push(warning);
        }
        Hertz::known(number?)
    };
    let claims = Claims {
        sample_rate: hertz("sample_rate"),
        centre: hertz("center_frequency"),
        ..Claims::of(Place::File(name.clone()))
    };
    opened.claims.push(claims);
    opened.why_no_rate = Some(format!("{name} has no sample_rate"));
    opened.files.push(path.clone());
    Ok(opened)
}
