//! Pictures as SVG, one below the other. Only plain shapes are used, which every converter knows.

use super::forest::{Forest, Order};
use super::geometry::{Curve, DOWN, Point, Rectangle, UP};
use super::layout::{CHARACTER, Cell, STEM, Slot, place, text_width};
use super::route::{HEAD_LENGTH, Link, route};
use sid_core::internal::runtime::support::{Arrow, BAD_COLOUR, Picture, escaped, joined};

const INK: &str = "#263238";
const MARGIN: f64 = 14.0;
const LINE_HEIGHT: f64 = 17.0;
/// A caption may be this wide even if its picture is narrower.
const CAPTION_WIDTH: f64 = 560.0;
const CAPTION_LINES: usize = 4;

fn colour(is_bad: bool) -> &'static str {
    if is_bad { BAD_COLOUR } else { INK }
}

fn pair(point: Point) -> String {
    format!("{:.1},{:.1}", point.x, point.y)
}

/// Text that is vertically centred on `at`.
fn text(content: &str, at: Point, anchor: &str, is_bad: bool) -> String {
    let (x, y, fill, content) = (at.x, at.y + 4.0, colour(is_bad), escaped(content, "&#"));
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\" fill=\"{fill}\">{content}</text>\n")
}

fn rectangle(Rectangle { left, top, width, height }: Rectangle, fill: &str, is_bad: bool) -> String {
    let (stroke, weight) = (colour(is_bad), if is_bad { 1.8 } else { 1.0 });
    format!(
        "<rect x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" fill=\"{fill}\" \
         stroke=\"{stroke}\" stroke-width=\"{weight}\"/>\n"
    )
}

/// The line and the head. What is at fault is also thicker, for print in black and white.
fn arrow(&Link { dot, curve: Curve([start, first, second, end]), tip, is_bad }: &Link) -> String {
    let (ink, weight, spread) = if is_bad { (BAD_COLOUR, 2.2, 0.6) } else { (INK, 1.1, 0.42) };
    let across = Point { x: end.y - tip.y, y: tip.x - end.x };
    let [dot, start, first, second, left, right, end, tip] =
        [dot, start, first, second, end.moved(across, spread), end.moved(across, -spread), end, tip].map(pair);
    format!(
        "<path d=\"M{dot} L{start} C{first} {second} {end}\" fill=\"none\" stroke=\"{ink}\" stroke-width=\"{weight}\"/>\n\
         <polygon points=\"{tip} {left} {right}\" fill=\"{ink}\"/>\n"
    )
}

fn cell(cell: &Cell) -> String {
    let mut out = String::new();
    let mut slots: Vec<(usize, &Slot)> = cell.slots.iter().enumerate().collect();
    // A red outline goes on top of its neighbours'.
    slots.sort_by_key(|(_, slot)| slot.is_bad);
    for (at, slot) in slots {
        let plain = if at == 0 { "#e3eaf0" } else { "white" };
        out += &rectangle(slot.area, if slot.is_bad { "#ffebee" } else { plain }, slot.is_bad);
        let mut centre = slot.area.centre();
        if slot.target.is_some() {
            let Point { x, y } = slot.dot();
            out += &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"2.6\" fill=\"{}\"/>\n", colour(slot.is_bad));
            centre.x -= CHARACTER;
        }
        out.extend((!slot.text.is_empty()).then(|| text(&slot.text, centre, "middle", slot.is_bad)));
    }
    out.extend(cell.is_bad.then(|| rectangle(cell.area, "none", true)));
    if let Some(Slot { area, text: names, is_bad, .. }) = &cell.label {
        let (dot, tip) = (area.at(0.5, 1.0), area.at(0.5, 1.0).moved(DOWN, STEM));
        let end = tip.moved(UP, HEAD_LENGTH);
        out += &text(names, area.centre(), "middle", *is_bad);
        out += &arrow(&Link { dot, curve: Curve([dot, dot, end, end]), tip, is_bad: *is_bad });
    }
    out
}

