//! Where cells and variables go: lists run to the right, and trees downwards.

use super::forest::Forest;
use super::geometry::{Point, Rectangle};
use sid_core::internal::runtime::support::{Arrow, CellBox, Picture, joined};

/// The advance of a character of the monospace font.
pub const CHARACTER: f64 = 7.3;
const SLOT_HEIGHT: f64 = 24.0;
const PADDING: f64 = 7.0;
const POINTER_WIDTH: f64 = 22.0;
const SIBLING_GAP: f64 = 36.0;
const LIST_GAP: f64 = 44.0;
const ROW_HEIGHT: f64 = 76.0;
/// The length of the arrow from a variable to its cell.
pub const STEM: f64 = 20.0;
/// A longer list goes on in the next row.
const CELLS_IN_A_ROW: usize = 8;
const LABEL_HEIGHT: f64 = 16.0;
const LONGEST_TEXT: usize = 32;
const MOST_FIELDS: usize = 16;

/// A part of a cell, or the label of its variables.
pub struct Slot {
    pub area: Rectangle,
    pub text: String,
    /// The cell that it points to.
    pub target: Option<usize>,
    pub is_bad: bool,
}

impl Slot {
    fn new(text: &str, target: Option<usize>, is_bad: bool) -> Slot {
        let mut clipped: String = text.chars().take(LONGEST_TEXT).collect();
        clipped.extend(text.chars().nth(LONGEST_TEXT).map(|_| '…'));
        let width = match (text.is_empty(), target) {
            (true, _) => POINTER_WIDTH,
            (false, Some(_)) => PADDING + text_width(&clipped) + POINTER_WIDTH,
            (false, None) => text_width(&clipped) + 2.0 * PADDING,
        };
        Slot { area: Rectangle { width, height: SLOT_HEIGHT, ..Rectangle::default() }, text: clipped, target, is_bad }
    }

    /// The position of a field says all that its number would.
    fn field(arrow: &Arrow) -> Slot {
        let text = match (arrow.name.parse::<usize>().is_ok(), arrow.target) {
            (true, Some(_)) => String::new(),
            (true, None) => arrow.value.clone(),
            (false, _) => arrow.label(),
        };
        Slot::new(&text, arrow.target, arrow.is_bad)
    }

    /// Where its arrow starts.
    pub fn dot(&self) -> Point {
        let centre = self.area.centre();
        if self.text.is_empty() {
            centre
        } else {
            Point { x: self.area.at(1.0, 0.0).x - POINTER_WIDTH / 2.0, ..centre }
        }
    }
}

/// East Asian characters take about two columns.
pub fn text_width(text: &str) -> f64 {
    text.chars().map(|character| if character < '\u{2e80}' { CHARACTER } else { 2.0 * CHARACTER }).sum()
}

pub struct Cell {
    pub area: Rectangle,
    /// The title, then the fields.
    pub slots: Vec<Slot>,
    /// The variables that point to it, above its title.
    pub label: Option<Slot>,
    pub is_bad: bool,
}

impl Cell {
    fn new(cell: &CellBox, variables: &[&Arrow]) -> Cell {
        let mut slots = vec![Slot::new(&cell.title, None, cell.is_bad)];
        let shown = cell.fields.iter().enumerate().filter(|(at, field)| *at < MOST_FIELDS || field.is_bad);
        slots.extend(shown.map(|(_, field)| Slot::field(field)));
        slots.extend(cell.fields.get(slots.len() - 1).map(|_| Slot::new("…", None, false)));
        let names = joined(variables.iter().map(|variable| &variable.name), ", ");
        let label = (!variables.is_empty()).then(|| Slot::new(&names, None, variables.iter().any(|root| root.is_bad)));
        let width = slots.iter().map(|slot| slot.area.width).sum();
        Cell {
            area: Rectangle { width, height: SLOT_HEIGHT, ..Rectangle::default() },
            slots,
            label,
            is_bad: cell.is_bad,
        }
    }

    /// Stacks the slots, so that each field of a list has a straight way to either neighbour.
    fn stand_upright(&mut self) {
        self.area.width = self.slots.iter().map(|slot| slot.area.width).fold(2.0 * POINTER_WIDTH, f64::max);
        self.area.height = SLOT_HEIGHT * self.slots.len() as f64;
        self.slots.iter_mut().for_each(|slot| slot.area.width = self.area.width);
    }

