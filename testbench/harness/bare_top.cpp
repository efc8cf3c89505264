// The quickest way to run tft_top.v on Verilator. It takes a number of clocks, and prints the seconds
// that they took and how many of them left `ready` high.
#include <chrono>
#include <cstdio>
#include <cstdlib>

#include "Vtft_top.h"

int main(int count, char **arguments) {
    const long clocks = count > 1 ? std::atol(arguments[1]) : 0;
    Vtft_top top;
    long ready = 0;
    const auto started = std::chrono::steady_clock::now();
    for (long clock = 0; clock < clocks; clock++) {
        top.clk = 0;
        top.eval_step();
        top.clk = 1;
        top.eval_step();
        ready += top.ready;
    }
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - started;
    std::printf("%f %ld\n", seconds.count(), ready);
}
