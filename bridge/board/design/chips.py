"""The chips and connectors, with their pins. docs/board/parts.md has the sources."""

from . import symbols
from .drawing import Part
from .symbols import DOWN, UP, Symbol, Unit, amplifier, box, pin

SOT23 = "Package_TO_SOT_SMD:SOT-23"
TSSOP16 = "Package_SO:TSSOP-16_4.4x5mm_P0.65mm"
SOIC14 = "Package_SO:SOIC-14_3.9x8.7mm_P1.27mm"
TI, ADI = "Texas Instruments", "Analog Devices"


def chip(name: str, maker: str, mpn: str, footprint: str, *units: Unit, prefix: str = "U",
         shows_names: bool = True) -> Part:
    return Part(Symbol(name, prefix, units, shows_names), name, footprint, maker, mpn)


def run(first_pin: int, name: str, indices: range, kind: str) -> str:
    """Neighbouring pins whose names have an index in place of {}."""
    return " ".join(f"{first_pin + step}:{name.format(index)}:{kind}"
                    for step, index in enumerate(indices))


def alike(name: str, *numbers: int) -> str:
    return " ".join(f"{number}:{name}:s" for number in numbers)


def supply_pins(plus: int, minus: int) -> Unit:
    pins = (pin(f"{plus}:V+:s", (0, -3), UP), pin(f"{minus}:V-:s", (0, 3), DOWN))
    return Unit(pins, (symbols.rectangle(-1, -1, 1, 1, True),), (1.5, 0.4))


FX2 = chip(
    "CY7C68013A", "Infineon", "CY7C68013A-56LTXC",
    "Package_DFN_QFN:QFN-56-1EP_8x8mm_P0.5mm_EP4.5x5.2mm",
    box(18,
        left="9:D-:b . 8:D+:b . . . . . 5:XTALIN:i . . . . . . . 4:XTALOUT:o . . . . . . . "
             "42:~{RESET}:i . . 44:WAKEUP:i . . . 15:SCL:c 16:SDA:b",
        right=f"{run(18, 'PB{0}/FD{0}', range(8), 'b')} "
              + " ".join(f"{45 + bit}:PD{bit}/FD{8 + bit}:b" for bit in range(8))
              + " . 13:IFCLK:b 29:CTL0/FLAGA:o 30:CTL1/FLAGB:o 1:RDY0/SLRD:i 2:RDY1/SLWR:i "
                "35:PA2/SLOE:b 39:PA6/PKTEND:b 38:PA5/FIFOADR1:b 37:PA4/FIFOADR0:b . "
                "33:PA0:b 34:PA1:b 36:PA3:b 40:PA7:b . 31:CTL2:o 54:CLKOUT:o",
        top=f"{alike('VCC', 11, 17, 27, 32, 43, 55)} {alike('AVCC', 3, 7)}",
        bottom=f"{alike('GND', 12, 26, 28, 41, 53, 56)} {alike('AGND', 6, 10)} 57:EP:s "
               "14:RESERVED:i"))
EEPROM = chip(
    "24LC64", "Microchip", "24LC64T-I/SN", "Package_SO:SOIC-8_3.9x4.9mm_P1.27mm",
    box(8, "1:A0:i 3:A2:i . 2:A1:i 7:WP:i", "6:SCL:i 5:SDA:b", "8:VCC:s", "4:GND:s"))
USB_CLAMP = chip(
    "USBLC6-2SC6", "STMicroelectronics", "USBLC6-2SC6", SOT23 + "-6",
    box(8, "1:I/O1:p . 3:I/O2:p", "6:I/O1:p . 4:I/O2:p", "5:VBUS:p", "2:GND:p"))
AND_GATE = chip("74LVC1G97", TI, "SN74LVC1G97DBVR", SOT23 + "-6",
                box(6, "3:IN0:i 6:IN2:i . 1:IN1:i", "4:Y:o", "5:VCC:s", "2:GND:s"))
BUFFERS = chip("74LVC2G17", TI, "SN74LVC2G17DBVR", SOT23 + "-6",
               box(6, "1:1A:i 3:2A:i", "6:1Y:o 4:2Y:o", "5:VCC:s", "2:GND:s", pitch=2))
CRYSTAL = Part(symbols.CRYSTAL, "24MHz", "Crystal:Crystal_SMD_3225-4Pin_3.2x2.5mm",
               "YXC", "X322524MOB4SI")
