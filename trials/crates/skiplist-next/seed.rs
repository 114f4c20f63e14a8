include!("../skiplist/seed.rs");
