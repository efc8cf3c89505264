// Shows the keys that are pressed on an HD66726, and checks its wiring by reading a greeting back.

#include <SPI.h>

const int CS_PIN = 10, RESET_PIN = 9, IRQ_PIN = 2;
const byte INSTRUCTIONS = 0x70, READ_KEYS = 0x71, DATA = 0x72, READ_DATA = 0x73;
const char GREETING[] = "Press a key";

byte column = 0;

void begin(byte start) {
  SPI.beginTransaction(SPISettings(1000000, MSBFIRST, SPI_MODE3));
  digitalWrite(CS_PIN, LOW);
  SPI.transfer(start);
}

void end() {
  digitalWrite(CS_PIN, HIGH);
  SPI.endTransaction();
}

void send(byte start, byte value) {
  begin(start);
  SPI.transfer(value);
  end();
}

void moveTo(byte address) {
  send(INSTRUCTIONS, 0x80);
  send(INSTRUCTIONS, 0xC0 | address);
}

bool greetingIsThere() {
  bool matches = true;
  moveTo(0);
  begin(READ_DATA);
  SPI.transfer(0); // two dummies
  SPI.transfer(0);
  for (const char *letter = GREETING; *letter; letter++) matches &= SPI.transfer(0) == *letter;
  end();
  return matches;
}

void setup() {
  Serial.begin(9600);
  digitalWrite(CS_PIN, HIGH);
  pinMode(CS_PIN, OUTPUT);
  pinMode(IRQ_PIN, INPUT_PULLUP);
  SPI.begin();

  pinMode(RESET_PIN, OUTPUT);
  delay(2);
  digitalWrite(RESET_PIN, HIGH);
  delay(30); // 1000 clocks of a slow chip

  send(INSTRUCTIONS, 0xB0); // blank the icons
  send(INSTRUCTIONS, 0xC0);
  for (int icon = 0; icon < 96; icon++) send(DATA, 0);
  moveTo(0);
  for (const char *letter = GREETING; *letter; letter++) send(DATA, *letter);
  Serial.println(greetingIsThere() ? "LCD found" : "No LCD");

  // Triple boost, 1/6 bias, a middling contrast, the key interrupt, the supply and the display.
  const byte settings[] = {0x16, 0x1A, 0x12, 0x1C, 0x6C, 0x0C, 0x34};
  for (byte setting : settings) send(INSTRUCTIONS, setting);
}

void loop() {
  delay(10);
  if (digitalRead(IRQ_PIN) == HIGH) return;

  int key = -1;
  begin(READ_KEYS);
  for (int strobe = 0; strobe < 4; strobe++) {
    const byte inputs = SPI.transfer(0);
    for (int input = 0; input < 8; input++) {
      if (bitRead(inputs, input)) key = 8 * strobe + input;
    }
  }
  end();
  static unsigned long last = 0;
  const bool isHeld = millis() - last < 30;
  last = millis();
  if (key < 0 || isHeld) return;

  Serial.print("Key ");
  Serial.println(key);
  moveTo(0x10 + column);
  send(DATA, 'A' + key);
  column = (column + 1) % 16;
}
