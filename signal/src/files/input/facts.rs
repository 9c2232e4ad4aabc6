//! Settling all that is known of a recording before its first sample is read.

use std::path::{Path, PathBuf};

use super::capture::{self, Capture};
use super::claims::{Claims, Hearing, Origin, Place};
use super::error::OpenError;
use super::opened::{Body, Opened};
use super::overrides::Overrides;
use super::samples::Samples;
use super::time::StartTime;
use super::{containers, name};
use crate::Error;
use crate::files::format::Format;
use crate::files::paths::is_dash;
use crate::files::sigmf::{Meta, Segment};
use crate::files::storage::Storage;

pub struct Facts {
    pub sample_rate_hz: f64,
    pub is_iq: bool,
    pub start_time: Option<StartTime>,
    pub captures: Vec<Capture>,
    pub description: Option<String>,
    pub origins: Vec<Origin>,
    pub files: Vec<PathBuf>,
    pub warnings: Vec<String>,
}

pub fn open(path: &Path, overrides: &Overrides) -> Result<(Box<dyn Samples>, Facts), OpenError> {
    let asked = overrides.claims();
    let Opened {
        body,
        claims,
        is_iq,
        meta,
        why_no_rate,
        mut files,
        warnings,
    } = containers::open(path, overrides.container(), asked.storage.is_some())?;
    let claims = [asked].into_iter().chain(claims).chain(name::claims(path));
    let mut hearing = Hearing {
        claims: claims.collect(),
        origins: Vec::new(),
        warnings,
    };
    let is_iq = is_iq || hearing.claims.iter().any(|claims| claims.is_iq);

    let (samples, guess) = settle_type(body, path, &mut hearing)?;
    let sample_rate_hz = settle_rate(path, why_no_rate, &mut hearing).map_err(|problem| {
        let path = path.into();
        OpenError::Rate {
            path,
            problem,
            guess,
        }
    })?;
    let segments = match &meta {
        Some((meta, path)) => segments(meta, samples.count(), sample_rate_hz)
            .map_err(|problem| Error::contents(path, problem))?,
        None => Vec::new(),
    };
    if meta.is_some() {
        // The metadata speaks next after the options.
        hearing.claims[1].start_time = capture::start_time(&segments, sample_rate_hz);
    }
    let (centre_hz, start_time) = (hearing.centre_hz(), hearing.start_time());
    let captures = capture::captures(&segments, sample_rate_hz, centre_hz, &mut hearing.warnings);

    if !is_dash(path) && !files.iter().any(|file| file == path) {
        files.insert(0, path.into());
    }
    let facts = Facts {
        sample_rate_hz,
        is_iq,
        start_time,
        captures,
        description: meta.and_then(|(meta, _)| meta.description().map(String::from)),
        origins: hearing.origins,
        files,
        warnings: hearing.warnings,
    };
    Ok((samples, facts))
}

/// The samples, and the format that was assumed for them if nothing told it.
fn settle_type(
    body: Body,
    path: &Path,
    hearing: &mut Hearing,
) -> Result<(Box<dyn Samples>, Option<Format>), Error> {
    let mut span = match body {
        Body::Plain(span) => span,
        Body::Compressed(samples) => {
            let codec = samples.stored().to_string();
            if let Some(storage) = hearing.claims[0].storage {
                let problem = format!("it is {codec}, so it cannot be read as {storage}");
                return Err(Error::contents(path, problem));
            }
            hearing.origins.push(Origin {
                quantity: "type",
                value: codec,
                source: Place::Header,
            });
            return Ok((samples, None));
        }
    };
    let mut assumed = None;
    if hearing.claims.iter().all(|claims| claims.storage.is_none()) {
        let (format, place, reason) = match span.guess_format()? {
            // This is what the generator pipes out, so it needs no remark.
            None | Some(Format::Cf32) if is_dash(path) => (Format::Cf32, Place::Default, None),
            None => (Format::Cf32, Place::Default, Some("the default")),
            Some(format) => (format, Place::Guess, Some("which its bytes look like")),
        };
        hearing.warnings.extend(reason.map(|reason| {
            format!("nothing tells the recording's format, so it is read as {format}, {reason}")
        }));
        hearing.claims.push(Claims {
            storage: Some(Storage::of_format(format)),
            ..Claims::of(place)
        });
        assumed = reason.map(|_| format);
    }
    let storage = hearing.storage().expect("one was claimed or assumed");
    let samples = span.read_as(storage)?;
    if let Some(format) = samples.stored().looks_like {
        hearing.warnings.push(format!(
            "the recording is read as {storage}, but its bytes look like {format}"
        ));
    }
    Ok((Box::new(samples), assumed))
}

fn settle_rate(
    path: &Path,
    why_none: Option<String>,
    hearing: &mut Hearing,
) -> Result<f64, String> {
    if hearing.claims.iter().all(|c| c.sample_rate.is_none()) {
        hearing.claims.push(Claims {
            sample_rate: name::closing_rate(path),
            ..Claims::of(Place::Name)
        });
    }
    match (hearing.sample_rate_hz(), why_none) {
        (Some(rate_hz @ 1.0..=1e12), _) => Ok(rate_hz),
        (Some(rate_hz), _) => Err(format!("a sample rate of {rate_hz} Hz is impossible")),
        (None, Some(why)) => Err(format!("its sample rate is unknown, since {why}")),
        (None, None) => Err("its sample rate is not stored with it".into()),
    }
}

/// The segments that have samples, each stamped at its start, if the metadata fits the data.
fn segments(meta: &Meta, count: Option<u64>, sample_rate_hz: f64) -> Result<Vec<Segment>, String> {
    count.map_or(Ok(()), |count| meta.check_length(count))?;
    let mut segments = meta.segments();
    segments.retain(|segment| count.is_none_or(|count| segment.start < count));
    let mut rates = segments
        .iter()
        .filter_map(|s| Some((s.start, s.sample_rate_hz?)));
    if let Some((_, first_hz)) = rates.next()
        && let Some((start, rate_hz)) = rates.find(|(_, rate_hz)| *rate_hz != first_hz)
    {
        return Err(format!(
            "its sample rate changes from {first_hz} to {rate_hz} Hz at sample {start}: split the \
             recording there"
        ));
    }
    if meta.stamps_the_ends() {
        capture::stamp_the_starts(&mut segments, count, sample_rate_hz);
    }
    Ok(segments)
}
