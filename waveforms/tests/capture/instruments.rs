//! The tables of scopes and of the analysers inside FPGAs.

use super::*;

fn at_rate() -> Options {
    Options { sample_rate: Some(1e6), ..Options::default() }
}

#[test]
fn vivados_buses_are_hexadecimal_unless_its_radix_row_says_otherwise() {
    let titles = "Sample in Buffer,Sample in Window,TRIGGER,u/lcd_e,u/lcd_rs,u/lcd_db_OBUF[7:0]\n";
    let data = |radix: &str, cells: [&str; 2]| {
        let radix = if radix.is_empty() {
            ""
        } else {
            &format!("Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX,{radix}\n")
        };
        read_with(
            format!("{titles}{radix}0,0,1,0,0,{}\n1,1,0,0,0,{}\n", cells[0], cells[1]),
            &at_rate(),
        )
        .data()
    };
    assert_eq!(data("", ["48", "10"]), [0x48, 0x10]);
    assert_eq!(data("HEX", ["48", "d0"]), [0x48, 0xD0]);
    assert_eq!(data("UNSIGNED", ["48", "208"]), [48, 208]);
    assert_eq!(data("SIGNED", ["48", "-48"]), [48, 208]);
    assert_eq!(data("BINARY", ["00001100", "110"]), [12, 6]);
    assert_eq!(data("OCTAL", ["110", "7"]), [72, 7]);
    let moved = "u/e,u/rs,u/db[7:0],Sample in Window\n0,0,48,0\n";
    assert_eq!(read_with(moved, &at_rate()).data(), [0x48]);
    assert_eq!(data("ASCII", ["H", "1"]), [b'H', b'1']);
}

#[test]
fn a_second_row_gives_the_unit_the_increment_or_the_widths() {
    let times = |file: &str| read_with(file, &map("scl=0,sda=1,cs=2")).times();
    assert_eq!(times("Time,A,B,C\n(ms),(),(),()\n\n0,1,1,1\n2,1,1,0\n"), [0, 2 * MS]);
    assert_eq!(times("x-axis,A,B,C\nsecond,Volt,Volt,Volt\n0,3,3,3\n2e-6,3,3,0\n"), [0, 2 * US]);
    let rigol = "X,CH1,CH2,CH3,Start,Increment,\nSequence,VOLT,VOLT,VOLT,-1e-3,5e-7,\n0,3.2,3.2,3.2,\n1,3.2,3.2,0.1,\n";
    let read = read_with(rigol, &map("scl=CH1,sda=CH2,cs=CH3"));
    assert_eq!((read.origin, read.times()), (-1_000_000_000, vec![0, 500 * NS]));
    assert_eq!(
        times("A(V),B(V),C(V),t0 = 0s,tInc = 1e-06,\n3.2,3.2,3.2,,\n3.2,3.2,0.1,,\n"),
        [0, US]
    );

    let litescope = read_with("e,rs,db,\n1,1,8,\n0, 0, 00000010, \n1, 0, 10000000, \n", &at_rate());
    assert_eq!((litescope.layout.bus, litescope.data()), (Bus::M68x8, vec![2, 0x80]));
    assert_eq!(read_with("e,rs,db\n1,1,8\n\n0,0,10\n1,0,10000000\n", &at_rate()).data(), [2, 0x80]);
    assert_eq!(read_with("scl,sda,cs,\n1,1,1,\n0, 0, 1, \n", &at_rate()).serial(), "001");
    assert_eq!(read_with("scl,sda,cs\n1,1,1\n0,0,1\n", &at_rate()).serial(), "111 001");
}

#[test]
fn a_title_may_give_the_radix() {
    let read = read_with("micros,e,rs,Data[Hex]\n0,0,0,34\n1,0,0,8\n", &map("db=Data[Hex]"));
    assert_eq!((read.data(), read.times()), (vec![0x34, 8], vec![0, US]));
}

#[test]
fn a_rate_may_have_an_exponent() {
    let read = read("#Sample rate: 4e+06Hz\nscl,sda,cs\n1,1,1\n1,1,0\n");
    assert_eq!(read.times(), [0, 250 * NS]);
}

