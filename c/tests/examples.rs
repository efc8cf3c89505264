//! The examples, as the manual builds them.

use std::path::{Path, PathBuf};
use std::process::Command;

fn source(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

fn read(name: &str) -> String {
    std::fs::read_to_string(source(name)).unwrap()
}

/// The keypad's sketch, with `rest` in place of its `loop`.
fn keypad_with(rest: &str) -> String {
    read("examples/keypad.ino").replace("void loop() {", "void old_loop() {") + rest
}

/// The manual's commands whose fence has `word`.
fn commands(word: &str) -> String {
    let manual = read("../docs/guides/test-firmware.md");
    let fences = manual.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let commands = String::from_iter(fences.filter(|fence| fence.contains(word)));
    assert!(!commands.is_empty(), "the manual has no fence with {word}");
    commands
}

/// Runs commands in a folder that looks like a clone that has built the library, with this `sketch` in
/// place of keypad.ino. Returns the exit status and all that was printed.
fn run(commands: &str, sketch: &str) -> (i32, String) {
    let folder = tempfile::tempdir().unwrap();
    let built = std::env::current_exe().unwrap().parent().unwrap().to_path_buf();
    std::fs::write(folder.path().join("sketch"), sketch).unwrap();
    let clone =
        r#"cp -r "$1" c; mv sketch c/examples/keypad.ino; mkdir target; ln -s "$2" target/release"#;
    let output = Command::new("sh")
        .args(["-ec", &format!("{clone}\n{commands}"), "sh"])
        .args([source(""), built])
        .current_dir(&folder)
        .output()
        .unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap_or(-1), printed)
}

const ON_THE_HOST: &str = "keypad_test.cpp";
const ON_SIMAVR: &str = "simavr.c";
/// Lets a sketch move SCL and SDA itself, either way.
const WIRE_SPI_PINS: &str = "sed -i 's/wires = {/&{13, HD667XX_SCL}, {11, HD667XX_SDA}, /; \
    s/wires\\[\\] = {/&{66, 5, HD667XX_SCL}, {66, 3, HD667XX_SDA}, /' c/examples/*.c*\n";

#[test]
#[ignore = "needs cc and python3"]
fn the_c_and_python_examples_show_their_text() {
    for example in ["hello.c", "hello.py"] {
        let (status, printed) = run(&commands(example), "");
        assert!(
            status == 0 && printed.contains("█▀▀▀█   █") && !printed.contains("warning"),
            "{printed}"
        );
        assert_eq!(printed.contains("keys: 00 00 20 00"), example == "hello.py");
    }
}

#[test]
#[ignore = "needs c++, simavr, avr-gcc and Arduino's core"]
fn the_sketch_reads_its_text_and_its_keys_and_fails_with_a_short_wait() {
    let sketch = read("examples/keypad.ino");
    for way in [ON_THE_HOST, ON_SIMAVR].map(commands) {
        let (status, printed) = run(&way, &sketch);
        assert!(status == 0 && !printed.contains("hint["), "{printed}");
        assert!(printed.contains("LCD found\nKey 7\nKey 8\n"), "{printed}");
        assert!(printed.contains("│ █▀▀▀█   █ "), "{printed}");
        let (status, printed) = run(&way, &sketch.replace("delay(30)", "delay(21)"));
        assert!(status == 1 && printed.contains("warning[early-after-reset]"), "{printed}");
    }
}

#[test]
#[ignore = "needs c++, simavr, avr-gcc and Arduino's core"]
fn both_ways_find_a_clock_that_is_too_fast_to_read_with_and_pass_one_that_is_rounded_down() {
    for way in [ON_THE_HOST, ON_SIMAVR].map(commands) {
        let at = |hertz: &str| run(&way, &read("examples/keypad.ino").replace("1000000", hertz));
        let (status, printed) = at("3900000");
        assert!(status == 0 && printed.contains("LCD found"), "{printed}");
        let (status, printed) = at("8000000");
        assert!(status == 1 && printed.contains("warning[bus-timing]"), "{printed}");
    }
}

#[test]
#[ignore = "needs c++, simavr, avr-gcc and Arduino's core"]
fn our_headers_do_what_arduinos_own_core_does_on_simavr() {
    let on_the_host = commands(ON_THE_HOST).replace("examples/keypad_test", "tests/core_test");
    let on_simavr = commands(ON_SIMAVR).replace(" 100 0,7 ", " 200 0,7 ");
    for way in [on_simavr, on_the_host] {
        let (status, printed) = run(&way, &read("tests/core.ino"));
        assert!(status == 0 && printed.contains(&read("tests/core.txt")), "{printed}");
    }
}

