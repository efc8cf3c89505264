// Arduino's I2C, with nothing on the bus. These chips have no I2C, but libraries for displays include it.

#pragma once

#include <Arduino.h>

class TwoWire : public Stream {
public:
  void begin() {
    for (const int pin : {SDA, SCL}) board::take_pin(pin, "Wire");
  }
  void end() {}
  void setClock(uint32_t) {}
  void beginTransmission(int) {}
  // The code for an address that nobody acknowledged.
  uint8_t endTransmission(bool = true) { return 2; }
  uint8_t requestFrom(int, int, int = true) { return 0; }
  int available() override { return 0; }
  int read() override { return -1; }
  int peek() override { return -1; }
  using Print::write;
  template <typename T, IfWhole<T> = 0> size_t write(T) { return 1; }
  size_t write(uint8_t) override { return 1; }
};
inline TwoWire Wire;
