"""Resistors, capacitors and the other parts with one or two pins."""

import re

from . import symbols
from .drawing import Part

METRIC = {"0603": "1608", "0805": "2012", "1206": "3216", "2512": "6332"}


def _resistor(ohms: str, size: str, series: str, tolerance: str) -> Part:
    whole, fraction, unit = re.findall(r"^(\d+)\.?(\d*)(k?)$", ohms)[0]
    mpn = series.format(size=size, value=f"{whole}{unit.upper() or 'R'}{fraction}")
    footprint = f"Resistor_SMD:R_{size}_{METRIC[size]}Metric"
    return Part(symbols.RESISTOR, ohms + tolerance, footprint, "Yageo", mpn)


def resistor(ohms: str, size: str = "0603") -> Part:
    """Thick film, 1 %."""
    return _resistor(ohms, size, "RC{size}FR-07{value}L", "")


def precise(ohms: str, size: str = "0603") -> Part:
    """Thin film, 0.1 % and 25 ppm/K."""
    return _resistor(ohms, size, "RT{size}BRD07{value}L", " 0.1%")


def _ceramic(farads: str, size: str, mpn: str) -> Part:
    footprint = f"Capacitor_SMD:C_{size}_{METRIC[size]}Metric"
    return Part(symbols.CAPACITOR, farads, footprint, "Samsung", mpn)


# Each is rated for 25 V or more, so any of them suits any rail.
C_12P = _ceramic("12p", "0603", "CL10C120JB8NNNC")
C_120P = _ceramic("120p", "0603", "CL10C121JB8NNNC")
C_1N = _ceramic("1n", "0603", "CL10B102KB8NNNC")
C_10N = _ceramic("10n", "0603", "CL10B103KB8NNNC")
C_100N = _ceramic("100n", "0603", "CL10B104KB8NNNC")
C_1U = _ceramic("1u", "0805", "CL21B105KBFNNNE")
C_4U7 = _ceramic("4.7u", "0805", "CL21A475KAQNNNE")
C_10U = _ceramic("10u", "1206", "CL31A106KBHNNNE")
C_22U = _ceramic("22u", "1206", "CL31A226KAHNNNE")

STORE = Part(symbols.ELECTROLYTIC, "10000u 16V", "Capacitor_THT:CP_Radial_D18.0mm_P7.50mm",
             "Nichicon", "UVR1C103MHD")
CHARGER = Part(symbols.RESISTOR, "22 1.5W", "Resistor_SMD:R_2512_6332Metric",
               "Vishay", "CRCW251222R0FKEGHP")
FUSE = Part(symbols.FUSE, "1.1A", "Fuse:Fuse_1812_4532Metric", "Littelfuse", "1812L110/33MR")
_SRN6045 = "Inductor_SMD:L_Bourns_SRN6045TA"
L_4U7 = Part(symbols.INDUCTOR, "4.7u", _SRN6045, "Bourns", "SRN6045TA-4R7M")
L_10U = Part(symbols.INDUCTOR, "10u", _SRN6045, "Bourns", "SRN6045TA-100M")

SCHOTTKY = Part(symbols.DIODE, "B340A", "Diode_SMD:D_SMA", "Diodes", "B340A-13-F")
SMALL_SCHOTTKY = Part(symbols.DIODE, "B140HW", "Diode_SMD:D_SOD-123", "Diodes", "B140HW-7")
SMALL_DIODE = Part(symbols.DIODE, "1N4148W", "Diode_SMD:D_SOD-123", "Diodes", "1N4148W-7-F")
SUPPRESSOR = Part(symbols.ZENER, "SMBJ13A", "Diode_SMD:D_SMB", "Littelfuse", "SMBJ13A")
ZENER_2V7 = Part(symbols.ZENER, "2.7V 2%", "Diode_SMD:D_SOD-323", "Nexperia", "BZX384-B2V7,115")
ZENER_3V9 = Part(symbols.ZENER, "3.9V 2%", "Diode_SMD:D_SOD-323", "Nexperia", "BZX384-B3V9,115")
GREEN_LED = Part(symbols.LED, "green", "LED_SMD:LED_0603_1608Metric", "Lite-On", "LTST-C191KGKT")
RED_LED = Part(symbols.LED, "red", "LED_SMD:LED_0603_1608Metric", "Lite-On", "LTST-C191KRKT")

HOLE = Part(symbols.HOLE, "M3", "MountingHole:MountingHole_3.2mm_M3_Pad")
FIDUCIAL = Part(symbols.FIDUCIAL, "Fiducial", "Fiducial:Fiducial_1mm_Mask2mm")


def test_point(net: str) -> Part:
    return Part(symbols.TEST_POINT, net, "TestPoint:TestPoint_Pad_D1.5mm")
