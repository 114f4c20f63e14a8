//! The arrows between placed cells: short, clear of cells, and clear of each other.

use super::geometry::{Curve, DOWN, LEFT, Point, RIGHT, UP};
use super::layout::{Cell, STEM, Slot};
use std::collections::HashMap;

/// The side of a square of the map of obstacles.
const SQUARE: f64 = 4.0;
pub const HEAD_LENGTH: f64 = 7.0;
/// What a pixel of an arrow costs over a cell, near one and over another arrow, besides 1 for its length.
const OVER_CELL: f64 = 40.0;
const NEAR_CELL: f64 = 2.0;
const OVER_ARROW: f64 = 5.0;

/// An arrow: straight from its dot to the edge of its cell, along a curve, then a head.
pub struct Link {
    pub dot: Point,
    pub curve: Curve,
    pub tip: Point,
    pub is_bad: bool,
}

/// A point on the edge of a cell, and the direction out of the cell there.
type Port = (Point, Point);

#[derive(Default)]
struct Obstacles(HashMap<(i32, i32), f64>);

fn square(point: Point) -> (i32, i32) {
    ((point.x / SQUARE).floor() as i32, (point.y / SQUARE).floor() as i32)
}

impl Obstacles {
    fn cover(&mut self, from: Point, to: Point, cost: f64) {
        let ((left, top), (right, bottom)) = (square(from), square(to));
        for square in (left..=right).flat_map(|x| (top..=bottom).map(move |y| (x, y))) {
            let old = self.0.entry(square).or_default();
            *old = old.max(cost);
        }
    }

    fn cover_around(&mut self, point: Point, radius: f64, cost: f64) {
        let diagonal = Point { x: radius, y: radius };
        self.cover(point.moved(diagonal, -1.0), point.moved(diagonal, 1.0), cost);
    }

    fn at(&self, point: Point) -> f64 {
        self.0.get(&square(point)).copied().unwrap_or(0.0)
    }

    /// The cost of a curve, unless it exceeds `bound`.
    fn cost(&self, curve: Curve, bound: f64) -> Option<f64> {
        let (mut cost, mut previous) = (0.0, curve.0[0]);
        for point in curve.points(SQUARE) {
            // Every curve starts at the edge of a cell.
            let toll = if point.distance(curve.0[0]) < 1.5 * SQUARE { 0.0 } else { self.at(point) };
            cost += point.distance(std::mem::replace(&mut previous, point)) * (1.0 + toll);
            if cost >= bound {
                return None;
            }
        }
        Some(cost)
    }
}

fn exits(cell: &Cell, slot: &Slot) -> Vec<Port> {
    let is_last = cell.slots.last().is_some_and(|last| std::ptr::eq(last, slot));
    let [up, down] = [UP, DOWN].map(|direction| (slot.dot().moved(direction, slot.area.height / 2.0), direction));
    let [left, right] = [(slot.area.at(0.0, 0.5), LEFT), (slot.area.at(1.0, 0.5), RIGHT)];
    let ports = if cell.is_upright() {
        [(right, true), (left, slot.text.is_empty()), (down, is_last)]
    } else {
        [(right, is_last), (down, true), (up, true)]
    };
    ports.into_iter().filter_map(|(port, is_open)| is_open.then_some(port)).collect()
}

/// The places where an arrow may end, each with a cost that favours the middle of the top or
/// bottom edge when it comes from another row.
fn entries(from: &Cell, to: &Cell) -> Vec<(Port, f64)> {
    let (area, mut ports) = (to.area, Vec::new());
    let side_cost = if from.area.top == area.top { 0.0 } else { 45.0 };
    let sides = if to.is_upright() { to.slots.iter().map(|slot| slot.area).collect() } else { vec![area] };
    for side in sides {
        ports.extend([((side.at(0.0, 0.5), LEFT), side_cost), ((side.at(1.0, 0.5), RIGHT), side_cost)]);
    }
    for share in [0.5_f64, 0.3, 0.7, 0.12, 0.88] {
        let cost = (share - 0.5).abs() * area.width * 0.8;
        ports.extend([((area.at(share, 0.0), UP), cost), ((area.at(share, 1.0), DOWN), cost)]);
    }
    ports
}