#[test]
fn slashes_and_bars_separate_scopes_but_may_be_in_a_name() {
    let read = read(table(
        "top/u/E,top/u/R/W,top/u/D/C,top/u//CS,top/u/DB4,top/u/DB5,top/u/DB6,top/u/DB7",
        &[],
    ));
    assert_eq!(
        ["rw", "rs", "cs"].map(|role| read.channel(role)),
        ["top/u/R/W", "top/u/D/C", "top/u//CS"]
    );

    let two = table("lcd:a|scl,lcd:a|sda,lcd:a|cs,rom:b|scl,rom:b|sda,rom:b|cs", &[]);
    refused(&two, "more than one bus");
    assert_eq!(read_with(&two, &map("cs=rom:b|cs")).channel("scl"), "rom:b|scl");
    assert_eq!(
        read_with(table("x/y/a,x/y/b,x/z/b", &[]), &map("scl=a,sda=y/b,cs=z.b")).channel("cs"),
        "x/z/b"
    );
    refused(
        table(&format!("{}/probe_7,b", "scope/".repeat(9)), &[]),
        "`…/scope/scope/scope/scope/scope//probe_7`",
    );
}

#[test]
fn a_line_of_a_span_has_its_own_name() {
    let read = read_with("time,D7-D0,D15-D8\n0,0x3C,0x02\n", &map("db=D7-D0,e=D9,rs=D8"));
    assert_eq!((read.data(), read.samples[0].wires.e_wr_scl), (vec![0x3C], true));
}

/// The levels of SCL for these volts, beside two channels that stay at 0 and 3.3 V with some noise.
fn levels(unit: &str, volts: &[f32]) -> String {
    let row = |(at, volts): (usize, &f32)| {
        let noise = [0.04, -0.03, 0.11, -0.07][at % 4];
        format!("{at},{volts:.3},{noise:.3},{:.3}\n", 3.3 + noise)
    };
    let rows: String = volts.iter().enumerate().map(row).collect();
    read(format!("Time,SCL,SDA,CS\n(us),({unit}),(V),(V)\n{rows}")).serial()
}

#[test]
fn volts_become_levels_with_hysteresis() {
    // A slow edge crosses the middle three times. The long levels keep that middle near 1.65 V.
    let slow =
        [[0.0; 99].as_slice(), &[1.4, 1.9, 1.4, 1.9, 2.6], &[3.3; 99], &[1.4, 1.9, 1.4, 0.6, 0.0]]
            .concat();
    assert_eq!(levels("V", &slow), "001 101 001");
    assert_eq!(levels("mV", &Vec::from_iter(slow.iter().map(|volts| volts * 1e3))), "001 101 001");
    // A probe with the wrong factor, a spike, and a line that is low only once.
    assert_eq!(levels("V", &[0.0, 0.33, 0.33, 0.01]), "001 101 001");
    assert_eq!(
        levels("V", &[[0.0; 99].as_slice(), &[12.0], &[3.3; 99], &[0.0]].concat()),
        "001 101 001"
    );
    let nearly_steady =
        (0..20_000).map(|at| if at == 19_990 { 0.1 } else { 3.2 + 0.2 * (at % 2) as f32 });
    assert_eq!(levels("V", &Vec::from_iter(nearly_steady)), "101 001 101");
}

#[test]
fn the_time_unit_overrules_each_format() {
    let tables = ["Time [s],scl,sda,cs\n0,1,1,1\n2,1,1,0\n", "scl,sda,cs\n1,1,1\n1,1,1\n1,1,0\n"];
    for text in tables.map(String::from).into_iter().chain([dump(SERIAL, "#0 1c 1d 1s #2 0s")]) {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, &text).unwrap();
        let mut capture =
            Capture::open_in_unit(file.path(), &Options::default(), Some(250e-9)).unwrap();
        let samples = std::iter::from_fn(|| capture.next_sample().unwrap());
        assert_eq!(Vec::from_iter(samples.map(|sample| sample.time)), [0, 500 * NS], "{text}");
    }
}
