// Arduino's SPI, wired to the chip's SCL and SDA.

#pragma once

#include <Arduino.h>

enum { SPI_MODE0, SPI_MODE1, SPI_MODE2, SPI_MODE3 };
// Of an Uno's 16 MHz.
enum {
  SPI_CLOCK_DIV2 = 2,
  SPI_CLOCK_DIV4 = 4,
  SPI_CLOCK_DIV8 = 8,
  SPI_CLOCK_DIV16 = 16,
  SPI_CLOCK_DIV32 = 32,
  SPI_CLOCK_DIV64 = 64,
  SPI_CLOCK_DIV128 = 128
};

struct SPISettings {
  SPISettings() = default;
  SPISettings(uint32_t clock, int bit_order, int data_mode) : hertz(clock), order(bit_order), mode(data_mode) {}
  uint32_t hertz = 4000000;
  int order = MSBFIRST;
  int mode = SPI_MODE0;
};

class SPIClass {
public:
  void begin() {
    is_on = true;
    beginTransaction(settings);
  }
  void end() { is_on = false; }
  void beginTransaction(const SPISettings &wanted) {
    settings = wanted;
    board::checked(hd667xx_spi_setup(board::lcd, settings.hertz, settings.mode));
  }
  void endTransaction() {}
  void setBitOrder(int order) { settings.order = order; }
  void setDataMode(int mode) { beginTransaction({settings.hertz, settings.order, mode}); }
  void setClockDivider(int divider) { beginTransaction({16000000U / divider, settings.order, settings.mode}); }

  uint8_t transfer(uint8_t value) {
    if (!is_on) {
      std::fputs("hd667xx: SPI.transfer came before SPI.begin, and would hang a real board\n", stderr);
      std::exit(2);
    }
    return in_order(static_cast<uint8_t>(board::checked(hd667xx_spi(board::lcd, in_order(value)))));
  }
  void transfer(void *buffer, size_t size) {
    auto *bytes = static_cast<uint8_t *>(buffer);
    for (size_t index = 0; index < size; index++) bytes[index] = transfer(bytes[index]);
  }
  uint16_t transfer16(uint16_t value) {
    const int first = settings.order == MSBFIRST ? 8 : 0;
    const int early = transfer(static_cast<uint8_t>(value >> first)) << first;
    return static_cast<uint16_t>(early | transfer(static_cast<uint8_t>(value >> (8 - first))) << (8 - first));
  }

private:
  uint8_t in_order(uint8_t value) const {
    int reversed = 0;
    for (int place = 0; place < 8; place++) reversed |= bitRead(value, place) << (7 - place);
    return settings.order == MSBFIRST ? value : static_cast<uint8_t>(reversed);
  }

  SPISettings settings;
  bool is_on = false;
};
inline SPIClass SPI;
