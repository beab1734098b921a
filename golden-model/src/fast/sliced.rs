//! Signing a group of digests at once, bit-sliced.

use zeroize::{Zeroize, ZeroizeOnDrop, Zeroizing};

use super::chain::Chain;
use super::cpu::Cpu;
use super::logic::{Logic, Plane, Portable};
use super::planes::{LANES, Network, PRODUCT, Workspace, transpose};
use crate::{Error, Params, SecretKey, Signature};

/// Below this, a group takes longer than its digests would one by one.
const FEWEST: usize = 32;

#[derive(Clone, Zeroize, ZeroizeOnDrop)]
pub(super) struct SlicedSigner {
    s_inverse: Network,
    chain: Chain,
    /// Added to a digest, this adds c to every block of Y but the first. In little-endian words.
    before: [u32; 8],
    /// S⁻¹·v, likewise.
    after: [u32; 8],
}

fn words(vector: Vec<u8>) -> [u32; 8] {
    let vector = Zeroizing::new(vector);
    let (words, _) = vector.as_chunks();
    std::array::from_fn(|i| words.get(i).map_or(0, |&word| u32::from_le_bytes(word)))
}

impl SlicedSigner {
    /// `None` if the key's quasigroup has no triangular form.
    pub fn new(key: &SecretKey) -> Option<Self> {
        let linear = &key.linear;
        let mut constants = Zeroizing::new(vec![key.multiply(0, 0); key.params().bytes()]);
        constants[0] = 0;
        Some(Self {
            chain: Chain::new(&key.quasigroup)?,
            s_inverse: Network::new(&linear.s_inverse, key.params().bits()),
            before: words(linear.s.times(&constants)),
            after: words(linear.s_inverse.times(&linear.v)),
        })
    }

    /// Signs all digests but a last few. W is n/32, a constant so that the loops unroll.
    pub fn sign<const W: usize, D: AsRef<[u8]>>(
        &self,
        cpu: Cpu,
        params: Params,
        digests: &[D],
        signatures: &mut Vec<Signature>,
    ) -> Result<(), Error> {
        let mut planes: Workspace = [Plane::default(); _];
        for group in digests.chunks(LANES).take_while(|group| group.len() >= FEWEST) {
            for (lane, digest) in group.iter().enumerate() {
                let (words, _) = params.cut_digest(digest.as_ref())?.as_chunks();
                for (w, &word) in words[..W].iter().enumerate() {
                    planes[32 * w + lane / 8 % 32].0[lane % 8] =
                        u32::from_le_bytes(word) ^ self.before[w];
                }
            }
            self.sign_group(cpu, &mut planes, 32 * W);
            signatures.extend((0..group.len()).map(|lane| {
                let mut bytes = [[0; 4]; 8];
                for (w, word) in bytes[..W].iter_mut().enumerate() {
                    let row = &planes[PRODUCT + 32 * w + lane / 8 % 32];
                    *word = (row.0[lane % 8] ^ self.after[w]).to_le_bytes();
                }
                Signature::new(bytes.as_flattened().try_into().expect("32 bytes"), 4 * W)
            }));
        }
        Ok(())
    }

    /// Takes the digests' words at the start of `planes`, and leaves the signatures' as its product.
    fn sign_group(&self, cpu: Cpu, planes: &mut Workspace, bits: usize) {
        match cpu {
            Cpu::Portable => self.sign_planes(Portable, planes, bits),
            #[cfg(target_arch = "x86_64")]
            Cpu::Avx2(avx2) => avx2.run(
                #[inline(always)]
                || self.sign_planes(avx2, planes, bits),
            ),
        }
    }

    #[inline(always)]
    fn sign_planes(&self, logic: impl Logic, planes: &mut Workspace, bits: usize) {
        for rows in planes[..bits].as_chunks_mut().0 {
            transpose(logic, rows);
        }
        self.s_inverse.multiply(logic, planes);
        let (x, y) = planes.split_at_mut(PRODUCT);
        self.chain.run(logic, y[..bits].as_chunks().0, x[..bits].as_chunks_mut().0);
        self.s_inverse.multiply(logic, planes);
        for rows in planes[PRODUCT..][..bits].as_chunks_mut().0 {
            transpose(logic, rows);
        }
    }
}