#[test]
#[ignore = "needs c++"]
fn a_key_comes_while_loop_waits_and_its_interrupt_waits_for_the_transaction() {
    let waiting = keypad_with(
        r#"volatile int falls = 0;
        void loop() {
          SPI.usingInterrupt(0);
          attachInterrupt(0, [] { falls++; }, FALLING);
          hd667xx_key(board::lcd, 0, 7, 0);
          board::later(90, [] { hd667xx_key(board::lcd, 3, 0, 1); });
          const unsigned long start = millis();
          SPI.beginTransaction(SPISettings());
          while (digitalRead(IRQ_PIN)) {}
          const int held = falls;
          SPI.endTransaction();
          yield();
          std::printf("%d, then %d after %lu0 ms\n", held, falls, (millis() - start) / 10);
          std::exit(0);
        }"#,
    );
    let (status, printed) = run(&commands(ON_THE_HOST), &waiting);
    assert!(status == 0 && printed.contains("0, then 1 after 90 ms"), "{printed}");
}

#[test]
#[ignore = "needs c++, simavr, avr-gcc and Arduino's core"]
fn the_glue_takes_a_parallel_bus_with_a_tied_pin_and_one_that_is_high_from_the_start() {
    let firmware = "void setup() { PORTB = 5; DDRB = 7; DDRD = 255; \
                    for (const char *letter = \"Hi\"; *letter; letter++) { \
                    PORTD = *letter; PORTB = 1; delay(1); PORTB = 5; delay(1); } \
                    PORTB = 4; for (int code : CODES) { PORTD = code; PORTB = 0; delay(1); PORTB = 4; } } \
                    void loop() {}";
    let firmware = format!("const byte CODES[] = {{0x16, 0x0C, 0x34}};\n{firmware}");
    let data = String::from_iter((0..8).map(|bit| format!(", {{68, {bit}, HD667XX_DB0 + {bit}}}")));
    let wires =
        format!("{{GND, 0, HD667XX_CS}}, {{66, 0, HD667XX_RS}}, {{66, 2, HD667XX_WR}}{data}");
    let rewire = format!(
        "sed -i 's/\"serial\"/\"i80-8\"/; s/wires\\[\\] = .*/wires[] = {{{wires}}};/' c/examples/simavr.c\n"
    );
    let commands = commands(ON_SIMAVR).replace(" 100 0,7 50 0,7 50 1,0 50", " 20");
    let (_, printed) = run(&(rewire + &commands), &firmware);
    assert!(printed.contains("│ █▀▀▀█   █ ") && !printed.contains("bus-timing"), "{printed}");
}

#[test]
#[ignore = "needs c++, simavr, avr-gcc and Arduino's core"]
fn a_transaction_turns_the_spi_on_again() {
    let sketch = read("examples/keypad.ino").replace("SPI.begin();", "SPI.begin(); SPI.end();");
    for way in [ON_THE_HOST, ON_SIMAVR].map(commands) {
        let (status, printed) = run(&way, &sketch);
        assert!(status == 0 && printed.contains('█'), "{printed}");
    }
}

#[test]
#[ignore = "needs c++, simavr, avr-gcc and Arduino's core"]
fn neither_way_sends_on_a_mosi_that_is_an_input() {
    let sketch =
        read("examples/keypad.ino").replace("SPI.begin();", "SPI.begin(); pinMode(MOSI, INPUT);");
    for way in [ON_THE_HOST, ON_SIMAVR].map(commands) {
        let (status, printed) = run(&way, &sketch);
        assert!(status == 2 && printed.contains("SCK or MOSI is no output"), "{printed}");
    }
}

#[test]
#[ignore = "needs c++, simavr, avr-gcc and Arduino's core"]
fn both_ways_refuse_a_timer_on_a_pin_of_the_chip_and_the_glue_refuses_a_watchdogs_reset() {
    let after_set_up = |more: &str| keypad_with(&format!("void loop() {{ {more} }}"));
    for (way, cause) in
        [(ON_THE_HOST, "analogWrite takes pin 9"), (ON_SIMAVR, "timer 1 has taken PB1")]
    {
        let (status, printed) = run(&commands(way), &after_set_up("analogWrite(9, 200);"));
        assert!(status == 2 && printed.contains(cause), "{printed}");
    }
    let sketch = after_set_up("wdt_enable(WDTO_15MS); for (;;) {}");
    let (status, printed) = run(&commands(ON_SIMAVR), &format!("#include <avr/wdt.h>\n{sketch}"));
    assert!(status == 2 && printed.contains("the AVR was reset"), "{printed}");
}

