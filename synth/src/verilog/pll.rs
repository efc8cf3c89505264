//! Makes the logic's clock from the board's. The PLL is the only vendor primitive in a bitstream.

use hd667xx_constraints::{BoardFile, Family};
use hd667xx_io::input::InputError;

/// A frequency that a PLL can make, and its Verilog.
type Setting = (f64, String);

/// By the limits of the iCE40's sysCLOCK PLL, with simple feedback.
fn ice40(input: f64, wanted: f64, at_pad: bool) -> Option<Setting> {
    let (primitive, reference) =
        if at_pad { ("PAD", "PACKAGEPIN") } else { ("CORE", "REFERENCECLK") };
    let dividers =
        (1..=16).flat_map(|r| (1..=128).flat_map(move |f| (1..=6).map(move |q| (r, f, q))));
    let rates = dividers.map(|(r, f, q): (u32, u32, u32)| {
        let detector = input / f64::from(r);
        let oscillator = detector * f64::from(f);
        ((r, f, q), detector, oscillator, oscillator / f64::from(1 << q))
    });
    let ((r, f, q), detector, _, output) = rates
        .filter(|&(_, detector, oscillator, output)| {
            (10.0..=133.0).contains(&detector)
                && (533.0..=1066.0).contains(&oscillator)
                && output >= 16.0
        })
        .min_by(|a, b| (a.3 - wanted).abs().total_cmp(&(b.3 - wanted).abs()))?;
    let filter = 1 + [17.0, 26.0, 44.0, 66.0, 101.0].iter().filter(|&&mhz| detector >= mhz).count();
    Some((
        output,
        format!(
            "  SB_PLL40_{primitive} #(
    .FEEDBACK_PATH(\"SIMPLE\"), .DIVR(4'd{}), .DIVF(7'd{}), .DIVQ(3'd{q}), .FILTER_RANGE(3'd{filter})
  ) pll (
    .{reference}(clk), .PLLOUTGLOBAL(logic_clock), .LOCK(clock_is_steady), .RESETB(1'b1), .BYPASS(1'b0)
  );\n",
            r - 1,
            f - 1
        ),
    ))
}

/// By the limits of the ECP5's, with its output fed back. The oscillator is best near 600 MHz.
fn ecp5(input: f64, wanted: f64) -> Option<Setting> {
    let output = |(divider, feedback): (u32, u32)| input / f64::from(divider) * f64::from(feedback);
    let dividers = (1..=128).filter(|&divider| input / f64::from(divider) >= 3.125 && input >= 8.0);
    let (divider, feedback) = dividers
        .flat_map(|divider| (1..=80).map(move |feedback| (divider, feedback)))
        .min_by(|&a, &b| (output(a) - wanted).abs().total_cmp(&(output(b) - wanted).abs()))?;
    let output = output((divider, feedback));
    let last = (600.0 / output).round() as u32;
    Some((
        output,
        format!(
            "  (* FREQUENCY_PIN_CLKI = \"{input}\", FREQUENCY_PIN_CLKOP = \"{output}\", ICP_CURRENT = \"12\",
     LPF_RESISTOR = \"8\", MFG_ENABLE_FILTEROPAMP = \"1\", MFG_GMCREF_SEL = \"2\" *)
  EHXPLLL #(
    .CLKI_DIV({divider}), .CLKFB_DIV({feedback}), .CLKOP_DIV({last}), .CLKOP_CPHASE({}), .CLKOP_FPHASE(0),
    .CLKOP_ENABLE(\"ENABLED\"), .FEEDBK_PATH(\"CLKOP\")
  ) pll (
    .CLKI(clk), .CLKOP(logic_clock), .CLKFB(logic_clock), .LOCK(clock_is_steady), .RST(1'b0),
    .STDBY(1'b0), .PHASESEL0(1'b0), .PHASESEL1(1'b0), .PHASEDIR(1'b1), .PHASESTEP(1'b1),
    .PHASELOADREG(1'b1), .PLLWAKESYNC(1'b0), .ENCLKOP(1'b0)
  );\n",
            last - 1
        ),
    ))
}

/// The Verilog that drives `logic_clock` and `clock_is_steady` from `clk`.
pub fn clock(board: &BoardFile) -> Result<String, InputError> {
    let input = board.clock.mhz;
    let Some(wanted) = board.clock.pll_mhz.filter(|&wanted| wanted != input) else {
        return Ok("  assign logic_clock = clk;\n  assign clock_is_steady = 1'b1;\n".into());
    };
    let nearest = |wanted: f64| match board.fpga.family {
        Family::Ice40 => ice40(input, wanted, board.clock.pll_at_pad),
        _ => ecp5(input, wanted),
    };
    let exact = |wanted: f64| nearest(wanted).filter(|(mhz, _)| (mhz / wanted - 1.0).abs() < 1e-3);
    exact(wanted).map(|(_, verilog)| verilog).ok_or_else(|| {
        let whole = (12..=100).filter(|&mhz| exact(mhz.into()).is_some());
        let choices = Vec::from_iter(whole.map(|mhz: u8| mhz.to_string()));
        let choices = if choices.is_empty() { "nothing".into() } else { choices.join(", ") };
        let message = format!(
            "the PLL cannot make {wanted} MHz from {input} MHz; of whole MHz it can make {choices}"
        );
        board.error(Some(board.clock.line), message)
    })
}
