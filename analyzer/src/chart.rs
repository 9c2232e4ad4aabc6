//! What a chart shows, apart from how it is drawn.

use std::ops::Range;

/// A line is thinned to about this many points.
const MAX_POINTS: usize = 2400;

pub type Path = Vec<(f64, f64)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Line,
    /// Many thin lines laid over one another.
    Overlay,
    Dots,
    /// A few values, each of which counts.
    Points,
    /// Around what a backdrop shows.
    Rings,
    /// On what fails.
    Crosses,
    /// What a standard allows.
    Limit,
}

#[derive(Clone, Debug)]
pub struct Series {
    /// Empty if the series needs no place in the legend.
    pub name: &'static str,
    pub mark: Mark,
    pub paths: Vec<Path>,
}

impl Series {
    pub fn new(name: &'static str, mark: Mark, paths: Vec<Path>) -> Self {
        Self { name, mark, paths }
    }

    pub fn line(name: &'static str, points: Path) -> Self {
        let stride = points.len().div_ceil(MAX_POINTS).max(1);
        Self::new(
            name,
            Mark::Line,
            vec![points.into_iter().step_by(stride).collect()],
        )
    }

    pub fn limit(name: &'static str, paths: Vec<Path>) -> Self {
        Self::new(name, Mark::Limit, paths)
    }
}

/// A picture that fills a chart, and so sets its axes.
#[derive(Clone, Debug)]
pub struct Backdrop {
    pub png: Vec<u8>,
    pub x: Range<f64>,
    pub y: Range<f64>,
}

#[derive(Clone, Debug)]
pub struct Chart {
    pub title: &'static str,
    pub x_label: &'static str,
    pub y_label: &'static str,
    pub series: Vec<Series>,
    /// Heights to rule across the chart.
    pub levels: Vec<f64>,
    /// Heights that the chart must show, whatever the data.
    pub y_included: Vec<f64>,
    /// Whether both axes have the same scale.
    pub is_square: bool,
    pub backdrop: Option<Backdrop>,
}

impl Chart {
    pub fn new(title: &'static str, x_label: &'static str, y_label: &'static str) -> Self {
        Self {
            title,
            x_label,
            y_label,
            series: Vec::new(),
            levels: Vec::new(),
            y_included: Vec::new(),
            is_square: false,
            backdrop: None,
        }
    }

    pub fn with(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    pub fn with_levels(mut self, levels: &[f64]) -> Self {
        self.levels.extend(levels);
        self
    }

    pub fn including_y(mut self, low: f64, high: f64) -> Self {
        self.y_included.extend([low, high]);
        self
    }

    pub fn square(mut self) -> Self {
        self.is_square = true;
        self
    }
}
