// Arduino's types, and its helpers for bits, numbers and flash memory.

#pragma once

#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>

using byte = uint8_t;
using word = uint16_t;
using boolean = bool;
enum { BIN = 2, OCT = 8, DEC = 10, HEX = 16 };

// A host has one memory for code and data.
#define PROGMEM
#define F(text) (text)
#define PSTR(text) (text)
#define pgm_read_byte(address) (*reinterpret_cast<const uint8_t *>(address))
#define pgm_read_byte_near pgm_read_byte
#define pgm_read_word(address) (*(address))
#define memcpy_P memcpy
#define strcpy_P strcpy
#define strlen_P strlen

#define _BV(number) (1 << (number))
#define bit(number) (1UL << (number))
#define bitRead(value, number) (((value) >> (number)) & 1)
#define bitSet(value, number) ((value) |= bit(number))
#define bitClear(value, number) ((value) &= ~bit(number))
#define bitWrite(value, number, level) ((level) ? bitSet(value, number) : bitClear(value, number))
#define lowByte(value) (static_cast<uint8_t>(value))
#define highByte(value) (static_cast<uint8_t>((value) >> 8))

template <typename A, typename B> auto min(A a, B b) { return b < a ? b : a; }
template <typename A, typename B> auto max(A a, B b) { return a < b ? b : a; }
template <typename T, typename A, typename B> auto constrain(T value, A low, B high) { return min(max(value, low), high); }

inline long map(long value, long from_low, long from_high, long to_low, long to_high) {
  return to_low + (value - from_low) * (to_high - to_low) / (from_high - from_low);
}

inline void randomSeed(unsigned long seed) { std::srand(static_cast<unsigned>(seed)); }
inline long random(long end) { return end > 0 ? std::rand() % end : 0; }
inline long random(long start, long end) { return start + random(end - start); }

// A negative number has a sign only in base 10, and is 32 bits wide in the others.
inline char *ltoa(long long value, char *text, int base) {
  std::string digits = base == DEC ? std::to_string(value) : "";
  for (auto rest = static_cast<uint32_t>(value); base != DEC && (rest > 0 || digits.empty()); rest /= base) {
    digits.insert(0, 1, "0123456789abcdefghijklmnopqrstuvwxyz"[rest % base]);
  }
  return std::strcpy(text, digits.c_str());
}
inline char *itoa(int value, char *text, int base) { return ltoa(value, text, base); }

inline char *dtostrf(double value, int width, int decimals, char *text) {
  std::sprintf(text, "%*.*f", width, decimals, value);
  return text;
}
