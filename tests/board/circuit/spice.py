"""Builds a SPICE deck from the exported netlists, and runs it in ngspice."""

import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from . import netlist

ANALOGUE_SHEETS = ("channels_a", "channels_b", "channels_c", "bias", "readback", "panel")
POWER_SHEETS = ("inlet", "supplies", "panel_power", "fpga")
# The pins that each model of models.lib takes, or the net where it needs one beyond its own.
MODEL_PINS = {
    "AD9744": ("word", 22, 21, 17, 18, 24),
    "THS3091": (3, 2, 6, 7, 4),
    "OPA4197": (3, 2, 1, 5, 6, 7, 10, 9, 8, 12, 13, 14, 4),
    "REF3020": (1, 2),
    "DAC8551": ("word", 2, 4),
    "ADG1412": (3, 2, 1, 14, 15, 16, 11, 10, 9, 6, 7, 8),
    "ADG1408": (1, 16, 15, 4, 5, 6, 7, 12, 11, 10, 9, 8),
    "74LVC8T245": (*range(3, 11), *range(21, 13, -1), 24),
    "AP63205": (3, 5, 1),
    "LMR62014": (5, 1, 3, "+16V5"),
    "LM2776": (3, 1),
    "TLV75512": (1, 3, 5),
    "TLV75533": (1, 3, 5),
    "TPS7A2401": (1, 3, 5, 4),
    "TPS22917": (1, 3, 6, 5),
    "LM339": (5, 4, 2, 7, 6, 1, 9, 8, 14, 11, 10, 13),
    "MCP120-450": (2, 1),
}
# The DAC of each output: six of video, PSIG and COM.
DACS = (*(f"U5{channel}1" for channel in range(7)), "U603")
# The bootstrap, flying and timing capacitors, which the averaged models do without.
LEFT_OUT = ("C203", "C212", "C813")
WIRING_FARADS = 30e-12
PANEL_OHMS = 400e3


def node(net):
    plain = re.sub(r"\W", "_", net.replace("+", "p").replace("-", "m"))
    return "0" if net == "GND" else f"n_{plain.lower()}"


def quantity(value):
    number, prefix = re.match(r"([\d.]+)([pnuk]?)", value).groups()
    return float(number) * {"p": 1e-12, "n": 1e-9, "u": 1e-6, "k": 1e3, "": 1}[prefix]


def waveform(times, values, rise):
    """A source that steps to each value at its time."""
    points = [f"0 {values[0]:g}"]
    for index in np.flatnonzero(np.diff(values)) + 1:
        points.append(f"{times[index]:.12g} {values[index - 1]:g} "
                      f"{times[index] + rise:.12g} {values[index]:g}")
    return "PWL(" + "\n+ ".join(points) + ")"


class Nominal:
    """Says how each part differs from its marked value. This one says that none does."""

    def scale(self, component):
        return 1.0

    def parameters(self, component):
        return {}


