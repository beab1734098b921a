//! The most profitable closed set of a directed graph, by augmenting paths.

/// A graph whose nodes each bring a profit or a cost.
pub(super) struct Closure {
    /// Profit not yet matched with a cost if positive, cost not yet matched if negative.
    balance: Vec<i32>,
    /// For each node, the edges that leave it. Edge e ^ 1 is the reverse of edge e.
    leaving: Vec<Vec<usize>>,
    /// Each edge's head and spare capacity.
    edges: Vec<(usize, i32)>,
    seen: Vec<bool>,
}

impl Closure {
    pub fn new(profits: Vec<i32>) -> Self {
        let nodes = profits.len();
        Self {
            balance: profits,
            leaving: vec![vec![]; nodes],
            edges: vec![],
            seen: vec![false; nodes],
        }
    }

    /// A set that holds `from` must hold `to`.
    pub fn require(&mut self, from: usize, to: usize) {
        for (tail, head, capacity) in [(from, to, i32::MAX / 2), (to, from, 0)] {
            self.leaving[tail].push(self.edges.len());
            self.edges.push((head, capacity));
        }
    }

    /// The smallest of the most profitable closed sets. No node's profit may exceed 1.
    pub fn solve(mut self) -> Vec<bool> {
        loop {
            self.seen.fill(false);
            let mut matched = false;
            for node in 0..self.balance.len() {
                if self.balance[node] > 0 && !self.seen[node] && self.augment(node) {
                    self.balance[node] -= 1;
                    matched = true;
                }
            }
            if !matched {
                return self.seen;
            }
        }
    }

    /// Sends one unit from `start` to a node with cost to spare, depth first.
    fn augment(&mut self, start: usize) -> bool {
        // Each node on the path, with the number of its edges tried.
        let mut path = vec![(start, 0)];
        self.seen[start] = true;
        while let Some((node, tried)) = path.last_mut() {
            let Some(&edge) = self.leaving[*node].get(*tried) else {
                path.pop();
                continue;
            };
            *tried += 1;
            let (head, spare) = self.edges[edge];
            if spare > 0 && self.balance[head] < 0 {
                self.balance[head] += 1;
                for (node, tried) in path {
                    let edge = self.leaving[node][tried - 1];
                    self.edges[edge].1 -= 1;
                    self.edges[edge ^ 1].1 += 1;
                }
                return true;
            }
            if spare > 0 && !std::mem::replace(&mut self.seen[head], true) {
                path.push((head, 0));
            }
        }
        false
    }
}
