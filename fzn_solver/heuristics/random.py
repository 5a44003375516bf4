"""SplitMix64 (Steele, Lea and Flood, 2014): one stream for compiled and interpreted code alike."""

from __future__ import annotations

from cython import declare, double
from cython.cimports.fzn_solver.native import u64

GAMMA = declare(u64, 0x9E3779B97F4A7C15)
FIRST_MIXER = declare(u64, 0xBF58476D1CE4E5B9)
SECOND_MIXER = declare(u64, 0x94D049BB133111EB)


class Random:
    def __init__(self, seed: int) -> None:
        self.state = seed & 0xFFFF_FFFF_FFFF_FFFF

    def jump(self, stream: u64) -> None:
        """Move to a sequence of its own."""
        self.state ^= stream * FIRST_MIXER

    def below(self, limit: u64) -> u64:
        self.state += GAMMA
        bits = (self.state ^ (self.state >> 30)) * FIRST_MIXER
        bits = (bits ^ (bits >> 27)) * SECOND_MIXER
        return (bits ^ (bits >> 31)) % limit

    def fraction(self) -> double:
        return self.below(1_000_000_000) / 1e9
