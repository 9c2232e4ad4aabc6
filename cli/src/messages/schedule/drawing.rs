//! A beacon's timeline as an SVG drawing. Every word in it is ours, so none needs escaping.

use std::collections::BTreeSet;
use std::time::Duration;

use sar406_beacon::Beacon;
use sar406_beacon::schedule::{Input, Transmission};

use super::overview::{Event, Overview, Part, content};

const WIDTH: f64 = 1100.0;
const LEFT: f64 = 110.0;
const RIGHT: f64 = WIDTH - 30.0;
const LINE: f64 = 16.0;
const CHARACTER: f64 = 6.6;
const CHART_HEIGHT: f64 = 220.0;
const ROW_HEIGHT: f64 = 26.0;

/// Labels of events that would collide go on further lines, up to this many.
const MOST_LANES: usize = 10;

/// The chart's scale is logarithmic. A first burst, with no interval, lies on a line below it.
const INTERVAL_MARKS_S: [f64; 6] = [2.0, 5.0, 10.0, 30.0, 50.0, 120.0];
const LONGEST_INTERVAL_S: f64 = 200.0;

/// Okabe and Ito's, which stay distinct without full colour vision.
const COLOURS: [&str; 5] = ["#0072B2", "#E69F00", "#CC79A7", "#009E73", "#D55E00"];

struct Drawing {
    end_s: f64,
    /// How far down it has come.
    y: f64,
    body: String,
}

pub fn draw(
    beacon: &Beacon,
    bursts: impl Iterator<Item = Transmission>,
    overview: &Overview,
    end: Duration,
) -> String {
    let mut drawing = Drawing {
        end_s: end.as_secs_f64(),
        y: 24.0,
        body: String::new(),
    };
    let title = format!("{} beacon {}", beacon.generation(), beacon.hex_id());
    drawing.text(LEFT, drawing.y, "font-size='15' font-weight='bold'", &title);
    let tops = drawing.event_labels(&overview.events);
    let legend = drawing.bursts(bursts);
    Part::ALL
        .into_iter()
        .for_each(|part| drawing.windows(part, overview));
    for (x, top) in tops {
        drawing.line(
            [x, top, x, drawing.y],
            "stroke='#444' stroke-dasharray='2 3'",
        );
    }
    drawing.time_axis();
    drawing.legend(&legend);
    let Drawing { y, body, .. } = drawing;
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{y}' viewBox='0 0 {WIDTH} {y}' \
         font-family='sans-serif' font-size='12'>\n<title>{title}</title>\n\
         <rect width='100%' height='100%' fill='white'/>\n{body}</svg>\n"
    )
}

impl Drawing {
    fn x(&self, time: Duration) -> f64 {
        LEFT + (RIGHT - LEFT) * time.as_secs_f64() / self.end_s
    }

    fn text(&mut self, x: f64, y: f64, style: &str, text: &str) {
        self.body += &format!("<text x='{x:.1}' y='{y:.1}' {style}>{text}</text>\n");
    }

    fn line(&mut self, [x1, y1, x2, y2]: [f64; 4], style: &str) {
        self.body += &format!("<path d='M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}' {style}/>\n");
    }

    fn dot(&mut self, x: f64, y: f64, colour: &str, is_filled: bool) {
        let fill = if is_filled { colour } else { "white" };
        self.body +=
            &format!("<circle cx='{x}' cy='{y}' r='2.5' stroke='{colour}' fill='{fill}'/>\n");
    }

    fn row_label(&mut self, y: f64, text: &str) {
        self.text(LEFT - 8.0, y + 4.0, "text-anchor='end'", text);
    }

    /// Gives the point from which each event's line is to hang.
    fn event_labels(&mut self, events: &[Event]) -> Vec<(f64, f64)> {
        let mut labels = Vec::new();
        // Latest first, so that no line passes through a label to its left.
        let mut lanes: Vec<f64> = Vec::new();
        for event in events.iter().rev() {
            let words = match event.input {
                Input::ReturnLink(_) => "return link message".to_owned(),
                input => input.to_string(),
            };
            let words = if event.unheard.is_some() {
                words + " (not heard)"
            } else {
                words
            };
            let (x, width) = (self.x(event.time), CHARACTER * words.len() as f64 + 8.0);
            let left = x.min(WIDTH - width);
            let lane = lanes
                .iter()
                .rposition(|&taken| taken < left + width)
                .map_or(0, |lane| lane + 1);
            if lane < MOST_LANES {
                lanes.resize(lanes.len().max(lane + 1), f64::INFINITY);
                lanes[..=lane].fill(left);
            }
            labels.push((x, left, lane, words));
        }
        self.y += LINE * (lanes.len() + 1) as f64;
        let place = |(x, left, lane, words): (f64, f64, usize, String)| {
            if lane >= MOST_LANES {
                return (x, self.y);
            }
            let y = self.y - LINE * lane as f64 - 6.0;
            self.text(left + 3.0, y, "", &words);
            (x, if left < x { y + 3.0 } else { y - 10.0 })
        };
        labels.into_iter().map(place).collect()
    }

