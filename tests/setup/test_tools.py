"""The set-up's choices, among stand-ins for compilers and for the system's tools."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
CMAKE, BASH = shutil.which("cmake"), shutil.which("bash")


@pytest.fixture
def tools(tmp_path):
    """Returns a function that adds a script to a folder that stands for the whole PATH."""
    (tmp_path / "bin").mkdir()
    for name in ("dirname", "sed", "sort"):
        (tmp_path / "bin" / name).symlink_to(shutil.which(name))

    def add(name, script=""):
        path = tmp_path / "bin" / name
        path.write_text(f"#!{BASH}\n{script}\n")
        path.chmod(0o755)
        return path

    return add


def call(folder, *command, succeeds=True, **variables):
    environment = {"PATH": str(folder / "bin"), "CHRONOFLUX_CACHE_DIR": str(folder / "cache"), **variables}
    done = subprocess.run(command, env=environment, cwd=folder, capture_output=True, text=True)
    assert (done.returncode == 0) == succeeds, done.stderr
    return " ".join((done.stdout + done.stderr).split())


def cmake(folder, script, *definitions, **options):
    includes = "".join(f'include("{ROOT}/cmake/kokkos/{name}.cmake")\n' for name in ("Nvcc", "Gpu", "Settings"))
    (folder / "test.cmake").write_text(f"cmake_minimum_required(VERSION 3.24)\n{includes}{script}")
    return call(folder, CMAKE, *definitions, "-P", "test.cmake", **options)


def gpu_options(folder, backend, origin, gpu, **options):
    script = f'chronoflux_gpu_options({origin} {gpu})\nmessage("${{flags}} ${{options}}")'
    return cmake(folder, script, f"-DCHRONOFLUX_BACKEND={backend}", **options)


@pytest.mark.parametrize(
    ("origin", "gpu", "code"),
    [("upstream", 103, 100), ("upstream", 121, 120), ("upstream", 89, 89), ("distribution", 89, 86)],
)
def test_a_gpu_gets_the_newest_code_that_it_runs(tmp_path, tools, origin, gpu, code):
    tools("nvcc")
    assert f"-arch=sm_{code} -DKokkos_ARCH_" in gpu_options(tmp_path, "CUDA", origin, f"sm_{gpu}")


def test_upstream_is_advised_only_for_a_gpu_that_it_knows(tmp_path):
    assert "SOURCE=upstream" in gpu_options(tmp_path, "CUDA", "distribution", "sm_103", succeeds=False)
    for origin in ("distribution", "upstream"):
        assert "SOURCE=upstream" not in gpu_options(tmp_path, "CUDA", origin, "sm_130", succeeds=False)
    assert "does not know" in gpu_options(tmp_path, "HIP", "upstream", "gfx1101", succeeds=False)


def test_upstream_kokkos_does_without_rocthrust(tmp_path, tools):
    tools("hipcc")
    assert "-DKokkos_ENABLE_ROCTHRUST=OFF" in gpu_options(tmp_path, "HIP", "upstream", "gfx90a")


def test_nvcc_gets_a_compiler_that_it_takes_or_one_is_named(tmp_path, tools):
    tools("nvcc", '[[ $2 == *-1[23] ]] || echo "gcc versions later than 13 are not supported!" >&2')
    tools("c++"), tools("g++-14")
    choose = 'chronoflux_choose_host_compiler()\nmessage("chosen ${CMAKE_CXX_COMPILER}.")'
    assert "Install g++-13" in cmake(tmp_path, choose, "-DCHRONOFLUX_BACKEND=CUDA", succeeds=False)
    older = tools("g++-12")
    assert f"chosen {older}." in cmake(tmp_path, choose, "-DCHRONOFLUX_BACKEND=CUDA")
    assert "chosen ." in cmake(tmp_path, choose, "-DCHRONOFLUX_BACKEND=CUDA", CXX="g++-14")
    check = "set(CMAKE_CXX_COMPILER g++-14)\nchronoflux_find_nvcc()\nchronoflux_check_host_compiler()"
    assert f"-DCMAKE_CXX_COMPILER={older}" in cmake(tmp_path, check, succeeds=False)


def test_kokkos_is_built_once_for_each_set_of_options_and_flags_with_the_chosen_nvcc(tmp_path, tools):
    tools("nvcc")
    (tmp_path / "chosen").mkdir()
    chosen = tools("other").rename(tmp_path / "chosen" / "nvcc")
    script = f"""include("{ROOT}/cmake/kokkos/Build.cmake")
        function(chronoflux_install_package)
          find_program(found nvcc NO_CACHE)
          message("built by ${{found}}$ENV{{CUDA_ROOT}} with ${{ARGN}}")
          file(MAKE_DIRECTORY "${{prefix}}")
        endfunction()
        chronoflux_build_kokkos(upstream sm_80 prefix)"""

    def build(*definitions):
        common = (
            "-DCHRONOFLUX_BACKEND=CUDA",
            f"-DCHRONOFLUX_CACHE_DIR={tmp_path}/cache",
            f"-DCHRONOFLUX_NVCC={chosen}",
        )
        return cmake(tmp_path, script, *common, *definitions, CUDA_ROOT="/another")

    assert f"built by {chosen} with" in build()
    assert "built" not in build("-DKokkos_DIR=/somewhere")
    assert "-DKokkos_ENABLE_DEBUG=ON" in build("-DKokkos_ENABLE_DEBUG=ON")
    assert "FLAGS=-arch=sm_80 -D_GLIBCXX_DEBUG;" in build("-DCMAKE_CXX_FLAGS=-D_GLIBCXX_DEBUG -Werror")


def test_device_code_is_compiled_by_the_chosen_nvcc(tmp_path, tools):
    tools("nvcc")
    wrapper = tools("nvcc_wrapper", 'echo "${CUDA_ROOT:-}${PATH%%:*}"')
    command = (
        BASH,
        ROOT / "cmake/kokkos/launch-compiler.sh",
        wrapper,
        "g++",
        "/chosen/nvcc",
        "g++",
        "-DKOKKOS_DEPENDENCE",
    )
    assert call(tmp_path, *command, CUDA_ROOT="/another") == "/chosen"


def set_up(folder, commands, **options):
    return call(folder, BASH, "-euc", f'source "{ROOT}/cmake/system-packages.sh"; {commands}', **options)


def test_packages_that_cannot_be_installed_are_named_and_do_not_stop_the_build(tmp_path, tools):
    tools("apt-get", "exit 1"), tools("dpkg-query", "exit 1"), tools("sudo", "exit 1")
    as_user = "has_root=no; " if os.geteuid() == 0 else ""
    assert "apt-get install libfmt-dev" in set_up(tmp_path, as_user + "install_packages libfmt-dev")


def test_an_old_cmake_is_replaced_or_the_remedy_named(tmp_path, tools):
    tools("ninja"), tools("cmake", "echo cmake version 3.22.1"), tools("python3", "exit 1")
    assert "pip install cmake" in set_up(tmp_path, "provide_build_tools", succeeds=False)
    (tmp_path / "cache/build-tools/bin").mkdir(parents=True)
    tools("newer", "echo cmake version 3.31.6").rename(tmp_path / "cache/build-tools/bin/cmake")
    assert set_up(tmp_path, "provide_build_tools; cmake").endswith("3.31.6")
    tools("cmake", "echo cmake version 4.0.0")
    assert set_up(tmp_path, "provide_build_tools; cmake") == "cmake version 4.0.0"
