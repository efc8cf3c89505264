// The board that a sketch runs on: an Uno, with a simulated chip on its pins. Your test sets it up.

#pragma once

#include <hd667xx.h>

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

void setup();
void loop();

namespace board {

inline hd667xx *lcd = nullptr;
// The chip's pin on each of the board's. A pin that is not here is wired to nothing.
inline std::map<int, int> wires;
// What the board's unwired inputs read, also for analogRead. They are high unless they are here.
inline std::map<int, int> inputs;
// The time that digitalWrite and digitalRead take, as on an Uno. A faster board has less.
inline uint64_t pin_ns = 4000;
// All that the sketch has printed.
inline std::string printed;
// What it has yet to read from Serial.
inline std::string typed;

// A sketch has no way to take an error, so one ends the test.
[[noreturn]] inline void fail(const char *cause) {
  std::fprintf(stderr, "hd667xx: %s\n", cause);
  std::fflush(nullptr);
  std::_Exit(2);
}

template <typename T> T checked(T result) {
  if (result < 0) fail(hd667xx_error());
  return result;
}

// Global constructors run before the test can open the chip, so what they do waits here.
struct Backlog {
  std::vector<std::function<void()>> work;
  uint64_t nanoseconds = 0;
  bool has_had_chip = false;

  [[noreturn]] static void give_up() { fail("the sketch ran with no chip; set board::lcd before setup()"); }
  ~Backlog() {
    if (!lcd && !has_had_chip && !work.empty()) give_up();
  }
};
inline Backlog backlog;

// The chip's time at which the board started. By then the chip has had its own reset.
inline uint64_t start_ns = 0;

// Whether the chip is there, and has had the backlog. It is gone for global destructors, which an Uno never runs.
inline bool is_ready() {
  static bool has_ended = false;
  if (lcd && !std::exchange(backlog.has_had_chip, true)) {
    start_ns = static_cast<uint64_t>(checked(hd667xx_time_ns(lcd)));
    std::atexit([] { has_ended = true; });
    for (const auto &work : std::exchange(backlog.work, {})) work();
  }
  return lcd && !has_ended;
}

// Does some work on the chip, now or as soon as it is there.
template <typename Work> void tell(Work work) {
  if (is_ready()) return work();
  // A loop that waits for the chip would never end.
  if (backlog.work.size() > 2000000) Backlog::give_up();
  backlog.work.emplace_back(work);
}

// The same for work with an answer. Until the chip is there that is `guess`, which must turn out right.
template <typename Work> int ask(int guess, Work work) {
  if (is_ready()) return work();
  tell([=] {
    if (work() != guess) fail("a global constructor reads from the chip, before main() can open it; do that in setup()");
  });
  return guess;
}

inline uint64_t now_ns() {
  return is_ready() ? static_cast<uint64_t>(checked(hd667xx_time_ns(lcd))) - start_ns : backlog.nanoseconds;
}

struct Pin {
  bool is_output = false;
  bool is_high = false;
  // The SPI has it, so its latch moves nothing.
  bool is_spis = false;
};
inline std::map<int, Pin> pins;

inline int level(int number) {
  // An output reads as it drives, whatever the chip does.
  if (pins[number].is_output) return pins[number].is_high;
  const auto unwired = [=] { return !inputs.count(number) || inputs[number] != 0; };
  return ask(unwired(), [=] { return wires.count(number) ? checked(hd667xx_get_pin(lcd, wires[number])) : unwired(); });
}

struct Interrupt {
  void (*handler)();
  // Which changes call it: bit 2 * before + after.
  int changes;
  int last_level;
  bool is_due;
};
inline std::map<int, Interrupt> handlers;
inline bool takes_interrupts = true;
// Those that an SPI transaction holds back, a bit for each pin.
inline unsigned masked_pins = 0;

inline void serve_interrupts() {
  // A handler may detach itself.
  for (const int pin : {2, 3}) {
    if (!handlers.count(pin)) continue;
    Interrupt &one = handlers[pin];
    const int now = level(pin);
    one.is_due |= (one.changes >> (2 * std::exchange(one.last_level, now) + now) & 1) != 0;
    if (!takes_interrupts || masked_pins >> pin & 1 || !std::exchange(one.is_due, false)) continue;
    takes_interrupts = false;
    one.handler();
    takes_interrupts = true;
  }
}

// Tells of a trap, once.
inline void warn(const char *trap) {
  static std::map<std::string, bool> told;
  if (!std::exchange(told[trap], true)) std::fprintf(stderr, "hd667xx: note: %s\n", trap);
}

inline std::multimap<uint64_t, std::function<void()>> plans;

// Does some work after so long, even while the sketch waits. So a key can be pressed within loop().
inline void later(uint64_t milliseconds, std::function<void()> work) {
  plans.emplace(now_ns() + milliseconds * 1000000, std::move(work));
}

// While loop() runs, the time by which it should have returned.
inline uint64_t end_ns = UINT64_MAX;

inline void wait_ns(uint64_t nanoseconds) {
  const uint64_t GLANCE_NS = 50000, PATIENCE_NS = 2000000000;
  while (nanoseconds > 0) {
    const uint64_t part = handlers.empty() && plans.empty() ? nanoseconds : std::min(nanoseconds, GLANCE_NS);
    tell([=] { checked(hd667xx_wait_ns(lcd, part)); });
    backlog.nanoseconds += part;
    nanoseconds -= part;
    if (!is_ready()) continue;
    while (!plans.empty() && plans.begin()->first <= now_ns()) plans.extract(plans.begin()).mapped()();
    serve_interrupts();
    if (part < 20 * GLANCE_NS && plans.empty() && now_ns() > end_ns && now_ns() - end_ns > PATIENCE_NS) {
      warn("loop() has not returned; if it waits for a key, press that with board::later");
    }
  }
}

// Calls loop() until this much time has passed.
inline void run(uint64_t milliseconds) {
  if (!is_ready()) Backlog::give_up();
  const uint64_t end = now_ns() + milliseconds * 1000000;
  while (now_ns() < end) {
    end_ns = end;
    loop();
    end_ns = UINT64_MAX;
    wait_ns(1000);
  }
}

// Refuses a peripheral on one of the chip's pins, since its signal is not simulated.
inline void take_pin(int number, const char *owner) {
  tell([=] {
    if (wires.count(number)) fail((owner + (" takes pin " + std::to_string(number)) + ", which is wired to the chip").c_str());
  });
}

// A pin that is no output lets go of its wire, which is then taken to be pulled up.
inline void update(int number) {
  wait_ns(pin_ns);
  tell([number, pin = pins[number]] {
    const auto wire = wires.find(number);
    if (wire == wires.end() || pin.is_spis) return;
    const bool is_chips = wire->second == HD667XX_IRQ || wire->second >= HD667XX_PORT0;
    if (pin.is_output || !is_chips) checked(hd667xx_set_pin(lcd, wire->second, !pin.is_output || pin.is_high));
  });
  wait_ns(std::min<uint64_t>(pin_ns, 200));
}

} // namespace board
