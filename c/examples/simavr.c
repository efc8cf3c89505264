/* Runs a compiled AVR program on simavr, with a simulated chip on its pins.
 *
 *   simavr-lcd FIRMWARE.elf STEP...
 *
 * A step is a time in milliseconds, or a key such as 0,7 to press or release. It prints the serial
 * port's output, the glass and the findings, and fails on a warning. */

#include <hd667xx.h>
#include <simavr/avr_ioport.h>
#include <simavr/avr_spi.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Your board. This is an Uno, with CS* on pin 10, RESET* on 9 and IRQ* on 2. The SPI is always wired.
 * A pin of the chip that is tied to GND is written {GND, 0, HD667XX_RW}. */
enum { GND };
#define MCU "atmega328p"
#define HERTZ 16000000
#define CHIP "hd66726", "serial", "vcc 3.3; vci 3.3; rf 390k; out avr.png"
static struct wire {
  char port;
  int bit, pin;
} const wires[] = {{'B', 2, HD667XX_CS}, {'B', 1, HD667XX_RESET}, {'D', 2, HD667XX_IRQ}};

/* The SPI's registers and pins. An ATmega2560 or 32U4 has SCK and MOSI on bits 1 and 2 of port B. */
enum { SPCR = 0x4C, SPSR = 0x4D, SPDR = 0x4E, SCK_AND_MOSI = 1 << 5 | 1 << 3 };
enum { SPIF = 0x80, SPE = 0x40, DORD = 0x20, MSTR = 0x10 };

/* While one of these bits is set, a peripheral has the pin in place of its port. These are the ATmega328P's. */
static const struct owner {
  int address, bits;
  char port;
  int pins;
  const char *name;
} owners[] = {{0x44, 0xC0, 'D', 1 << 6, "timer 0"},   {0x44, 0x30, 'D', 1 << 5, "timer 0"},
              {0x80, 0xC0, 'B', 1 << 1, "timer 1"},   {0x80, 0x30, 'B', 1 << 2, "timer 1"},
              {0xB0, 0xC0, 'B', 1 << 3, "timer 2"},   {0xB0, 0x30, 'D', 1 << 3, "timer 2"},
              {0xC1, 0x10, 'D', 1 << 0, "the USART"}, {0xC1, 0x08, 'D', 1 << 1, "the USART"},
              {0xBC, 0x04, 'C', 3 << 4, "I2C"}};

enum { OWNERS = sizeof owners / sizeof *owners };
enum { WIRES = sizeof wires / sizeof *wires };
static avr_t *avr;
static hd667xx *lcd;
static struct port {
  uint8_t latch, outputs;
} ports['L' + 1];
/* A wire rests until the AVR first drives it or pulls it up. From then on it is high while the AVR lets go. */
static enum level { RESTING, LOW, HIGH } levels[WIRES];
static avr_cycle_count_t chip_cycle, last_change;
static int64_t start_ns;
static uint8_t spi_answer;

static void fail(const char *cause) {
  fflush(stdout);
  fprintf(stderr, "error: %s\n", cause);
  exit(2);
}

static int64_t checked(int64_t result) {
  if (result < 0) fail(hd667xx_error());
  return result;
}

static int64_t nanoseconds(avr_cycle_count_t cycles) { return (int64_t)((double)cycles * 1e9 / HERTZ); }

/* Brings the chip to the AVR's time. Each pin puts it 20 ns ahead, which only a long gap may take back. */
static void catch_up(void) {
  if (avr->cycle <= chip_cycle) return;
  const int64_t behind = start_ns + nanoseconds(avr->cycle) - checked(hd667xx_time_ns(lcd));
  const int64_t gap = nanoseconds(avr->cycle - chip_cycle), least = gap < 1000 ? gap : 1000;
  checked(hd667xx_wait_ns(lcd, (uint64_t)(behind > least ? behind : least)));
  chip_cycle = avr->cycle;
}

/* simavr does not tell what a peripheral puts on a pin, so the chip would miss it. */
static void refuse_owned(const struct wire *wire) {
  for (const struct owner *owner = owners; owner < owners + OWNERS; owner++) {
    if (owner->port != wire->port || !(owner->pins >> wire->bit & 1) || !(avr->data[owner->address] & owner->bits)) continue;
    char cause[80];
    snprintf(cause, sizeof cause, "%s has taken P%c%d, which is wired to the chip", owner->name, wire->port, wire->bit);
    fail(cause);
  }
}

