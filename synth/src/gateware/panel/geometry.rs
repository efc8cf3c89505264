//! Works out where the picture goes on a panel, and how fast it must be shifted.

use crate::Panel;
use hd667xx_chips::Spec;
use hd667xx_io::input::InputError;
use rust_hdl_bsp_alchitry_cu::pins::CLOCK_SPEED_100MHZ;

/// CL1 is high for this many clocks, and CL2 still for as many on either side: 500 ns, and a margin.
pub const LATCH_CLOCKS: usize = 56;
/// The frame store takes this many clocks to give the next dot, twice over.
const SHORTEST_HALF_DOT: usize = 4;

/// One direction of the picture on the panel.
#[derive(Clone, Copy, Default)]
pub struct Span {
    pub panel: usize,
    pub margin: usize,
    pub source: usize,
}

pub struct Geometry {
    pub panel: Panel,
    pub zoom: usize,
    pub across: Span,
    pub down: Span,
    /// Clocks in half the time of one dot.
    pub half_dot: usize,
    pub notes: Vec<String>,
}

impl Geometry {
    pub fn new(panel: &Panel, spec: &Spec, divisor: u32) -> Result<Self, InputError> {
        let Panel { width, height, data_bits, .. } = *panel;
        let require = |holds: bool, message: String| {
            if holds { Ok(()) } else { Err(InputError::new(message)) }
        };
        require(
            (4..=320).contains(&width) && (2..=240).contains(&height),
            format!("a panel of {width} x {height} is outside 4 x 2 to 320 x 240"),
        )?;
        require(
            [1, 4].contains(&data_bits),
            format!("a panel has 1 or 4 data bits, not {data_bits}"),
        )?;
        require(
            width.is_multiple_of(data_bits),
            format!(
                "four dots shift at once, so give the width that the column drivers have: {} and not {width}",
                width.next_multiple_of(4)
            ),
        )?;
        require(
            panel.inversion_rows.is_none_or(|rows| (1..=height).contains(&rows)),
            format!("n-line inversion takes 1 to {height} rows"),
        )?;
        require(
            divisor as usize >= 4 * height,
            format!("{height} rows need an oscillator of at most {} kHz", 25_000 / height),
        )?;
        let most = (width / spec.segments).min(height / spec.commons).max(1);
        let zoom = panel.zoom.unwrap_or(most);
        require(
            (1..=most).contains(&zoom),
            format!(
                "a zoom of {zoom} does not fit {} x {} dots on this panel; the most is {most}",
                spec.segments, spec.commons
            ),
        )?;

        let mut notes = Vec::new();
        if width < spec.segments || height < spec.commons {
            notes.push(format!(
                "The panel is smaller than the chip's {} x {} dots, and shows their top left.",
                spec.segments, spec.commons
            ));
        }
        // Every row must be shifted within its share of the chip's shortest frame.
        let frame = spec.duties.iter().map(|duty| duty.frame_clocks() * divisor).min().unwrap_or(0)
            as usize;
        let slowest =
            (frame / height).saturating_sub(3 * LATCH_CLOCKS + 16) / (2 * width + data_bits);
        let hertz = |half_dot: usize| CLOCK_SPEED_100MHZ as f64 / (2 * data_bits * half_dot) as f64;
        require(
            slowest >= SHORTEST_HALF_DOT,
            "the panel cannot be shifted within one frame of the chip; lower --osc".into(),
        )?;
        let wanted = panel.shift_hz.unwrap_or(if data_bits == 4 { 2e6 } else { 4e5 });
        let half_dot = ((hertz(1) / wanted).ceil() as usize).max(SHORTEST_HALF_DOT);
        let needs = format!(
            "This panel needs a shift clock of {:.2} MHz to keep up with the chip's frames",
            hertz(slowest) / 1e6
        );
        require(
            half_dot <= slowest || panel.shift_hz.is_none(),
            format!("{needs}; raise --shift-clock or lower --osc"),
        )?;
        if half_dot > slowest {
            notes.push(format!("{needs}, more than the {} MHz that is safe for most drivers. Check theirs, or lower --osc.", wanted / 1e6));
        }
        let span = |panel: usize, source: usize| Span {
            panel,
            margin: panel.saturating_sub(source * zoom) / 2,
            source,
        };
        let (across, down) = (span(width, spec.segments), span(height, spec.commons));
        Ok(Geometry {
            panel: *panel,
            zoom,
            across,
            down,
            half_dot: half_dot.min(slowest).min(0xFFFF),
            notes,
        })
    }
}
