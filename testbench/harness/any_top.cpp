// Makes any Verilated top a shared library. circuit/verilator.rs declares the same functions.
#include <algorithm>
#include <cstdarg>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <string>
#include <vector>

#include "Vtop.h"
#include "verilated.h"
#include "verilated_syms.h"

namespace {

struct Variable {
    std::string path;
    uint32_t width;
    char *data;
    size_t size;

    // The machine must be little-endian.
    uint64_t word(size_t index) const {
        if (size == 1) return *reinterpret_cast<const uint8_t *>(data);
        uint64_t word = 0;
        std::memcpy(&word, data + 8 * index, std::min<size_t>(8, size - 8 * index));
        return word;
    }
};

struct Watched {
    const Variable *variable;
    size_t index;
    uint64_t word;
};

// Verilator's own handlers would end the whole process, and after `$finish` with status 0.
struct Fatal {};

}  // namespace

struct AnyTop {
    VerilatedContext context;
    Vtop *top = nullptr;
    std::vector<Variable> variables;
    std::vector<Watched> watched;
    bool has_new_input = true, has_changed = false, is_broken = false;
    std::string printed, stopped_at, handed_out;
};

static thread_local AnyTop *running = nullptr;

int hd667xx_printf(const char *format, ...) {
    va_list arguments, again;
    va_start(arguments, format);
    va_copy(again, arguments);
    std::vector<char> text(std::max(0, std::vsnprintf(nullptr, 0, format, arguments)) + 1);
    const int length = std::vsnprintf(text.data(), text.size(), format, again);
    va_end(again);
    va_end(arguments);
    if (running != nullptr) running->printed += text.data();
    return length;
}

void vl_stop(const char *file, int line, const char *) {
    if (running->stopped_at.empty()) running->stopped_at = file + (":" + std::to_string(line));
}

void vl_finish(const char *file, int line, const char *scope) { vl_stop(file, line, scope); }

void vl_fatal(const char *file, int line, const char *scope, const char *message) {
    hd667xx_printf("%s\n", message);
    vl_stop(file, line, scope);
    throw Fatal();
}

// Lets the inputs reach the wires, and notes whether a watched signal has changed.
static void evaluate(AnyTop *instance) {
    running = instance;
    instance->has_new_input = false;
    try {
        if (!instance->is_broken) instance->top->eval_step();
    } catch (const Fatal &) {
        instance->is_broken = true;
    }
    for (Watched &one : instance->watched) {
        const uint64_t word = one.variable->word(one.index);
        instance->has_changed |= word != one.word;
        one.word = word;
    }
}

static void settle(AnyTop *instance) {
    Verilated::threadContextp(&instance->context);
    if (instance->has_new_input) evaluate(instance);
}

extern "C" AnyTop *hd667xx_open() {
    auto *instance = running = new AnyTop;
    instance->context.threads(1);
    // So that `$random` gives the replay for the waveform what it gave the test.
    instance->context.randSeed(1);
    instance->top = new Vtop(&instance->context);
    for (const auto &[scope_name, scope] : *instance->context.scopeNameMap()) {
        if (scope->varsp() == nullptr) continue;
        for (const auto &[name, variable] : *scope->varsp()) {
            const bool is_bits = variable.vltype() >= VLVT_UINT8 && variable.vltype() <= VLVT_WDATA;
            if (!is_bits || variable.udims() != 0 || variable.isParam()) continue;
            instance->variables.push_back({std::string(scope_name) + "." + name,
                                           static_cast<uint32_t>(variable.elements(0)),
                                           static_cast<char *>(variable.datap()), variable.entSize()});
        }
    }
    return instance;
}

// The path and the width of a variable, or null past the last.
extern "C" const char *hd667xx_variable(const AnyTop *instance, size_t number, uint32_t *width) {
    if (number >= instance->variables.size()) return nullptr;
    *width = instance->variables[number].width;
    return instance->variables[number].path.c_str();
}

extern "C" void hd667xx_write(AnyTop *instance, size_t number, size_t index, uint64_t word) {
    const Variable &variable = instance->variables[number];
    std::memcpy(variable.data + 8 * index, &word, std::min<size_t>(8, variable.size - 8 * index));
    instance->has_new_input = true;
}

extern "C" uint64_t hd667xx_read(AnyTop *instance, size_t number, size_t index) {
    if (instance->has_new_input) settle(instance);
    return instance->variables[number].word(index);
}

extern "C" void hd667xx_watch(AnyTop *instance, const size_t *numbers, size_t count) {
    settle(instance);
    instance->watched.clear();
    for (size_t one = 0; one < count; ++one) {
        const Variable &variable = instance->variables[numbers[one]];
        for (size_t index = 0; 8 * index < variable.size; ++index) {
            instance->watched.push_back({&variable, index, variable.word(index)});
        }
    }
}

// Runs the edges from `*edge` up to `end` until a watched signal changes, and says whether one has.
// The even edges rise. `clock` is a variable's number, or past the last if there is no clock.
extern "C" bool hd667xx_run(AnyTop *instance, size_t clock, uint64_t *edge, uint64_t end) {
    settle(instance);
    char none = 0;
    char *level = clock < instance->variables.size() ? instance->variables[clock].data : &none;
    // The clock stands high while edges are skipped, and must fall before it can rise.
    if (*edge < end && *edge % 2 == 0 && *level != 0) {
        *level = 0;
        evaluate(instance);
    }
    while (*edge < end) {
        *level = (*edge)++ % 2 == 0;
        evaluate(instance);
        if (instance->has_changed || !instance->stopped_at.empty()) break;
    }
    const bool has_changed = instance->has_changed;
    instance->has_changed = false;
    return has_changed;
}

// The file and the line at which the Verilog asked to end, or null.
extern "C" const char *hd667xx_stopped_at(const AnyTop *instance) {
    return instance->stopped_at.empty() ? nullptr : instance->stopped_at.c_str();
}

// What the design has printed since the last call. It lasts until the next.
extern "C" const char *hd667xx_printed(AnyTop *instance) {
    instance->handed_out.swap(instance->printed);
    instance->printed.clear();
    return instance->handed_out.c_str();
}

extern "C" void hd667xx_close(AnyTop *instance) {
    running = instance;
    Verilated::threadContextp(&instance->context);
    delete instance->top;
    delete instance;
    running = nullptr;
}
