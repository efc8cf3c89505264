//! Names mean what they do in the design: its indices, arrays, memories and parameters.

use crate::support::*;
use hd667xx_testbench::prelude::*;
use rust_hdl::prelude::*;

fn inside() -> Top {
    Top::verilog("inside_", &["tests/dut/designs/inside.sv"])
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn indices_are_those_of_the_declaration() {
    on_both(
        || design("ranges.sv"),
        async |dut| {
            dut.set("a[1]", 1);
            dut.set("b[0]", 1);
            dut.set("addr[7:4]", 0xA);
            dut.set("lanes[1]", 0x5C);
            dut.set("lanes[3][7:4]", 9);
            assert_eq!(["a1", "b0", "nib", "lane1"].map(|name| dut.get(name)), [1, 1, 0xA, 0x5C]);
            assert_eq!(
                ["a", "b", "addr", "lanes"].map(|name| dut.get(name)),
                [1, 0x80, 0x28, 0x9000_5C00]
            );
            assert_eq!(
                ["b[0:3]", "b[0+:2]", "addr[7-:2]", "lanes[3:1]"].map(|name| dut.get(name)),
                [8, 2, 2, 0x90_005C]
            );
        },
    );
    for (name, words) in [
        ("addr[1]", "`addr` has the bits [31:2]"),
        ("b[7:4]", "`b` has the bits [0:7]"),
        ("lanes[4]", "`lanes` has the bits [3:0][7:0]"),
        ("a[1][1]", "`a` has the bits [8:1]"),
        ("mem", "has the words [0:3] with the bits [7:0]"),
        ("mem[1:2]", "is no one word of the memory"),
        ("DEPTH[0]", "is a parameter"),
    ] {
        fails_on_both(|| design("ranges.sv"), async |dut| _ = dut.get(name), words);
    }
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn values_may_be_signed_or_wide_and_memories_can_be_read_and_awaited() {
    on_both(
        || design("ranges.sv"),
        async |dut| {
            let wide = (BigUint::from(5u8) << 200) + 1u8;
            dut.set_wide("wide", &wide);
            assert_eq!(dut.get_wide("wide_n") + &wide + 1u8, BigUint::from(1u8) << 256);
            dut.set("s", 100);
            assert_eq!((dut.get_signed("neg"), dut.get("DEPTH")), (-100, 4));
            dut.until("mem[2]", 100).await;
            assert_eq!((dut.now(), dut.sampled_wide("wide")), (30.ns(), wide));
            dut.deposit("state", 1);
            dut.set("s", -2);
            dut.cycles(1).await;
            assert_eq!(
                (dut.get_signed("mem[1]"), dut.get("mem[0][6:5]"), dut.get("state")),
                (-2, 3, 2)
            );
        },
    );
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn array_ports_are_driven_and_read_by_element() {
    on_both(
        || design("arrayport.sv"),
        async |dut| {
            dut.set("a[0]", 200);
            dut.set("a[1][6:0]", 99);
            dut.cycles(1).await;
            assert_eq!((dut.get("sum"), dut.get("a[1]")), (299, 99));
        },
    );
    fails_on_both(
        || design("arrayport.sv"),
        async |dut| dut.set("a", 1),
        "the top has clk, a[0], a[1], sum",
    );
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn a_test_reaches_inside_and_deposits() {
    on_both(inside, async |dut| {
        dut.set("below[-1]", 1);
        dut.set("at", 3);
        dut.cycles(5).await;
        assert_eq!(
            ["pair[1]", "lanes[1].u.count[7:5]", "beats[1]", "BIG"].map(|name| dut.get(name)),
            [1, 5, 0x81, 9 << 64 | 1]
        );
        assert_eq!((dut.get("long_words[5][0:19]"), dut.get("long_words[5][97]")), (0x1_8142, 1));
        assert_eq!((dut.get_signed("LESS"), dut.get("lanes[1].u.FIRST")), (-3, 5));

        // The wires follow at once.
        dut.deposit("rom[3]", 0xF0);
        dut.deposit("rom[3][1:0]", 2);
        dut.deposit("setting", 6);
        dut.deposit("phase", 1);
        assert_eq!(["word", "doubled", "is_done"].map(|name| dut.get(name)), [0xF2, 12, 0]);
        dut.deposit("lanes[0].u.count", 14);
        dut.cycles(1).await;
        assert_eq!(["is_done", "lanes[0].u.count"].map(|name| dut.get(name)), [1, 15]);
    });
    fails_on_both(inside, async |dut| dut.deposit("doubled", 1), "is no register and no memory");
    fails_on_both(inside, async |dut| dut.deposit("LESS", 1), "is no register and no memory");
    fails_on_both(inside, async |dut| dut.deposit("at", 1), "drive it with `set`");
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn the_waveform_of_a_failure_has_its_deposits() {
    for engine in VERILOG_ENGINES {
        let failed = failure_of(Testbench::new("test", inside()).engine(engine), async |dut| {
            dut.cycles(2).await;
            dut.deposit("setting", 7);
            dut.cycles(2).await;
            panic!("so");
        });
        assert_eq!(failed.changes("doubled").last(), Some(&(20, "1110".into())));
    }
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn files_plusargs_and_flags_reach_the_simulator() {
    let folder = tempfile::tempdir().unwrap();
    let image = folder.path().join("my image.hex");
    std::fs::write(&image, "11 22 33 44\n").unwrap();
    let loaded = || inside().text_parameter("IMAGE", image.to_str().unwrap()).plusarg("given=42");
    on_both(loaded, async |dut| assert_eq!((dut.get("word"), dut.get("pair[2]")), (0x11, 42)));
    let flagged =
        || VERILOG_ENGINES.iter().fold(inside(), |top, &engine| top.flags(engine, &["-DFLAGGED"]));
    on_both(flagged, async |dut| assert_eq!(dut.get("given"), 7));
    fails_on_both(|| design("nohex.v"), async |_| {}, "no_such_file.hex");
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn what_a_test_cannot_reach_is_refused_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let real = || {
        written(
            &folder,
            "module top(input real volts, output high); assign high = volts > 1.0; endmodule",
        )
    };
    fails_on_both(real, async |_| {}, "the port volts of top is not made of bits");
    let inner = || {
        written(
            &folder,
            "module top(input clk); real volts = 1.5; always @(posedge clk) volts <= volts * 2; endmodule",
        )
    };
    fails_on_both(
        inner,
        async |dut| _ = dut.get("volts"),
        "`volts` cannot be read: it is not made of bits",
    );
    let vhdl = || written(&folder, "entity top is\nend;\nARCHITECTURE a of top is\nbegin\nend;");
    fails_on_both(vhdl, async |_| {}, "top.sv: this is VHDL");
}

#[derive(LogicBlock)]
struct Lookup {
    pub clk: Signal<In, Clock>,
    pub word: Signal<Out, Bits<8>>,
    address: DFF<Bits<2>>,
    table: SyncROM<Bits<8>, 2>,
}

impl Logic for Lookup {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, address);
        self.table.clock.next = self.clk.val();
        self.table.address.next = self.address.q.val();
        self.address.d.next = self.address.q.val() + 1;
        self.word.next = self.table.data.val();
    }
}

fn a_block_takes_deposits_on(engine: EngineKind) {
    let table = (10..14u64).map(Bits::from).into();
    let lookup =
        Lookup { clk: Signal::default(), word: Signal::default(), address: DFF::default(), table };
    Testbench::new("lookup", Top::block(lookup)).engine(engine).run(async |dut| {
        dut.deposit("address", 2);
        dut.deposit("table_.mem[3]", 99);
        assert_eq!(dut.get("table_.mem[1]"), 11);
        for word in [12, 99, 10] {
            dut.cycles(1).await;
            assert_eq!(dut.get("word"), word);
        }
    });
}

#[test]
fn a_block_takes_deposits() {
    a_block_takes_deposits_on(EngineKind::Rtl);
    failure(counter(), async |dut| dut.deposit("late", 1)).says("is no register");
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn and_so_on_both_verilog_engines() {
    VERILOG_ENGINES.into_iter().for_each(a_block_takes_deposits_on);
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn a_keyword_can_be_a_name_and_a_string_is_its_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let text = r#"module same(input a, output b); assign b = a; endmodule
        module top(input clk, \new , output out);
          localparam TEXT = "A\n\"<";
          same \final (\new , out);
        endmodule"#;
    on_both(
        || written(&folder, text),
        async |dut| {
            dut.set("new", 1);
            assert_eq!(["out", "final.b", "TEXT"].map(|name| dut.get(name)), [1, 1, 0x410A_223C]);
        },
    );
}
