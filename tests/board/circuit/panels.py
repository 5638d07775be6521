"""The panels as their datasheets give them: pins, worst loads and limits. Nothing here comes from
the design, so that the adapters are checked too."""

from dataclasses import dataclass

# The bit of the gateware's panel[] that each logic pin should follow.
LOGIC_BITS = {"HST": 0, "VST": 1, "VCK": 2, "EN": 3, "ENB": 3, "WIDE": 4, "PCG": 4, "BLK": 5,
              "HCK1": 6, "HCK2": 7, "RGT": 8, "DWN": 9, "MODE1": 10, "MODE2": 11, "MODE3": 12}


@dataclass(frozen=True)
class Panel:
    name: str
    pins: tuple
    video: tuple  # in the order of the channels
    modes: dict  # the width of each, in dots
    identity: int
    centre: float
    com: float
    black: float
    psig_seconds: float  # to settle in
    farads: dict  # by pin, or for "video"
    sourced_amps: dict  # by a pin that is low; other logic pins source 150 uA
    supplies: dict  # the most current of each
    supply_range: tuple
    high_range: tuple
    highest_low: float
    highest: dict  # absolute limits, by pin, or for "video" or "other"

    @property
    def logic(self):
        return [pin for pin in self.pins if pin in LOGIC_BITS]

    @property
    def driven(self):
        return [pin for pin in self.pins if not pin.startswith("TEST") and pin != "VSS"]

    def absolute_limits(self, pin):
        if pin == "VSSG":
            return -3.0, 1.0
        kind = "video" if pin in (*self.video, "PSIG") else "other"
        return -1.0, self.highest.get(pin, self.highest[kind])


def acx_pins(pin7, pin9):
    return tuple(f"""TESTL COM VST VCK EN DWN {pin7} VSS {pin9} VSSG TEST2 WIDE HST REF TEST CEXT
                     HCK2 HCK1 PSIG GREEN RED BLUE RGT TESTR""".split())


ACX_HIGHEST = {"video": 13, "other": 17, "VVDD": 15, "VDDG": 18,
               "VST": 15, "VCK": 15, "EN": 15, "DWN": 15, "REF": 15}
PANELS = {panel.name: panel for panel in (
    Panel("acx301akm", acx_pins("VVDD", "HVDD"), ("BLUE", "RED", "GREEN"),
          dict.fromkeys(("ntsc", "pal", "ntsc-wide", "pal-wide"), 880), 12, 5.5, 5.1, 4.0, 2.8e-6,
          {"video": 210e-12, "PSIG": 34e-9, "HCK1": 85e-12, "HCK2": 85e-12, "HST": 40e-12},
          {"HCK1": 900e-6, "HCK2": 900e-6, "HST": 300e-6, "REF": 1200e-6},
          # Video reaches 9.5 V, and must stay 2 V under the supply.
          {"HVDD": 5e-3, "VVDD": 1.3e-3}, (11.5, 14.0), (2.6, 5.5), 0.3, ACX_HIGHEST),
    Panel("acx306ak", acx_pins("VDD", "VDDG"), ("BLUE", "RED", "GREEN"),
          {"ntsc": 490, "pal": 490}, 9, 6.0, 5.5, 4.0, 1.4e-6,
          {"video": 150e-12, "PSIG": 8e-9, "HCK1": 65e-12, "HCK2": 65e-12, "HST": 50e-12},
          {"HCK1": 600e-6, "HCK2": 600e-6, "HST": 200e-6, "REF": 900e-6},
          {"VDD": 6.3e-3}, (11.4, 12.6), (2.6, 5.5), 0.3, ACX_HIGHEST),
    Panel("lcx016al",
          tuple("""PSIG SIG4 SIG3 SIG5 SIG2 SIG6 SIG1 HVDD RGT MODE3 MODE2 MODE1 HST HCK1 HCK2 VSS
                   BLK ENB VCK VST PCG DWN VVDD COM""".split()),
          ("SIG1", "SIG2", "SIG3", "SIG4", "SIG5", "SIG6"),
          {"mac17": 832, "mac17-60": 832, "svga": 800, "svga-60": 800, "pal": 762, "ntsc": 640,
           "vga": 640, "pc98": 640},
          3, 7.0, 6.6, 4.5, 0.8e-6, {"video": 220e-12, "PSIG": 15e-9},
          {"HCK1": 500e-6, "HCK2": 1000e-6, "HST": 500e-6, "VCK": 1000e-6},
          {"HVDD": 10e-3, "VVDD": 5e-3}, (15.2, 15.8), (4.5, 5.5), 0.4,
          {"video": 15, "other": 17, "HVDD": 20, "VVDD": 20}),
)}
