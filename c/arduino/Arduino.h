// Enough of Arduino's functions to run a sketch on a host, against a simulated chip.

#pragma once

#include <hd667xx.h>

#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <initializer_list>
#include <map>
#include <string>
#include <type_traits>

void setup();
void loop();

// The board that the sketch runs on. Your test sets it up.
namespace board {

inline hd667xx *lcd = nullptr;
// The chip's pin on each of the board's. A pin that is not here is wired to nothing.
inline std::map<int, int> wires;
// What the board's unwired inputs read. They are high unless they are here.
inline std::map<int, int> inputs;
// The time that digitalWrite and digitalRead take, as on an Uno. A faster board has less.
inline uint64_t pin_ns = 4000;
// All that the sketch has printed.
inline std::string printed;

// A sketch has no way to take an error, so one ends the test.
template <typename T> T checked(T result) {
  if (result < 0) {
    std::fprintf(stderr, "hd667xx: %s\n", hd667xx_error());
    std::exit(2);
  }
  return result;
}

inline void wait_ns(uint64_t nanoseconds) { checked(hd667xx_wait_ns(lcd, nanoseconds)); }

// Calls loop() until this much time has passed.
inline void run(uint64_t milliseconds) {
  const int64_t end = checked(hd667xx_time_ns(lcd)) + static_cast<int64_t>(milliseconds) * 1000000;
  while (checked(hd667xx_time_ns(lcd)) < end) {
    loop();
    wait_ns(1000);
  }
}

struct Pin {
  bool is_output = false;
  bool is_high = false;
};
inline std::map<int, Pin> pins;

// A pin that is no output lets go of its wire, which is then taken to be pulled up.
inline void update(int number) {
  const auto wire = wires.find(number);
  const bool is_chips = wire != wires.end() && (wire->second == HD667XX_IRQ || wire->second >= HD667XX_PORT0);
  if (wire != wires.end() && (pins[number].is_output || !is_chips)) {
    checked(hd667xx_set_pin(lcd, wire->second, !pins[number].is_output || pins[number].is_high));
  }
  wait_ns(pin_ns);
}

} // namespace board

using byte = uint8_t;
using boolean = bool;
enum { LOW, HIGH };
enum { INPUT, OUTPUT, INPUT_PULLUP };
enum { LSBFIRST, MSBFIRST };
enum { BIN = 2, DEC = 10, HEX = 16 };
enum { SS = 10, MOSI, MISO, SCK, A0, A1, A2, A3, A4, A5, LED_BUILTIN = SCK };

#define PROGMEM
#define F(text) (text)
#define pgm_read_byte(address) (*reinterpret_cast<const uint8_t *>(address))
#define bit(number) (1UL << (number))
#define bitRead(value, number) (((value) >> (number)) & 1)
#define lowByte(value) (static_cast<uint8_t>(value))
#define highByte(value) (static_cast<uint8_t>((value) >> 8))

inline void pinMode(int pin, int mode) {
  board::pins[pin].is_output = mode == OUTPUT;
  board::pins[pin].is_high |= mode == INPUT_PULLUP;
  board::update(pin);
}

inline void digitalWrite(int pin, int level) {
  board::pins[pin].is_high = level != LOW;
  board::update(pin);
}

inline int digitalRead(int pin) {
  board::wait_ns(board::pin_ns);
  if (board::wires.count(pin)) return board::checked(hd667xx_get_pin(board::lcd, board::wires[pin]));
  if (board::pins[pin].is_output) return board::pins[pin].is_high;
  return board::inputs.count(pin) ? board::inputs[pin] : HIGH;
}

inline void shiftOut(int data, int clock, int order, uint8_t value) {
  for (int place = 0; place < 8; place++) {
    digitalWrite(data, bitRead(value, order == MSBFIRST ? 7 - place : place));
    digitalWrite(clock, HIGH);
    digitalWrite(clock, LOW);
  }
}

inline void delayMicroseconds(unsigned microseconds) { board::wait_ns(microseconds * 1000ULL); }
inline void delay(unsigned long milliseconds) { board::wait_ns(milliseconds * 1000000ULL); }

// These take a microsecond, so that a loop which waits for them comes to an end.
inline unsigned long micros() {
  board::wait_ns(1000);
  return static_cast<unsigned long>(hd667xx_time_ns(board::lcd) / 1000);
}
inline unsigned long millis() { return micros() / 1000; }

struct SerialPort {
  void begin(unsigned long) {}
  explicit operator bool() const { return true; }
  void print(const char *text) {
    board::printed += text;
    std::fputs(text, stdout);
  }
  void print(char character) { print(std::string(1, character).c_str()); }
  void print(double value, int decimals = 2) {
    char text[64];
    std::snprintf(text, sizeof text, "%.*f", decimals, value);
    print(text);
  }
  template <typename T, std::enable_if_t<std::is_integral_v<T> || std::is_enum_v<T>, int> = 0>
  void print(T value, int base = DEC) {
    if (base == DEC) return print(std::to_string(+value).c_str());
    std::string digits;
    for (auto rest = static_cast<uint32_t>(value); rest > 0 || digits.empty(); rest /= base) {
      digits.insert(0, 1, "0123456789ABCDEF"[rest % base % 16]);
    }
    print(digits.c_str());
  }
  void println() { print('\n'); }
  template <typename... T> void println(T... what) {
    print(what...);
    println();
  }
};
inline SerialPort Serial;
