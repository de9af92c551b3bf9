"""Makes a wheel, with CMake, and a source distribution. It needs no Python package of its own."""

from __future__ import annotations

import base64
import hashlib
import io
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
VERSION = re.findall(r"pbrbake VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]
METADATA = (
    f"Metadata-Version: 2.1\nName: pbrbake\nVersion: {VERSION}\nLicense: MIT\n"
    "Summary: Asset baking for physically based rendering\nRequires-Python: >=3.9\n"
    'Provides-Extra: arrays\nRequires-Dist: numpy; extra == "arrays"\n'
).encode()
SOURCES = (
    "CHANGELOG.md CMakeLists.txt LICENSE NOTICE README.md pyproject.toml "
    "charts/materials.toml cmake lib python shaders_ref tools"
).split()


def build_package(folder: Path) -> Path:
    flags = ["BUILD_TESTS=OFF", "INSTALL=OFF", "PYTHON=ON"]
    configure = ["-S", str(ROOT), "-B", str(folder), f"-DPython_EXECUTABLE={sys.executable}"]
    subprocess.run(["cmake", *configure, *(f"-DPBRBAKE_{flag}" for flag in flags)], check=True)
    build = ["--build", str(folder), "--target", "python", "--parallel", str(os.cpu_count())]
    subprocess.run(["cmake", *build], check=True)
    return folder / "python" / "pbrbake"


def package_files(package: Path) -> dict[str, bytes]:
    """The files of a package that was built, with the shared libraries that it needs."""
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copytree(package, Path(folder) / package.name)
        script = package.parents[1] / "CarryLibraries.cmake"
        subprocess.run(["cmake", f"-DFOLDER={copy}", "-P", str(script)], check=True)
        return {
            file.relative_to(folder).as_posix(): file.read_bytes()
            for file in sorted(copy.rglob("*"))
            if file.is_file() and file.suffix != ".pyc"
        }


def write_wheel(package: Path, folder: Path) -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    tag = f"{python}-{python}-{re.sub('[-.]', '_', sysconfig.get_platform())}"
    about = f"pbrbake-{VERSION}.dist-info"
    files = package_files(package.resolve())
    files["_pbrbake_command.py"] = (ROOT / "python/_pbrbake_command.py").read_bytes()
    files.update({f"{about}/{name}": (ROOT / name).read_bytes() for name in ("LICENSE", "NOTICE")})
    files[f"{about}/METADATA"] = METADATA
    files[f"{about}/entry_points.txt"] = b"[console_scripts]\npbrbake = _pbrbake_command:main\n"
    files[f"{about}/WHEEL"] = f"Wheel-Version: 1.0\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = ""
    for name, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=")
        record += f"{name},sha256={digest.decode()},{len(content)}\n"
    files[f"{about}/RECORD"] = f"{record}{about}/RECORD,,\n".encode()

    folder.mkdir(parents=True, exist_ok=True)
    wheel = folder / f"pbrbake-{VERSION}-{tag}.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if "/bin/" in name else 0o100644) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel.name


def build_wheel(
    wheel_directory: str, config_settings: Any = None, metadata_directory: str | None = None
) -> str:
    # Inside the source, every path is the same as in build/, so a compiler cache serves both.
    with tempfile.TemporaryDirectory(prefix="build-", dir=ROOT) as folder:
        return write_wheel(build_package(Path(folder)), Path(wheel_directory))


def build_sdist(sdist_directory: str, config_settings: Any = None) -> str:
    def without_caches(entry: tarfile.TarInfo) -> tarfile.TarInfo | None:
        entry.uid, entry.gid, entry.uname, entry.gname = 0, 0, "", ""
        return None if entry.name.endswith("__pycache__") else entry

    top = f"pbrbake-{VERSION}"
    Path(sdist_directory).mkdir(parents=True, exist_ok=True)
    with tarfile.open(Path(sdist_directory) / f"{top}.tar.gz", "w:gz") as archive:
        for name in SOURCES:
            archive.add(ROOT / name, f"{top}/{name}", filter=without_caches)
        about = tarfile.TarInfo(f"{top}/PKG-INFO")
        about.size = len(METADATA)
        archive.addfile(about, io.BytesIO(METADATA))
    return f"{top}.tar.gz"


if __name__ == "__main__":
    # Packs a package that is built already, and the sources: PACKAGE FOLDER.
    print(write_wheel(Path(sys.argv[1]), Path(sys.argv[2])))
    print(build_sdist(sys.argv[2]))
