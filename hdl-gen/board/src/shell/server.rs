//! Answers one request at a time, with the generated core.

use mqqsig_hdl::block::Core;
use rust_hdl_core::prelude::*;
use rust_hdl_widgets::prelude::*;

use super::byte;
use crate::protocol::{ASK_ROLE, DAMAGED, IDENTIFY, IDENTITY, Identity, UNKNOWN};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Step {
    ReadKind,
    ReadTag,
    ReadPayload,
    EndMessage,
    SendKind,
    SendTag,
    SendIdentity,
    SendResult,
}

/// A request's payload is the core's frame in, and the core's frame out is the reply's payload.
///
/// A message flows into the core's hash as it arrives, so it may have any length. The core signs or
/// gives a verdict only once it has a last beat, which waits for the checksum; and it is reset
/// after every request, so nothing of a damaged one stays in it.
#[derive(LogicBlock)]
pub struct Server {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub request_data: Signal<In, Bits<8>>,
    pub request_ends: Signal<In, Bit>,
    pub request_intact: Signal<In, Bit>,
    pub request_valid: Signal<In, Bit>,
    pub request_ready: Signal<Out, Bit>,
    pub reply_data: Signal<Out, Bits<8>>,
    pub reply_last: Signal<Out, Bit>,
    pub reply_valid: Signal<Out, Bit>,
    pub reply_ready: Signal<In, Bit>,
    /// The last frame was refused.
    pub error: Signal<Out, Bit>,
    core: Core<8, 8>,
    step: DFF<Step>,
    /// The request's kind, and from the request's end the reply's.
    kind: DFF<Bits<8>>,
    /// The next byte to send is lowest.
    tag: DFF<Bits<32>>,
    /// Counts the bytes of a tag, or of the identity.
    index: DFF<Bits<6>>,
    refused: DFF<Bit>,
    wants_role: DFF<Bit>,
    identity: ROM<Bits<8>, 6>,
    /// The role's place in `identity`, which is the last.
    role_index: Constant<Bits<6>>,
    ask_role: Constant<Bits<8>>,
    kind_identify: Constant<Bits<8>>,
    /// The request that the core serves.
    kind_work: Constant<Bits<8>>,
    kind_identity: Constant<Bits<8>>,
    kind_result: Constant<Bits<8>>,
    kind_damaged: Constant<Bits<8>>,
    kind_unknown: Constant<Bits<8>>,
}

impl Server {
    pub fn new(core: Core<8, 8>, identity: &Identity) -> Self {
        let ((work, result), identity) =
            (crate::protocol::kinds(identity.role), identity.to_payload());
        Self {
            clock: Default::default(),
            reset: Default::default(),
            request_data: Default::default(),
            request_ends: Default::default(),
            request_intact: Default::default(),
            request_valid: Default::default(),
            request_ready: Default::default(),
            reply_data: Default::default(),
            reply_last: Default::default(),
            reply_valid: Default::default(),
            reply_ready: Default::default(),
            error: Default::default(),
            core,
            step: Default::default(),
            kind: Default::default(),
            tag: Default::default(),
            index: Default::default(),
            refused: Default::default(),
            wants_role: Default::default(),
            identity: identity.iter().map(|byte| byte.to_bits()).into(),
            role_index: Constant::new((identity.len() - 1).to_bits()),
            ask_role: byte(ASK_ROLE),
            kind_identify: byte(IDENTIFY),
            kind_work: byte(work),
            kind_identity: byte(IDENTITY),
            kind_result: byte(result),
            kind_damaged: byte(DAMAGED),
            kind_unknown: byte(UNKNOWN),
        }
    }
}

