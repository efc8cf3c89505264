// Runs keypad.ino, as it is, on a simulated HD66726.

#include <Arduino.h>

#include <vector>

static int failures = 0;

static void expect(bool is_so, const char *what) {
  if (!is_so) std::fprintf(stderr, "FAILED: %s\n", what);
  failures += !is_so;
}

static void tap(int strobe, int input) {
  hd667xx_key(board::lcd, strobe, input, 1);
  board::run(50);
  hd667xx_key(board::lcd, strobe, input, 0);
  board::run(50);
}

int main() {
  board::lcd = hd667xx_open("hd66726", "serial", "vcc 3.3; vci 3.3; rf 390k; out keypad.png");
  if (!board::lcd) {
    std::fprintf(stderr, "%s\n", hd667xx_error());
    return 2;
  }
  board::wires = {{10, HD667XX_CS}, {9, HD667XX_RESET}, {2, HD667XX_IRQ}};

  setup();
  tap(0, 7);
  tap(1, 0);
  expect(board::printed == "LCD found\nKey 7\nKey 8\n", "it reads its greeting and both keys");

  const int width = hd667xx_width(board::lcd);
  std::vector<uint8_t> dots(width * hd667xx_height(board::lcd));
  hd667xx_dots(board::lcd, dots.data(), dots.size());
  for (int seg = 1; seg <= 5; seg++) expect(dots[12 * width + seg], "the second line has the bar of an H");
  std::fputs(hd667xx_glass(board::lcd), stdout);

  const hd667xx_finding *findings;
  const int count = hd667xx_findings(board::lcd, &findings);
  for (int index = 0; index < count; index++) std::fprintf(stderr, "%s\n", findings[index].text);
  expect(hd667xx_close(board::lcd) == 0, "the chip has no complaint");
  return failures > 0;
}
