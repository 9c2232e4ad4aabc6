//! Writing metadata as the bursts go by, so that a long recording needs no more memory.

use std::path::Path;

use serde_json::{Value, json};

use crate::files::header::Header;
use crate::{Error, Format, OutputFile, Truth};

const SIGMF_VERSION: &str = "1.2.0";
/// Of the `sar406` namespace, which docs/sar406.sigmf-ext.md defines. It changes when a key does.
const EXTENSION_VERSION: &str = "1.1.0";

#[derive(Debug)]
pub struct MetaWriter {
    file: OutputFile,
    /// What goes before the next annotation.
    separator: &'static str,
}

impl MetaWriter {
    pub fn create(path: &Path, header: &Header) -> Result<Self, Error> {
        let (global, captures) = (global(header)?, captures(header));
        let mut file = OutputFile::create(path)?;
        let opening = format!(
            "{{\n  \"global\": {},\n  \"captures\": {},\n  \"annotations\": [",
            indented(&global, "\n  "),
            indented(&captures, "\n  ")
        );
        file.append(opening.as_bytes())?;
        Ok(Self {
            file,
            separator: "",
        })
    }

    pub fn annotate(&mut self, truth: &Truth) -> Result<(), Error> {
        let text = format!(
            "{}\n    {}",
            self.separator,
            indented(&json!(truth), "\n    ")
        );
        self.separator = ",";
        self.file.append(text.as_bytes())
    }

    /// The complete file, still to be committed.
    pub fn close(mut self) -> Result<OutputFile, Error> {
        self.file.append(b"\n  ]\n}\n")?;
        Ok(self.file)
    }
}

/// JSON escapes the line ends within strings, so each one left is layout.
fn indented(value: &Value, line_start: &str) -> String {
    format!("{value:#}").replace('\n', line_start)
}

fn global(header: &Header) -> Result<Value, Error> {
    let datatype = match header.encoding.format() {
        Format::Cf32 => "cf32_le",
        Format::Ci16 => "ci16_le",
        Format::Ci8 => "ci8",
        Format::Cu8 => "cu8",
        Format::Wav => {
            return Err(Error::Setting(
                "SigMF holds raw samples, not WAV: choose cf32, ci16, ci8 or cu8, or a .wav name"
                    .into(),
            ));
        }
    };
    let version = env!("CARGO_PKG_VERSION");
    let mut global = json!({
        "core:datatype": datatype,
        "core:sample_rate": header.sample_rate_hz,
        "core:version": SIGMF_VERSION,
        "core:recorder": format!("sar406 {version}"),
        "core:description": header.description,
        "core:extensions": [{ "name": "sar406", "version": EXTENSION_VERSION, "optional": true }],
        "sar406:version": version,
        "sar406:full_scale": header.encoding.full_scale(),
    });
    if let Some(count) = header.sample_count {
        global["sar406:sample_count"] = count.into();
    }
    for (key, value) in &header.provenance {
        global[format!("sar406:{key}")] = value.clone();
    }
    Ok(global)
}

/// One segment for each unbroken run of samples; the global index counts the dropped ones too.
fn captures(header: &Header) -> Value {
    let mut captures = vec![json!({ "core:sample_start": 0 })];
    let mut dropped = 0;
    for gap in &header.gaps {
        dropped += gap.end - gap.start;
        captures.push(json!({
            "core:sample_start": gap.end - dropped,
            "core:global_index": gap.end,
        }));
    }
    if let Some(centre_hz) = header.centre_hz {
        for capture in &mut captures {
            capture["core:frequency"] = centre_hz.into();
        }
    }
    captures.into()
}