OSCILLATOR = chip(
    "48MHz", "Abracon", "ASE-48.000MHZ-LC-T",
    "Oscillator:Oscillator_SMD_Abracon_ASE-4Pin_3.2x2.5mm",
    box(6, "1:EN:i", "3:OUT:o", "4:VDD:s", "2:GND:s"), prefix="X")

VIDEO_DAC = chip(
    "AD9744", ADI, "AD9744ARUZ", "Package_SO:TSSOP-28_4.4x9.7mm_P0.65mm",
    box(12, left=run(1, "D{}", range(13, 1, -1), "i") + " . . 28:CLK:i",
        right="22:IOUTA:o . . . . . . . 21:IOUTB:o . . . 17:REFIO:p . 18:FS_ADJ:p",
        top="27:DVDD:s . . . 24:AVDD:s",
        bottom="13:D1:i 14:D0:i 25:MODE:i 15:SLEEP:i 16:REFLO:i 20:AGND:s 26:DGND:s"))
VIDEO_AMPLIFIER = chip(
    "THS3091", TI, "THS3091DDAR", "Package_SO:Texas_R-PDSO-G8_EP2.95x4.9mm_Mask2.4x3.1mm",
    amplifier(3, 2, 6, more=(pin("7:V+:s", (-1, -3), UP, 1.5), pin("4:V-:s", (-1, 3), DOWN, 1.5),
                             pin("9:EP:p", (1, 2), DOWN, 1.5))), shows_names=False)
QUAD_AMPLIFIER = chip(
    "OPA4197", TI, "OPA4197IDR", SOIC14, amplifier(3, 2, 1), amplifier(5, 6, 7),
    amplifier(10, 9, 8), amplifier(12, 13, 14), supply_pins(4, 11), shows_names=False)
COMPARATORS = chip(
    "LM339", TI, "LM339DR", SOIC14, amplifier(5, 4, 2, "c"), amplifier(7, 6, 1, "c"),
    amplifier(9, 8, 14, "c"), amplifier(11, 10, 13, "c"), supply_pins(3, 12), shows_names=False)
FOLLOWER = Part(symbols.NPN, "BCP56", "Package_TO_SOT_SMD:SOT-223-3_TabPin2",
                "Nexperia", "BCP56-16,115")
REFERENCE = chip("REF3020", TI, "REF3020AIDBZR", SOT23,
                 box(6, "1:IN:s", "2:OUT:S", bottom="3:GND:s"))
COM_DAC = chip(
    "DAC8551", TI, "DAC8551IDGKR", "Package_SO:MSOP-8_3x3mm_P0.65mm",
    box(10, "5:~{SYNC}:i 6:SCLK:i 7:DIN:i . 2:VREF:i", "4:VOUT:o . 3:VFB:i", "1:VDD:s", "8:GND:s"))
MULTIPLEXER = chip(
    "ADG1408", ADI, "ADG1408YRUZ", TSSOP16,
    box(8, f"{run(4, 'S{}', range(1, 5), 'p')} 12:S5:p 11:S6:p 10:S7:p 9:S8:p . "
           "1:A0:i 16:A1:i 15:A2:i 2:EN:i", "8:D:p", "13:VDD:s", "3:VSS:s . . 14:GND:s", pitch=2))
ADC = chip(
    "ADS1115", TI, "ADS1115IDGSR", "Package_SO:TSSOP-10_3x3mm_P0.5mm",
    box(10, run(4, "AIN{}", range(4), "i"), "10:SCL:i 9:SDA:b 2:ALERT:c 1:ADDR:i",
        "8:VDD:s", "3:GND:s", pitch=8))
SWITCHES = chip(
    "ADG1412", ADI, "ADG1412YRUZ", TSSOP16,
    box(8, left="3:S1:p . . . . . 14:S2:p . . . . . 11:S3:p . . . . . 6:S4:p . "
                "1:IN1:i 16:IN2:i 9:IN3:i 8:IN4:i",
        right="2:D1:p . . . . . 15:D2:p . . . . . 10:D3:p . . . . . 7:D4:p",
        top="13:VDD:s", bottom="4:VSS:s . . 5:GND:s"))
