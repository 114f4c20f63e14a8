#[derive(sid::Node)]
struct Item {
    value: u32,
    #[sid(link)]
    next: Option<Box<Item>>,
    #[sid(link)]
    child: Option<Box<Item>>,
}

struct Plain {
    next: Option<Box<Plain>>,
}

sid::sid! { misspelt(x) <= x -> Item { nxet: null, .. }; }
sid::sid! { data(x) <= x -> Item { value: null, .. }; }
sid::sid! { unknown(x) <= x -> Itme { next: null, child: null }; }
sid::sid! { underived(x) <= x -> Plain { next: null }; }

fn main() {}
