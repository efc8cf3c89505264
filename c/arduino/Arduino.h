// Enough of Arduino's functions to run a sketch on a host, against a simulated chip.

#pragma once

#include <hd667xx.h>

#include "Print.h"
#include "helpers.h"

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <initializer_list>
#include <map>
#include <string>

void setup();
void loop();

// The board that the sketch runs on. Your test sets it up.
namespace board {

inline hd667xx *lcd = nullptr;
// The chip's pin on each of the board's. A pin that is not here is wired to nothing.
inline std::map<int, int> wires;
// What the board's unwired inputs read, also for analogRead. They are high unless they are here.
inline std::map<int, int> inputs;
// The time that digitalWrite and digitalRead take, as on an Uno. A faster board has less.
inline uint64_t pin_ns = 4000;
// All that the sketch has printed.
inline std::string printed;
// What it has yet to read from Serial.
inline std::string typed;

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
  wait_ns(pin_ns);
  const auto wire = wires.find(number);
  const bool is_chips = wire != wires.end() && (wire->second == HD667XX_IRQ || wire->second >= HD667XX_PORT0);
  if (wire != wires.end() && (pins[number].is_output || !is_chips)) {
    checked(hd667xx_set_pin(lcd, wire->second, !pins[number].is_output || pins[number].is_high));
  }
  wait_ns(std::min<uint64_t>(pin_ns, 200));
}

} // namespace board

enum { LOW, HIGH };
enum { INPUT, OUTPUT, INPUT_PULLUP };
enum { LSBFIRST, MSBFIRST };
enum { SS = 10, MOSI, MISO, SCK, A0, A1, A2, A3, A4, A5, LED_BUILTIN = SCK };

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

inline int analogRead(int pin) {
  board::wait_ns(100000);
  return board::inputs.count(pin) ? board::inputs[pin] : 1023;
}
inline void analogWrite(int pin, int level) {
  pinMode(pin, OUTPUT);
  digitalWrite(pin, level > 127);
}

inline uint8_t shiftIn(int data, int clock, int order) {
  int value = 0;
  for (int place = 0; place < 8; place++) {
    digitalWrite(clock, HIGH);
    value |= digitalRead(data) << (order == MSBFIRST ? 7 - place : place);
    digitalWrite(clock, LOW);
  }
  return static_cast<uint8_t>(value);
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

inline void yield() { board::wait_ns(1000); }
inline void interrupts() {}
inline void noInterrupts() {}

class SerialPort : public Print {
public:
  void begin(unsigned long) {}
  void flush() {}
  explicit operator bool() const { return true; }
  int available() const { return static_cast<int>(board::typed.size()); }
  int read() {
    if (board::typed.empty()) return -1;
    const uint8_t first = board::typed[0];
    board::typed.erase(0, 1);
    return first;
  }
  using Print::write;
  size_t write(uint8_t character) override {
    // Its lines end as a C program's do.
    if (character != '\r') board::printed += static_cast<char>(std::putchar(character));
    return 1;
  }
};
inline SerialPort Serial;
