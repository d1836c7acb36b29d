"""A certificate authority for tests. Its keys follow from its name: it is no secret."""

import argparse
import random

from custom_components.se_metering.protocol import cbke
from custom_components.se_metering.protocol.cbke import write_credentials

from .network import Settings

_SUITE_1_ATTRIBUTES = bytes.fromhex("0109") + bytes(8)


class Authority:
    """Issues implicit certificates of one suite."""

    def __init__(self, suite: int = 1, name: bytes = b"SIMULATE") -> None:
        self.suite = suite
        self.name = name
        self._curve = curve = cbke.SUITES[suite].curve
        self._private_key = random.Random(name).randrange(1, curve.order)
        self.public_key = curve.compress(
            curve.times(self._private_key, curve.generator)
        )

    def issue(
        self, ieee: str, valid_from: int = 0, valid_for: int = cbke.NO_EXPIRY
    ) -> cbke.Credentials:
        """Return the credentials for an address, the same each time."""
        curve, subject = self._curve, bytes.fromhex(ieee.replace(":", ""))
        nonce = random.Random(self.name + subject).randrange(1, curve.order)
        point = curve.compress(curve.times(nonce, curve.generator))
        if self.suite == 1:
            data = point + subject + self.name + _SUITE_1_ATTRIBUTES
        else:
            data = cbke.SUITE_2_LAYOUT.pack(
                cbke.IMPLICIT,
                subject,
                cbke.SECT283K1_ID,
                cbke.AES_MMO_ID,
                self.name,
                valid_from.to_bytes(5),
                valid_for,
                subject,
                cbke.KEY_AGREEMENT,
                point,
            )
        private_key = int.from_bytes(cbke.digest(data)) * nonce + self._private_key
        return cbke.Credentials(
            self.public_key, cbke.Certificate.parse(data), private_key % curve.order
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Print a test certificate file.")
    parser.add_argument("--suite", type=int, choices=(1, 2), default=1)
    suite = parser.parse_args().suite
    print(write_credentials(Authority(suite).issue(Settings().ieee)), end="")
