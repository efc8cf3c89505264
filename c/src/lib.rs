//! The functions of `include/hd667xx.h`, which describes them.
//!
//! # Safety
//!
//! Each pointer is null, or is what the header says that it is.
#![allow(unsafe_code, missing_docs, clippy::missing_safety_doc)]

mod chip;
mod errors;
mod options;

pub use chip::{Chip, Finding};

use errors::{Outcome, guarded, last_error};
use std::ffi::{CStr, c_char, c_int};
use std::ptr::{null, null_mut};

unsafe fn with<T>(lcd: *mut Chip, failed: T, work: impl FnOnce(&mut Chip) -> Outcome<T>) -> T {
    guarded(failed, || {
        work(unsafe { lcd.as_mut() }.ok_or("the chip is NULL; see why hd667xx_open failed")?)
    })
}

unsafe fn text(pointer: *const c_char) -> Option<String> {
    (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) }.to_string_lossy().into_owned())
}

/// The first `needed` bytes of the caller's buffer.
unsafe fn buffer<'a>(start: *mut u8, size: usize, needed: usize) -> Outcome<&'a mut [u8]> {
    if start.is_null() || size < needed {
        return Err(format!("the buffer needs {needed} bytes, one for each dot").into());
    }
    // It may not have been written yet, and a slice must have been.
    unsafe { start.write_bytes(0, needed) };
    Ok(unsafe { std::slice::from_raw_parts_mut(start, needed) })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hd667xx_open(
    chip: *const c_char,
    bus: *const c_char,
    options: *const c_char,
) -> *mut Chip {
    guarded(null_mut(), || {
        let [chip, bus, options] = [chip, bus, options].map(|pointer| unsafe { text(pointer) });
        let (chip, bus) = chip.zip(bus).ok_or("the chip and the bus must not be NULL")?;
        Ok(Box::into_raw(Box::new(Chip::new(options::open(
            &chip,
            &bus,
            &options.unwrap_or_default(),
        )?))))
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hd667xx_close(lcd: *mut Chip) -> c_int {
    guarded(-1, || match lcd.is_null() {
        true => Err("the chip is NULL".into()),
        false => unsafe { Box::from_raw(lcd) }.close(),
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn hd667xx_error() -> *const c_char {
    last_error()
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hd667xx_set_pin(lcd: *mut Chip, pin: c_int, level: c_int) -> c_int {
    unsafe { with(lcd, -1, |chip| chip.set_pin(pin, level != 0).map(|()| 0)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hd667xx_get_pin(lcd: *mut Chip, pin: c_int) -> c_int {
    unsafe { with(lcd, -1, |chip| chip.pin(pin).map(c_int::from)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hd667xx_spi_setup(lcd: *mut Chip, hertz: u32, mode: c_int) -> c_int {
    unsafe { with(lcd, -1, |chip| chip.set_up_spi(hertz, mode).map(|()| 0)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hd667xx_spi(lcd: *mut Chip, byte: u8) -> c_int {
    unsafe { with(lcd, -1, |chip| chip.exchange(byte).map(c_int::from)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hd667xx_wait_ns(lcd: *mut Chip, nanoseconds: u64) -> c_int {
    unsafe { with(lcd, -1, |chip| chip.wait(nanoseconds).map(|()| 0)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hd667xx_time_ns(lcd: *mut Chip) -> i64 {
    unsafe { with(lcd, -1, |chip| Ok(chip.nanoseconds())) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hd667xx_key(
    lcd: *mut Chip,
    strobe: c_int,
    input: c_int,
    down: c_int,
) -> c_int {
    unsafe { with(lcd, -1, |chip| chip.key(strobe, input, down != 0).map(|()| 0)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hd667xx_width(lcd: *mut Chip) -> c_int {
    unsafe { with(lcd, -1, |chip| Ok(chip.spec().segments as c_int)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hd667xx_height(lcd: *mut Chip) -> c_int {
    unsafe { with(lcd, -1, |chip| Ok(chip.spec().commons as c_int)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hd667xx_dots(lcd: *mut Chip, dots: *mut u8, size: usize) -> c_int {
    unsafe { with(lcd, -1, |chip| chip.dots(buffer(dots, size, chip.dot_count())?)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hd667xx_shades(
    lcd: *mut Chip,
    frames: u32,
    shades: *mut u8,
    size: usize,
) -> c_int {
    unsafe {
        with(lcd, -1, |chip| {
            chip.shades(frames, buffer(shades, size, chip.dot_count())?).map(|()| 0)
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hd667xx_glass(lcd: *mut Chip) -> *const c_char {
    unsafe { with(lcd, null(), |chip| chip.glass().map(CStr::as_ptr)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hd667xx_findings(lcd: *mut Chip, findings: *mut *const Finding) -> c_int {
    let list = |chip: &mut Chip| {
        let found = chip.findings();
        if !findings.is_null() {
            unsafe { findings.write(found.as_ptr()) };
        }
        Ok(found.len() as c_int)
    };
    unsafe { with(lcd, -1, list) }
}
