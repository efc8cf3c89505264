//! The frame count behind blinking and gray, and the drive polarity (HD66726 figure 35; HD66741
//! "n-line inversion").

use crate::kit::*;

#[macro_rules_derive(Step!)]
#[derive(LogicBlock, Default)]
pub struct Frames {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, bool>,
    pub blink_sync: Signal<In, bool>,
    pub new_frame: Signal<In, bool>,
    pub new_row: Signal<In, bool>,
    pub bl: Signal<In, bool>,
    pub c_waveform: Signal<In, bool>,
    pub eor: Signal<In, bool>,
    pub nw: Signal<In, Word<5>>,
    /// Blinking things are lit, or marked.
    pub blink: Signal<Out, bool>,
    pub fast_blink: Signal<Out, bool>,
    /// A gray icon of k/32 is lit while this is below k.
    pub gray_phase: Signal<Out, Word<5>>,
    pub polarity: Signal<Out, bool>,
    count: DFF<Word<7>>,
    /// Cleared to make the next frame number 0, so that a restarted period is whole.
    counting: DFF<bool>,
    blinking: DFF<bool>,
    frame_bit: DFF<bool>,
    line_bit: DFF<bool>,
    rows: DFF<Word<5>>,
    rows_done: DFF<bool>,
    m: DFF<bool>,
    _activity: Activity,
}

impl Logic for Frames {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, counting, blinking, frame_bit, line_bit, rows, rows_done, m);
        if self.new_frame.val() {
            self.frame_bit.d.next = !self.frame_bit.q.val();
            self.counting.d.next = true;
            if self.counting.q.val() {
                self.count.d.next = self.count.q.val() + 1;
            } else {
                self.count.d.next = 0.into();
            }
        }
        self.rows_done.d.next = self.rows.q.val() >= self.nw.val();
        if self.new_row.val() {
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

        if self.c_waveform.val() {
            self.m.d.next = self.line_bit.q.val() ^ (self.eor.val() && self.frame_bit.q.val());
        } else {
            self.m.d.next = self.frame_bit.q.val();
        }
        if self.bl.val() {
            self.blinking.d.next = !self.count.q.val().get_bit(6);
        } else {
            self.blinking.d.next = !self.count.q.val().get_bit(5);
        }

        // Bit 0 is left out, so that each phase lasts one frame of each polarity and leaves no DC.
        // Reversing the others spreads the lit frames evenly.
        self.gray_phase.next = 0.into();
        for i in 0..5 {
            self.gray_phase.next =
                self.gray_phase.val().replace_bit(i, self.count.q.val().get_bit(5 - i));
        }
        self.blink.next = self.blinking.q.val();
        self.fast_blink.next = !self.count.q.val().get_bit(4);
        self.polarity.next = self.m.q.val();
    }
}
