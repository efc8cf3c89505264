// What can be read as well as printed to. All that will ever come is there already, so nothing waits.

#pragma once

#include "Print.h"

class Stream : public Print {
public:
  virtual int available() = 0;
  virtual int read() = 0;
  virtual int peek() = 0;
  void setTimeout(unsigned long) {}

  template <typename Byte> size_t readBytes(Byte *buffer, size_t size) {
    size_t count = 0;
    while (count < size && available() > 0) buffer[count++] = static_cast<Byte>(read());
    return count;
  }
  String readStringUntil(int last) {
    String text;
    for (int code = read(); code >= 0 && code != last; code = read()) text += static_cast<char>(code);
    return text;
  }
  String readString() { return readStringUntil(-1); }
  long parseInt() { return read_number("-0123456789").toInt(); }
  float parseFloat() { return read_number("-.0123456789").toFloat(); }

private:
  // Skips to the first of these characters, and reads while the others come.
  String read_number(const char *characters) {
    const auto is_among = [this](const char *some) { return peek() > 0 && std::strchr(some, peek()); };
    while (available() > 0 && !is_among(characters)) read();
    String text;
    while (is_among(characters + (text.length() > 0))) text += static_cast<char>(read());
    return text;
  }
};
