//! A coarse picture of the whole recording, time against frequency, in bounded memory.

use crate::dsp::{Span, Spectrogram, ZERO};

/// The band is pooled into this many rows, from its lowest frequency up.
pub const ROWS: usize = 128;
/// Past this many columns, each two are merged into one.
const MAX_COLUMNS: usize = 2048;
/// A column lasts at least this long, and one frame is looked at in each such time. The shortest
/// burst spans more than ten.
const LOOK_S: f64 = 0.04;

/// What a cell holds until it has been looked at.
pub const NOT_RECORDED: f32 = -1.0;

/// The greatest power that one bin had in each cell.
#[derive(Clone, Debug)]
pub struct Overview {
    pub columns: Vec<[f32; ROWS]>,
    pub column_s: f64,
    rate_hz: f64,
    /// When the recording was last retuned or restarted.
    origin_s: f64,
}

impl Overview {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            columns: Vec::new(),
            column_s: LOOK_S,
            rate_hz,
            origin_s: 0.0,
        }
    }

    /// The spectrogram's times now run from this one.
    pub fn restart(&mut self, origin_s: f64) {
        self.origin_s = origin_s;
    }

    pub fn look(&mut self, spectrogram: &Spectrogram, span: Span) {
        let span = spectrogram.recorded(span);
        let size = spectrogram.size();
        let mut bins = vec![ZERO; size];
        // The looks fall in the middles of the narrowest columns.
        let look = |time_s: f64| ((self.origin_s + time_s) / LOOK_S - 0.5).ceil() as u64;
        for look in look(span.start)..look(span.end) {
            let time_s = (look as f64 + 0.5) * LOOK_S;
            let frame = ((time_s - self.origin_s) / spectrogram.hop_s()).round() as i64;
            spectrogram.copy_bins(frame, -(size as i64) / 2, &mut bins);
            for (row, cell) in self.column_at(time_s).iter_mut().enumerate() {
                let pooled = &bins[row * size / ROWS..((row + 1) * size).div_ceil(ROWS)];
                *cell = pooled
                    .iter()
                    .map(|bin| bin.norm_sqr())
                    .fold(*cell, f32::max);
            }
        }
    }

    /// The greatest power of a bin near an offset from the centre, in the columns inside a span.
    pub fn loudest(&self, span: Span, offset_hz: f64) -> f32 {
        let row = (((offset_hz / self.rate_hz + 0.5) * ROWS as f64) as usize).min(ROWS - 1);
        let (first, end) = (span.start / self.column_s, span.end / self.column_s);
        let columns = self
            .columns
            .iter()
            .take(end as usize)
            .skip(first.ceil() as usize);
        columns.map(|column| column[row]).fold(0.0, f32::max)
    }

    fn column_at(&mut self, time_s: f64) -> &mut [f32; ROWS] {
        while time_s >= self.column_s * MAX_COLUMNS as f64 {
            self.columns = merged(&self.columns, 2);
            self.column_s *= 2.0;
        }
        let index = (time_s / self.column_s) as usize;
        self.columns
            .resize(self.columns.len().max(index + 1), [NOT_RECORDED; ROWS]);
        &mut self.columns[index]
    }
}

/// Makes one column of each `count`.
pub fn merged(columns: &[[f32; ROWS]], count: usize) -> Vec<[f32; ROWS]> {
    let merge = |columns: &[[f32; ROWS]]| {
        std::array::from_fn(|row| {
            columns
                .iter()
                .map(|column| column[row])
                .fold(NOT_RECORDED, f32::max)
        })
    };
    columns.chunks(count).map(merge).collect()
}
