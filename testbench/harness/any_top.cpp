// Makes any Verilated top a shared library. circuit/verilator/instance.rs declares the same functions.
// Times are in picoseconds, and the machine must be little-endian.
#include "any_top.h"

#include <algorithm>
#include <cstdarg>
#include <cstdio>
#include <cstring>
#include <map>
#include <string>
#include <vector>

#include "verilated.h"
#include "verilated_syms.h"

namespace {

// Some bytes of the design's state.
struct Bytes {
    char *data;
    size_t size;

    uint64_t value() const {
        if (size == 1) return *reinterpret_cast<const uint8_t *>(data);
        uint64_t word = 0;
        std::memcpy(&word, data, size);
        return word;
    }
};

struct Variable {
    std::string path;
    char *data;
    // Of one element, if it is a memory.
    size_t size;

    // The words of all elements are numbered through.
    Bytes word(size_t index) const {
        if (size <= 8) return {data + index * size, size};
        const size_t words = (size + 7) / 8, offset = 8 * (index % words);
        return {data + index / words * size + offset, std::min<size_t>(8, size - offset)};
    }
};

// Eight aligned bytes, of which some are watched. Neighbours are thus compared at once.
struct Watched {
    const char *data;
    uint64_t mask, word;

    uint64_t now() const {
        uint64_t bytes = 0;
        std::memcpy(&bytes, data, 8);
        return bytes & mask;
    }
};

// Some bytes, and where in the history they are kept.
struct Kept {
    Bytes bytes;
    size_t offset;
};

// Verilator's own handlers would end the whole process, and after `$finish` with status 0.
struct Fatal {};

enum Status : uint32_t { CHANGED = 1, STOPPED = 2, PRINTED = 4 };

// Variables that are closer than this are copied in one piece.
constexpr ptrdiff_t NEAR = 256;

}  // namespace

// Mirrors the struct in sim/clock.rs.
struct Ticks {
    uint64_t time, remainder, whole, part, parts;
};

struct AnyTop {
    VerilatedContext context;
    Vtop *model = nullptr;
    std::vector<Variable> variables;
    char *started = nullptr;
    std::vector<Watched> watched;
    std::vector<Kept> kept;
    std::vector<char> history;
    // These times are in the design's finest unit, of which `scale` make a picosecond.
    uint64_t scale = 1, now = 0, next_event = UINT64_MAX;
    uint32_t status = 0;
    bool has_started = false, has_new_input = true, is_broken = false;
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
    if (running != nullptr) {
        running->printed += text.data();
        running->status |= PRINTED;
    }
    return length;
}

static void stop(const std::string &cause) {
    if (running->stopped_at.empty()) running->stopped_at = cause;
    running->status |= STOPPED;
}

void vl_stop(const char *file, int line, const char *) {
    stop("the Verilog stopped the run at " + std::string(file) + ":" + std::to_string(line) +
         ", with `$error`, `$finish` or a failed assertion");
}

void vl_finish(const char *file, int line, const char *scope) { vl_stop(file, line, scope); }

void vl_fatal(const char *file, int line, const char *, const char *message) {
    stop("Verilator stopped the run at " + std::string(file) + ":" + std::to_string(line) + ": " + message);
    throw Fatal();
}

void vl_warn(const char *file, int, const char *, const char *message) {
    if (std::strstr(message, "$readmem file not found") != nullptr) {
        stop("`$readmemh` or `$readmemb` cannot open " + std::string(file));
    } else {
        hd667xx_printf("warning: %s: %s\n", file, message);
    }
}

static void enter(AnyTop *top) {
    if (running != top || Verilated::threadContextp() != &top->context) {
        running = top;
        Verilated::threadContextp(&top->context);
    }
}

