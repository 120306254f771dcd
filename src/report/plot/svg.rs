//! Draws a figure. The SVG has no ids, scripts or style sheets, so it also works inline in a page
//! and as an image on a code host.

use super::{Figure, Finish, Panel, Series, Style};
use crate::report::escape::xml;
use crate::report::table::rounded;

const WIDTH: f64 = 960.0;
const PANEL_HEIGHT: f64 = 300.0;
const TITLE_HEIGHT: f64 = 36.0;
const LEGEND_LINE: f64 = 22.0;
/// A generous mean width of a character at 13 px.
const CHAR_WIDTH: f64 = 7.0;

/// Okabe and Ito's colour-blind-safe palette, less its yellow, with a shape for each.
const LOOKS: [(&str, &str); 7] = [
    ("#000000", "M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0z"),
    ("#0072b2", "M-4-4h8v8h-8z"),
    ("#e69f00", "M0-5.5L5.5 4h-11z"),
    ("#009e73", "M0-6L5.5 0L0 6L-5.5 0z"),
    ("#56b4e9", "M0 5.5L5.5-4h-11z"),
    (
        "#cc79a7",
        "M-2-5.5h4v3.5h3.5v4h-3.5v3.5h-4v-3.5h-3.5v-4h3.5z",
    ),
    (
        "#d55e00",
        "M0-7l1.9 4.4 4.8.4-3.6 3.2 1 4.7-4.1-2.5-4.1 2.5 1-4.7-3.6-3.2 4.8-.4z",
    ),
];

/// Its first and last ticks are its ends; it has at least two.
struct Axis {
    ticks: Vec<f64>,
}

impl Axis {
    /// Round ticks, which are whole where the values are.
    fn covering(values: &[f64], from_zero: bool) -> Self {
        let most = values.iter().copied().fold(0.0, f64::max);
        let least = values
            .iter()
            .copied()
            .fold(if from_zero { 0.0 } else { most }, f64::min);
        let least = if least < most { least } else { 0.0 };
        let span = if most > least { most - least } else { 1.0 };
        let finest = if values.iter().all(|v| v.fract() == 0.0) {
            0
        } else {
            -3
        };
        let steps =
            (finest..20).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)));
        let step = steps
            .into_iter()
            .find(|step| span / step <= 7.0)
            .unwrap_or(span);
        let first = (least / step + 1e-9).floor();
        let count = (((most / step - 1e-9).ceil() - first) as u8).max(1);
        Self {
            ticks: (0..=count).map(|i| (first + f64::from(i)) * step).collect(),
        }
    }

    /// A tick at each value, if they are a sweep's few whole values and their labels have room.
    fn at(values: &[f64]) -> Option<Self> {
        let mut ticks = values.to_vec();
        ticks.sort_by(f64::total_cmp);
        ticks.dedup();
        let span = ticks.last()? - ticks.first()?;
        let roomy = span > 0.0 && ticks.windows(2).all(|pair| pair[1] - pair[0] >= span / 8.0);
        (roomy && ticks.iter().all(|tick| tick.fract() == 0.0)).then_some(Self { ticks })
    }

    fn place(&self, value: f64, from: f64, to: f64) -> f64 {
        let (low, high) = (self.ticks[0], self.ticks[self.ticks.len() - 1]);
        from + (value - low) / (high - low) * (to - from)
    }

    fn label(&self, tick: f64) -> String {
        let all_in = |unit: f64| tick != 0.0 && self.ticks.iter().all(|tick| tick % unit == 0.0);
        if all_in(1e6) {
            format!("{}M", tick / 1e6)
        } else if all_in(1e4) {
            format!("{}k", tick / 1e3)
        } else {
            rounded(tick, 3)
        }
    }
}

fn points(series: &Series) -> impl Iterator<Item = (f64, f64)> {
    series
        .marks
        .iter()
        .map(|mark| (mark.x, mark.y))
        .chain(series.line.iter().copied())
}

fn text(x: f64, y: f64, attributes: &str, words: &str) -> String {
    format!(
        "<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{}</text>\n",
        xml(words)
    )
}

