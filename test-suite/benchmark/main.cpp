// Takes Google Benchmark's flags, and --avx2 to keep the kernel from using wider vectors.
#include <benchmark/benchmark.h>
#include <hwy/targets.h>
#include <cstring>

int main(int argc, char** argv) {
    benchmark::Initialize(&argc, argv);
    if (argc > 1 && std::strcmp(argv[argc - 1], "--avx2") == 0) {
        // Better targets have lower bits.
        hwy::DisableTargets(HWY_AVX2 - 1);
        --argc;
    }
    if (benchmark::ReportUnrecognizedArguments(argc, argv))
        return 1;
    benchmark::AddCustomContext("vector target",
                                hwy::TargetName(hwy::SupportedAndGeneratedTargets().front()));
    benchmark::SetDefaultTimeUnit(benchmark::kMicrosecond);
    benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
    return 0;
}
