#[derive(sid::Node)]
struct Tuple(u32);

#[derive(sid::Node)]
#[sid(null = 0)]
struct Keyless {}

#[derive(sid::Node)]
#[sid(index = u32)]
struct Misnamed {}

#[derive(sid::Node)]
struct Marked {
    #[sid(next)]
    next: Option<Box<Marked>>,
}

#[derive(sid::Node)]
#[sid(key = u32)]
enum Slot {
    Free { next: u32 },
}

#[derive(sid::Node)]
struct Raw {
    #[sid(link)]
    next: *mut Raw,
}

#[derive(sid::Node)]
#[sid(key = u32)]
struct Narrow {
    #[sid(link)]
    next: u8,
}

fn main() {}
