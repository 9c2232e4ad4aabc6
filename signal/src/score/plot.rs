//! The share heard against C/N0, as a picture.

use std::fmt::Display;

use plotters::coord::Shift;
use plotters::prelude::*;

use super::tally::{Curve, Score};

const SIZE: (u32, u32) = (900, 540);
const FONT: (&str, u32) = ("sans-serif", 18);
const GRID: RGBColor = RGBColor(0xE2, 0xE2, 0xE2);

/// A picture could not be made.
#[derive(Debug, thiserror::Error)]
#[error("cannot draw the plot: {0}")]
pub struct PlotError(String);

fn failed(cause: impl Display) -> PlotError {
    PlotError(cause.to_string())
}

impl Score {
    /// The plot as a PNG file, or `None` if no burst has a C/N0.
    pub fn plot_png(&self) -> Result<Option<Vec<u8>>, PlotError> {
        let mut pixels = vec![0; 3 * (SIZE.0 * SIZE.1) as usize];
        if !self.draw(BitMapBackend::with_buffer(&mut pixels, SIZE).into_drawing_area())? {
            return Ok(None);
        }
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, SIZE.0, SIZE.1);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header().map_err(failed)?;
        writer.write_image_data(&pixels).map_err(failed)?;
        writer.finish().map_err(failed)?;
        Ok(Some(file))
    }

    /// The same as an SVG file.
    pub fn plot_svg(&self) -> Result<Option<String>, PlotError> {
        let mut file = String::new();
        let is_drawn = self.draw(SVGBackend::with_string(&mut file, SIZE).into_drawing_area())?;
        Ok(is_drawn.then_some(file))
    }

    /// Says whether there was anything to draw.
    fn draw<B: DrawingBackend>(&self, page: DrawingArea<B, Shift>) -> Result<bool, PlotError> {
        let levels = self
            .generations
            .iter()
            .flat_map(points)
            .map(|(dbhz, _)| dbhz);
        let Some(span) = levels.clone().reduce(f64::min).zip(levels.reduce(f64::max)) else {
            return Ok(false);
        };
        // With its own font built in, plotters needs none from the system.
        plotters::style::register_font(FONT.0, FontStyle::Normal, dejavu::sans::regular())
            .map_err(|_| failed("its font is damaged"))?;
        page.fill(&WHITE).map_err(failed)?;
        let title = format!(
            "{} of {} bursts heard, {} wrong",
            self.heard, self.sent, self.wrong
        );
        let mut chart = ChartBuilder::on(&page)
            .caption(title, FONT)
            .margin(16)
            .x_label_area_size(50)
            .y_label_area_size(70)
            .build_cartesian_2d(span.0 - 1.0..span.1 + 1.0, -4.0..104.0)
            .map_err(failed)?;
        let tick = |value: &f64| format!("{}", (10.0 * value).round() / 10.0);
        let mut mesh = chart.configure_mesh();
        mesh.x_desc("C/N0, dB-Hz").x_label_formatter(&tick);
        mesh.y_desc("Heard, %").y_label_formatter(&tick);
        mesh.label_style(FONT)
            .max_light_lines(0)
            .bold_line_style(GRID);
        mesh.draw().map_err(failed)?;

        for curve in &self.generations {
            // Where the curves meet, the small dot shows on the large one.
            let (colour, radius) = match curve.generation {
                "sgb" => (RGBColor(0x00, 0x4E, 0x9A), 8),
                _ => (RGBColor(0xE6, 0x8A, 0x00), 4),
            };
            let style = colour.stroke_width(2).filled();
            let threshold = match curve.threshold_dbhz {
                Some(dbhz) => format!("threshold {dbhz} dB-Hz"),
                None => "no threshold".into(),
            };
            chart
                .draw_series(LineSeries::new(points(curve), style).point_size(radius))
                .map_err(failed)?
                .label(format!("{}, {threshold}", curve.generation.to_uppercase()))
                .legend(move |(x, y)| Circle::new((x + 10, y), radius, style));
        }
        let mut legend = chart.configure_series_labels();
        legend
            .position(SeriesLabelPosition::LowerRight)
            .label_font(FONT);
        legend.background_style(WHITE).border_style(GRID);
        legend.draw().map_err(failed)?;
        page.present().map_err(failed)?;
        Ok(true)
    }
}

/// C/N0 and per cent.
fn points(curve: &Curve) -> impl Iterator<Item = (f64, f64)> + Clone {
    /// No burst is made outside this, and an axis cannot span just any numbers.
    const DRAWN_DBHZ: std::ops::RangeInclusive<f64> = -1000.0..=1000.0;
    let points = curve
        .levels
        .iter()
        .filter_map(|level| Some((level.cn0_dbhz?, 100.0 * level.share)));
    points.filter(|(dbhz, _)| DRAWN_DBHZ.contains(dbhz))
}
