//! Other people's tools read what the command writes.

use crate::Folder;
use crate::run::HELLO;

#[test]
#[ignore = "needs sigrok-cli"]
fn sigrok_reads_the_same_bytes_from_our_session_and_we_from_its() {
    let folder = Folder::new();
    folder
        .write("a.lcd", "osc 1MHz\ncmd 0C 34\ndata 48 69\nat ddram 0\nread 1")
        .run("run a.lcd --frames 0 --vcd a.sr")
        .expect(0);
    folder.tool("sigrok-cli", "-i a.sr -C cs_n=D2,e_wr_scl=D0,rw_rd_sda=D1 -o b.sr").expect(0);
    folder.run("decode b.sr").expect(0).says("48 69 \"Hi\"").says("--map scl=D0,sda=D1,cs=D2");
    let decoder = "spi:clk=e_wr_scl:mosi=rw_rd_sda:cs=cs_n:cpol=1:cpha=1";
    let bytes =
        folder.tool("sigrok-cli", &format!("-i a.sr -P {decoder} -A spi=mosi-data")).expect(0).out;
    assert_eq!(
        bytes.replace("spi-1: ", "").replace('\n', " "),
        "70 0C 34 72 48 69 70 80 C0 73 00 00 48 "
    );
}

#[test]
#[ignore = "needs vcd2fst, from gtkwave"]
fn every_packing_of_gtkwaves_fst_decodes_as_its_vcd() {
    let folder = Folder::new();
    folder.write("a.lcd", HELLO).run("run a.lcd --bus i80-4 --vcd a.vcd").expect(0);
    let plain = folder.run("decode a.vcd --require-pins").expect(0).out;
    for packing in ["-4", "-F", "-Z", "-c"] {
        folder.tool("vcd2fst", &format!("{packing} a.vcd a.fst")).expect(0);
        assert_eq!(folder.run("decode a.fst --require-pins").expect(0).out, plain, "{packing}");
    }
}

#[test]
#[ignore = "needs gtkwave and xvfb"]
fn gtkwave_opens_the_dump_and_its_save_file_after_they_have_moved() {
    let folder = Folder::new();
    folder.write("a.lcd", HELLO).run("run a.lcd --vcd made/a.vcd").expect(0);
    std::fs::rename(folder.path("made"), folder.path("moved")).unwrap();
    folder.write("show.tcl", "gtkwave::setMarker [gtkwave::getMaxTime]\nputs [gtkwave::getDisplayedSignals]\nputs [gtkwave::getTraceValueAtMarkerFromIndex 0]\ngtkwave::/File/Quit\n");
    let ran = folder.tool("timeout", "120 xvfb-run -a gtkwave -S show.tcl moved/a.gtkw").expect(0);
    ran.says("e_wr_scl")
        .says("seg[95:0]")
        .says("dot_volts")
        .says("Power control AMP=1 SLP=0 STB=0");
}

#[test]
#[ignore = "needs chromium"]
fn the_review_pages_of_a_run_and_of_its_capture_work_in_a_browser() {
    let folder = Folder::new();
    folder
        .write("<b>.lcd", format!("{HELLO}cmd 01\ntext \"</script>\""))
        .run("run <b>.lcd --vcd a.vcd --report run.html")
        .expect(0);
    folder.run("decode a.vcd --report decode.html").expect(0);
    for page in ["run.html", "decode.html"] {
        let dom = folder.chromium(&format!("--dump-dom {page}"));
        let shown = dom.split("<script").next().unwrap();
        assert!(
            shown.contains("busy-after-clear")
                && shown.contains(">40 µA<")
                && shown.contains("Power control AMP=1")
                && shown.contains("&lt;/script&gt;"),
            "{page}"
        );
    }
}