    /// Draws each burst at the height of the interval before it, and gives their contents.
    fn bursts(&mut self, bursts: impl Iterator<Item = Transmission>) -> Vec<String> {
        let (top, least_s) = (self.y + 10.0, INTERVAL_MARKS_S[0]);
        let height = |interval_s: f64| {
            let share =
                (interval_s.min(LONGEST_INTERVAL_S) / least_s).log(LONGEST_INTERVAL_S / least_s);
            top + CHART_HEIGHT * (1.0 - share)
        };
        let first = top + CHART_HEIGHT + 20.0;
        let marks = INTERVAL_MARKS_S.map(|mark_s| (height(mark_s), format!("{mark_s} s")));
        let ends = [
            (top, format!("{LONGEST_INTERVAL_S} s or more")),
            (first, "first burst".to_owned()),
        ];
        for (y, label) in marks.into_iter().chain(ends) {
            self.line([LEFT, y, RIGHT, y], "stroke='#ddd'");
            self.row_label(y, &label);
        }
        let turned = "transform='rotate(-90)' text-anchor='middle'";
        self.text(
            -(top + CHART_HEIGHT / 2.0 + 10.0),
            40.0,
            turned,
            "Interval before each burst",
        );

        // Bursts that fall on one pixel are drawn once, so that a year makes a small file too.
        let (mut contents, mut dots, mut previous) = (Vec::new(), BTreeSet::new(), None);
        for Transmission { start, frame, .. } in bursts {
            let content = content(&frame);
            let kind = contents
                .iter()
                .position(|known| *known == content)
                .unwrap_or(contents.len());
            contents.extend((kind == contents.len()).then_some(content));
            let y = previous
                .replace(start)
                .map_or(first, |before| height((start - before).as_secs_f64()));
            let has_position = frame
                .decode()
                .is_ok_and(|message| message.position().is_some());
            dots.insert((
                self.x(start).round() as u32,
                y.round() as u32,
                kind,
                has_position,
            ));
        }
        for (x, y, kind, has_position) in dots {
            self.dot(
                x.into(),
                y.into(),
                COLOURS[kind % COLOURS.len()],
                has_position,
            );
        }
        self.y = first + 14.0;
        contents
    }

    fn windows(&mut self, part: Part, overview: &Overview) {
        let middle = self.y + ROW_HEIGHT / 2.0;
        self.row_label(middle, part.name());
        self.line([LEFT, middle, RIGHT, middle], "stroke='#ddd'");
        let mut reached = 0.0;
        for window in overview.windows.iter().filter(|window| window.part == part) {
            let (from, to) = (
                self.x(window.start),
                window.end.map_or(RIGHT, |end| self.x(end)),
            );
            if to > reached {
                reached = to.max(from + 1.0);
                self.line(
                    [from, middle, reached, middle],
                    "stroke='#667' stroke-width='12'",
                );
            }
        }
        self.y += ROW_HEIGHT;
    }

    fn time_axis(&mut self) {
        let units = [
            ("s", 1.0, 300.0),
            ("min", 60.0, 240.0),
            ("h", 3600.0, 96.0),
            ("days", 86_400.0, f64::MAX),
        ];
        let fitting = units
            .into_iter()
            .find(|(_, unit_s, most)| self.end_s / unit_s <= *most);
        let (unit, unit_s, _) = fitting.unwrap_or(units[0]);
        let length = self.end_s / unit_s;
        let steps = [0.1, 0.5, 1.0, 2.0, 5.0, 10.0, 15.0, 30.0].into_iter();
        let step = steps
            .chain([60.0])
            .find(|step| length / step <= 14.0)
            .unwrap_or(length);
        let y = self.y;
        self.line([LEFT, y, RIGHT, y], "stroke='black'");
        for index in 0..=(length / step) as u32 {
            let value = (f64::from(index) * step * 10.0).round() / 10.0;
            let x = self.x(Duration::from_secs_f64(value * unit_s));
            self.line([x, y, x, y + 5.0], "stroke='black'");
            self.text(x, y + 18.0, "text-anchor='middle'", &value.to_string());
        }
        let label = format!("Time since activation ({unit})");
        self.text(
            (LEFT + RIGHT) / 2.0,
            y + 36.0,
            "text-anchor='middle'",
            &label,
        );
        self.y += 56.0;
    }

    fn legend(&mut self, contents: &[String]) {
        let kinds = contents.iter().zip(COLOURS.into_iter().cycle());
        let kinds = kinds.map(|(content, colour)| (content.as_str(), colour, true));
        let mut x = LEFT;
        for (words, colour, is_filled) in kinds.chain([("hollow: no position", "#444", false)]) {
            self.dot(x, self.y - 4.0, colour, is_filled);
            self.text(x + 8.0, self.y, "", words);
            x += CHARACTER * words.len() as f64 + 30.0;
        }
        self.y += 14.0;
    }
}
