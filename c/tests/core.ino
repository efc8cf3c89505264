// Prints what Arduino's functions do. core.txt is what it prints with ArduinoCore-avr on simavr.

#include <SPI.h>
#include <avr/pgmspace.h>
#include <util/delay.h>

const int CS_PIN = SS, RESET_PIN = 9, IRQ_PIN = 2, SPARE = 7;

// As a library's object does.
struct Early {
  Early() {
    pinMode(RESET_PIN, OUTPUT);
    delayMicroseconds(2000);
    digitalWrite(RESET_PIN, HIGH);
    for (int part = 0; part < 3; part++) delayMicroseconds(10000);
    SPI.begin();
    SPI.beginTransaction(SPISettings(1000000, MSBFIRST, SPI_MODE3));
    digitalWrite(CS_PIN, LOW);
    SPI.transfer(0x72);
    SPI.transfer('E');
    digitalWrite(CS_PIN, HIGH);
  }
  ~Early() { pinMode(RESET_PIN, INPUT); }
} early;

template <typename... T> void show(T... what) {
  Serial.print(what...);
  Serial.print(' ');
}

void send(byte start, byte value) {
  digitalWrite(CS_PIN, LOW);
  SPI.transfer(start);
  SPI.transfer(value);
  digitalWrite(CS_PIN, HIGH);
}

void pins() {
  send(0x70, 0x80);
  send(0x70, 0xC0);
  digitalWrite(CS_PIN, LOW);
  byte bytes[] = {0x73, 0, 0, 0};
  SPI.transfer(bytes, sizeof bytes);
  digitalWrite(CS_PIN, HIGH);
  show(static_cast<char>(bytes[3]));

  pinMode(SPARE, INPUT_PULLUP);
  pinMode(SPARE, OUTPUT);
  show(digitalRead(SPARE));
  pinMode(SPARE, INPUT);
  pinMode(SPARE, OUTPUT);
  show(digitalRead(SPARE));
  volatile int ninth_bit = 0x100;
  digitalWrite(SPARE, ninth_bit);
  show(digitalRead(SPARE));
  show(digitalPinToInterrupt(3));
}

// The microseconds of a byte, rounded down to a power of two.
void showByteTime() {
  const unsigned long start = micros();
  for (int count = 0; count < 64; count++) SPI.transfer(0);
  const unsigned long all = micros() - start + 8;
  int time = 1;
  while (time * 128UL <= all) time *= 2;
  show(time);
}

void times() {
  Serial.flush();
  const uint32_t clocks[] = {3999999, 2000000, 1500000, 600000, 300000, 240000, 1000};
  for (uint32_t hertz : clocks) {
    SPI.beginTransaction(SPISettings(hertz, MSBFIRST, SPI_MODE3));
    showByteTime();
  }
  const byte dividers[] = {SPI_CLOCK_DIV8, SPI_CLOCK_DIV128, 2, 1};
  for (byte divider : dividers) {
    SPI.setClockDivider(divider);
    showByteTime();
  }
  const unsigned long start = micros();
  delayMicroseconds(20000);
  show((micros() - start) / 1000);
  const unsigned long later = micros();
  _delay_ms(20.5);
  show((micros() - later) / 1000);
  show(SPI_MODE3);
}

const byte BYTES[] PROGMEM = {0x12, 0x34, 0x56, 0x78, 0x9A};
const int NUMBERS[] PROGMEM = {-2, 1000};
const char FIRST[] PROGMEM = "one", SECOND[] PROGMEM = "two";
const char *const TEXTS[] PROGMEM = {FIRST, SECOND};

void flash() {
  show(pgm_read_word(BYTES + 1), HEX);
  show(pgm_read_word_near(&NUMBERS[0]));
  show(pgm_read_dword(BYTES), HEX);
  show(pgm_read_byte(&NUMBERS[1]));
  char text[8];
  show(strcpy_P(text, (const char *)pgm_read_word(&TEXTS[1])));
  show(strcpy_P(text, (const char *)pgm_read_ptr(TEXTS)));
  show(F("flash"));
}

void numbers() {
  show(78, BIN), show(78, HEX), show(-2, HEX), show('N'), show(static_cast<byte>(78)), show(78, 0), show(true);
  show(1.23456), show(0.125), show(2.5, 0), show(-1.999), show(1e10), show(0.1, 9), show(NAN);
  byte flags = B00001111;
  bitSet(flags, 7);
  bitWrite(flags, 0, 0);
  show(flags), show(highByte(0x1234)), show(word(1, 2)), show(B101), show(sq(-3));
  show(constrain(200, 10, 150)), show(min(1, 2.5)), show(map(512, 0, 1023, 0, 255)), show(abs(-1.5));
  show(random(1000)), show(random(5, 100)), show(random(9, 3));
  randomSeed(77);
  show(random(1000));
  char text[20];
  show(itoa(-42, text, 10)), show(itoa(-42, text, 16)), show(ltoa(-42, text, 16)), show(dtostrf(3.14159, 6, 2, text));
}

void strings() {
  String text = String("Volts: ") + 3 + '.' + String(255, HEX) + F(" or ") + 1.5 + " ";
  show("[" + text + "]"), show(text.length()), show(text.indexOf("or")), show(text.indexOf('z'));
  text.trim();
  text.replace("o", "00");
  text.toUpperCase();
  text.remove(1, 1);
  show(text), show(text.substring(6, 2)), show(text.substring(99).length()), show(text.endsWith("50"));
  show(String(-2, HEX)), show(String(" 42x").toInt()), show(text == "V"), show(text.lastIndexOf('0'));
  show(String(2.5, 0)), show(String(0.125)), show(String(-0.375)), show(String("aB").equalsIgnoreCase("Ab"));
}

volatile int falls = 0;
void countFall() { falls++; }

void setup() {
  Serial.begin(115200);
  void (*const parts[])() = {pins, times, flash, numbers, strings};
  for (auto part : parts) {
    part();
    Serial.println('.');
  }
  SPI.beginTransaction(SPISettings(1000000, MSBFIRST, SPI_MODE3));
  send(0x70, 0xB0);
  send(0x70, 0xC0);
  for (int icon = 0; icon < 96; icon++) send(0x72, 0);
  const byte settings[] = {0x16, 0x6C, 0x0C, 0x34};
  for (byte setting : settings) send(0x70, setting);
  pinMode(IRQ_PIN, INPUT_PULLUP);
  attachInterrupt(digitalPinToInterrupt(IRQ_PIN), countFall, FALLING);
}

void loop() {
  delay(1);
  if (falls > 0) Serial.println("The key interrupted");
  falls = 0;
}
