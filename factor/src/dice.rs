//! The random choices of the searches, which are the same on every machine.

use crate::bits::Bits;

/// SplitMix64 from a fixed seed. Annealing draws millions of numbers, so a cipher would be the
/// larger part of its time.
#[derive(Default)]
pub(crate) struct Dice(u64);

impl Dice {
    fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ z >> 31
    }

    /// A number in `0..bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        (((self.word() >> 32) * bound as u64) >> 32) as usize
    }

    /// A uniform vector of the span of `basis`.
    pub fn vector(&mut self, basis: &[Bits]) -> Bits {
        basis.iter().fold(Bits::ZERO, |sum, vector| sum ^ vector.times(self.word() & 1 == 1))
    }

    /// Metropolis's rule: accepts a rise in cost with a chance of about 2^(−rise / temperature).
    /// The temperature is in 256ths of a unit of cost. Floating point could differ between machines.
    pub fn accepts(&mut self, rise: i32, temperature: i32) -> bool {
        if rise <= 0 {
            return true;
        }
        // −log₂ of a uniform number in 256ths, interpolated between the powers of two.
        let word = self.word();
        let logarithm = 256 * word.leading_zeros() as i32 + (word & 255) as i32;
        rise << 16 < logarithm * temperature
    }
}

/// The temperature at each of `steps` steps, falling in a line from `hot` to `cold`.
pub(crate) fn cooling(hot: i32, cold: i32, steps: usize) -> impl Iterator<Item = i32> {
    const PLATEAUS: i32 = 64;
    (1..=PLATEAUS).flat_map(move |plateau| {
        std::iter::repeat_n(hot + (cold - hot) * plateau / PLATEAUS, steps / PLATEAUS as usize)
    })
}
