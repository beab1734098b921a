//! Impossible frames. Each is as near to a good frame as can be, so that a verifier which overlooks
//! the fault accepts it.

use mqqsig_bundle::Input;

use super::story::Kind;
use super::{Case, Cases};
use crate::layout::{Gap, Layout};

impl Cases<'_> {
    /// An impossible frame, if this core can be sent one.
    pub fn bad(&mut self) -> Option<Case> {
        match self.spec.input() {
            _ if !self.knows_bad_frames() => None,
            Input::Message
                if self.refuses_gaps() && (self.signs() || self.random.below(2) == 0) =>
            {
                let length = 2 + self.random.below(300);
                let frame = self.good_frame(length);
                let at = self.random.below(frame.len() - 1);
                let stray = Gap::Stray(self.random.below(self.spec.bus_width / 8));
                let gap =
                    [Gap::Beat(at), Gap::Before(at), Gap::At(at), stray][self.random.below(4)];
                Some(self.refusal(frame, Layout::Gap(gap)))
            }
            Input::Message if self.signs() => None,
            Input::Message => Some(self.short_of_a_signature()),
            _ => self.wrong_length(),
        }
    }

    /// For each lane of a bus that refuses gaps, a short and a long frame whose only gap is there,
    /// and one whose only byte after a gap is there.
    pub fn gaps(&mut self, most: usize) -> Vec<Case> {
        let lanes = if self.refuses_gaps() { self.spec.bus_width / 8 } else { 0 };
        // In the short frame one byte follows the gap, since more could give it away too. In the long
        // one the rest of the beat does, so a stage that shifts or splits beats passes the gap on.
        let start = lanes.max(32);
        let gaps = (0..lanes).flat_map(|at| {
            [(at, Gap::At(start + at)), (lanes, Gap::At(start + at)), (at, Gap::Stray(at))]
        });
        let signature = if self.signs() { 0 } else { self.spec.params.bits() / 8 };
        let case = |(more, gap)| {
            let frame = self.good_frame(start + more + 2 - signature);
            self.refusal(frame, Layout::Gap(gap))
        };
        gaps.take(most).map(case).collect()
    }

    fn refuses_gaps(&self) -> bool {
        let spec = self.spec;
        spec.takes_messages()
            && spec.bus_width > 32
            && !spec.skips_null_bytes()
            && self.knows_bad_frames()
    }

    /// A custom core with no `frame_error` promises nothing about an impossible frame.
    fn knows_bad_frames(&self) -> bool {
        self.spec.adopted().is_none() || self.spec.has_port("frame_error")
    }

    fn refusal(&self, frame: Vec<u8>, layout: Layout) -> Case {
        let result = (!self.signs()).then(|| vec![0]);
        let story = self.story(if matches!(layout, Layout::Gap(_)) {
            Kind::Gap
        } else {
            Kind::WrongLength
        });
        Case { frame, layout, result, flag: Some("frame_error"), is_junk: false, story }
    }

    /// A frame with only the start of the empty message's signature. In half of such frames, the
    /// null bytes hold the rest.
    fn short_of_a_signature(&mut self) -> Case {
        let mut frame = self.good_frame(0);
        let length = [0, frame.len() - 1, self.random.below(frame.len())][self.random.below(3)];
        let rest = frame.split_off(length);
        let layout = match self.random.below(6) {
            choice @ 0..3 => self.layout(choice),
            _ => Layout::Hiding(rest),
        };
        self.refusal(frame, layout)
    }

    /// A frame with too few beats or too many, which ends like a good frame.
    fn wrong_length(&mut self) -> Option<Case> {
        let (good, beat) = (self.good_frame(0), self.spec.bus_width / 8);
        let beats = Some(good.len() / beat).filter(|&beats| beats > 1)?;
        // The longer lengths would look right to a counter that wraps.
        let lengths =
            [1, beats - 1, beats + 1, 2 * beats, beats + beats.next_power_of_two(), beats + 256];
        let length = lengths.get(self.random.below(8)).copied();
        let length = beat * length.unwrap_or_else(|| 1 + self.random.below(beats - 1));
        let mut frame: Vec<_> = good.iter().rev().cycle().take(length).copied().collect();
        frame.reverse();
        Some(self.refusal(frame, Layout::Dense))
    }
}
