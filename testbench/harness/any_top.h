// What any_top.cpp needs of a design, and what the design needs of it. Every file gets this first.
#pragma once
#include <cstdint>

class VerilatedContext;
class Vtop;

int hd667xx_printf(const char *format, ...);

Vtop *model_new(VerilatedContext *context);
void model_delete(Vtop *model);
// Returns when the next delay runs out, or UINT64_MAX.
uint64_t model_evaluate(Vtop *model);
// Works out every wire again, after a register was written behind Verilator's back.
void model_resettle(Vtop *model);
