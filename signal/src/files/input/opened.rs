//! A file whose header has been read, and nothing more.

use std::path::PathBuf;

use super::claims::Claims;
use super::plain::Span;
use super::samples::Samples;
use crate::files::sigmf::Meta;

pub struct Opened {
    pub body: Body,
    /// What the header says, and then the file beside it.
    pub claims: Vec<Claims>,
    /// Two channels are I and Q in this kind of file.
    pub is_iq: bool,
    /// SigMF metadata, and the file that held it.
    pub meta: Option<(Meta, PathBuf)>,
    /// Why the rate is not stored, if it should have been.
    pub why_no_rate: Option<String>,
    /// What was read besides the path that was given.
    pub files: Vec<PathBuf>,
    pub warnings: Vec<String>,
}

pub enum Body {
    /// Samples whose type an option may still change.
    Plain(Span),
    /// Samples that bring their own decoder.
    Compressed(Box<dyn Samples>),
}

impl Opened {
    pub fn new(body: Body, claims: impl IntoIterator<Item = Claims>) -> Self {
        Self {
            body,
            claims: claims.into_iter().collect(),
            is_iq: false,
            meta: None,
            why_no_rate: None,
            files: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// For a kind of file that never holds stereo sound.
    pub fn of_iq(span: Span, claims: impl IntoIterator<Item = Claims>) -> Self {
        Self {
            is_iq: true,
            ..Self::new(Body::Plain(span), claims)
        }
    }
}
