sid::sid! { include "files/missing.defs"; }
sid::sid! { include "files/garbled.defs"; }
sid::sid! { include "files/faulty.sid"; }
sid::sid! { include "files/rust.txt"; }

fn main() {}
