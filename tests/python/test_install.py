import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2]
PACKAGE = Path(os.environ["BUILD"]) / "python" / "pbrbake"
BAKE = """
import numpy, pbrbake
print("mean", round(float(pbrbake.prefilter(numpy.full((8, 16, 3), 2.0), size=4).levels[1].mean()), 3))
open("bake.toml", "w").write("[[job]]\\nrun = 'brdf-table'\\noutput = 'a.dds'\\nsize = 8")
pbrbake.build("bake.toml")
print(pbrbake.__file__, len(pbrbake.load("a.dds").levels[0]))
"""


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONPATH")


def run(*words):
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def packages():
    return run(sys.executable, "-B", SOURCE / "python/build_backend.py", PACKAGE, ".").split()


def wheel():
    return packages()[0]


def check_installing(what):
    run(sys.executable, "-m", "venv", "--system-site-packages", "venv")
    run("venv/bin/pip", "install", "--no-index", what)
    said = run("venv/bin/python", "-c", BAKE)
    assert "mean 2.0" in said and "site-packages/pbrbake/__init__.py 8" in said
    assert "0.04" in run("venv/bin/pbrbake", "f0", "1.5")


def test_pip_installs_a_wheel():
    check_installing(wheel())


@pytest.mark.clients
def test_pip_builds_the_source_distribution(monkeypatch, tmp_path):
    # With these, the objects of the main build come from the compiler cache.
    settings = {"CMAKE_GENERATOR": "Ninja", "CMAKE_CXX_COMPILER_LAUNCHER": shutil.which("ccache") or "",
                "TMPDIR": str(tmp_path), "CCACHE_BASEDIR": str(tmp_path)}
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    check_installing(packages()[1])


@pytest.mark.clients
def test_it_runs_inside_blender():
    run(sys.executable, "-m", "pip", "install", "--no-index", "--target", "modules", wheel())
    script = f"""
import sys
sys.path.append("{Path("modules").resolve()}")
{BAKE}
import bpy
image = bpy.data.images.new("sky", 16, 8, float_buffer=True)
image.pixels = [3, 3, 3, 1] * 128
pbrbake.convert(numpy.reshape(image.pixels, (8, 16, 4))[::-1], output="cross.exr", out_layout="hstrip")
print("read", bpy.data.images.load("{Path("cross.exr").resolve()}").pixels[0])
"""
    # Blender takes its Python from the PATH.
    said = run("env", "PATH=/usr/bin:/bin", "blender", "--background", "--factory-startup",
               "--python-exit-code", "1", "--python-expr", script)
    assert "mean 2.0" in said and "read 3.0" in said
