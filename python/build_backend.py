"""Makes a wheel for pip, with CMake. It needs no Python package of its own."""

from __future__ import annotations

import base64
import hashlib
import os
import re
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


def build_package(folder: Path) -> Path:
    flags = ["BUILD_TESTS=OFF", "INSTALL=OFF", "PYTHON=ON"]
    configure = ["-S", str(ROOT), "-B", str(folder), f"-DPython_EXECUTABLE={sys.executable}"]
    subprocess.run(["cmake", *configure, *(f"-DPBRBAKE_{flag}" for flag in flags)], check=True)
    build = ["--build", str(folder), "--target", "python", "--parallel", str(os.cpu_count())]
    subprocess.run(["cmake", *build], check=True)
    return folder / "python" / "pbrbake"


def write_wheel(package: Path, folder: Path) -> str:
    version = re.findall(r"pbrbake VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    tag = f"{python}-{python}-{re.sub('[-.]', '_', sysconfig.get_platform())}"
    about = f"pbrbake-{version}.dist-info"
    files = {
        file.relative_to(package.parent).as_posix(): file.read_bytes()
        for file in sorted(package.rglob("*"))
        if file.is_file() and file.suffix != ".pyc"
    }
    files.update({f"{about}/{name}": (ROOT / name).read_bytes() for name in ("LICENSE", "NOTICE")})
    files[f"{about}/METADATA"] = (
        f"Metadata-Version: 2.1\nName: pbrbake\nVersion: {version}\nLicense: MIT\n"
        "Summary: Asset baking for physically based rendering\nRequires-Python: >=3.9\n"
        'Provides-Extra: arrays\nRequires-Dist: numpy; extra == "arrays"\n'
    ).encode()
    files[f"{about}/WHEEL"] = f"Wheel-Version: 1.0\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = ""
    for name, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=")
        record += f"{name},sha256={digest.decode()},{len(content)}\n"
    files[f"{about}/RECORD"] = f"{record}{about}/RECORD,,\n".encode()

    folder.mkdir(parents=True, exist_ok=True)
    wheel = folder / f"pbrbake-{version}-{tag}.whl"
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


if __name__ == "__main__":
    # Packs a package that is built already: PACKAGE FOLDER.
    print(write_wheel(Path(sys.argv[1]), Path(sys.argv[2])))
