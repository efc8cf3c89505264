//! The estimate of the current.

use crate::Folder;

fn printed(chip: &str, script: &str, flags: &str) -> String {
    let command = format!("run a.lcd --chip {chip} --engine model --out a.txt{flags}");
    Folder::new().write("a.lcd", script).run(&command).expect(0).out
}

/// Each datasheet's table of total current, at 3 V: NL and BT, with the microamperes.
#[test]
fn it_gives_the_datasheets_totals() {
    let small = [(0, 0, 26), (1, 1, 54), (2, 1, 54), (3, 1, 54)];
    let tables: [(_, &[_], _); 5] = [
        ("hd66724", &small, 11),
        ("hd66725", &small, 11),
        // At NL=3 the table prints 45, beside parts that add up to 55.
        ("hd66726", &[(0, 0, 30), (1, 1, 55), (2, 1, 55), (3, 1, 55), (4, 2, 70), (5, 2, 70)], 15),
        ("hd66704", &[(0, 0, 45), (5, 0, 50)], 11),
        (
            "hd66741",
            &[(3, 0, 75), (4, 0, 75), (5, 0, 75), (6, 0, 75), (7, 1, 99), (8, 1, 104), (9, 2, 135)],
            15,
        ),
    ];
    for (chip, rows, asleep) in tables {
        let lit = rows
            .iter()
            .map(|(nl, bt, total)| (format!("NL={nl} BT={bt} AMP=1 D=1"), total.to_string()));
        let resting = [("SLP=1".into(), asleep.to_string()), ("STB=1".into(), "0.1".into())];
        for (fields, total) in lit.chain(resting) {
            let out = printed(chip, &format!("set {fields}"), "");
            assert!(
                out.starts_with(&format!("Current: {total} µA, mean")),
                "{chip} {fields}: {out}"
            );
            assert!(out.contains("(estimate)"));
        }
    }
}

#[test]
fn an_external_supply_is_not_multiplied() {
    assert!(printed("hd66726", "set BT=2 AMP=1 D=1", " --vlcd 9").starts_with("Current: 40 µA"));
}

#[test]
fn the_mean_is_over_time_and_the_json_and_the_page_have_it_too() {
    let folder = Folder::new();
    folder.write("a.lcd", "set BT=2 AMP=1 D=1\nwait 1 s\nset AMP=0 STB=1\nwait 3 s");
    // 25 µA for the 21 ms of reset, 70 for a second, and 0.1 for the rest of 4.05 s.
    folder.run("run a.lcd --engine model --osc 15kHz --frames 0").expect(0).says("mean 18 µA");
    folder.run("run a.lcd --engine model --frames 0 --vcd a.vcd --report a.html").expect(0);
    let json = folder.run("decode a.vcd --json --frames 0").expect(0).out;
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    let mean = (25.0 * 0.021 + 70.0 + 0.3) / 4.021;
    assert!(
        (json["current"]["mean_ua"].as_f64().unwrap() - mean).abs() < 0.02,
        "{}",
        json["current"]
    );
    assert_eq!(json["current"]["final_ua"], 0.1);
    let page = folder.text("a.html");
    assert!(page.contains("0.1 µA at the end"));
}
