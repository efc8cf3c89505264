//! The statements of the language, with a line of help for each.

/// Examples, each of which begins with its keyword, and what they do.
const STATEMENTS: [(&[&str], &str); 31] = [
    (&["chip hd66726"], "Chooses the chip, by its name or the path of a chip file."),
    (&["bus i80-8"], "Chooses the bus: serial, m68-8, m68-4, i80-8 or i80-4."),
    (&["id 1"], "Sets the ID pin, which is the chip's address on the serial bus."),
    (&["osc 50kHz"], "Sets the oscillator's frequency."),
    (&["cmd 0C 34"], "Sends these instructions, in hexadecimal, with no wait added."),
    (&["data 48 69"], "Writes these bytes, in hexadecimal, to the RAM that is selected."),
    (&["set NL=2 D=1 CT=20"], "Sets fields by their datasheet names, in decimal or with 0x or 0b."),
    (&["clear"], "Clears the display, and waits until that is done."),
    (&["fill segram 00"], "Fills a RAM with one byte. That RAM stays selected."),
    (&["at ddram 10"], "Selects ddram, cgram, cgram2 or segram, and a hexadecimal address."),
    (&["text \"Hello\""], "Writes text, through the font's character map."),
    (&["image logo.png"], "Writes a PNG or PBM into the top left of graphics RAM."),
    (&["read 4"], "Reads RAM and prints it. The dummy reads are made for you."),
    (&["expect 48 69", "expect irq low", "expect port 0b101"], "Compares RAM or pins with this."),
    (&["press 2 5"], "Presses the key between that strobe (KST) and that input (KIN)."),
    (&["release 2 5", "release"], "Releases that key, or all keys."),
    (&["scan 00 00 20 00"], "Reads the key registers, and compares them with these bytes."),
    (&["keys 4"], "Reads the key registers, and prints them."),
    (&["wait 10 ms", "wait 85 clocks", "wait 2 frames"], "Lets time pass; also ns, us and s."),
    (&["reset", "reset 10 us"], "Holds RESET* low for 1 ms or this time, and then waits."),
    (&["nibble cmd 3", "nibble data 4 8"], "Sends single nibbles on a 4-bit bus."),
    (&["bits 01110000 0001"], "Sends exactly these serial bits. A z is a bit that is read."),
    (&["other 0C"], "Writes to another device, with the other ID or with CS* high."),
    (&["pace 2.5", "pace 1 tight", "pace 1 mode0"], "Makes the bus this many times as slow."),
    (&["lockstep"], "Has `run` compare the logic with the reference model."),
    (&["vcc 3.3"], "States the logic's supply, in volts."),
    (&["vci 3"], "States the booster's input, in volts."),
    (&["vlcd 9"], "States an external LCD supply in place of the booster, in volts."),
    (&["rf 390k"], "States the oscillator's resistor, so that waits must suit the slowest chip."),
    (&["rs high", "rs low"], "Holds the RS pin. While it is high, any key interrupts in standby."),
    (&["diodes off", "diodes on"], "Leaves out the key matrix's diodes, or puts them back."),
];

fn keyword(examples: &[&'static str]) -> &'static str {
    examples[0].split(' ').next().unwrap_or_default()
}

/// The words that a statement can begin with.
pub fn keywords() -> impl Iterator<Item = &'static str> {
    STATEMENTS.iter().map(|(examples, _)| keyword(examples))
}

/// Examples of the statement that begins with `word`, and what it does.
pub fn usage(word: &str) -> Option<(&'static [&'static str], &'static str)> {
    STATEMENTS.into_iter().find(|(examples, _)| keyword(examples).eq_ignore_ascii_case(word))
}
