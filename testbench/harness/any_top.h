// What any_top.cpp needs of a design, and what the design needs of it. Every file gets this first.
#pragma once
#include <algorithm>
#include <cstdint>

#include "verilated_config.h"

// Verilator 5.006 keeps its delays in a heap, so two that end together may change places, and an old value
// then overwrites a new one. These keep the same list sorted, with the earliest first and equals in their order.
#if VERILATOR_VERSION_INTEGER < 5020000
namespace std {
template <typename Iterator> void hd667xx_insert_last(Iterator first, Iterator end) {
    const auto is_earlier = [](const auto &one, const auto &other) { return other < one; };
    rotate(upper_bound(first, end - 1, *(end - 1), is_earlier), end - 1, end);
}
template <typename Iterator> void hd667xx_take_first(Iterator first, Iterator end) { rotate(first, first + 1, end); }
}  // namespace std
#define push_heap hd667xx_insert_last
#define pop_heap hd667xx_take_first
#endif

class VerilatedContext;
class Vtop;

int hd667xx_printf(const char *format, ...);

Vtop *model_new(VerilatedContext *context);
void model_delete(Vtop *model);
// Returns when the next delay runs out, or UINT64_MAX.
uint64_t model_evaluate(Vtop *model);
// Works out every wire again, after a register was written behind Verilator's back.
void model_resettle(Vtop *model);
