// Arduino's functions for a sketch that runs on a host, against a simulated chip. They follow an Uno's.

#pragma once

#ifndef ARDUINO
#define ARDUINO 10819
#endif
#ifndef F_CPU
#define F_CPU 16000000L
#endif

#include "Stream.h"
#include "board.h"
#include "helpers.h"

#include <initializer_list>

enum { LOW, HIGH };
enum { INPUT, OUTPUT, INPUT_PULLUP };
enum { CHANGE = 1, FALLING, RISING };
enum BitOrder { LSBFIRST, MSBFIRST };
enum { SS = 10, MOSI, MISO, SCK, A0, A1, A2, A3, A4, A5, LED_BUILTIN = SCK, SDA = A4, SCL = A5 };

// The latch of an output is the pull-up of an input.
inline void pinMode(uint8_t pin, uint8_t mode) {
  board::Pin &state = board::pins[pin];
  state.is_output = mode != INPUT && mode != INPUT_PULLUP;
  if (!state.is_output) state.is_high = mode == INPUT_PULLUP;
  board::update(pin);
}

inline void digitalWrite(uint8_t pin, uint8_t level) {
  board::pins[pin].is_high = level != LOW;
  board::update(pin);
}

inline int digitalRead(uint8_t pin) {
  board::wait_ns(board::pin_ns);
  return board::level(pin);
}

// It takes a channel's number too.
inline int analogRead(uint8_t pin) {
  board::wait_ns(100000);
  const auto found = board::inputs.find(board::inputs.count(pin) || pin >= A0 ? pin : A0 + pin);
  return found == board::inputs.end() ? 1023 : found->second;
}
inline void analogWrite(uint8_t pin, int level) {
  const bool has_timer = pin == 3 || pin == 5 || pin == 6 || (pin >= 9 && pin <= 11);
  if (has_timer && level != 0 && level != 255) board::take_pin(pin, "analogWrite");
  pinMode(pin, OUTPUT);
  digitalWrite(pin, level > 127);
}

inline uint8_t shiftIn(uint8_t data, uint8_t clock, uint8_t order) {
  int value = 0;
  for (int place = 0; place < 8; place++) {
    digitalWrite(clock, HIGH);
    value |= digitalRead(data) << (order == LSBFIRST ? place : 7 - place);
    digitalWrite(clock, LOW);
  }
  return static_cast<uint8_t>(value);
}

inline void shiftOut(uint8_t data, uint8_t clock, uint8_t order, uint8_t value) {
  for (int place = 0; place < 8; place++) {
    digitalWrite(data, bitRead(value, order == LSBFIRST ? place : 7 - place));
    digitalWrite(clock, HIGH);
    digitalWrite(clock, LOW);
  }
}

inline void delayMicroseconds(unsigned microseconds) {
  // An Uno counts quarters of a microsecond, in 16 bits.
  const unsigned period = F_CPU == 16000000L ? 16384 : F_CPU == 8000000L ? 32768 : 0;
  if (period && microseconds >= period) {
    board::warn("delayMicroseconds overflows at so long a wait, and is much shorter; use delay");
    microseconds %= period;
  }
  board::wait_ns(microseconds * 1000ULL);
}

inline void delay(unsigned long milliseconds) {
  if (!board::lcd) board::warn("delay in a global constructor would hang an Uno, whose timer starts later");
  if (!board::takes_interrupts && milliseconds > 1) board::warn("delay goes wrong on an Uno while interrupts are off, as in a handler");
  board::wait_ns(milliseconds * 1000000ULL);
}

// These take a microsecond, so that a loop which waits for them comes to an end.
inline unsigned long micros() {
  board::wait_ns(1000);
  return static_cast<unsigned long>(board::now_ns() / 1000);
}
inline unsigned long millis() { return micros() / 1000; }

inline void yield() { board::wait_ns(1000); }

inline void interrupts() { board::takes_interrupts = true; }
inline void noInterrupts() { board::takes_interrupts = false; }
inline void sei() { interrupts(); }
inline void cli() { noInterrupts(); }

inline void _NOP() { board::wait_ns(1000000000 / F_CPU); }
inline void _delay_us(double microseconds) { board::wait_ns(static_cast<uint64_t>(microseconds * 1e3)); }
inline void _delay_ms(double milliseconds) { _delay_us(milliseconds * 1e3); }
constexpr long clockCyclesPerMicrosecond() { return F_CPU / 1000000; }

// Nobody listens.
inline void tone(uint8_t pin, unsigned, unsigned long = 0) { board::take_pin(pin, "tone"); }
inline void noTone(uint8_t) {}

enum { NOT_AN_INTERRUPT = -1 };
constexpr int digitalPinToInterrupt(int pin) { return pin == 2 || pin == 3 ? pin - 2 : NOT_AN_INTERRUPT; }

inline void attachInterrupt(uint8_t number, void (*handler)(), int mode) {
  const int changes = mode == CHANGE ? 0b0110 : mode == FALLING ? 0b0100 : mode == RISING ? 0b0010 : 0b0101;
  if (number < 2) board::handlers[2 + number] = {handler, changes, board::level(2 + number), false};
}
inline void detachInterrupt(uint8_t number) { board::handlers.erase(2 + number); }

class HardwareSerial : public Stream {
public:
  void begin(unsigned long) {
    is_open = true;
    // Other boards have it on USB.
    if (board::wires.count(0) || board::wires.count(1)) board::warn("Serial takes an Uno's pins 0 and 1, and the chip is wired there");
  }
  void end() { is_open = false; }
  explicit operator bool() const { return true; }
  int available() override {
    // A loop that waits for a character must let time pass.
    if (board::typed.empty()) yield();
    return static_cast<int>(board::typed.size());
  }
  int peek() override { return available() > 0 ? static_cast<uint8_t>(board::typed[0]) : -1; }
  int read() override {
    const int first = peek();
    board::typed.erase(0, 1);
    return first;
  }
  using Print::write;
  template <typename T, IfWhole<T> = 0> size_t write(T character) { return write(static_cast<uint8_t>(character)); }
  size_t write(uint8_t character) override {
    if (!is_open) board::warn("an Uno prints nothing before Serial.begin");
    // Its lines end as a C program's do.
    if (character != '\r') board::printed += static_cast<char>(std::putchar(character));
    return 1;
  }

private:
  bool is_open = false;
};
using SerialPort = HardwareSerial;
inline HardwareSerial Serial;
