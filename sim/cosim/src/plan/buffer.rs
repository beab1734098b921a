//! Traffic for an interleaved hash: it fills the buffer, and makes messages overtake each other inside.

use std::ops::RangeInclusive;

use mqqsig_bundle::Interleaving;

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
            self.stall_until_full(sizes, 0..=if is_reset { 0 } else { longest })?;
            if is_reset {
                self.bench.reset()?;
            }
            self.bench.pace(Pacing::default());
            self.bench.rest()?;
        }

        if self.bench.spec.bus_width >= 8 * sha2.block_bytes() {
            self.take_the_last_place(sizes)?;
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

    /// The buffer's last place is taken only if a block comes on every clock, no place is being freed, and the last
    /// beat to come needs a second block for its length. The sink then stalls until every block is hashed.
    fn take_the_last_place(&mut self, sizes: Interleaving) -> Result<(), Stop> {
        let (spills, emptying) = (sizes.hash.blocks.sha2.longest(1) + 1, sizes.places * sizes.turn);
        // An empty message moves the later ones by a place.
        for shift in [false, true] {
            // These messages fill the queues of results.
            self.stall();
            (0..sizes.places / 4).for_each(|_| self.bench.send(self.cases.of_length(spills), None));
            if shift {
                self.bench.send(self.cases.of_length(0), None);
            }
            (0..emptying).try_for_each(|_| self.bench.step())?;
            self.stall_until_full(sizes, spills..=spills)?;
            (0..emptying).try_for_each(|_| self.bench.step())?;
            self.bench.pace(Pacing::default());
            self.bench.rest()?;
        }
        Ok(())
    }

    fn stall(&mut self) {
        let sink = Pauses { left: usize::MAX, ..Pauses::default() };
        self.bench.pace(Pacing { sink, ..Pacing::default() });
    }

    /// Stalls the sink, and offers more blocks than the core has places, in messages of these lengths.
    fn stall_until_full(
        &mut self,
        sizes: Interleaving,
        lengths: RangeInclusive<usize>,
    ) -> Result<(), Stop> {
        let (places, sha2, (shortest, longest)) =
            (sizes.places, sizes.hash.blocks.sha2, lengths.into_inner());
        self.stall();
        let patience = sizes.deadline(longest, 1);
        let (mut blocks, mut waited) = (0, 0);
        // A core that never stops taking frames loses some, which shows when the sink wakes.
        while waited < patience && blocks < 2 * places + 200 * sha2.blocks(longest) {
            if self.bench.waiting() == 0 {
                let length = shortest + self.random.below(longest - shortest + 1);
                self.bench.send(self.cases.of_length(length), None);
                (blocks, waited) = (blocks + sha2.blocks(length), 0);
            }
            self.bench.step()?;
            waited += 1;
        }
        Ok(())
    }
}
