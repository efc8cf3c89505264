//! Files that are no captures, the limits, and random damage.

use std::io;

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::*;

#[test]
fn other_files_are_named() {
    refused("", "empty");
    refused(b"PK\x03\x04\0\0", "the archive is damaged");
    refused(b"\0\0\0\0\0\0\0\x01\x49\0", "FST file is damaged");
    refused(b"\x7FELF\x02\x01\x01\0\0\0\x03>", "binary");
    refused("# Hello\nchip hd66726\ncmd 0C 34\n", "`hd667xx run`");
    refused(
        "name,type,start_time,duration,\"mosi\"\n\"SPI\",\"result\",0.1,0.1,0x70\n",
        "Export Raw Data",
    );
    refused("Time [s],Packet ID,MOSI,MISO\n0.1,0,0x70,0xFF\n", "line 1: this is a Saleae analyser");
    refused("Time [s],SCK,MOSI,CS\n", "found no samples");
    let missing = Capture::open("no/such.vcd".as_ref(), &Options::default()).err().unwrap();
    assert!(missing.to_string().starts_with("no/such.vcd: cannot read it"));
}

#[test]
fn limits() {
    for start in ["time,", "$comment "] {
        let endless = io::Read::chain(start.as_bytes(), io::repeat(b'a'));
        let error = Capture::from_reader(Box::new(endless), &Options::default()).err().unwrap();
        assert!(error.message.contains("limit of 1 MiB"));
    }
    refused("$scope module a $end\n".repeat(300), "line 257: the dump passes the limit of 256");
    refused(dump(&format!("1 a {}", "n".repeat(5000)), ""), "limit of 4096 bytes");
    refused(table(&["a"; 5000].join(","), &[]), "limit of 4096 columns");
}

#[test]
fn a_large_design() {
    let others: String = (0..100_000).map(|n| format!("u{n} {{, 1 i{n} clk, }}, ")).collect();
    let read = read(dump(&format!("{others}lcd {{, {SERIAL}, }}"), "#0 1c 0d 1s 1i99999"));
    assert_eq!(read.serial(), "101");
}

/// Gives one byte at a time, so that every word and line end straddles a read.
struct Trickle(Cursor<Vec<u8>>);

impl io::Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(1);
        self.0.read(&mut buffer[..length])
    }
}

#[test]
fn samples_before_a_mistake_are_delivered() {
    let rows: String = (0..20_000).map(|n| format!("{n},{},1,0\r\n", n % 2)).collect();
    let file = Trickle(Cursor::new(format!("time,scl,sda,cs\r\n{rows}oops\r\n").into()));
    let mut capture = Capture::from_reader(Box::new(file), &Options::default()).unwrap();
    for n in 0..20_000 {
        assert_eq!(capture.next_sample().unwrap().unwrap().time, n * SECOND);
    }
    assert_eq!(capture.next_sample().unwrap_err().line, Some(20_002));
    assert_eq!(capture.next_sample(), Ok(None));
}

#[test]
fn damage_never_panics() {
    let seeds = [
        SIGROK_VCD.into(),
        SIGROK_CSV.into(),
        LOGIC_2.into(),
        "Time,A,B,C\n(us),(V),(mV),(V)\n\n0,3.15,3270,0.1\n0.25,0.07,-20,3.2\n".into(),
        "X,D7-D0,CH1,Start,Increment,\nSequence,,VOLT,-1e-04,2.5e-07\n0,0x07,1.5,\n1,0x02,0.1,\n".into(),
        "Sample in Buffer,u/e,u|rs,u/db[7:0]\nRadix - UNSIGNED,HEX,BINARY,SIGNED\n0,1,0,-3\n1,0,0,9\n".into(),
        "e,rs,db,\n1,1,4,\n0, 0, 0000, \n1, 0, 1000, \n".into(),
        "#Sample rate: 4e+06Hz\nTime (s),Data\n-0.0001,7\n-9.975e-05,2\n".into(),
        "time,e,rs,db[7:4],D0-D3\n2024-02-29T23:59:59.5Z,0,0,0x3,0101\n".into(),
        dump(&format!("tb {{, {SERIAL}, u {{, {CORE}, }}, }}"), "#0 b10 m 0o #7 1o b1x i #9 r1 e"),
    ];
    let pieces: Vec<_> =
        "\n|,|;|\"| |#|$end|[|:|-|.|e99|E-40|0|99999999999999999999|2147483647|µ|x"
            .split('|')
            .collect();
    let maps = ["", "", "scl=0,sda=1,cs=2", "e=db_in[0],db=db[4:7]", "db=D0-D3,rs=none", "cs=u.rs"];
    let mut random = StdRng::seed_from_u64(66726);
    for round in 0..30_000 {
        let mut file = seeds[round % seeds.len()].clone().into_bytes();
        for _ in 0..random.random_range(1..if round % 10 == 0 { 200 } else { 4 }) {
            let start = random.random_range(0..=file.len());
            let end = file.len().min(start + random.random_range(0..4));
            match random.random_range(0..10) {
                0 => file.truncate(start),
                1..4 => drop(file.splice(start..end, [random.random()])),
                _ => drop(
                    file.splice(start..end, pieces[random.random_range(0..pieces.len())].bytes()),
                ),
            }
        }
        let options = Options {
            chip: Chip::ALL.get(random.random_range(0..10)).copied(),
            bus: Bus::ALL.get(random.random_range(0..20)).copied(),
            map: Some(maps[random.random_range(0..maps.len())].into()),
            sample_rate: random.random_bool(0.5).then_some(3e6),
        };
        if let Ok(read) = try_read(&file, &options) {
            let times = read.times();
            assert!(times[0] == 0 && times.is_sorted_by(|a, b| a < b), "round {round}");
            assert!(times.last() <= Some(&read.summary.end) && read.summary.resolution > 0);
            assert!(read.layout.chip.spec().buses.contains(&read.layout.bus));
        }
    }
}
