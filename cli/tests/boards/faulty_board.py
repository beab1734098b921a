"""A faulty board behind a pseudo-terminal, written from docs/boards.md.

Usage: faulty_board.py FINGERPRINT (signer | verifier) FAULT

It prints its port, and identifies itself rightly. As a signer it knows nothing of roles, and as a
verifier it finds every signature invalid. Its fault shows when it is asked to sign or to verify.
"""

import os
import sys
import zlib


def sealed(body: bytes) -> bytes:
    return body + zlib.crc32(body).to_bytes(4, "little")


def framed(body: bytes) -> bytes:
    return b"\x7e" + body.replace(b"\x7d", b"\x7d\x5d").replace(b"\x7e", b"\x7d\x5e") + b"\x7e"


def replies(fault: str, kind: bytes, tag: bytes) -> list[bytes]:
    valid, invalid = sealed(b"v" + tag + b"\x01"), sealed(b"v" + tag + b"\x00")
    flipped = valid[:6] + invalid[6:]
    stale = sealed(b"v" + bytes(byte ^ 1 for byte in tag) + b"\x01")
    noise = [flipped, stale, sealed(b"V" + tag + b"\x01"), valid[:-1], b"\x01", b"valid\n"]
    return {
        "lies": [sealed(b"s" + tag + bytes(20)) if kind == b"S" else valid],
        "denies": [invalid],
        "crackles": [*noise, invalid],
        "garbles": noise,
        "mishears": [sealed(b"d" + tag)],
        "stalls": [],
    }[fault]


def main() -> None:
    fingerprint, role, fault = sys.argv[1:]
    near, far = os.openpty()
    print(os.ttyname(far), flush=True)
    pending = b""
    while True:
        *requests, pending = (pending + os.read(near, 4096)).split(b"\x7e")
        for escaped in filter(None, requests):
            request = escaped.replace(b"\x7d\x5e", b"\x7e").replace(b"\x7d\x5d", b"\x7d")
            kind, tag, payload = request[:1], request[1:5], request[5:-4]
            if kind == b"I":
                identity = bytes([1, 0, 20]) + bytes.fromhex(fingerprint)
                if role == "verifier" and payload.endswith(b"?"):
                    identity += b"V"
                os.write(near, framed(sealed(b"i" + tag + identity)))
            elif fault == "vanishes":
                return
            else:
                os.write(near, b"".join(map(framed, replies(fault, kind, tag))))


main()