fn line(style: Style, vertices: impl IntoIterator<Item = (f64, f64)>) -> String {
    let (colour, width, dashes) = match style {
        Style::Guide => ("#c8c8c8", 6.0, "none"),
        Style::Data(n, Finish::Solid) => (LOOKS[n % LOOKS.len()].0, 1.6, "none"),
        Style::Data(n, Finish::Hollow) => (LOOKS[n % LOOKS.len()].0, 1.6, "6 4"),
        Style::Data(n, Finish::Tinted) => (LOOKS[n % LOOKS.len()].0, 1.6, "1.6 3"),
    };
    let vertices: Vec<_> = vertices
        .into_iter()
        .map(|(x, y)| format!("{x:.1},{y:.1}"))
        .collect();
    format!(
        "<polyline points=\"{}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\" stroke-dasharray=\"{dashes}\"/>\n",
        vertices.join(" ")
    )
}

fn mark(style: Style, (x, y): (f64, f64), note: &str) -> String {
    let Style::Data(n, finish) = style else {
        return String::new();
    };
    let (colour, shape) = LOOKS[n % LOOKS.len()];
    let paint = match finish {
        Finish::Solid => format!("fill=\"{colour}\" stroke=\"{colour}\""),
        Finish::Hollow => format!("fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.4\""),
        Finish::Tinted => format!("fill=\"{colour}\" fill-opacity=\".55\" stroke=\"#000\""),
    };
    format!(
        "<path transform=\"translate({x:.1} {y:.1})\" d=\"{shape}\" {paint} pointer-events=\"all\"><title>{}</title></path>\n",
        xml(note)
    )
}

fn panel(panel: &Panel, x_axis: &Axis, x_label: &str, (x0, y0): (f64, f64), width: f64) -> String {
    let (left, right, top, bottom) = (
        x0 + 66.0,
        x0 + width - 16.0,
        y0 + 12.0,
        y0 + PANEL_HEIGHT - 48.0,
    );
    let ys: Vec<_> = panel
        .series
        .iter()
        .flat_map(points)
        .map(|(_, y)| y)
        .collect();
    let y_axis = Axis::covering(&ys, true);
    // Inset, so that a mark at the end of an axis stays clear of the labels.
    let at = |(x, y)| {
        (
            x_axis.place(x, left + 10.0, right - 6.0),
            y_axis.place(y, bottom - 8.0, top),
        )
    };

    let mut out = String::new();
    for tick in y_axis.ticks.iter().copied() {
        let y = at((0.0, tick)).1;
        out += &format!("<path d=\"M{left:.1} {y:.1}H{right:.1}\" stroke=\"#e6e6e6\"/>\n");
        out += &text(
            left - 5.0,
            y + 4.0,
            "text-anchor=\"end\" font-size=\"12\"",
            &y_axis.label(tick),
        );
    }
    for tick in x_axis.ticks.iter().copied() {
        let x = at((tick, 0.0)).0;
        out += &format!("<path d=\"M{x:.1} {bottom:.1}v4\" stroke=\"#555\"/>\n");
        out += &text(
            x,
            bottom + 17.0,
            "text-anchor=\"middle\" font-size=\"12\"",
            &x_axis.label(tick),
        );
    }
    out += &format!(
        "<path d=\"M{left:.1} {top:.1}V{bottom:.1}H{right:.1}\" fill=\"none\" stroke=\"#555\"/>\n"
    );
    out += &text(
        (left + right) / 2.0,
        bottom + 36.0,
        "text-anchor=\"middle\"",
        x_label,
    );
    let turned = "text-anchor=\"middle\" transform=\"rotate(-90)\"";
    out += &text(-(top + bottom) / 2.0, x0 + 18.0, turned, &panel.y_label);
    for series in panel.series.iter().filter(|series| series.line.len() > 1) {
        out += &line(series.style, series.line.iter().copied().map(at));
    }
    for series in &panel.series {
        out.extend(
            series
                .marks
                .iter()
                .map(|m| mark(series.style, at((m.x, m.y)), &m.note)),
        );
    }
    out
}

