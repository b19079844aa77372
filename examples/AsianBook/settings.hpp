/*! \file settings.hpp
    \brief what the command line of ql-asian-book says
*/

#ifndef ql_ext_examples_AsianBook_settings_hpp
#define ql_ext_examples_AsianBook_settings_hpp

#include "reading/fields.hpp"
#include <ql/time/calendar.hpp>
#include <optional>
#include <vector>

namespace book {

    //! A flag's value, as in NAME=VALUE. The name may be empty.
    struct Named {
        std::string name, value;
    };

    //! How to read what a file leaves open. An empty string asks the file itself.
    struct ReadingRules {
        std::string encoding, dateOrder, decimal, volUnit;
        //! Two-digit years are those nearest to this one.
        Year year = 2000;
        //! Our name for a column, and its header.
        std::vector<Named> columns = {};
        std::vector<std::string> ignoredColumns = {};
    };

    struct ModelSettings {
        std::string name, interpolation;
        std::optional<Real> tolerance;
        struct Correlation {
            //! Both empty for any two commodities.
            std::string first, second;
            Real value;
        };
        std::vector<Correlation> commodityCorrelations;
        //! Of neighbouring contracts.
        std::optional<Real> correlation;

        std::string dynamics, correlationForm;
        Real samuelsonLevel = 0.0, samuelsonDecay = 0.0, shift = 0.0;

        std::string drift;
        Real speed = 0.0, jumpIntensity = 0.0, intensityPerPrice = 0.0, jumpMean = 0.0;
        std::optional<Real> jumpStdDev, downMean, upProbability;
    };

    struct Settings {
        Date date;
        Rate rate = 0.0;
        //! Each by commodity.
        std::vector<Named> curveFiles, smileFiles, fixingFiles, contracts, lotSizes, vols;
        std::string tradesFile, ratesFile, currency;
        std::optional<Calendar> calendar;
        ReadingRules reading;
        ModelSettings model;

        std::string outputFile, hedgeFile, scenarioFile, fitFile, reportFile;
        //! Empty unless an output needs scenarios.
        std::vector<Number> priceShifts, volShifts;
        Size threads = 1, maxMessages = 0;
        bool strict = false;
    };

    //! Empty if the user asked for help or the version, which is then printed.
    std::optional<Settings> parseCommandLine(int argc, char** argv);

}

#endif
