//! What the board says of itself: in replies, and on its LEDs.

use rust_hdl::prelude::*;
use sar406_link::wire::{page, status_flag};
use sar406_link::{PowerUpCheck, Profile, Withheld};

use super::burst_control::Reason;
use crate::constant::{Byte, Const};

/// Lays the board's state out as a [`Status`](sar406_link::Status) or a page, and keeps the counts.
#[derive(LogicBlock, Default)]
pub struct Reporter {
    pub clock: Signal<In, Clock>,
    pub millisecond: Signal<In, Bit>,
    pub reporting: Signal<In, Bit>,
    pub page: Signal<In, Bits<8>>,
    pub reply: Signal<Out, Bits<64>>,
    pub leds: Signal<Out, Bits<8>>,

    /// The fields of the status.
    pub armed: Signal<In, Bit>,
    pub running: Signal<In, Bit>,
    pub built_in: Signal<In, Bit>,
    pub awaiting_trigger: Signal<In, Bit>,
    pub busy: Signal<In, Bit>,
    pub transmitting: Signal<In, Bit>,
    pub rested: Signal<In, Bit>,
    pub locked_out: Signal<In, Bit>,
    pub last_obeyed: Signal<In, Bits<8>>,
    pub step: Signal<In, Bits<8>>,
    pub damaged_frames: Signal<In, Bits<8>>,

    pub checking: Signal<In, Bit>,
    pub passed: Signal<In, Bit>,
    /// One clock as a burst ends: sent whole; made whole, dry or not; withheld, unless this is zero.
    pub sent: Signal<In, Bit>,
    pub made: Signal<In, Bit>,
    pub withheld: Signal<In, Reason>,
    pub crc: Signal<In, Bits<32>>,
    pub sample_count: Signal<In, Bits<24>>,

    armed_flag: Byte<{ status_flag::ARMED as u64 }>,
    running_flag: Byte<{ status_flag::RUNNING as u64 }>,
    built_in_flag: Byte<{ status_flag::BUILT_IN as u64 }>,
    awaiting_trigger_flag: Byte<{ status_flag::AWAITING_TRIGGER as u64 }>,
    busy_flag: Byte<{ status_flag::BUSY as u64 }>,
    transmitting_flag: Byte<{ status_flag::TRANSMITTING as u64 }>,
    rested_flag: Byte<{ status_flag::RESTED as u64 }>,
    locked_out_flag: Byte<{ status_flag::LOCKED_OUT as u64 }>,
    signature_page: Byte<{ page::SIGNATURE as u64 }>,
    health_page: Byte<{ page::HEALTH as u64 }>,
    first_profile_page: Byte<{ page::PROFILE as u64 }>,
    second_profile_page: Byte<{ page::PROFILE as u64 + 1 }>,
    first_profile: Const<64, 0>,
    second_profile: Const<64, 0>,
    third_profile: Const<64, 0>,
    check_running: Byte<{ PowerUpCheck::Running as u64 }>,
    check_passed: Byte<{ PowerUpCheck::Passed as u64 }>,
    check_failed: Byte<{ PowerUpCheck::Failed as u64 }>,
    stopped: Const<4, { Withheld::Stopped as u64 }>,
    last_status_reason: Const<4, { Withheld::Watchdog as u64 }>,
    bursts_sent: DFF<Bits<16>>,
    bursts_made: DFF<Bits<8>>,
    bursts_withheld: DFF<Bits<8>>,
    reason: DFF<Reason>,
    /// The latest burst to end was withheld.
    warning: DFF<Bit>,
    last_crc: DFF<Bits<32>>,
    last_count: DFF<Bits<24>>,
    heartbeat: DFF<Bits<10>>,
    flags: Signal<Local, Bits<8>>,
    status_reason: Signal<Local, Reason>,
    check: Signal<Local, Bits<8>>,
    warning_led: Signal<Local, Bit>,
    check_led: Signal<Local, Bit>,
}

impl Reporter {
    pub fn new(profile: &Profile) -> Self {
        let pages = profile.to_pages().map(u64::from_be_bytes);
        let [first_profile, second_profile, third_profile] = pages.map(Const::replaced_by);
        Self {
            first_profile,
            second_profile,
            third_profile,
            ..Self::default()
        }
    }
}

