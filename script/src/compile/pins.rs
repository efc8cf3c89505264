//! The statements for the pins beside the bus.

use super::Compiler;
use crate::values::{self, Parsed, mistake, named};
use crate::{Action, Output};
use hd667xx_chips::Field;

fn level(words: &[&str], example: &str) -> Parsed<bool> {
    match words {
        ["0"] => Ok(false),
        ["1"] => Ok(true),
        [word] => named("level", word, &[false, true], |high| if high { "high" } else { "low" }),
        _ => mistake(format!("write `low` or `high`, as in `{example}`")),
    }
}

impl Compiler {
    /// Compiles `expect irq …` or `expect port …`. Says whether it was one of them.
    pub(super) fn expect_pins(&mut self, words: &[&str]) -> Parsed<bool> {
        let words = words.iter().flat_map(|word| word.split('=')).filter(|word| !word.is_empty());
        let words = Vec::from_iter(words);
        let Some((name, rest)) = words.split_first() else { return Ok(false) };
        let action = match &*name.to_lowercase() {
            "irq" | "irq*" => {
                self.need_keys()?;
                Action::Expect(Output::Irq, level(rest, "expect irq low")?.into())
            }
            "port" if !self.setup.chip.spec().has(Field::Pt) => {
                return mistake(format!(
                    "the {} has no port pins; remove the line",
                    self.setup.chip
                ));
            }
            "port" => match rest
                .iter()
                .map(|word| values::number(word))
                .collect::<Parsed<Vec<_>>>()?[..]
            {
                [levels @ 0..8] => Action::Expect(Output::Port, levels as u8),
                _ => return mistake("the port is a number from 0 to 7, as in `expect port 0b101`"),
            },
            _ => return Ok(false),
        };
        self.actions.push(action);
        Ok(true)
    }

    /// On the serial bus RS picks the keys that wake the chip from standby.
    pub(super) fn hold_rs(&mut self, words: &[&str]) -> Parsed<()> {
        self.need_keys()?;
        self.holds_rs = level(words, "rs high")?;
        self.actions.push(Action::HoldRs(self.holds_rs));
        Ok(())
    }
}
