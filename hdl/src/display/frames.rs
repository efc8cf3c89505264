//! The frame count and the polarity.

use super::rows::RowStart;
use crate::control::Waveform;
use hd667xx_kit::prelude::*;

bundle! {
    /// Where the frame is in the periods of blinking and gray.
    pub struct Phases {
        /// Blinking things are lit, or marked.
        blink: bool,
        fast_blink: bool,
        /// A gray icon of k/32 is lit while this is below k.
        gray: Word<5>,
    }
}

/// The frame count behind blinking and gray, and the drive polarity (HD66726 figure 35; HD66741
/// "n-line inversion").
///
/// The gray phase leaves out bit 0 of the count, so that each phase lasts one frame of each
/// polarity and leaves no DC. Reversing the other bits spreads the lit frames evenly.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct Frames {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, bool>,
    /// Restarts the blink period.
    pub blink_sync: Signal<In, bool>,
    pub start: RowStart<In>,
    pub waveform: Waveform<In>,
    pub phases: Phases<Out>,
    /// M for the row.
    pub polarity: Signal<Out, bool>,
    /// Frames.
    count: DFF<Word<7>>,
    /// Cleared to make the next frame number 0, so that a restarted period is whole.
    counting: DFF<bool>,
    blinking: DFF<bool>,
    /// Flips with each frame.
    frame_bit: DFF<bool>,
    /// Flips after every NW + 1 rows.
    line_bit: DFF<bool>,
    /// Rows since it flipped.
    rows: DFF<Word<5>>,
    rows_done: DFF<bool>,
    m: DFF<bool>,
}

impl Logic for Frames {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, counting, blinking, frame_bit, line_bit, rows, rows_done, m);
        if self.start.new_frame.val() {
            self.frame_bit.d.next = !self.frame_bit.q.val();
            self.counting.d.next = true;
            if self.counting.q.val() {
                self.count.d.next = self.count.q.val() + 1;
            } else {
                self.count.d.next = 0.into();
            }
        }
        self.rows_done.d.next = self.rows.q.val() >= self.waveform.nw.val();
        if self.start.new_row.val() {
            if self.rows_done.q.val() {
                self.rows.d.next = 0.into();
                self.line_bit.d.next = !self.line_bit.q.val();
            } else {
                self.rows.d.next = self.rows.q.val() + 1;
            }
        }
        if self.blink_sync.val() || self.reset.val() {
            self.counting.d.next = false;
        }
        if self.reset.val() {
            self.frame_bit.d.next = false;
            self.line_bit.d.next = false;
            self.rows.d.next = 0.into();
        }

        if self.waveform.c_waveform.val() {
            self.m.d.next =
                self.line_bit.q.val() ^ (self.waveform.eor.val() && self.frame_bit.q.val());
        } else {
            self.m.d.next = self.frame_bit.q.val();
        }
        if self.waveform.bl.val() {
            self.blinking.d.next = !self.count.q.val().get_bit(6);
        } else {
            self.blinking.d.next = !self.count.q.val().get_bit(5);
        }

        self.phases.gray.next = 0.into();
        for i in 0..5 {
            self.phases.gray.next =
                self.phases.gray.val().replace_bit(i, self.count.q.val().get_bit(5 - i));
        }
        self.phases.blink.next = self.blinking.q.val();
        self.phases.fast_blink.next = !self.count.q.val().get_bit(4);
        self.polarity.next = self.m.q.val();
    }
}
