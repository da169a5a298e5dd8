"""A recipe for Spack 1. docs/install.md says how to use it."""

from spack.package import conflicts, depends_on, license, version
from spack_repo.builtin.build_systems.cmake import CMakePackage
from spack_repo.builtin.build_systems.cuda import CudaPackage
from spack_repo.builtin.build_systems.rocm import ROCmPackage


class Chronoflux(CMakePackage, CudaPackage, ROCmPackage):
    """Parallel-in-time solver for hyperbolic conservation laws: WENO and MGRIT on Kokkos and MPI."""

    # There is no published archive yet; `spack dev-build` takes the source from a checkout.
    has_code = False

    license("BSD-3-Clause")

    version("0.1.0")

    conflicts("+cuda", when="+rocm")
    conflicts("cuda_arch=none", when="+cuda", msg="name the GPU's architecture, as in cuda_arch=80")
    conflicts("amdgpu_target=none", when="+rocm", msg="name the GPU's architecture, as in amdgpu_target=gfx90a")

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("cmake@3.24:", type="build")
    depends_on("cli11@2:", type="build")
    depends_on("nlohmann-json@3.9:", type="build")
    depends_on("fmt@9:")
    depends_on("hdf5~mpi")
    depends_on("kokkos@3.4:+pic")
    depends_on("kokkos+openmp~cuda~rocm", when="~cuda~rocm")
    depends_on("kokkos+cuda+wrapper", when="+cuda")
    # Kokkos 5 always has lambdas, and no such variant.
    conflicts("^kokkos@:4~cuda_lambda", when="+cuda")
    depends_on("kokkos+rocm", when="+rocm")
    for architecture in CudaPackage.cuda_arch_values:
        depends_on(f"kokkos cuda_arch={architecture}", when=f"+cuda cuda_arch={architecture}")
    for architecture in ROCmPackage.amdgpu_targets:
        depends_on(f"kokkos amdgpu_target={architecture}", when=f"+rocm amdgpu_target={architecture}")
    depends_on("kokkos-kernels")
    depends_on("mpi")
    depends_on("muparser")
    depends_on("zlib-api")

    def cmake_args(self) -> list[str]:
        backend = "OpenMP"
        if self.spec.satisfies("+cuda"):
            backend = "CUDA"
        elif self.spec.satisfies("+rocm"):
            backend = "HIP"
        return [
            self.define("CHRONOFLUX_BACKEND", backend),
            self.define("CHRONOFLUX_KOKKOS_SOURCE", "installed"),
            # Spack's compiler wrapper adds the flags for the target processor itself.
            self.define("CHRONOFLUX_PORTABLE", True),
            self.define("CHRONOFLUX_BENCHMARKS", False),
            self.define("CHRONOFLUX_PYTHON", False),
            self.define("CHRONOFLUX_TESTS", False),
        ]
