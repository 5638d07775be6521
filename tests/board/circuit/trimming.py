"""Runs paneld's own self-test on a simulated board."""

import subprocess

import numpy as np

from .gateware import BUILD
from .spice import ANALOGUE_SHEETS, Deck, node

VOLTS_PER_CODE = 0.003
CODES = np.arange(4096)
# SPICE's stage is linear, so two codes fix it. A DAC's own crookedness is added to its words.
TWO_CODES = (1000, 3500)


def static_deck(panel, parts, signals_en):
    """Each DAC takes the first code in even steps and the second in odd ones. The multiplexer moves
    on every second step."""
    deck = Deck(panel, ANALOGUE_SHEETS, parts)
    deck.hold_rails()

    def bit(number):
        low, high = (f"floor((V(step) + 0.5) / {size << number})" for size in (1, 2))
        return f"({low} - 2 * {high})"

    low, high = TWO_CODES
    deck.add("Vstep step 0 0", f"Vsignals {node('SIGNALS_EN')} 0 {3.3 * signals_en}",
             *(f"Bword{dac} word{dac} 0 V = {low} + {high - low} * {bit(0)}" for dac in range(8)),
             *(f"Bprobe{n} {node(f'PROBE{n}')} 0 V = 3.3 * {bit(n + 1)}" for n in range(3)))
    return deck


def line_through(two_volts, words):
    low, high = TWO_CODES
    return two_volts[0] + (two_volts[1] - two_volts[0]) * (words - low) / (high - low)


def meter_volts(panel, parts, true_words):
    """At the converter's input, for each output and code, with the switches open."""
    deck = static_deck(panel, parts, False)
    meter = node(deck.board["U702"].nets[4])
    _, volts = deck.run(".dc Vstep 0 15 1", [meter])
    return np.array([line_through(pair, words)
                     for pair, words in zip(volts[meter].reshape(8, 2), true_words)])


def run_selftest(volts, *arguments):
    done = subprocess.run([BUILD / "tests/board/run-selftest", *arguments], capture_output=True,
                          input=np.asarray(volts, np.float64).tobytes())
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def reported_rails(input_volts):
    """What the self-test makes of the converters' eight inputs. It must find no fault."""
    pairs = (line.split("=") for line in run_selftest(input_volts).decode().splitlines())
    return {name: float(volts) for name, volts in pairs}


def trimmed_words(panel, readings):
    """What the gateware gives each DAC for each code, once the self-test has seen the readings."""
    centre, com = (str(round(volts / VOLTS_PER_CODE)) for volts in (panel.centre, panel.com))
    words = np.frombuffer(run_selftest(readings, centre, com), np.uint16)
    return words.reshape(8, len(CODES)).astype(int)
