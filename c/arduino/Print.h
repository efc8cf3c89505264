// The class that gives Serial, and a display's own class, `print` and `println`.

#pragma once

#include "helpers.h"

#include <cctype>
#include <type_traits>

class Print {
public:
  virtual ~Print() = default;
  virtual size_t write(uint8_t character) = 0;
  virtual size_t write(const uint8_t *bytes, size_t count) {
    size_t written = 0;
    while (written < count && write(bytes[written])) written++;
    return written;
  }
  size_t write(const char *text) { return write(reinterpret_cast<const uint8_t *>(text), std::strlen(text)); }

  size_t print(const char *text) { return write(text); }
  size_t print(char character) { return write(static_cast<uint8_t>(character)); }
  size_t print(double value, int decimals = 2) {
    char text[64];
    std::snprintf(text, sizeof text, "%.*f", decimals, value);
    return write(text);
  }
  template <typename T, std::enable_if_t<std::is_integral_v<T> || std::is_enum_v<T>, int> = 0>
  size_t print(T value, int base = DEC) {
    char text[40];
    for (char *digit = ltoa(value, text, base); *digit; digit++) *digit = static_cast<char>(std::toupper(*digit));
    return write(text);
  }
  size_t println() { return write("\r\n"); }
  template <typename... T> size_t println(T... what) {
    const size_t written = print(what...);
    return written + println();
  }
};
