// The quickest way to run a core on Verilator: a loop that toggles the clock and looks at nothing.
// It plays trace.txt, and writes the seconds after `start` and the last seg and com to result.txt.
#include <chrono>
#include <cstdint>
#include <fstream>
#include <iomanip>
#include <string>
#include <utility>
#include <vector>

#include "Vharness.h"

using Holds = std::vector<std::pair<uint32_t, uint64_t>>;

static void play(Vharness &top, const Holds &holds) {
    for (const auto &[pins, clocks] : holds) {
        top.pins = pins;
        for (uint64_t clock = 0; clock < clocks; clock++) {
            top.clk = 0;
            top.eval_step();
            top.clk = 1;
            top.eval_step();
        }
    }
}

int main() {
    Holds before, timed;
    Holds *holds = &before;
    std::ifstream trace("trace.txt");
    for (std::string word; trace >> word;) {
        uint64_t clocks = 0;
        if (word == "start") {
            holds = &timed;
        } else if (trace >> clocks) {
            holds->emplace_back(std::stoul(word, nullptr, 16), clocks);
        }
    }

    Vharness top;
    play(top, before);
    const auto started = std::chrono::steady_clock::now();
    play(top, timed);
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - started;

    std::ofstream result("result.txt");
    result << std::fixed << seconds.count() << std::hex << std::setfill('0');
    for (const auto *pins : {&top.seg, &top.com}) {
        result << ' ';
        for (int word = 3; word >= 0; word--) result << std::setw(8) << pins->at(word);
    }
}
