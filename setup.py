"""Has CMake build the Python package's native parts. The rest is in pyproject.toml."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
BUILD = ROOT / "build-python"


def project_version() -> str:
    versions = re.findall(r"project\(qcodec VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())
    return str(versions[0])


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        settings = [f"-DQCODEC_{part}=OFF" for part in ("TESTS", "DEV_TOOLS", "PROGRAM", "PACKAGE")]
        settings += [f"-DPython3_EXECUTABLE={sys.executable}"]
        settings += shlex.split(os.environ.get("CMAKE_ARGS", ""))
        subprocess.run(["cmake", "-S", ROOT, "-B", BUILD, *settings], check=True)
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
        subprocess.run(["cmake", "--build", BUILD, "-j", jobs, "-t", "qcodec_python"], check=True)

        module = Path(self.get_ext_fullpath(extension.name))
        module.parent.mkdir(parents=True, exist_ok=True)
        package = BUILD / "python" / "qcodec"
        for built in (package / module.name, *package.glob("qcodec-*.so")):
            shutil.copy(built, module.parent)


setup(
    version=project_version(),
    ext_modules=[Extension("qcodec._native", sources=[])],
    cmdclass={"build_ext": BuildWithCMake},
    options={"build": {"build_base": str(BUILD / "setuptools")}},
)
