//! One picture of a burst's waveform and spectrum.

use plotters::prelude::*;

use super::DrawError;
use super::draw::{FONT, draw, load_font};
use super::encode::png_file;
use crate::analysis::Analysis;

const SIZE: (u32, u32) = (1200, 760);
const TEXT: u32 = 18;
const HEADING_HEIGHT: u32 = 40;

impl Analysis {
    /// A PNG file with four charts of the first burst, or `None` if there is no burst.
    ///
    /// # Errors
    ///
    /// If plotters cannot draw them.
    pub fn overview_png(&self) -> Result<Option<Vec<u8>>, DrawError> {
        let Some(burst) = self.bursts.iter().find(|burst| !burst.charts.is_empty()) else {
            return Ok(None);
        };
        load_font();
        let mut pixels = vec![0xFF; 3 * (SIZE.0 * SIZE.1) as usize];
        {
            let root = BitMapBackend::with_buffer(&mut pixels, SIZE).into_drawing_area();
            let (top, rest) = root.split_vertically(HEADING_HEIGHT);
            let message = burst
                .frame
                .map_or("not decoded".into(), |frame| frame.to_string());
            let heading = format!(
                "{} burst at {:.3} s: {message}",
                burst.generation, burst.start_s
            );
            let style = TextStyle::from((FONT, TEXT * 9 / 8));
            top.draw_text(&heading, &style, (TEXT as i32, TEXT as i32 * 2 / 3))
                .map_err(DrawError::new)?;
            for (area, chart) in rest.split_evenly((2, 2)).iter().zip(&burst.charts) {
                draw(area, chart, TEXT)?;
            }
            root.present().map_err(DrawError::new)?;
        }

        png_file(SIZE, &pixels).map(Some)
    }
}
