// Arduino's SPI, wired to the chip's SCL and SDA.

#pragma once

#include <Arduino.h>

#define SPI_HAS_TRANSACTION 1

// These are the bits of the AVR's registers, and not the numbers in their names.
enum { SPI_MODE0 = 0, SPI_MODE1 = 4, SPI_MODE2 = 8, SPI_MODE3 = 12 };
enum { SPI_CLOCK_DIV4, SPI_CLOCK_DIV16, SPI_CLOCK_DIV64, SPI_CLOCK_DIV128, SPI_CLOCK_DIV2, SPI_CLOCK_DIV8, SPI_CLOCK_DIV32 };

struct SPISettings {
  SPISettings() : SPISettings(4000000, MSBFIRST, SPI_MODE0) {}
  // The clock is the fastest of F_CPU / 2 to F_CPU / 128 that is not above `fastest`, or else the slowest.
  SPISettings(uint32_t fastest, int bit_order, int data_mode) : order(bit_order), mode(data_mode) {
    while (hertz > fastest && hertz > F_CPU / 128) hertz /= 2;
  }
  uint32_t hertz = F_CPU / 2;
  int order;
  int mode;
};

class SPIClass {
public:
  void begin() {
    if (users++ > 0) return;
    // If SS were an input and fell, the AVR would stop being the master.
    if (!board::pins[SS].is_output) digitalWrite(SS, HIGH);
    pinMode(SS, OUTPUT);
    for (const int pin : {SCK, MOSI}) board::pins[pin].is_output = true;
    turn_on();
  }
  void end() {
    if (users > 0 && --users > 0) return;
    for (const int pin : {SCK, MOSI}) {
      board::pins[pin].is_spis = false;
      if (board::wires.count(pin)) board::update(pin);
    }
  }
  void beginTransaction(const SPISettings &wanted) {
    board::masked_pins = users_pins;
    settings = wanted;
    // The core writes the whole control register, with its enable bit.
    turn_on();
  }
  void endTransaction() { board::masked_pins = 0; }
  // A number that is no pin's stands for all.
  void usingInterrupt(uint8_t number) { users_pins |= number < 2 ? 4U << number : ~0U; }
  void notUsingInterrupt(uint8_t number) { users_pins &= number < 2 ? ~(4U << number) : ~0U; }
  void setBitOrder(int order) { settings.order = order; }
  void setDataMode(int mode) {
    settings.mode = mode;
    apply();
  }
  void setClockDivider(int code) {
    const uint32_t DIVIDERS[] = {4, 16, 64, 128, 2, 8, 32, 64};
    settings.hertz = F_CPU / DIVIDERS[code & 7];
    apply();
  }

  uint8_t transfer(uint8_t value) {
    if (!board::pins[SCK].is_spis) board::fail("SPI.transfer came before SPI.begin or after SPI.end, so a real board would send nothing");
    if (!board::pins[SCK].is_output || !board::pins[MOSI].is_output) board::fail("the sketch uses SPI, but SCK or MOSI is no output");
    const auto exchange = [sent = in_order(value)] { return board::checked(hd667xx_spi(board::lcd, sent)); };
    // While the chip is silent, MISO has what MOSI sends.
    return in_order(static_cast<uint8_t>(board::ask(in_order(value), exchange)));
  }
  void transfer(void *buffer, size_t size) {
    auto *bytes = static_cast<uint8_t *>(buffer);
    for (size_t index = 0; index < size; index++) bytes[index] = transfer(bytes[index]);
  }
  uint16_t transfer16(uint16_t value) {
    const int first = settings.order == LSBFIRST ? 0 : 8;
    const int early = transfer(static_cast<uint8_t>(value >> first)) << first;
    return static_cast<uint16_t>(early | transfer(static_cast<uint8_t>(value >> (8 - first))) << (8 - first));
  }

private:
  void turn_on() const {
    for (const int pin : {SCK, MOSI}) board::pins[pin].is_spis = true;
    apply();
  }

  void apply() const {
    board::tell([now = settings] { board::checked(hd667xx_spi_setup(board::lcd, now.hertz, now.mode >> 2 & 3)); });
  }

  uint8_t in_order(uint8_t value) const {
    int reversed = 0;
    for (int place = 0; place < 8; place++) reversed |= bitRead(value, place) << (7 - place);
    return settings.order == LSBFIRST ? static_cast<uint8_t>(reversed) : value;
  }

  SPISettings settings;
  int users = 0;
  // The pins whose interrupts use the bus.
  unsigned users_pins = 0;
};
inline SPIClass SPI;
