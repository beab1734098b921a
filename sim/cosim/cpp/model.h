// Comes between Verilator's headers and the code that it generates, and changes what that code calls.
static void mqqsig_stop(const char* function, const char* what, const char* file, int line);
static void mqqsig_look_up();

// Counts a turn of a loop, so that one which never ends can be left.
static inline void mqqsig_turn() {
    static std::atomic<unsigned> turns;
    const unsigned now = turns.load(std::memory_order_relaxed) + 1;
    turns.store(now, std::memory_order_relaxed);
    if (now % 4096 == 0) mqqsig_look_up();
}

#define while(...) while (mqqsig_turn(), (__VA_ARGS__))
#define VL_STOP_MT(file, line, ...) mqqsig_stop(__func__, "a failed assertion, $error, $fatal or $stop", file, line)
#define VL_FINISH_MT(file, line, ...) mqqsig_stop(__func__, "$finish", file, line)
// A waveform comes only from our own tracer, and never from `$dumpvars`.
#define dumpfileCheck() dumpfile().assign("/dev/null")
