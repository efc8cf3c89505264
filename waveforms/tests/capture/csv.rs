//! Tables.

use super::*;

#[test]
fn logic_2() {
    let read = read(LOGIC_2);
    assert_eq!((&*read.serial(), read.origin), ("111 110 000", -1_500_000));
    assert_eq!(read.times(), [0, 1500 * NS, 3 * US]);
    assert_eq!(read.summary, Summary { end: 3 * US, resolution: 1500 * NS, notes: vec![] });
}

#[test]
fn dates_keep_their_nanoseconds() {
    let read = read(
        "Time [s],SCK,MOSI,CS\n2024-02-29T23:59:59.999999999+00:00,1,1,X\n\
         2024-03-01T01:00:00.000000001+01:00,1,1,0\n",
    );
    assert_eq!((read.origin, read.times()), (0, vec![0, 2 * NS]));
    assert!(!read.samples[0].known && read.samples[1].known);
}

#[test]
fn logic_1_noise_is_rounded() {
    let read = read(
        "Time[s], SCK, MOSI, CS\n0.000000000000000, 1, 1, 1\n0.000020999999999, 1, 1, 0\n\
         100.000001000000012, 0, 1, 0\n",
    );
    assert_eq!(read.times(), [0, 21 * US, 100 * SECOND + US]);
}

#[test]
fn units_of_time() {
    let units = [("time", SECOND), ("t_ms", MS), ("Time (µs)", US), ("Zeit [ns]", NS)];
    for (title, unit) in units {
        assert_eq!(read(format!("{title},scl,sda,cs\n0,1,1,1\n2,1,1,0\n")).times(), [0, 2 * unit]);
    }
}

#[test]
fn sigrok_in_all_its_forms() {
    let timed = |title: &str, times: [u32; 5]| {
        let (heading, rows) = SIGROK_CSV.split_once("logic,logic,logic\n").unwrap();
        let rows = rows.lines().zip(times).map(|(row, time)| format!("{time},{row}\n"));
        format!("{heading}{title}\n{}", rows.collect::<String>())
    };
    for file in [
        SIGROK_CSV.into(),
        SIGROK_CSV.replace("logic,logic,logic\n", ""),
        SIGROK_CSV.replace("logic,logic,logic", "SCK,MOSI,CS#"),
        SIGROK_CSV.replace(',', ";"),
        timed("nanoseconds,logic,logic,logic", [41, 82, 123, 164, 205]),
        timed("Time,SCK,MOSI,CS#", [41, 82, 123, 164, 205]),
    ] {
        let read = read(&file);
        assert_eq!(read.serial(), "111 110 000", "{file}");
        assert!(read.times().iter().zip([0, 83_333, 125_000]).all(|(a, b)| a.abs_diff(b) < 2));
        assert_eq!((read.summary.end / NS, read.summary.resolution), (166, 41_667));
    }
    let exact = read(timed("nanoseconds,logic,logic,logic", [0, 41, 83, 125, 166]));
    assert_eq!(exact.times(), [0, 83 * NS, 125 * NS]);
}

#[test]
fn titles_may_be_numbers() {
    let file = |titles| format!("; Samplerate: 1 MHz\n{titles}\n1,0,1,0,0\n");
    assert_eq!(read(file("0,1,CLK,MOSI,CS#")).serial(), "100");
    assert_eq!(read_with(file("0,1,2,5,7"), &map("scl=7,sda=2,cs=0")).serial(), "011");
}

#[test]
fn a_table_without_times_needs_a_rate() {
    let rate = |hertz| Options { sample_rate: Some(hertz), ..Options::default() };
    for file in
        ["scl,sda,TMS,cs\n1,1,0,1\n1,1,0,1\n1,1,0,0\n", "Sample,scl,sda,cs\n5,1,1,1\n7,1,1,0\n"]
    {
        refused(file, "`--sample-rate`");
        assert_eq!(read_with(file, &rate(1e6)).times(), [0, 2 * US]);
        refused_with(file, &rate(f64::NAN), "must be from 1 Hz");
    }
    assert!(read_with(LOGIC_2, &rate(1e6)).has_note("ignored `--sample-rate`"));
}

