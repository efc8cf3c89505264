//! What `help` and `explain` answer.

use hd667xx_chips::Field;
use hd667xx_io::Error;
use hd667xx_io::input::InputError;
use hd667xx_review::explain;
use hd667xx_script::{Compiler, keywords, named, usage};
use std::path::Path;

/// What `live` understands beside a script's statements, and what each does.
const WORDS: [(&[&str], &str); 7] = [
    (&["show", "dots"], "the glass as it looks, or its dots as # and . in pin order"),
    (&["registers"], "the fields, the address counter, the pins and the current"),
    (&["ram"], "what the RAMs hold; `ram ddram 10 4` is one RAM, from address 10h, for 4 bytes"),
    (&["findings"], "all findings, as if nothing more were sent"),
    (
        &["save"],
        "`save FILE` keeps the lines as a script, or the glass as .png, .txt or .pbm; `save!` replaces a script",
    ),
    (
        &["help", "explain"],
        "`help set` says what a statement does, and `explain set D=1` what one would send",
    ),
    (&["quit", "exit"], "the end"),
];

const OPENING: &str = "Type any statement of a script, such as: text \"Hi\"   set BT=2 AMP=1 D=1   read 2   press 0 3";

/// The words that are `live`'s own.
pub fn words() -> impl Iterator<Item = &'static str> {
    WORDS.iter().flat_map(|(words, _)| words.iter().copied())
}

/// The lines on one of those words, or on all.
fn lines_on(word: Option<&str>) -> String {
    let chosen = WORDS.iter().filter(|(words, _)| word.is_none_or(|word| words.contains(&word)));
    chosen.map(|(words, effect)| format!("{:15}{effect}\n", words.join(", "))).collect()
}

/// The help on `topic`, which is nothing, a word, or a whole statement. Images are in `folder`.
pub fn answer(compiler: &Compiler, topic: &str, folder: &Path) -> Result<String, Error> {
    let word = topic.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    if topic.is_empty() || topic.starts_with('#') {
        let statements = Vec::from_iter(keywords()).join(" ");
        return Ok(format!("{OPENING}\n{}The statements: {statements}", lines_on(None)));
    }
    let spec = compiler.registers().any_chip().spec();
    let range = |field| format!(" {field}=0-{}", (1u32 << spec.width(field)) - 1);
    if let Some(field) =
        Field::from_name(topic).filter(|&field| spec.has(field) && usage(word).is_none())
    {
        return Ok(format!("set{}\n`explain set {field}=1` names its instruction.", range(field)));
    }
    let compile = || {
        let steps = compiler.clone().suggesting(words()).more_from(topic, folder);
        steps.map_err(|error| InputError { line: None, ..error })
    };
    // The compiler knows more slips than those of spelling, such as bytes with no `cmd`.
    let word = named("statement", word, &Vec::from_iter(keywords().chain(words())), |word| word)
        .map_err(|unknown| compile().err().unwrap_or(unknown))?;
    let Some((examples, effect)) = usage(word) else {
        return Ok(lines_on(Some(word)));
    };
    let (registers, is_bare) = (compiler.registers(), topic.len() == word.len());
    if is_bare && !examples.contains(&word) {
        let fields = (word == "set").then(|| String::from_iter(spec.fields().map(range)));
        let fields = fields.map_or(String::new(), |fields| format!("\nThe fields:{fields}"));
        return Ok(format!("{}\n{effect}{fields}", examples.join("   ")));
    }
    let steps = match super::lines::setting(topic) {
        Some(_) => Vec::new(),
        None => compile()?,
    };
    let sent = explain(registers, &steps);
    let title = if sent.is_empty() { " This was not done." } else { " This was not sent:" };
    Ok(format!(
        "{effect}{title}{}",
        String::from_iter(sent.iter().map(|line| format!("\n  {line}")))
    ))
}