impl Logic for Reporter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            bursts_sent,
            bursts_made,
            bursts_withheld,
            reason,
            warning
        );
        dff_setup!(self, clock, last_crc, last_count, heartbeat);
        if self.sent.val() {
            self.bursts_sent.d.next = self.bursts_sent.q.val() + 1;
            self.warning.d.next = false;
        }
        if self.made.val() {
            self.bursts_made.d.next = self.bursts_made.q.val() + 1;
            self.last_crc.d.next = self.crc.val();
            self.last_count.d.next = self.sample_count.val();
        }
        if self.withheld.val().any() {
            self.bursts_withheld.d.next = self.bursts_withheld.q.val() + 1;
            self.reason.d.next = self.withheld.val();
            self.warning.d.next = true;
        }
        if self.millisecond.val() && !self.checking.val() {
            self.heartbeat.d.next = self.heartbeat.q.val() + 1;
        }

        self.flags.next = 0.into();
        if self.armed.val() {
            self.flags.next = self.flags.val() | self.armed_flag.val();
        }
        if self.running.val() {
            self.flags.next = self.flags.val() | self.running_flag.val();
        }
        if self.built_in.val() {
            self.flags.next = self.flags.val() | self.built_in_flag.val();
        }
        if self.awaiting_trigger.val() {
            self.flags.next = self.flags.val() | self.awaiting_trigger_flag.val();
        }
        if self.busy.val() {
            self.flags.next = self.flags.val() | self.busy_flag.val();
        }
        if self.transmitting.val() {
            self.flags.next = self.flags.val() | self.transmitting_flag.val();
        }
        if self.rested.val() {
            self.flags.next = self.flags.val() | self.rested_flag.val();
        }
        if self.locked_out.val() {
            self.flags.next = self.flags.val() | self.locked_out_flag.val();
        }

        // A host that knows only the status would take any later reason for a broken board.
        self.status_reason.next = self.reason.q.val();
        if self.reason.q.val() > self.last_status_reason.val() {
            self.status_reason.next = self.stopped.val();
        }

        self.warning_led.next = self.warning.q.val();
        if self.checking.val() {
            self.check.next = self.check_running.val();
            self.check_led.next = true;
        } else if self.passed.val() {
            self.check.next = self.check_passed.val();
            self.check_led.next = self.heartbeat.q.val().get_bit(9);
        } else {
            self.check.next = self.check_failed.val();
            self.check_led.next = self.heartbeat.q.val().get_bit(6);
            self.warning_led.next = true;
        }
        self.leds.next = bit_cast::<8, 4>(self.flags.val().get_bits::<4>(0))
            | (bit_cast::<8, 1>(self.transmitting.val().into()) << 4)
            | (bit_cast::<8, 1>(self.warning_led.val().into()) << 5)
            | (bit_cast::<8, 1>(self.locked_out.val().into()) << 6)
            | (bit_cast::<8, 1>(self.check_led.val().into()) << 7);

        if !self.reporting.val() {
            self.reply.next = (bit_cast::<64, 8>(self.flags.val()) << 56)
                | (bit_cast::<64, 8>(self.last_obeyed.val()) << 48)
                | (bit_cast::<64, 8>(self.step.val()) << 40)
                | (bit_cast::<64, 16>(self.bursts_sent.q.val()) << 24)
                | (bit_cast::<64, 8>(self.bursts_withheld.q.val()) << 16)
                | (bit_cast::<64, 4>(self.status_reason.val()) << 8)
                | bit_cast::<64, 8>(self.damaged_frames.val());
        } else if self.page.val() == self.signature_page.val() {
            self.reply.next = (bit_cast::<64, 32>(self.last_crc.q.val()) << 32)
                | (bit_cast::<64, 24>(self.last_count.q.val()) << 8)
                | bit_cast::<64, 8>(self.bursts_made.q.val());
        } else if self.page.val() == self.health_page.val() {
            self.reply.next = (bit_cast::<64, 8>(self.check.val()) << 56)
                | (bit_cast::<64, 4>(self.reason.q.val()) << 48);
        } else if self.page.val() == self.first_profile_page.val() {
            self.reply.next = self.first_profile.val();
        } else if self.page.val() == self.second_profile_page.val() {
            self.reply.next = self.second_profile.val();
        } else {
            self.reply.next = self.third_profile.val();
        }
    }
}
