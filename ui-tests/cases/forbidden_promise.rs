#![forbid(unsafe_code)]

#[derive(sid::Node)]
struct Raw {
    #[sid(unsafe(link))]
    next: *mut Raw,
}

fn main() {}
