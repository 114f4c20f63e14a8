sid::sid! { tree(x) <= emp : { x = null } | exists l r. x -> (l, r) * tree(l); }

fn main() {}
