/*! \file charts.hpp
    \brief HTML text, and charts as inline SVG
*/

#ifndef ql_ext_desk_reporting_charts_hpp
#define ql_ext_desk_reporting_charts_hpp

#include <string>
#include <vector>

namespace QuantLibExt::Desk {

    //! As text in an element or an attribute, whatever is in it.
    std::string escaped(const std::string&);
    //! With thousands separators; a dash if it is not a number.
    std::string formatted(double, int decimals = 0);

    struct Series {
        std::string name;
        using Points = std::vector<std::pair<double, double>>;
        //! Joined by a line, and drawn as dots.
        Points line, dots = {};
    };

    std::string
    lineChart(const std::vector<Series>&, const std::string& xLabel, const std::string& yLabel);
    std::string barChart(const std::vector<std::pair<std::string, double>>&,
                         const std::string& yLabel);

}

#endif
