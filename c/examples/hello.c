/* Writes "Hi" to an HD66726, and prints the glass and the findings. */

#include <hd667xx.h>
#include <stdio.h>

static hd667xx *lcd;

/* On your board, these are the calls to its SPI, pins and timer. */
static void transfer(const uint8_t *bytes, size_t count) {
  hd667xx_set_pin(lcd, HD667XX_CS, 0);
  for (size_t index = 0; index < count; index++) hd667xx_spi(lcd, bytes[index]);
  hd667xx_set_pin(lcd, HD667XX_CS, 1);
  hd667xx_wait_ns(lcd, 1000);
}

int main(void) {
  lcd = hd667xx_open("hd66726", "serial", "vci 3; out hello.png");
  if (!lcd) {
    fprintf(stderr, "%s\n", hd667xx_error());
    return 2;
  }
  const uint8_t icons[97] = {0x72};
  transfer((const uint8_t[]){0x72, 'H', 'i'}, 3);
  transfer((const uint8_t[]){0x70, 0xB0, 0xC0}, 3); /* blank the icons */
  transfer(icons, sizeof icons);
  transfer((const uint8_t[]){0x70, 0x16, 0x0C, 0x34}, 4); /* triple boost, supply on, display on */
  fputs(hd667xx_glass(lcd), stdout);

  const hd667xx_finding *findings;
  const int count = hd667xx_findings(lcd, &findings);
  for (int index = 0; index < count; index++) puts(findings[index].text);
  return hd667xx_close(lcd) != 0;
}
