"""Drives an HD66726 through ctypes. Give it the path of the library."""

import sys
from ctypes import CDLL, POINTER, Structure, byref, c_char_p, c_int, c_uint8, c_uint64, c_void_p

CS = 1


class Finding(Structure):
    _fields_ = [("code", c_char_p), ("text", c_char_p), ("is_hint", c_int)]


library = CDLL(sys.argv[1])
# Without these, ctypes would cut a pointer down to an int.
library.hd667xx_open.restype = c_void_p
library.hd667xx_error.restype = c_char_p
library.hd667xx_glass.restype = c_char_p

lcd = c_void_p(library.hd667xx_open(b"hd66726", b"serial", b"vci 3"))
if not lcd:
    sys.exit(library.hd667xx_error().decode())


def checked(result: int) -> int:
    if result < 0:
        raise RuntimeError(library.hd667xx_error().decode())
    return result


def transfer(sent: bytes) -> bytes:
    checked(library.hd667xx_set_pin(lcd, CS, 0))
    received = bytes(checked(library.hd667xx_spi(lcd, c_uint8(byte))) for byte in sent)
    checked(library.hd667xx_set_pin(lcd, CS, 1))
    checked(library.hd667xx_wait_ns(lcd, c_uint64(1000)))
    return received


transfer(b"\x72Hi")
transfer(b"\x70\xb0\xc0")  # blank the icons
transfer(b"\x72" + bytes(96))
transfer(b"\x70\x16\x0c\x34")  # triple boost, supply on, display on
print(library.hd667xx_glass(lcd).decode(), end="")

checked(library.hd667xx_key(lcd, 2, 5, 1))
checked(library.hd667xx_wait_ns(lcd, c_uint64(2_000_000)))
print("keys:", transfer(b"\x71" + bytes(4))[1:].hex(" "))

findings = POINTER(Finding)()
for index in range(checked(library.hd667xx_findings(lcd, byref(findings)))):
    print(findings[index].text.decode())
sys.exit(checked(library.hd667xx_close(lcd)))
