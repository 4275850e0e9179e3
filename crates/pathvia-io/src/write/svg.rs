//! A still picture. It has no styles, ids or scripts, so that several can share a page.

use std::collections::HashSet;

use super::drawing::{Bounds, Drawing, Mark, Role, Spot, cause_edges, marks};
use super::line::BACKUP_COLOUR;
use super::markup::escaped;
use super::report::Report;
use crate::wording::node_title;

const WIDTH: f64 = 900.0;
const MARGIN: f64 = 50.0;
const LINE_HEIGHT: f64 = 19.0;
const ROUTE_COLOUR: &str = "#1d63d8";
const REPEAT_COLOUR: &str = "#ffc53d";
const CAUSE_COLOUR: &str = "#d92d20";
/// Up to this many nodes, the whole network is shown with every name that fits.
const SMALL_GRAPH: usize = 100;

pub(super) fn render(report: &Report) -> String {
    let drawing = Drawing::new(report.network);
    let route = report.answer.outcome.route();
    let line = route.map(|route| drawing.legs(route).concat()).unwrap_or_default();
    let backup = report.backup().map(|backup| drawing.legs(backup).concat()).unwrap_or_default();
    let repeats = route.map(|route| drawing.repeats(route)).unwrap_or_default();
    let legend = [
        (!backup.is_empty(), "The dashed line is the backup."),
        (!repeats.is_empty(), "Yellow stretches are taken more than once."),
    ];
    let marks = marks(report, route);
    let is_small = drawing.spots.len() <= SMALL_GRAPH;
    let context = if is_small || marks.len() == 1 && line.is_empty() { &drawing.spots[..] } else { &[] };
    let marked = marks.iter().filter(|mark| mark.role != Role::Avoided).map(|mark| drawing.spot(mark.node));
    let mut canvas = Canvas::new(Bounds::around(marked.chain(line.iter().chain(&backup).chain(context).copied())));

    let thickness = if drawing.spots.len() > 3000 { 0.8 } else { 1.6 };
    canvas.lines(drawing.steps.iter().map(|&step| drawing.line(step)), "#c3c9d2", thickness);
    canvas.lines(cause_edges(report).into_iter().map(|step| drawing.line(step)), CAUSE_COLOUR, 3.0);
    canvas.lines(repeats, REPEAT_COLOUR, 10.0);
    canvas.lines([line.clone()], ROUTE_COLOUR, 4.0);
    if !backup.is_empty() {
        canvas.add(r#"<g stroke-dasharray="7 8">"#.into());
        canvas.lines([backup], BACKUP_COLOUR, 3.5);
        canvas.add("</g>".into());
    }
    canvas.arrows(&line);
    if is_small {
        canvas.dots(&drawing.spots);
    }
    let shown = canvas.marks(&drawing, &marks);
    let is_marked: HashSet<_> = marks.iter().map(|mark| mark.node).collect();
    let others = report.network.graph.nodes().filter(|node| is_small && !is_marked.contains(node));
    let named = shown.iter().map(|mark| (mark.node, true)).filter(|_| is_small || marks.len() <= 30);
    for (node, is_mark) in named.chain(others.map(|node| (node, false))) {
        let title = if is_mark { report.titles().stop(node) } else { node_title(report.network, node) };
        canvas.name(drawing.spot(node), &title, is_mark);
    }
    let legend = legend.into_iter().filter_map(|(applies, text)| applies.then_some(text));
    let footnotes = legend.chain(drawing.caveats.iter().map(String::as_str)).chain(report.attribution());
    canvas.finish(report, &footnotes.collect::<Vec<_>>().join(" "))
}

struct Canvas {
    centre: Spot,
    scale: f64,
    height: f64,
    /// Where there is a mark or a name already.
    taken: Vec<Bounds>,
    /// The route's pixels, which names keep clear of where they can.
    route: Vec<Spot>,
    elements: String,
}

impl Canvas {
    fn new(focus: Bounds) -> Self {
        let [width, height] = focus.size().map(|side| side.max(focus.extent() / 100.0));
        let scale = ((WIDTH - 3.0 * MARGIN) / width).min(600.0 / height);
        let height = (height * scale + 2.0 * MARGIN).round();
        Self { centre: focus.centre(), scale, height, taken: Vec::new(), route: Vec::new(), elements: String::new() }
    }

    fn frame(&self) -> Bounds {
        Bounds { low: [0.0; 2], high: [WIDTH, self.height] }
    }

    fn pixel(&self, spot: Spot) -> Spot {
        [0, 1].map(|axis| (spot[axis] - self.centre[axis]) * self.scale + self.frame().centre()[axis])
    }

    fn lines(&mut self, lines: impl IntoIterator<Item = Vec<Spot>>, colour: &str, thickness: f64) {
        let mut path = String::new();
        for line in lines {
            let pixels: Vec<_> = line.into_iter().map(|spot| self.pixel(spot)).collect();
            if Bounds::around(pixels.iter().copied()).overlaps(self.frame()) {
                let commands = std::iter::once('M').chain(std::iter::repeat(' '));
                path.extend(pixels.iter().zip(commands).map(|([x, y], command)| format!("{command}{x:.1} {y:.1}")));
                // XML parsers limit the length of an attribute.
                if path.len() > 100_000 {
                    self.stroke(&std::mem::take(&mut path), colour, thickness);
                }
            }
        }
        self.stroke(&path, colour, thickness);
    }

    fn stroke(&mut self, path: &str, colour: &str, thickness: f64) {
        if !path.is_empty() {
            self.add(format!(r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="{thickness}"/>"#));
        }
    }

    fn arrows(&mut self, line: &[Spot]) {
        const SPACING: f64 = 85.0;
        const MOST: usize = 2000;
        let pixels: Vec<_> = line.iter().map(|&spot| self.pixel(spot)).collect();
        let (mut ahead, mut count) = (SPACING / 2.0, 0);
        for pair in pixels.windows(2) {
            let (across, down) = (pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]);
            let (length, angle) = (across.hypot(down), down.atan2(across).to_degrees());
            // A long straight gets its arrows evenly, which keeps them clear of its nodes.
            let is_long = length > SPACING / 2.0;
            let spacing = if is_long { length / (length / SPACING).round() } else { SPACING };
            if is_long {
                ahead = spacing / 2.0;
            }
            while ahead < length && count < MOST {
                let (x, y) = (pair[0][0] + across * ahead / length, pair[0][1] + down * ahead / length);
                let placing = format!("translate({x:.1} {y:.1}) rotate({angle:.0})");
                self.add(format!(r#"<path d="M7 0-6 6.5-3 0-6-6.5z" fill="{ROUTE_COLOUR}" transform="{placing}"/>"#));
                (ahead, count) = (ahead + spacing, count + 1);
            }
            ahead -= length;
        }
        self.route = pixels;
    }

    fn dots(&mut self, spots: &[Spot]) {
        for &spot in spots {
            let [x, y] = self.pixel(spot);
            self.add(format!(r##"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="#fff" stroke="#8a94a3"/>"##));
        }
    }

    /// Draws the marks and returns those drawn: of very many, only those that have room.
    fn marks<'a>(&mut self, drawing: &Drawing, marks: &'a [Mark]) -> Vec<&'a Mark> {
        let half_size = |mark: &Mark| match mark.text.chars().count() {
            0 => [6.0, 6.0],
            letters => [(3.6 * letters as f64 + 4.0).max(11.0), 11.0],
        };
        let mut shown = Vec::new();
        for mark in marks {
            let area = around(self.pixel(drawing.spot(mark.node)), half_size(mark));
            if marks.len() <= 60 || self.is_free(area) {
                self.taken.push(area);
                shown.push((mark, area));
            }
        }
        for &(mark, area) in shown.iter().rev() {
            let ([left, top], [width, height], [x, y]) = (area.low, area.size(), area.centre());
            let (colour, text, radius, y) = (colour(mark.role), &mark.text, height / 2.0, y + 4.2);
            self.add(format!(
                r##"<rect x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}" rx="{radius:.1}" fill="{colour}" stroke="#fff" stroke-width="2"/>"##
            ));
            self.add(format!(
                r##"<text x="{x:.1}" y="{y:.1}" fill="#fff" font-weight="bold" text-anchor="middle">{text}</text>"##
            ));
        }
        shown.into_iter().map(|(mark, _)| mark).collect()
    }

    /// Writes a name on the first side of its node that has room.
    fn name(&mut self, spot: Spot, name: &str, is_mark: bool) {
        let name: String =
            if name.chars().count() > 32 { name.chars().take(31).chain(['…']).collect() } else { name.into() };
        let (letter_width, gap, style) = match is_mark {
            true => (7.6, 14.0, r##"fill="#111827" font-weight="bold""##),
            false => (6.2, 6.0, r##"fill="#667085" font-size="11""##),
        };
        let half = [letter_width * name.chars().count() as f64 / 2.0, 7.0];
        let [x, y] = self.pixel(spot);
        let centres = [[x, y - gap - half[1]], [x, y + gap + half[1]], [x + gap + half[0], y], [x - gap - half[0], y]];
        let is_inside = |area: &Bounds| area.low[0] >= 0.0 && area.high[0] <= WIDTH;
        let areas = centres.into_iter().map(|centre| around(centre, half)).filter(is_inside);
        let free = areas.filter(|&area| self.is_free(area));
        let Some(area) = free.min_by_key(|&area| self.route.windows(2).any(|ends| crosses(ends, area))) else { return };
        self.taken.push(area);
        let ([x, y], name) = (area.centre(), escaped(&name));
        let halo = r##"stroke="#fff" stroke-width="3" paint-order="stroke" text-anchor="middle""##;
        self.add(format!(r#"<text x="{x:.1}" y="{:.1}" {style} {halo}>{name}</text>"#, y + 4.0));
    }

    fn is_free(&self, area: Bounds) -> bool {
        !self.taken.iter().any(|taken| taken.overlaps(area))
    }

    fn add(&mut self, element: String) {
        self.elements += &element;
        self.elements.push('\n');
    }

    /// Puts the map between a heading and a footnote.
    fn finish(self, report: &Report, footnote: &str) -> String {
        let headline = report.headline();
        let reason = wrapped(&report.reason().unwrap_or_default(), 120);
        let row = |index: usize| 26.0 + LINE_HEIGHT * index as f64;
        let reason_lines = reason.iter().zip(1..).map(|(line, index)| {
            format!("<text x=\"16\" y=\"{}\" font-size=\"13\">{}</text>\n", row(index), escaped(line))
        });
        let (top, map_height) = (row(reason.len()) + 10.0, self.height);
        let height = top + map_height + if footnote.is_empty() { 0.0 } else { 24.0 };
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img" font-family="system-ui, sans-serif" font-size="12" fill="#111827" stroke-linecap="round" stroke-linejoin="round">
<title>{headline}</title>
<rect width="{WIDTH}" height="{height}" fill="#fff"/>
<text x="16" y="26" font-size="16" font-weight="bold">{headline}</text>
{}<svg y="{top}" width="{WIDTH}" height="{map_height}" overflow="hidden">
{}</svg>
<text x="16" y="{}" font-size="11" fill="#667085">{footnote}</text>
</svg>
"##,
            reason_lines.collect::<String>(),
            self.elements,
            height - 8.0,
        )
    }
}

fn colour(role: Role) -> &'static str {
    match role {
        Role::Cause => CAUSE_COLOUR,
        Role::Bottleneck => "#c25e00",
        Role::Start => "#12804a",
        Role::End => "#7a35c9",
        Role::Stop | Role::Required => "#16315f",
        Role::Backup => BACKUP_COLOUR,
        Role::Avoided => "#6b7280",
    }
}

fn around(centre: Spot, half: Spot) -> Bounds {
    Bounds { low: [centre[0] - half[0], centre[1] - half[1]], high: [centre[0] + half[0], centre[1] + half[1]] }
}

fn crosses(ends: &[Spot], area: Bounds) -> bool {
    let [[left, top], [right, bottom], [x, y], [to_x, to_y]] = [area.low, area.high, ends[0], ends[1]];
    let corners = [[left, top], [right, top], [left, bottom], [right, bottom]];
    let sides = corners.map(|corner| (corner[0] - x) * (to_y - y) > (corner[1] - y) * (to_x - x));
    Bounds::around(ends.iter().copied()).overlaps(area) && sides.contains(&true) && sides.contains(&false)
}

fn wrapped(text: &str, letters: usize) -> Vec<String> {
    let mut lines = Vec::<String>::new();
    for word in text.split_whitespace() {
        match lines.last_mut().filter(|line| line.len() + word.len() < letters) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    lines
}
