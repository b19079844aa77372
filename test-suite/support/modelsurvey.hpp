/*! \file modelsurvey.hpp
    \brief the factor model's transform and the lognormal quadrature, over many random cases
*/

#ifndef ql_ext_test_suite_support_modelsurvey_hpp
#define ql_ext_test_suite_support_modelsurvey_hpp

#include <ql_ext/types.hpp>
#include <cstdint>
#include <iosfwd>

namespace QuantLibExt::test {

    struct ModelSurvey {
        //! Against FactorCase::referenceValue(), at a tolerance of 1e-9.
        static ModelSurvey ofFactors(std::uint64_t first, Size count, std::ostream& log);
        //! At a tolerance of 1e-5, against a twentieth of it, and every tenth case against
        //! simulation.
        static ModelSurvey ofBaskets(std::uint64_t first, Size count, std::ostream& log);

        bool holds() const { return beyondTolerance == 0; }

        Size draws = 0, refused = 0, compared = 0, beyondTolerance = 0;
        //! Refusals whose offered tolerance was refused in its turn.
        Size brokenOffers = 0;
        //! Over the tolerance's unit.
        Real worstError = 0.0;
        Real slowestSeconds = 0.0, totalSeconds = 0.0;
    };

    std::ostream& operator<<(std::ostream&, const ModelSurvey&);

}

#endif
