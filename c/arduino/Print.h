// The class that gives Serial, and a display's own class, `print` and `println`.

#pragma once

#include "WString.h"

class Print;

class Printable {
public:
  virtual ~Printable() = default;
  virtual size_t printTo(Print &out) const = 0;
};

class Print {
public:
  virtual ~Print() = default;
  virtual size_t write(uint8_t character) = 0;
  virtual size_t write(const uint8_t *bytes, size_t count) {
    size_t written = 0;
    while (written < count && write(bytes[written])) written++;
    return written;
  }
  size_t write(const char *text, size_t count) { return write(reinterpret_cast<const uint8_t *>(text), count); }
  size_t write(const char *text) { return text ? write(text, std::strlen(text)) : 0; }
  virtual int availableForWrite() { return 0; }
  virtual void flush() {}
  int getWriteError() const { return write_error; }
  void clearWriteError() { setWriteError(0); }

  size_t print(const char *text) { return write(text); }
  size_t print(const __FlashStringHelper *text) { return write(reinterpret_cast<const char *>(text)); }
  size_t print(const String &text) { return write(text.c_str(), text.length()); }
  size_t print(const Printable &thing) { return thing.printTo(*this); }
  size_t print(char character) { return write(static_cast<uint8_t>(character)); }
  template <typename T, IfWhole<T> = 0> size_t print(T value, int base = DEC) {
    if (base == 0) return write(static_cast<uint8_t>(value));
    char digits[40];
    String text = ltoa(value, digits, base < 2 ? DEC : base);
    text.toUpperCase();
    return print(text);
  }
  // An AVR's double is a float. It adds half of the last place, and cuts off the rest.
  size_t print(double wide, int decimals = 2) {
    const auto value = static_cast<float>(wide);
    if (std::isnan(value)) return print("nan");
    if (std::fabs(value) > 4294967040.0F) return print(std::isinf(value) ? "inf" : "ovf");
    float half = 0.5F;
    for (int place = 0; place < decimals; place++) half /= 10;
    float whole, rest = std::modf(std::fabs(value) + half, &whole);
    String text = String(value < 0 ? "-" : "") + static_cast<uint32_t>(whole) + (decimals > 0 ? "." : "");
    for (int place = 0; place < decimals; place++) {
      rest = std::modf(rest * 10, &whole);
      text += static_cast<int>(whole);
    }
    return print(text);
  }
  size_t println() { return write("\r\n"); }
  template <typename... T> size_t println(const T &...what) {
    const size_t written = print(what...);
    return written + println();
  }

protected:
  void setWriteError(int error = 1) { write_error = error; }

private:
  int write_error = 0;
};
