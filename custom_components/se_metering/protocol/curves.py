"""The two Koblitz curves of key establishment, y² + xy = x³ + ax² + 1 over GF(2^m).

No library that Home Assistant has offers binary curves. Python's integers do not
take constant time, so neither does this.
"""

from dataclasses import dataclass
from typing import NamedTuple

from .datatypes import MalformedError


class Point(NamedTuple):
    x: int
    y: int


@dataclass(frozen=True, slots=True)
class Curve:
    """None is the point at infinity."""

    degree: int
    low_terms: tuple[int, ...]
    """The other exponents of the field's polynomial."""
    a: int
    generator: Point
    order: int
    cofactor: int

    @property
    def size(self) -> int:
        """Bytes of a coordinate or a private key."""
        return (self.degree + 7) // 8

    def add(self, p: Point | None, q: Point | None) -> Point | None:
        if p is None or q is None:
            return p or q
        if p.x != q.x:
            slope = self._divide(p.y ^ q.y, p.x ^ q.x)
        elif p.y == q.y and p.x:
            slope = p.x ^ self._divide(p.y, p.x)
        else:
            return None
        x = self._square(slope) ^ slope ^ p.x ^ q.x ^ self.a
        return Point(x, self._multiply(slope, p.x ^ x) ^ x ^ p.y)

    def times(self, scalar: int, point: Point | None) -> Point | None:
        result = None
        for bit in f"{scalar:b}":
            result = self.add(result, result)
            if bit == "1":
                result = self.add(result, point)
        return result

    def compress(self, point: Point | None) -> bytes:
        if point is None:
            raise MalformedError("the point at infinity is no key")
        parity = self._divide(point.y, point.x) & 1
        return bytes([2 + parity]) + point.x.to_bytes(self.size)

    def decompress(self, data: bytes) -> Point:
        """Raises MalformedError unless it is a point of the generator's subgroup."""
        x = int.from_bytes(data[1:])
        if (
            len(data) != 1 + self.size
            or data[0] not in (2, 3)
            or not 0 < x < 1 << self.degree
        ):
            raise MalformedError("not a compressed point")
        # With y = xz the curve is z² + z = beta, which the half-trace solves.
        z = power = beta = x ^ self.a ^ self._divide(1, self._square(x))
        for _ in range(self.degree // 2):
            power = self._square(self._square(power))
            z ^= power
        if self._square(z) ^ z != beta:
            raise MalformedError("the point is not on the curve")
        point = Point(x, self._multiply(x, z & ~1 | data[0] & 1))
        if self.times(self.order, point) is not None:
            raise MalformedError("the point is outside the subgroup")
        return point

    def _reduce(self, value: int) -> int:
        while high := value >> self.degree:
            value ^= high << self.degree
            for exponent in self.low_terms:
                value ^= high << exponent
        return value

    def _square(self, value: int) -> int:
        # Squaring puts a zero between the bits, as reading them in base 4 does.
        return self._reduce(int(f"{value:b}", 4))

    def _multiply(self, a: int, b: int) -> int:
        multiples = [0, a]
        for half in range(1, 8):
            multiples += (multiples[half] << 1, multiples[half] << 1 ^ a)
        product = 0
        for byte in b.to_bytes(self.size):
            product = product << 8 ^ multiples[byte >> 4] << 4 ^ multiples[byte & 15]
        return self._reduce(product)

    def _divide(self, dividend: int, divisor: int) -> int:
        """By Euclid's algorithm. The divisor is never zero."""
        u, v = divisor, sum(1 << each for each in (self.degree, *self.low_terms))
        inverse, other = 1, 0
        while u > 1:
            if (shift := u.bit_length() - v.bit_length()) < 0:
                u, v, inverse, other, shift = v, u, other, inverse, -shift
            u ^= v << shift
            inverse ^= other << shift
        return self._multiply(dividend, inverse)


SECT163K1 = Curve(
    163,
    (7, 6, 3, 0),
    1,
    Point(
        0x02FE13C0537BBC11ACAA07D793DE4E6D5E5C94EEE8,
        0x0289070FB05D38FF58321F2E800536D538CCDAA3D9,
    ),
    0x04000000000000000000020108A2E0CC0D99F8A5EF,
    2,
)
SECT283K1 = Curve(
    283,
    (12, 7, 5, 0),
    0,
    Point(
        0x0503213F78CA44883F1A3B8162F188E553CD265F23C1567A16876913B0C2AC2458492836,
        0x01CCDA380F1C9E318D90F95D07E5426FE87E45C0E8184698E45962364E34116177DD2259,
    ),
    0x01FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFE9AE2ED07577265DFF7F94451E061E163C61,
    4,
)
