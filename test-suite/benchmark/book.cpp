// The real ql-asian-book on books of monthly trades.
#include <benchmark/benchmark.h>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace {

    void writeBook(const std::filesystem::path& path, long trades) {
        std::ofstream file(path);
        file << "id,type,strike,start,end,quantity\n" << std::setfill('0');
        for (long i = 0; i < trades; ++i) {
            const long month = 3 + i % 15;
            const auto day = [&](int number) {
                file << ',' << 2007 + month / 12 << '-' << std::setw(2) << 1 + month % 12 << '-'
                     << std::setw(2) << number;
            };
            file << 'T' << i << (i % 2 == 0 ? ",call," : ",put,")
                 << 6.0 + 0.001 * double(i * 7919 % 4000);
            day(1);
            day(month % 12 == 1 ? 28 : 30);
            file << ',' << 1000 * (1 + i % 50) << '\n';
        }
    }

    void book(benchmark::State& state, const std::string& model) {
        const auto trades = std::filesystem::temp_directory_path() /
                            ("ql_ext-book-" + std::to_string(getpid()) + ".csv");
        writeBook(trades, state.range(0));
        const std::string command = "exec '" QL_EXT_BOOK
                                    "' --date 2007-03-01 --rate 0.0525 --curve '" QL_EXT_BOOK_CURVE
                                    "' --trades '" +
                                    trades.string() + "' --model " + model + " --threads " +
                                    std::to_string(state.range(1)) + " >/dev/null";
        rusage usage{};
        while (state.KeepRunning()) {
            const pid_t child = fork();
            if (child == 0)
                _exit(execl("/bin/sh", "sh", "-c", command.c_str(), nullptr));
            int status = 0;
            if (child < 0 || wait4(child, &status, 0, &usage) < 0 || status != 0)
                state.SkipWithError("ql-asian-book failed");
        }
        state.counters["peakMB"] = double(usage.ru_maxrss) / 1024.0;
        std::filesystem::remove(trades);
    }

    void sizesAndThreads(benchmark::internal::Benchmark* b) {
        b->ArgsProduct({{10000, 100000, 1000000}, {1, 2}})
            ->UseRealTime()
            ->Unit(benchmark::kMillisecond);
    }

    BENCHMARK_CAPTURE(book, futures, "futures")->Apply(sizesAndThreads);
    BENCHMARK_CAPTURE(book, squareRoot, "square-root")->Apply(sizesAndThreads);

}
