//! Charts over the whole recording: its picture, and each beacon's carrier and intervals.

use super::DrawError;
use super::encode::png_file;
use crate::analysis::Analysis;
use crate::burst::Burst;
use crate::chart::{Backdrop, Chart, Mark, Series};
use crate::dsp::{decibels, median};
use crate::overview::{NOT_RECORDED, ROWS, merged};

/// The picture has no more columns than this, so that each is a pixel or more on the page.
const MAX_COLUMNS: usize = 640;
/// Its shades run from the noise up to the strongest signal, over this many decibels.
const RANGE_DB: (f64, f64) = (20.0, 60.0);
/// The colours of no signal, of the strongest, and of a time that was not recorded.
const PALE: [f64; 3] = [255.0; 3];
const DARK: [f64; 3] = [0.0, 40.0, 100.0];
const UNRECORDED: [u8; 3] = [0xEE, 0xEA, 0xE0];

/// Time against frequency, with a mark on each burst; `None` if there was no I and Q to look at.
pub fn picture(analysis: &Analysis) -> Result<Option<Chart>, DrawError> {
    let overview = &analysis.overview;
    if overview.columns.is_empty() || analysis.bursts.iter().any(|burst| burst.audio) {
        return Ok(None);
    }
    let count = overview.columns.len().div_ceil(MAX_COLUMNS);
    let columns = merged(&overview.columns, count);
    let recorded = columns.iter().filter(|column| column[0] != NOT_RECORDED);
    let cells: Vec<f32> = recorded.flatten().copied().collect();
    let top_db = decibels(cells.iter().copied().fold(0.0, f32::max).into());
    let range_db = (top_db - decibels(median(&cells).into())).clamp(RANGE_DB.0, RANGE_DB.1);
    let floor_db = decibels(median(&cells).into()).max(top_db - range_db);
    let colour = |power: f32| {
        let share = ((decibels(power.into()) - floor_db) / range_db).clamp(0.0, 1.0);
        // A few shades are enough, and make a far smaller file.
        let share = (share * 15.0).round() / 15.0;
        match power == NOT_RECORDED {
            true => UNRECORDED,
            false => [0, 1, 2].map(|part| (PALE[part] + (DARK[part] - PALE[part]) * share) as u8),
        }
    };
    let lines = (0..ROWS)
        .rev()
        .flat_map(|row| columns.iter().map(move |column| column[row]));
    let pixels: Vec<u8> = lines.flat_map(colour).collect();

    let marks = |name, mark, passes: bool| {
        let bursts = analysis
            .bursts
            .iter()
            .filter(|burst| burst.passes() == passes);
        let middle = |burst: &Burst| ((burst.start_s + burst.end_s) / 2.0, burst.offset_hz / 1e3);
        let points: Vec<_> = bursts.map(middle).collect();
        (!points.is_empty()).then(|| Series::new(name, mark, vec![points]))
    };
    let mut chart = Chart::new("The whole recording", "Time (s)", "From the centre (kHz)");
    chart.series.extend(marks("burst", Mark::Rings, true));
    chart
        .series
        .extend(marks("burst that fails", Mark::Crosses, false));
    let reach_khz = analysis.sample_rate_hz / 2e3;
    chart.backdrop = Some(Backdrop {
        png: png_file((columns.len() as u32, ROWS as u32), &pixels)?,
        x: 0.0..(columns.len() * count) as f64 * overview.column_s,
        y: -reach_khz..reach_khz,
    });
    Ok(Some(chart))
}

/// The carrier and the interval of one beacon's bursts over time, where there are enough of them.
pub fn carrier_and_interval(bursts: &[&Burst]) -> Vec<Chart> {
    let hertz = |burst: &Burst| burst.frequency_hz.unwrap_or(burst.offset_hz);
    let heard = bursts.iter().filter(|burst| !burst.audio);
    let carrier = heard.map(|burst| (burst.start_s, hertz(burst) - hertz(bursts[0])));
    let alerts: Vec<_> = bursts.iter().filter(|burst| !burst.self_test).collect();
    let interval = alerts
        .windows(2)
        .map(|pair| (pair[1].start_s, pair[1].start_s - pair[0].start_s));
    // The least height of each keeps what is only rounding from filling the chart.
    let chart = |title, y_label, points: Vec<(f64, f64)>, least_height: f64| {
        let first = points.get(1).and(points.first())?.1;
        let chart = Chart::new(title, "Time (s)", y_label)
            .including_y(first - least_height / 2.0, first + least_height / 2.0);
        Some(chart.with(Series::new("", Mark::Points, vec![points])))
    };
    let charts = [
        chart(
            "Carrier over time",
            "From the first burst's (Hz)",
            carrier.collect(),
            1.0,
        ),
        chart(
            "Interval over time",
            "Since the burst before (s)",
            interval.collect(),
            0.4,
        ),
    ];
    charts.into_iter().flatten().collect()
}
