//! The public key, from a public map that uses tables.

use zeroize::Zeroizing;

use super::tables::{MatrixTable, Vector};
use crate::{PublicKey, SecretKey};

impl SecretKey {
    /// The same key as [`public_key`](Self::public_key) gives, sooner. Deriving it is most of the
    /// work of making a key pair.
    ///
    /// ```
    /// use mqqsig_model::{Params, SecretKey};
    ///
    /// let secret = SecretKey::generate(Params::default())?;
    /// assert_eq!(secret.public_key_fast(), secret.public_key());
    /// # Ok::<(), mqqsig_model::Error>(())
    /// ```
    pub fn public_key_fast(&self) -> PublicKey {
        let blocks = self.params().bytes();
        let s = MatrixTable::new(&self.linear.s, blocks);
        let v = Zeroizing::new(Vector::new(&self.linear.v));
        let products = self.products();
        PublicKey::interpolate(self.params(), |signature| {
            let x = s.times(signature).plus(&v).bytes();
            let mut y = x;
            for j in 1..blocks {
                let (left, right) = if j % 2 == 1 { (x[j - 1], x[j]) } else { (x[j], x[j - 1]) };
                y[j] = products[usize::from(left)][usize::from(right)];
            }
            s.times(&y[..blocks]).bytes()[blocks / 4..blocks].to_vec()
        })
    }

    /// x * y, by x and then y. A row is affine in y, so nine products give all of it.
    fn products(&self) -> Zeroizing<Vec<[u8; 256]>> {
        let mut rows = Zeroizing::new(vec![[0; 256]; 256]);
        for (row, x) in rows.iter_mut().zip(0..=255) {
            row[0] = self.quasigroup.multiply(x, 0);
            for weight in (0..8).map(|bit| 1 << bit) {
                let column = self.quasigroup.multiply(x, weight as u8) ^ row[0];
                (0..weight).for_each(|low| row[weight + low] = row[low] ^ column);
            }
        }
        rows
    }
}
