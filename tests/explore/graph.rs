//! A graph whose nodes keep their numbers, with at most two edges.

pub struct Graph {
    is_live: Vec<bool>,
    edges: Vec<(usize, usize)>,
}

sid::sid! {
    impl Graph {
        pub fn valid() <= for &(from, to) in &self.edges { emp : { self.is_live[from], self.is_live[to] } }
            : { self.is_live.len() <= 3 };
    }
}

impl Graph {
    pub fn new() -> Graph {
        Graph { is_live: Vec::new(), edges: Vec::new() }
    }

    pub fn add_node(&mut self, (): ()) -> usize {
        self.is_live.push(true);
        self.is_live.len() - 1
    }

    pub fn try_add_edge(&mut self, from: usize, to: usize, (): ()) -> Result<(), ()> {
        (self.is_live[from] && self.is_live[to] && self.edges.len() < 2).then(|| self.edges.push((from, to))).ok_or(())
    }

    pub fn remove_node(&mut self, node: usize) {
        self.is_live[node] = false;
        self.retain_edges(|from, to| from != node && to != node);
    }

    pub fn retain_edges(&mut self, mut keep: impl FnMut(usize, usize) -> bool) {
        self.edges.retain(|&(from, to)| keep(from, to));
    }
}
