"""A faulty board behind a pseudo-terminal, written from docs/boards.md.

Usage: faulty_board.py FINGERPRINT (lies | stalls | vanishes)

It prints its port, and identifies itself rightly. Its fault shows when it is asked to sign.
"""

import os
import sys
import zlib


def frame(body: bytes) -> bytes:
    body += zlib.crc32(body).to_bytes(4, "little")
    return b"\x7e" + body.replace(b"\x7d", b"\x7d\x5d").replace(b"\x7e", b"\x7d\x5e") + b"\x7e"


def main() -> None:
    fingerprint, fault = sys.argv[1:]
    near, far = os.openpty()
    print(os.ttyname(far), flush=True)
    pending = b""
    while True:
        *requests, pending = (pending + os.read(near, 4096)).split(b"\x7e")
        for escaped in filter(None, requests):
            request = escaped.replace(b"\x7d\x5e", b"\x7e").replace(b"\x7d\x5d", b"\x7d")
            kind, tag = request[:1], request[1:5]
            if kind == b"I":
                os.write(near, frame(b"i" + tag + bytes([1, 0, 20]) + bytes.fromhex(fingerprint)))
            elif fault == "lies":
                os.write(near, frame(b"s" + tag + bytes(20)))
            elif fault == "vanishes":
                return


main()
