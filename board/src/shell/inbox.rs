//! The FIFO that holds what arrives while the core or a reply is busy.

use rust_hdl_core::prelude::*;
use rust_hdl_widgets::prelude::*;

use crate::protocol::PULSE_BITS;

/// Holds 256 bytes, and marks each byte that follows a lost one.
#[derive(Default, LogicBlock)]
pub struct Inbox {
    pub clock: Signal<In, Clock>,
    /// Empties the FIFO, a byte a clock.
    pub reset: Signal<In, Bit>,
    pub received_data: Signal<In, Bits<8>>,
    pub received_valid: Signal<In, Bit>,
    pub received_broken: Signal<In, Bit>,
    pub data: Signal<Out, Bits<8>>,
    pub gap: Signal<Out, Bit>,
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,
    /// High for one clock in every 2^PULSE_BITS bytes read.
    pub pulse: Signal<Out, Bit>,
    /// Bit 8 is `gap`.
    fifo: SynchronousFIFO<Bits<9>, 8, 9, 1>,
    lost: DFF<Bit>,
    count: DFF<Bits<PULSE_BITS>>,
}

impl Logic for Inbox {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, lost, count);
        clock!(self, clock, fifo);
        self.fifo.data_in.next = bit_cast::<9, 8>(self.received_data.val());
        if self.lost.q.val() {
            self.fifo.data_in.next = bit_cast::<9, 8>(self.received_data.val()) | 0x100;
        }
        self.fifo.write.next = self.received_valid.val() && !self.fifo.full.val();
        if self.received_valid.val() || self.received_broken.val() {
            self.lost.d.next = self.received_broken.val() || self.fifo.full.val();
        }

        self.data.next = self.fifo.data_out.val().get_bits::<8>(0);
        self.gap.next = self.fifo.data_out.val().get_bit(8);
        self.valid.next = !self.fifo.empty.val();
        self.fifo.read.next = self.valid.val() && (self.ready.val() || self.reset.val());
        self.pulse.next = false;
        if self.valid.val() && self.ready.val() {
            self.count.d.next = self.count.q.val() + 1;
            self.pulse.next = self.count.q.val().all();
        }
    }
}
