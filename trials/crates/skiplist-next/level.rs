include!("../skiplist/level.rs");
