sid::sid! { include "files/missing.defs"; }
sid::sid! { include "files/garbled.defs"; }
sid::sid! { include "files/faulty.sid"; }
sid::sid! { include "files/rust.txt"; }

#[derive(sid::Node)]
struct Cell {
    #[sid(link)]
    next: Option<Box<Cell>>,
}

sid::sid! {
    include "files/cell.smt2";
    own(x) <= x -> Cell { next: x };
}

fn main() {}
