// The long accuracy survey: ql_ext-survey [DRAWS [FIRST_SEED]]
#include "support/accuracysurvey.hpp"
#include <iostream>
#include <string>

int main(int argc, char** argv) {
    try {
        const QuantLibExt::test::AccuracySurvey survey(argc > 2 ? std::stoull(argv[2]) : 1,
                                                       argc > 1 ? std::stoull(argv[1]) : 100000,
                                                       std::cout);
        std::cout << survey;
        return survey.holds() ? 0 : 1;
    } catch (const std::exception& error) {
        std::cerr << "usage: ql_ext-survey [DRAWS [FIRST_SEED]]: " << error.what() << "\n";
        return 2;
    }
}
