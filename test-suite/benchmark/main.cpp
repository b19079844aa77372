// Takes Google Benchmark's flags, and --avx2 to keep the kernel from using wider vectors.
#include <benchmark/benchmark.h>
#include <hwy/targets.h>
#include <cstring>

int main(int argc, char** argv) { // NOLINT(bugprone-exception-escape)
    benchmark::Initialize(&argc, argv);
    const bool avx2 = argc > 1 && std::strcmp(argv[argc - 1], "--avx2") == 0;
    argc -= avx2 ? 1 : 0;
    // Better targets have lower bits.
    const std::int64_t disabled = avx2 ? HWY_AVX2 - 1 : 0;
    hwy::DisableTargets(disabled);
    if (benchmark::ReportUnrecognizedArguments(argc, argv))
        return 1;
    benchmark::AddCustomContext("vector target",
                                hwy::TargetName(hwy::SupportedAndGeneratedTargets().front()));
    // In Highway 1.0, asking for the targets makes the dispatch forget those that are disabled.
    hwy::DisableTargets(disabled);
    benchmark::SetDefaultTimeUnit(benchmark::kMicrosecond);
    benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
    return 0;
}
