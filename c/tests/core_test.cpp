// Runs core.ino on the host, on the board of examples/simavr.c.

#include <Arduino.h>

int main() {
  board::lcd = hd667xx_open("hd66726", "serial", "vcc 3.3; vci 3.3; rf 390k");
  board::wires = {{10, HD667XX_CS}, {9, HD667XX_RESET}, {2, HD667XX_IRQ}};
  setup();
  board::run(20);
  hd667xx_key(board::lcd, 0, 7, 1);
  board::run(50);
  return hd667xx_close(board::lcd) != 0;
}
