"""Builds a wheel that holds the program, from a clone and with Go. GOOS and GOARCH choose another platform."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from setuptools import setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_py import build_py
from setuptools.dist import Distribution

CLONE = Path(__file__).resolve().parents[2]

# The program is static, so it needs no particular C library.
PLATFORMS = {
    "linux/amd64": "manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


def go(*arguments: str, **settings: str) -> str:
    return subprocess.check_output(["go", *arguments], cwd=CLONE, env=os.environ | settings, encoding="utf-8")


def target() -> str:
    return "/".join(go("env", "GOOS", "GOARCH").split())


def version() -> str:
    source = (CLONE / "internal" / "version" / "version.go").read_text(encoding="utf-8")
    return str(re.findall(r'const release = "(.+)"', source)[0])


class BuildWithProgram(build_py):
    def run(self) -> None:
        super().run()
        folder = Path(self.build_lib).resolve() / "dsgo" / "bin"
        shutil.rmtree(folder, ignore_errors=True)  # it may hold another platform's
        go("build", "-ldflags=-s -w", "-o", f"{folder}{os.sep}", "./cmd/dsgo", CGO_ENABLED="0")
        notices = go("run", "./internal/release", "-licences", "-target", target(), GOOS="", GOARCH="")
        (folder / "THIRD-PARTY-LICENSES").write_text(notices, encoding="utf-8")
        shutil.copy(CLONE / "LICENSE", folder)


class WheelForAnyPython(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", PLATFORMS[target()]


class PlatformDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


setup(
    version=version(),
    distclass=PlatformDistribution,
    cmdclass={"build_py": BuildWithProgram, "bdist_wheel": WheelForAnyPython},
)
