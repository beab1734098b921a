//! The secret key: generation, signing, and the public map.

use std::fmt;

use zeroize::Zeroizing;

use crate::gf2::add;
use crate::linear::LinearLayer;
use crate::quasigroup::Quasigroup;
use crate::random::Random;
use crate::{Error, Params, Profile, PublicKey};

/// A valid secret key. It is wiped on drop, and `Debug` shows only its parameters.
///
/// ```
/// use mqqsig_model::{Params, Profile, SecretKey};
///
/// let key = SecretKey::from_seed(Params::default(), "a lecture");
/// let again = SecretKey::from_raw(Profile::Paper2010, &key.to_raw())?;
/// assert_eq!(key.sign_digest(&[7; 20])?, again.sign_digest(&[7; 20])?);
/// # Ok::<(), mqqsig_model::Error>(())
/// ```
#[derive(Clone)]
pub struct SecretKey {
    params: Params,
    pub(crate) quasigroup: Quasigroup,
    pub(crate) linear: LinearLayer,
}

/// Something odd about a key that still signs and verifies.
///
/// ```
/// use mqqsig_model::{Params, SecretKey, Warning};
///
/// let key = SecretKey::from_seed(Params::default(), "a lecture");
/// assert!(!key.warnings().contains(&Warning::LowRank));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// The quasigroup misses the rank conditions of key generation.
    LowRank,
    /// A `supercop` key meets the conditions of `2010`, which few do by chance.
    LooksLike2010,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::LowRank => "the quasigroup misses the rank conditions of key generation",
            Self::LooksLike2010 => {
                "it looks like a key of profile 2010: it meets that profile's side conditions, \
                 which few supercop keys do"
            }
        })
    }
}

impl SecretKey {
    /// Draws a key from the operating system's randomness.
    pub fn generate(params: Params) -> Result<Self, Error> {
        Ok(Self::draw(params, &mut Random::from_os()?))
    }

    /// The key that `seed` stands for. It is the same in every release.
    pub fn from_seed(params: Params, seed: &str) -> Self {
        let purpose = format!("mqqsig key {} {}", params.profile(), params.bits());
        Self::draw(params, &mut Random::new(&purpose, seed))
    }

    fn draw(params: Params, random: &mut Random) -> Self {
        let quasigroup = Quasigroup::generate(random);
        Self { params, quasigroup, linear: LinearLayer::generate(params, random) }
    }

    /// Checks 2n + 81 raw bytes: q, then σ1, then σK.
    pub fn from_raw(profile: Profile, raw: &[u8]) -> Result<Self, Error> {
        let params =
            Params::all().find(|p| p.profile() == profile && p.secret_key_bytes() == raw.len());
        let (Some(params), Some((q, sigmas))) = (params, raw.split_first_chunk()) else {
            let cause =
                format!("a raw secret key has 401, 465, 529 or 593 bytes, not {}", raw.len());
            return Err(Error::InvalidKey(cause));
        };
        let quasigroup = Quasigroup::from_bytes(*q)
            .ok_or_else(|| Error::InvalidKey("its first 81 bytes are not a quasigroup".into()))?;
        let (sigma_1, sigma_k) = sigmas.split_at(params.bits());
        match LinearLayer::new(params, sigma_1, sigma_k) {
            Ok(linear) => Ok(Self { params, quasigroup, linear }),
            Err(cause) if fits_other_profile(params, sigma_1, sigma_k) => {
                Err(Error::OtherProfile { cause: cause.into(), profile: profile.other() })
            }
            Err(cause) => Err(Error::InvalidKey(cause.into())),
        }
    }

    /// The raw bytes, wiped on drop.
    pub fn to_raw(&self) -> Zeroizing<Vec<u8>> {
        Zeroizing::new(
            [self.quasigroup.bytes(), &self.linear.sigma_1[..], &self.linear.sigma_k].concat(),
        )
    }

    /// The profile and size.
    pub fn params(&self) -> Params {
        self.params
    }

    /// What is odd about an imported key.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if !self.quasigroup.meets_rank_conditions() {
            warnings.push(Warning::LowRank);
        }
        if self.params.profile() == Profile::Supercop
            && fits_other_profile(self.params, &self.linear.sigma_1, &self.linear.sigma_k)
        {
            warnings.push(Warning::LooksLike2010);
        }
        warnings
    }

    /// Signs a digest. One longer than n/8 bytes is cut by the profile's rule.
    pub fn sign_digest(&self, digest: &[u8]) -> Result<Vec<u8>, Error> {
        self.signing_steps(digest).map(|[.., signature]| signature.to_vec())
    }

    /// Y, X, X + v and the signature.
    pub fn signing_steps(&self, digest: &[u8]) -> Result<[Zeroizing<Vec<u8>>; 4], Error> {
        let y = Zeroizing::new(self.linear.s_inverse.times(self.params.cut_digest(digest)?));
        let mut x = y.clone();
        for j in 1..x.len() {
            x[j] = if j % 2 == 1 {
                self.quasigroup.left_divide(x[j - 1], y[j])
            } else {
                self.quasigroup.right_divide(y[j], x[j - 1])
            };
        }
        let mut x_plus_v = x.clone();
        add(&mut x_plus_v, &self.linear.v);
        let signature = self.linear.s_inverse.times(&x_plus_v).into();
        Ok([y, x, x_plus_v, signature])
    }

    /// Writes the public map out as polynomials.
    pub fn public_key(&self) -> PublicKey {
        PublicKey::interpolate(self.params, |signature| self.public_map(signature))
    }

    /// P(signature), computed with the secret key.
    fn public_map(&self, signature: &[u8]) -> Vec<u8> {
        let mut x = Zeroizing::new(self.linear.s.times(signature));
        add(&mut x, &self.linear.v);
        let mut y = x.clone();
        for j in 1..x.len() {
            let (left, right) = if j % 2 == 1 { (x[j - 1], x[j]) } else { (x[j], x[j - 1]) };
            y[j] = self.quasigroup.multiply(left, right);
        }
        Zeroizing::new(self.linear.s.times(&y))[self.params.bytes() / 4..].to_vec()
    }
}

/// The key's constants, from which a circuit can be built.
impl SecretKey {
    /// x * y in the key's quasigroup.
    pub fn multiply(&self, x: u8, y: u8) -> u8 {
        self.quasigroup.multiply(x, y)
    }

    /// S⁻¹ times a vector of n/8 bytes.
    pub fn times_s_inverse(&self, vector: &[u8]) -> Vec<u8> {
        self.linear.s_inverse.times(vector)
    }

    /// S times a vector of n/8 bytes.
    pub fn times_s(&self, vector: &[u8]) -> Vec<u8> {
        self.linear.s.times(vector)
    }

    /// The vector v.
    pub fn v(&self) -> &[u8] {
        &self.linear.v
    }
}

fn fits_other_profile(params: Params, sigma_1: &[u8], sigma_k: &[u8]) -> bool {
    Params::new(params.profile().other(), params.bits())
        .is_ok_and(|other| LinearLayer::new(other, sigma_1, sigma_k).is_ok())
}

impl fmt::Debug for SecretKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SecretKey").field("params", &self.params).finish_non_exhaustive()
    }
}