// Lets the inputs reach the wires, and notes whether a watched signal has changed.
static void evaluate(AnyTop *top) {
    top->has_new_input = false;
    top->next_event = UINT64_MAX;
    try {
        if (!top->is_broken) top->next_event = model_evaluate(top->model);
    } catch (const Fatal &) {
        top->is_broken = true;
    }
    uint64_t differences = 0;
    for (Watched &one : top->watched) {
        const uint64_t word = one.now();
        differences |= word ^ one.word;
        one.word = word;
    }
    if (differences != 0) top->status |= CHANGED;
}

// The design settles, and then its active resets have their edge. See circuit/verilog/start.rs.
static void start(AnyTop *top) {
    enter(top);
    if (top->has_started) return;
    top->has_started = true;
    evaluate(top);
    if (top->started != nullptr) *top->started = 1;
    evaluate(top);
}

static void settle(AnyTop *top) {
    start(top);
    if (top->has_new_input) evaluate(top);
}

static void set_time(AnyTop *top, uint64_t time) {
    if (time <= top->now) return;
    for (const Kept &one : top->kept) std::memcpy(&top->history[one.offset], one.bytes.data, one.bytes.size);
    top->context.time(top->now = time);
}

// Runs all that is due before `time`. What is due at that very time comes with the next evaluation.
static void move_to(AnyTop *top, uint64_t time) {
    while (top->next_event < time && (top->status & STOPPED) == 0) {
        set_time(top, top->next_event);
        evaluate(top);
    }
    set_time(top, time);
    top->has_new_input |= top->next_event == time;
}

static uint32_t take_status(AnyTop *top) {
    const uint32_t status = top->status;
    top->status &= STOPPED;
    return status;
}

extern "C" AnyTop *hd667xx_open() {
    auto *top = new AnyTop;
    enter(top);
    top->context.threads(1);
    const char *program = "hd667xx";
    top->context.commandArgs(1, &program);
    top->model = model_new(&top->context);
    // So that `$random` gives a replay what it gave the test.
    top->context.randSeed(1);
    for (int unit = top->context.timeprecision(); unit < -12; ++unit) top->scale *= 10;
    for (const auto &scope : *top->context.scopeNameMap()) {
        if (scope.second->varsp() == nullptr) continue;
        for (const auto &named : *scope.second->varsp()) {
            const VerilatedVar &variable = named.second;
            if (variable.vltype() < VLVT_UINT8 || variable.vltype() > VLVT_WDATA) continue;
            top->variables.push_back({std::string(scope.first) + "." + named.first,
                                      static_cast<char *>(variable.datap()), variable.entSize()});
        }
    }
    return top;
}

// The path of a variable, with its size, or null past the last.
extern "C" const char *hd667xx_variable(const AnyTop *top, size_t number, size_t *size) {
    if (number >= top->variables.size()) return nullptr;
    *size = top->variables[number].size;
    return top->variables[number].path.c_str();
}

extern "C" void hd667xx_add_plusarg(AnyTop *top, const char *text) { top->context.commandArgsAdd(1, &text); }

extern "C" void hd667xx_set_started(AnyTop *top, size_t number) { top->started = top->variables[number].data; }

// Whenever time moves, these variables are copied first.
extern "C" void hd667xx_keep_history(AnyTop *top, const size_t *numbers, size_t count) {
    std::map<char *, size_t> sizes;
    for (size_t one = 0; one < count; ++one) sizes[top->variables[numbers[one]].data] = top->variables[numbers[one]].size;
    for (const auto &one : sizes) {
        Kept *last = top->kept.empty() ? nullptr : &top->kept.back();
        if (last != nullptr && one.first - (last->bytes.data + last->bytes.size) < NEAR) {
            last->bytes.size = one.first + one.second - last->bytes.data;
        } else {
            top->kept.push_back({{one.first, one.second}, top->history.size()});
        }
        top->history.resize(top->kept.back().offset + top->kept.back().bytes.size);
    }
}

extern "C" void hd667xx_write(AnyTop *top, size_t number, size_t index, uint64_t word) {
    start(top);
    const Bytes bytes = top->variables[number].word(index);
    std::memcpy(bytes.data, &word, bytes.size);
    top->has_new_input = true;
}

