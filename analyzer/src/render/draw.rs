//! Drawing one chart with plotters.

use std::ops::Range;
use std::sync::Once;

use plotters::coord::Shift;
use plotters::prelude::*;

use super::DrawError;
use crate::chart::{Chart, Mark};

pub const FONT: &str = "sans-serif";
/// Told apart in grey, and with any colour vision.
const COLOURS: [RGBColor; 2] = [RGBColor(0x00, 0x4E, 0x9A), RGBColor(0xE6, 0x8A, 0x00)];
const LIMIT: RGBColor = RGBColor(0xB3, 0x26, 0x1E);
const GRID: RGBColor = RGBColor(0xE2, 0xE2, 0xE2);
const LEVEL: RGBColor = RGBColor(0x80, 0x80, 0x80);

/// Gives plotters the font that is built in, so that no system font is needed.
pub fn load_font() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let loaded =
            plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular());
        assert!(loaded.is_ok(), "the built-in font is sound");
    });
}

/// Draws a chart whose text is `text` pixels high. Everything else is sized from that.
///
/// Returns the pixels that lie between its axes, where a backdrop belongs.
pub fn draw<B: DrawingBackend>(
    area: &DrawingArea<B, Shift>,
    chart: &Chart,
    text: u32,
) -> Result<(Range<i32>, Range<i32>), DrawError> {
    let (x_labels, y_labels, margin) = (text * 5 / 2, text * 7 / 2, text * 2 / 3);
    let (width, height) = area.dim_in_pixel();
    let aspect = f64::from(width - y_labels - 2 * margin)
        / f64::from(height - x_labels - 2 * margin - text * 3 / 2);
    let (x, y) = ranges(chart, aspect);
    let mut plot = ChartBuilder::on(area)
        .caption(chart.title, (FONT, text * 9 / 8))
        .margin(margin)
        .x_label_area_size(x_labels)
        .y_label_area_size(y_labels)
        .build_cartesian_2d(x.clone(), y)
        .map_err(DrawError::new)?;
    plot.configure_mesh()
        .x_desc(chart.x_label)
        .y_desc(chart.y_label)
        .x_labels(8)
        .y_labels(8)
        .x_label_formatter(&tick)
        .y_label_formatter(&tick)
        .label_style((FONT, text))
        .max_light_lines(0)
        .bold_line_style(GRID.mix(if chart.backdrop.is_some() { 0.4 } else { 1.0 }))
        .draw()
        .map_err(DrawError::new)?;

    let stroke = text.div_ceil(12);
    let path = |points: &[(f64, f64)], style: ShapeStyle| {
        let finite = points
            .iter()
            .copied()
            .filter(|(x, y)| x.is_finite() && y.is_finite());
        PathElement::new(finite.collect::<Vec<_>>(), style)
    };
    let level = |&y: &f64| {
        path(
            &[(x.start, y), (x.end, y)],
            LEVEL.stroke_width(stroke.div_ceil(2)),
        )
    };
    plot.draw_series(chart.levels.iter().map(level).collect::<Vec<_>>())
        .map_err(DrawError::new)?;
    for (series, colour) in chart.series.iter().zip(COLOURS.iter().cycle()) {
        let colour = match series.mark {
            Mark::Limit | Mark::Crosses => LIMIT,
            Mark::Rings => COLOURS[1],
            _ => *colour,
        };
        let line = colour.stroke_width(stroke);
        let points = series.paths.iter().flatten().copied();
        let circles = |radius: u32, style: ShapeStyle| {
            points
                .clone()
                .map(move |point| Circle::new(point, radius, style))
        };
        let lines = |style| series.paths.iter().map(move |points| path(points, style));
        let drawn = match series.mark {
            Mark::Dots => plot.draw_series(circles(text / 5, colour.mix(0.5).filled())),
            Mark::Points => plot.draw_series(circles(text / 5, colour.filled())),
            Mark::Rings => plot.draw_series(circles(text / 3, line)),
            Mark::Crosses => {
                plot.draw_series(points.map(|point| Cross::new(point, text / 3, line)))
            }
            Mark::Overlay => {
                plot.draw_series(lines(colour.mix(0.35).stroke_width(stroke.div_ceil(2))))
            }
            Mark::Line | Mark::Limit => plot.draw_series(lines(line)),
        };
        let drawn = drawn.map_err(DrawError::new)?;
        if !series.name.is_empty() {
            let (drawn, length) = (drawn.label(series.name), text as i32);
            match series.mark {
                Mark::Rings => {
                    drawn.legend(move |(x, y)| Circle::new((x + length / 2, y), text / 3, line))
                }
                Mark::Crosses => {
                    drawn.legend(move |(x, y)| Cross::new((x + length / 2, y), text / 3, line))
                }
                _ => drawn.legend(move |(x, y)| {
                    PathElement::new(
                        vec![(x, y), (x + length, y)],
                        colour.stroke_width(stroke + 1),
                    )
                }),
            };
        }
    }
    if chart.series.iter().any(|series| !series.name.is_empty()) {
        plot.configure_series_labels()
            .position(SeriesLabelPosition::UpperRight)
            .label_font((FONT, text))
            .legend_area_size(text * 3 / 2)
            .margin(text / 4)
            .background_style(WHITE.mix(0.85))
            .draw()
            .map_err(DrawError::new)?;
    }
    Ok(plot.plotting_area().get_pixel_range())
}

/// The axes' ranges. `aspect` is the plot's width over its height.
fn ranges(chart: &Chart, aspect: f64) -> (Range<f64>, Range<f64>) {
    if let Some(backdrop) = &chart.backdrop {
        return (backdrop.x.clone(), backdrop.y.clone());
    }
    let points = chart
        .series
        .iter()
        .flat_map(|series| series.paths.iter().flatten());
    let has_points = chart
        .series
        .iter()
        .any(|series| series.mark == Mark::Points);
    let x = extent(
        &mut points.clone().map(|point| point.0),
        if has_points { 0.03 } else { 0.0 },
    );
    let y = extent(
        &mut points
            .map(|point| point.1)
            .chain(chart.y_included.iter().copied()),
        0.03,
    );
    if chart.is_square {
        let reach = y.end.max(-y.start);
        return (-reach * aspect..reach * aspect, -reach..reach);
    }
    (x, y)
}

fn extent(values: &mut dyn Iterator<Item = f64>, margin: f64) -> Range<f64> {
    let finite = values.filter(|value| value.is_finite());
    let (low, high) = finite.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
        (low.min(value), high.max(value))
    });
    if low < high {
        low - margin * (high - low)..high + margin * (high - low)
    } else {
        0.0..1.0
    }
}

/// As few digits as the value needs, and no sign on zero.
fn tick(value: &f64) -> String {
    ((value * 1e4).round() / 1e4 + 0.0).to_string()
}
