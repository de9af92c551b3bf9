"""Bakes the rooms with pbrbake and with Cycles. As a program, it is the benchmark of the two."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy
import pbrbake

from rooms import ROOMS, SIZE, write_room


def timed(*words, **options):
    start = time.perf_counter()
    subprocess.run([str(word) for word in words], check=True, stdout=subprocess.DEVNULL, **options)
    return time.perf_counter() - start


def cycles(name, samples, seed=0, finer=1):
    """The lightmap, and the seconds that the whole process took.

    Cycles does not spread its samples over a whole texel. For that, it bakes `finer` times the size.
    """
    # Blender takes its Python from the PATH.
    seconds = timed("blender", "--background", "--factory-startup", "--python-exit-code", 1, "--python",
                    Path(__file__).with_name("cycles_bake.py"), "--", f"{name}.gltf", SIZE * finer,
                    samples // finer**2, seed, "cycles.npy", env={"PATH": "/usr/bin:/bin"})
    return numpy.load("cycles.npy").reshape(SIZE, finer, SIZE, finer, 3).mean((1, 3)), seconds


def ours(name, samples):
    seconds = timed(Path(os.environ["BUILD"]) / "bin/pbrbake", "lightmap", f"{name}.gltf", "-o", "lit.glb",
                    "--quiet", "--size", SIZE, "--samples", samples, "--no-denoise", "--format", "full")
    return pbrbake.load("lit_lightmap.exr").levels[0][..., :3], seconds


def in_the_open(used, reference):
    """Leaves out the texels under blocks and above the lamp, and those round them. We mend those."""
    hidden = used & (reference.max(2) <= 0.05 * numpy.median(reference.max(2)[used]))
    shifts = [(x, y) for x in range(-1, 2) for y in range(-1, 2)]
    return used & ~numpy.any([numpy.roll(hidden, shift, (0, 1)) for shift in shifts], 0)


def error(light, reference, texels):
    """The RMS of the difference, over that of the reference."""
    return float(numpy.linalg.norm((light - reference)[texels]) / numpy.linalg.norm(reference[texels]))


def benchmark(name):
    """Cycles' time over ours, for the same noise."""
    used = write_room(name)
    (first, seconds), (second, other_seconds) = cycles(name, 1024), cycles(name, 1024, seed=1)
    texels = in_the_open(used, first)
    their_error, their_seconds = error(first, second, texels) / 2**0.5, min(seconds, other_seconds)
    reference, _ = ours(name, 8192)
    for samples in (round(32 * 2 ** (step / 4)) for step in range(24)):
        light, seconds = ours(name, samples)
        # The reference holds these samples too, which hides some of their noise.
        our_error = error(light, reference, texels) / (1 - samples / 8192) ** 0.5
        if our_error <= their_error:
            break
    else:
        sys.exit(f"{name}: pbrbake did not get down to the noise of Cycles")
    seconds = min(seconds, ours(name, samples)[1])
    print(f"  {name}: Cycles {their_error:.2%} in {their_seconds:.2f} s with 1024 samples, "
          f"pbrbake {our_error:.2%} in {seconds:.2f} s with {samples}", file=sys.stderr)
    return their_seconds / seconds


if __name__ == "__main__":
    print(min(benchmark(name) for name in ROOMS))
