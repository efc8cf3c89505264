//! The character map of the built-in font.

static CHARACTERS: [[Option<char>; 256]; 2] = include!(concat!(env!("OUT_DIR"), "/characters.rs"));

/// The full-width forms of U+FF61 to U+FF9F, in the same order.
const FULL_WIDTH_KATAKANA: &str = "\
    。「」、・ヲァィゥェォャュョッーアイウエオカキクケコサシスセソ\
    タチツテトナニヌネノハヒフヘホマミムメモヤユヨラリルレロワン゛゜";

/// The code that shows `character` in `bank` (0 or 1) of the built-in font.
///
/// Full-width katakana and their punctuation give the half-width code, and a few look-alikes
/// share a glyph, such as Greek mu and the micro sign. Voiced katakana such as `ガ` take two
/// cells and so have no code.
///
/// ```
/// use hd667xx_font::code;
///
/// assert_eq!(code('カ', 0), Some(0xB6));
/// assert_eq!(code('カ', 1), None);
/// ```
pub fn code(character: char, bank: u8) -> Option<u8> {
    let find = |wanted| (0..=u8::MAX).find(|&code| self::character(code, bank) == Some(wanted));
    find(character).or_else(|| find(stand_in(character)?))
}

/// The character at `code` in `bank` of the built-in font.
///
/// `None` for the codes that belong to CGRAM, and for banks other than 0 and 1.
pub fn character(code: u8, bank: u8) -> Option<char> {
    CHARACTERS.get(usize::from(bank))?[usize::from(code)]
}

/// Another character whose glyph serves for this one.
fn stand_in(character: char) -> Option<char> {
    match character {
        '\u{00A0}' | '\u{3000}' => Some(' '), // no-break and ideographic spaces
        '\u{03BC}' => Some('\u{00B5}'),       // Greek mu: micro sign
        '\u{2126}' => Some('\u{03A9}'),       // ohm sign: Greek omega
        '\u{2212}' => Some('-'),              // minus sign
        '\u{3099}' => Some('\u{FF9E}'),       // combining voiced mark
        '\u{309A}' => Some('\u{FF9F}'),       // combining semi-voiced mark
        _ => FULL_WIDTH_KATAKANA
            .chars()
            .zip('\u{FF61}'..)
            .find_map(|(full, half)| (full == character).then_some(half)),
    }
}
