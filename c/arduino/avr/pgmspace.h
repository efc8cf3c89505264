// Reading from flash memory. A host has one memory for code and data.

#pragma once

#include <cstdint>
#include <cstdio>
#include <cstring>
#include <type_traits>

// The bytes of a `Result` at an address of any type. An AVR's pointer is a word, so one is read whole.
template <typename Result, typename T> auto read_flash(const T *address) {
  if constexpr (std::is_pointer_v<T> && sizeof(Result) > 1) {
    return *address;
  } else {
    Result result;
    std::memcpy(&result, address, sizeof result);
    return result;
  }
}

#define PROGMEM
#define PGM_P const char *
#define PSTR(text) (text)
#define pgm_read_byte(address) read_flash<uint8_t>(address)
#define pgm_read_word(address) read_flash<uint16_t>(address)
#define pgm_read_dword(address) read_flash<uint32_t>(address)
#define pgm_read_float(address) read_flash<float>(address)
#define pgm_read_ptr(address) read_flash<void *>(static_cast<const void *>(address))
#define pgm_read_byte_near pgm_read_byte
#define pgm_read_word_near pgm_read_word
#define pgm_read_dword_near pgm_read_dword
#define memcmp_P memcmp
#define memcpy_P memcpy
#define snprintf_P snprintf
#define sprintf_P sprintf
#define strcat_P strcat
#define strcmp_P strcmp
#define strcpy_P strcpy
#define strlen_P strlen
#define strncpy_P strncpy
