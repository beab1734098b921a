// Hands a @signed@ and SIGNATURE_BYTES bytes of signature to the core, and does not wait for its verdict.
static inline int @top@_start(const @top@_device *device,
        const void *@signed@, size_t length, const void *signature) {
    uint32_t before = @TOP@_SIGNATURE_BYTES;
    int failure = @top@_open(device, before, length);
    if (!failure) failure = @top@_put_bytes(device, signature, (size_t)before);
    return failure ? failure : @top@_put_bytes(device, @signed@, length);
}

// Waits for the oldest verdict that is due: OK or INVALID.
static inline int @top@_finish(const @top@_device *device) {
    int failure = @top@_wait(device, @TOP@_STATUS_RESULT);
    if (failure) return failure;
    uint32_t verdict = @TOP@_READ(device->base + @TOP@_REG_RESULT);
    return verdict == 1u ? @TOP@_OK : @TOP@_INVALID;
}

// Gives OK, which is 0, only for a valid signature. It first drops any earlier frame, whose verdict
// it would take for this one's.
static inline int @top@_verify(const @top@_device *device,
        const void *@signed@, size_t length, const void *signature) {
    @top@_drop(device);
    int failure = @top@_start(device, @signed@, length, signature);
    return failure ? failure : @top@_finish(device);
}
