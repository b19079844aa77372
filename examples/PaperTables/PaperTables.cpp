// Prints each price table of Fusai, Marena and Roncoroni (2008) and of Marena, Roncoroni and Fusai
// (2013) beside our figures.
#include "papertables.hpp"
#include "runexample.hpp"
#include <cmath>
#include <cstdio>

namespace {

    void print(const papers::Table& table) {
        std::printf("\n%s\n%-32s %12s %14s %11s\n", table.title.c_str(), "", "published", "ours",
                    "difference");
        double worst = 0.0;
        for (const papers::Comparison& row : table.rows) {
            std::printf("%-32s %12.7g %14.7f %11.1e\n", row.inputs.c_str(), row.published, row.ours,
                        row.ours - row.published);
            worst = std::fmax(worst, std::fabs(row.ours - row.published));
        }
        std::printf("largest difference: %.1e\n", worst);
    }

    // The rows come in threes: flat vol (a), flat vol (b), seasonal vol.
    void printCornEffect(const papers::Table& corn) {
        std::printf("\nHow much flat vol (a) overprices the seasonal vol\n%-32s %12s %14s\n", "",
                    "published", "ours");
        for (std::size_t i = 0; i < 15; i += 3) {
            const papers::Comparison &flat = corn.rows[i], &seasonal = corn.rows[i + 2];
            std::printf("%-32s %11.2f%% %13.2f%%\n", flat.inputs.c_str(),
                        100.0 * (flat.published / seasonal.published - 1.0),
                        100.0 * (flat.ours / seasonal.ours - 1.0));
        }
        std::puts("\nTable 10 cannot be matched exactly: the paper gives neither its rate nor how "
                  "the monthly\n"
                  "vols are placed in time. The rate (5.12%) and the strikes (multiples of 3699.1) "
                  "are fitted to\n"
                  "its flat columns, and here each vol holds for its calendar month. The effect is "
                  "the paper's:\n"
                  "the high summer vols come late in the average, so a flat vol overprices, most "
                  "out of the money.");
    }

    void example() {
        for (const papers::Table& table :
             {papers::fmrTable3(), papers::fmrTable4(), papers::fmrTable5(),
              papers::fmrTable7(false), papers::fmrTable7(true), papers::mrfTables()})
            print(table);
        const papers::Table corn = papers::fmrTable10();
        print(corn);
        printCornEffect(corn);
    }

}

int main() {
    return papers::runExample(example);
}
