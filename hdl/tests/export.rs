//! The cores as Verilog.

use hd667xx_chips::Chip;
use hd667xx_hdl::verilog;

#[test]
fn every_chip_has_the_documented_ports_and_no_other_input() {
    for (chip, segments, commons) in [
        (Chip::Hd66724, 72, 26),
        (Chip::Hd66725, 96, 26),
        (Chip::Hd66726, 96, 42),
        (Chip::Hd66704, 80, 18),
        (Chip::Hd66741, 128, 80),
    ] {
        let text = verilog(chip, &hd667xx_font::BUILT_IN);
        let header = text
            .split_once(&format!("module {} (", chip.name()))
            .unwrap()
            .1
            .split_once(");")
            .unwrap()
            .0;
        let ports = |direction: &str| {
            header
                .lines()
                .filter_map(|line| line.split([',', '/']).next()?.trim().strip_prefix(direction))
                .collect::<String>()
        };
        assert_eq!(
            ports("input wire"),
            " clk osc reset_n [2:0] im cs_n rs e_wr_scl rw_rd_sda [7:0] db_in"
        );
        let (seg, com) = (segments - 1, commons - 1);
        let outputs = format!(
            " [7:0] db_out [7:0] db_oe sda_out sda_oe [3:0] kst_n irq_n [2:0] port [{seg}:0] seg [{com}:0] com m drive amp"
        );
        assert_eq!(
            ports("output wire"),
            outputs + " [5:0] contrast [2:0] bias [1:0] boost dcc frame idle"
        );
    }
}

#[test]
fn a_cores_rams_give_up_the_read_that_meets_a_write() {
    let flat = hd667xx_hdl::flat_verilog(Chip::Hd66726, &hd667xx_font::BUILT_IN);
    assert_eq!(flat.matches("no_rw_check").count(), 3);
    // Two of the three are alike, and share a module.
    assert_eq!(verilog(Chip::Hd66726, &hd667xx_font::BUILT_IN).matches("no_rw_check").count(), 2);
}
