// Arduino's String, and text in flash memory.

#pragma once

#include "helpers.h"

#include <algorithm>

class __FlashStringHelper;
#define F(text) (reinterpret_cast<const __FlashStringHelper *>(text))

class String {
public:
  String(const char *start = "") : text(start ? start : "") {}
  String(const __FlashStringHelper *start) : String(reinterpret_cast<const char *>(start)) {}
  explicit String(char character) : text(1, character) {}
  template <typename T, IfWhole<T> = 0> explicit String(T value, int base = DEC) {
    char digits[40];
    text = sizeof value > sizeof(int) || value >= T{} ? ltoa(value, digits, base) : itoa(value, digits, base);
  }
  explicit String(double value, int decimals = 2) {
    char digits[400];
    decimals = std::clamp(decimals, 0, 40);
    text = dtostrf(value, decimals + 2, decimals, digits);
  }

  unsigned length() const { return static_cast<unsigned>(text.size()); }
  const char *c_str() const { return text.c_str(); }
  bool reserve(unsigned) { return true; }
  char charAt(unsigned index) const { return index < length() ? text[index] : '\0'; }
  char operator[](unsigned index) const { return charAt(index); }
  char &operator[](unsigned index) { return index < length() ? text[index] : spare = '\0'; }
  void setCharAt(unsigned index, char character) { (*this)[index] = character; }
  void toCharArray(char *buffer, unsigned size) const { std::snprintf(buffer, size, "%s", c_str()); }
  void getBytes(unsigned char *buffer, unsigned size) const { toCharArray(reinterpret_cast<char *>(buffer), size); }
  const char *begin() const { return c_str(); }
  const char *end() const { return c_str() + length(); }
  explicit operator bool() const { return true; }
  long toInt() const { return std::atol(c_str()); }
  float toFloat() const { return static_cast<float>(std::atof(c_str())); }

  template <typename T> String &operator+=(const T &more) { return text += String(more).text, *this; }
  template <typename T> bool concat(const T &more) { return *this += more, true; }
  template <typename T> friend String operator+(String start, const T &more) { return start += more; }
  friend String operator+(const char *start, const String &more) { return String(start) += more; }

  int compareTo(const String &other) const { return text.compare(other.text); }
  bool equals(const String &other) const { return text == other.text; }
  bool equalsIgnoreCase(String other) const {
    String own = *this;
    own.toLowerCase(), other.toLowerCase();
    return own == other;
  }
  friend bool operator==(const String &one, const String &other) { return one.text == other.text; }
  friend bool operator!=(const String &one, const String &other) { return one.text != other.text; }
  friend bool operator<(const String &one, const String &other) { return one.text < other.text; }
  friend bool operator>(const String &one, const String &other) { return one.text > other.text; }
  bool startsWith(const String &start) const { return text.rfind(start.text, 0) == 0; }
  bool endsWith(const String &last) const { return last.length() <= length() && substring(length() - last.length()) == last; }
  template <typename T> int indexOf(const T &part, unsigned from = 0) const {
    return static_cast<int>(text.find(String(part).text, from));
  }
  template <typename T> int lastIndexOf(const T &part) const { return static_cast<int>(text.rfind(String(part).text)); }
  String substring(unsigned from, unsigned to = ~0U) const {
    if (from > to) std::swap(from, to);
    return from < length() ? text.substr(from, to - from).c_str() : "";
  }

  void remove(unsigned from, unsigned count = ~0U) { text.erase(std::min(from, length()), count); }
  template <typename A, typename B> void replace(const A &old_part, const B &new_part) {
    const std::string from = String(old_part).text, to = String(new_part).text;
    for (size_t at = 0; !from.empty() && (at = text.find(from, at)) != text.npos; at += to.size()) {
      text.replace(at, from.size(), to);
    }
  }
  void toLowerCase() { change([](uint8_t code) { return static_cast<char>(std::tolower(code)); }); }
  void toUpperCase() { change([](uint8_t code) { return static_cast<char>(std::toupper(code)); }); }
  void trim() {
    const char SPACES[] = " \t\n\v\f\r";
    text.erase(text.find_last_not_of(SPACES) + 1).erase(0, text.find_first_not_of(SPACES));
  }

private:
  void change(char (*into)(uint8_t)) { std::transform(text.begin(), text.end(), text.begin(), into); }

  std::string text;
  // What is written beyond the end goes here.
  char spare = '\0';
};
