@header@
//
// The driver of @module@: freestanding C99, and also C++. It holds nothing secret.
// Each call polls. Let one thread at a time use a device.
//
// Where the bus's error response is a processor fault, as on Arm, a refused access traps before any
// call can return ERROR_REFUSED. So may `init`, if something else is at its address.
#ifndef @TOP@_H
#define @TOP@_H

#include <stddef.h>
#include <stdint.h>

// Define both before including this file, if a volatile load and store cannot reach the registers.
#ifndef @TOP@_READ
#define @TOP@_READ(address) (*(volatile uint32_t *)(address))
#define @TOP@_WRITE(address, value) (*(volatile uint32_t *)(address) = (value))
#endif

#define @TOP@_ID UINT32_C(0x@id@)
#define @TOP@_KIND UINT32_C(0x@kind@)
#define @TOP@_SIGNATURE_BYTES @bytes@u@input@

#define @TOP@_REG_ID 0x00u
#define @TOP@_REG_STATUS 0x04u
#define @TOP@_REG_LENGTH 0x08u
#define @TOP@_REG_DATA 0x0Cu
#define @TOP@_REG_RESULT 0x10u
#define @TOP@_REG_CONTROL 0x14u
#define @TOP@_REG_KIND 0x18u
#define @TOP@_STATUS_ROOM 1u
#define @TOP@_STATUS_RESULT 2u
#define @TOP@_STATUS_ERROR 4u
#define @TOP@_CONTROL_DROP 1u
#define @TOP@_CONTROL_IRQ 2u

// What the calls return. Only 0 is success.
enum {
    @TOP@_OK = 0,
    @TOP@_INVALID = 1,         // a verifier refuses the signature
    @TOP@_ERROR_ID = -1,       // something else is at this address, or a core of another key or kind
    @TOP@_ERROR_LENGTH = -2,   // the core cannot take this many bytes
    @TOP@_ERROR_TIMEOUT = -3,  // the core did not answer; all frames are dropped
    @TOP@_ERROR_REFUSED = -4   // the core refused an access; all frames are dropped
};

typedef struct {
    uintptr_t base;
    uint32_t polls;    // the reads of STATUS after which a wait gives up
    uint32_t control;  // CONTROL's interrupt bit. A 64-bit bus that read CONTROL would also read RESULT
} @top@_device;

// Drops all frames, and clears the error.
static inline void @top@_drop(const @top@_device *device) {
    uint32_t control = device->control | @TOP@_CONTROL_DROP;
    @TOP@_WRITE(device->base + @TOP@_REG_CONTROL, control);
}

// Waits for one of these bits of STATUS.
static inline int @top@_wait(const @top@_device *device, uint32_t bits) {
    uint32_t refused = 0;
    for (uint32_t left = device->polls; left > 0 && !refused; left--) {
        uint32_t status = @TOP@_READ(device->base + @TOP@_REG_STATUS);
        refused = status & @TOP@_STATUS_ERROR;
        if ((status & bits) && !refused) return @TOP@_OK;
    }
    @top@_drop(device);
    return refused ? @TOP@_ERROR_REFUSED : @TOP@_ERROR_TIMEOUT;
}

// Checks that this core is at `base`, and resets it. Use the device only if that succeeds.
static inline int @top@_init(@top@_device *device, uintptr_t base) {
    device->base = base;
    device->polls = UINT32_C(@polls@);
    device->control = 0;
    uint32_t id = @TOP@_READ(base + @TOP@_REG_ID);
    if (id != @TOP@_ID) return @TOP@_ERROR_ID;
    uint32_t kind = @TOP@_READ(base + @TOP@_REG_KIND);
    if (kind != @TOP@_KIND) return @TOP@_ERROR_ID;
    @top@_drop(device);
    return @top@_wait(device, @TOP@_STATUS_ROOM);
}

// Chooses whether `irq` is high while a result waits.
static inline void @top@_set_irq(@top@_device *device, int enabled) {
    device->control = enabled ? @TOP@_CONTROL_IRQ : 0u;
    @TOP@_WRITE(device->base + @TOP@_REG_CONTROL, device->control);
}

// Up to four bytes as a word, the first lowest. They may lie at any alignment.
static inline uint32_t @top@_word(const uint8_t *bytes, size_t count) {
    uint32_t word = 0;
    if (count >= 4) return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
    while (count > 0) word = word << 8 | bytes[--count];
    return word;
}

// Writes LENGTH or DATA, once there is room.
static inline int @top@_put(const @top@_device *device,
        uint32_t offset, uint32_t word) {
    int failure = @top@_wait(device, @TOP@_STATUS_ROOM);
    if (!failure) @TOP@_WRITE(device->base + (uintptr_t)offset, word);
    return failure;
}

static inline int @top@_put_bytes(const @top@_device *device,
        const void *data, size_t length) {
    int failure = @TOP@_OK;
    for (size_t left = length; left > 0 && !failure; left -= left < 4 ? left : 4) {
        uint32_t word = @top@_word((const uint8_t *)data + (length - left), left);
        failure = @top@_put(device, @TOP@_REG_DATA, word);
    }
    return failure;
}

// Opens a frame of `before` bytes, and then the caller's `length`.
static inline int @top@_open(const @top@_device *device,
        uint32_t before, size_t length) {
    uint32_t total = before + (uint32_t)length;
    if (@misfit@) return @TOP@_ERROR_LENGTH;
    return @top@_put(device, @TOP@_REG_LENGTH, total);
}

@calls@

#endif
