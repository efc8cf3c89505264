//! The header, as programs written against commit b35f8be use it. Like those programs, this file is
//! never edited to fit a change.

use std::process::Command;

/// It is both C and C++. A pointer accepts only a function that is declared, and declared alike.
const PROGRAM: &str = r#"
#include <hd667xx.h>
#include <hd667xx.h>

#include <assert.h>

hd667xx *(*open_)(const char *, const char *, const char *) = hd667xx_open;
int (*close_)(hd667xx *) = hd667xx_close;
const char *(*error_)(void) = hd667xx_error;
int (*set_pin)(hd667xx *, int, int) = hd667xx_set_pin;
int (*get_pin)(hd667xx *, int) = hd667xx_get_pin;
int (*spi_setup)(hd667xx *, uint32_t, int) = hd667xx_spi_setup;
int (*spi)(hd667xx *, uint8_t) = hd667xx_spi;
int (*wait_ns)(hd667xx *, uint64_t) = hd667xx_wait_ns;
int64_t (*time_ns)(hd667xx *) = hd667xx_time_ns;
int (*key)(hd667xx *, int, int, int) = hd667xx_key;
int (*width)(hd667xx *) = hd667xx_width;
int (*height)(hd667xx *) = hd667xx_height;
int (*dots)(hd667xx *, uint8_t *, size_t) = hd667xx_dots;
int (*shades)(hd667xx *, uint32_t, uint8_t *, size_t) = hd667xx_shades;
const char *(*glass)(hd667xx *) = hd667xx_glass;
int (*findings)(hd667xx *, const hd667xx_finding **) = hd667xx_findings;

struct hd667xx *(*by_its_tag)(const char *, const char *, const char *) = hd667xx_open;

#ifdef __cplusplus
extern "C" int hd667xx_close(hd667xx *);
#endif

static_assert(HD667XX_RESET == 0, "RESET");
static_assert(HD667XX_CS == 1, "CS");
static_assert(HD667XX_RS == 2, "RS");
static_assert(HD667XX_E == 3, "E");
static_assert(HD667XX_WR == 3, "WR");
static_assert(HD667XX_SCL == 3, "SCL");
static_assert(HD667XX_RW == 4, "RW");
static_assert(HD667XX_RD == 4, "RD");
static_assert(HD667XX_SDA == 4, "SDA");
static_assert(HD667XX_IRQ == 5, "IRQ");
static_assert(HD667XX_DB0 == 8, "DB0");
static_assert(HD667XX_PORT0 == 16, "PORT0");

hd667xx_finding finding;
const char **code = &finding.code;
const char **text = &finding.text;
int *is_hint = &finding.is_hint;

/* Findings come as an array, so a program that is already built knows their size too. */
typedef struct {
  const char *code;
  const char *text;
  int is_hint;
} released;
static_assert(sizeof(hd667xx_finding) == sizeof(released), "size");
static_assert(offsetof(hd667xx_finding, code) == offsetof(released, code), "code");
static_assert(offsetof(hd667xx_finding, text) == offsetof(released, text), "text");
static_assert(offsetof(hd667xx_finding, is_hint) == offsetof(released, is_hint), "is_hint");
"#;

fn compile(compiler: &str, standard: &str, name: &str) {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join(name);
    std::fs::write(&source, PROGRAM).unwrap();
    let output = Command::new(compiler)
        .args([standard, "-fsyntax-only", "-Wall", "-Wextra", "-Wpedantic", "-Werror"])
        .args(["-I", concat!(env!("CARGO_MANIFEST_DIR"), "/include")])
        .arg(source)
        .output()
        .expect(compiler);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// On Unix, Rust itself links with `cc`.
#[test]
#[cfg_attr(not(unix), ignore = "needs cc")]
fn the_header_declares_what_it_did_for_c() {
    compile("cc", "-std=c11", "program.c");
}

#[test]
#[ignore = "needs c++"]
fn the_header_declares_what_it_did_for_cpp() {
    compile("c++", "-std=c++17", "program.cpp");
}
