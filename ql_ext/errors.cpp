#include <ql_ext/errors.hpp>
#include <cmath>

namespace QuantLibExt {

    namespace {

        std::optional<Real> roundedUpToTwoDigits(const std::optional<Real>& x) {
            if (!x)
                return x;
            const Real lastDigit = std::pow(10.0, std::floor(std::log10(*x)) - 1.0);
            return std::ceil(*x / lastDigit) * lastDigit;
        }

        std::string offerOf(const std::optional<Real>& tolerance) {
            return tolerance ? detail::join("; a tolerance of ", *tolerance, " can") :
                               ": try a larger tolerance";
        }

    }

    detail::AdvisingError::AdvisingError(const std::string& problem,
                                         Remedy remedy,
                                         const std::string& advice)
    : Error("", 0, "", problem), text_(std::make_shared<std::string>(problem + advice)),
      adviceSize_(advice.size()), remedy_(remedy) {}

    void detail::AdvisingError::prepend(const std::string& context) {
        text_ = std::make_shared<std::string>(context + *text_);
    }

    void detail::rethrowWithin(const std::string& context) {
        try {
            throw;
        } catch (AdvisingError& error) {
            error.prepend(context);
            throw;
        } catch (const Error& error) {
            QL_FAIL(context << error.what());
        }
    }

    ToleranceError::ToleranceError(const std::string& problem, std::optional<Real> achievable)
    : AdvisingError(problem, LargerTolerance, offerOf(roundedUpToTwoDigits(achievable))),
      achievable_(roundedUpToTwoDigits(achievable)) {}

}
