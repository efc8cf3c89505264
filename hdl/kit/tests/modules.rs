//! The export with a module for each block.

use hd667xx_kit::export_modules;
use hd667xx_kit::prelude::*;

mod designs;

#[track_caller]
fn assert_has(verilog: &str, lines: &[&str]) {
    for line in lines {
        assert!(verilog.contains(line), "no `{line}` in\n{verilog}");
    }
}

#[test]
fn a_plain_rust_hdl_design_gets_modules_states_and_vectors() {
    let verilog = export_modules(&designs::Everything::new(), "all").unwrap();
    assert_has(
        &verilog,
        &[
            "  all_machine machine (\n",
            "reg [1:0] state;",
            "  initial state = STATE_IDLE;",
            "      STATE_BUSY: state <= STATE_ALL_DONE;\n",
            "    seen = 3'd0;",
            "  all_byte byte_ (\n",
            "module all_ram_4x100 (",
            "mem[3'h5] = 6'h37;",
        ],
    );
    assert!(!verilog.contains("no_rw_check"));
}

bundle! {
    /// Two of a kind.
    struct Pair {
        /// The first.
        one: bool,
        other: bool,
    }
}

/// Holds [`Pair`](crate::Pair) for 1–2 µs, or a `日`.
///
/// verilator lint_off WIDTH \
///
/// # In Rust
///
/// This is for its Rust users.
#[macro_rules_derive(DocumentedBlock!)]
#[derive(Default)]
struct SampleAndHold {
    pub clk: Signal<In, Clock>,
    /// Says "when" */ endmodule
    pub pin: Signal<In, Word<4>>,
    pub pair: Pair<Out>,
    inner: Synchronizer<Word<4>>,
}

impl Logic for SampleAndHold {
    #[hdl_gen]
    fn update(&mut self) {
        self.inner.clock.next = self.clk.val();
        self.inner.pin.next = self.pin.val();
        self.pair.one.next = self.inner.now.val().get_bit(0);
        self.pair.other.next = self.inner.earlier.val().get_bit(3);
    }
}

#[test]
fn doc_comments_come_along_as_plain_comments() {
    let verilog = export_modules(&SampleAndHold::default(), "top").unwrap();
    assert_has(
        &verilog,
        &[
            "// Holds Pair for 1-2 us, or a ?.\n//\n// - verilator lint_off WIDTH \\.\nmodule top (",
            "  input wire [3:0] pin,  // Says \"when\" */ endmodule\n",
            "\n\n  // Two of a kind.\n  output wire pair_one,  // The first.\n",
            "module top_synchronizer (",
            "(* ASYNC_REG = \"TRUE\" *) reg [3:0] second;\n  reg [3:0] third",
            "wire unused = &{1'b0, inner_now[3:1], inner_earlier[2:0]};",
        ],
    );
    assert!(!verilog.contains("Rust users"));
}

#[test]
fn a_keyword_is_no_name_for_the_top() {
    let message = export_modules(&SampleAndHold::default(), "module").unwrap_err().to_string();
    assert!(message.contains("is a keyword"), "{message}");
}

#[test]
fn rust_hdls_own_generator_takes_a_documented_block() {
    let mut design = SampleAndHold::default();
    design.clk.connect();
    design.pin.connect();
    design.connect_all();
    assert_has(&generate_verilog(&design), &["module top(", "pair$one = inner$now[32'h0];"]);
}

#[derive(LogicBlock, Default)]
struct Peeks {
    pub clk: Signal<In, Clock>,
    pub y: Signal<Out, bool>,
    hold: SampleAndHold,
}

impl Logic for Peeks {
    #[hdl_gen]
    fn update(&mut self) {
        self.hold.clk.next = self.clk.val();
        self.hold.pin.next = 1.into();
        self.y.next = self.hold.inner.steady.val();
    }
}

#[test]
fn a_signal_that_skips_a_blocks_ports_is_refused() {
    let message = export_modules(&Peeks::default(), "top").unwrap_err().to_string();
    assert!(message.starts_with("hold$inner$steady is used by the top"), "{message}");
    assert!(hd667xx_kit::export(&Peeks::default(), "top").is_ok());
}
