//! Verilog tops, on both engines.

use crate::support::*;
use hd667xx_testbench::prelude::*;

fn pads() -> Top {
    Top::verilog("pads", &["tests/dut/designs/pads.v"]).parameter("LANES", 3).define("STEP", "3")
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn pads_falling_edges_derived_clocks_and_generated_blocks_work() {
    for engine in VERILOG_ENGINES {
        Testbench::new("pads", pads()).engine(engine).run(async |dut| {
            assert_eq!(dut.get("line"), 0b11);
            dut.set("pull_low", 1);
            dut.set("line[1]", 0);
            assert_eq!(dut.get("line"), 0b00);
            dut.release("line");
            assert_eq!(dut.get("line"), 0b10);
            dut.cycles(7).await;
            assert_eq!((dut.get("slow"), dut.get("lane[2].number")), (12, 2));
            dut.set("odd.name", 1);
            dut.rising("on_fall").await;
            assert_eq!((dut.now(), dut.get("half_known[0]")), (75.ns(), 1));
            assert_eq!(dut.try_get("half_known").is_none(), engine == EngineKind::Icarus);
        });
    }
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn an_error_in_the_verilog_fails_the_test_at_its_time_and_line() {
    for engine in VERILOG_ENGINES {
        let with = |trouble: u8| {
            failure_of(Testbench::new("test", pads()).engine(engine), async |dut| {
                dut.set("trouble", trouble);
                dut.wait(1.us()).await;
            })
        };
        let failed = with(1);
        failed.says("pads.v:33").says("slow is 60").says("ended at 400 ns");
        assert_eq!(failed.changes("slow").last().unwrap().0, 390);
        with(2).says("`$finish`");
    }
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn a_changed_include_file_is_built_again_and_a_mistake_names_its_place() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    };
    // As an editor on Windows saves it.
    let top = write(
        "my top.v",
        "\u{FEFF}`include \"n.vh\"\r\nmodule top(output [7:0] n);\r\n assign n = `N;\r\nendmodule",
    );
    for (engine, number) in
        VERILOG_ENGINES.into_iter().flat_map(|engine| [(engine, 1), (engine, 2)])
    {
        write("n.vh", &format!("`define N {number}\n"));
        Testbench::new("n", Top::verilog("top", &[&top]))
            .engine(engine)
            .run(async |dut| assert_eq!(dut.get("n"), number));
        let bad = Top::verilog("top", &[write("bad.v", "module top;\n wire;\nendmodule")]);
        failure_of(Testbench::new("test", bad).engine(engine), async |_| {}).says("bad.v:2");
        let unknown = Top::verilog("top", &[&top]).parameter("NO_SUCH", 1);
        failure_of(Testbench::new("test", unknown).engine(engine), async |_| {}).says("NO_SUCH");
    }
}

#[test]
fn what_cannot_be_built_is_refused_before_any_tool_runs() {
    let refusal =
        |top: Top, engine| failure_of(Testbench::new("test", top).engine(engine), async |_| {});
    refusal(pads(), EngineKind::Rtl).says("set HD667XX_ENGINE to verilator or icarus");
    refusal(Top::verilog("two", &["tests/dut/designs/two_cores.v"]), EngineKind::Icarus)
        .says("no module two; they have two_cores");
    refusal(Top::verilog("pads", &["absent.v"]), EngineKind::Icarus).says("absent.v");
    refusal(pads().parameter("A(1)) x(); //", 1), EngineKind::Icarus).says("is no Verilog name");
    refusal(counter().parameter("N", 1), EngineKind::Rtl).says("only a Verilog top takes");
}

async fn start(dut: &Dut) -> Controller {
    dut.clock("osc", 50.khz());
    let lcd = dut.lcd_at("front.lcd");
    lcd.connect(
        Wiring::new(Bus::M68x4).pin("e_wr_scl", "e").pin("rw_rd_sda", "rw").pin("db_in", "d"),
    );
    lcd.play("reset").await;
    lcd
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn each_core_of_a_design_is_found_and_a_host_reads_through_pads() {
    let bench = |engine| {
        let top =
            Top::verilog("two_cores", &["tests/dut/designs/two_cores.v"]).clock("clk", 1.mhz());
        Testbench::new("test", top).engine(engine).timeout(1.s())
    };
    for engine in VERILOG_ENGINES {
        bench(engine).run(async |dut| {
            let lcd = start(&dut).await;
            lcd.play(format!("{HELLO}\n at ddram 0\n expect 48 65")).await;
            lcd.assert_text(&["Hello"]).await;
            assert_eq!((lcd.chip(), dut.lcd_at("spare").chip()), (Chip::Hd66725, Chip::Hd66704));
        });
    }
    failure_of(bench(EngineKind::Icarus), async |dut| {
        let lcd = start(&dut).await;
        dut.set("forget", 1);
        lcd.play("data 41").await;
    })
    .says("`front.lcd.rs` is X or Z as the core takes it in");
}