    pub fn is_upright(&self) -> bool {
        self.area.height > SLOT_HEIGHT
    }

    fn put(&mut self, left: f64, top: f64) {
        (self.area.left, self.area.top) = (left, top);
        let (mut corner, is_upright) = (Point { x: left, y: top }, self.is_upright());
        for slot in &mut self.slots {
            (slot.area.left, slot.area.top) = (corner.x, corner.y);
            corner = if is_upright { slot.area.at(0.0, 1.0) } else { slot.area.at(1.0, 0.0) };
        }
        if let Some(Slot { area, .. }) = &mut self.label {
            area.height = LABEL_HEIGHT;
            (area.left, area.top) = (self.slots[0].area.centre().x - area.width / 2.0, top - STEM - area.height);
        }
    }
}

/// The width of the tree below each cell.
fn measure(cell: usize, cells: &[Cell], forest: &Forest, widths: &mut [f64]) -> f64 {
    let below: f64 = forest.children[cell].iter().map(|&child| measure(child, cells, forest, widths)).sum();
    widths[cell] = below.max(cells[cell].area.width + SIBLING_GAP);
    widths[cell]
}

/// Places a tree, and returns the top of its last row.
fn put_tree(cell: usize, corner: Point, cells: &mut [Cell], forest: &Forest, widths: &[f64]) -> f64 {
    let children = &forest.children[cell];
    let spare = widths[cell] - children.iter().map(|&child| widths[child]).sum::<f64>();
    let (mut next, mut bottom) = (Point { x: corner.x + spare / 2.0, y: corner.y + ROW_HEIGHT }, corner.y);
    for &child in children {
        bottom = bottom.max(put_tree(child, next, cells, forest, widths));
        next.x += widths[child];
    }
    let centres = Rectangle::around(children.iter().map(|&child| cells[child].area.centre()));
    let centre = if children.len() > 1 { centres.centre().x } else { corner.x + widths[cell] / 2.0 };
    let width = cells[cell].area.width;
    cells[cell].put((centre - width / 2.0).min(corner.x + widths[cell] - width).max(corner.x), corner.y);
    bottom
}

/// Places a list in rows that run back and forth, and returns the top of its lowest slot.
fn put_list(list: &[usize], top: f64, cells: &mut [Cell]) -> f64 {
    let column = |at: usize| match (at / CELLS_IN_A_ROW % 2, at % CELLS_IN_A_ROW) {
        (0, place) => place,
        (_, place) => CELLS_IN_A_ROW - 1 - place,
    };
    list.iter().for_each(|&cell| cells[cell].stand_upright());
    let overhang = list.iter().map(|&cell| cells[cell].area.height - SLOT_HEIGHT).fold(0.0, f64::max);
    let mut widths = [0.0_f64; CELLS_IN_A_ROW];
    for (at, &cell) in list.iter().enumerate() {
        let label = cells[cell].label.as_ref().map_or(0.0, |label| label.area.width - LIST_GAP / 2.0);
        widths[column(at)] = widths[column(at)].max(cells[cell].area.width.max(label) + LIST_GAP);
    }
    let row = |at: usize| top + (at / CELLS_IN_A_ROW) as f64 * (ROW_HEIGHT + overhang);
    list.iter().enumerate().for_each(|(at, &cell)| cells[cell].put(widths[..column(at)].iter().sum(), row(at)));
    row(list.len() - 1) + overhang
}

/// The cells of the picture, with each tree of the forest below the one before.
pub fn place(picture: &Picture, forest: &Forest) -> Vec<Cell> {
    let cell =
        |(at, cell)| Cell::new(cell, &Vec::from_iter(picture.roots.iter().filter(|root| root.target == Some(at))));
    let mut cells: Vec<Cell> = picture.cells.iter().enumerate().map(cell).collect();
    let (mut widths, mut top) = (vec![0.0; cells.len()], 0.0);
    for &root in &forest.roots {
        let spine: Vec<usize> =
            std::iter::successors(Some(root), |&cell| forest.children[cell].first().copied()).collect();
        let last_row = if spine.iter().all(|&cell| forest.children[cell].len() <= 1) {
            put_list(&spine, top, &mut cells)
        } else {
            measure(root, &cells, forest, &mut widths);
            put_tree(root, Point { x: 0.0, y: top }, &mut cells, forest, &widths)
        };
        top = last_row + ROW_HEIGHT;
    }
    cells
}
