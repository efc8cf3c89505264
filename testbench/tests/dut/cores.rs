//! The host, the glass, the keys, the checker and the scoreboard on a core, wherever it sits.

use crate::support::*;
use hd667xx_testbench::prelude::*;

async fn plays_reads_and_scans(dut: Dut) {
    let lcd = dut.lcd();
    lcd.connect(wiring());
    lcd.play(format!("reset\n{HELLO}\n at ddram 1\n expect 65 6C")).await;
    assert_eq!(lcd.setup().await, Setup { id: true, ..Setup::new(Chip::Hd66726, Bus::Serial) });
    lcd.press(2, 5);
    lcd.assert_text(&["Hello"]).await;
    lcd.play("scan 00 00 20 00").await;
    assert_eq!(
        (lcd.path(), dut.get("display.address.counter"), lcd.findings().await),
        ("display", 3, Vec::new())
    );
}

#[test]
fn our_host_reaches_a_core_through_the_designs_own_ports() {
    Testbench::new("host", wrapper()).run(plays_reads_and_scans);
}

#[test]
#[ignore = "needs verilator and iverilog"]
fn and_so_on_both_verilog_engines() {
    for engine in VERILOG_ENGINES {
        Testbench::new("host", wrapper()).engine(engine).timeout(1.s()).run(plays_reads_and_scans);
    }
}

#[test]
fn every_chip_by_itself_is_ready_on_every_bus() {
    for (chip, engine) in
        Chip::ALL.into_iter().flat_map(|chip| [(chip, EngineKind::Rtl), (chip, EngineKind::Model)])
    {
        for &bus in chip.spec().buses.iter().filter(|_| chip.spec().has_text()) {
            Testbench::new("alone", Setup::new(chip, bus)).engine(engine).run(async |dut| {
                let lcd = dut.lcd();
                lcd.allow(Code::UnwrittenRam);
                lcd.play(if chip == Chip::Hd66704 { "set SB=1" } else { "" }).await;
                let second = chip.spec().text_stride;
                lcd.play(format!(
                    "text \"Pag 1\"\n at ddram {second:X}\n text \" ｱ?\"\n set AMP=1 D=1"
                ))
                .await;
                assert_eq!(lcd.text().await, ["Pag 1", " ｱ?"], "{chip} on {bus}");
            });
        }
    }
}

#[hdl_test(Chip::Hd66726)]
async fn frames_give_the_period_a_gray_level_and_the_inversion(dut: Dut) {
    let lcd = dut.lcd();
    lcd.play("fill segram 00\n at segram 0\n data 07\n set NL=5 AMP=1 D=1").await;
    let frames = lcd.frames(64).await;
    // HD66726 tables 34 and 43.
    assert_eq!(frames.period(), 42 * 16 * 20.us());
    assert_eq!((frames.lit_count(0, 0), frames.lit_count(0, 1)), (32, 0));
    assert_eq!(frames.polarity_runs(), [42; 64]);
    assert!(frames.dc(0, 0).abs() < 1e-6);
}

#[test]
fn a_finding_fails_a_test_unless_it_is_allowed_and_is_shown_with_any_failure() {
    let hasty = async |dut: &Dut| {
        dut.lcd().connect(wiring());
        dut.lcd().play(format!("reset\n cmd 01\n data 41\n wait 90 clocks\n{HELLO}")).await;
    };
    let failed = failure(wrapper(), async |dut| hasty(&dut).await);
    failed.says("warning[busy-after-clear] display at ").says("review page: ");
    assert!(String::from_utf8(failed.file("display.html")).unwrap().contains("busy-after-clear"));
    Testbench::new("lenient", wrapper()).strict(false).run(async |dut| hasty(&dut).await);
    Testbench::new("allowed", wrapper()).run(async |dut| {
        dut.lcd().allow(Code::BusyAfterClear);
        hasty(&dut).await;
    });
    failure_of(Testbench::new("test", wrapper()).strict(false), async |dut| {
        hasty(&dut).await;
        panic!("on purpose");
    })
    .says("on purpose")
    .says("warning[busy-after-clear]");
}

#[test]
fn a_host_too_quick_for_the_clock_differs_from_the_model() {
    failure(wrapper(), async |dut| {
        let lcd = dut.lcd();
        lcd.connect(wiring());
        lcd.play("reset").await;
        lcd.host().await.set_pace(Pace::fastest(&lcd.setup().await));
        lcd.play(format!("{HELLO}\n wait 2 frames")).await;
    })
    .says("against the reference model")
    .says("samples its bus with the clock, here 1 MHz");
}

