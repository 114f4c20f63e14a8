pub struct Set<T>(Vec<T>);

sid::sid! {
    impl<T: Ord> Set<T> {
        fn valid() <= emp : { self.0.is_sorted() };
    }

    #[sid::invariant(valid)]
    impl Set<u8> {
        fn is_small() <= emp : { self.0.len() < 9 };
    }
}

#[sid::invariant(valid)]
impl<T> Set<T> {
    pub fn new() -> Self {
        Set(Vec::new())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn append(&mut self, other: &mut Self) {
        self.0.append(&mut other.0);
    }
}

#[sid::invariant(valid)]
impl<T> From<Vec<T>> for Set<T> {
    fn from(items: Vec<T>) -> Self {
        Set(items)
    }
}

macro_rules! nothing {
    () => {};
}

#[sid::invariant(valid)]
impl<T: Ord> Set<T> {
    nothing!();

    fn private(&mut self) {}
}

#[sid::invariant(valid, also(constant, missing))]
impl<T: Ord> Set<T> {
    pub const fn constant(&self) {}
}

#[sid::invariant(valid, often)]
impl<T> Set<T> {}

#[sid::invariant(valid)]
pub struct Other;

#[sid::invariant(valid)]
pub trait Bare {
    fn clear(&mut self);
}

#[sid::invariant(valid)]
fn main() {}
