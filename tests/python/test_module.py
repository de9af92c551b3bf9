import inspect
import json
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import pbrbake

BIN = Path(os.environ["BUILD"]) / "bin"


@pytest.fixture(autouse=True)
def sky(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    subprocess.run([BIN / "sample-sky", "sky.hdr", "128"], check=True)


def program(*words):
    return json.loads(subprocess.run([BIN / "pbrbake", *words, "--json"], capture_output=True).stdout)


def test_a_function_does_what_its_command_does():
    result = pbrbake.prefilter(Path("sky.hdr"), output="a.dds", size=16, lobe="ggx", rotate=30.5)
    ours = Path("a.dds").read_bytes()
    flags = "prefilter sky.hdr -o a.dds --size 16 --lobe ggx --rotate 30.5"
    assert result == program(*flags.split())
    assert ours == Path("a.dds").read_bytes()
    assert pbrbake.f0(1.5) == program("f0", "1.5")
    assert pbrbake.f0([1.3, 1.4, 1.5]) == program("f0", "1.3,1.4,1.5")


def test_every_command_is_a_function_with_its_help():
    assert {"brdf_table", "probe_mix", "rain_ripples", "build"} < set(pbrbake.__all__)
    assert "max_texels" in inspect.signature(pbrbake.convert).parameters
    assert "lobe: " in pbrbake.prefilter.__doc__


def test_every_released_name_and_keyword_is_still_there():
    released = Path(__file__).parents[1] / "compatibility/release-2/interface.json"
    kept = json.loads(released.read_text())["python"]
    assert kept
    for name, parts in kept.items():
        thing = getattr(pbrbake, name)
        found = inspect.signature(thing).parameters if inspect.isfunction(thing) else dir(thing)
        assert set(parts.split()) <= set(found)


def test_errors_and_warnings_are_pythons():
    with pytest.raises(pbrbake.Error, match="gone.hdr"):
        pbrbake.prefilter("gone.hdr", output="a.dds")
    with pytest.raises(pbrbake.Error, match="ggx"):
        pbrbake.prefilter("sky.hdr", lobe="gx")
    with pytest.raises(TypeError, match="Did you mean 'size'"):
        pbrbake.prefilter("sky.hdr", sise=16)
    with pytest.raises(pbrbake.Error, match="1 to 4 channels"):
        pbrbake.convert(np.ones((4, 8, 5)))
    with pytest.warns(pbrbake.BakeWarning, match="light") as said:
        pbrbake.convert(np.full((8, 16, 3), 1e6), output="a.dds", format="rgba16f", clip=True)
    assert said[0].filename == __file__


def test_messages_name_keywords_and_come_as_values():
    with pytest.raises(pbrbake.Error, match='pass `layout="panorama"`') as raised:
        pbrbake.prefilter(np.ones((7, 10, 3)))
    assert "--" not in str(raised.value)
    assert raised.value.result is None
    assert raised.value.diagnostics[0]["code"] == "ambiguous-input"
    with pytest.raises(pbrbake.Error, match="`max_texels` raises"):
        pbrbake.info("sky.hdr", max_texels=10)
    with pytest.raises(pbrbake.Error, match="`clip`") as raised:
        pbrbake.save("a.png", np.full((4, 4, 3), 9.0))
    assert raised.value.diagnostics[0]["file"] == "a.png"
    with pytest.warns(pbrbake.BakeWarning, match='`format="bc3"`') as said:
        result = pbrbake.compress(np.full((4, 4, 4), 99, np.uint8), output="a.dds", format="bc1")
    assert result["diagnostics"] == [said[0].message.diagnostic]


def test_arrays_go_to_files_and_back():
    values = np.random.default_rng(1).random((5, 7, 4), dtype=np.float32)
    pbrbake.save("é.dds", values[:, ::-1], format="rgba32f")
    assert np.array_equal(pbrbake.load("é.dds"), values[:, ::-1])
    pbrbake.save("grey.png", np.full((3, 4, 3), 128, np.uint8))
    assert np.allclose(pbrbake.load("grey.png"), 0.21586, atol=1e-5)
    subprocess.run(["oiiotool", "grey.png", "-o", "grey.tif"], check=True)
    assert np.allclose(pbrbake.load("grey.tif", as_stored=True), 128 / 255)


def test_save_keeps_what_an_array_can_tell_apart():
    depths = np.random.default_rng(1).uniform(1000, 1003, (16, 16)).astype("f4")
    pbrbake.save("depth.exr", depths)
    assert np.array_equal(np.asarray(pbrbake.load("depth.exr"))[..., 0], depths)
    codes = np.arange(30000, 30256, dtype=np.uint16).reshape(16, 16)
    pbrbake.save("a_height.png", pbrbake.Texture(codes, usage="data"))
    pbrbake.save("b_height.png", pbrbake.load("a_height.png"))
    assert np.array_equal(np.round(np.asarray(pbrbake.load("b_height.png"))[..., 0] * 65535), codes)


def test_a_texture_of_bytes_is_treated_as_its_file_is():
    codes = np.random.default_rng(1).integers(60, 200, (16, 16, 3), np.uint8)
    pbrbake.save("u.png", codes)
    pbrbake.compress("u.png", output="file.dds")
    for texture in [pbrbake.load("u.png"), pbrbake.Texture(codes), pbrbake.convert("u.png")]:
        pbrbake.compress(texture, output="memory.dds")
        assert Path("memory.dds").read_bytes() == Path("file.dds").read_bytes()
        assert np.allclose(pbrbake.material(map={"albedo": texture})["albedo"], texture, atol=1e-6)


@pytest.mark.parametrize("shape", [(16, 32, 3), (16, 32, 4), (6, 8, 8, 3)])
def test_an_even_sky_stays_even(shape):
    sky = np.ones(shape)
    sky[..., :3] = 2.5
    chain = pbrbake.prefilter(sky, size=8)
    assert [level.shape for level in chain.levels] == [(6, n, n, 3) for n in (8, 4, 2, 1)]
    assert all(np.allclose(level, 2.5, rtol=1e-4) for level in chain.levels)


def test_row_zero_is_up_and_a_chain_keeps_its_record():
    sky = np.zeros((16, 32, 3), np.float32)
    sky[:8] = 1
    chain = pbrbake.prefilter(sky, size=8, lobe="ggx")
    assert np.allclose(chain.levels[0][2], 1) and np.allclose(chain.levels[0][3], 0)
    pbrbake.save("a.ktx2", chain)
    assert "ggx" in json.dumps(pbrbake.info("a.ktx2"))


def test_arrays_are_compressed_and_linted():
    red = np.zeros((8, 8, 3), np.uint8)
    red[..., 0] = 255
    assert np.array_equal(pbrbake.compress(red, format="bc1").levels[1][..., :3], red[:4, :4] / 255)
    maps = {"albedo": np.full((8, 8, 3), 100, np.uint8), "metallic": np.ones((8, 8))}
    (finding,) = pbrbake.lint(map=maps)["findings"]
    assert (finding["rule"], finding["worst"]) == ("metal-too-dark", 100)


def test_arrays_and_results_stay_in_memory(monkeypatch):
    monkeypatch.setenv("TMPDIR", "missing")
    monkeypatch.setattr("tempfile.tempdir", "missing")
    sky = np.full((16, 32, 3), 2.5)
    assert np.allclose(pbrbake.irradiance(sky)["coefficients"][0], 2.5)
    assert np.allclose(pbrbake.irradiance(sky, size=4), 2.5, rtol=1e-4)
    assert np.asarray(pbrbake.brdf_table(size=16)).shape[:2] == (16, 16)
    assert pbrbake.assemble(sky, sky, sky).levels[1].shape == (3, 8, 16, 3)
    assert np.asarray(pbrbake.preview(sky, size=16)).ndim == 3
    wet = pbrbake.wet(map={"albedo": np.full((4, 4, 3), 0.5), "roughness": np.ones((4, 4))})
    assert np.allclose(wet["albedo"], 0.1)
    heights = np.arange(30000, 30020, dtype=np.uint16).reshape(4, 5)
    kept = np.asarray(pbrbake.convert(heights, usage="data"))[..., 0]
    assert np.array_equal(np.rint(kept * 65535), heights)
    with pytest.raises(pbrbake.Error, match="^array0 is 7x5"):
        pbrbake.prefilter(np.ones((5, 7, 3)))
    assert os.listdir() == ["sky.hdr"]


def test_a_texture_is_copied_when_numpy_asks_for_that():
    texture = pbrbake.Texture(np.ones((2, 2, 3)))
    view = np.asarray(texture)
    assert np.shares_memory(view, texture.__array__(copy=False))
    assert not np.shares_memory(view, texture.__array__(copy=True))
    assert not np.shares_memory(view, np.array(texture))
    assert texture.__array__(np.float64).dtype == np.float64
    with pytest.raises(ValueError):
        texture.__array__(np.float64, copy=False)


def test_a_manifest_is_built():
    Path("bake.toml").write_text("[[job]]\nrun = 'convert'\ninputs = ['sky.hdr']\noutput = 'a.dds'")
    pbrbake.build("bake.toml")
    assert pbrbake.load("a.dds").shape == "cube"


def test_a_long_call_reports_lets_others_run_and_can_be_interrupted():
    news = {}

    def interrupt():
        while not news:
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    # The callback runs no Python code, so this thread can run only if the call lets go of the GIL.
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        pbrbake.prefilter("sky.hdr", output="a.dds", size=512, exact=True, progress=news.__setitem__)
    assert any(0 < done < 1 for done in news.values())
    assert not Path("a.dds").exists()


def test_the_child_of_a_fork_can_bake():
    pbrbake.prefilter("sky.hdr", output="parent.dds", size=16)
    child = multiprocessing.get_context("fork").Process(
        target=pbrbake.prefilter, args=["sky.hdr"], kwargs={"output": "child.dds", "size": 16}, daemon=True)
    child.start()
    child.join(60)
    assert Path("child.dds").read_bytes() == Path("parent.dds").read_bytes()


def test_the_child_of_a_fork_can_read_what_the_module_reads():
    subprocess.run(["oiiotool", "sky.hdr", "--compression", "dwaa", "-o", "sky.exr"], check=True)
    pbrbake.convert("sky.exr", output="parent.dds")
    child = multiprocessing.get_context("fork").Process(
        target=pbrbake.convert, args=["sky.exr"], kwargs={"output": "child.dds"}, daemon=True)
    child.start()
    child.join(60)
    assert Path("child.dds").read_bytes() == Path("parent.dds").read_bytes()


def test_the_stubs_tell_right_from_wrong():
    Path("use.py").write_text(
        "import pbrbake\n"
        "pbrbake.prefilter('a.hdr', size=8, lobe='ggx').levels[0].mean()\n"
        "pbrbake.prefilter('a.hdr', output='a.dds')['files']\n"
        "pbrbake.brdf_table(lobe='gx')\n"
    )
    mypy = [sys.executable, "-m", "mypy", "--strict", "use.py"]
    said = subprocess.run(mypy, capture_output=True, text=True)
    assert [line.split(":")[:2] for line in said.stdout.splitlines() if "error:" in line] == [["use.py", "4"]]


@pytest.mark.filterwarnings("ignore::pbrbake.BakeWarning")
def test_the_manuals_examples_run(capsys):
    page = (Path(__file__).parents[2] / "docs/python.md").read_text()
    for block in page.split("```python")[1:]:
        exec(block.split("```")[0], {})
    assert capsys.readouterr().out.split("\n") == ["['sky.dds']", "(6, 8, 8, 3)", "albedo-too-dark", ""]