#[test]
#[ignore = "needs c++, simavr, avr-gcc and Arduino's core"]
fn a_sketch_can_move_the_spis_pins_itself_only_while_the_spi_is_off() {
    let sketch = r#"#include <SPI.h>
        void send(byte start, byte value) {
          digitalWrite(10, LOW);
          shiftOut(11, 13, MSBFIRST, start);
          shiftOut(11, 13, MSBFIRST, value);
          digitalWrite(10, HIGH);
        }
        void setup() {
          SPI.begin();
          send(0x72, 'X');
          SPI.end();
          send(0x72, 'H'), send(0x72, 'i');
          send(0x70, 0x16), send(0x70, 0x0C), send(0x70, 0x34);
        }
        void loop() {}"#;
    for way in [ON_THE_HOST, ON_SIMAVR].map(commands) {
        let (_, printed) = run(&format!("{WIRE_SPI_PINS}{way}"), sketch);
        assert!(printed.contains("│ █▀▀▀█   █ "), "{printed}");
    }
}

#[test]
#[ignore = "needs c++, simavr, avr-gcc and Arduino's core"]
fn time_starts_at_0_and_an_output_does_not_read_the_chip() {
    // The chip answers 00 to a read of its keys.
    let sketch = r#"void loop() {}
        void setup() {
          Serial.begin(115200);
          Serial.print(String("at ") + millis());
          pinMode(10, OUTPUT), pinMode(11, OUTPUT), pinMode(13, OUTPUT);
          shiftOut(11, 13, MSBFIRST, 0x71);
          Serial.print(String(": ") + digitalRead(11));
          pinMode(11, INPUT);
          Serial.println(digitalRead(11));
        }"#;
    for way in [ON_THE_HOST, ON_SIMAVR].map(commands) {
        let (_, printed) = run(&format!("{WIRE_SPI_PINS}{way}"), sketch);
        assert!(printed.contains("at 0: 10\n"), "{printed}");
    }
}

#[test]
#[ignore = "needs c++"]
fn time_passes_while_a_sketch_waits_for_serial() {
    let sketch = r#"void loop() {}
        void setup() {
          board::later(100, [] { board::typed = "y"; });
          while (!Serial.available()) {}
          Serial.println(String(char(Serial.read())) + millis());
          std::exit(0);
        }"#;
    let (status, printed) =
        run(&commands(ON_THE_HOST).replace("./keypad", "timeout 60 ./keypad"), sketch);
    assert!(status == 0 && printed.contains("y1") && printed.contains("Serial.begin"), "{printed}");
}

#[test]
#[ignore = "needs c++"]
fn a_global_constructor_that_reads_from_the_chip_is_named() {
    let reader = "struct Early { Early() { pinMode(9, OUTPUT); pinMode(2, INPUT); SPI.begin(); \
                  digitalWrite(9, HIGH); delay(30); digitalWrite(10, LOW); SPI.transfer(0x71); \
                  SPI.transfer(0xFF); } } early;";
    let (status, printed) = run(&commands(ON_THE_HOST), &(read("examples/keypad.ino") + reader));
    assert!(
        status == 2 && printed.contains("a global constructor reads from the chip"),
        "{printed}"
    );
    assert!(printed.contains("delay in a global constructor would hang an Uno"), "{printed}");
}

#[test]
#[ignore = "needs c++"]
fn a_global_destructor_may_move_a_pin_once_the_chip_is_gone() {
    let late = "struct Late { ~Late() { board::lcd = nullptr; digitalWrite(10, LOW); } } late;";
    let (status, printed) = run(&commands(ON_THE_HOST), &(read("examples/keypad.ino") + late));
    assert!(status == 0 && !printed.contains("no chip"), "{printed}");
}

#[test]
#[ignore = "needs c++, simavr, avr-gcc and Arduino's core"]
fn the_glue_refuses_another_file_and_a_pin_that_moves_within_a_byte() {
    let hurried = read("examples/keypad.ino").replace("SPI.transfer(value);", "SPDR = value;");
    let (status, printed) = run(&commands(ON_SIMAVR), &hurried);
    assert!(status == 2 && printed.contains("an SPI byte is still going out"), "{printed}");
    let build =
        commands(ON_SIMAVR).lines().find(|line| line.starts_with("cc ")).unwrap().to_string();
    let (status, printed) = run(&format!("{build}\n./simavr-lcd simavr-lcd 1"), "");
    assert!(status == 2 && printed.contains("must be an AVR's .elf file"), "{printed}");
}
