/*! \file settings.hpp
    \brief the command line of ql-asian-book
*/

#ifndef ql_ext_examples_AsianBook_settings_hpp
#define ql_ext_examples_AsianBook_settings_hpp

#include <ql_ext/types.hpp>
#include <ql/time/calendar.hpp>
#include <optional>
#include <string>

namespace book {

    using namespace QuantLibExt;

    //! How to read what a file leaves open. An empty string asks the file itself.
    struct ReadingRules {
        std::string encoding, dateOrder, decimal, volUnit;
        //! Two-digit years are those nearest to this one.
        Year year = 2000;
    };

    struct Settings {
        Date date;
        Rate rate = 0.0;
        Calendar calendar;
        std::string model, interpolation, curveFile, tradesFile, fixingsFile, hedgeFile;
        std::optional<Real> tolerance;
        Real lotSize = 1.0;
        Size threads = 1;
        ReadingRules reading;

        std::string dynamics, correlationForm;
        Real samuelsonLevel = 0.0, samuelsonDecay = 0.0, correlation = 1.0, shift = 0.0;

        std::string drift;
        Real speed = 0.0, jumpIntensity = 0.0, intensityPerPrice = 0.0, jumpMean = 0.0;
        std::optional<Real> jumpStdDev, downMean, upProbability;
    };

    //! Empty if the user asked for help, which is then printed.
    std::optional<Settings> parseCommandLine(int argc, char** argv);

}

#endif
