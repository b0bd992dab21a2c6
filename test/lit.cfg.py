import os
import platform
import shutil

import lit.formats

config = globals()["config"]
source, build = config.carl_source_dir, config.carl_build_dir

config.name = "Carl"
config.test_format = lit.formats.ShTest(execute_external=True)
config.suffixes = [".c", ".cpp", ".ll", ".test"]
config.excludes = ["Inputs"]
config.test_source_root = f"{source}/test"
config.test_exec_root = f"{build}/test"
config.environment["PATH"] = os.pathsep.join(
    [f"{build}/bin", config.llvm_tools_dir, os.environ["PATH"]]
)
config.environment["CARL"] = f"{build}/bin/carl"
config.environment["PYTHONPATH"] = f"{source}/test/Inputs"
config.environment["PYTHONDONTWRITEBYTECODE"] = "1"
config.environment["CCACHE_SLOPPINESS"] = "locale"  # As in scripts/build.

fpga = os.environ.get("CARL_FPGA_DATA", f"{source}/../shared/data/fpga")
champsim = os.environ.get("CARL_CHAMPSIM", "")
plugin = f"{build}/lib/libCarl.so"
clang = f"{config.llvm_tools_dir}/clang"
config.substitutions += [
    ("%clangxx", f"{clang}++ -I{source}/include"),
    ("%clang", f"{clang} -I{source}/include"),
    ("%opt", f"opt -load-pass-plugin={plugin}"),
    ("%instrument", f"-fpass-plugin={plugin} -mllvm -carl-instrument"),
    ("%lease", f"-fpass-plugin={plugin}"),
    ("%plugin", plugin),
    ("%rt", f"{build}/lib/libcarl_rt.a"),
    ("%python", config.python),
    # Debian's modules are not those of whichever Python comes first.
    ("%browse", "/usr/bin/python3"),
    ("%inputs", f"{source}/test/Inputs"),
    ("%root", source),
    ("%build", build),
    ("%fpga", fpga),
    ("%champsim", champsim),
    # Prints a profile's sites, one a line, in the order of the source.
    ("%histograms", f"{config.python} {source}/test/Inputs/histograms.py"),
]

config.available_features.add(platform.machine())
if config.carl_asserts:
    config.available_features.add("asserts")
with open("/proc/cpuinfo") as cpu:
    config.available_features |= {"avx2", "avx512f"} & set(cpu.read().split())
for tool in ["valgrind", "callgrind_annotate",
             "ccache", "make", "mold", "ld.gold", "chromium",
             "meson", "autoreconf", "libtoolize", "groff",
             "flang-22", "qemu-aarch64", "qemu-riscv32", "qemu-riscv64",
             "qemu-x86_64"]:
    if shutil.which(tool):
        config.available_features.add(tool)
for feature, path in {
    "runtime-aarch64": f"{build}/lib/libcarl_rt-aarch64.a",
    "runtime-riscv64": f"{build}/lib/libcarl_rt-riscv64.a",
    "selenium": "/usr/lib/python3/dist-packages/selenium",
    "googletest": "/usr/src/googletest",
    "fpga-data": fpga,
    "champsim": champsim,
}.items():
    if os.path.exists(path):
        config.available_features.add(feature)