impl Logic for Server {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, step, kind, tag, index, refused, wants_role);
        clock!(self, clock, core);
        self.identity.address.next = self.index.q.val();
        self.error.next = self.refused.q.val();
        self.request_ready.next = false;
        self.reply_data.next = self.kind.q.val();
        self.reply_last.next = false;
        self.reply_valid.next = false;

        self.core.reset.next = self.step.q.val() == Step::ReadKind;
        self.core.s_axis_tdata.next = self.request_data.val();
        self.core.s_axis_tkeep.next = 1.into();
        self.core.s_axis_tlast.next = false;
        self.core.s_axis_tvalid.next = false;
        self.core.m_axis_tready.next = false;

        match self.step.q.val() {
            Step::ReadKind => {
                self.request_ready.next = true;
                self.kind.d.next = self.request_data.val();
                self.wants_role.d.next = false;
                self.index.d.next = 0.into();
                if self.request_valid.val() && self.request_ends.val() {
                    self.refused.d.next = true;
                } else if self.request_valid.val() {
                    self.step.d.next = Step::ReadTag;
                }
            }
            Step::ReadTag => {
                self.request_ready.next = true;
                if self.request_valid.val() && self.request_ends.val() {
                    // With no tag to repeat, there is no reply.
                    self.refused.d.next = true;
                    self.step.d.next = Step::ReadKind;
                } else if self.request_valid.val() {
                    self.tag.d.next = (self.tag.q.val() >> 8)
                        | (bit_cast::<32, 8>(self.request_data.val()) << 24);
                    self.index.d.next = self.index.q.val() + 1;
                    if self.index.q.val() == 3 {
                        self.step.d.next = Step::ReadPayload;
                    }
                }
            }
            Step::ReadPayload => {
                self.request_ready.next = true;
                if self.request_valid.val() && self.request_ends.val() {
                    self.step.d.next = Step::SendKind;
                    self.refused.d.next = true;
                    if !self.request_intact.val() {
                        self.kind.d.next = self.kind_damaged.val();
                    } else if self.kind.q.val() == self.kind_work.val() {
                        self.kind.d.next = self.kind_result.val();
                        self.refused.d.next = false;
                        self.step.d.next = Step::EndMessage;
                    } else if self.kind.q.val() == self.kind_identify.val() {
                        self.kind.d.next = self.kind_identity.val();
                        self.refused.d.next = false;
                    } else {
                        self.kind.d.next = self.kind_unknown.val();
                    }
                } else if self.kind.q.val() == self.kind_work.val() {
                    self.core.s_axis_tvalid.next = self.request_valid.val();
                    self.request_ready.next =
                        self.core.s_axis_tready.val() || !self.request_valid.val();
                } else if self.request_valid.val() {
                    self.wants_role.d.next = self.request_data.val() == self.ask_role.val();
                }
            }
            Step::EndMessage => {
                self.core.s_axis_tkeep.next = 0.into();
                self.core.s_axis_tlast.next = true;
                self.core.s_axis_tvalid.next = true;
                if self.core.s_axis_tready.val() {
                    self.step.d.next = Step::SendKind;
                }
            }
            Step::SendKind => {
                self.reply_valid.next = true;
                self.index.d.next = 0.into();
                if self.reply_ready.val() {
                    self.step.d.next = Step::SendTag;
                }
            }
            Step::SendTag => {
                self.reply_data.next = self.tag.q.val().get_bits::<8>(0);
                self.reply_last.next = (self.index.q.val() == 3) && self.refused.q.val();
                self.reply_valid.next = true;
                if self.reply_ready.val() {
                    self.tag.d.next = (self.tag.q.val() >> 8)
                        | (bit_cast::<32, 8>(self.request_data.val()) << 24);
                    self.index.d.next = self.index.q.val() + 1;
                    if self.index.q.val() == 3 {
                        self.index.d.next = 0.into();
                        self.step.d.next = Step::SendIdentity;
                        if self.kind.q.val() == self.kind_result.val() {
                            self.step.d.next = Step::SendResult;
                        }
                    }
                }
            }
            Step::SendIdentity => {
                self.reply_data.next = self.identity.data.val();
                self.reply_last.next = self.index.q.val() == (self.role_index.val() - 1);
                if self.wants_role.q.val() {
                    self.reply_last.next = self.index.q.val() == self.role_index.val();
                }
                self.reply_valid.next = true;
                if self.reply_ready.val() {
                    self.index.d.next = self.index.q.val() + 1;
                }
            }
            Step::SendResult => {
                self.reply_data.next = self.core.m_axis_tdata.val();
                self.reply_last.next = self.core.m_axis_tlast.val();
                self.reply_valid.next = self.core.m_axis_tvalid.val();
                self.core.m_axis_tready.next = self.reply_ready.val();
            }
        }
        if self.reply_valid.val() && self.reply_ready.val() && self.reply_last.val() {
            self.step.d.next = Step::ReadKind;
        }
        if self.reset.val() {
            self.step.d.next = Step::ReadKind;
            self.refused.d.next = false;
        }
    }
}
