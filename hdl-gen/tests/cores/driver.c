// Two drivers in one program. driver.rs serves its accesses, which go through the standard streams.
// It was written against commit 606452e's drivers. Never change it to suit a later one.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint32_t bus(char kind, uintptr_t address, uint32_t value) {
    printf("%c %" PRIuPTR " %" PRIu32 "\n", kind, address, value);
    fflush(stdout);
    if (scanf("%" SCNu32, &value) != 1) exit(2);
    return value;
}

#define SIGNER_READ(address) bus('r', address, 0)
#define SIGNER_WRITE(address, value) bus('w', address, value)
#define VERIFIER_READ SIGNER_READ
#define VERIFIER_WRITE SIGNER_WRITE
#include "signer/signer.h"
#include "verifier/verifier.h"

// At STALLED the verifier's ID is right, but STATUS reads 0.
enum { SIGNER_AT = 0x0000, VERIFIER_AT = 0x1000, STALLED = 0x2000 };

#define CHECK(holds) ((holds) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #holds), exit(1)))

// The bytes end where their allocation does, so that the sanitiser sees a read past them.
static uint8_t *misaligned(size_t length, size_t offset) {
    uint8_t *bytes = (uint8_t *)malloc(length + offset) + offset;
    for (size_t k = 0; k < length; k++) bytes[k] = (uint8_t)(length + 37 * k);
    return bytes;
}

static void read_file(const char *name, uint8_t *bytes, size_t length) {
    FILE *file = fopen(name, "rb");
    CHECK(file && fread(bytes, 1, length, file) == length && fclose(file) == 0);
}

int main(void) {
    signer_device signer;
    verifier_device verifier;
    CHECK(signer_init(&signer, VERIFIER_AT) == SIGNER_ERROR_ID);
    CHECK(verifier_init(&verifier, SIGNER_AT) == VERIFIER_ERROR_ID);
    CHECK(verifier_init(&verifier, STALLED) == VERIFIER_ERROR_TIMEOUT);
    CHECK(signer_init(&signer, SIGNER_AT) == SIGNER_OK);
    CHECK(verifier_init(&verifier, VERIFIER_AT) == VERIFIER_OK);

    uint8_t *key = misaligned(SIGNER_KEY_BYTES, 1), *signature = misaligned(SIGNER_SIGNATURE_BYTES, 3);
    read_file("raw.key", key, SIGNER_KEY_BYTES);
    CHECK(signer_load_key(&signer, key, SIGNER_KEY_BYTES - 1) == SIGNER_ERROR_LENGTH);
    CHECK(signer_load_key(&signer, key, SIGNER_KEY_BYTES) == SIGNER_OK);

    // The verifier takes digests, and driver.rs has left each message's in a file.
    const size_t lengths[] = {0, 1, 2, 3, 4, 131};
    uint8_t *digest = misaligned(VERIFIER_DIGEST_BYTES, 2);
    for (size_t k = 0; k < 6; k++) {
        char name[32];
        snprintf(name, sizeof name, "%zu.digest", lengths[k]);
        read_file(name, digest, VERIFIER_DIGEST_BYTES);
        const uint8_t *message = k ? misaligned(lengths[k], k % 4) : NULL;
        CHECK(signer_sign(&signer, message, lengths[k], signature) == SIGNER_OK);
        CHECK(verifier_verify(&verifier, digest, VERIFIER_DIGEST_BYTES, signature) == VERIFIER_OK);
    }
    CHECK(verifier_verify(&verifier, digest, VERIFIER_DIGEST_BYTES - 1, signature) == VERIFIER_ERROR_LENGTH);
    if (sizeof(size_t) > 4) CHECK(signer_sign(&signer, key, (size_t)UINT32_MAX + 2, signature) == SIGNER_ERROR_LENGTH);

    // Verdicts queue in order, and one that is left behind is not taken for a later frame's.
    verifier_set_irq(&verifier, 1);
    for (int k = 0; k < 3; k++, signature[19] ^= 0x80)
        CHECK(verifier_start(&verifier, digest, VERIFIER_DIGEST_BYTES, signature) == VERIFIER_OK);
    CHECK(verifier_finish(&verifier) == VERIFIER_OK);
    CHECK(verifier_finish(&verifier) == VERIFIER_INVALID);
    CHECK(verifier_verify(&verifier, digest, VERIFIER_DIGEST_BYTES, signature) == VERIFIER_INVALID);

    // Each failure leaves the device ready, with its interrupt as it was.
    CHECK(verifier_finish(&verifier) == VERIFIER_ERROR_TIMEOUT);
    VERIFIER_WRITE(VERIFIER_AT + VERIFIER_REG_DATA, 0);
    CHECK(verifier_start(&verifier, digest, VERIFIER_DIGEST_BYTES, signature) == VERIFIER_ERROR_REFUSED);
    CHECK(verifier_start(&verifier, digest, VERIFIER_DIGEST_BYTES, signature) == VERIFIER_OK);
    CHECK(bus('i', VERIFIER_AT, 0) == 1);
    CHECK(verifier_finish(&verifier) == VERIFIER_INVALID);
    CHECK(bus('i', VERIFIER_AT, 0) == 0);
    return 0;
}