/// Curves that leave and arrive square to the edges, from the most graceful to the widest, each
/// with a cost for being less graceful.
fn curves((start, out): Port, (tip, back): Port) -> impl Iterator<Item = (Curve, f64)> {
    let end = tip.moved(back, HEAD_LENGTH);
    let (distance, ahead) = (start.distance(end), (end.x - start.x) * out.x + (end.y - start.y) * out.y);
    let natural = if out != back && ahead > 0.0 { (ahead * 0.55).max(6.0) } else { (18.0 + distance * 0.12).min(48.0) };
    [1.0, 1.6, 2.6, 4.5].into_iter().zip([0.0, 8.0, 16.0, 24.0]).map(move |(scale, cost)| {
        let reach = natural * scale;
        let lead = if out == back { reach + HEAD_LENGTH } else { reach };
        (Curve([start, start.moved(out, lead), end.moved(back, reach), end]), cost)
    })
}

/// The arrows of all fields, and their cost.
pub fn route(cells: &[Cell]) -> (Vec<Link>, f64) {
    let mut obstacles = Obstacles::default();
    for cell in cells {
        obstacles.cover(cell.area.at(0.0, 0.0), cell.area.at(1.0, 1.0), OVER_CELL);
        let halo = Point { x: 2.0 * SQUARE, y: 2.0 * SQUARE };
        obstacles.cover(cell.area.at(0.0, 0.0).moved(halo, -1.0), cell.area.at(1.0, 1.0).moved(halo, 1.0), NEAR_CELL);
        if let Some(Slot { area, .. }) = &cell.label {
            obstacles.cover(area.at(0.0, 0.0), area.at(1.0, 1.0), OVER_CELL);
            let stem = area.at(0.5, 1.0);
            obstacles.cover(stem.moved(LEFT, 6.0), stem.moved(RIGHT, 6.0).moved(DOWN, STEM), OVER_CELL);
        }
    }
    let mut wanted: Vec<(&Cell, &Slot, &Cell)> = cells
        .iter()
        .flat_map(|cell| cell.slots.iter().filter_map(move |slot| Some((cell, slot, &cells[slot.target?]))))
        .collect();
    // Arrows that go with the flow of the picture choose first, the short ones before the long.
    wanted.sort_by_key(|(cell, _, Cell { area: target, .. })| {
        let is_backward = (target.top, target.left) <= (cell.area.top, cell.area.left);
        (
            is_backward,
            (target.top - cell.area.top).abs() as u32,
            cell.area.centre().distance(target.centre()) as u32 / 100,
        )
    });
    let (mut links, mut total) = (Vec::new(), 0.0);
    for (cell, slot, target) in wanted {
        let (mut best, mut least) = (None, f64::INFINITY);
        for (exit, (entry, entry_cost)) in exits(cell, slot)
            .into_iter()
            .flat_map(|exit| entries(cell, target).into_iter().map(move |entry| (exit, entry)))
        {
            for (curve, shape_cost) in curves(exit, entry).filter(|_| exit.0.distance(entry.0) > 2.0 * HEAD_LENGTH) {
                let fixed = entry_cost + shape_cost + HEAD_LENGTH * obstacles.at(curve.0[3]);
                if let Some(cost) = obstacles.cost(curve, least - fixed) {
                    (best, least) =
                        (Some(Link { dot: slot.dot(), curve, tip: entry.0, is_bad: slot.is_bad }), cost + fixed);
                }
            }
        }
        if let Some(link) = best {
            link.curve.points(SQUARE).for_each(|point| obstacles.cover_around(point, SQUARE, OVER_ARROW));
            obstacles.cover_around(link.curve.0[3], SQUARE, OVER_CELL / 2.0);
            links.push(link);
            total += least;
        }
    }
    (links, total)
}