LEVEL_SHIFTER = chip(
    "74LVC8T245", TI, "SN74LVC8T245PWR", "Package_SO:TSSOP-24_4.4x7.8mm_P0.65mm",
    box(10, run(3, "A{}", range(1, 9), "i"),
        " ".join(f"{22 - bit}:B{bit}:o" for bit in range(1, 9)),
        "1:VCCA:s 2:DIR:i . . 23:VCCB:s 24:VCCB:s", f"{alike('GND', 11, 12, 13)} 22:~{{OE}}:i",
        pitch=2))

BUCK = chip("AP63205", "Diodes", "AP63205WU-7", "Package_TO_SOT_SMD:TSOT-23-6",
            box(8, "3:IN:s 2:EN:i", "6:BST:p 5:SW:p 1:FB:i", bottom="4:GND:s", pitch=3))
BOOST = chip("LMR62014", TI, "LMR62014XMF/NOPB", SOT23 + "-5",
             box(8, "5:VIN:s 4:EN:i", "1:SW:p . 3:FB:i", bottom="2:GND:s", pitch=3))
INVERTER = chip("LM2776", TI, "LM2776DBVR", SOT23 + "-6",
                box(8, "3:VIN:s 4:EN:i", "1:VOUT:S 5:C1+:p 6:C1-:p", bottom="2:GND:s", pitch=3))
_FIXED_REGULATOR = box(8, "1:IN:s 3:EN:i", "5:OUT:S", bottom="2:GND:s", pitch=3)
REGULATOR_1V2 = chip("TLV75512", TI, "TLV75512PDBVR", SOT23 + "-5", _FIXED_REGULATOR)
REGULATOR_3V3 = chip("TLV75533", TI, "TLV75533PDBVR", SOT23 + "-5", _FIXED_REGULATOR)
PANEL_REGULATOR = chip("TPS7A2401", TI, "TPS7A2401DBVR", SOT23 + "-5",
                       box(8, "1:IN:s 3:EN:i", "5:OUT:S 4:FB:i", bottom="2:GND:s", pitch=6))
LOAD_SWITCH = chip("TPS22917", TI, "TPS22917DBVR", SOT23 + "-6",
                   box(8, "1:VIN:s 4:CT:p 3:ON:i", "6:VOUT:S 5:QOD:p", bottom="2:GND:s", pitch=4))
SUPERVISOR = chip("MCP120-450", "Microchip", "MCP120T-450I/TT", SOT23,
                  box(7, "2:VDD:s", "1:~{RST}:c", bottom="3:VSS:s"))

JACK = chip("Jack", "Same Sky", "PJ-102AH",
            "Connector_BarrelJack:BarrelJack_CUI_PJ-102AH_Horizontal",
            box(6, right="1:CENTRE:p . 3:SWITCH:p 2:SLEEVE:p"), prefix="J")
USB_SOCKET = chip("USB-B", "On Shore", "USB-B1HSB6",
                  "Connector_USB:USB_B_OST_USB-B1HSxx_Horizontal",
                  box(6, right="1:VBUS:p . 2:D-:p . 3:D+:p . 4:GND:p 5:SHIELD:p"), prefix="J")


def connector(name: str, maker: str, mpn: str, footprint: str, pins: int, pitch: int = 1) -> Part:
    return chip(name, maker, mpn, footprint,
                box(3, run(1, "P{}", range(1, pins + 1), "p"), pitch=pitch),
                prefix="J", shows_names=False)


TRIGGER_HEADER = connector("1x4", "Wurth", "61300411121",
                           "Connector_PinHeader_2.54mm:PinHeader_1x04_P2.54mm_Vertical", 4)
PANEL_HEADER = connector("2x20", "Sullins", "SBH11-PBPC-D20-ST-BK",
                         "Connector_IDC:IDC-Header_2x20_P2.54mm_Vertical", 40)
ADAPTER_SOCKET = connector("2x20-socket", "Sullins", "SFH11-PBPC-D20-ST-BK",
                           "Connector_PinSocket_2.54mm:PinSocket_2x20_P2.54mm_Vertical", 40)
FINE_FLEX = connector(
    "0.5mm", "Amphenol", "F32R-1A7H1-11024",
    "Connector_FFC-FPC:Amphenol_F32R-1A7x1-11024_1x24-1MP_P0.5mm_Horizontal", 24, 2)
COARSE_FLEX = connector("1.0mm", "TE Connectivity", "2-84952-4",
                        "Connector_FFC-FPC:TE_2-84952-4_1x24-1MP_P1.0mm_Horizontal", 24, 2)