/* Gives the AVR its inputs: at every cycle just after it has moved a pin, and otherwise every 20 us. */
static avr_cycle_count_t sense(avr_t *self, avr_cycle_count_t now, void *unused) {
  (void)unused;
  avr_ioport_external_t pulls['L' + 1] = {{0}};
  catch_up();
  for (const struct wire *wire = wires; wire < wires + WIRES; wire++) {
    refuse_owned(wire);
    if (wire->port == GND || ports[(int)wire->port].outputs >> wire->bit & 1) continue;
    const uint32_t level = (uint32_t)checked(hd667xx_get_pin(lcd, wire->pin));
    /* Without this, a write of the port would put the AVR's own pull-up on the pin. */
    avr_ioport_external_t *pull = &pulls[(int)wire->port];
    pull->mask |= 1 << wire->bit;
    pull->value |= level << wire->bit;
    avr_ioctl(self, AVR_IOCTL_IOPORT_SET_EXTERNAL(wire->port), pull);
    avr_raise_irq(avr_io_getirq(self, AVR_IOCTL_IOPORT_GETIRQ(wire->port), wire->bit), level);
  }
  return now + (nanoseconds(now - last_change) < 500 ? 1 : HERTZ / 50000);
}

static int is_spi_master(void) { return (avr->data[SPCR] & (SPE | MSTR)) == (SPE | MSTR); }

/* Gives the chip the levels of the ports. */
static void drive(void) {
  for (int index = 0; index < WIRES; index++) {
    const struct port port = ports[(int)wires[index].port];
    const int bit = 1 << wires[index].bit, pin = wires[index].pin;
    const enum level level = port.outputs & ~port.latch & bit ? LOW : HIGH;
    const int is_chips = pin == HD667XX_IRQ || pin >= HD667XX_PORT0;
    if (is_spi_master() && wires[index].port == 'B' && bit & SCK_AND_MOSI) {
      levels[index] = RESTING;
      continue;
    }
    if (levels[index] == RESTING && !((port.outputs | (is_chips ? 0 : port.latch)) & bit)) continue;
    if (level == levels[index]) continue;
    if (avr->cycle < chip_cycle) fail("the firmware moves a pin of the chip while an SPI byte is still going out");
    catch_up();
    checked(hd667xx_set_pin(lcd, pin, level == HIGH));
    levels[index] = level;
    last_change = avr->cycle;
    avr_cycle_timer_register(avr, 1, sense, NULL);
  }
}

/* Takes a write of a PORT or DDR register, which `shadow` is our copy of. */
static void write_port(avr_irq_t *irq, uint32_t value, void *shadow) {
  (void)irq;
  *(uint8_t *)shadow = (uint8_t)value;
  drive();
}

/* A pin that was a high output and lets go moves no wire, but now reads the chip. */
static void write_direction(avr_irq_t *irq, uint32_t value, void *shadow) {
  write_port(irq, value, shadow);
  avr_cycle_timer_register(avr, 1, sense, NULL);
}

static uint32_t spi_divider(void) {
  static const uint32_t DIVIDERS[] = {4, 16, 64, 128};
  return DIVIDERS[avr->data[SPCR] & 3] >> (avr->data[SPSR] & 1);
}

static void set_up_spi(avr_t *self, avr_io_addr_t address, uint8_t value, void *unused) {
  (void)unused;
  self->data[address] = value;
  catch_up();
  if (is_spi_master()) checked(hd667xx_spi_setup(lcd, HERTZ / spi_divider(), self->data[SPCR] >> 2 & 3));
  drive();
}

static uint8_t in_order(uint8_t value) {
  int reversed = 0;
  for (int place = 0; place < 8; place++) reversed |= (value >> place & 1) << (7 - place);
  return avr->data[SPCR] & DORD ? (uint8_t)reversed : value;
}

static avr_cycle_count_t end_spi(avr_t *self, avr_cycle_count_t now, void *unused) {
  (void)now, (void)unused;
  avr_raise_irq(avr_io_getirq(self, AVR_IOCTL_SPI_GETIRQ(0), SPI_IRQ_INPUT), spi_answer);
  return 0;
}

/* This takes the place of simavr 1.6's own, in which every byte lasts 100 us. */
static void begin_spi(avr_t *self, avr_io_addr_t address, uint8_t value, void *unused) {
  (void)address, (void)unused;
  self->data[SPSR] &= ~SPIF;
  /* A byte that comes too early is lost. */
  if (!is_spi_master() || self->cycle < chip_cycle) return;
  if ((ports['B'].outputs & SCK_AND_MOSI) != SCK_AND_MOSI) fail("the firmware uses SPI, but SCK or MOSI is no output");
  catch_up();
  spi_answer = in_order((uint8_t)checked(hd667xx_spi(lcd, in_order(value))));
  chip_cycle = self->cycle + 8 * spi_divider();
  avr_cycle_timer_register(self, 8 * spi_divider(), end_spi, NULL);
}