#[test]
fn saved_again_by_a_spreadsheet() {
    let each_line = |change: fn(&str) -> String| LOGIC_2.lines().map(change).collect::<String>();
    let european = LOGIC_2.replace(',', ";").replace('.', ",");
    let texts = [
        format!("\u{FEFF}{LOGIC_2}"),
        format!("sep=;\r\n{european}"),
        european,
        LOGIC_2.replace(',', "\t"),
        LOGIC_2.replace('\n', "\r\n"),
        LOGIC_2.replace('\n', "\r"),
        LOGIC_2.replace('\n', ",,\n,,,,,\n\n"),
        LOGIC_2.replace("0.000001500", "1.5E-06"),
        LOGIC_2.replace(",1", ",1.00"),
        LOGIC_2.trim_end().into(),
        format!("{LOGIC_2}\u{1A}"),
        format!("Display test, 2 May,,\n,,,\n{LOGIC_2}"),
        each_line(|line| format!(",{line}\n")),
        each_line(|line| format!("\"{}\"\n", line.replace(',', "\",\"").replace('.', ","))),
    ];
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let encoded = [
        utf16(&texts[0], u16::to_le_bytes),
        utf16(&texts[0], u16::to_be_bytes),
        utf16(LOGIC_2, u16::to_le_bytes),
        [b"Pr\xFCfung\n", LOGIC_2.as_bytes()].concat(),
    ];
    let original = read(LOGIC_2);
    for file in texts.map(String::into_bytes).into_iter().chain(encoded) {
        let read = read(&file);
        assert_eq!(read.samples, original.samples, "{}", file.escape_ascii());
        assert_eq!((&read.layout, &read.summary), (&original.layout, &original.summary));
    }
}

#[test]
fn rounded_times_are_noted() {
    let read = read("time,scl,sda,cs\n0,1,1,1\n1E-03,0,1,1\n1E-03,1,1,0\n");
    assert_eq!(read.serial(), "111 110");
    assert!(read.has_note("same time (1, first in line 4)"));
}

#[test]
fn a_column_may_hold_a_bus() {
    let read = read("time,e,rs,db\n0,0,0,0x3C\n1,0,0,65\n2,0,0,00000010\n3,1,0,\n");
    assert_eq!(read.data(), [0x3C, 65, 2, 2]);
}

#[test]
fn a_cut_loses_only_its_row() {
    for tail in ["0.0", "0.000002,1", "0.000002,1,1,", "1.5E-"] {
        let read = read(format!("{LOGIC_2}{tail}"));
        assert_eq!(read.serial(), "111 110 000");
        assert!(read.has_note("cut off in line 5"), "{tail}");
    }
}

#[test]
fn mistakes_have_lines() {
    let with = |row| format!("{LOGIC_2}{row}\n1,1,1,1\n");
    refused(with("0.000001,1,1,1"), "line 5: the time goes backwards");
    refused(with("soon,1,1,1"), "line 5: `soon` is no time");
    refused(with("0.1,1,3.3,1"), "line 5: `3.3` in column `MOSI` is not 0, 1 or X");
    refused(with("0.1,1"), "line 5: this row has 2 of 4 cells");
    refused(with("0,1,1,1,1"), "line 5: this row has more cells");
    refused("time,scl,sda,cs\n0,on,on,on\n1,1,1,1\n", "line 2: `on`");
    refused("time,scl,sda,cs\nVALUE,1,1,1\n", "line 2: `VALUE` is no time");
    refused("Time[s], A, Time[s], B\n0.0, 1, 0.0, 1\n", "a time column of its own");
}
