//! The `set` statement.

use super::Compiler;
use crate::values::{self, Parsed, mistake, named};
use hd667xx_chips::Field;
use hd667xx_io::input::{InputError, quoted};

impl Compiler {
    /// The field, and the bits of it that `name` means: all of `DL`, or one for `DL2`.
    fn field(&self, name: &str) -> Parsed<(Field, u8, u8)> {
        let (chip, spec) = (self.setup.chip, self.setup.chip.spec());
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let fields: Vec<Field> = spec.fields().collect();
        let field = match Field::from_name(stem) {
            Some(field) if spec.has(field) => field,
            None if ["RM", "AD"].iter().any(|address| address.eq_ignore_ascii_case(stem)) => {
                return mistake("the RAM and its address are set with `at`, as in `at ddram 10`");
            }
            _ => named("field", name, &fields, Field::name)
                .map_err(|error| InputError::new(format!("on the {chip} {}", error.message)))?,
        };
        let (width, first) = (spec.width(field), field.first_bit_number());
        match name[stem.len()..].parse::<u8>() {
            _ if stem == name => Ok((field, 0, width)),
            Ok(number) if (first..first + width).contains(&number) => {
                Ok((field, number - first, 1))
            }
            _ => mistake(format!(
                "the {chip} has no {}; it has {field}{first} to {field}{}",
                quoted(name),
                first + width - 1
            )),
        }
    }

    pub(super) fn set(&mut self, text: &str) -> Parsed<()> {
        let spaced = text.replace('=', " = ").replace([',', ';'], " ");
        let words: Vec<&str> = spaced.split_whitespace().collect();
        let mut changes: Vec<(Field, u16)> = Vec::new();
        for assignment in words.chunks(3).chain(words.is_empty().then_some(&[][..])) {
            let [name, "=", value] = assignment else {
                return mistake("`set` takes fields and values, as in `set NL=5 D=1`");
            };
            let ((field, low, width), value) = (self.field(name)?, values::number(value)?);
            let largest = (1u16 << width) - 1;
            if value > largest.into() {
                return mistake(format!(
                    "{value} does not fit {}, which on the {} goes from 0 to {largest}",
                    name.to_uppercase(),
                    self.setup.chip
                ));
            }
            let before = changes
                .iter()
                .rfind(|change| change.0 == field)
                .map_or(self.registers().get(field), |change| change.1);
            changes.retain(|change| change.0 != field);
            changes.push((field, before & !(largest << low) | (value as u16) << low));
        }
        self.set_fields(&changes);
        Ok(())
    }

    pub(super) fn set_fields(&mut self, changes: &[(Field, u16)]) {
        let mut bytes = Vec::new();
        self.registers().clone().set(changes, |byte| bytes.push(byte));
        self.write(false, bytes);
    }
}