static void print_serial(avr_irq_t *irq, uint32_t character, void *unused) {
  (void)irq, (void)unused;
  if (character != '\r') putchar((int)character);
}

/* simavr would sleep in real time. */
static void stay_awake(avr_t *self, avr_cycle_count_t cycles) { (void)self, (void)cycles; }

/* A reset of simavr's drops our timers, and tells of no pin that it lets go. */
static void refuse_reset(avr_io_t *unused) {
  (void)unused;
  fail("the AVR was reset, as by its watchdog, and this program cannot follow that");
}

static void wire_up(void) {
  static avr_io_t watcher = {.kind = "lcd", .reset = refuse_reset};
  avr_register_io(avr, &watcher);
  for (int name = 'A'; name <= 'L'; name++) {
    avr_irq_t *irqs = avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ(name), 0);
    if (!irqs) continue;
    avr_irq_register_notify(irqs + IOPORT_IRQ_REG_PORT, write_port, &ports[name].latch);
    avr_irq_register_notify(irqs + IOPORT_IRQ_DIRECTION_ALL, write_direction, &ports[name].outputs);
  }
  for (const struct wire *wire = wires; wire < wires + WIRES; wire++) {
    if (wire->port == GND) checked(hd667xx_set_pin(lcd, wire->pin, 0));
  }
  /* simavr starts with its USART on, and an AVR does not. */
  for (int index = 0; index < OWNERS; index++) avr->data[owners[index].address] &= ~owners[index].bits;
  avr_register_io_write(avr, SPCR, set_up_spi, NULL);
  avr_register_io_write(avr, SPSR, set_up_spi, NULL);
  avr->io[AVR_DATA_TO_IO(SPDR)].w.c = begin_spi;
  uint32_t no_flags = 0;
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_flags);
  avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT), print_serial, NULL);
  avr->sleep = stay_awake;
  start_ns = checked(hd667xx_time_ns(lcd));
  avr_cycle_timer_register(avr, 1, sense, NULL);
}

static void load(const char *path) {
  static elf_firmware_t firmware;
  /* simavr does not check that a file is a program for an AVR. */
  unsigned char start[20] = {0};
  FILE *file = fopen(path, "rb");
  if (!file) fail("cannot read the firmware; check its path");
  const int is_avr = fread(start, sizeof start, 1, file) == 1 && !memcmp(start, "\177ELF", 4) && start[18] == 83;
  fclose(file);
  if (!is_avr || elf_read_firmware(path, &firmware) != 0) fail("the firmware must be an AVR's .elf file");
  if (!(avr = avr_make_mcu_by_name(MCU))) fail("simavr has no " MCU);
  avr_init(avr);
  firmware.frequency = HERTZ;
  avr_load_firmware(avr, &firmware);
}

static void take_step(const char *step) {
  static int is_down[4][8];
  unsigned first, second;
  char more;
  if (sscanf(step, "%1u,%1u%c", &first, &second, &more) == 2 && first < 4 && second < 8) {
    checked(hd667xx_key(lcd, (int)first, (int)second, is_down[first][second] ^= 1));
  } else if (step[0] != '-' && sscanf(step, "%7u%c", &first, &more) == 1) {
    for (const avr_cycle_count_t end = avr->cycle + (avr_cycle_count_t)first * (HERTZ / 1000); avr->cycle < end;) {
      const int state = avr_run(avr);
      if (state == cpu_Crashed) fail("the firmware has crashed");
      if (state == cpu_Done) break;
    }
    catch_up();
  } else {
    fail("a step is a time in milliseconds, or a key from 0,0 to 3,7");
  }
}

int main(int count, char **arguments) {
  if (count < 3) fail("give the firmware's .elf file and some steps, as in: keypad.elf 100 0,7 50 0,7 50");
  load(arguments[1]);
  if (!(lcd = hd667xx_open(CHIP))) fail(hd667xx_error());
  wire_up();
  for (int index = 2; index < count; index++) take_step(arguments[index]);

  const char *glass = hd667xx_glass(lcd);
  fputs(glass ? glass : hd667xx_error(), stdout);
  fflush(stdout);
  const hd667xx_finding *findings;
  const int found = hd667xx_findings(lcd, &findings);
  for (int index = 0; index < found; index++) fprintf(stderr, "%s\n", findings[index].text);
  return checked(hd667xx_close(lcd)) != 0;
}
