""".npy sources, and the warnings of settings that spoil an exact picture."""

import subprocess

import numpy as np
import pytest
from recording import recorded

PC98 = (400, 640)
PC98_HZ = "framerate=56.42"


def paneld(*arguments, panel="lcx016al"):
    return subprocess.run(["paneld", "--panel", panel, "--mode=pc98", "--fit=none", "--fast",
                           "--output=file:stream", *arguments], capture_output=True, text=True)


def shown(*arguments):
    done = paneld(*arguments)
    assert (done.returncode, done.stderr) == (0, "")
    return np.array([field.samples[:, 1:-1] for field in recorded("stream")])


@pytest.mark.parametrize("order, version", [("C", (1, 0)), ("F", (2, 0)), ("C", (3, 0))])
def test_a_stack_plays_dot_for_dot(noise, order, version):
    stack = noise(5, *PC98)
    with open("stack.npy", "wb") as file:
        np.lib.format.write_array(file, np.asarray(stack, order=order), version)
    assert np.array_equal(shown("--input-option", PC98_HZ, "stack.npy"), stack)


def test_a_stack_loops_and_starts_anywhere(noise):
    stack = noise(3, *PC98)
    np.save("stack.npy", stack)
    wire = shown("--input-option", PC98_HZ, "--loop", "--start=0.02", "--fields=5", "stack.npy")
    assert np.array_equal(wire, stack[[1, 2, 0, 1, 2]])


def test_one_picture_is_a_still_and_a_mask_is_black_and_white(noise):
    mask = noise(*PC98) > 127
    np.save("mask.npy", mask)
    assert np.array_equal(shown("--fields=9", "mask.npy"), [mask * 255] * 9)


@pytest.mark.parametrize("order", "CF")
def test_colours_come_in_the_order_red_green_blue(noise, order):
    stack = noise(2, *PC98, 3)
    np.save("stack.npy", np.asarray(stack, order=order))
    colours = ["red", "green", "blue"]
    done = subprocess.run(["paneld", "--panel=lcx016al", "--mode=pc98", "--fit=none", "--fast",
                           "--projector", "--input-option", PC98_HZ, "stack.npy",
                           *(f"--{colour}-output=file:{colour}" for colour in colours)])
    assert done.returncode == 0
    for index, colour in enumerate(colours):
        assert np.array_equal([field.samples[:, 1:-1] for field in recorded(colour)],
                              stack[..., index])


@pytest.mark.parametrize("array, words", [
    (np.zeros((4, 8)), "f8; save levels from 0 to 255 with astype"),
    (np.zeros((4, 8), np.int8), "i1"),
    (np.zeros((4, 8), "u1,u1"), "type"),
    (np.array([[None]]), "type"),
    (np.zeros(8, np.uint8), "shape is (8,)"),
    (np.uint8(1), "shape is ()"),
    (np.zeros((0, 4, 8), np.uint8), "shape"),
    (np.zeros((2, 2, 4, 8), np.uint8), "shape"),
    (np.zeros((2, 2, 2, 4, 3), np.uint8), "shape"),
    (np.zeros((1, 9000), np.uint8), "8192"),
])
def test_an_array_that_is_no_picture_is_refused(array, words):
    np.save("wrong.npy", array)
    done = paneld("wrong.npy")
    assert done.returncode == 1 and "wrong.npy" in done.stderr and words in done.stderr


def test_a_cut_stack_plays_its_whole_pictures_and_damage_is_survived(noise):
    np.save("stack.npy", noise(3, 8, 8))
    whole = open("stack.npy", "rb").read()
    open("cut.npy", "wb").write(whole[:-1])
    done = paneld("--input-option", PC98_HZ, "cut.npy")
    assert done.returncode == 0 and len(done.stderr.splitlines()) == 1
    assert len(recorded("stream")) == 2
    for size in (6, 60, 130):
        open("cut.npy", "wb").write(whole[:size])
        assert paneld("cut.npy").returncode == 1
    for place, byte in noise(6, 2):
        damaged = bytearray(whole)
        damaged[6 + place % 70] = byte
        open("damaged.npy", "wb").write(damaged)
        assert paneld("--fields=2", "damaged.npy").returncode in (0, 1)


@pytest.mark.parametrize("shape, is_cropped", [
    (PC98, False), ((100, 100), False), ((401, 640), True), ((10, 641), True)])
def test_fit_none_warns_once_of_a_picture_that_it_crops(shape, is_cropped):
    np.save("stack.npy", np.zeros((2, *shape), np.uint8))
    said = paneld("stack.npy").stderr
    assert said.count(f"crops a picture of {shape[1]}x{shape[0]} to the 640x400") == is_cropped
    assert paneld("--fit=contain", "stack.npy").stderr == ""


def test_gamma_warns_only_when_it_alters_a_users_table():
    open("table.csv", "w").write("version,1\ngrey,volts\n0,4.5\n255,0.5\n")
    open("own.conf", "w").write('version = 1; base = "lcx016al"; light = { table = "table.csv"; };')
    for option in ("--gamma", "--brightness", "--contrast"):
        said = paneld(f"{option}=0.9", "pattern:black", panel="own.conf").stderr
        assert said.count(f"{option} alters the table of") == 1
    assert paneld("--gamma=2.2", "pattern:black", panel="own.conf").stderr == ""
    assert paneld("pattern:black", panel="own.conf").stderr == ""
    assert paneld("--gamma=1", "pattern:black").stderr == ""
