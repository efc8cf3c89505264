// The part of the harness that is compiled anew for each design.
#include "Vtop.h"
#include "any_top.h"

Vtop *model_new(VerilatedContext *context) { return new Vtop(context); }

void model_delete(Vtop *model) { delete model; }

uint64_t model_evaluate(Vtop *model) {
    model->eval_step();
    return model->eventsPending() ? model->nextTimeSlot() : UINT64_MAX;
}

// Verilator offers this only for signals that are built to be written, and those run far slower.
#ifdef HD667XX_HAS_SETTLE
void Vtop___024root___eval_settle(Vtop___024root *root);

void model_resettle(Vtop *model) { Vtop___024root___eval_settle(model->rootp); }
#else
bool Vtop___024root___eval_stl(Vtop___024root *root, CData is_first);

void model_resettle(Vtop *model) {
    for (int turn = 0; turn < 100 && Vtop___024root___eval_stl(model->rootp, turn == 0); ++turn) {
    }
}
#endif
