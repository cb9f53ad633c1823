"""What the JPEG XL decoder does not report: the size, bit depth and colour space (ISO 18181-1)."""

from dataclasses import dataclass

from iqabook.io.colour_profiles import named_space
from iqabook.io.raster import Profile

# The four forms of a number, of which two bits choose one: an offset, and so many further bits.
Forms = tuple[tuple[int, int], ...]
SIDE: Forms = ((1, 9), (1, 13), (1, 18), (1, 30))
ENUMERATED: Forms = ((0, 0), (1, 0), (2, 4), (18, 6))
ASPECTS = (0, 1, 6 / 5, 4 / 3, 3 / 2, 16 / 9, 5 / 4, 2)


@dataclass
class Header:
    """`bits` is the depth of the colour samples."""

    width: int
    height: int
    bits: int = 8
    premultiplied: bool = False
    profile: Profile = None


class _Bits:
    def __init__(self, content: bytes) -> None:
        self.rest = int.from_bytes(content, "little")

    def take(self, count: int = 1) -> int:
        value, self.rest = self.rest & ((1 << count) - 1), self.rest >> count
        return value

    def number(self, forms: Forms = ENUMERATED) -> int:
        offset, count = forms[self.take(2)]
        return offset + self.take(count)


def read_header(codestream: bytes) -> Header:
    """Of a bare codestream, from its signature on."""
    bits = _Bits(codestream[2:8192])
    header = Header(*_size(bits))
    if bits.take():  # every field has its default
        return header
    if bits.take():
        bits.take(3)  # the orientation, which the decoder applies
        if bits.take():
            _size(bits)
        if bits.take(2):
            raise ValueError("a JPEG XL with a preview or an animation is not read")
    header.bits = _depth(bits)
    bits.take()
    for _ in range(bits.number(((0, 0), (1, 0), (2, 4), (1, 12)))):
        header.premultiplied |= _is_premultiplied_alpha(bits)
    bits.take()
    header.profile = None if bits.take() else _colour_space(bits)
    return header


def _size(bits: _Bits) -> tuple[int, int]:
    small = bits.take()
    height, aspect = 8 * (bits.take(5) + 1) if small else bits.number(SIDE), ASPECTS[bits.take(3)]
    return int(aspect * height) or (8 * (bits.take(5) + 1) if small else bits.number(SIDE)), height


def _depth(bits: _Bits) -> int:
    if not bits.take():
        return bits.number(((8, 0), (10, 0), (12, 0), (1, 6)))
    depth = bits.number(((32, 0), (16, 0), (24, 0), (1, 6)))
    bits.take(4)
    return depth


def _is_premultiplied_alpha(bits: _Bits) -> bool:
    """Reads the description of one extra channel."""
    if bits.take():
        return False
    kind = bits.number()
    _depth(bits)
    bits.number(((0, 0), (3, 0), (4, 0), (1, 3)))
    bits.take(8 * bits.number(((0, 0), (0, 4), (16, 5), (48, 10))))
    if kind != 0:
        raise ValueError("it has a channel that is neither colour nor alpha")
    return bool(bits.take())


def _colour_space(bits: _Bits) -> Profile:
    embedded, grey = bits.take(), bits.number() == 1
    if embedded:
        return "an ICC profile inside JPEG XL, which cannot be read"
    if bits.number() != 1 or (primaries := 1 if grey else bits.number()) == 2:
        return "a custom white point or custom primaries"
    if bits.take():
        gamma = 1e7 / max(bits.take(24), 1)
        return None if primaries == 1 and abs(gamma - 2.2) < 0.01 else f"a gamma of {gamma:.2f}"
    return named_space(12 if primaries == 11 else primaries, bits.number())
