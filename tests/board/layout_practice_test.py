"""What DRC does not see, measured on the committed boards. Lengths are in millimetres."""

import functools
import math
import os
import sys
from pathlib import Path

import numpy as np
import pcbnew
import pytest

sys.path.insert(0, str(Path(os.environ["PANELD_SOURCE"]) / "bridge/board"))
from layout import kicad, rules  # noqa: E402

ADAPTERS = list(kicad.projects())[1:]
AMPLIFIERS = [f"U{502 + 10 * channel}" for channel in range(7)]


@functools.cache
def board(name="bridge"):
    return pcbnew.LoadBoard(str(kicad.projects()[name].with_suffix(".kicad_pcb")))


@functools.cache
def copper(kind):
    """The bridge's tracks or vias, by net."""
    nets = {}
    for item in board().GetTracks():
        if item.GetClass() == kind:
            nets.setdefault(item.GetNetname(), []).append(item)
    return nets


def part(reference):
    return board().FindFootprintByReference(reference)


def pad(name):
    reference, number = name.split(".")
    return part(reference).FindPadByNumber(number)


def distance(a, b):
    return math.dist(pcbnew.ToMM(a.GetPosition()), pcbnew.ToMM(b.GetPosition()))


def length_on_top(net):
    """Of a net that must have no via."""
    assert net not in copper("PCB_VIA")
    return sum(pcbnew.ToMM(track.GetLength()) for track in copper("PCB_TRACK")[net])


@pytest.mark.parametrize("name", kicad.projects())
def test_the_ground_plane_is_whole(name):
    pcb = board(name)
    assert pcb.GetCopperLayerCount() == 4
    assert {item.GetLayer() for item in pcb.GetTracks()} == {pcbnew.F_Cu, pcbnew.B_Cu}
    (zone,) = [zone for zone in pcb.Zones() if zone.GetLayer() == pcbnew.In1_Cu]
    fill = zone.GetFilledPolysList(pcbnew.In1_Cu)
    assert (zone.GetNetname(), fill.OutlineCount()) == ("GND", 1)
    assert fill.Area() > 0.85 * pcb.GetBoardEdgesBoundingBox().GetArea()


def test_decoupling_sits_at_its_pin():
    gaps = {}
    for each in board().GetFootprints():
        if each.GetValue() == "100n" and each.HasFieldByName("Near") and each.GetFieldText("Near"):
            pin = pad(each.GetFieldText("Near"))
            gaps[each.GetReference()] = min(distance(pin, end) for end in each.Pads())
    assert len(gaps) > 60
    assert {name: gap for name, gap in gaps.items() if gap > 4} == {}


@pytest.mark.parametrize("amplifier", AMPLIFIERS)
def test_feedback_is_short_and_has_no_via(amplifier):
    assert length_on_top(pad(f"{amplifier}.2").GetNetname()) < 18  # with the DAC's output
    assert length_on_top(pad(f"{amplifier}.6").GetNetname()) < 15
    feedback = part(f"R{int(amplifier[1:]) + 4}")
    assert min(distance(pad(f"{amplifier}.2"), end) for end in feedback.Pads()) < 4


@pytest.mark.parametrize("chip", AMPLIFIERS + ["U301"])
def test_an_exposed_pad_has_thermal_vias(chip):
    exposed = max(part(chip).Pads(), key=lambda each: each.GetBoundingBox().GetArea())
    assert sum(exposed.HitTest(via.GetPosition()) for via in copper("PCB_VIA")["GND"]) >= 6


@pytest.mark.parametrize("switch, capacitor, chip", [("U201.5", "C201", "U201"),
                                                     ("U202.1", "C209", "U202")])
def test_a_converter_is_tight_and_far_from_the_video(switch, capacitor, chip):
    assert length_on_top(pad(switch).GetNetname()) < 14
    assert distance(part(capacitor), part(chip)) < 5
    assert min(distance(pad(switch), part(name)) for name in AMPLIFIERS + ["U602"]) > 20


def test_the_usb_pair_is_short_and_matched():
    plus, minus = length_on_top("USB_D+"), length_on_top("USB_D-")
    assert plus < 25
    assert abs(plus - minus) < 1.25
    assert {pcbnew.ToMM(track.GetWidth()) for net in ("USB_D+", "USB_D-")
            for track in copper("PCB_TRACK")[net]} == {rules.USB_WIDTH}


def odd_mode_capacitance(is_in_air):
    """Of one track of the pair, over epsilon 0, by finite differences on half the cross-section."""
    step, mask, mask_permittivity = 0.01, 2, 3.8
    left, width, height, thickness = (round(each / step) for each in (
        rules.USB_GAP / 2, rules.USB_WIDTH, rules.PREPREG, rules.OUTER_COPPER - 0.001))
    cells = np.ones((120, 150))
    if not is_in_air:
        cells[height:height + mask] = mask_permittivity
        cells[height:height + thickness + mask, left - mask:left + width + mask] = mask_permittivity
        cells[:height] = rules.PREPREG_PERMITTIVITY
    across, up = (cells[:-1] + cells[1:]) / 2, (cells[:, :-1] + cells[:, 1:]) / 2
    weights = across[:, :-1], across[:, 1:], up[:-1], up[1:]
    volts = np.zeros((121, 151))
    volts[height:height + thickness + 1, left:left + width + 1] = 1
    inner = volts[1:-1, 1:-1]
    squares = np.indices(inner.shape).sum(0) % 2
    colours = [(squares == colour) & (inner == 0) for colour in (0, 1)]
    for free in colours * 300:
        around = volts[1:-1, :-2], volts[1:-1, 2:], volts[:-2, 1:-1], volts[2:, 1:-1]
        mean = sum(weight * each for weight, each in zip(weights, around)) / sum(weights)
        inner += 1.93 * (mean - inner) * free
    return ((across * np.diff(volts[1:-1], axis=1) ** 2).sum()
            + (up * np.diff(volts[:, 1:-1], axis=0) ** 2).sum())


def test_the_usb_pair_is_90_ohms():
    ohms = 2 * 376.73 / math.sqrt(odd_mode_capacitance(False) * odd_mode_capacitance(True))
    assert ohms == pytest.approx(90, rel=0.1)


@pytest.mark.parametrize("name", ADAPTERS)
def test_an_adapter_meets_the_header_pin_for_pin(name):
    def pins(connector):
        first = connector.FindPadByNumber("1").GetPosition()
        return {each.GetNumber(): tuple(each.GetPosition() - first) for each in connector.Pads()}

    socket = board(name).FindFootprintByReference("J1")
    assert socket.IsFlipped() and not part("J801").IsFlipped()
    assert pins(socket) == pins(part("J801"))


@pytest.mark.parametrize("reference, bottom, top", [("J2", "F32R", "F32Q"),
                                                    ("J3", "84952", "84953")])
def test_a_flex_connector_has_a_top_contact_twin(reference, bottom, top):
    name = board(ADAPTERS[0]).FindFootprintByReference(reference).GetFPIDAsString()
    assert bottom in name
    lands = [set(kicad.footprint_shape(each).lands) for each in (name, name.replace(bottom, top))]
    assert lands[0] == lands[1]
