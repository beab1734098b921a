/* The MQQ-SIG golden model, for C, C++ and SystemVerilog's DPI. Link with libmqqsig_dpi.
 *
 * MQQ-SIG is broken: the secret key can be recovered from the public key (PKC 2015). Use it for
 * research, teaching and benchmarking only. It was designed by Danilo Gligoroski, Svein Johan Knapskog,
 * Smile Markovski, Rune Steinsmo Oedegaard, Rune Erlend Jensen, Ludovic Perret and Jean-Charles Faugere.
 *
 * A call that fails returns NULL or a negative number, writes nothing, and leaves its cause for
 * mqqsig_error. A null pointer and a key that is not open are such failures. Threads may share a key.
 */
#ifndef MQQSIG_H
#define MQQSIG_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The most that mqqsig_bytes returns. */
#define MQQSIG_MAX_BYTES 32

typedef struct mqqsig_key mqqsig_key;

/* Opens a .key or a .pub file, whose path is in UTF-8. Only a .key can sign. */
mqqsig_key *mqqsig_open(const char *path);
/* Wipes a key. NULL, and a key that is closed already, are ignored. */
void mqqsig_close(mqqsig_key *key);
/* n/8: the length of a signature, and of a digest. */
int mqqsig_bytes(const mqqsig_key *key);

/* Writes the n/8 bytes of the signature, and returns 0. An empty message may be NULL. */
int mqqsig_sign(const mqqsig_key *key, const uint8_t *message, size_t length, uint8_t *signature);
/* Returns 1 if the signature is valid, and 0 if not. A failure is negative, so compare with 1. */
int mqqsig_verify(const mqqsig_key *key, const uint8_t *message, size_t length, const uint8_t *signature);

/* The same for a digest of n/8 to 64 bytes. One that is longer than n/8 is cut by the profile's rule. */
int mqqsig_sign_digest(const mqqsig_key *key, const uint8_t *digest, size_t length, uint8_t *signature);
int mqqsig_verify_digest(const mqqsig_key *key, const uint8_t *digest, size_t length, const uint8_t *signature);

/* Writes the n/8 bytes of the digest of a message that is given in hex, and returns 0. It is for
 * SystemVerilog, where a string is the one argument of any length that every simulator can pass. */
int mqqsig_digest_hex(const mqqsig_key *key, const char *message, uint8_t *digest);

/* The cause of this thread's last failure, or "". It lasts until this thread's next failure. */
const char *mqqsig_error(void);

#ifdef __cplusplus
}
#endif

#endif
