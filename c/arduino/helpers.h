// Arduino's types, and its helpers for bits, numbers and characters.

#pragma once

#include "avr/pgmspace.h"

#include <cctype>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <math.h>
#include <random>
#include <stdlib.h>
#include <string>
#include <type_traits>

using byte = uint8_t;
using word = uint16_t;
using boolean = bool;
enum { BIN = 2, OCT = 8, DEC = 10, HEX = 16 };

template <typename T> using IfWhole = std::enable_if_t<std::is_integral_v<T> || std::is_enum_v<T>, int>;

// B0 to B11111111.
#define HD667XX_BITS_0(digits) B##digits = 0b##digits,
#define HD667XX_BITS_1(digits) HD667XX_BITS_0(digits) HD667XX_BITS_0(digits##0) HD667XX_BITS_0(digits##1)
#define HD667XX_BITS_2(digits) HD667XX_BITS_0(digits) HD667XX_BITS_1(digits##0) HD667XX_BITS_1(digits##1)
#define HD667XX_BITS_3(digits) HD667XX_BITS_0(digits) HD667XX_BITS_2(digits##0) HD667XX_BITS_2(digits##1)
#define HD667XX_BITS_4(digits) HD667XX_BITS_0(digits) HD667XX_BITS_3(digits##0) HD667XX_BITS_3(digits##1)
#define HD667XX_BITS_5(digits) HD667XX_BITS_0(digits) HD667XX_BITS_4(digits##0) HD667XX_BITS_4(digits##1)
#define HD667XX_BITS_6(digits) HD667XX_BITS_0(digits) HD667XX_BITS_5(digits##0) HD667XX_BITS_5(digits##1)
#define HD667XX_BITS_7(digits) HD667XX_BITS_0(digits) HD667XX_BITS_6(digits##0) HD667XX_BITS_6(digits##1)
enum { HD667XX_BITS_7(0) HD667XX_BITS_7(1) };

#define PI 3.14159265358979323846
#define HALF_PI (PI / 2)
#define TWO_PI (PI * 2)
#define DEG_TO_RAD (PI / 180)
#define RAD_TO_DEG (180 / PI)
#define radians(angle) ((angle) * DEG_TO_RAD)
#define degrees(angle) ((angle) * RAD_TO_DEG)
#define sq(value) ((value) * (value))

#define _BV(number) (1 << (number))
#define bit(number) (1UL << (number))
#define bitRead(value, number) (((value) >> (number)) & 1)
#define bitSet(value, number) ((value) |= bit(number))
#define bitClear(value, number) ((value) &= ~bit(number))
#define bitToggle(value, number) ((value) ^= bit(number))
#define bitWrite(value, number, level) ((level) ? bitSet(value, number) : bitClear(value, number))
#define lowByte(value) (static_cast<uint8_t>(value))
#define highByte(value) (static_cast<uint8_t>((value) >> 8))
#define word(...) makeWord(__VA_ARGS__)
inline word makeWord(unsigned value) { return static_cast<uint16_t>(value); }
inline word makeWord(byte high, byte low) { return static_cast<uint16_t>(high << 8 | low); }

template <typename A, typename B> auto min(A a, B b) { return b < a ? b : a; }
template <typename A, typename B> auto max(A a, B b) { return a < b ? b : a; }
template <typename T, typename A, typename B> auto constrain(T value, A low, B high) { return min(max(value, low), high); }

inline long map(long value, long from_low, long from_high, long to_low, long to_high) {
  return to_low + (value - from_low) * (to_high - to_low) / (from_high - from_low);
}

// avr-libc has the same generator.
inline std::minstd_rand0 random_numbers;
inline void randomSeed(unsigned long seed) {
  if (seed != 0) random_numbers.seed(static_cast<uint32_t>(seed));
}
inline long random(long end) { return end == 0 ? 0 : static_cast<long>(random_numbers()) % end; }
inline long random(long start, long end) { return start < end ? start + random(end - start) : start; }

inline bool isDigit(int code) { return std::isdigit(code & 0xFF); }
inline bool isAlpha(int code) { return std::isalpha(code & 0xFF); }
inline bool isAlphaNumeric(int code) { return std::isalnum(code & 0xFF); }
inline bool isHexadecimalDigit(int code) { return std::isxdigit(code & 0xFF); }
inline bool isPrintable(int code) { return std::isprint(code & 0xFF); }
inline bool isSpace(int code) { return std::isspace(code & 0xFF); }

// A negative number has a sign only in base 10, and is 32 bits wide in the others.
inline char *ltoa(long long value, char *text, int base) {
  std::string digits = base == DEC ? std::to_string(value) : "";
  const bool is_other = base != DEC && base >= 2 && base <= 36;
  for (auto rest = static_cast<uint32_t>(value); is_other && (rest > 0 || digits.empty()); rest /= base) {
    digits.insert(0, 1, "0123456789abcdefghijklmnopqrstuvwxyz"[rest % base]);
  }
  return std::strcpy(text, digits.c_str());
}
inline char *ultoa(unsigned long value, char *text, int base) { return ltoa(static_cast<uint32_t>(value), text, base); }
inline char *utoa(unsigned value, char *text, int base) { return ltoa(value, text, base); }
inline char *itoa(int value, char *text, int base) { return ltoa(value < 0 && base != DEC ? value & 0xFFFF : value, text, base); }

inline char *dtostrf(double value, int width, int decimals, char *text) {
  // An AVR rounds a half away from zero, and printf to the even digit.
  const double exact = static_cast<float>(value);
  std::sprintf(text, "%*.*f", width, decimals, exact == 0 ? exact : std::nextafter(exact, 2 * exact));
  return text;
}
