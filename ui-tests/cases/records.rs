#[derive(sid::Node)]
struct Item {
    #[sid(link)]
    next: Option<Box<Item>>,
    #[sid(link)]
    child: Option<Box<Item>>,
}

use Item as Renamed;

sid::sid! { incomplete(x) <= x -> Item { next: null }; }
sid::sid! { aliased(x, y) <= x -> Item { .. } * y -> Renamed { .. }; }

fn main() {}
