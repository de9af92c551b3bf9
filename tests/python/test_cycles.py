import pytest

from beside_cycles import cycles, error, in_the_open, ours
from rooms import write_room


@pytest.mark.clients
@pytest.mark.parametrize("name, samples", [("cornell", 2048), ("sunny", 16384)])
def test_lightmaps_agree_with_cycles(name, samples, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    used = write_room(name)
    reference, _ = cycles(name, samples, finer=8)
    texels = in_the_open(used, reference)
    light, _ = ours(name, 1024)
    print(f"{name}: {error(light, reference, texels):.2%}")
    assert texels.sum() > 0.9 * used.sum()
    assert error(light, reference, texels) < 0.02
    assert light[texels].mean(0) == pytest.approx(reference[texels].mean(0), rel=0.005)
