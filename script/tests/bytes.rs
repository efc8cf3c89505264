//! After a C declaration the bytes are what a C compiler would store. Elsewhere they are hexadecimal.

use hd667xx_script::{Action, Overrides, Script};

fn bytes(rest: &str) -> Result<Vec<u8>, String> {
    let script = Script::parse(&format!("data {rest}"), &Overrides::default());
    match &script.map_err(|error| error.to_string())?.steps()[1].action {
        Action::Write { bytes, .. } => Ok(bytes.clone()),
        other => panic!("{other:?}"),
    }
}

/// Each declares `a`.
const IN_C: [(&str, &[u8]); 10] = [
    ("const unsigned char a[] = {0, 10, 31};", &[0, 10, 31]),
    ("unsigned char a[]={010,0x10,0X1fu,0b101,255U,7L,};", &[8, 16, 31, 5, 255, 7]),
    (r"char a[] = {'A', ',', '\n', '\0', '\'', '\\', '\x41', '\101', '='};", b"A,\n\0'\\AA="),
    ("signed char a[] = {-1, -128};", &[255, 128]),
    ("char a[4] = {1, 12};", &[1, 12, 0, 0]),
    ("char a[2][3] = {{1}, {10, 11}};", &[1, 0, 0, 10, 11, 0]),
    ("char a[][2] = {1, 2, 3};", &[1, 2, 3, 0]),
    ("struct { char x, y; } a[2] = {{1, 2}, {3, 14}};", &[1, 2, 3, 14]),
    ("static const char a[] =\n{\n  10, // ten\n  /* 11, */ 12\n};", &[10, 12]),
    ("char a = 20;", &[20]),
];

#[test]
fn a_declaration_makes_the_numbers_cs() {
    for (text, expected) in IN_C {
        assert_eq!(bytes(text).as_deref(), Ok(expected), "{text}");
    }
    assert_eq!(bytes("byte smiley[] PROGMEM = {B10001, 0Ch, $10};"), Ok(vec![17, 12, 16]));
}

#[test]
#[cfg(unix)]
fn and_a_c_compiler_agrees() {
    let folder = tempfile::tempdir().unwrap();
    let blocks = IN_C.map(|(text, _)| format!("{{ {text}\nfwrite(&a, 1, sizeof a, stdout); }}"));
    let source = format!("#include <stdio.h>\nint main(void) {{ {} }}", blocks.join("\n"));
    std::fs::write(folder.path().join("a.c"), source).unwrap();
    let mut shell = std::process::Command::new("sh");
    let output = shell.args(["-c", "cc -w a.c && ./a.out"]).current_dir(&folder).output().unwrap();
    assert_eq!(output.stdout, IN_C.map(|(_, bytes)| bytes).concat());
}

#[test]
fn elsewhere_they_stay_hexadecimal() {
    for text in ["0 10 31", "{0, 10, 31};", "= 00 10 31", "heart = {0, 10, 31}"] {
        assert_eq!(bytes(text), Ok(vec![0, 0x10, 0x31]), "{text}");
    }
}

#[test]
fn bytes_that_may_not_be_meant_get_a_note() {
    let note = |rest: &str| {
        Script::parse(&format!("data {rest}"), &Overrides::default()).unwrap().notes().concat()
    };
    for text in ["{0, 14}", "0, 4, 14, 31", "{0x00, 14, 0x1F}", "0x00, 14"] {
        assert!(note(text).contains("so 14 is 0x14"), "{text}");
    }
    let many = "{0, 14}\ndata ".repeat(7) + "00";
    assert!(
        note(&many).contains("line 5: with no")
            && note(&many).ends_with("2 more such notes, from line 6 on.")
    );
    assert!(note("char a[2 + 2] = {1};").contains("the size `2 + 2` is not known"));
    for text in ["0 14", "34, 14", "{0C, 14}", "0x00, 0x14", "{1, 2}", "char a[] = {0, 14};"] {
        assert_eq!(note(text), "", "{text}");
    }
}

#[test]
fn what_makes_no_sense_is_refused() {
    for (text, words) in [
        ("41 42 = 43", "`41 42` before `=` is no C declaration"),
        ("AB = 43", "no C declaration"),
        ("41 char a[] = {1}", "no C declaration"),
        ("41,\n42 = 43", "script:2: `=` makes no sense"),
        ("= 41 = 42", "`=` makes no sense"),
        ("41 } 42", "closes nothing"),
        ("char a[] = {0C, 34};", "`0C` is no number in C"),
        ("char a[] = {08};", "`08` is no number in C"),
        ("char a[] = {\n1 << 2};", "script:2: `<<` is no number in C"),
        ("char a[] = {256};", "more than a byte"),
        ("char a[] = {[2] = 1};", "no number in C"),
        ("char a[] = \"Hi\";", "use `text"),
        ("char a[2] = {1, 2, 3};", "declared with 2"),
        ("char a[99999999999] = {1};", "limit of 16 MiB"),
        ("char a[] = {1,\n#if 0\n2,\n#endif\n3};", "script:4: `#if` is not followed"),
        ("char a[ROWS][COLS] = {{1, 2}, {4}};", "the rows differ in length"),
        ("char a[] = {1}; char b[] = {2};", "follows the end"),
    ] {
        assert!(bytes(text).is_err_and(|error| error.contains(words)), "{text}: {:?}", bytes(text));
    }
}