extern "C" void hd667xx_deposit(AnyTop *top, size_t number, size_t index, uint64_t word) {
    hd667xx_write(top, number, index, word);
    try {
        if (!top->is_broken) model_resettle(top->model);
    } catch (const Fatal &) {
        top->is_broken = true;
    }
}

extern "C" uint64_t hd667xx_read(AnyTop *top, size_t number, size_t index) {
    if (top->has_new_input) settle(top);
    return top->variables[number].word(index).value();
}

extern "C" uint64_t hd667xx_read_before(AnyTop *top, size_t number, size_t index) {
    if (top->has_new_input) settle(top);
    const Bytes bytes = top->variables[number].word(index);
    for (const Kept &one : top->kept) {
        if (bytes.data >= one.bytes.data && bytes.data < one.bytes.data + one.bytes.size) {
            return Bytes{&top->history[one.offset + (bytes.data - one.bytes.data)], bytes.size}.value();
        }
    }
    return 0;
}

extern "C" void hd667xx_watch(AnyTop *top, const size_t *numbers, size_t count) {
    settle(top);
    std::map<const char *, uint64_t> masks;
    for (size_t one = 0; one < count; ++one) {
        const Variable &variable = top->variables[numbers[one]];
        for (const char *byte = variable.data; byte < variable.data + variable.size; ++byte) {
            const size_t place = reinterpret_cast<uintptr_t>(byte) % 8;
            masks[byte - place] |= uint64_t{0xFF} << 8 * place;
        }
    }
    top->watched.clear();
    for (const auto &one : masks) {
        top->watched.push_back({one.first, one.second, 0});
        top->watched.back().word = top->watched.back().now();
    }
}

extern "C" uint32_t hd667xx_settle(AnyTop *top) {
    settle(top);
    return take_status(top);
}

// Runs the edges from `*edge` up to `end` until a watched signal changes. The even edges rise.
// `clock` is a variable's number, or past the last if there is no clock.
extern "C" uint32_t hd667xx_run(AnyTop *top, size_t clock, uint64_t *edge, uint64_t end, const Ticks *first) {
    start(top);
    char none = 0;
    char *level = clock < top->variables.size() ? top->variables[clock].data : &none;
    // The clock stands high while edges are skipped, and must fall before it can rise.
    if (*edge % 2 == 0 && *level != 0) {
        *level = 0;
        evaluate(top);
    }
    for (Ticks ticks = *first; *edge < end;) {
        move_to(top, ticks.time * top->scale);
        *level = (*edge)++ % 2 == 0;
        evaluate(top);
        if ((top->status & (CHANGED | STOPPED)) != 0) break;
        ticks.remainder += ticks.part;
        const bool carries = ticks.remainder >= ticks.parts;
        ticks.remainder -= carries ? ticks.parts : 0;
        ticks.time += ticks.whole + carries;
    }
    return take_status(top);
}

extern "C" void hd667xx_move_to(AnyTop *top, uint64_t time) {
    settle(top);
    move_to(top, time * top->scale);
}

// Runs the delays that are over by `*until`. If a watched signal changes, that becomes its time.
extern "C" uint32_t hd667xx_elapse(AnyTop *top, uint64_t *until) {
    settle(top);
    while (top->next_event <= *until * top->scale && (top->status & (CHANGED | STOPPED)) == 0) {
        set_time(top, top->next_event);
        evaluate(top);
    }
    *until = (top->now + top->scale - 1) / top->scale;
    return take_status(top);
}

// Why the run cannot go on.
extern "C" const char *hd667xx_stopped_at(const AnyTop *top) { return top->stopped_at.c_str(); }

// What the design has printed since the last call. It lasts until the next.
extern "C" const char *hd667xx_printed(AnyTop *top) {
    top->handed_out.swap(top->printed);
    top->printed.clear();
    return top->handed_out.c_str();
}

extern "C" void hd667xx_close(AnyTop *top) {
    enter(top);
    model_delete(top->model);
    delete top;
    running = nullptr;
}
