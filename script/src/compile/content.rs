//! The statements that address and fill RAM.

use super::{Compiler, Images};
use crate::values::{self, Letter, Parsed, mistake, named};
use hd667xx_chips::{Field, LINE_ROWS, Ram, RamMap};
use hd667xx_io::input::{InputError, quoted};

impl Compiler {
    fn ram(&self, word: &str) -> Parsed<RamMap> {
        let chip = self.setup.chip;
        named("RAM", word, chip.spec().rams, |map| map.ram.name())
            .map_err(|error| InputError::new(format!("on the {chip} {}", error.message)))
    }

    fn go_to(&mut self, ram: Ram, address: u16) {
        let bytes = self.setup.chip.spec().address_bytes(ram, address);
        self.write(false, bytes.into_iter().flatten().collect());
    }

    pub(super) fn at(&mut self, words: &[&str]) -> Parsed<()> {
        let [ram, word] = words else {
            return mistake("`at` takes a RAM and a hexadecimal address, as in `at cgram 10`");
        };
        let map = self.ram(ram)?;
        let address = values::hexadecimal(word).and_then(|address| u16::try_from(address).ok());
        let Some(address) = address.filter(|&address| map.contains(address)) else {
            return mistake(format!(
                "{} is no address of the {}'s {}, which has {map} (hexadecimal)",
                quoted(word),
                self.setup.chip,
                map.ram
            ));
        };
        self.go_to(map.ram, address);
        Ok(())
    }

    pub(super) fn fill(&mut self, words: &[&str]) -> Parsed<()> {
        let [ram, word] = words else {
            return mistake("`fill` takes a RAM and a byte, as in `fill cgram 00`");
        };
        let (map, byte) = (self.ram(ram)?, values::byte(word)?);
        self.go_to(map.ram, 0);
        self.write(true, vec![byte; map.size()]);
        Ok(())
    }

    pub(super) fn text(&mut self, text: &str) -> Parsed<()> {
        let (chip, spec) = (self.setup.chip, self.setup.chip.spec());
        if !spec.has_text() {
            return mistake(format!(
                "the {chip} has no text mode, only graphics; use `image` or `data`"
            ));
        }
        // Each character goes through the bank of the line that it lands on.
        let (mut codes, mut ahead) = (Vec::new(), self.shadow.clone());
        for letter in values::string(text)? {
            let line = (ahead.address / spec.text_stride).min(15);
            let bank = (ahead.registers.get(Field::Rom)
                | ahead.registers.get(Field::Rl) >> line & 1) as u8;
            let code = match letter {
                Letter::Code(code) => code,
                Letter::Character(character) => self.code(character, bank, line)?,
            };
            ahead.write(true, code);
            codes.push(code);
        }
        self.write(true, codes);
        Ok(())
    }

    fn code(&self, character: char, bank: u8, line: u16) -> Parsed<u8> {
        let shown = format!("{} (U+{:04X})", quoted(&character.to_string()), u32::from(character));
        let other = 1 - bank;
        match (hd667xx_font::code(character, bank), hd667xx_font::code(character, other)) {
            (Some(code), _) => Ok(code),
            (None, Some(_)) if self.registers().ram() != Ram::Ddram => mistake(format!(
                "{shown} is not in font bank {bank}, and {} is selected; put `at ddram 0` before this line",
                self.registers().ram()
            )),
            (None, Some(_)) => {
                let field = if self.setup.chip.spec().has(Field::Rl) {
                    format!("RL{}", line + 1)
                } else {
                    "ROM".into()
                };
                mistake(format!(
                    "{shown} is in font bank {other} only; put `set {field}={other}` before this line"
                ))
            }
            (None, None) => mistake(format!(
                "the font has no {shown}; draw it in CGRAM, and write its code as \\x00"
            )),
        }
    }

    pub(super) fn image(&mut self, text: &str, images: &Images) -> Parsed<()> {
        let (chip, spec) = (self.setup.chip, self.setup.chip.spec());
        let (width, height) = spec.graphics_size();
        if height == 0 {
            return mistake(format!(
                "the {chip} has no graphics mode, only text, segments and two custom characters; use `text` or `data`"
            ));
        }
        let name = values::unquoted(text);
        if name.is_empty() {
            return mistake("`image` takes a PNG or PBM file, as in `image logo.png`");
        }
        let file = images(name).map_err(|error| InputError::new(error.to_string()))?;
        let bitmap = hd667xx_font::convert::bitmap(&file)
            .map_err(|error| InputError::new(format!("{}: {error}", quoted(name))))?;
        if bitmap.width > width || bitmap.height > height {
            let size = format!("{} x {}", bitmap.width, bitmap.height);
            return mistake(format!(
                "{} is {size} dots, and the {chip}'s graphics RAM {width} x {height}; crop or scale it",
                quoted(name)
            ));
        }

        let is_cut_off = |row: &[bool]| row.iter().skip(spec.segments).any(|&dark| dark);
        if !spec.has(Field::Se) && bitmap.dark.chunks(bitmap.width.max(1)).any(is_cut_off) {
            let note = format!(
                "{} is {} dots wide, and the glass shows the first {}",
                quoted(name),
                bitmap.width,
                spec.segments
            );
            self.doubts.push((self.line, note));
        }

        let counts_down = !self.registers().is_set(Field::Increment);
        let is_dark = |x: usize, y: usize| y < bitmap.height && bitmap.dark[y * bitmap.width + x];
        for line in 0..bitmap.height.div_ceil(LINE_ROWS) {
            let column = |x| {
                (0..LINE_ROWS)
                    .fold(0, |byte, row| byte | u8::from(is_dark(x, line * LINE_ROWS + row)) << row)
            };
            let mut columns: Vec<u8> = (0..bitmap.width).map(column).collect();
            let Some((ram, mut address)) = spec.graphics_line(line as u16) else { break };
            if counts_down {
                columns.reverse();
                address += bitmap.width.saturating_sub(1) as u16;
            }
            self.go_to(ram, address);
            self.write(true, columns);
        }
        Ok(())
    }
}