/// The legend, and the y at which it ends.
fn legend(figure: &Figure, top: f64) -> (String, f64) {
    let mut entries: Vec<&Series> = Vec::new();
    for series in figure.panels.iter().flat_map(|panel| &panel.series) {
        if points(series).next().is_some()
            && entries.iter().all(|entry| entry.label != series.label)
        {
            entries.push(series);
        }
    }
    let longest = entries
        .iter()
        .map(|series| series.label.chars().count())
        .max()
        .unwrap_or(0);
    let width = 66.0 + CHAR_WIDTH * longest as f64;
    let across = (((WIDTH - 76.0) / width) as usize).max(1);
    let mut out = String::new();
    for (i, series) in entries.iter().enumerate() {
        let (x, y) = (
            66.0 + (i % across) as f64 * width,
            top + 12.0 + (i / across) as f64 * LEGEND_LINE,
        );
        if !series.line.is_empty() {
            out += &line(series.style, [(x, y), (x + 32.0, y)]);
        }
        if !series.marks.is_empty() {
            out += &mark(series.style, (x + 16.0, y), &series.label);
        }
        out += &text(x + 38.0, y + 4.0, "text-anchor=\"start\"", &series.label);
    }
    (
        out,
        top + 8.0 + entries.len().div_ceil(across) as f64 * LEGEND_LINE,
    )
}

impl Figure {
    pub fn svg(&self) -> String {
        let across = if self.panels.len() == 4 {
            2
        } else {
            self.panels.len().clamp(1, 3)
        };
        let width = WIDTH / across as f64;
        let xs: Vec<_> = self
            .panels
            .iter()
            .flat_map(|p| &p.series)
            .flat_map(points)
            .map(|(x, _)| x)
            .collect();
        let x_axis = Axis::at(&xs).unwrap_or_else(|| Axis::covering(&xs, false));

        let title = match self.title.char_indices().nth(100) {
            Some((end, _)) => format!("{}…", &self.title[..end]),
            None => self.title.clone(),
        };
        let mut body = text(
            WIDTH / 2.0,
            23.0,
            "text-anchor=\"middle\" font-size=\"15\" font-weight=\"bold\"",
            &title,
        );
        for (i, one) in self.panels.iter().enumerate() {
            let corner = (
                (i % across) as f64 * width,
                TITLE_HEIGHT + (i / across) as f64 * PANEL_HEIGHT,
            );
            body += &panel(one, &x_axis, &self.x_label, corner, width);
        }
        let (legend, height) = legend(
            self,
            TITLE_HEIGHT + self.panels.len().div_ceil(across) as f64 * PANEL_HEIGHT,
        );
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" viewBox=\"0 0 {WIDTH} {height}\" \
             role=\"img\" aria-label=\"{}\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"13\" fill=\"#222\">\n\
             <rect width=\"{WIDTH}\" height=\"{height}\" fill=\"#fff\"/>\n{body}{legend}</svg>\n",
            xml(&self.title)
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(values: &[f64], from_zero: bool) -> String {
        let axis = Axis::covering(values, from_zero);
        axis.ticks
            .iter()
            .map(|&tick| axis.label(tick))
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[test]
    fn axes_have_round_ticks_that_cover_the_data() {
        assert_eq!(labels(&[1.0, 3.0], false), "1 2 3");
        assert_eq!(labels(&[30.0, 120.0], false), "20 40 60 80 100 120");
        assert_eq!(labels(&[0.125, 1.0], false), "0 0.2 0.4 0.6 0.8 1");
        assert_eq!(labels(&[41_000.0], true), "0 10k 20k 30k 40k 50k");
        assert_eq!(labels(&[0.0], true), "0 1");
        assert_eq!(labels(&[1.0], false), "0 1");
        assert_eq!(
            Axis::at(&[90.0, 30.0, 60.0, 30.0]).unwrap().ticks,
            [30.0, 60.0, 90.0]
        );
        assert!(Axis::at(&[1.0, 2.0, 64.0]).is_none());
    }

    #[test]
    fn every_architecture_has_its_own_colour_and_shape() {
        assert!(crate::Arch::ALL.len() <= LOOKS.len());
    }
}
