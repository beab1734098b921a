// Signs a message with one core, and has the other accept it and refuse a spoiled copy.
#include <generated/csr.h>
#include <generated/mem.h>

#include "signer.h"
#include "verifier.h"

#define CSR(name) (*(volatile uint32_t *)CSR_##name##_ADDR)

__asm__(".section .text.start, \"ax\"\n.globl _start\n_start: la sp, stack_top\ncall main\n1: j 1b\n.text");

static void put(char c) {
    while (CSR(UART_TXFULL)) {}
    CSR(UART_RXTX) = (uint8_t)c;
}

static void print(const char *text) {
    while (*text) put(*text++);
}

static void print_number(uint32_t number) {
    if (number >= 10) print_number(number / 10);
    put((char)('0' + number % 10));
}

// The timer's low word, which is its second.
static uint32_t clocks(void) {
    CSR(TIMER0_UPTIME_LATCH) = 1;
    return (&CSR(TIMER0_UPTIME_CYCLES))[1];
}

// Prints a call's clocks, and gives 1 if it returned something else than it should.
static int report(const char *call, uint32_t start, int result, int expected) {
    uint32_t taken = clocks() - start;
    print(call);
    print(result == expected ? ": as expected, in " : ": WRONG, in ");
    print_number(taken);
    print(" clocks\n");
    return result != expected;
}

#define TIMED(name, call, expected) (start = clocks(), result = (call), report(name, start, result, expected))

int main(void) {
    const char *message = "Signed by a RISC-V processor, with a core on its bus.";
    size_t length = 0;
    char spoiled[64];
    for (; message[length]; length++) spoiled[length] = message[length];
    spoiled[0] ^= 1;

    signer_device signer;
    verifier_device verifier;
    uint8_t signature[SIGNER_SIGNATURE_BYTES];
    uint32_t start;
    int result, wrong = 0;
    wrong |= TIMED("init the signer", signer_init(&signer, SIGNER_BASE), SIGNER_OK);
    wrong |= TIMED("init the verifier", verifier_init(&verifier, VERIFIER_BASE), VERIFIER_OK);
    wrong |= TIMED("sign", signer_sign(&signer, message, length, signature), SIGNER_OK);
    wrong |= TIMED("verify", verifier_verify(&verifier, message, length, signature), VERIFIER_OK);
    wrong |= TIMED("refuse a spoiled message", verifier_verify(&verifier, spoiled, length, signature), VERIFIER_INVALID);

    // Neither bus may hang on a read of a result that is not there.
    (void)SIGNER_READ(SIGNER_BASE + SIGNER_REG_RESULT);
    (void)VERIFIER_READ(VERIFIER_BASE + VERIFIER_REG_RESULT);
    wrong |= TIMED("see the signer's error", signer_finish(&signer, signature), SIGNER_ERROR_REFUSED);
    wrong |= TIMED("see the verifier's error", verifier_finish(&verifier), VERIFIER_ERROR_REFUSED);

    print("message: ");
    print(message);
    print("\nsignature: ");
    for (size_t k = 0; k < 2 * sizeof signature; k++) put("0123456789abcdef"[signature[k / 2] >> (k % 2 ? 0 : 4) & 15]);
    print("\n");
    // main.cpp ends on these bytes: ASCII's NAK and ACK.
    put(wrong ? 0x15 : 0x06);
    return 0;
}
