//! Designs and bitstreams by [`Board`], which names only some of the boards.

use std::time::Duration;

use mqqsig_hdl::Architecture;
use mqqsig_model::{PublicKey, SecretKey};

use crate::bitstream::Refusal;
use crate::{Bitstream, Board, Design, Error};

impl Design {
    /// A signer. With no architecture given, takes the smallest that the key allows. Every signer
    /// outruns the serial line, so a larger one would gain nothing.
    pub fn new(
        key: &SecretKey,
        board: Board,
        architecture: Option<Architecture>,
    ) -> Result<Self, Error> {
        Self::for_board(key, board.spec(), architecture)
    }

    /// A `factored` verifier. Factoring the key takes some seconds.
    pub fn verifier(key: &PublicKey, board: Board) -> Result<Self, Error> {
        Self::verifier_for_board(key, board.spec(), &|_, _| ())
    }

    /// The board that it is for.
    ///
    /// # Panics
    /// If [`Board`] has no name for it, as for a Tang Nano. [`board_spec`](Self::board_spec) serves every board.
    pub fn board(&self) -> Board {
        Board::named(self.board.name).expect("the board has a variant of `Board`")
    }

    /// Runs Yosys, nextpnr and the packer, each cached by content. `progress` hears of each step.
    pub fn bitstream(&self, progress: &dyn Fn(&str)) -> Result<Bitstream, Error> {
        let (name, architecture) = (self.board.name, self.architecture());
        self.build(Duration::MAX, progress)?.map_err(|refusal| {
            match (Board::named(name), refusal) {
                (Some(board), Refusal::TooLarge(shortfalls)) => {
                    Error::DoesNotFit { board, architecture, shortfalls }
                }
                (Some(board), Refusal::TooSlow(fmax_mhz)) => Error::TooSlow { board, fmax_mhz },
                (Some(board), Refusal::HoldViolated(violations)) => {
                    Error::HoldViolated { board, violations }
                }
                (None, refusal) => Error::Refused { board: self.board, architecture, refusal },
            }
        })
    }
}
