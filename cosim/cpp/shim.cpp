// A C interface to the Verilated model, so that one Rust testbench can drive any core.
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <memory>
#include <new>
#include <stdexcept>
#include <string>
#include <vector>

#include "Vcore.h"
#include "verilated.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

#define EXPORT extern "C" __attribute__((visibility("default")))

// Verilator's own versions of these would end the whole process.
[[noreturn]] static void halt(const char* file, int line, const std::string& what) {
    throw std::runtime_error(file && *file ? what + " at " + file + ":" + std::to_string(line) : what);
}
void vl_finish(const char* file, int line, const char*) { halt(file, line, "$finish"); }
void vl_stop(const char* file, int line, const char*) { halt(file, line, "$stop"); }
void vl_fatal(const char* file, int line, const char*, const char* message) { halt(file, line, message); }

// The Verilog reads the same files from any working folder. The table has the content of those
// that it names outright, and under an empty name the folder in which to look for others.
namespace std {
FILE* mqqsig_open(const char* name, const char* mode) {
    static map<string, string> files = {
#include "files.inc"
    };
    if (*mode != 'r' || *name == '/' || *name == 0 || files.empty()) return fopen(name, mode);
    if (files.count(name)) return fmemopen(files.at(name).data(), files.at(name).size(), "r");
    return fopen((files.at("") + "/" + name).c_str(), mode);
}
}  // namespace std

// `value` is little-endian, and has room for `width` bits.
struct Pin {
    const char* name;
    void* value;
    std::uint32_t width;
    bool is_input;
};

struct Instance {
    VerilatedContext context;
    std::unique_ptr<Vcore> core;
#if VM_TRACE
    VerilatedVcdC trace;
#endif
    std::vector<Pin> pins;
    std::string failure;
};

// With our `--expand-limit`, Verilator's code copies a wide word of a memory before it checks the index, which
// may be up to twice the memory's size. It discards such a word, and this room keeps the read inside the heap.
void* operator new(std::size_t size, std::align_val_t alignment) {
    void* room = nullptr;
    if (posix_memalign(&room, static_cast<std::size_t>(alignment), 2 * size + 1)) throw std::bad_alloc();
    return room;
}
void* operator new(std::size_t size) { return operator new(size, std::align_val_t{alignof(std::max_align_t)}); }

// Null if all went well. A model that has failed once is not run again.
template <typename Step>
static const char* attempt(Instance* instance, Step step) {
    try {
        Verilated::threadContextp(&instance->context);
        if (instance->failure.empty()) step();
    } catch (const std::exception& error) {
        instance->failure = error.what();
    }
    return instance->failure.empty() ? nullptr : instance->failure.c_str();
}

// Registers start random, from a seed above zero. A failure shows at the first `mqqsig_eval`.
EXPORT Instance* mqqsig_new(int seed, [[maybe_unused]] const char* trace) {
    Instance* instance = new Instance;
    attempt(instance, [&] {
        instance->context.threads(1);
        instance->context.randReset(2);
        instance->context.randSeed(seed);
        instance->context.traceEverOn(VM_TRACE);
        instance->core = std::make_unique<Vcore>(&instance->context);
#define PIN(name, width, is_input) instance->pins.push_back({#name, &instance->core->name, width, is_input});
#include "pins.inc"
#if VM_TRACE
        instance->core->trace(&instance->trace, 99);
        instance->trace.set_time_unit("1ps");
        instance->trace.set_time_resolution("1ps");
        if (trace) instance->trace.open(trace);
#endif
    });
    return instance;
}

// Null past the last one.
EXPORT const Pin* mqqsig_pin(Instance* instance, std::size_t index) {
    return index < instance->pins.size() ? &instance->pins[index] : nullptr;
}

// Each call is 5 ns in the waveform, which is half a clock.
EXPORT const char* mqqsig_eval(Instance* instance) {
    return attempt(instance, [&] {
        instance->core->eval();
#if VM_TRACE
        if (instance->trace.isOpen()) instance->trace.dump(instance->context.time());
#endif
        instance->context.timeInc(5000);
    });
}

// Ends the waveform, also after a failure.
EXPORT const char* mqqsig_close(Instance* instance) {
    instance->failure.clear();
    return attempt(instance, [&] {
#if VM_TRACE
        instance->trace.close();
#endif
    });
}

EXPORT void mqqsig_delete(Instance* instance) {
    if (!mqqsig_close(instance)) delete instance;
}
