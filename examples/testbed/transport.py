"""The size of a transport block, by 3GPP TS 38.214, 5.1.3.2."""

import math
from functools import cache

SMALL_SIZES = [
    *range(24, 192, 8), *range(192, 384, 16), *range(384, 576, 24), *range(576, 768, 32),
    *range(768, 929, 40), 984, 1032, 1064, *range(1128, 1352, 32), *range(1352, 1929, 64),
    *range(2024, 2281, 64), *range(2408, 2857, 64), 2976, 3104, 3240, 3368, 3496, 3624, 3752, 3824,
]  # fmt: skip


@cache
def block_bytes(order: int, rate: float, prbs: int, elements: int) -> int:
    """`rate` is the code rate times 1,024. The size is 0 where the true code rate is too high."""
    bits = prbs * min(elements, 156) * order * rate / 1024
    if bits <= 0:
        return 0
    if bits <= 3824:
        step = 2 ** max(3, math.floor(math.log2(bits)) - 6)
        size = next(size for size in SMALL_SIZES if size >= step * (bits // step))
    else:
        step = 2 ** (math.floor(math.log2(bits - 24)) - 5)
        bits = max(3840, step * math.floor((bits - 24) / step + 0.5))
        blocks = (
            math.ceil((bits + 24) / (3816 if rate <= 256 else 8424))
            if rate <= 256 or bits > 8424
            else 1
        )
        size = 8 * blocks * math.ceil((bits + 24) / (8 * blocks)) - 24
    crc = 24 if size > 3824 else 16
    return int(size // 8) if (size + crc) / (prbs * elements * order) <= 0.95 else 0
