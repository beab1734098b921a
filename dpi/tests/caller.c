/* Calls each function rightly and wrongly. It prints the signature of "hi", which the test knows. */
#include <stdio.h>
#include <string.h>

#include "mqqsig.h"

static int failures;
#define CHECK(holds) ((holds) ? 0 : (failures++, printf("line %d: %s\n", __LINE__, mqqsig_error())))
#define REFUSED(call, cause) CHECK((call) < 0 && strstr(mqqsig_error(), cause))

int main(void) {
    const uint8_t *hi = (const uint8_t *)"hi";
    uint8_t signature[MQQSIG_MAX_BYTES] = {0}, digest[64] = {0}, again[MQQSIG_MAX_BYTES] = {0};
    CHECK(!*mqqsig_error());
    mqqsig_key *secret = mqqsig_open("alice.key"), *public_key = mqqsig_open("alice.pub");
    CHECK(mqqsig_bytes(secret) == 20 && mqqsig_bytes(public_key) == 20);

    CHECK(mqqsig_sign(secret, hi, 2, signature) == 0);
    for (int k = 0; k < 21; k++) printf("%02x", signature[k]);
    CHECK(mqqsig_verify(public_key, hi, 2, signature) == 1 && mqqsig_verify(secret, hi, 1, signature) == 0);
    CHECK(mqqsig_digest_hex(public_key, "6869", digest + 12) == 0);
    CHECK(mqqsig_sign_digest(secret, digest, 32, again) == 0 && !memcmp(again, signature, sizeof again));
    CHECK(mqqsig_verify_digest(public_key, digest + 12, 20, signature) == 1);
    CHECK(mqqsig_verify_digest(public_key, digest, 20, signature) == 0);
    CHECK(mqqsig_sign_digest(secret, digest + 12, 20, digest + 12) == 0 && !memcmp(digest + 12, signature, 20));
    CHECK(mqqsig_sign(secret, NULL, 0, again) == 0 && mqqsig_verify(public_key, hi, 0, again) == 1);

    CHECK(!mqqsig_open(NULL) && strstr(mqqsig_error(), "the path is a null pointer"));
    CHECK(!mqqsig_open("none.key") && strstr(mqqsig_error(), "none.key: No such file"));
    CHECK(!mqqsig_open("\xff") && strstr(mqqsig_error(), "not UTF-8"));
    REFUSED(mqqsig_bytes(NULL), "the key is a null pointer");
    REFUSED(mqqsig_bytes((const mqqsig_key *)&failures), "not one that mqqsig_open gave");
    REFUSED(mqqsig_sign(public_key, hi, 2, again), "needs the secret");
    REFUSED(mqqsig_sign(secret, NULL, 2, again), "the message is a null pointer");
    REFUSED(mqqsig_sign(secret, hi, 2, NULL), "the signature is a null pointer");
    REFUSED(mqqsig_sign(secret, hi, (size_t)-1, again), "the message cannot have");
    REFUSED(mqqsig_verify(secret, hi, 2, NULL), "the signature is a null pointer");
    REFUSED(mqqsig_sign_digest(secret, digest, 19, again), "has 19 bytes, and this key needs 20");
    REFUSED(mqqsig_verify_digest(secret, digest, 160, again), "the digest cannot have 160 bytes");
    REFUSED(mqqsig_digest_hex(secret, "686", digest), "not hex");
    REFUSED(mqqsig_digest_hex(secret, "", NULL), "the digest is a null pointer");

    mqqsig_close(secret);
    mqqsig_close(secret);
    mqqsig_close(NULL);
    CHECK(mqqsig_open("alice.key") != secret);
    REFUSED(mqqsig_sign(secret, hi, 2, again), "has been closed");
    return failures;
}
