/* A simulated HD66724, HD66725, HD66726, HD66704 or HD66741, for testing firmware on a host.
 *
 * A function that fails returns -1 or NULL, and hd667xx_error() says why. None aborts the program,
 * unless it is given a chip that has been closed or another bad pointer.
 * Time is simulated: it passes only in the functions that say so. A chip belongs to the thread that
 * opened it. Link with -lhd667xx. */

#ifndef HD667XX_H
#define HD667XX_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct hd667xx hd667xx;

/* The pins. Those that the buses share have one number and several names. At first the bus
 * is at rest, with CS* high. The HD66704 has one pin for RS and CS*, so its parallel bus has no CS*. */
enum {
  HD667XX_RESET = 0,
  HD667XX_CS = 1,
  HD667XX_RS = 2,
  HD667XX_E = 3,
  HD667XX_WR = 3,
  HD667XX_SCL = 3,
  HD667XX_RW = 4,
  HD667XX_RD = 4,
  HD667XX_SDA = 4,
  HD667XX_IRQ = 5,   /* can only be read */
  HD667XX_DB0 = 8,   /* DB7 is HD667XX_DB0 + 7 */
  HD667XX_PORT0 = 16 /* can only be read; PORT2 is HD667XX_PORT0 + 2 */
};

/* Opens a chip that has been reset and is ready, as in hd667xx_open("hd66726", "serial", NULL).
 *
 * `chip` may also be the path of a chip file.
 * The buses are serial, m68-8, m68-4, i80-8 and i80-4. `options` is NULL, or items with `;` or a new
 * line between them:
 *   id 1, osc 50kHz, rf 390k, vcc 3.3, vci 3, vlcd 9   as in a script
 *   font FILE, glass FILE.svg, turn, threshold 1.7     as the command's options
 *   out FILE, vcd FILE, report FILE                    the same; hd667xx_close() writes them */
hd667xx *hd667xx_open(const char *chip, const char *bus, const char *options);

/* Lets two frames pass, writes the files, and frees the chip even if that fails. Returns the number
 * of findings that are more than hints. Having sent no byte to the chip is one. */
int hd667xx_close(hd667xx *lcd);

/* Why the last function that failed on this thread did so. It is valid until the next one fails. */
const char *hd667xx_error(void);

/* Sets a pin low (0) or high, which takes 20 ns. SDA and DB0 to DB7 are open drain, so set one high
 * to let the chip drive it. */
int hd667xx_set_pin(hd667xx *lcd, int pin, int level);

/* Reads a pin, which takes 20 ns. Returns 0 or 1. */
int hd667xx_get_pin(hd667xx *lcd, int pin);

/* Chooses SCL's frequency, and the SPI mode from 0 to 3. At first they are 1 MHz and mode 3. */
int hd667xx_spi_setup(hd667xx *lcd, uint32_t hertz, int mode);

/* Exchanges a byte on SCL and SDA, most significant bit first, and returns the one that came back.
 * Move CS* yourself. SDA is as if joined to MISO directly, and to MOSI through a resistor. */
int hd667xx_spi(hd667xx *lcd, uint8_t byte);

/* Lets time pass, up to an hour at once. */
int hd667xx_wait_ns(hd667xx *lcd, uint64_t nanoseconds);

/* The time since the chip was powered. */
int64_t hd667xx_time_ns(hd667xx *lcd);

/* Presses (1) or releases (0) the key between KST0-3 and KIN0-7. It needs the serial bus. */
int hd667xx_key(hd667xx *lcd, int strobe, int input, int down);

/* The numbers of segment pins and of common pins. */
int hd667xx_width(hd667xx *lcd);
int hd667xx_height(hd667xx *lcd);

/* Lets two frames pass, and gives the dots that the last one lit: dots[com * width + seg] is 0 or 1.
 * Voltage plays no part, so they are lit even with AMP=0. Returns how many are lit. */
int hd667xx_dots(hd667xx *lcd, uint8_t *dots, size_t size);

/* Lets `frames` frames pass, and gives how dark each dot then looks, from 0 to 255, in the same
 * order. Gray needs about 30 frames. With 0, no time passes. */
int hd667xx_shades(hd667xx *lcd, uint32_t frames, uint8_t *shades, size_t size);

/* Lets two frames pass, and gives the glass as UTF-8 text to print. It is valid until the next call
 * of this function or of hd667xx_close(). */
const char *hd667xx_glass(hd667xx *lcd);

typedef struct {
  const char *code; /* such as "busy-after-clear" */
  const char *text; /* the whole message: what happened, when, and what to do */
  int is_hint;      /* it only looks like a mistake */
} hd667xx_finding;

/* Gives the findings and hints, if the traffic were to end now, and returns their number. `findings`
 * may be NULL. The array is valid until the next call of this function or of hd667xx_close(). */
int hd667xx_findings(hd667xx *lcd, const hd667xx_finding **findings);

#ifdef __cplusplus
}
#endif

#endif