/// The first few lines of `content`, broken between atoms or else words.
fn wrapped(content: &str, width: f64) -> Vec<String> {
    let (columns, mut lines) = ((width / CHARACTER) as usize, Vec::new());
    let mut rest = content;
    while !rest.is_empty() && lines.len() < CAPTION_LINES {
        let end = match rest.char_indices().nth(columns) {
            Some((limit, _)) => {
                let after = |separator: &str| rest[..limit].rfind(separator).map(|at| at + separator.len() - 1);
                let between_atoms =
                    [", ", " * ", " : "].into_iter().filter_map(after).max().filter(|&at| at > limit / 2);
                between_atoms.or_else(|| after(" ")).filter(|&at| at > 0).unwrap_or(limit)
            }
            None => rest.len(),
        };
        lines.push(rest[..end].to_owned());
        rest = rest[end..].trim_start();
    }
    lines.last_mut().filter(|_| !rest.is_empty()).into_iter().for_each(|last| last.push_str(" …"));
    lines
}

/// A drawing in progress: its elements, and its size so far.
struct Sheet {
    elements: String,
    width: f64,
    height: f64,
}

impl Sheet {
    fn write(&mut self, content: &str, width: f64, is_bad: bool) {
        for line in wrapped(content, width.max(CAPTION_WIDTH)) {
            self.elements += &text(&line, Point { x: MARGIN, y: self.height + LINE_HEIGHT / 2.0 }, "start", is_bad);
            (self.width, self.height) = (self.width.max(text_width(&line)), self.height + LINE_HEIGHT);
        }
    }

    /// Draws the cells and arrows, and returns their width.
    fn draw(&mut self, picture: &Picture) -> f64 {
        let attempts = Order::ALL.map(|order| {
            let cells = place(picture, &Forest::of(picture, order));
            (route(&cells), cells)
        });
        let best = attempts.into_iter().min_by(|((_, left), _), ((_, right), _)| left.total_cmp(right));
        let Some(((links, _), cells)) = best.filter(|(_, cells)| !cells.is_empty()) else {
            self.write("(no cells)", 0.0, false);
            return 0.0;
        };
        let areas = cells.iter().flat_map(|cell| cell.label.iter().map(|label| label.area).chain([cell.area]));
        let corners = areas.flat_map(|area| [area.at(0.0, 0.0), area.at(1.0, 1.0)]);
        let bounds = Rectangle::around(corners.chain(links.iter().flat_map(|link| link.curve.points(8.0))));
        let offset = Point { x: MARGIN - bounds.left, y: self.height + MARGIN / 2.0 - bounds.top };
        self.elements += &format!("<g transform=\"translate({})\">\n", pair(offset));
        self.elements.extend(cells.iter().map(cell).chain(links.iter().map(arrow)));
        self.elements += "</g>\n";
        (self.width, self.height) = (self.width.max(bounds.width), self.height + bounds.height + MARGIN * 1.5);
        bounds.width
    }
}

pub fn to_svg(pictures: &[Picture]) -> String {
    let (mut sheet, mut rules) = (Sheet { elements: String::new(), width: 0.0, height: 0.0 }, Vec::new());
    for picture in pictures {
        rules.extend((sheet.height > 0.0).then_some(sheet.height));
        sheet.height += MARGIN * 0.75;
        let width = sheet.draw(picture);
        for is_bad in [true, false] {
            let loose = picture.roots.iter().filter(|root| root.target.is_none() && root.is_bad == is_bad);
            sheet.write(&joined(loose.map(Arrow::label), ", "), width, is_bad);
        }
        sheet.write(&picture.caption.replace('`', ""), width, false);
        sheet.height += MARGIN * 0.75;
    }
    let (width, height) = ((sheet.width + 2.0 * MARGIN).ceil(), sheet.height.ceil());
    let rule = |y: &f64| format!("<path d=\"M{MARGIN},{y:.1} H{}\" stroke=\"#cfd8dc\"/>\n", width - MARGIN);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"'DejaVu Sans Mono', Menlo, Consolas, monospace\" font-size=\"12\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}{}</svg>\n",
        joined(rules.iter().map(rule), ""),
        sheet.elements
    )
}
