//! Traffic for an interleaved hash: it fills the buffer, and makes messages overtake each other inside.

use mqqsig_bundle::Interleaving;
use mqqsig_model::random::Random;

use super::Plan;
use crate::bench::{Pacing, Stop};
use crate::drivers::Pauses;

impl Plan<'_, '_> {
    pub(super) fn buffer(&mut self) -> Result<(), Stop> {
        let Some(sizes) = self.bench.spec.interleaving() else { return Ok(()) };
        let (Interleaving { longest, places, turn, contexts, .. }, sha2) =
            (sizes, sizes.hash.blocks.sha2);
        // A slow engine gets fewer results to give.
        let most = (self.count * 500 / self.bench.timing.period()).min(2 * self.count);

        // A message's delay depends on its clock in the turn, and on that turn's place in the round.
        for clocks in 0..turn.min(most) {
            (0..clocks).try_for_each(|_| self.bench.step())?;
            self.burst((contexts + 1).min(most / turn + 1))?;
        }

        self.tell("short messages behind a long one");
        self.bench.send(self.cases.of_length(longest), Some(sizes.deadline(longest, 0)));
        self.send_short_frames((places + places / 4).min(most));
        self.bench.rest()?;

        self.behind_a_full_buffer(longest, (2 * places + places / 2).min(most))?;

        self.tell("a full buffer");
        for is_reset in [false, true] {
            // Only the shortest frames fill the queue of messages that have not begun.
            let most = if is_reset { 0 } else { longest };
            self.stall_until_full(sizes, most, |random, _| random.below(most + 1))?;
            if is_reset {
                self.bench.reset()?;
            }
            self.bench.pace(Pacing::default());
            self.bench.rest()?;
        }

        // The buffer's last place is taken only if a block comes on every clock, and the last beat to come needs a
        // second block for its length. One empty message moves the later ones by a place.
        if self.bench.spec.bus_width >= 8 * sha2.block_bytes() {
            let spills = sha2.longest(1) + 1;
            for empty in [None, Some(places / 4)] {
                let length = |_: &mut Random, index| if empty == Some(index) { 0 } else { spills };
                self.stall_until_full(sizes, spills, length)?;
                // The stall lasts until every block is done.
                (0..places * turn).try_for_each(|_| self.bench.step())?;
                self.bench.pace(Pacing::default());
                self.bench.rest()?;
            }
        }

        // A message takes a round of turns for each block, so a short run leaves this long message out.
        if self.count >= 100 {
            self.tell("a message that is longer than the buffer");
            let length = sha2.longest(places + 2) - self.random.below(sha2.longest(1));
            self.bench.send(self.cases.of_length(length), Some(sizes.deadline(length, 0)));
            self.send_short_frames(20.min(most));
        }
        self.bench.rest()
    }

    /// Stalls the sink, and offers more blocks than the core has places. `length_of` gives the bytes in the
    /// message with each index, which are at most `longest`.
    fn stall_until_full(
        &mut self,
        sizes: Interleaving,
        longest: usize,
        length_of: impl Fn(&mut Random, usize) -> usize,
    ) -> Result<(), Stop> {
        let (places, sha2) = (sizes.places, sizes.hash.blocks.sha2);
        let sink = Pauses { left: usize::MAX, ..Pauses::default() };
        self.bench.pace(Pacing { sink, ..Pacing::default() });
        let patience = sizes.deadline(longest, 1);
        let (mut sent, mut blocks, mut waited) = (0, 0, 0);
        // A core that never stops taking frames loses some, which shows when the sink wakes.
        while waited < patience && blocks < 2 * places + 200 * sha2.blocks(longest) {
            if self.bench.waiting() == 0 {
                let length = length_of(&mut self.random, sent);
                self.bench.send(self.cases.of_length(length), None);
                (sent, blocks, waited) = (sent + 1, blocks + sha2.blocks(length), 0);
            }
            self.bench.step()?;
            waited += 1;
        }
        Ok(())
    }
}
