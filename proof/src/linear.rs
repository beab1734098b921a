//! Sets of variables, and linear equations over them.

/// Up to 512 variables: a monomial, a linear form, or the variables that are 1 at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Variables([u64; 8]);

impl Variables {
    pub const NONE: Self = Self([0; 8]);
    pub const ALL: Self = Self([u64::MAX; 8]);

    pub fn of(variables: impl IntoIterator<Item = usize>) -> Self {
        let mut set = Self::NONE;
        variables.into_iter().for_each(|k| set.0[k / 64] |= 1 << (k % 64));
        set
    }

    fn combine(self, other: Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|k| operation(self.0[k], other.0[k])))
    }

    pub fn union(self, other: Self) -> Self {
        self.combine(other, |a, b| a | b)
    }

    pub fn common(self, other: Self) -> Self {
        self.combine(other, |a, b| a & b)
    }

    pub fn toggled(self, other: Self) -> Self {
        self.combine(other, |a, b| a ^ b)
    }

    pub fn count(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    pub fn contains(self, variable: usize) -> bool {
        self.0[variable / 64] >> (variable % 64) & 1 == 1
    }
}

/// Equations in echelon form: no row has the pivot of a row before it.
#[derive(Clone, Default)]
pub(super) struct Equations(Vec<(usize, Variables, bool)>);

impl Equations {
    /// Requires that the variables of `form` sum to `value`. False if that cannot be.
    pub fn require(&mut self, mut form: Variables, mut value: bool) -> bool {
        for &(pivot, row, sum) in &self.0 {
            if form.contains(pivot) {
                (form, value) = (form.toggled(row), value ^ sum);
            }
        }
        let pivot = (0..512).find(|&k| form.contains(k));
        self.0.extend(pivot.map(|pivot| (pivot, form, value)));
        pivot.is_some() || !value
    }

    /// Requires that a polynomial with these terms is 1, if it is linear.
    pub fn require_one(&mut self, terms: &[Variables]) {
        if terms.iter().all(|term| term.count() <= 1) {
            let form = terms.iter().fold(Variables::NONE, |form, &term| form.union(term));
            self.require(form, !terms.contains(&Variables::NONE));
        }
    }

    /// The solution whose free variables are as in `point`.
    pub fn solve(&self, mut point: Variables) -> Variables {
        for &(pivot, row, sum) in self.0.iter().rev() {
            if (row.common(point).count() % 2 == 1) != sum {
                point = point.toggled(Variables::of([pivot]));
            }
        }
        point
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solves_and_finds_contradictions() {
        let mut equations = Equations::default();
        assert!(equations.require(Variables::of([0, 300]), true));
        assert!(equations.require(Variables::of([0, 7]), false));
        assert!(equations.require(Variables::of([7, 300]), true));
        assert!(!equations.require(Variables::of([7, 300]), false));
        assert_eq!(equations.solve(Variables::NONE), Variables::of([0, 7]));
        assert_eq!(equations.solve(Variables::of([300])), Variables::of([300]));
    }
}
