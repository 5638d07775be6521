"""Phase delay against level, for one wavelength."""

from __future__ import annotations

import codecs
import math
import os
import re

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._fitting import TURN, Floats, phase_from_fringes, phase_from_intensity

LEVELS = 256
BINS = 4096  # in a turn
FILE_VERSION = 1
FEWEST_READINGS = 5


def _checked_levels(levels: ArrayLike, count: int, fewest: int) -> Floats:
    array = np.asarray(levels, float)
    if array.shape != (count,):
        raise ValueError(f"there are {array.size} levels for {count} readings; give one for each")
    if not np.isin(array, np.arange(LEVELS)).all():
        raise ValueError("a level is a whole number from 0 to 255")
    if len(np.unique(array)) < fewest:
        raise ValueError(f"a table needs {fewest} different levels or more")
    return array


def _finite(values: ArrayLike, name: str) -> Floats:
    array = np.asarray(values, float)
    if not np.isfinite(array).all():
        raise ValueError(f"there is a NaN or an infinity in {name}")
    return array


def _averaged(levels: Floats, values: Floats) -> tuple[Floats, Floats]:
    distinct, places = np.unique(levels, return_inverse=True)
    return distinct, np.bincount(places, values) / np.bincount(places)


def _strips(images: ArrayLike, name: str) -> Floats:
    array = _finite(images, name)
    if array.ndim not in (2, 3):
        raise ValueError(f"{name} have the shape {array.shape}; give a grey image, or a line of "
                         "one, for each level")
    return array if array.ndim == 3 else array[:, None, :]


def _rows_of(data: bytes) -> list[list[str]]:
    """The cells of a sheet, however a spreadsheet has saved it."""
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if is_wide else "utf-8-sig", "replace")
    lines = [line for line in text.splitlines() if not line.lstrip(' \t"').startswith("#")]
    starts = [index for index, line in enumerate(lines) if re.match(r'[\s"]*version\b', line, re.I)]
    lines = lines[min(starts, default=0):]  # a title may stand above the table
    has_decimal_commas = any(re.search(r'[;\t]\s*[^\s;]', line.strip()) for line in lines)
    rows = [[cell.strip().strip('"').replace(",", ".")
             for cell in re.split("[;\t]" if has_decimal_commas else ",", line.strip())]
            for line in lines]
    return [row for row in rows if any(row)]


class PhaseTable:
    """The phase delay in radians of some levels, at a wavelength in metres.

    Levels between them lie on straight lines, and those outside them are not used. The phase need
    not be monotone, or span a whole turn.
    """

    def __init__(self, levels: ArrayLike, radians: ArrayLike, wavelength: float):
        if not 1e-7 < wavelength < 1e-4:
            raise ValueError(f"the wavelength is {wavelength}; give metres, such as 633e-9")
        values = _finite(radians, "the phases").reshape(-1)
        known, values = _averaged(_checked_levels(levels, len(values), 2), values)
        self.wavelength = float(wavelength)
        self.radians: Floats = np.interp(np.arange(LEVELS), known, values, math.nan, math.nan)
        """For each of the 256 levels; NaN for one that is not used."""
        self.radians.flags.writeable = False
        self._used = np.arange(int(known[0]), int(known[-1]) + 1)
        wanted = np.arange(BINS) * TURN / BINS
        nearest = np.cos(wanted[:, None] - self.radians[self._used]).argmax(axis=1)
        self._level_of_bin: NDArray[np.uint8] = self._used[nearest].astype(np.uint8)

    @property
    def span(self) -> float:
        """The radians between its least delay and its greatest."""
        return float(np.ptp(self.radians[self._used]))

    def levels(self, radians: ArrayLike) -> NDArray[np.uint8]:
        """The level whose delay is nearest to each of these, give or take whole turns."""
        bins = np.rint(_finite(radians, "the phase") * (BINS / TURN)).astype(np.int64)
        levels: NDArray[np.uint8] = self._level_of_bin[bins & (BINS - 1)]
        return levels

    @classmethod
    def from_intensity(cls, levels: ArrayLike, readings: ArrayLike, wavelength: float, *,
                       dark: float | None = None, bright: float | None = None) -> PhaseTable:
        """Fits a meter's readings that follow the cosine of the phase, in any linear unit.

        An interferometer gives those, and so does the first order of a binary grating of one fixed
        level and the level in question. The delay is taken to rise with the level, and is 0 at the
        lowest. Unless the readings reach both full darkness and full brightness, give those two.
        """
        values = _finite(readings, "the readings").reshape(-1)
        known, values = _averaged(_checked_levels(levels, len(values), FEWEST_READINGS), values)
        phases = phase_from_intensity(known, values, dark, bright)
        return cls(known, phases - phases[0], wavelength)

    @classmethod
    def from_fringes(cls, levels: ArrayLike, images: ArrayLike, wavelength: float, *,
                     reference: ArrayLike | None = None) -> PhaseTable:
        """Fits a camera's images of straight fringes, which move by less than half from one level
        to the next.

        `reference` holds a part of each image, of the same size, that the level does not move; the
        drift of the optics then cancels. The delay is 0 at the lowest level, and more at the
        highest.
        """
        strips = _strips(images, "the images")
        still = None if reference is None else _strips(reference, "the references")
        if still is not None and still.shape != strips.shape:
            raise ValueError(f"the references have the shape {still.shape}, and the images "
                             f"{strips.shape}; cut them to the same size")
        known = _checked_levels(levels, len(strips), FEWEST_READINGS)
        order = np.argsort(known, kind="stable")
        phases = phase_from_fringes(strips[order], None if still is None else still[order])
        known, phases = _averaged(known[order], phases)
        return cls(known, phases - phases[0], wavelength)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a CSV file, which replaces an old one only when it is whole."""
        lines = [f"version,{FILE_VERSION}", f"wavelength_nm,{self.wavelength * 1e9:.9g}",
                 "level,radians", *(f"{level},{self.radians[level]:.6f}" for level in self._used)]
        target = os.path.realpath(path)
        draft = f"{target}.{os.getpid()}.part"
        try:
            with open(draft, "w", encoding="utf-8") as file:
                file.write("\n".join(lines) + "\n")
            os.replace(draft, target)
        finally:
            if os.path.exists(draft):
                os.unlink(draft)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> PhaseTable:
        """Reads what save() writes. Levels may be left out."""
        with open(path, "rb") as file:
            rows = _rows_of(file.read())
        try:
            return cls._from_rows(rows)
        except ValueError as error:
            raise ValueError(f"{os.fspath(path)}: {error}") from None

    @classmethod
    def _from_rows(cls, rows: list[list[str]]) -> PhaseTable:
        facts: dict[str, float] = {}
        points = []
        for name, value, *_ in (row + [""] for row in rows):
            try:
                if name.lower() in ("version", "wavelength_nm"):
                    facts[name.lower()] = float(value)
                elif name.lower() != "level":
                    points.append((float(name), float(value)))
            except ValueError:
                raise ValueError(f'"{name},{value}" is not a level and its radians') from None
        if facts.get("version") != FILE_VERSION:
            raise ValueError(f'this package reads tables that start with "version,{FILE_VERSION}"')
        if "wavelength_nm" not in facts:
            raise ValueError('it lacks a line such as "wavelength_nm,633"')
        return cls([level for level, _ in points], [phase for _, phase in points],
                   facts["wavelength_nm"] * 1e-9)
