//! The order of rows in a frame.

use hd667xx_chips::Spec;
use hd667xx_kit::prelude::*;

bundle! {
    /// A row starts. Each is a pulse of one clock.
    pub struct RowStart {
        /// It is the first of a frame.
        new_frame: bool,
        /// It is one that follows the first dot-matrix row.
        next_row: bool,
        /// It is any row.
        new_row: bool,
    }
}

bundle! {
    /// Whether the row is outside the dot matrix.
    pub struct RowKind {
        head: bool,
        tail: bool,
        /// The DDRAM line that a segment row shows.
        tail_line: Word<2>,
    }
}

/// The order of rows in a frame (HD66726 table 21; HD66704 table 4). A frame is an optional head
/// (COMS1), the dot-matrix rows, and a tail (COMS2, or the HD66704's segment rows).
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
pub struct Rows {
    pub clock: Signal<In, Clock>,
    /// The glass is to be driven.
    pub scanning: Signal<In, bool>,
    /// The time for the next row has come.
    pub advance: Signal<In, bool>,
    /// NL: the duty.
    pub nl: Signal<In, Word<4>>,
    pub start: RowStart<Out>,
    /// Everything that depends on the row has settled: shift it out.
    pub render: Signal<Out, bool>,
    /// The row is the first of a frame.
    pub first: Signal<Out, bool>,
    pub kind: RowKind<Out>,
    has_head: Parameter<bool>,
    has_tail: Parameter<bool>,
    /// By NL: the lines of eight rows.
    line_counts: Parameter<Table>,
    /// By NL: `position` in the last row.
    last_positions: Parameter<Table>,
    lines: DFF<Word<4>>,
    last_position: DFF<Word<7>>,
    /// Rows since the head.
    position: DFF<Word<7>>,
    at_end: DFF<bool>,
    /// A frame has begun since the scan did.
    started: DFF<bool>,
    framing: DFF<bool>,
    stepping: DFF<bool>,
    is_first: DFF<bool>,
    is_tail: DFF<bool>,
    segment_line: DFF<Word<2>>,
    /// The clocks after `advance`.
    delay: DFF<Word<5>>,
    entry: Signal<Local, Word<8>>,
}

impl Rows {
    pub fn new(spec: &Spec) -> Self {
        let head_rows = u16::from(spec.has_icons());
        Self {
            has_head: spec.has_icons().into(),
            has_tail: (spec.has_icons() || spec.has_segment_rows).into(),
            line_counts: Table::of(|nl| spec.duty(nl).lines),
            last_positions: Table::of(|nl| spec.duty(nl).rows - head_rows - 1),
            ..Default::default()
        }
    }
}

impl Logic for Rows {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            position,
            started,
            framing,
            stepping,
            is_first,
            is_tail,
            segment_line
        );
        clock!(self, clock, lines, last_position, at_end, delay);
        self.entry.next = bit_cast::<8, 4>(self.nl.val()) << 4;
        self.lines.d.next = self.line_counts.val().get_bits::<4>(self.entry.val().index());
        self.last_position.d.next =
            self.last_positions.val().get_bits::<7>(self.entry.val().index());
        self.kind.head.next = self.has_head.val() && self.is_first.q.val();
        self.at_end.d.next = self.position.q.val() >= self.last_position.q.val();

        self.framing.d.next = false;
        self.stepping.d.next = false;
        if !self.scanning.val() {
            self.started.d.next = false;
        } else if self.advance.val() {
            self.started.d.next = true;
            self.is_first.d.next = false;
            if !self.started.q.val() || (self.at_end.q.val() && !self.kind.head.val()) {
                self.framing.d.next = true;
                self.is_first.d.next = true;
            } else {
                self.stepping.d.next = !self.kind.head.val();
            }
        }
        if self.framing.q.val() {
            self.position.d.next = 0.into();
        } else if self.stepping.q.val() {
            self.position.d.next = self.position.q.val() + 1;
        }
        self.delay.d.next =
            (self.delay.q.val() << 1).replace_bit(0, self.advance.val() && self.scanning.val());
        if self.delay.q.val().get_bit(1) {
            self.is_tail.d.next = self.has_tail.val()
                && !self.kind.head.val()
                && self.position.q.val().get_bits::<4>(3) >= self.lines.q.val();
            self.segment_line.d.next =
                self.lines.q.val().get_bits::<2>(0) + self.position.q.val().get_bits::<2>(0);
        }

        self.start.new_frame.next = self.framing.q.val();
        self.start.next_row.next = self.stepping.q.val();
        self.start.new_row.next = self.delay.q.val().get_bit(0);
        self.render.next = self.delay.q.val().get_bit(4);
        self.first.next = self.is_first.q.val();
        self.kind.tail.next = self.is_tail.q.val();
        self.kind.tail_line.next = self.segment_line.q.val();
    }
}
