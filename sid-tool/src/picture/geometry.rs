//! Points, rectangles and curves, in pixels, with `y` growing downwards.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

pub const UP: Point = Point { x: 0.0, y: -1.0 };
pub const DOWN: Point = Point { x: 0.0, y: 1.0 };
pub const LEFT: Point = Point { x: -1.0, y: 0.0 };
pub const RIGHT: Point = Point { x: 1.0, y: 0.0 };

impl Point {
    pub fn moved(self, direction: Point, distance: f64) -> Point {
        Point { x: self.x + direction.x * distance, y: self.y + direction.y * distance }
    }

    pub fn distance(self, other: Point) -> f64 {
        (self.x - other.x).hypot(self.y - other.y)
    }

    fn towards(self, other: Point, share: f64) -> Point {
        self.moved(other.moved(self, -1.0), share)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Rectangle {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Rectangle {
    /// The point at these shares of the width and the height.
    pub fn at(self, across: f64, down: f64) -> Point {
        Point { x: self.left + across * self.width, y: self.top + down * self.height }
    }

    pub fn centre(self) -> Point {
        self.at(0.5, 0.5)
    }

    /// The smallest rectangle around the points.
    pub fn around(points: impl Iterator<Item = Point>) -> Rectangle {
        let corners = points.map(|point| (point, point)).reduce(|(low, high), (point, _)| {
            (
                Point { x: low.x.min(point.x), y: low.y.min(point.y) },
                Point { x: high.x.max(point.x), y: high.y.max(point.y) },
            )
        });
        let (low, high) = corners.unwrap_or_default();
        Rectangle { left: low.x, top: low.y, width: high.x - low.x, height: high.y - low.y }
    }
}

/// A cubic Bézier curve.
#[derive(Clone, Copy, Debug)]
pub struct Curve(pub [Point; 4]);

impl Curve {
    pub fn at(self, share: f64) -> Point {
        let [a, b, c, d] = self.0;
        let (ab, bc, cd) = (a.towards(b, share), b.towards(c, share), c.towards(d, share));
        ab.towards(bc, share).towards(bc.towards(cd, share), share)
    }

    /// Points along it, about `spacing` apart, though never very many.
    pub fn points(self, spacing: f64) -> impl Iterator<Item = Point> {
        let [a, b, c, d] = self.0;
        let count = ((a.distance(b) + b.distance(c) + c.distance(d)) / spacing).clamp(4.0, 500.0) as u32;
        (0..=count).map(move |step| self.at(f64::from(step) / f64::from(count)))
    }
}
