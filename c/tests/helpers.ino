// The values are those of Arduino's language reference.

#include <cassert>

struct Paper : Print {
  std::string text;
  size_t write(uint8_t character) override {
    text += static_cast<char>(character);
    return 1;
  }
};

void checkHelpers() {
  Paper paper;
  paper.print(78, BIN);
  paper.print(78, HEX);
  paper.print('N');
  paper.print(static_cast<byte>(78));
  paper.println(1.23456);
  assert(paper.text == "10011104EN781.23\r\n");

  byte flags = 0x0F;
  bitSet(flags, 7);
  bitWrite(flags, 0, 0);
  assert(flags == 0x8E && highByte(0x1234) == 0x12);
  assert(constrain(200, 10, 150) == 150 && min(1, 2.5) == 1 && map(512, 0, 1023, 0, 255) == 127 && random(5, 6) == 5);
  char text[16];
  assert(!strcmp(itoa(-42, text, 10), "-42") && !strcmp(dtostrf(3.14159, 6, 2, text), "  3.14"));

  board::typed = "A";
  board::inputs[A0] = 300;
  assert(Serial.available() == 1 && Serial.read() == 'A' && Serial.read() == -1 && analogRead(A0) == 300);
}
