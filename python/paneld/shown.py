"""The daemon's report of one pattern."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Shown:
    """When a pattern was on the glass."""

    field: int
    """The number of its first whole field. The daemon's first is 0."""
    time: float
    """When that field had been written, in seconds by time.monotonic()."""
    late_fields: int = 0
    """For how many fields too long the pattern before it stayed."""
    stalled: bool = False
    """The host kept the bridge waiting, so a field lasted longer than the others."""
    cut: bool = False
    """Damage or a long stall made the bridge finish a field in black."""

    @property
    def late(self) -> bool:
        """It did not have exactly the time that it should."""
        return self.late_fields > 0 or self.stalled or self.cut