class Deck:
    """The board's sheets, with a panel on its adapter."""

    def __init__(self, panel, sheets, parts=Nominal(), cable_henries=60e-9):
        self.panel, self.parts, self.lines = panel, parts, []
        board, adapter = netlist.export("bridge"), netlist.export(panel.name)
        self.board = board
        for component in board.values():
            if component.sheet in sheets and component.reference not in LEFT_OUT:
                self.add_component(component, node)
        for component in adapter.values():
            self.add_component(component, self.adapter_node)
        for pin, net in adapter["J1"].nets.items():
            ends = node(board["J801"].nets[pin]), self.adapter_node(net)
            self.add(f"Rheader{pin} {ends[0]} {ends[1]} 0.02")
        for number, pin in enumerate(panel.pins, 1):
            self.add_panel_pin(pin, self.adapter_node(adapter["J2"].nets[number]), cable_henries)

    @staticmethod
    def adapter_node(net):
        return node(net if net == "GND" else f"adapter {net}")

    def add(self, *lines):
        self.lines += lines

    def add_component(self, component, node_of):
        name, symbol = component.reference, component.symbol
        nodes = {pin: node_of(net) for pin, net in component.nets.items()}
        parameters = self.parts.parameters(component)
        more = " ".join(f"{key}={value:g}" for key, value in parameters.items())
        if symbol in ("R", "C", "C_Polarized"):
            size = quantity(component.value) * self.parts.scale(component)
            self.add(f"{name} {nodes[1]} {nodes[2]} {size:.9g} {more}")
        elif symbol in ("L", "Fuse"):
            self.add(f"R{name} {nodes[1]} {nodes[2]} {0.2 if symbol == 'Fuse' else 0.06}")
        elif symbol in ("D", "D_Zener"):
            model = re.sub(r"^(?=\d)", "D", component.value.split()[0])
            self.add(f"{name} {nodes[2]} {nodes[1]} {model}")
        elif symbol == "NPN":
            self.add(f"{name} {nodes[2]} {nodes[1]} {nodes[3]} {component.value}")
        elif symbol in MODEL_PINS:
            ends = [f"word{DACS.index(name)}" if pin == "word" else nodes.get(pin) or node(pin)
                    for pin in MODEL_PINS[symbol]]
            model = symbol.removeprefix("74").replace("-", "_")
            self.add(f"X{name} {' '.join(ends)} {model} {more}")

    def add_panel_pin(self, pin, contact, cable_henries):
        """The node of each pin has the pin's name."""
        panel = self.panel
        supply = next(iter(panel.supplies))
        volts = panel.supply_range[0]
        is_video = pin in panel.video
        if is_video or pin == "PSIG":
            self.add(f"Lcable{pin} {contact} cable{pin} {cable_henries}")
            contact = f"cable{pin}"
        farads = panel.farads.get("video" if is_video else pin, 5e-9 if pin == "COM" else 20e-12)
        self.add(f"Rcable{pin} {contact} {pin} 0.3", f"Rpin{pin} {pin} 0 {PANEL_OHMS}",
                 f"Cpin{pin} {pin} 0 {farads + WIRING_FARADS}")
        if pin in panel.supplies:
            self.add(f"Rload{pin} {pin} 0 {volts / panel.supplies[pin]}")
        elif pin in (*panel.logic, "REF"):
            self.add(f"Rsource{pin} {supply} {pin} {volts / panel.sourced_amps.get(pin, 150e-6)}")
        elif pin in ("VSSG", "VDDG"):  # the panel's own charge pumps, whose strength is assumed
            self.add(f"Gpump{pin} 0 {pin} {supply} 0 {-10e-6 if pin == 'VSSG' else 10e-6}")

    def hold_rails(self):
        """Ideal supplies, at the ends of their ranges that leave the amplifiers least room."""
        logic = max(self.panel.high_range[0] + 0.25, 3.3)
        rails = {"+16V5": 15.9, "-5V": -4.4, "+3V3": 3.3, "+3V3A": 3.3, "VLOGIC": logic,
                 "VPANEL": self.panel.supply_range[0]}
        self.add(*(f"V{node(net)} {node(net)} 0 {volts}" for net, volts in rails.items()))

    def run(self, analysis, nodes):
        """The swept value, and the volts at each of the nodes."""
        text = "\n".join([
            "bridge", f".include {Path(__file__).with_name('models.lib')}", *self.lines,
            ".options rshunt=1e12 reltol=1e-4", ".save " + " ".join(f"v({name})" for name in nodes),
            analysis, ".end\n"])
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "deck.cir").write_text(text)
            Path(folder, ".spiceinit").write_text("set num_threads=1\n")
            done = subprocess.run(["ngspice", "-b", "-r", "out.raw", "deck.cir"], cwd=folder,
                                  capture_output=True, text=True)
            assert done.returncode == 0 and "aborted" not in done.stderr, done.stderr[-1000:]
            head, _, data = Path(folder, "out.raw").read_bytes().partition(b"Binary:\n")
        names = re.findall(r"^\t\d+\t(\S+)", head.decode(), re.MULTILINE)
        columns = np.frombuffer(data).reshape(-1, len(names)).T
        return columns[0], {name: columns[names.index(f"v({name.lower()})")] for name in nodes}