#[test]
fn a_wrong_text_or_picture_is_shown_and_kept_and_so_is_a_glass_that_shows_nothing() {
    let after =
        |statements: &'static str,
         check: fn(&Controller) -> std::pin::Pin<Box<dyn Future<Output = ()> + '_>>| {
            failure(Chip::Hd66726, async |dut| {
                let lcd = dut.lcd();
                lcd.play(format!("{HELLO}\n{statements}")).await;
                check(&lcd).await;
            })
        };
    let failed = after("", |lcd| Box::pin(lcd.assert_text(&["Hello", "there"])));
    failed
        .says("  \"Hello\"     \"Hello\"\n> \"there\"     \"\"")
        .says("in testbench/tests/dut/cores.rs:");
    assert!(failed.file("png").starts_with(b"\x89PNG"));
    after("at ddram 0\n set C=1", |lcd| Box::pin(lcd.assert_text(&["Hello"]))).says("\"▯ello\"");
    after("set SGS=1", |lcd| Box::pin(lcd.assert_text(&["Hello"])))
        .says("the text on the glass differs");
    after("set AMP=0", |lcd| Box::pin(lcd.assert_text(&["Hello"]))).says("AMP=0");
    after("set D=0", |lcd| Box::pin(lcd.assert_text(&[]))).says("the display is off");
    after("", |lcd| Box::pin(lcd.assert_picture("../examples/display-tests/boot-screen.txt")))
        .says("the glass differs from ../examples/display-tests/boot-screen.txt")
        .says("pictures: ");
    after("", |lcd| Box::pin(lcd.assert_picture("absent.txt"))).says("HD667XX_UPDATE=1");
    after("", |lcd| Box::pin(lcd.play("at ddram 0\n expect 00")))
        .says("`expect 00`: expected 00, but read 48");
}

#[test]
fn a_host_that_cannot_reach_the_core_says_why() {
    failure(wrapper(), async |dut| dut.lcd().play("cmd 00").await).says("call `connect` first");
    failure(wrapper(), async |dut| dut.lcd().connect(Bus::Serial)).says("no input `e_wr_scl`");
    failure(wrapper(), async |dut| dut.lcd().connect(wiring().pin("clock", "scl")))
        .says("no pin `clock`");
    failure(wrapper(), async |dut| dut.lcd().connect(wiring().pin("rs", "kst")))
        .says("`kst` is no input");
    failure(wrapper(), async |dut| dut.lcd().press(0, 0)).says("call `connect_keys` first");
    failure(wrapper(), async |dut| _ = dut.lcd_at("lcd")).says("the design holds cores at display");
    failure(wrapper(), async |dut| _ = dut.lcd().frames(1).await)
        .says("the core's `reset_n` to be high")
        .says("display: its `osc` never ran; no byte reached it");
    failure(wrapper(), async |dut| {
        dut.lcd().connect(wiring());
        dut.set("scl", 0);
    })
    .says("`scl` is wired to the host");
}

#[hdl_test(wrapper())]
async fn the_keys_alone_follow_the_designs_strobes(dut: Dut) {
    dut.lcd().connect_keys("kst", "kin");
    dut.set("select_n", 1);
    dut.wait(1.ms()).await;
    dut.set("nrst", 1);
    dut.lcd().press(3, 0);
    dut.falling("kin[0]").await;
    assert_eq!((dut.get("kst"), dut.get("kin")), (0b0111, 0xFE));
}

#[test]
fn a_reset_at_power_up_that_is_short_or_missing_is_a_finding() {
    for (low, words) in
        [(20, "RESET* was low for only 20 µs"), (0, "has not been low since power-up")]
    {
        failure(wrapper(), async |dut| {
            dut.set("select_n", 1);
            dut.wait(low.us()).await;
            dut.lcd().connect(wiring());
            dut.lcd().play(format!("wait 1001 clocks\n{HELLO}")).await;
        })
        .says("warning[short-reset]")
        .says(words)
        .says("display: serial bus with ID 1, oscillator 50 kHz; ");
    }
}

#[test]
fn a_check_that_is_dropped_and_a_host_that_is_not_heard_fail_the_test() {
    failure(Chip::Hd66726, async |dut| {
        let lcd = dut.lcd();
        lcd.play(HELLO).await;
        first(lcd.assert_text(&["Wrong"]), dut.wait(1.ms())).await;
    })
    .says("was never awaited to its end");
    failure(wrapper(), async |dut| {
        dut.lcd().connect(wiring().pin("cs_n", "scl").pin("e_wr_scl", "select_n"));
        dut.lcd().play("reset\n text \"Hi\"").await;
    })
    .says("reached it; check the wiring");
}
